"""The parts of a site that crosses a level boundary, whichever way it runs."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from rbc_core.line import LevelBoundary, Line, Segment
from rbc_core.wire.radio import Level, Message, TrackPacket
from rbc_harness.bench.scene import LEAD, Actor, Piece, Scene
from rbc_harness.sites.finder import SiteFinder
from rbc_harness.sites.site import Site
from rbc_harness.verdicts import Inconclusive
from rbc_steps.roles.terms import Place, Point, Terms, carrying
from rbc_stubs.train.orders import level_ordered

SECTIONS_BEYOND_ENTRY = 3
SECTIONS_BEYOND_EXIT = 2
_ORDINALS = ("1st", "2nd", "3rd")


def blocks_in_a_row(
    step: Callable[[Segment], Sequence[Segment]], first: Segment, count: int, rbc: str | None = None
) -> list[Segment]:
    """Up to so many block sections, from the first on. With `rbc`, only those of its area."""
    run: list[Segment] = []
    onward: Sequence[Segment] = (first,)
    while len(run) < count and onward and not onward[0].is_route and rbc in (None, onward[0].rbc):
        run.append(onward[0])
        onward = step(onward[0])
    return run


def runs_normally(line: Line, block: Segment) -> bool:
    return line.stretches[block.stretch or ""].normal_direction is block.direction


def _crossings(
    sites: SiteFinder, entering: bool, reverse: bool, beyond: int
) -> Iterator[tuple[LevelBoundary, list[Segment], list[Segment]]]:
    """Each boundary, with all the open line before it and the sections beyond, in running order."""
    line = sites.line
    for boundary in line.level_boundaries.values():
        direction = boundary.direction if entering else boundary.direction.opposite
        for first in line.segments_at(boundary.position, direction)[:1]:
            after = blocks_in_a_row(line.successors, first, beyond, sites.rbc)
            if boundary.rbc == sites.rbc and len(after) == beyond and runs_normally(line, first) != reverse:
                behind = blocks_in_a_row(line.predecessors, first, len(line.blocks))
                yield boundary, behind[:0:-1], after


def _entries(reverse: bool, sites: SiteFinder) -> Iterator[Site]:
    """From a section before the call group. The train starts in that of the announcement group."""
    groups = sites.line.balise_groups
    for boundary, before, after in _crossings(sites, True, reverse, SECTIONS_BEYOND_ENTRY):
        whole = Site((*before, *after), 0)
        own_m = [at_m for at_m, group in sites.line.groups_on(whole.path) if group.lies_in(sites.rbc)]
        announced_m = whole.path.offset_of(groups[boundary.entry_announcement].position)
        if announced_m is not None and own_m[0] < announced_m:
            first = max(whole.index_at(own_m[0]) - 1, 0)
            site = Site(whole.segments[first:], whole.index_at(announced_m) - first)
            if site.reach_m <= sites.max_authority_m:
                yield site


def exits(sections_before: int, reverse: bool, sites: SiteFinder) -> Iterator[Site]:
    for _, before, after in _crossings(sites, False, reverse, SECTIONS_BEYOND_EXIT):
        approach = before[-sections_before - 1 :]
        if len(approach) > sections_before and all(each.rbc == sites.rbc for each in approach):
            site = Site((*approach, *after), 1)
            if site.reach_m <= sites.max_authority_m and sites.line.groups_on(approach[0].path):
                yield site


def _index_beyond(scene: Scene) -> int:
    segments = scene.site.segments
    for index in range(1, len(segments)):
        if segments[index].level != segments[index - 1].level:
            return index
    raise Inconclusive("the step names a level boundary, but the site crosses none")


def _from_boundary(steps_on: int, scene: Scene) -> Piece:
    return scene.piece(_index_beyond(scene) + steps_on)


def _group(entry: str, exit: str | None, scene: Scene) -> Piece:
    """The arguments name the group's role at an entry to CTCS-3 and at an exit from it."""
    line, path = scene.rig.setup.line, scene.site.path
    boundary_m = _from_boundary(0, scene).from_m
    for boundary in line.level_boundaries.values():
        role = entry if boundary.direction is path.direction else exit
        if role and path.offset_of(boundary.position) == boundary_m and (name := getattr(boundary, role)):
            at_m = path.offset_of(line.balise_groups[name].position)
            if at_m is not None:
                return Piece(f"balise group {name}", at_m, at_m)
    raise Inconclusive("the step names a balise group of the level boundary that the site does not have")


def _execution_point(scene: Scene) -> Piece:
    """The execution group, unless it stands off the boundary and the train's order names the boundary."""
    group, boundary_m = _group("entry_execution", "exit_execution", scene), _from_boundary(0, scene).from_m
    actor = scene.actors.get(LEAD)
    orders = [each.message.at_m for each in actor.train.reception.level_orders] if actor else []
    places_m = [actor.origin_m + at_m for at_m in orders if actor and at_m is not None]
    if places_m and abs(places_m[-1] - boundary_m) < abs(places_m[-1] - group.from_m):
        return Piece("the level boundary", boundary_m, boundary_m)
    return group


def _point(name: str, find: Callable[[Scene], Piece]) -> Point:
    return Point(name, Place(name, find), at_end=False)


def _orders(level: Level, message: Message, actor: Actor) -> bool:
    return level in map(level_ordered, message.all_packets(TrackPacket.LEVEL_TRANSITION))


LEVEL_BOUNDARY = _point("the level boundary", partial(_from_boundary, 0))
CALL_GROUP = _point("the call group", partial(_group, "entry_call", None))
ANNOUNCEMENT_GROUP = _point(
    "the level announcement group", partial(_group, "entry_announcement", "exit_announcement")
)
EXECUTION_GROUP = _point("the level execution group", partial(_group, "entry_execution", "exit_execution"))
EXECUTION_POINT = _point("the level execution point", _execution_point)

TERMS = Terms(
    sites={
        ("approaching CTCS-3", "接近CTCS-3级区域"): partial(_entries, False),
        ("approaching CTCS-3, against the normal direction", "反向接近CTCS-3级区域"): partial(_entries, True),
        ("approaching CTCS-2", "接近CTCS-2级区域"): partial(exits, 2, False),
        ("approaching CTCS-2, against the normal direction", "反向接近CTCS-2级区域"): partial(exits, 2, True),
        ("well before CTCS-2", "在CTCS-2级区域外方较远处"): partial(exits, 4, False),
    },
    places={
        (
            f"the {ordinal} block section {side} the level boundary",
            f"等级转换边界{side_zh}第{count}个闭塞分区",
        ): (partial(_from_boundary, count - 1 if side == "beyond" else -count))
        for side, side_zh in (("beyond", "之后"), ("before", "之前"))
        for count, ordinal in enumerate(_ORDINALS, start=1)
    },
    points={
        (LEVEL_BOUNDARY.name, "等级转换边界"): LEVEL_BOUNDARY,
        (CALL_GROUP.name, "RBC呼叫应答器组"): CALL_GROUP,
        (ANNOUNCEMENT_GROUP.name, "等级转换预告应答器组"): ANNOUNCEMENT_GROUP,
        (EXECUTION_POINT.name, "等级转换执行点"): EXECUTION_POINT,
    },
    messages={
        ("a ", "level transition order", "等级转换命令"): carrying(TrackPacket.LEVEL_TRANSITION),
        ("an ", "order for CTCS-3", "转为CTCS-3级的命令"): partial(_orders, Level.CTCS3),
        ("an ", "order for CTCS-2", "转为或保持CTCS-2级的命令"): partial(_orders, Level.CTCS2),
    },
)
