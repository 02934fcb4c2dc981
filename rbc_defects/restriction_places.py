"""Faults in finding the place that a TSRS command names (6.7.12, 6.7.13, 7.1.5 to 7.1.7)."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from rbc_core.line import Line, Span
from rbc_core.line.chainage import Chainage, ChainageRun
from rbc_core.wire.ground.tsrs import MainLineExtent, Restriction, SidingExtent
from rbc_defects.defect import defect
from rbc_defects.restriction_data import Placed
from rbc_reference.restrictions import Restrictions

VALIDITY = "7.1.5 7.1.6 7.1.7"


class _GuessesPlace(Restrictions):
    """Where a command names no place that exists, the first guess that does is used."""

    def guesses(self, extent: MainLineExtent) -> list[MainLineExtent]:
        return []

    def place(self, restriction: Restriction) -> Placed:
        extent = restriction.extent
        for guess in (extent, *(self.guesses(extent) if isinstance(extent, MainLineExtent) else ())):
            if (placed := super().place(replace(restriction, extent=guess)))[0]:
                return placed
        return (), None


def _runs(line: Line, extent: MainLineExtent) -> list[ChainageRun]:
    tracks = [each for each in line.tracks.values() if each.line_number == extent.line_number]
    return [run for track in tracks for run in track.chainage]


def _with_ends(extent: MainLineExtent, change: Callable[[Chainage], Chainage]) -> MainLineExtent:
    return replace(extent, start=change(extent.start), end=change(extent.end))


@defect("tsr-line-number-unchecked", VALIDITY)
class TsrLineNumberUnchecked(_GuessesPlace):
    """A restriction on an unknown line is put on the first line that has its chainages."""

    def guesses(self, extent: MainLineExtent) -> list[MainLineExtent]:
        numbers = [each.line_number for each in self.line.tracks.values() if each.line_number is not None]
        return (
            [] if extent.line_number in numbers else [replace(extent, line_number=each) for each in numbers]
        )


@defect("tsr-chainage-system-unchecked", VALIDITY)
class TsrChainageSystemUnchecked(_GuessesPlace):
    """An unknown chainage system is taken for one that the line has."""

    def guesses(self, extent: MainLineExtent) -> list[MainLineExtent]:
        return [
            _with_ends(extent, partial(replace, system=run.start.system)) for run in _runs(self.line, extent)
        ]


@defect("tsr-chainage-clamped", VALIDITY)
class TsrChainageClamped(_GuessesPlace):
    """A restriction that starts at a negative chainage starts where the line does."""

    def guesses(self, extent: MainLineExtent) -> list[MainLineExtent]:
        return [
            replace(extent, start=run.start) for run in _runs(self.line, extent) if extent.start.metres < 0
        ]


@defect("tsr-long-chain-unchecked", VALIDITY)
class TsrLongChainUnchecked(_GuessesPlace):
    """The mark of a long chain is dropped where the line has none."""

    def guesses(self, extent: MainLineExtent) -> list[MainLineExtent]:
        return [_with_ends(extent, partial(replace, long_chain=False))]


@defect("tsr-siding-zone-unchecked", VALIDITY)
class TsrSidingZoneUnchecked(Restrictions):
    """An unknown siding zone is taken for the first of its station."""

    def place(self, restriction: Restriction) -> Placed:
        placed = super().place(restriction)
        if not placed[0] and isinstance(extent := restriction.extent, SidingExtent):
            return super().place(replace(restriction, extent=replace(extent, zone_number=1)))
        return placed


@defect("chainage-breaks-not-counted", "6.7.12 6.7.13")
class ChainageBreaksNotCounted(Restrictions):
    """A chainage is measured from where its system begins, as if no break lay between."""

    def place(self, restriction: Restriction) -> Placed:
        spans, zone = super().place(restriction)
        if not (spans and isinstance(extent := restriction.extent, MainLineExtent)):
            return spans, zone

        def at_m(chainage: Chainage) -> int:
            first = next(run for run in _runs(self.line, extent) if run.start.system == chainage.system)
            return first.from_m + abs(chainage.metres - first.start.metres)

        return (Span(spans[0].track, at_m(extent.start), at_m(extent.end)),), None


class _KnowsOneSystem(Restrictions):
    run_index: int

    def place(self, restriction: Restriction) -> Placed:
        if isinstance(extent := restriction.extent, MainLineExtent) and (runs := _runs(self.line, extent)):
            system = runs[self.run_index].start.system
            restriction = replace(restriction, extent=_with_ends(extent, partial(replace, system=system)))
        return super().place(restriction)


@defect("only-first-chainage-system", "6.7.12 6.7.13")
class OnlyFirstChainageSystem(_KnowsOneSystem):
    """Every chainage is read in the system in which its line begins."""

    run_index = 0


@defect("only-last-chainage-system", "6.7.12 6.7.13")
class OnlyLastChainageSystem(_KnowsOneSystem):
    """Every chainage is read in the system in which its line ends."""

    run_index = -1
