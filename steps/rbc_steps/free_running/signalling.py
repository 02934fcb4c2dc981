"""The signaller who sets the routes that were asked for, and the neighbours' part in handovers."""

import contextlib
import math

from rbc_core.line import Segment
from rbc_core.wire.ground.cbi import RouteState
from rbc_core.wire.radio import Mode
from rbc_harness.bench.rig import Rig
from rbc_steps.free_running.crew import Crew, Mishap
from rbc_steps.free_running.lookout import stopping_way
from rbc_stubs.interlocking import RouteRefused
from rbc_stubs.neighbour.peer import Neighbour

PRE_ANNOUNCES_EVERY_S = 10.0


class Signaller:
    def __init__(self, rig: Rig) -> None:
        self.requests: list[tuple[Segment, bool]] = []
        """The routes yet to be set, and whether for call-on."""
        self._rig = rig

    def attend(self) -> None:
        for route, call_on in tuple(self.requests):
            interlocking = self._rig.cbis[route.cbi or ""].interlocking
            if interlocking.state(route.id) is RouteState.UNAVAILABLE and not self._is_approached(route):
                interlocking.release_by_hand(route.id)
            if not (self._throws_points(route) and self._is_approached(route)):
                with contextlib.suppress(RouteRefused):
                    interlocking.set_route(route, call_on)
                    self.requests.remove((route, call_on))

    def _throws_points(self, route: Segment) -> bool:
        return not route.points.items() <= self._rig.world.points.items()

    def _is_approached(self, route: Segment) -> bool:
        """Its points are under a train, or a moving train might not stop short of them."""
        world = self._rig.world
        throat = route.circuits[:-1] or route.circuits
        for body in world.bodies:
            ahead = world.line.circuits_on(stopping_way(world, body)) if body.speed_mps else []
            if not {*body.circuits, *(circuit.id for _, _, circuit in ahead)}.isdisjoint(throat):
                return True
        return False


class Handovers:
    """A neighbour pre-announces a train once its authority reaches a border that is not in use."""

    def __init__(self, rig: Rig) -> None:
        self._rig = rig
        self._begun_s: dict[int, float] = {}

    def attend(self, crew: Crew) -> None:
        for neighbour in self._rig.neighbours.values():
            if Mishap.REFUSED_BY_NEIGHBOUR in crew.mishaps:
                self._cancel(neighbour, crew.unit.engine)
            elif crew.unit.supervising == neighbour.area.identity and neighbour.link.up:
                self._begin(neighbour, crew.unit.engine)

    def _cancel(self, neighbour: Neighbour, engine: int) -> None:
        leaving = [each.transaction for each in neighbour.handing_over.departures.values() if each.active]
        for transaction in (*neighbour.accepting.arrivals, *leaving):
            if transaction.engine == engine:
                neighbour.cancel(transaction)

    def _begin(self, neighbour: Neighbour, engine: int) -> None:
        role, now_s = neighbour.handing_over, self._rig.runtime.now()
        train = neighbour.cab.trains.get(engine)
        if not train or not train.data or train.dismissed or train.mode not in (Mode.FS, Mode.CO):
            return
        if now_s - self._begun_s.get(engine, -math.inf) < PRE_ANNOUNCES_EVERY_S:
            return
        in_use = [each for each in role.departures.values() if each.active]
        if any(each.transaction.engine == engine for each in in_use):
            return
        run = neighbour.cab.own_run(train)
        for border in neighbour.line.borders.values():
            is_free = not any(each.border is border for each in in_use)
            reached = run and run.path.end == border.position
            if run and reached and is_free and border.rbc_beyond(run.path.direction) == neighbour.device.id:
                self._begun_s[engine] = now_s
                role.pre_announce(role.departure(engine, border))
