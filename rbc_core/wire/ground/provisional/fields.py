"""Pieces from which the provisional layouts are put together."""

from collections.abc import Callable, Mapping
from typing import Any

from construct import Bytes, Construct, ExprAdapter, Int8ub, Struct, ValidationError, this

from rbc_core.wire.ground.provisional.containers import Fields


def converted(wire: Construct, decode: Callable[[Any], Any], encode: Callable[[Any], Any]) -> Construct:
    """A field whose conversions refuse a value by raising ValueError or OverflowError."""

    def guarded(convert: Callable[[Any], Any]) -> Callable[[Any, Any, str], Any]:
        def run(value: Any, context: Any, path: str) -> Any:
            try:
                return convert(value)
            except (ValueError, OverflowError) as error:
                raise ValidationError(str(error), path=path) from None

        return run

    field = ExprAdapter(wire, None, None)
    # ExprAdapter's own hooks are not given the path, and an error must name its field.
    field._decode, field._encode = guarded(decode), guarded(encode)
    return field


def coded(codes: Mapping[Any, int], wire: Construct = Int8ub) -> Construct:
    """A number, one byte by default, of which only the listed values are valid."""
    values = {code: value for value, code in codes.items()}

    def decode(code: int) -> Any:
        if code not in values:
            raise ValueError(f"0x{code:02X} is not a defined code")
        return values[code]

    def encode(value: Any) -> int:
        if value not in codes:
            raise ValueError(f"{value} has no code")
        return codes[value]

    return converted(wire, decode, encode)


def record(message_type: type, *fields: Construct) -> Construct:
    """A dataclass. Fields that it lacks must be constants."""
    names = list(getattr(message_type, "__dataclass_fields__", ()))
    return converted(
        Fields(*fields),
        lambda parsed: message_type(**{name: parsed[name] for name in names}),
        lambda message: {name: getattr(message, name) for name in names},
    )


def text(encoding: str) -> Construct:
    return converted(
        Struct("length" / Int8ub, "bytes" / Bytes(this.length)),
        lambda parsed: parsed.bytes.decode(encoding),
        lambda value: {"length": len(value.encode(encoding)), "bytes": value.encode(encoding)},
    )


YES_NO = coded({True: 0xAA, False: 0x55})
