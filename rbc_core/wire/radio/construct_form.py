"""The same tables as construct structures: a slow second reader and writer to check the codec against.

It knows layouts only, and applies none of the rules on lengths, spare values and packets.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any

from construct import Array, BitsInteger, BitStruct, Error, If, Padding, Struct, Switch, Tell

from rbc_core.wire.radio.languages import LANGUAGES
from rbc_core.wire.radio.layout import Layout, Repeated, Run, Text, When
from rbc_core.wire.radio.numbers import Direction
from rbc_core.wire.radio.variables import BY_KEY, SECOND_KEYS


@cache
def message_struct(direction: Direction, packet_count: int) -> Any:
    """The count is needed because construct cannot step back in a bit stream from the padding."""
    language = LANGUAGES[direction]
    number = language.number_field
    bodies = {nid: _struct(kind.layout) for nid, kind in language.messages.items()}
    return BitStruct(
        _field(number),
        _field("L_MESSAGE"),
        "body" / Switch(lambda this: this[number], bodies),
        "packets" / Array(packet_count, _packet(direction)),
        "_end" / Tell,
        Padding(lambda this: -this._end % 8),
    )


def flatten(parsed: Any) -> Iterator[tuple[str, int]]:
    """The wire names and values of a parse, in order. Each bit of REST is a field of its own."""
    for key, value in parsed.items():
        if key.startswith("_") or value is None:
            continue
        for item in value if isinstance(value, list) else [value]:
            if isinstance(item, int):
                yield SECOND_KEYS.get(key, key), item
            else:
                yield from flatten(item)


@cache
def _packet(direction: Direction) -> Any:
    bodies = {
        nid: Struct(*_members(kind.head), _field("L_PACKET"), *_members(kind.body))
        for nid, kind in LANGUAGES[direction].packets.items()
    }
    return Struct(
        "_start" / Tell, _field("NID_PACKET"), "body" / Switch(lambda this: this.NID_PACKET, bodies, Error)
    )


def _field(key: str) -> Any:
    return key / BitsInteger(BY_KEY[key].width)


def _struct(layout: Layout) -> Any:
    return Struct(*_members(layout))


def _members(layout: Layout) -> Iterator[Any]:
    for index, part in enumerate(layout):
        if isinstance(part, Run):
            yield from map(_field, part.keys)
        elif isinstance(part, When):
            yield f"if{index}" / If(
                lambda this, part=part: this[part.key] in part.values, _struct(part.layout)
            )
        elif isinstance(part, Repeated):
            entry = _struct(part.layout)
            yield part.key / Struct(
                "leading" / Array(part.leading, entry),
                _field("N_ITER"),
                "further" / Array(lambda this: this.N_ITER, entry),
            )
        elif isinstance(part, Text):
            yield _field("L_TEXT")
            yield part.key / Array(lambda this: this.L_TEXT, BitsInteger(8))
        else:
            yield "_here" / Tell
            yield part.key / Array(_bits_left_in_packet, BitsInteger(1))


def _bits_left_in_packet(context: Any) -> int:
    here = context._here
    while "L_PACKET" not in context:
        context = context._
    return int(context._._start + context.L_PACKET - here)
