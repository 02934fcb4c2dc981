"""Route logic: a route is set, locked, entered by a train, and released behind it."""

from dataclasses import dataclass, field

from rbc_core.line import Segment, SegmentKind
from rbc_core.runtime.base import Runtime, Timer
from rbc_core.wire.ground.cbi import RouteState
from rbc_stubs.world import World

POINT_THROW_S = 3.0
_SIGNAL_CLEAR = (RouteState.NORMAL, RouteState.CALL_ON)


class RouteRefused(Exception):
    pass


@dataclass
class _Lock:
    route: Segment
    circuits: list[str]
    """Still locked, in running order."""
    state: RouteState = RouteState.NOT_SET
    entered: set[str] = field(default_factory=set)
    excused: set[str] = field(default_factory=set)
    """Occupied while the signal showed call-on, and so no surprise."""
    throwing: Timer | None = None
    thrown: tuple[str, ...] = ()


class Interlocking:
    def __init__(self, runtime: Runtime, world: World) -> None:
        self._runtime = runtime
        self._world = world
        self._locks: dict[str, _Lock] = {}
        self._withdrawn: set[str] = set()
        world.observers.append(self._follow_track)

    def state(self, route: str) -> RouteState:
        if route in self._locks:
            return self._locks[route].state
        return RouteState.UNAVAILABLE if route in self._withdrawn else RouteState.NOT_SET

    def set_route(self, route: Segment, call_on: bool = False, unchecked: bool = False) -> None:
        """Lock the route and throw its points. `unchecked` plays an interlocking that ignores its rules."""
        if not unchecked and (obstacle := self._obstacle(route, call_on)):
            raise RouteRefused(f"route {route.id} cannot be set: {obstacle}")
        world = self._world
        thrown = tuple(point for point, lie in route.points.items() if world.points[point] != lie)
        lock = self._locks[route.id] = _Lock(route, list(route.circuits), thrown=thrown)
        self._withdrawn.discard(route.id)

        def clear_signal() -> None:
            world.points.update(route.points)
            world.undetected_points.difference_update(thrown)
            lock.state, lock.thrown = RouteState.CALL_ON if call_on else RouteState.NORMAL, ()
            world.changed()

        if thrown:
            world.undetected_points.update(thrown)
            lock.throwing = self._runtime.call_later(POINT_THROW_S, clear_signal)
            world.changed()
        else:
            clear_signal()

    def is_clear(self, route: Segment) -> bool:
        """No other route and no train has any of its circuits."""
        locked = (name for lock in self._locks.values() for name in lock.circuits)
        return self._world.occupied.isdisjoint(route.circuits) and set(route.circuits).isdisjoint(locked)

    def cancel(self, route: str) -> None:
        """The signal returns to stop. The route stays locked while a train is in it."""
        lock = self._locks.get(route)
        if lock and lock.entered:
            lock.state = RouteState.UNAVAILABLE
            self._world.changed()
        else:
            self.release_by_hand(route)

    def release_by_hand(self, route: str) -> None:
        if lock := self._locks.pop(route, None):
            if lock.throwing:
                lock.throwing.cancel()
            self._world.undetected_points.difference_update(lock.thrown)
            self._withdrawn.add(route)
            self._world.changed()

    def reset(self) -> None:
        for route in list(self._locks):
            self.release_by_hand(route)
        self._withdrawn.clear()
        self._world.changed()

    def _obstacle(self, route: Segment, call_on: bool) -> str | None:
        world = self._world
        for other in self._locks.values():
            if not set(other.circuits).isdisjoint(route.circuits):
                return f"it conflicts with route {other.route.id}"
        if not call_on and (occupied := [name for name in route.circuits if name in world.occupied]):
            return f"{occupied[0]} is occupied"
        if lost := [point for point in route.points if point in world.undetected_points]:
            return f"points {lost[0]} are not detected"
        for beyond in world.line.successors(route):
            if beyond.stretch and world.line_directions[beyond.stretch] is not route.direction:
                return f"the line direction of {beyond.stretch} is against it"
        return None

    def _follow_track(self) -> None:
        for lock in list(self._locks.values()):
            if lock.state is RouteState.NOT_SET:
                continue
            if lock.route.circuits[0] in self._world.under_trains and lock.state in _SIGNAL_CLEAR:
                lock.state = RouteState.IN_USE
            if self._has_failed(lock):
                lock.state = RouteState.UNAVAILABLE
            if lock.entered or lock.state is RouteState.IN_USE:
                self._release_behind_train(lock)

    def _has_failed(self, lock: _Lock) -> bool:
        world = self._world
        undetected = world.undetected_points.intersection(lock.route.points)
        if not all(self._is_released(point, lock) for point in undetected):
            return True
        if lock.state is RouteState.NORMAL:
            return not world.occupied.isdisjoint(lock.circuits)
        if lock.state is RouteState.CALL_ON:
            lock.excused = world.stray_occupations.intersection(lock.circuits)
        return not (world.stray_occupations - lock.excused).isdisjoint(lock.circuits)

    def _is_released(self, point_id: str, lock: _Lock) -> bool:
        """Behind the train, so that they may be thrown for the next."""
        line = self._world.line
        point = line.points[point_id]
        circuit = line.circuit_at(point.position, point.facing)
        return circuit is not None and circuit.id in lock.route.circuits and circuit.id not in lock.circuits

    def _release_behind_train(self, lock: _Lock) -> None:
        under_trains = self._world.under_trains
        lock.entered.update(under_trains.intersection(lock.circuits))
        while lock.circuits and lock.circuits[0] in lock.entered and lock.circuits[0] not in under_trains:
            del lock.circuits[0]
        platforms = 1 if lock.route.kind is SegmentKind.RECEPTION else 0
        if len(lock.circuits) <= platforms:
            del self._locks[lock.route.id]
            if lock.state is RouteState.UNAVAILABLE:
                self._withdrawn.add(lock.route.id)
