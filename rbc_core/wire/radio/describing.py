"""Messages in words, for traces and failure messages."""

from itertools import groupby
from typing import NamedTuple

from rbc_core.wire.radio.flat import flat_fields, flat_width
from rbc_core.wire.radio.languages import LANGUAGES, message_name, packet_name
from rbc_core.wire.radio.layout import TEXT_KEY
from rbc_core.wire.radio.numbers import Direction
from rbc_core.wire.radio.records import Message, Packet, Record
from rbc_core.wire.radio.values import decode_digits, decode_text, split_lrbg
from rbc_core.wire.radio.variable import Unit
from rbc_core.wire.radio.variables import BY_KEY


class Row(NamedTuple):
    bit: int
    name: str
    raw: str
    reading: str
    meaning: str


def describe(item: Message | Packet, direction: Direction) -> str:
    """One line, also for a message that could not be encoded."""
    if isinstance(item, Packet):
        return f"packet {item.nid} ({packet_name(item.nid, direction)}): {_fields(item, None)}"
    head = f"message {item.nid} ({message_name(item.nid)}): {_fields(item, None)}"
    return " | ".join([head, *(describe(packet, direction) for packet in item.packets)])


def explain(item: Message | Packet, direction: Direction) -> list[Row]:
    """A row for each field in wire order. The bytes of a text share one."""
    rows = []
    bit, scale = 0, None
    for is_text, fields in groupby(flat_fields(item, direction), lambda field: field[0] == TEXT_KEY):
        if is_text:
            text = bytes(int(byte) for _, byte in fields)
            rows.append(Row(bit, TEXT_KEY, text.hex(), repr(decode_text(text)), "text"))
            bit += len(text) * 8
            continue
        for name, raw in fields:
            if isinstance(raw, str):
                rows.append(Row(bit, name, raw, "", "bits that are carried unread"))
            else:
                scale = raw if name == "Q_SCALE" else scale
                words = _title(name, raw, direction) or reading(name, raw, scale)
                rows.append(Row(bit, name, str(raw), words, BY_KEY[name].meaning))
            bit += flat_width((name, raw))
    return rows


def _title(name: str, raw: int, direction: Direction) -> str:
    if name == "NID_PACKET":
        return packet_name(raw, direction)
    return message_name(raw) if name == LANGUAGES[direction].number_field else ""


def reading(key: str, raw: int, scale: int | None = None) -> str:
    """What a raw value stands for, such as "1250 m" or "nominal"; empty for a plain number."""
    variable = BY_KEY[key]
    if raw >> variable.width:
        return "out of range"
    if raw in variable.spare:
        return "spare"
    if raw in variable.special:
        return variable.special[raw]
    match variable.unit:
        case Unit.SCALED:
            return f"{variable.metres(raw, scale):g} m" if scale in (0, 1, 2) else "no scale"
        case Unit.SPEED:
            return f"{variable.kmh(raw)} km/h"
        case Unit.TICKS:
            return f"{raw / 100:.2f} s"
        case Unit.HALF_TONNES:
            return f"{raw / 2:g} t"
        case Unit.DIGITS:
            return decode_digits(key, raw)
        case Unit.BALISE_GROUP:
            return "{}/{}".format(*split_lrbg(raw))
        case Unit.VERSION:
            return f"{raw >> 4}.{raw & 15}"
        case Unit.NONE:
            return ""
        case unit:
            return f"{raw} {unit.value}"


def _fields(record: Record, scale: int | None) -> str:
    scale = record.fields.get("Q_SCALE", scale)
    return ", ".join(f"{key}={_value(key, value, scale)}" for key, value in record.fields.items())


def _value(key: str, value: object, scale: int | None) -> str:
    if isinstance(value, list):
        return "[" + "; ".join(_fields(entry, scale) for entry in value) + "]"
    if isinstance(value, bytes):
        # repr keeps a device's line breaks and control characters out of the line.
        return repr(decode_text(value))
    if not isinstance(value, int) or key not in BY_KEY:
        return repr(value)
    raw, variable = int(value), BY_KEY[key]
    words = reading(key, raw, scale)
    if not words:
        return str(raw)
    is_quantity = variable.unit is not Unit.NONE and raw not in variable.special
    is_sound = not raw >> variable.width and raw not in variable.spare and words != "no scale"
    return words if is_quantity and is_sound else f"{raw} ({words})"
