"""Where each place of a line lies in a schematic: stations drawn out, and open line drawn in."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, pairwise

from rbc_core.drawing.svg import Point
from rbc_core.line import Direction, Line, Position, Span, Track, TrackKind

THROAT_PX_PER_M, PLATFORM_PX_PER_M, OPEN_PX_PER_M = 0.9, 0.3, 0.05
THROAT_MARGIN_M = 110
LANE_PX, MAINS_APART_PX, RAMP_PX = 52, 84, 46


def _between(points: Sequence[Point], x: float) -> float:
    """Linear between the points, which rise in x, and level beyond them."""
    index = bisect_right(points, x, key=lambda each: each[0])
    if index in (0, len(points)):
        return points[min(index, len(points) - 1)][1]
    (x0, y0), (x1, y1) = points[index - 1], points[index]
    return y0 + (y1 - y0) * (x - x0) / (x1 - x0)


class Layout:
    """Down is to the right. Tracks are first laid along one common scale of metres."""

    def __init__(self, line: Line) -> None:
        self._line = line
        self._ends = {(point.branch, point.facing.opposite): point.position for point in line.points.values()}
        self._along: dict[str, list[Point]] = {}
        self._order = self._hang_tracks()
        self._scale = self._stretch()
        self.width = self._scale[-1][1]
        self._heights: dict[str, list[Point]] = {}
        self.outward: dict[str, int] = {}
        """By track: -1 if its free side is the upper one, else 1."""
        self._stack()

    def x(self, position: Position) -> float:
        return _between(self._scale, self.common_m(position))

    def common_m(self, position: Position) -> float:
        return _between(self._along[position.track], position.at_m)

    def at(self, position: Position) -> Point:
        x = self.x(position)
        return x, _between(self._heights[position.track], x)

    def along(self, span: Span) -> list[Point]:
        first, last = (self.at(Position(span.track, at_m)) for at_m in (span.low_m, span.high_m))
        return [first, *(each for each in self._heights[span.track] if first[0] < each[0] < last[0]), last]

    def heights_between(self, low: float, high: float) -> Point:
        """Of the highest and the lowest track there."""
        there = (points for points in self._heights.values() if points[0][0] <= high and low <= points[-1][0])
        heights = [y for points in there for _, y in points] or [0.0]
        return min(heights), max(heights)

    def _hang_tracks(self) -> list[Track]:
        """Main tracks that leave no other go by their chainage, and the rest by their points."""
        tracks = list(self._line.tracks.values())
        order = [each for each in tracks if not self._hosts(each)] or tracks[:1]
        for track in order:
            self._along[track.id] = self._by_chainage(track, order[0])
        # The shorter first, so that a siding gets a lane inside those that reach around it.
        waiting = sorted((each for each in tracks if each not in order), key=lambda each: each.length_m)
        while waiting:
            ready = [each for each in waiting if all(host.track in self._along for host in self._hosts(each))]
            ready = ready or [e for e in waiting if any(h.track in self._along for h in self._hosts(e))][:1]
            for track in ready or waiting[:1]:
                self._along[track.id] = self._by_points(track)
                order.append(track)
                waiting.remove(track)
        return order

    def _hosts(self, track: Track) -> list[Position]:
        return [host for way in Direction if (host := self._ends.get((track.id, way)))]

    def _by_chainage(self, track: Track, first: Track) -> list[Point]:
        line = self._line
        marks: list[Point] = []
        if track is not first and first.line_number is not None:
            joints = {
                m
                for each in line.circuits.values()
                for s in each.spans
                if s.track == track.id
                for m in (s.from_m, s.to_m)
            }
            for at_m in sorted(joints):
                beside = line.position_of(first.line_number, line.chainage_at(Position(track.id, at_m)))
                marks += [(at_m, beside.at_m)] if beside and (not marks or beside.at_m > marks[-1][1]) else []
        marks = marks or [(0, 0)]
        ends = (
            (0, marks[0][1] - marks[0][0]),
            (track.length_m, marks[-1][1] + track.length_m - marks[-1][0]),
        )
        return sorted({*marks, *ends})

    def _by_points(self, track: Track) -> list[Point]:
        start, end = (
            self._placed_m(self._ends.get((track.id, way))) for way in (Direction.UP, Direction.DOWN)
        )
        if start is None:
            start = 0 if end is None else end - track.length_m
        return [
            (0, start),
            (track.length_m, end if end is not None and end > start else start + track.length_m),
        ]

    def _placed_m(self, position: Position | None) -> float | None:
        placed = position and position.track in self._along
        return _between(self._along[position.track], position.at_m) if position and placed else None

    def _stretch(self) -> list[Point]:
        line = self._line

        def common(track: str, at_m: float) -> float:
            return _between(self._along[track], at_m)

        toes = sorted(common(each.position.track, each.position.at_m) for each in line.points.values())
        spans = [span for each in line.circuits.values() if each.station for span in each.spans]
        starts, ends = (sorted(common(s.track, getattr(s, end)) for s in spans) for end in ("from_m", "to_m"))
        limits = [m for points in self._along.values() for m in (points[0][1], points[-1][1])]
        cuts = sorted(
            {*limits, *starts, *ends, *(m + side * THROAT_MARGIN_M for m in toes for side in (-1, 1))}
        )

        def scale(at_m: float) -> float:
            if bisect_left(toes, at_m - THROAT_MARGIN_M) < bisect_right(toes, at_m + THROAT_MARGIN_M):
                return THROAT_PX_PER_M
            return (
                PLATFORM_PX_PER_M if bisect_right(starts, at_m) > bisect_right(ends, at_m) else OPEN_PX_PER_M
            )

        widths = ((high - low) * scale((low + high) / 2) for low, high in pairwise(cuts))
        return list(zip(cuts, accumulate(widths, initial=0.0), strict=True))

    def _stack(self) -> None:
        """Each main track has a band of its own. Its sidings take lanes on the side away from its partner."""
        mains = [each for each in self._order if each.kind is TrackKind.MAIN or not self._hosts(each)]
        lanes = {each.id: (each.id, 0) for each in mains}
        taken: dict[tuple[str, int], list[Point]] = defaultdict(list)
        for track in (each for each in self._order if each not in mains):
            hosts = [lanes[host.track] for host in self._hosts(track) if host.track in lanes]
            if not hosts or (track.kind is TrackKind.CONNECTION and len(self._hosts(track)) == 2):
                continue
            main, depth = max(hosts, key=lambda each: each[1])
            low, high = self._extent(track)
            while (depth := depth + 1) and any(a < high and low < b for a, b in taken[main, depth]):
                pass
            taken[main, depth].append((low, high))
            lanes[track.id] = main, depth
        y = 0.0
        for index, main_track in enumerate(mains):
            deepest = max(depth for main, depth in lanes.values() if main == main_track.id)
            side = 1 if index % 2 else -1
            y += deepest * LANE_PX if side < 0 else 0
            for id, (main, depth) in lanes.items():
                if main == main_track.id:
                    self._heights[id], self.outward[id] = [(0, y + side * depth * LANE_PX)], side
            y += MAINS_APART_PX if side < 0 else deepest * LANE_PX + MAINS_APART_PX
        for track in self._order:
            self._bend(track)

    def _extent(self, track: Track) -> Point:
        return self.x(Position(track.id, 0)), self.x(Position(track.id, track.length_m))

    def _bend(self, track: Track) -> None:
        """It runs in its lane, with a ramp to the points at each end. One without a lane runs straight."""
        (low, high), lane = self._extent(track), self._heights.get(track.id)
        hosts = [self._ends.get((track.id, way)) for way in (Direction.UP, Direction.DOWN)]
        ys = [self.at(host)[1] if host and host.track in self._heights else None for host in hosts]
        level = lane[0][1] if lane else next((y for y in ys if y is not None), 0.0)
        first, last = (level if y is None else y for y in ys)
        ramps = [min(abs(y - level) / LANE_PX * RAMP_PX, (high - low) / 2.2) for y in (first, last)]
        middle = [(low + ramps[0], level), (high - ramps[1], level)] if lane else []
        self._heights[track.id] = list(dict.fromkeys([(low, first), *middle, (high, last)]))
        self.outward.setdefault(track.id, 1)
