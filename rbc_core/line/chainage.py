"""Kilometre posts, and how they map to the metres of a track."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

_WRITTEN = re.compile(r"([A-Z][A-Z0-9]{0,7})??K([0-9]{1,5})\+([0-9]{3}|0)(L?)")


@dataclass(frozen=True, slots=True)
class Chainage:
    """`system` is what precedes the K: "" in K13+767, "MY" in MYK3+400. A final L marks a long chain."""

    system: str
    metres: int
    long_chain: bool = False

    @classmethod
    def parse(cls, text: str) -> "Chainage":
        found = _WRITTEN.fullmatch(text.strip())
        if not found:
            raise ValueError("a chainage is written like K13+767 or MYK3+400, or K13+767L in a long chain")
        return cls(found[1] or "", int(found[2]) * 1000 + int(found[3]), bool(found[4]))

    def __str__(self) -> str:
        return f"{self.system}K{self.metres // 1000}+{self.metres % 1000:03}{'L' if self.long_chain else ''}"


@dataclass(frozen=True, slots=True)
class ChainageRun:
    """A piece of track over which the chainage runs on without a break."""

    from_m: int
    to_m: int
    start: Chainage
    falling: bool = False

    @property
    def end(self) -> Chainage:
        return self.reading_at(self.to_m)

    def reading_at(self, at_m: float) -> Chainage:
        along = round(at_m - self.from_m)
        metres = self.start.metres + (-along if self.falling else along)
        return Chainage(self.start.system, metres, self.start.long_chain)

    def metres_of(self, chainage: Chainage) -> int | None:
        if (chainage.system, chainage.long_chain) != (self.start.system, self.start.long_chain):
            return None
        along = chainage.metres - self.start.metres
        at_m = self.from_m + (-along if self.falling else along)
        return at_m if self.from_m <= at_m <= self.to_m else None


def reading_at(runs: Sequence[ChainageRun], at_m: float) -> Chainage:
    """A break reads as the run that begins there."""
    at_m = round(min(max(at_m, 0), runs[-1].to_m))
    return runs[bisect_right(runs, at_m, key=lambda run: run.from_m) - 1].reading_at(at_m)


def metres_of(runs: Sequence[ChainageRun], chainage: Chainage) -> int | None:
    """The reading at which a run ends names that end, unless another run has it too."""
    at_an_end = None
    for run in runs:
        at_m = run.metres_of(chainage)
        if at_m == run.to_m:
            at_an_end = at_m
        elif at_m is not None:
            return at_m
    return at_an_end


def repeated_readings(runs: Sequence[ChainageRun]) -> Iterator[Chainage]:
    """The first reading of each range that names two places."""
    ranges = sorted(
        (run.start.system, run.start.long_chain, min(run.start.metres, run.end.metres), run.to_m - run.from_m)
        for run in runs
    )
    for (system, long_chain, low, length), (next_system, next_long, next_low, _) in pairwise(ranges):
        if (system, long_chain) == (next_system, next_long) and next_low < low + length:
            yield Chainage(system, next_low, long_chain)
