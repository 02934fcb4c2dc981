"""Where a position report puts a train on the line."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from rbc_core.line import BaliseGroup, Direction, Position
from rbc_core.wire.radio import Packet, TrainPacket
from rbc_stubs.world import World

LOOK_M = 60_000
REVERSE, NOMINAL = 0, 1
"""Q_DLRBG."""


@dataclass(frozen=True)
class Whereabouts:
    """Distances run from the balise group, in the train's direction."""

    world: World
    group: BaliseGroup
    direction: Direction
    min_front_m: float
    max_front_m: float

    @classmethod
    def read(cls, world: World, report: Packet) -> "Whereabouts | None":
        group = world.line.group(report["NID_LRBG"])
        run_m, over_m, under_m = (report.metres(name) for name in ("D_LRBG", "L_DOUBTOVER", "L_DOUBTUNDER"))
        if group is None or run_m is None or over_m is None or under_m is None:
            return None
        nominal = _nominal_direction(world, group, report)
        if nominal is None or report["Q_DLRBG"] not in (REVERSE, NOMINAL):
            return None
        direction = nominal if report["Q_DLRBG"] == NOMINAL else nominal.opposite
        return cls(world, group, direction, run_m - over_m, run_m + under_m)

    @property
    def max_front(self) -> Position:
        return self.world.walk(self.group.position, self.direction, self.max_front_m).end

    def distance_to(self, position: Position) -> float | None:
        """Negative behind the group, and None off the train's track."""
        return next(self.distances_to([position]))

    def distances_to(self, positions: Iterable[Position]) -> Iterator[float | None]:
        ahead, behind = self.world.walk(self.group.position, self.direction, LOOK_M), None
        for position in positions:
            if (offset_m := ahead.offset_of(position)) is not None:
                yield offset_m
            else:
                behind = behind or self.world.walk(self.group.position, self.direction.opposite, LOOK_M)
                offset_m = behind.offset_of(position)
                yield None if offset_m is None else -offset_m


def _nominal_direction(world: World, group: BaliseGroup, report: Packet) -> Direction | None:
    """In a report from two groups it leads from the earlier to the later."""
    if report.nid != TrainPacket.TWO_GROUP_POSITION_REPORT:
        return group.nominal
    earlier = world.line.group(report["NID_PRVBG"])
    for way in Direction:
        if earlier and world.walk(group.position, way, LOOK_M).offset_of(earlier.position):
            return way.opposite
    return None
