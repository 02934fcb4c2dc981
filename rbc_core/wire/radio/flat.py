"""A message or packet as the plain run of named values that crosses the wire."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

from rbc_core.wire.radio.encoding import encode, encode_packet
from rbc_core.wire.radio.languages import L_PACKET_BITS, LANGUAGES, NUMBER_BITS, Language
from rbc_core.wire.radio.layout import Layout, Repeated, Run, Text, When
from rbc_core.wire.radio.numbers import Direction, TrackPacket
from rbc_core.wire.radio.records import Message, Packet
from rbc_core.wire.radio.variables import SECOND_KEYS, VARIABLES

FlatField: TypeAlias = tuple[str, int | str]


def flat_fields(item: Message | Packet, direction: Direction) -> list[FlatField]:
    """Wire names and raw values in wire order, with numbers, lengths and counts, and without padding.

    Raises EncodeError for what could not be sent even with `strict` off.
    """
    language = LANGUAGES[direction]
    if isinstance(item, Packet):
        encode_packet(item, direction, strict=False)
        return _packet(item, language)
    length = len(encode(item, direction, strict=False))
    kind = language.messages.get(item.nid, language.undefined_message)
    return [
        (language.number_field, int(item.nid)),
        ("L_MESSAGE", item.get("L_MESSAGE", length)),
        *_walk(kind.layout, item.fields),
        *(field for packet in item.packets for field in _packet(packet, language)),
    ]


def flat_width(field: FlatField) -> int:
    name, value = field
    return len(value) if isinstance(value, str) else VARIABLES[name].width


def _packet(packet: Packet, language: Language) -> list[FlatField]:
    kind = language.packets.get(packet.nid, language.undefined_packet)
    head, body = list(_walk(kind.head, packet.fields)), list(_walk(kind.body, packet.fields))
    if packet.nid == TrackPacket.OTHER_APPLICATION and not packet.rest:
        body.append(("REST", ""))
    length = NUMBER_BITS + L_PACKET_BITS + sum(map(flat_width, head + body))
    return [("NID_PACKET", int(packet.nid)), *head, ("L_PACKET", packet.get("L_PACKET", length)), *body]


def _walk(layout: Layout, fields: Mapping[str, Any]) -> Iterator[FlatField]:
    for part in layout:
        if isinstance(part, Run):
            for key in part.keys:
                yield SECOND_KEYS.get(key, key), int(fields[key])
        elif isinstance(part, When):
            if fields[part.key] in part.values:
                yield from _walk(part.layout, fields)
        elif isinstance(part, Repeated):
            entries = fields.get(part.key, [])
            for entry in entries[: part.leading]:
                yield from _walk(part.layout, entry.fields)
            yield "N_ITER", len(entries) - part.leading
            for entry in entries[part.leading :]:
                yield from _walk(part.layout, entry.fields)
        elif isinstance(part, Text):
            yield "L_TEXT", len(fields[part.key])
            for byte in fields[part.key]:
                yield part.key, byte
        elif part.key in fields:
            yield part.key, fields[part.key]
