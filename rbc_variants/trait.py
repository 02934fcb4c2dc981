"""What a trait is, and how one is entered in the catalogue."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from inspect import getdoc
from typing import Any, Literal, TypeVar

from rbc_core.declaration import RbcType
from rbc_reference.function import Function

PartT = TypeVar("PartT", bound=type[Function])


@dataclass(frozen=True)
class Trait:
    """One way in which an RBC may differ from the reference."""

    id: str
    description: str
    only: RbcType | None = None
    parts: tuple[type[Function], ...] = field(default=(), repr=False)
    declares: Mapping[str, object] = field(default_factory=dict)
    lacks: tuple[str, ...] = ()
    """The optional functions that it does not declare."""
    deviations: tuple[str, ...] = ()
    """The should-clauses that it does without."""
    neighbour_mode: Literal["EC", "TTS"] | None = None

    @property
    def types(self) -> tuple[RbcType, ...]:
        return (self.only,) if self.only else ("A", "B")


CATALOGUE: dict[str, Trait] = {}


def add_trait(id: str, description: str, **details: Any) -> None:
    CATALOGUE[id] = Trait(id, description, **details)


def trait(id: str, also: tuple[type[Function], ...] = (), **details: Any) -> Callable[[PartT], PartT]:
    """Marks a subclass of one of the reference's functions. Its docstring is the description."""

    def enter(part: PartT) -> PartT:
        add_trait(id, " ".join((getdoc(part) or "").split()), parts=(part, *also), **details)
        return part

    return enter
