"""The parts that the layout of a message or packet is made of."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final, TypeAlias

from rbc_core.wire.radio.variables import BY_KEY

TEXT_KEY: Final = "X_TEXT"
REST_KEY: Final = "REST"


class Run:
    """Variables that always follow each other, so that the codec can move them as one integer."""

    __slots__ = ("fields", "keys", "mask", "width")

    def __init__(self, keys: str) -> None:
        self.keys = tuple(keys.split())
        self.width = shift = sum(BY_KEY[key].width for key in self.keys)
        self.mask = (1 << self.width) - 1
        self.fields: list[tuple[str, int, int, frozenset[int]]] = []  # key, shift, mask, spare values
        for key in self.keys:
            variable = BY_KEY[key]
            shift -= variable.width
            self.fields.append((key, shift, (1 << variable.width) - 1, variable.spare))


@dataclass(frozen=True, slots=True)
class When:
    """Parts that are present only if an earlier variable of the record has one of these values."""

    key: str
    values: tuple[int, ...]
    layout: "Layout"


@dataclass(frozen=True, slots=True)
class Repeated:
    """A list: `leading` entries, then N_ITER, then that many more."""

    key: str
    leading: int
    layout: "Layout"


@dataclass(frozen=True, slots=True)
class Text:
    """L_TEXT, then that many bytes."""

    key: str = TEXT_KEY


@dataclass(frozen=True, slots=True)
class Rest:
    """Whatever bits L_PACKET leaves, as a string of 0 and 1."""

    key: str = REST_KEY


Part: TypeAlias = Run | When | Repeated | Text | Rest
Layout: TypeAlias = tuple[Part, ...]


def layout(*parts: str | Part) -> Layout:
    """A string lists the keys of a run."""
    return tuple(Run(part) if isinstance(part, str) else part for part in parts)


def when(key: str, values: int | tuple[int, ...], *parts: str | Part) -> When:
    return When(key, values if isinstance(values, tuple) else (values,), layout(*parts))


def any_number(key: str, *parts: str | Part) -> Repeated:
    return Repeated(key, 0, layout(*parts))


def one_or_more(key: str, *parts: str | Part) -> Repeated:
    return Repeated(key, 1, layout(*parts))


def all_parts(parts: Layout) -> Iterator[Part]:
    """Every part at every depth."""
    for part in parts:
        yield part
        if isinstance(part, When | Repeated):
            yield from all_parts(part.layout)
