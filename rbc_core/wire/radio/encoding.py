"""Messages to bytes."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal, NoReturn

from rbc_core.wire.errors import EncodeError
from rbc_core.wire.radio.composition import packet_fault
from rbc_core.wire.radio.languages import (
    L_MESSAGE_BITS,
    L_PACKET_BITS,
    L_TEXT_BITS,
    LANGUAGES,
    N_ITER_BITS,
    NUMBER_BITS,
    Language,
)
from rbc_core.wire.radio.layout import Layout, Repeated, Rest, Run, Text, When
from rbc_core.wire.radio.numbers import Direction
from rbc_core.wire.radio.records import Message, Packet
from rbc_core.wire.radio.variables import BY_KEY

_COMPUTED = ("L_MESSAGE", "L_PACKET", "L_TEXT", "N_ITER")


def encode(message: Message, direction: Direction, strict: bool = True, padding: Literal[0, 1] = 0) -> bytes:
    """With `strict` off, a peer can misbehave on purpose.

    It may then send spare values, any packets in any order, undefined numbers, more than 500 bytes, and
    an L_MESSAGE or L_PACKET of its own choice. Every field must still be given and fit its width.
    """
    writer = _Writer(LANGUAGES[direction], strict)
    writer.message(message)
    return writer.padded(padding)


def encode_handover(message: Message, strict: bool = True, padding: Literal[0, 1] = 0) -> bytes:
    return encode(message, Direction.BETWEEN_RBCS, strict, padding)


def encode_packet(packet: Packet, direction: Direction, strict: bool = True) -> bytes:
    """The packet alone, padded with zeros to a whole byte."""
    writer = _Writer(LANGUAGES[direction], strict)
    writer.packet(packet)
    return writer.padded(0)


class _Writer:
    __slots__ = ("bits", "language", "place", "size", "strict")

    def __init__(self, language: Language, strict: bool) -> None:
        self.language = language
        self.strict = strict
        self.bits = 0
        self.size = 0
        self.place = ("", 0)

    def fail(self, key: str, cause: str) -> NoReturn:
        raise EncodeError(self.language.layer, key, f"{cause} ({self.place[0]} {self.place[1]})")

    def padded(self, padding: int) -> bytes:
        count = -self.size % 8
        return (self.bits << count | ((1 << count) - 1) * padding).to_bytes((self.size + count) // 8)

    def message(self, message: Message) -> None:
        language = self.language
        self.place = place = ("message", message.nid)
        if self.strict and message.nid not in language.messages:
            self.fail(language.number_field, f"is not defined {language.route}")
        kind = language.messages.get(message.nid, language.undefined_message)
        self.put(language.number_field, message.nid, NUMBER_BITS)
        self.put("L_MESSAGE", 0, L_MESSAGE_BITS)
        fields, stated = self.without_length(message.fields, "L_MESSAGE")
        self.record(kind.layout, fields)
        for packet in message.packets:
            self.packet(packet)
        self.place = place
        length = (self.size + 7) // 8
        if self.strict:
            if fault := packet_fault(message, language):
                raise EncodeError(language.layer, "NID_PACKET", fault[1])
            if length > language.max_bytes:
                self.fail("L_MESSAGE", f"{length} bytes is over the limit of {language.max_bytes}")
        self.fill_in("L_MESSAGE", length if stated is None else stated, NUMBER_BITS + L_MESSAGE_BITS)

    def packet(self, packet: Packet) -> None:
        language = self.language
        self.place = ("packet", packet.nid)
        if self.strict and packet.nid not in language.packets:
            self.fail("NID_PACKET", f"is not defined {language.route}")
        kind = language.packets.get(packet.nid, language.undefined_packet)
        start = self.size
        self.put("NID_PACKET", packet.nid, NUMBER_BITS)
        fields, stated = self.without_length(packet.fields, "L_PACKET")
        written = self.write(kind.head, fields)
        self.put("L_PACKET", 0, L_PACKET_BITS)
        length_end = self.size
        if written + self.write(kind.body, fields) != len(fields):
            self.refuse_surplus(kind.head + kind.body, fields)
        self.fill_in("L_PACKET", self.size - start if stated is None else stated, length_end)

    def without_length(self, fields: dict[str, Any], key: str) -> tuple[dict[str, Any], int | None]:
        if self.strict or key not in fields:
            return fields, None
        return {name: value for name, value in fields.items() if name != key}, fields[key]

    def record(self, layout: Layout, fields: Mapping[str, Any]) -> None:
        if self.write(layout, fields) != len(fields):
            self.refuse_surplus(layout, fields)

    def write(self, layout: Layout, fields: Mapping[str, Any]) -> int:
        """Returns how many of `fields` it used."""
        used = 0
        for part in layout:
            if type(part) is Run:
                chunk = 0
                for key, shift, mask, spare in part.fields:
                    value = fields.get(key)
                    if not isinstance(value, int) or not 0 <= value <= mask:
                        self.refuse(key, value)
                    if value in spare and self.strict:
                        self.fail(key, f"{value} is a spare value")
                    chunk |= value << shift
                self.bits = self.bits << part.width | chunk
                self.size += part.width
                used += len(part.fields)
            elif type(part) is When:
                if fields[part.key] in part.values:
                    used += self.write(part.layout, fields)
            elif type(part) is Repeated:
                self.write_list(part, fields.get(part.key, []))
                used += part.key in fields
            elif type(part) is Text:
                self.write_text(part.key, fields.get(part.key))
                used += 1
            elif type(part) is Rest and part.key in fields:
                self.write_rest(part.key, fields[part.key])
                used += 1
        return used

    def write_list(self, part: Repeated, entries: object) -> None:
        if not isinstance(entries, list):
            self.fail(part.key, f"must be a list, not {entries!r}")
        most = part.leading + (1 << N_ITER_BITS) - 1
        if not part.leading <= len(entries) <= most:
            self.fail(part.key, f"has {len(entries)} entries, but takes {part.leading} to {most}")
        if part.leading:
            self.record(part.layout, entries[0].fields)
        self.put("N_ITER", len(entries) - part.leading, N_ITER_BITS)
        for entry in entries[part.leading :]:
            self.record(part.layout, entry.fields)

    def write_text(self, key: str, text: object) -> None:
        if not isinstance(text, bytes):
            self.fail(key, "is missing" if text is None else "must be bytes, as encode_text gives")
        self.put("L_TEXT", len(text), L_TEXT_BITS)
        self.put(key, int.from_bytes(text), len(text) * 8)

    def write_rest(self, key: str, bits: object) -> None:
        if not isinstance(bits, str) or bits.strip("01"):
            self.fail(key, "must be a string of 0 and 1")
        self.put(key, int(bits, 2), len(bits))

    def put(self, key: str, value: int, width: int) -> None:
        if not isinstance(value, int) or value >> width:
            self.refuse(key, value)
        self.bits = self.bits << width | value
        self.size += width

    def fill_in(self, key: str, length: int, field_end: int) -> None:
        if not isinstance(length, int) or length >> BY_KEY[key].width:
            self.refuse(key, length)
        self.bits |= length << (self.size - field_end)

    def refuse(self, key: str, value: object) -> NoReturn:
        if value is None:
            self.fail(key, "is missing")
        if not isinstance(value, int):
            self.fail(key, f"must be a whole number, not {value!r}")
        self.fail(key, f"{value} does not fit in {BY_KEY[key].width} unsigned bits")

    def refuse_surplus(self, layout: Layout, fields: Mapping[str, Any]) -> NoReturn:
        expected = set(_keys_in_use(layout, fields))
        key = next(key for key in fields if key not in expected)
        if key in _COMPUTED:
            self.fail(key, "is computed by the encoder")
        self.fail(key, "is not a field here, or its qualifier leaves it out")


def _keys_in_use(layout: Layout, fields: Mapping[str, Any]) -> Iterator[str]:
    for part in layout:
        if isinstance(part, Run):
            yield from part.keys
        elif not isinstance(part, When):
            yield part.key
        elif fields[part.key] in part.values:
            yield from _keys_in_use(part.layout, fields)
