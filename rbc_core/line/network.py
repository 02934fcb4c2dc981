"""How points join the tracks."""

from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from rbc_core.line.geometry import Direction, Path, Position, Span
from rbc_core.line.model import Point, PointPosition, Track

PointPositions = Callable[[str], PointPosition | None]
Passage = tuple[Point, PointPosition]


class Network:
    def __init__(self, tracks: Mapping[str, Track], points: Mapping[str, Point]) -> None:
        self._tracks = tracks
        self._points: dict[str, list[Point]] = {track: [] for track in tracks}
        for point in sorted(points.values(), key=_metres):
            self._points[point.position.track].append(point)
        self._metres = {track: [_metres(point) for point in met] for track, met in self._points.items()}
        # The points that a train meets when it runs off the end of a track in a direction.
        self._exits = {(point.branch, point.facing.opposite): point for point in points.values()}

    def end_of(self, track: str, direction: Direction) -> Position:
        return Position(track, self._tracks[track].length_m if direction is Direction.DOWN else 0)

    def branch_end(self, point: Point) -> Position:
        """The place of the points, in the metres of their branch."""
        return self.end_of(point.branch, point.facing.opposite)

    def onward(self, position: Position, direction: Direction) -> Position:
        """The same place, named on the track that lies ahead if a branch ends here."""
        point = self._exits.get((position.track, direction))
        return point.position if point and position == self.branch_end(point) else position

    def legs(
        self, position: Position, direction: Direction, point_position: PointPositions
    ) -> Iterator[tuple[Passage | None, Span]]:
        """Each span up to the next points or track end, with the points passed to get on to it."""
        passage: Passage | None = None
        while True:
            point = self._next_point(position, direction, just_passed=passage is not None)
            end = point.position if point else self.end_of(position.track, direction)
            yield passage, Span(position.track, position.at_m, end.at_m)
            if point is None:
                point = self._exits.get((position.track, direction))
                if point is None:
                    return
                passage, position = (point, point.to_branch), point.position
                continue
            lie = point_position(point.id) if point.facing is direction else point.straight_on
            if lie is None:
                return
            passage, position = (point, lie), self.branch_end(point) if lie == point.to_branch else end

    def walk(
        self, position: Position, direction: Direction, distance_m: float, point_position: PointPositions
    ) -> Path:
        if not distance_m >= 0:
            raise ValueError(f"cannot walk {distance_m} m")
        if not 0 <= position.at_m <= self._tracks[position.track].length_m:
            raise ValueError(f"{position} is not on its track")
        spans = []
        for _, span in self.legs(position, direction, point_position):
            if (length_m := span.length_m) >= distance_m:
                spans.append(Span(span.track, span.from_m, span.from_m + distance_m * direction))
                break
            spans.append(span)
            distance_m -= length_m
        return Path(spans, direction)

    def circle(self) -> list[str]:
        """Points over which a train could come back to where it was, if there are any."""
        order: TopologicalSorter[str] = TopologicalSorter()
        for track, points in self._points.items():
            met = [self._exits.get((track, Direction.UP)), *points, self._exits.get((track, Direction.DOWN))]
            for earlier, later in pairwise(point.id for point in met if point):
                order.add(later, earlier)
        try:
            order.prepare()
        except CycleError as error:
            return list(error.args[1][1:])
        return []

    def chainage_origins(self) -> dict[str, Position]:
        """Where 0 m of each track lies along the nearest track that has chainage."""
        origins = {id: Position(id, 0) for id, track in self._tracks.items() if track.chainage}
        waiting = deque(origins)
        while waiting:
            origin = origins[track := waiting.popleft()]
            for point in self._points[track]:
                if point.branch not in origins:
                    shift = point.position.at_m - self.branch_end(point).at_m
                    origins[point.branch] = Position(origin.track, origin.at_m + shift)
                    waiting.append(point.branch)
        return origins

    def _next_point(self, position: Position, direction: Direction, just_passed: bool) -> Point | None:
        points = self._points[position.track]
        down = direction is Direction.DOWN
        search = bisect_right if down == just_passed else bisect_left
        index = search(self._metres[position.track], position.at_m) - (0 if down else 1)
        return points[index] if 0 <= index < len(points) else None


def _metres(point: Point) -> float:
    return point.position.at_m
