"""What is known about one variable, and shorthands for the kinds that the table holds."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum


class Unit(Enum):
    NONE = ""
    SCALED = "as Q_SCALE says"
    METRES = "m"
    SPEED = "5 km/h"
    SECONDS = "s"
    TICKS = "10 ms"
    PER_MILLE = "per mille"
    HALF_TONNES = "0.5 t"
    BITS = "bits"
    BYTES = "bytes"
    DIGITS = "BCD"
    BALISE_GROUP = "NID_C and NID_BG"
    VERSION = "X.Y"


@dataclass(frozen=True, slots=True)
class Variable:
    """`special` holds codes, and values that stand for no quantity. `spare` values must not be sent."""

    width: int
    meaning: str
    unit: Unit = Unit.NONE
    special: Mapping[int, str] = field(default_factory=dict)
    spare: frozenset[int] = frozenset()
    signed: bool = False

    def metres(self, raw: int, scale: int | None) -> float | None:
        if self.unit not in (Unit.SCALED, Unit.METRES):
            raise ValueError(f"the {self.meaning} is not a distance")
        if raw in self.special:
            return None
        if self.unit is Unit.METRES:
            return float(raw)
        if scale not in (0, 1, 2):
            raise ValueError(f"the {self.meaning} has no valid Q_SCALE")
        if self.signed and raw >> (self.width - 1):
            raw -= 1 << self.width
        return raw / 10 if scale == 0 else float(raw if scale == 1 else raw * 10)

    def kmh(self, raw: int) -> int | None:
        if self.unit is not Unit.SPEED:
            raise ValueError(f"the {self.meaning} is not a speed")
        return None if raw in self.special else raw * 5


def number(width: int, meaning: str, unit: Unit = Unit.NONE, all_ones: str = "") -> Variable:
    return Variable(width, meaning, unit, {(1 << width) - 1: all_ones} if all_ones else {})


def distance(meaning: str, all_ones: str = "") -> Variable:
    return number(15, meaning, Unit.SCALED, all_ones)


def seconds(width: int, meaning: str, all_ones: str = "") -> Variable:
    return number(width, meaning, Unit.SECONDS, all_ones)


def up_to(
    highest: int, width: int, meaning: str, unit: Unit = Unit.NONE, special: Mapping[int, str] | None = None
) -> Variable:
    special = special or {}
    return Variable(width, meaning, unit, special, frozenset(range(highest + 1, 1 << width)) - set(special))


def speed(meaning: str, special: Mapping[int, str] | None = None) -> Variable:
    return up_to(120, 7, meaning, Unit.SPEED, special)


def code(width: int, meaning: str, labels: Iterable[str]) -> Variable:
    """The labels count from 0; the values after them are spare."""
    return up_to(-1, width, meaning, special=dict(enumerate(labels)))


def flag(meaning: str, clear: str = "no", raised: str = "yes") -> Variable:
    return code(1, meaning, (clear, raised))
