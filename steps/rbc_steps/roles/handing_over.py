"""Sites on which a train leaves for a neighbour's area, and the times of a handover."""

from collections.abc import Iterator
from functools import partial

from rbc_core.declaration import TYPE_B_DEREGISTRATION_S as TYPE_B_DEREGISTRATION_S  # released here
from rbc_core.declaration import Declaration
from rbc_core.line import Direction, Segment
from rbc_core.wire.radio import TrackPacket
from rbc_harness.sites.finder import SPARE_SECTIONS, SiteFinder
from rbc_harness.sites.site import Site
from rbc_steps.roles.terms import Terms, carrying

SECTIONS_BEYOND = 3
OPENING_BLOCKS = 2 + SPARE_SECTIONS
"""One behind the train, its own, and those in which it may have to gain full supervision."""
MOST_SECTIONS_BEFORE = 8
TYPE_B_HOLD_S = 90.0
TYPE_B_RESEND_S = TYPE_B_ACK_S = 3.0
TYPE_B_NEIGHBOUR_TIMEOUT_S = 7.0


def _is_reverse(sites: SiteFinder, block: Segment) -> bool:
    return sites.line.stretches[block.stretch or ""].normal_direction is not block.direction


def _approaches(sites: SiteFinder, run: tuple[Segment, ...]) -> Iterator[tuple[Segment, ...]]:
    """The shortest runs up to this one that open with enough block sections, and have one more after them."""
    if len(run) > OPENING_BLOCKS and not any(each.is_route for each in run[:OPENING_BLOCKS]):
        yield run
    elif len(run) < MOST_SECTIONS_BEFORE:
        for earlier in sites.line.predecessors(run[0]):
            if earlier.rbc == sites.rbc and earlier.level == 3:
                yield from _approaches(sites, (earlier, *run))


def _blocks_beyond(sites: SiteFinder, first: Segment) -> tuple[Segment, ...]:
    run = [first]
    while len(run) < SECTIONS_BEYOND and (onward := sites.line.successors(run[-1])):
        run.append(onward[0])
    fits = len(run) == SECTIONS_BEYOND and all(not each.is_route and each.rbc == first.rbc for each in run)
    return tuple(run) if fits else ()


def ways_out(sites: SiteFinder, reverse: bool = False) -> Iterator[Site]:
    """Over any border, through stations too, wholly with or wholly against the normal direction."""
    line = sites.line
    for border in line.borders.values():
        for direction in (way for way in Direction if border.rbc_before(way) == sites.rbc):
            for first in line.segments_at(border.position, direction):
                beyond = _blocks_beyond(sites, first)
                for last in line.predecessors(first) if beyond else ():
                    for approach in () if last.is_route else _approaches(sites, (last,)):
                        site = Site((*approach, *beyond), 1)
                        ahead = site.path.slice(site.boundaries_m[1], site.path.length_m)
                        blocks = (each for each in site.segments if not each.is_route)
                        if (
                            all(_is_reverse(sites, block) == reverse for block in blocks)
                            and site.reach_m <= sites.max_authority_m
                            and line.groups_on(approach[0].path)
                            and not line.radio_holes_on(ahead)
                        ):
                            yield site


def _has_routes(site: Site) -> bool:
    return any(each.is_route for each in site.segments)


def _on_open_line(sites: SiteFinder, reverse: bool = False, close: bool = False) -> Iterator[Site]:
    for site in ways_out(sites, reverse):
        if not _has_routes(site):
            yield Site(site.segments, site.start_index + close)


def _to_neighbour(count: int, sites: SiteFinder) -> Iterator[Site]:
    """Neighbours count in the order of the line's borders."""
    sides = ({each.up_side, each.down_side} for each in sites.line.borders.values())
    names = list(dict.fromkeys(name for pair in sides if sites.rbc in pair for name in pair - {sites.rbc}))
    found = [site for site in ways_out(sites) if [site.segments[-1].rbc] == names[count - 1 : count]]
    return iter([site for site in found if not any(each.diverging for each in site.segments[:-1])] or found)


def other_ways_out(sites: SiteFinder, site: Site) -> list[Site]:
    """From the same platform track to another neighbour."""
    routes = [index for index, each in enumerate(site.segments) if each.is_route]
    shared = site.segments[: routes[-1]] if routes else site.segments
    found = []
    for departure in sites.line.successors(shared[-1]):
        run = [*shared, departure]
        while run[-1].rbc == sites.rbc and (onward := sites.line.successors(run[-1])):
            if onward[0].is_route or _is_reverse(sites, onward[0]):
                break
            run.append(onward[0])
        other = Site(tuple(run), site.start_index)
        foreign = run[-1].rbc not in (None, sites.rbc, site.segments[-1].rbc)
        if foreign and other.path.length_m - other.boundaries_m[2] <= sites.max_authority_m:
            found.append(other)
    return found


def _before_junction(sites: SiteFinder) -> Iterator[Site]:
    return (site for site in ways_out(sites) if _has_routes(site) and other_ways_out(sites, site))


def _with_disaster_area(sites: SiteFinder) -> Iterator[Site]:
    """On the open line that leads to the border, and ahead of where the train gains full supervision."""
    for site in _on_open_line(sites):
        run = site.segments
        while (longer := Site(run, 1)).reach_m <= sites.max_authority_m:
            areas = sites.line.disaster_areas_on(longer.path)
            border_m = longer.boundaries_m[-1 - SECTIONS_BEYOND]
            if areas and longer.boundaries_m[OPENING_BLOCKS] <= areas[0][0] < border_m:
                yield longer
                break
            if not (earlier := [each for each in sites.line.predecessors(run[0]) if not each.is_route]):
                break
            run = (earlier[0], *run)


def _with_neutral_section(sites: SiteFinder) -> Iterator[Site]:
    """On the open line beyond the border, within reach of an authority."""
    for site in _on_open_line(sites, close=True):
        run = site.segments
        while (longer := Site(run, site.start_index)).reach_m <= sites.max_authority_m:
            if found := sites.line.neutral_sections_on(longer.path):
                if found[0][0] > site.boundaries_m[-1 - SECTIONS_BEYOND]:
                    yield longer
                break
            if not (onward := [each for each in sites.line.successors(run[-1]) if not each.is_route]):
                break
            run = (*run, onward[0])


def resend_s(declared: Declaration) -> float:
    return declared.handover_resend_s if declared.type == "A" else TYPE_B_RESEND_S


def ack_s(declared: Declaration) -> float:
    return declared.handover_ack_s if declared.type == "A" else TYPE_B_ACK_S


def timeout_s(declared: Declaration) -> float:
    return declared.neighbour_timeout_s if declared.type == "A" else TYPE_B_NEIGHBOUR_TIMEOUT_S


def hold_s(declared: Declaration) -> float:
    return declared.handover_hold_s if declared.type == "A" else TYPE_B_HOLD_S


def radio_loss_s(declared: Declaration) -> float:
    """Deregistration cancels the handover too, if it comes first."""
    return min(declared.handover_radio_loss_s, declared.deregisters_after_s)


TERMS = Terms(
    sites={
        ("towards a border", "驶向移交边界"): _on_open_line,
        ("towards a border, against the normal direction", "反向驶向移交边界"): partial(
            _on_open_line, reverse=True
        ),
        ("close to a border", "临近移交边界"): partial(_on_open_line, close=True),
        ("close to a border, against the normal direction", "反向临近移交边界"): partial(
            _on_open_line, reverse=True, close=True
        ),
        ("towards the 1st neighbour", "驶向第1个相邻RBC"): partial(_to_neighbour, 1),
        ("towards the 2nd neighbour", "驶向第2个相邻RBC"): partial(_to_neighbour, 2),
        ("towards a junction of lines to two neighbours", "驶向通往两个相邻RBC的枢纽"): _before_junction,
        ("towards a disaster area at a border", "驶向紧邻移交边界的灾害区"): _with_disaster_area,
        ("towards a neutral section beyond a border", "驶向移交边界后方的分相区"): _with_neutral_section,
    },
    places={("the section behind the train", "列车后方区段"): lambda scene: scene.piece(scene.own_index - 1)},
    messages={("an ", "RBC transition order", "移交执行命令"): carrying(TrackPacket.RBC_TRANSITION)},
    durations={
        ("the time for radio loss in a handover", "移交中允许的无线中断时间"): radio_loss_s,
        ("the time-out for a silent neighbour", "相邻RBC通信超时时间"): timeout_s,
        ("the holding time of a handover", "移交保持时间"): hold_s,
    },
)
