"""Ground messages in words, for traces, logs and verdicts."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from enum import Enum


def plain(value: object) -> str:
    """A ground message, or a part of one, as an engineer would write it."""
    if isinstance(value, Enum):
        return value.name.lower().replace("_", " ")
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{name}: {plain(each)}" for name, each in value.items()) + "}"
    if isinstance(value, tuple):
        return f"[{', '.join(map(plain, value))}]"
    if is_dataclass(value) and type(value).__str__ is object.__str__:
        parts = (f"{field.name}={plain(getattr(value, field.name))}" for field in fields(value))
        return f"{type(value).__name__}({', '.join(parts)})"
    return str(value)
