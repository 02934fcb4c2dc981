"""What a monitor is given, and what it gives back."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeVar, cast

from rbc_core.declaration import Declaration
from rbc_core.line import Line
from rbc_stubs.events import Slowed

DerivedT = TypeVar("DerivedT")


class Observation(NamedTuple):
    """A message or an event on a link. Cyclic messages appear only when they change."""

    at_s: float
    """From the start of the record."""
    frame: int
    peer: str
    from_peer: bool | None
    """None for one of `rbc_stubs.events`."""
    content: object


@dataclass(frozen=True)
class Violation:
    monitor: str
    clause: str
    expected: str
    seen: str
    at_s: float
    frame: int


@dataclass
class Record:
    """All that the monitors know: what passed on the links, the line, and what the vendor declared."""

    observations: Sequence[Observation]
    end_s: float
    line: Line
    rbc: str
    """The device's id in the line."""
    declaration: Declaration
    tolerance_s: float
    tolerance_m: float = 10.0
    """How far short of a boundary an authority may end."""
    _derived: dict[object, object] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def reaction_s(self) -> float:
        """The longest that an answer may take: the declared time, the tolerance, and a slow bearer's due."""
        slowed_s = sum(each.content.by_s for each in self.observations if isinstance(each.content, Slowed))
        return self.declaration.reaction_s + self.tolerance_s + slowed_s

    def for_type(self, a: str, b: str) -> str:
        """The clause that binds the declared type."""
        return a if self.declaration.type == "A" else b

    def derived(self, derive: Callable[["Record"], DerivedT]) -> DerivedT:
        """What several monitors need is worked out once."""
        if derive not in self._derived:
            self._derived[derive] = derive(self)
        return cast(DerivedT, self._derived[derive])


class Finding(NamedTuple):
    clause: str
    expected: str
    seen: str
    at_s: float
    frame: int


Check = Callable[[Record], Iterable[Finding]]
MONITORS: dict[str, Check] = {}


def monitor(id: str) -> Callable[[Check], Check]:
    """Enter a check under its id. Its docstring says what must hold."""

    def enter(check: Check) -> Check:
        MONITORS[id] = check
        return check

    return enter
