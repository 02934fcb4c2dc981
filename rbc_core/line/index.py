"""Finding things by place without reading the whole line."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import Generic, NamedTuple, TypeVar

from rbc_core.line.geometry import TOLERANCE_M, Direction, Path, Position, Span

T = TypeVar("T")


class Extent(NamedTuple, Generic[T]):
    """The offsets of a path between which `item` lies on it."""

    from_m: float
    to_m: float
    item: T


class SpanIndex(Generic[T]):
    """Items by the spans they cover. Spans may overlap, or have no length."""

    def __init__(self, entries: Iterable[tuple[Span, T]]) -> None:
        self._entries: dict[str, list[tuple[float, float, T]]] = defaultdict(list)
        for span, item in sorted(entries, key=lambda entry: entry[0].low_m):
            self._entries[span.track].append((span.low_m, span.high_m, item))
        self._lows = {track: [low for low, _, _ in found] for track, found in self._entries.items()}
        self._reach = {
            track: list(accumulate((high for _, high, _ in found), max))
            for track, found in self._entries.items()
        }

    def touching(self, track: str, low_m: float, high_m: float) -> list[tuple[float, float, T]]:
        """(low, high, item) of all that meets the range, ends included, in rising metres."""
        if track not in self._lows:
            return []
        first, last = bisect_left(self._reach[track], low_m), bisect_right(self._lows[track], high_m)
        return [entry for entry in self._entries[track][first:last] if entry[1] >= low_m]

    def ahead_of(self, position: Position, direction: Direction) -> Iterator[T]:
        """What covers the first bit of track from the position on."""
        for low, high, item in self.touching(position.track, position.at_m, position.at_m):
            if position.at_m != (high if direction is Direction.DOWN else low):
                yield item

    def on(self, path: Path) -> list[Extent[T]]:
        """In running order and cut to the path. Neighbouring pieces of an equal item are merged."""
        extents: list[Extent[T]] = []
        latest: dict[T, int] = {}
        for offset, span in path.spans_with_offsets():
            for near, far, item in self._along(span, path.direction):
                before = latest.get(item)
                if before is not None and extents[before].to_m >= offset + near - TOLERANCE_M:
                    from_m, to_m, _ = extents[before]
                    extents[before] = Extent(from_m, max(to_m, offset + far), item)
                else:
                    latest[item] = len(extents)
                    extents.append(Extent(offset + near, offset + far, item))
        return extents

    def _along(self, span: Span, direction: Direction) -> list[tuple[float, float, T]]:
        low_m, high_m = span.low_m, span.high_m
        pieces = [
            (max(low, low_m), min(high, high_m), item)
            for low, high, item in self.touching(span.track, low_m + TOLERANCE_M, high_m - TOLERANCE_M)
            if high_m > low_m
        ]
        if direction is Direction.DOWN:
            return [(low - low_m, high - low_m, item) for low, high, item in pieces]
        mirrored = [(high_m - high, high_m - low, item) for low, high, item in pieces]
        return sorted(mirrored, key=lambda piece: piece[0])
