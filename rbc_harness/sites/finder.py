"""Finding every site of a kind on a line."""

from collections.abc import Iterator
from dataclasses import dataclass

from rbc_core.line import Line, Segment, SegmentKind
from rbc_harness.sites.site import Site

SPARE_SECTIONS = 1
"""Some RBCs grant full supervision only once the train has run into the next section."""
SECTIONS_BEYOND_STATION = 2
SECTIONS_CLEAR_OF_BORDER = 2
SECTIONS_TO_RUN = 2
PLATFORM_GROUP_BEFORE_SIGNAL_M = 300


@dataclass(frozen=True)
class SiteFinder:
    line: Line
    rbc: str
    max_authority_m: float

    def open_line(self, sections_ahead: int, reverse: bool = False) -> Iterator[Site]:
        for first in self._blocks(reverse):
            run = self._blocks_from(first, 2 + SPARE_SECTIONS + sections_ahead)
            if run and self._fits(site := Site(run, 1)):
                yield site

    def before_station(self, diverging: bool = False, reverse: bool = False) -> Iterator[Site]:
        for first in self._blocks(reverse):
            approach = self._blocks_from(first, 2 + SPARE_SECTIONS)
            for reception in self._next(approach[-1], SegmentKind.RECEPTION) if approach else ():
                for departure in self._next(reception, SegmentKind.DEPARTURE):
                    for onward in self._next(departure, SegmentKind.BLOCK):
                        beyond = self._blocks_from(onward, SECTIONS_BEYOND_STATION)
                        alike = reception.diverging == departure.diverging == diverging
                        site = Site((*approach, reception, departure, *beyond), 1)
                        if beyond and alike and self._is_reverse(onward) == reverse and self._fits(site):
                            yield site

    def on_platform(self) -> Iterator[Site]:
        """With a balise group on the platform, so that the RBC can tell which track the train is on."""
        for site in (*self.before_station(), *self.before_station(diverging=True)):
            index = 2 + SPARE_SECTIONS
            route = site.segments[index]
            platform_m = self.line.circuits_on(route.path)[-1][0]
            latest_m = route.length_m - PLATFORM_GROUP_BEFORE_SIGNAL_M
            if any(platform_m <= offset_m <= latest_m for offset_m, _ in self.line.groups_on(route.path)):
                yield Site(site.segments, index)

    def before_disaster_area(self) -> Iterator[Site]:
        for site in self.open_line(3):
            areas = self.line.disaster_areas_on(site.path)
            third = site.start_index + SPARE_SECTIONS + 2
            if areas and site.boundaries_m[third] <= areas[0][0] < site.boundaries_m[third + 1]:
                yield site

    def before_region_boundary(self) -> Iterator[Site]:
        for site in (*self.open_line(2), *self.before_station()):
            ahead = site.path.slice(
                site.boundaries_m[site.start_index + SPARE_SECTIONS + 1], site.path.length_m
            )
            if len({group.nid_c for _, group in self.line.groups_on(ahead)}) > 1:
                yield site

    def long_run(self) -> Iterator[Site]:
        """Main line that outlasts the longest authority, even after the train has run a while."""
        for first in self._blocks(reverse=False):
            run = list(self._blocks_from(first, 2 + SPARE_SECTIONS + SECTIONS_TO_RUN + 1))
            ahead_m = 0.0
            while run and ahead_m <= self.max_authority_m:
                straight = [each for each in self._next(run[-1]) if not each.diverging]
                run = [*run, straight[0]] if straight else []
                ahead_m += straight[0].length_m if straight else 0
            if run and self._is_sheltered(run[-1]):
                yield Site(tuple(run), 1)

    def outside_area(self) -> Iterator[Site]:
        """Running away from the RBC's area, on track that belongs to another."""
        for first in self.line.segments:
            run = [first]
            while len(run) <= SECTIONS_CLEAR_OF_BORDER and (onward := self.line.successors(run[-1])):
                run.append(onward[0])
            foreign = all(not each.is_route and each.rbc != self.rbc for each in run)
            leaving = any(each.rbc == self.rbc for each in self.line.predecessors(first))
            if (
                foreign
                and leaving
                and len(run) > SECTIONS_CLEAR_OF_BORDER
                and self.line.groups_on(run[-2].path)
            ):
                yield Site(tuple(run), len(run) - 1)

    def _is_ours(self, segment: Segment) -> bool:
        return segment.rbc == self.rbc and segment.level == 3

    def _is_reverse(self, block: Segment) -> bool:
        return self.line.stretches[block.stretch or ""].normal_direction is not block.direction

    def _blocks(self, reverse: bool) -> Iterator[Segment]:
        for segment in self.line.segments:
            if not segment.is_route and self._is_ours(segment) and self._is_reverse(segment) == reverse:
                yield segment

    def _next(self, segment: Segment, kind: SegmentKind | None = None) -> list[Segment]:
        return [
            each
            for each in self.line.successors(segment)
            if self._is_ours(each) and kind in (None, each.kind)
        ]

    def _blocks_from(self, first: Segment, count: int) -> tuple[Segment, ...]:
        run = [first]
        while len(run) < count and (onward := self._next(run[-1], SegmentKind.BLOCK)):
            run.append(onward[0])
        return tuple(run) if len(run) == count else ()

    def _fits(self, site: Site) -> bool:
        return (
            site.reach_m <= self.max_authority_m
            and bool(self.line.groups_on(site.segments[0].path))
            and not self.line.radio_holes_on(site.path)
            and self._is_sheltered(site.segments[-1])
        )

    def _is_sheltered(self, last: Segment) -> bool:
        """No authority given on the site can reach a border, where a handover or transition would begin."""
        beyond_m = 0.0
        while beyond_m <= self.max_authority_m:
            onward = self.line.successors(last)
            if not all(map(self._is_ours, onward)):
                return False
            if not onward or onward[0].is_route:
                return True
            last = onward[0]
            beyond_m += last.length_m
        return True
