"""Messages in words, for traces and failure messages."""

from rbc_core.wire.radio.languages import message_name, packet_name
from rbc_core.wire.radio.numbers import Direction
from rbc_core.wire.radio.records import Message, Packet, Record
from rbc_core.wire.radio.values import decode_digits, decode_text, split_lrbg
from rbc_core.wire.radio.variable import Unit
from rbc_core.wire.radio.variables import BY_KEY


def describe(item: Message | Packet, direction: Direction) -> str:
    """One line, also for a message that could not be encoded."""
    if isinstance(item, Packet):
        return f"packet {item.nid} ({packet_name(item.nid, direction)}): {_fields(item, None)}"
    head = f"message {item.nid} ({message_name(item.nid)}): {_fields(item, None)}"
    return " | ".join([head, *(describe(packet, direction) for packet in item.packets)])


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
