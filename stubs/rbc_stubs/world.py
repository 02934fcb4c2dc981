"""The track as it really is: where points lie, where trains stand, and so what is occupied."""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from rbc_core.line import BaliseGroup, Direction, Line, Path, PointPosition, Position
from rbc_core.runtime.base import Runtime

DETECTION_S = 2.0
"""From a train's movement until the CBI knows of it."""
LONGEST_DETECTION_S = 8.0
"""It takes longer while a slow train's min safe front has yet to pass the joint. Otherwise the conditional
stop that lawfully answers its own entry into a section could trip it."""
DETECTION_STEP_S = 0.2
CLEAR_OF_JOINT_M = 1.0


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


class _Movement(NamedTuple):
    circuits: tuple[str, ...]
    at_m: float
    at_s: float


class Body:
    """A train as the track feels it. It moves forwards only; its odometer is 0 where it was placed."""

    def __init__(self, world: World, front: Position, direction: Direction, length_m: float) -> None:
        self.length_m = length_m
        self.odometer_m = 0.0
        self.speed_mps = 0.0
        self.shunts_track = True
        self.min_front_m: Callable[[], float] = lambda: self.odometer_m
        """By the on-board unit's reckoning."""
        self._undetected: deque[_Movement] = deque()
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
            runtime = self._world.runtime
            self._undetected.append(_Movement(circuits, self.odometer_m, runtime.now()))
            runtime.call_later(DETECTION_S, self._detect_next)
        return passed

    def remove(self) -> None:
        if self in self._world.bodies:
            self._world.bodies.remove(self)
            self._world.changed()

    def _circuits_under(self) -> tuple[str, ...]:
        return tuple(circuit.id for _, _, circuit in self._world.line.circuits_on(self._track))

    def _detect_next(self) -> None:
        movement, runtime = self._undetected[0], self._world.runtime
        is_entry = movement.circuits[-1:] != self.circuits[-1:]
        in_doubt = is_entry and self.speed_mps and self.min_front_m() < movement.at_m + CLEAR_OF_JOINT_M
        if in_doubt and runtime.now() - movement.at_s < LONGEST_DETECTION_S:
            runtime.call_later(DETECTION_STEP_S, self._detect_next)
        else:
            self._detect(self._undetected.popleft().circuits)

    def _detect(self, circuits: tuple[str, ...]) -> None:
        self.circuits = circuits
        self._world.changed()
