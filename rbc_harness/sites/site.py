"""A run of consecutive sections, on which everything is a distance from its start."""

import operator
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import accumulate

from rbc_core.line import Direction, Line, Path, Segment, SegmentKind


@dataclass(frozen=True)
class Subject:
    """The part of the line for whose sake a site is visited."""

    kind: str
    id: str
    direction: Direction
    station: str
    indices: range = range(0)
    """The site's segments that it lies on."""
    unfit: str = ""
    """Why no scenario can run there. The site is then only a placeholder."""


@dataclass(frozen=True)
class Site:
    segments: tuple[Segment, ...]
    start_index: int
    """The segment in which the train is placed."""
    subject: Subject | None = None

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


def station_near(line: Line, segment: Segment) -> str:
    """A block section goes with the station at the up end of its stretch, or else that at the down end."""
    if segment.station:
        return line.stations[segment.station].name
    blocks = line.stretches[segment.stretch or ""].blocks
    for block, way in ((blocks[0], Direction.UP), (blocks[-1], Direction.DOWN)):
        circuit = line.circuit_at(line.segment(block, way).path.end, way)
        if circuit and circuit.station:
            return line.stations[circuit.station].name
    return segment.stretch or ""


def subject_of(line: Line, site: Site) -> Subject:
    """A site that was chosen for none stands for its first route, or else for where the train starts."""
    start = site.segments[site.start_index]
    own = next((each for each in site.segments[site.start_index :] if each.is_route), start)
    kind = "route" if own.is_route else "block section"
    return site.subject or Subject(kind, own.id, own.direction, station_near(line, own))
