"""The track as it really is: where points lie, where trains stand, and so what is occupied."""

from collections.abc import Callable

from rbc_core.line import BaliseGroup, Direction, Line, Path, PointPosition, Position
from rbc_core.runtime.base import Runtime

DETECTION_S = 2.0
"""From a train's movement until the CBI knows of it. Trains rely on this: with no delay, the conditional
stop that answers their own entry into a section could come before their min safe front has passed it."""


class World:
    def __init__(self, line: Line, runtime: Runtime) -> None:
        self.line = line
        self.runtime = runtime
        self.bodies: list[Body] = []
        self.observers: list[Callable[[], None]] = []
        self.reset()

    def reset(self) -> None:
        self.bodies.clear()
        self.points = dict.fromkeys(self.line.points, PointPosition.NORMAL)
        self.line_directions: dict[str, Direction | None] = {
            name: stretch.normal_direction for name, stretch in self.line.stretches.items()
        }
        self.clear_faults()

    def clear_faults(self) -> None:
        self.undetected_points: set[str] = set()
        self.stray_occupations: set[str] = set()
        self.disasters: set[str] = set()
        self.changed()

    def changed(self) -> None:
        """To be called after any change, so that the interlockings follow it."""
        self.under_trains = {
            circuit for body in self.bodies if body.shunts_track for circuit in body.circuits
        }
        self.occupied = self.under_trains | self.stray_occupations
        for observer in self.observers:
            observer()

    def walk(self, start: Position, direction: Direction, distance_m: float) -> Path:
        return self.line.walk(start, direction, distance_m, self.points.__getitem__)


class Body:
    """A train as the track feels it. It moves forwards only; its odometer is 0 where it was placed."""

    def __init__(self, world: World, front: Position, direction: Direction, length_m: float) -> None:
        self.length_m = length_m
        self.odometer_m = 0.0
        self.speed_mps = 0.0
        self.shunts_track = True
        self._world = world
        self._track = world.walk(front, direction.opposite, length_m).reversed()
        self._touching = self._circuits_under()
        world.bodies.append(self)
        self._detect(self._touching)

    @property
    def line(self) -> Line:
        return self._world.line

    @property
    def front(self) -> Position:
        return self._track.end

    @property
    def direction(self) -> Direction:
        return self._track.direction

    def groups_behind(self, within_m: float) -> list[tuple[float, BaliseGroup]]:
        """The balise groups that the front has passed, oldest first, each with its odometer reading."""
        behind = self._world.walk(self.front, self.direction.opposite, within_m)
        return [(self.odometer_m - offset, group) for offset, group in self._world.line.groups_on(behind)][
            ::-1
        ]

    def advance(self, distance_m: float) -> list[tuple[float, BaliseGroup]]:
        """Returns the groups passed. The end of the track stops the train."""
        run = self._world.walk(self.front, self.direction, distance_m)
        passed = [
            (self.odometer_m + offset, group) for offset, group in self._world.line.groups_on(run) if offset
        ]
        self.odometer_m += run.length_m
        if run.length_m < distance_m - 0.001:
            self.speed_mps = 0.0
        track = self._track + run
        self._track = track.slice(track.length_m - self.length_m, track.length_m)
        if (circuits := self._circuits_under()) != self._touching:
            self._touching = circuits
            self._world.runtime.call_later(DETECTION_S, lambda: self._detect(circuits))
        return passed

    def remove(self) -> None:
        if self in self._world.bodies:
            self._world.bodies.remove(self)
            self._world.changed()

    def _circuits_under(self) -> tuple[str, ...]:
        return tuple(circuit.id for _, _, circuit in self._world.line.circuits_on(self._track))

    def _detect(self, circuits: tuple[str, ...]) -> None:
        self.circuits = circuits
        self._world.changed()
