"""Sites that cross the RBC's whole area, between CTCS-2 and a neighbour."""

from collections.abc import Iterator

from rbc_core.line import Segment, SegmentKind
from rbc_harness.sites.finder import SiteFinder
from rbc_harness.sites.site import Site
from rbc_steps.roles.accepting import approaches
from rbc_steps.roles.levels import TERMS as LEVEL_TERMS
from rbc_steps.roles.levels import blocks_in_a_row, runs_normally
from rbc_steps.roles.terms import Terms

SECTIONS_BEYOND = 2

Run = tuple[Segment, ...]


def is_served(segment: Segment, rbc: str) -> bool:
    return segment.rbc == rbc and segment.level == 3


def enters_loop(segment: Segment) -> bool:
    return segment.kind is SegmentKind.RECEPTION and segment.siding_zone is not None


def _across(sites: SiteFinder, site: Site) -> Iterator[Run]:
    """Each way on from where the site enters the area, in the normal direction and over at most one loop."""
    line = sites.line
    first = next(index for index, each in enumerate(site.segments) if is_served(each, sites.rbc))
    unfinished = [site.segments[: first + 1]]
    while unfinished:
        run = unfinished.pop()
        for onward in line.successors(run[-1]):
            if not is_served(onward, sites.rbc):
                beyond = blocks_in_a_row(line.successors, onward, SECTIONS_BEYOND)
                if len(beyond) == SECTIONS_BEYOND:
                    yield (*run, *beyond)
            elif enters_loop(onward):
                unfinished += [] if any(map(enters_loop, run)) else [(*run, onward)]
            elif onward.is_route or runs_normally(line, onward):
                unfinished.append((*run, onward))


def _journeys(sites: SiteFinder, starts: Iterator[Site], ends_in_level: int) -> Iterator[Site]:
    for start in starts:
        for run in _across(sites, start):
            site = Site(run, start.start_index)
            loops = [enters_loop(each) for each in run if each.kind is SegmentKind.RECEPTION]
            neutral = sites.line.neutral_sections_on(site.path)
            if (
                run[-1].level == ends_in_level
                and set(loops) == {True, False}
                and any(is_served(run[site.index_at(from_m)], sites.rbc) for from_m, _, _ in neutral)
            ):
                yield site


def _from_ctcs2(sites: SiteFinder) -> Iterator[Site]:
    entries = LEVEL_TERMS.sites["approaching CTCS-3", "接近CTCS-3级区域"]
    return _journeys(sites, iter(entries(sites)), ends_in_level=3)


def _to_ctcs2(sites: SiteFinder) -> Iterator[Site]:
    return _journeys(sites, approaches(sites), ends_in_level=2)


TERMS = Terms(
    sites={
        ("on a journey from CTCS-2 to a neighbour", "自CTCS-2级区域驶往相邻RBC"): _from_ctcs2,
        ("on a journey from a neighbour to CTCS-2", "自相邻RBC驶往CTCS-2级区域"): _to_ctcs2,
    }
)
