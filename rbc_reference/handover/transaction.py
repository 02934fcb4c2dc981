"""One train's handover at one border, as either RBC knows it."""

from dataclasses import dataclass, field

from rbc_core.line import BaliseGroup, Border, Direction, Line, Rbc
from rbc_reference.timers import Watchdog


@dataclass(frozen=True, eq=False)
class Crossing:
    """A border of this RBC, passed in one direction."""

    border: Border
    direction: Direction
    group: BaliseGroup
    neighbour: Rbc

    @classmethod
    def of(cls, line: Line, border: Border, direction: Direction, own: str) -> "Crossing":
        neighbour = border.down_side if border.up_side == own else border.up_side
        return cls(border, direction, line.balise_groups[border.group], line.rbcs[neighbour])

    @property
    def group_m(self) -> float:
        """How far beyond the border its balise group lies. Route information counts from that group."""
        return (self.group.position.at_m - self.border.position.at_m) * self.direction

    @property
    def q_dir(self) -> int:
        return int(self.direction is self.group.nominal)


@dataclass(eq=False)
class Transaction:
    crossing: Crossing
    engine: int
    announced_at: float | None = None
    last_sent_at: float = 0.0
    out_of_contact: bool = False
    """The neighbour has timed out, or its link is down."""
    quiet: bool = False
    """Nothing may be sent to the neighbour."""
    timers: dict[str, Watchdog] = field(default_factory=dict)

    def stop_timer(self, name: str) -> None:
        if timer := self.timers.pop(name, None):
            timer.cancel()
