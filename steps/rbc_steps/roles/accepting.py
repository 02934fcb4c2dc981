"""Sites on which a train approaches the RBC's area from a neighbour's, and the accepting RBC's times."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from operator import attrgetter

from rbc_core.line import Direction, Segment, SegmentKind
from rbc_harness.sites.finder import SiteFinder
from rbc_harness.sites.site import Site
from rbc_steps.roles.terms import Duration, Terms, Words

SECTIONS_BEFORE = 2
MOST_SECTIONS_BEYOND = 6
OPEN_LINE_SECTIONS = 4
SECTIONS_BEFORE_STATION = 2
REACH_M = 20_000
"""What the emulated neighbour asks for, unless a scenario says otherwise."""


def approaches(sites: SiteFinder, reverse: bool = False, diverging: bool = False) -> Iterator[Site]:
    """Two of the neighbour's block sections, then the RBC's as far as one authority should go."""
    line = sites.line
    for border in line.borders.values():
        for first in (each for way in Direction for each in line.segments_at(border.position, way)):
            run = [first]
            while len(run) <= SECTIONS_BEFORE and (behind := line.predecessors(run[0])):
                run.insert(0, behind[0])
            theirs = run[:-1]
            if first.rbc != sites.rbc or len(theirs) < SECTIONS_BEFORE or not line.groups_on(run[0].path):
                continue
            if any(each.is_route or each.level != 3 or each.rbc in (None, sites.rbc) for each in theirs):
                continue
            if (line.stretches[theirs[-1].stretch or ""].normal_direction is not first.direction) == reverse:
                yield Site((*theirs, *_onward(sites, first, diverging)), SECTIONS_BEFORE - 1)


def _onward(sites: SiteFinder, first: Segment, diverging: bool) -> list[Segment]:
    run, reach_m = [first], min(sites.max_authority_m, REACH_M)
    while len(run) < MOST_SECTIONS_BEYOND:
        onward = [
            each
            for each in sites.line.successors(run[-1])
            if each.rbc == sites.rbc
            and each.level == 3
            and (not each.is_route or each.diverging == diverging)
        ]
        # A junction's own turnout makes every route from the branch a diverging one.
        onward = onward or [each for each in sites.line.successors(run[-1]) if each.rbc == sites.rbc]
        if not onward or sum(each.length_m for each in (first, *run, onward[0])) > reach_m:
            break
        run.append(onward[0])
    return run


def _blocks_beyond(site: Site) -> int:
    beyond = site.segments[SECTIONS_BEFORE:]
    return next((count for count, each in enumerate(beyond) if each.is_route), len(beyond))


def _any(reverse: bool, sites: SiteFinder) -> Iterator[Site]:
    return (site for site in approaches(sites, reverse) if _blocks_beyond(site))


def _open_line(reverse: bool, sites: SiteFinder) -> Iterator[Site]:
    return (site for site in approaches(sites, reverse) if _blocks_beyond(site) >= OPEN_LINE_SECTIONS)


def _before_station(diverging: bool, sites: SiteFinder) -> Iterator[Site]:
    for site in approaches(sites, diverging=diverging):
        departure = site.index_of(SegmentKind.DEPARTURE)
        through = departure is not None and departure + 1 < len(site.segments)
        turns = not diverging or any(each.diverging for each in site.segments)
        if through and turns and 1 <= _blocks_beyond(site) <= SECTIONS_BEFORE_STATION:
            yield site


def _before_disaster_area(sites: SiteFinder) -> Iterator[Site]:
    for site in approaches(sites):
        areas = sites.line.disaster_areas_on(site.path)
        open_until_m = site.boundaries_m[SECTIONS_BEFORE + _blocks_beyond(site)]
        if areas and site.boundaries_m[SECTIONS_BEFORE + 1] <= areas[0][0] < open_until_m:
            yield site


def _from_neighbour(index: int, reverse: bool, sites: SiteFinder) -> Iterator[Site]:
    found = list(_any(reverse, sites))
    known = {site.segments[0].rbc for site in (*_any(False, sites), *_any(True, sites))}
    chosen = [rbc for rbc in sites.line.rbcs if rbc in known][index : index + 1]
    return (site for site in found if site.segments[0].rbc in chosen)


_EN, _ZH = "approaching the RBC's area", "接近本RBC管辖范围"
_SITES: dict[Words, Callable[[SiteFinder], Iterable[Site]]] = {
    (f"{_EN} just before a station", f"{_ZH}且边界后方邻近车站"): partial(_before_station, False),
    (f"{_EN} just before diverging routes", f"{_ZH}且边界后方邻近侧向进路"): partial(_before_station, True),
    (f"{_EN} just before a disaster area", f"{_ZH}且边界后方邻近灾害区"): _before_disaster_area,
}
for _reverse, _way, _way_zh in ((False, "", ""), (True, " against the normal direction", "反向")):
    _SITES |= {
        (f"{_EN}{_way}", f"{_way_zh}{_ZH}"): partial(_any, _reverse),
        (f"{_EN} on open line{_way}", f"在区间{_way_zh}{_ZH}"): partial(_open_line, _reverse),
        **{
            (f"{_EN} from its {ordinal} neighbour{_way}", f"自第{index + 1}个相邻RBC{_way_zh}{_ZH}"): partial(
                _from_neighbour, index, _reverse
            )
            for index, ordinal in enumerate(("1st", "2nd", "3rd", "4th"))
        },
    }


def _by_type(fixed_s: float, declared: Duration) -> Duration:
    """The standard fixes Type B's time, and leaves Type A's to the vendor."""
    return lambda declaration: fixed_s if declaration.type == "B" else declared(declaration)


TERMS = Terms(
    sites=_SITES,
    durations={
        ("the border occupation delay", "边界占用判断延时"): _by_type(13, attrgetter("border_occupation_s")),
        ("the wait for the train's report", "位置报告等待时间"): _by_type(
            90, attrgetter("handover_report_s")
        ),
    },
)
