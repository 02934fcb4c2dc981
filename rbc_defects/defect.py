"""What a defect is, and how one is entered in the catalogue."""

from collections.abc import Callable
from dataclasses import dataclass, field
from inspect import getdoc
from typing import TypeVar

from rbc_core.declaration import RbcType
from rbc_reference.function import Function

PartT = TypeVar("PartT", bound=type[Function])
EARLY = 0.8
LATE = 1.2
PROMPT_AFTER_S = 2.0


@dataclass(frozen=True)
class Defect:
    id: str
    clauses: tuple[str, ...]
    """Those that it breaks. Where the types have a clause each, both are listed."""
    types: tuple[RbcType, ...]
    description: str
    parts: tuple[type[Function], ...] = field(repr=False)
    service: str | None = None
    """The fault seen in service that it imitates, F1 to F10. Scenarios for that fault have the same tag."""
    should: tuple[str, ...] = ()
    """Those of its clauses in which it breaks only a "should" sentence, so that a deviation catches it."""


CATALOGUE: dict[str, Defect] = {}


def defect(
    id: str,
    clauses: str,
    only: RbcType | None = None,
    also: tuple[type[Function], ...] = (),
    service: str | None = None,
    should: str = "",
) -> Callable[[PartT], PartT]:
    """Marks a subclass of one of the reference's functions. Its docstring is the description.

    `also` changes other functions, where a second check would hide the fault.
    """

    def enter(part: PartT) -> PartT:
        types: tuple[RbcType, ...] = (only,) if only else ("A", "B")
        description = " ".join((getdoc(part) or "").split())
        CATALOGUE[id] = Defect(
            id, tuple(clauses.split()), types, description, (part, *also), service, tuple(should.split())
        )
        return part

    return enter
