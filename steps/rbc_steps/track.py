"""Routes, occupation and faults, as the interlockings report them."""

from rbc_core.line import Segment, SegmentKind
from rbc_core.wire.ground.cbi import Aspect, RouteState
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import Inconclusive, NotApplicable
from rbc_harness.vocabulary import choice_type
from rbc_steps.kinds import action
from rbc_steps.roles import Place
from rbc_steps.roles.common import DISASTER_AREA, RECEPTION_ROUTE
from rbc_stubs.cbi import Cbi, Misreports
from rbc_stubs.interlocking import POINT_THROW_S, RouteRefused

choice_type(
    "opposing",
    {
        ("into the same platform track", "同一股道"): SegmentKind.RECEPTION,
        ("over the same points", "同一咽喉"): SegmentKind.DEPARTURE,
    },
)
choice_type("direction", {("reversed", "改为反向"): True, ("lost", "丢失"): False})
choice_type(
    "aspect",
    {
        ("stop", "关闭"): Aspect.STOP,
        ("proceed", "开放"): Aspect.PROCEED,
        ("call-on", "显示引导"): Aspect.CALL_ON,
    },
)
choice_type("points", {("in the other position", "位置相反"): True, ("undetected", "失去表示"): False})


def cbi_of(bench: Bench, segment: Segment) -> Cbi:
    if segment.cbi not in bench.rig.cbis:
        raise Inconclusive(f"no CBI of this RBC controls {segment.id}")
    return bench.rig.cbis[segment.cbi]


def _set(bench: Bench, route: Segment, call_on: bool = False, unchecked: bool = False) -> None:
    interlocking = cbi_of(bench, route).interlocking
    try:
        interlocking.set_route(route, call_on, unchecked)
    except RouteRefused as refusal:
        raise Inconclusive(str(refusal)) from None
    bench.rig.runtime.run_until(
        lambda: interlocking.state(route.id) is not RouteState.NOT_SET, 2 * POINT_THROW_S
    )
    bench.rig.report_track()


def _points(route: Segment, index: int) -> str:
    if not route.points:
        raise NotApplicable(f"route {route.id} has no points")
    return list(route.points)[index]


def _raw_states(bench: Bench, route: Segment) -> Misreports:
    if bench.declaration.type != "B":
        raise NotApplicable("only a Type B RBC is told of signals, points and track circuits")
    return cbi_of(bench, route).misreports


def _misreport_points(bench: Bench, route: Segment, index: int, detected: bool) -> None:
    points = _points(route, index)
    other = next(lie for lie in type(route.points[points]) if lie is not route.points[points])
    _raw_states(bench, route).points[points] = other if detected else None
    bench.rig.report_track()


@action("{place:place} is set", "办理{place}")
def route_set(bench: Bench, place: Place) -> None:
    """The CBI throws and locks the points and clears the signal."""
    _set(bench, place.route(bench))


@action("{place:place} is set for call-on", "以引导方式办理{place}")
def route_set_for_call_on(bench: Bench, place: Place) -> None:
    """Its track circuits may be occupied."""
    _set(bench, place.route(bench), call_on=True)


@action("{place:place} drops to call-on", "{place}降级为引导进路")
def route_drops_to_call_on(bench: Bench, place: Place) -> None:
    """From one of the CBI's reports to the next, with no other state between."""
    _set(bench, place.route(bench), call_on=True, unchecked=True)


@action("every route ahead is set", "办理前方全部进路")
def every_route_set(bench: Bench) -> None:
    """Along the site, the nearest first. One that is set already stays so."""
    scene = bench.scene
    for segment in scene.site.segments[scene.own_index + 1 :]:
        if (
            segment.is_route
            and cbi_of(bench, segment).interlocking.state(segment.id) is not RouteState.NORMAL
        ):
            _set(bench, segment)


@action("the opposing route {kind:opposing} is set", "办理{kind}的敌对进路")
def opposing_route_set(bench: Bench, kind: SegmentKind) -> None:
    """Opposing the reception route. The CBI sets it even against the line direction."""
    ours = RECEPTION_ROUTE.route(bench)
    for route in bench.line.routes.values():
        same_platform = route.circuits[-1] == ours.circuits[-1]
        same_points = route.circuits[::-1] == ours.circuits[:-1]
        if route.direction is not ours.direction and route.kind is kind and (same_platform or same_points):
            _set(bench, route, unchecked=True)
            return
    raise NotApplicable(f"no such route opposes {ours.id}")


@action("{place:place} is cancelled", "取消{place}")
def route_cancelled(bench: Bench, place: Place) -> None:
    """It stays locked while a train is in it."""
    route = place.route(bench)
    cbi_of(bench, route).interlocking.cancel(route.id)
    bench.rig.report_track()


@action("{place:place} is released by hand", "人工解锁{place}")
def route_released(bench: Bench, place: Place) -> None:
    """At once, even under a train."""
    route = place.route(bench)
    cbi_of(bench, route).interlocking.release_by_hand(route.id)
    bench.rig.report_track()


@action("{place:place} loses the detection of a set of points", "{place}的一组道岔失去表示")
def points_undetected(bench: Bench, place: Place) -> None:
    """The last on the route. The CBI notices, and fails the route."""
    bench.rig.world.undetected_points.add(_points(place.route(bench), -1))
    bench.rig.report_track()


@action("{place:place} becomes occupied", "{place}被占用")
def occupied(bench: Bench, place: Place) -> None:
    """Its first track circuit, and not by a train."""
    bench.rig.world.stray_occupations.add(place.segment(bench).circuits[0])
    bench.rig.report_track()


@action("{place:place} becomes occupied at its far end", "{place}的末端轨道区段被占用")
def occupied_at_far_end(bench: Bench, place: Place) -> None:
    """Its last track circuit, and not by a train."""
    bench.rig.world.stray_occupations.add(place.segment(bench).circuits[-1])
    bench.rig.report_track()


@action("the track circuits fail to detect {train:train}", "轨道电路未能检测到{train}")
def undetected_train(bench: Bench, train: str) -> None:
    """The track under it shows free."""
    bench.actor(train).unit.body.shunts_track = False
    bench.rig.report_track()


@action("the line direction of {place:place} is {reverse:direction}", "{place}的区间方向{reverse}")
def line_direction(bench: Bench, place: Place, reverse: bool) -> None:
    """For the whole track between two stations. Routes that are already set stay set."""
    block = place.segment(bench)
    if block.stretch is None:
        raise Inconclusive(f"{place.name} is not on open line")
    bench.rig.world.line_directions[block.stretch] = block.direction.opposite if reverse else None
    bench.rig.report_track()


@action("the disaster area is activated", "灾害区被激活")
def disaster(bench: Bench) -> None:
    """The first on the site."""
    bench.rig.world.disasters.add(DISASTER_AREA.on(bench).name)
    bench.rig.report_track()


@action("the disaster area is activated and cleared {count:int} times", "灾害区被激活并解除{count}次")
def disaster_comes_and_goes(bench: Bench, count: int) -> None:
    """The first on the site. The RBC has its reaction time for each change."""
    area = DISASTER_AREA.on(bench).name
    for _ in range(2 * count):
        bench.rig.world.disasters ^= {area}
        bench.rig.report_track()
        bench.rig.runtime.run_for(bench.rig.patience_s)


@action("a disaster area elsewhere is activated", "别处的灾害区被激活")
def disaster_elsewhere(bench: Bench) -> None:
    """One that a CBI of the RBC reports, and that does not touch the site."""
    on_site = {area.id for _, _, area in bench.line.disaster_areas_on(bench.scene.site.path)}
    areas = bench.line.disaster_areas.values()
    others = [area.id for area in areas if area.id not in on_site and area.cbi in bench.rig.cbis]
    if not others:
        raise NotApplicable("the RBC has no second disaster area")
    bench.rig.world.disasters.add(others[0])
    bench.rig.report_track()


@action(
    "the CBI reports the signal of {place:place} at {aspect:aspect}", "联锁报告{place}的始端信号机{aspect}"
)
def signal_misreported(bench: Bench, place: Place, aspect: Aspect) -> None:
    """Whatever it says of the route. Type B only."""
    route = place.route(bench)
    _raw_states(bench, route).signals[route.signal or ""] = aspect
    bench.rig.report_track()


@action(
    "the CBI reports a set of points of {place:place} {detected:points}",
    "联锁报告{place}的一组道岔{detected}",
)
def points_misreported(bench: Bench, place: Place, detected: bool) -> None:
    """The last, whatever it says of the route. Type B only."""
    _misreport_points(bench, place.route(bench), -1, detected)


@action(
    "the CBI reports the first set of points of {place:place} {detected:points}",
    "联锁报告{place}的第一组道岔{detected}",
)
def first_points_misreported(bench: Bench, place: Place, detected: bool) -> None:
    """Whatever it says of the route. Type B only."""
    _misreport_points(bench, place.route(bench), 0, detected)


@action(
    "the CBI reports the first track circuit of {place:place} occupied", "联锁报告{place}的第一个轨道区段占用"
)
def first_circuit_misreported(bench: Bench, place: Place) -> None:
    """Whatever it says of the route. Type B only."""
    route = place.route(bench)
    _raw_states(bench, route).circuits_occupied[route.circuits[0]] = True
    bench.rig.report_track()


@action("the CBI reports a track circuit of {place:place} occupied", "联锁报告{place}的一个轨道区段占用")
def circuit_misreported(bench: Bench, place: Place) -> None:
    """The last one, whatever it says of the route. Type B only."""
    route = place.route(bench)
    _raw_states(bench, route).circuits_occupied[route.circuits[-1]] = True
    bench.rig.report_track()


@action("the track is put back in order", "线路恢复正常")
def track_in_order(bench: Bench) -> None:
    """Every fault and disaster clears, line directions suit the train again, and no route stays set."""
    world = bench.rig.world
    for cbi in bench.rig.cbis.values():
        cbi.reset()
    world.clear_faults()
    bench.scene.suit_line_directions()
    bench.rig.report_track()


@action("every fault is cleared", "排除全部故障")
def faults_cleared(bench: Bench) -> None:
    """Routes that have failed are released. The others stay set, so no authority is cut back."""
    for cbi in bench.rig.cbis.values():
        cbi.misreports = Misreports()
        for segment in bench.scene.site.segments:
            if cbi.interlocking.state(segment.id) is RouteState.UNAVAILABLE:
                cbi.interlocking.release_by_hand(segment.id)
    bench.rig.world.clear_faults()
    bench.scene.suit_line_directions()
    bench.rig.report_track()
