"""A run of consecutive sections, on which everything is a distance from its start."""

import operator
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import accumulate

from rbc_core.line import Direction, Path, Segment, SegmentKind


@dataclass(frozen=True)
class Site:
    segments: tuple[Segment, ...]
    start_index: int
    """The segment in which the train is placed."""

    @cached_property
    def path(self) -> Path:
        return reduce(operator.add, (segment.path for segment in self.segments))

    @cached_property
    def boundaries_m(self) -> tuple[float, ...]:
        """Segment n runs from boundary n to boundary n + 1."""
        return tuple(accumulate((segment.length_m for segment in self.segments), initial=0.0))

    @property
    def direction(self) -> Direction:
        return self.segments[0].direction

    @property
    def reach_m(self) -> float:
        """From the start of the train's segment to the end of the site."""
        return self.boundaries_m[-1] - self.boundaries_m[self.start_index]

    def index_at(self, offset_m: float) -> int:
        return sum(boundary_m < offset_m for boundary_m in self.boundaries_m[1:-1])

    def index_of(self, kind: SegmentKind) -> int | None:
        return next((index for index, segment in enumerate(self.segments) if segment.kind is kind), None)


def name_of(segment: Segment) -> str:
    return f"{'route' if segment.is_route else 'block section'} {segment.id}"
