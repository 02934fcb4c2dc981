"""Steps for the track and the ground equipment under free-running traffic."""

from enum import Enum, auto
from functools import partial
from typing import Any

from rbc_core.line import Direction, Path, PointPosition, Segment
from rbc_core.wire.ground.cbi import Aspect
from rbc_core.wire.ground.tsrs import MainLineExtent, Restriction, SidingExtent
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import NotApplicable
from rbc_harness.vocabulary import choice_type
from rbc_steps.extents import main_line_extent
from rbc_steps.free_running.railway import Railway, named
from rbc_steps.free_running.trains import segment_named
from rbc_steps.kinds import action
from rbc_steps.roles import Duration
from rbc_stubs.neighbour import description
from rbc_stubs.neighbour.peer import Neighbour
from rbc_stubs.tsrs import TsrState

TSR_IDENTITIES = range(255)


class RouteOrder(Enum):
    REQUEST = auto()
    REQUEST_CALL_ON = auto()
    CANCEL = auto()
    RELEASE = auto()


choice_type(
    "route_order",
    {
        ("requested", "排列"): RouteOrder.REQUEST,
        ("requested for call-on", "以引导方式排列"): RouteOrder.REQUEST_CALL_ON,
        ("cancelled", "撤销"): RouteOrder.CANCEL,
        ("released by hand", "强制解锁"): RouteOrder.RELEASE,
    },
)
choice_type(
    "route_part",
    {("signal", "信号机"): "signal", ("points", "道岔"): "points", ("last circuit", "末端区段"): "circuit"},
)
choice_type(
    "line_way", {("down", "下行"): Direction.DOWN, ("up", "上行"): Direction.UP, ("unknown", "未知"): None}
)
choice_type("link_fault", {("cut", "中断"): True, ("silent", "静默"): False})


def _own_route(bench: Bench, name: str) -> Segment:
    routes = {id: route for id, route in bench.line.routes.items() if route.cbi in bench.rig.cbis}
    return named(bench, "route", routes, name)


def _mark(bench: Bench, marked: set[str], kind: str, name: str, duration: Duration) -> None:
    def clear() -> None:
        marked.discard(name)
        bench.rig.world.changed()

    marked.add(name)
    bench.rig.world.changed()
    bench.kept(Railway).keep_up((kind, name), duration(bench.declaration), clear)


@action("route {name:text} is {order:route_order}", "{order}进路{name}")
def route_ordered(bench: Bench, name: str, order: RouteOrder) -> None:
    """A request waits until the CBI can set the route, and no moving train is near points that must move."""
    route, signaller = _own_route(bench, name), bench.kept(Railway).signaller
    interlocking = bench.rig.cbis[route.cbi or ""].interlocking
    if order is RouteOrder.CANCEL:
        interlocking.cancel(name)
    elif order is RouteOrder.RELEASE:
        interlocking.release_by_hand(name)
    else:
        signaller.requests.append((route, order is RouteOrder.REQUEST_CALL_ON))


@action("track circuit {name:text} is occupied for {duration:duration}", "轨道区段{name}占用，持续{duration}")
def circuit_occupied(bench: Bench, name: str, duration: Duration) -> None:
    """Not by a train."""
    named(bench, "track circuit", bench.line.circuits, name)
    _mark(bench, bench.rig.world.stray_occupations, "circuit", name, duration)


@action("points {name:text} are undetected for {duration:duration}", "道岔{name}失去表示，持续{duration}")
def points_undetected(bench: Bench, name: str, duration: Duration) -> None:
    """The CBI fails any route over them."""
    named(bench, "points", bench.line.points, name)
    _mark(bench, bench.rig.world.undetected_points, "points", name, duration)


@action("disaster area {name:text} is active for {duration:duration}", "灾害区{name}激活，持续{duration}")
def disaster(bench: Bench, name: str, duration: Duration) -> None:
    """Its CBI reports it."""
    named(bench, "disaster area", bench.line.disaster_areas, name)
    _mark(bench, bench.rig.world.disasters, "disaster", name, duration)


@action("the line direction of stretch {name:text} becomes {way:line_way}", "区间{name}的方向变为{way}")
def line_direction(bench: Bench, name: str, way: Direction | None) -> None:
    """Whatever is on it."""
    named(bench, "stretch", bench.line.stretches, name)
    bench.rig.world.line_directions[name] = way
    bench.rig.world.changed()


@action(
    "the CBI misreports the {part:route_part} of route {name:text} for {duration:duration}",
    "联锁误报进路{name}的{part}，持续{duration}",
)
def misreported(bench: Bench, part: str, name: str, duration: Duration) -> None:
    """As at stop, lying the other way, or occupied. Only a Type B RBC is told of these."""
    route, world = _own_route(bench, name), bench.rig.world
    lies = bench.rig.cbis[route.cbi or ""].misreports
    told: dict[str, Any]
    if part == "signal":
        told, about = lies.signals, route.signal or ""
        told[about] = Aspect.STOP
    elif part == "points" and route.points:
        told, about = lies.points, next(iter(route.points))
        told[about] = next(lie for lie in PointPosition if lie is not route.points[about])
    else:
        told, about = lies.circuits_occupied, route.circuits[-1]
        told[about] = True

    def tell_truth() -> None:
        told.pop(about, None)
        world.changed()

    world.changed()
    bench.kept(Railway).keep_up(("lie", part, about), duration(bench.declaration), tell_truth)


@action(
    "the link to {name:text} is {cut:link_fault} for {duration:duration}",
    "与{name}的链路{cut}，持续{duration}",
)
def link_fails(bench: Bench, name: str, cut: bool, duration: Duration) -> None:
    """To a CBI, a neighbour, "TSRS" or "CTC". A silent one keeps its safe connections."""
    peer = named(bench, "link to", {each.name: each for each in bench.rig.ground_peers}, name)
    if cut:
        peer.disconnect()
    else:
        peer.conduct.silent = peer.may_lose_link = True
    end = peer.reconnect if cut else peer.conduct.behave
    bench.kept(Railway).keep_up(("link", name, cut), duration(bench.declaration), end)


@action(
    "{length:int} m from {metres:int} m before the {direction:way} end of {section:text} "
    "are restricted to {kmh:int} km/h for {duration:duration}",
    "自{section}{direction}端之前{metres} m起的{length} m限速{kmh} km/h，持续{duration}",
)
def restricted(
    bench: Bench, length: int, metres: int, direction: Direction, section: str, kmh: int, duration: Duration
) -> None:
    """By the TSRS, or by the neighbour in its own area. It ends with the track that it begins on.
    On a route with a siding zone, that zone is restricted."""
    segment, duration_s = segment_named(bench, section, direction), duration(bench.declaration)
    if not (0 < metres <= segment.length_m and length > 0):
        raise NotApplicable(f"{section} has no {length} m from {metres} m before its end")
    start = segment.path.position_at(segment.length_m - metres)
    ahead = bench.line.walk(start, direction, length, lambda points: bench.line.points[points].straight_on)
    track = Path(ahead.spans[:1], direction)
    if neighbour := bench.rig.neighbours.get(segment.rbc or ""):
        _restrict_abroad(bench, neighbour, description.Restriction(track.spans, kmh), duration_s)
    elif zone := bench.line.siding_zones.get(segment.siding_zone or ""):
        station = bench.line.stations[zone.station]
        _restrict(bench, SidingExtent(station.nid_c, station.number, zone.number), kmh, duration_s)
    elif bench.line.tracks[start.track].line_number is not None:
        _restrict(bench, main_line_extent(bench, track.start, track.end), kmh, duration_s)


def _restrict(bench: Bench, extent: MainLineExtent | SidingExtent, kmh: int, duration_s: float) -> None:
    tsrs = bench.rig.tsrs
    number = tsrs.next_number()
    order = tsrs.impose(Restriction(number, kmh, extent))
    cancel = partial(tsrs.cancel, number)
    bench.kept(Railway).keep_up(("TSR", number), duration_s, cancel, lambda: order.state is TsrState.IN_FORCE)


def _restrict_abroad(
    bench: Bench, neighbour: Neighbour, restriction: description.Restriction, duration_s: float
) -> None:
    role, (first, last) = neighbour.accepting, bench.declaration.tsr_identities
    taken = {*role.manner.restrictions, *role.manner.revoked, *range(first, last + 1)}
    identity = next((each for each in TSR_IDENTITIES if each not in taken), None)
    if identity is None:
        return

    def revoke() -> None:
        del role.manner.restrictions[identity]
        role.manner.revoked.add(identity)
        role.refresh()

    role.manner.restrictions[identity] = restriction
    role.refresh()
    bench.kept(Railway).keep_up((neighbour.name, identity), duration_s, revoke)
