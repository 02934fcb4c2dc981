import pytest

from rbc_core.line import Direction, SegmentKind, bundled_line_path, load_line
from rbc_core.runtime.virtual import VirtualRuntime
from rbc_core.wire.ground.cbi import RouteState
from rbc_stubs.interlocking import POINT_THROW_S, Interlocking, RouteRefused
from rbc_stubs.world import DETECTION_S, Body, World

LINE = load_line(bundled_line_path())
MAIN, LOOP = (
    next(
        route
        for route in LINE.routes.values()
        if (route.kind, route.direction, route.diverging)
        == (SegmentKind.RECEPTION, Direction.DOWN, diverging)
    )
    for diverging in (False, True)
)
DEPARTURE = next(route for route in LINE.successors(MAIN) if not route.diverging)


@pytest.fixture
def world():
    return World(LINE, VirtualRuntime())


@pytest.fixture
def interlocking(world):
    return Interlocking(world.runtime, world)


def train_at_signal(world, route):
    front = world.walk(route.path.start, route.direction.opposite, 10).end
    return Body(world, front, route.direction, 200)


def move(world, body, distance_m):
    for _ in range(distance_m // 10):
        body.advance(10)
        world.runtime.run_for(1)
    world.runtime.run_for(DETECTION_S)


def test_points_move_before_the_signal_clears_and_then_lead_the_train(world, interlocking):
    interlocking.set_route(LOOP)
    assert interlocking.state(LOOP.id) is RouteState.NOT_SET and world.undetected_points
    world.runtime.run_for(POINT_THROW_S)
    assert interlocking.state(LOOP.id) is RouteState.NORMAL and not world.undetected_points
    body = train_at_signal(world, LOOP)
    move(world, body, int(LOOP.length_m) - 50)
    assert world.occupied == {LOOP.circuits[-1]}


def test_a_route_is_released_behind_the_train(world, interlocking):
    interlocking.set_route(MAIN)
    body = train_at_signal(world, MAIN)
    move(world, body, 50)
    assert interlocking.state(MAIN.id) is RouteState.IN_USE
    with pytest.raises(RouteRefused, match="conflicts"):
        interlocking.set_route(LOOP)
    move(world, body, int(MAIN.length_m) - 100)
    assert interlocking.state(MAIN.id) is RouteState.NOT_SET
    interlocking.set_route(LOOP)
    with pytest.raises(RouteRefused):
        interlocking.set_route(MAIN)


def test_only_call_on_leads_into_an_occupied_track(world, interlocking):
    world.stray_occupations.add(MAIN.circuits[-1])
    world.changed()
    with pytest.raises(RouteRefused, match="occupied"):
        interlocking.set_route(MAIN)
    interlocking.set_route(MAIN, call_on=True)
    assert interlocking.state(MAIN.id) is RouteState.CALL_ON
    move(world, train_at_signal(world, MAIN), 50)
    assert interlocking.state(MAIN.id) is RouteState.IN_USE


def test_a_departure_needs_the_line_direction(world, interlocking):
    world.line_directions[LINE.successors(DEPARTURE)[0].stretch] = Direction.UP
    with pytest.raises(RouteRefused, match="line direction"):
        interlocking.set_route(DEPARTURE)


@pytest.mark.parametrize("entered", [False, True])
@pytest.mark.parametrize("fault", ["occupation", "points", "cancel", "release_by_hand"])
def test_a_fault_makes_the_route_unavailable(world, interlocking, fault, entered):
    interlocking.set_route(MAIN)
    move(world, train_at_signal(world, MAIN), 50 if entered else 0)
    if fault == "occupation":
        world.stray_occupations.add(MAIN.circuits[-1])
    elif fault == "points":
        world.undetected_points.add(next(iter(MAIN.points)))
    else:
        getattr(interlocking, fault)(MAIN.id)
    world.changed()
    assert interlocking.state(MAIN.id) is RouteState.UNAVAILABLE
    interlocking.reset()
    assert interlocking.state(MAIN.id) is RouteState.NOT_SET


def test_a_cancelled_route_stays_locked_under_a_train(world, interlocking):
    interlocking.set_route(MAIN)
    move(world, train_at_signal(world, MAIN), 50)
    interlocking.cancel(MAIN.id)
    with pytest.raises(RouteRefused, match="conflicts"):
        interlocking.set_route(LOOP, call_on=True)


@pytest.mark.parametrize(("point", "state"), [(0, RouteState.IN_USE), (-1, RouteState.UNAVAILABLE)])
def test_only_points_that_are_still_locked_can_fail_a_route(world, interlocking, point, state):
    interlocking.set_route(MAIN)
    move(world, train_at_signal(world, MAIN), 600)
    world.undetected_points.add(list(MAIN.points)[point])
    world.changed()
    assert interlocking.state(MAIN.id) is state
