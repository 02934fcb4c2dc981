"""A whole line, and the look-ups on it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

from rbc_core.line import profiles
from rbc_core.line.chainage import Chainage, metres_of, reading_at
from rbc_core.line.geometry import TOLERANCE_M, Direction, Path, Position, Span
from rbc_core.line.index import Extent, SpanIndex
from rbc_core.line.model import (
    Area,
    BaliseGroup,
    Block,
    Border,
    Cbi,
    Circuit,
    DisasterArea,
    LevelBoundary,
    Point,
    Rbc,
    Segment,
    SidingZone,
    Signal,
    Station,
    Step,
    Stretch,
    Track,
)
from rbc_core.line.network import Network, PointPositions

_Spanning = TypeVar("_Spanning", bound=Area | Circuit)
_Joint = tuple[Position, Direction]


class GroupOnPath(NamedTuple):
    offset_m: float
    group: BaliseGroup


@dataclass(frozen=True, eq=False, repr=False)
class Line:
    """Mappings are by id, in file order. Each index is built when it is first needed.

    A position on the joint of two things belongs to the one ahead in the given direction.
    """

    name: str
    tracks: Mapping[str, Track]
    circuits: Mapping[str, Circuit]
    blocks: Mapping[str, Block]
    stretches: Mapping[str, Stretch]
    signals: Mapping[str, Signal]
    points: Mapping[str, Point]
    routes: Mapping[str, Segment]
    stations: Mapping[str, Station]
    balise_groups: Mapping[str, BaliseGroup]
    neutral_sections: Mapping[str, Area]
    disaster_areas: Mapping[str, DisasterArea]
    shunting_areas: Mapping[str, Area]
    radio_holes: Mapping[str, Area]
    siding_zones: Mapping[str, SidingZone]
    cbis: Mapping[str, Cbi]
    rbcs: Mapping[str, Rbc]
    borders: Mapping[str, Border]
    level_boundaries: Mapping[str, LevelBoundary]
    segments: tuple[Segment, ...]
    unplaced_balises: tuple[str, ...] = ()
    """They are in the line's tables, but on none of its tracks."""

    def __repr__(self) -> str:
        return f"<Line {self.name}>"

    @property
    def default_rbc(self) -> Rbc:
        """The device under test unless another is chosen."""
        return next(iter(self.rbcs.values()))

    def segment(self, id: str, direction: Direction) -> Segment:
        return self._segments_by_id[id, direction]

    def group(self, nid_lrbg: int) -> BaliseGroup | None:
        return self._groups_by_number.get(nid_lrbg)

    def successors(self, segment: Segment) -> tuple[Segment, ...]:
        return self._segments_from.get((segment.path.end, segment.direction), ())

    def predecessors(self, segment: Segment) -> tuple[Segment, ...]:
        return self._segments_to.get((segment.path.start, segment.direction), ())

    def segments_at(self, position: Position, direction: Direction) -> tuple[Segment, ...]:
        """One block section, or every route that runs this way over the position."""
        position = self._network.onward(position, direction)
        return tuple(self._segment_index[direction].ahead_of(position, direction))

    def circuit_at(self, position: Position, direction: Direction) -> Circuit | None:
        position = self._network.onward(position, direction)
        return next(self._circuit_index.ahead_of(position, direction), None)

    def rbc_at(self, position: Position, direction: Direction = Direction.DOWN) -> str | None:
        """The id of the RBC whose area the position lies in. The direction matters only on its edge."""
        circuit = self.circuit_at(position, direction) or self.circuit_at(position, direction.opposite)
        return circuit.rbc if circuit else None

    def walk(
        self, position: Position, direction: Direction, distance_m: float, point_position: PointPositions
    ) -> Path:
        """Follows facing points as told. Stops short at a track end, or at facing points that give None."""
        return self._network.walk(position, direction, distance_m, point_position)

    def speeds_on(self, path: Path, routes: Iterable[Segment] = ()) -> list[Step]:
        """Km/h over the whole path, turnouts included.

        A route's own speeds apply if the path holds all of it. A part of a route does not tell
        which route it is, so pass the segments that the path runs over as `routes`.
        """
        steps = profiles.steps_on(self._speed_index[path.direction], path)
        whole = [
            route
            for from_m, to_m, route in self._own_speed_index[path.direction].on(path)
            if to_m - from_m >= route.length_m - TOLERANCE_M
        ]
        for route in (*whole, *routes):
            if route.direction is path.direction:
                steps = profiles.with_route_speeds(steps, path, route)
        return steps

    def gradients_on(self, path: Path) -> list[Step]:
        """Per mille over the whole path; positive is uphill for a train that follows it."""
        return profiles.steps_on(self._gradient_index[path.direction], path)

    def groups_on(self, path: Path) -> list[GroupOnPath]:
        """In running order. A group at either end of the path counts."""
        return [
            GroupOnPath(offset + min(max((at_m - span.from_m) * path.direction, 0), span.length_m), group)
            for offset, span in path.spans_with_offsets()
            for at_m, _, group in self._group_index.touching(
                span.track, span.low_m - TOLERANCE_M, span.high_m + TOLERANCE_M
            )[:: path.direction]
        ]

    def circuits_on(self, path: Path) -> list[Extent[Circuit]]:
        return self._circuit_index.on(path)

    def segments_on(self, path: Path) -> list[Extent[Segment]]:
        """Every segment in the path's direction that shares track with it, if only in part."""
        return self._segment_index[path.direction].on(path)

    def neutral_sections_on(self, path: Path) -> list[Extent[Area]]:
        return self._neutral_index.on(path)

    def disaster_areas_on(self, path: Path) -> list[Extent[DisasterArea]]:
        return self._disaster_index.on(path)

    def radio_holes_on(self, path: Path) -> list[Extent[Area]]:
        return self._radio_hole_index.on(path)

    def chainage_at(self, position: Position) -> Chainage:
        """To the nearest metre. A track with no chainage of its own reads that of the track it leaves."""
        origin = self._chainage_origins[position.track]
        return reading_at(self.tracks[origin.track].chainage, origin.at_m + position.at_m)

    def position_of(self, line_number: int, chainage: Chainage) -> Position | None:
        """None for an unknown line, and for a reading that it lacks, such as one inside a short chain."""
        track = self._tracks_by_number.get(line_number)
        at_m = metres_of(track.chainage, chainage) if track else None
        return None if track is None or at_m is None else Position(track.id, at_m)

    def describe(self, position: Position) -> str:
        return f"{self.tracks[position.track].name} {self.chainage_at(position)}"

    @cached_property
    def _network(self) -> Network:
        return Network(self.tracks, self.points)

    @cached_property
    def _chainage_origins(self) -> dict[str, Position]:
        return self._network.chainage_origins()

    @cached_property
    def _tracks_by_number(self) -> dict[int | None, Track]:
        return {track.line_number: track for track in self.tracks.values() if track.line_number is not None}

    @cached_property
    def _groups_by_number(self) -> dict[int, BaliseGroup]:
        return {group.nid_lrbg: group for group in self.balise_groups.values()}

    @cached_property
    def _segments_by_id(self) -> dict[tuple[str, Direction], Segment]:
        return {(segment.id, segment.direction): segment for segment in self.segments}

    @cached_property
    def _segments_from(self) -> dict[_Joint, tuple[Segment, ...]]:
        return _by_joint((segment.path.start, segment) for segment in self.segments)

    @cached_property
    def _segments_to(self) -> dict[_Joint, tuple[Segment, ...]]:
        return _by_joint((segment.path.end, segment) for segment in self.segments)

    @cached_property
    def _segment_index(self) -> dict[Direction, SpanIndex[Segment]]:
        return _index_each_way(self.segments)

    @cached_property
    def _own_speed_index(self) -> dict[Direction, SpanIndex[Segment]]:
        return _index_each_way([route for route in self.routes.values() if route.speeds])

    @cached_property
    def _speed_index(self) -> dict[Direction, SpanIndex[float]]:
        return {way: profiles.speed_index(self.tracks, self.points.values(), way) for way in Direction}

    @cached_property
    def _gradient_index(self) -> dict[Direction, SpanIndex[float]]:
        return {
            way: profiles.profile_index({id: track.gradients[way] for id, track in self.tracks.items()})
            for way in Direction
        }

    @cached_property
    def _group_index(self) -> SpanIndex[BaliseGroup]:
        return SpanIndex(
            (Span(group.position.track, group.position.at_m, group.position.at_m), group)
            for group in self.balise_groups.values()
        )

    @cached_property
    def _circuit_index(self) -> SpanIndex[Circuit]:
        return index_by_spans(self.circuits)

    @cached_property
    def _neutral_index(self) -> SpanIndex[Area]:
        return index_by_spans(self.neutral_sections)

    @cached_property
    def _disaster_index(self) -> SpanIndex[DisasterArea]:
        return index_by_spans(self.disaster_areas)

    @cached_property
    def _radio_hole_index(self) -> SpanIndex[Area]:
        return index_by_spans(self.radio_holes)


def index_by_spans(items: Mapping[str, _Spanning]) -> SpanIndex[_Spanning]:
    return SpanIndex((span, item) for item in items.values() for span in item.spans)


def _index_each_way(segments: Iterable[Segment]) -> dict[Direction, SpanIndex[Segment]]:
    entries = [(span, segment) for segment in segments for span in segment.path.spans]
    return {way: SpanIndex(entry for entry in entries if entry[1].direction is way) for way in Direction}


def _by_joint(ends: Iterable[tuple[Position, Segment]]) -> dict[_Joint, tuple[Segment, ...]]:
    found = defaultdict(list)
    for position, segment in ends:
        found[position, segment.direction].append(segment)
    return {joint: tuple(segments) for joint, segments in found.items()}
