"""A train's place and authority on the line. Metres count from its LRBG, the way its cab faces."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from rbc_core.line import BaliseGroup, Direction, Path, Position, Segment

if TYPE_CHECKING:
    from rbc_reference.handover.route_info import RouteInfo

# A front exactly at a signal has not passed it.
HAIR_M = 0.01


@dataclass(frozen=True)
class Way:
    """A path, with the distance from the LRBG at which it begins."""

    path: Path
    start_m: float

    @property
    def end_m(self) -> float:
        return self.start_m + self.path.length_m

    def between(self, from_m: float, to_m: float) -> Path:
        return self.path.slice(min(from_m, to_m) - self.start_m, to_m - self.start_m)

    def position_at(self, at_m: float) -> Position:
        return self.path.position_at(min(max(at_m - self.start_m, 0), self.path.length_m))


@dataclass(eq=False)
class Leg:
    """One block section or route of an authority (6.4.1)."""

    segment: Segment
    start_m: float
    on_sight: bool = False
    """The train runs over it in CO (6.4.9)."""
    call_on: bool = False
    routeless: bool = False
    """The train started on this platform track, and `segment` only tells where that ends."""
    released: bool = False
    """The route has been released in the ordinary way, and is no longer this train's."""
    entered: bool = False
    """The answer to a CEM has shown that the train itself occupies it."""
    occupied_since: float | None = None
    """It lies beyond a boundary, and it is not yet known who occupies it."""
    onward: "RouteInfo | None" = None
    """It ends at a border, and the authority goes on over the neighbour's track."""

    @property
    def end_m(self) -> float:
        return self.start_m + self.segment.length_m

    @property
    def reach_m(self) -> float:
        """The end of authority, if this is the last leg."""
        return self.end_m + (self.onward.length_m if self.onward else 0)


@dataclass(frozen=True)
class Location:
    group: BaliseGroup
    direction: Direction
    front_m: float
    min_front_m: float
    max_front_m: float
    length_m: float
    behind: Way
    """Up to the estimated front, from the LRBG or the min safe rear, as far back as the track is known."""

    @property
    def front(self) -> Position:
        return self.behind.position_at(self.front_m - HAIR_M)

    @property
    def rear_m(self) -> float:
        return self.front_m - self.length_m

    @property
    def min_rear_m(self) -> float:
        return self.min_front_m - self.length_m

    @property
    def body(self) -> Path:
        return self.behind.between(min(self.rear_m, self.front_m - HAIR_M), self.front_m)

    @property
    def q_dir(self) -> int:
        """6.13.5"""
        return int(self.direction is self.group.nominal)

    def way_over(self, legs: Sequence[Leg]) -> Way:
        """The track behind the front, and on to the end of these legs."""
        spans = list(self.behind.path.spans)
        for leg in legs:
            if leg.start_m >= self.front_m:
                spans += leg.segment.path.spans
            elif leg.end_m > self.front_m:
                spans += self.rest_of(leg).spans
        return Way(Path(spans, self.direction), self.behind.start_m)

    def rest_of(self, leg: Leg) -> Path:
        return Way(leg.segment.path, leg.start_m).between(self.front_m, leg.end_m)
