"""Places and directed lengths of track."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from itertools import accumulate

# Sums of fractional metres differ by rounding; anything closer than this is the same place.
TOLERANCE_M = 1e-6


class Direction(IntEnum):
    """On every track, down is rising metres."""

    DOWN = 1
    UP = -1

    @property
    def opposite(self) -> "Direction":
        return Direction.UP if self is Direction.DOWN else Direction.DOWN

    def __str__(self) -> str:
        return self.name.lower()


@dataclass(frozen=True, slots=True)
class Position:
    track: str
    at_m: float


@dataclass(frozen=True, slots=True)
class Span:
    """A piece of one track, directed from `from_m` to `to_m`."""

    track: str
    from_m: float
    to_m: float

    @property
    def length_m(self) -> float:
        return abs(self.to_m - self.from_m)

    @property
    def low_m(self) -> float:
        return self.to_m if self.to_m < self.from_m else self.from_m

    @property
    def high_m(self) -> float:
        return self.to_m if self.to_m > self.from_m else self.from_m

    @property
    def direction(self) -> Direction:
        return Direction.DOWN if self.to_m >= self.from_m else Direction.UP

    def contains(self, position: Position) -> bool:
        """Both ends count."""
        return position.track == self.track and self.low_m <= position.at_m <= self.high_m

    def reversed(self) -> "Span":
        return Span(self.track, self.to_m, self.from_m)


class Path:
    """Consecutive spans in one direction. Offsets are metres from its start.

    A path of no length still has a place, and must be told its direction.
    """

    __slots__ = ("_direction", "_offsets", "_spans")

    def __init__(self, spans: Iterable[Span], direction: Direction | None = None) -> None:
        given = tuple(spans)
        moving = [span for span in given if span.from_m != span.to_m]
        if direction is None and moving:
            direction = moving[0].direction
        if direction is None or not given:
            raise ValueError("a path needs a span, and a direction if it has no length")
        self._direction = direction
        self._spans = _joined(moving, direction) or given[:1]
        self._offsets = (0, *accumulate([span.length_m for span in self._spans]))

    @classmethod
    def at(cls, position: Position, direction: Direction) -> "Path":
        """The path of no length at a position."""
        return cls([Span(position.track, position.at_m, position.at_m)], direction)

    @property
    def spans(self) -> tuple[Span, ...]:
        return self._spans

    @property
    def direction(self) -> Direction:
        return self._direction

    @property
    def length_m(self) -> float:
        return self._offsets[-1]

    @property
    def start(self) -> Position:
        return Position(self._spans[0].track, self._spans[0].from_m)

    @property
    def end(self) -> Position:
        return Position(self._spans[-1].track, self._spans[-1].to_m)

    def spans_with_offsets(self) -> Iterable[tuple[float, Span]]:
        return zip(self._offsets, self._spans, strict=False)

    def position_at(self, offset_m: float) -> Position:
        """Raises ValueError for an offset that is not on the path."""
        if not -TOLERANCE_M <= offset_m <= self.length_m + TOLERANCE_M:
            raise ValueError(f"offset {offset_m} m is not on a path of {self.length_m} m")
        index = bisect_left(self._offsets, offset_m, 1, len(self._spans)) - 1
        return Position(self._spans[index].track, self._metres_at(index, offset_m))

    def offset_of(self, position: Position) -> float | None:
        """None if the position is not on the path. Both ends count."""
        for offset, span in self.spans_with_offsets():
            if span.track == position.track:
                along = (position.at_m - span.from_m) * self._direction
                if -TOLERANCE_M <= along <= span.length_m + TOLERANCE_M:
                    return offset + min(max(along, 0), span.length_m)
        return None

    def slice(self, from_m: float, to_m: float) -> "Path":
        """The part between two offsets, each held within the path."""
        if from_m > to_m + TOLERANCE_M:
            raise ValueError(f"a slice cannot run back from {from_m} m to {to_m} m")
        spans = [
            Span(span.track, self._metres_at(index, from_m), self._metres_at(index, to_m))
            for index, span in enumerate(self._spans)
            if min(to_m, self._offsets[index + 1]) - max(from_m, self._offsets[index]) > TOLERANCE_M
        ]
        if spans:
            return Path(spans, self._direction)
        return Path.at(self.position_at(min(max(from_m, 0), self.length_m)), self._direction)

    def reversed(self) -> "Path":
        return Path([span.reversed() for span in self._spans[::-1]], self._direction.opposite)

    def overlaps(self, spans: Iterable[Span]) -> list[tuple[float, float]]:
        """The merged ranges of offsets that the spans cover, either way round. Touching is no overlap."""
        ranges = []
        for other in spans:
            for offset, span in self.spans_with_offsets():
                if span.track == other.track:
                    low, high = max(span.low_m, other.low_m), min(span.high_m, other.high_m)
                    if high - low > TOLERANCE_M:
                        near, far = sorted((abs(low - span.from_m), abs(high - span.from_m)))
                        ranges.append((offset + near, offset + far))
        merged: list[tuple[float, float]] = []
        for begin, end in sorted(ranges):
            if merged and begin <= merged[-1][1] + TOLERANCE_M:
                merged[-1] = (merged[-1][0], max(merged[-1][1], end))
            else:
                merged.append((begin, end))
        return merged

    def _metres_at(self, index: int, offset_m: float) -> float:
        span = self._spans[index]
        if offset_m >= self._offsets[index + 1]:
            return span.to_m
        return span.from_m + max(offset_m - self._offsets[index], 0) * self._direction

    def __add__(self, other: "Path") -> "Path":
        """Raises ValueError if the other path turns back, or leaves a gap on the same track."""
        if other._direction is not self._direction:
            raise ValueError("paths in opposite directions cannot be joined")
        _require_meeting(self._spans[-1], other._spans[0])
        return Path(self._spans + other._spans, self._direction)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Path) and (self._spans, self._direction) == (other._spans, other._direction)

    def __hash__(self) -> int:
        return hash((self._spans, self._direction))

    def __repr__(self) -> str:
        spans = ", ".join(f"{span.track} {span.from_m}..{span.to_m}" for span in self._spans)
        return f"<Path {self._direction}: {spans}>"


def _joined(spans: Iterable[Span], direction: Direction) -> tuple[Span, ...]:
    ends: list[tuple[Span, Span]] = []
    for span in spans:
        if (span.to_m - span.from_m) * direction < 0:
            raise ValueError(f"{span} does not run {direction}")
        if ends and ends[-1][1].track == span.track:
            first, last = ends[-1]
            _require_meeting(last, span)
            ends[-1] = first, span
        else:
            ends.append((span, span))
    return tuple(
        [first if first is last else Span(first.track, first.from_m, last.to_m) for first, last in ends]
    )


def _require_meeting(first: Span, second: Span) -> None:
    if first.track == second.track and abs(first.to_m - second.from_m) > 2 * TOLERANCE_M:
        raise ValueError(f"{second} does not begin where {first} ends")
