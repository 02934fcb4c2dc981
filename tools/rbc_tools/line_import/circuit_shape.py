"""The shape of one track circuit, worked out from the ways in which routes cross it.

No table draws a station. But two routes that enter a circuit together and leave it apart have parted at the
points on whose lie they differ, and the table of points says where those are.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rbc_core.line import Direction
from rbc_tools.tables.findings import Kind
from rbc_tools.tables.rows import Row

Joint = tuple[str, str]
"""The circuits on its up side and its down side. Where there is none, a name that begins with @."""
SLACK_M = 5


@dataclass(eq=False)
class Piece:
    """Track without a joint. `track` and `at_m` say where it begins, once the tracks are known."""

    circuit_id: str
    length_m: int
    ends: dict[Direction, "Joint | Turnout"] = field(default_factory=dict)
    turnouts: list["Turnout"] = field(default_factory=list)
    track: str = ""
    at_m: int = 0


@dataclass(eq=False)
class Turnout:
    number: str
    moves_with: str
    """As the routes list it."""
    host: Piece
    offset_m: int
    facing: Direction
    branch: Piece
    branch_is_reverse: bool


class Way(NamedTuple):
    """Through a circuit, in the down direction."""

    parts: list[tuple[Piece, int, int]]
    turnouts: list[tuple[Turnout, bool]]
    """Each with whether it is passed on its branch."""


@dataclass(eq=False)
class Crossing:
    joints: dict[Direction, Joint]
    """By the direction in which it is the way out."""
    length_m: int
    row: Row
    reversed_points: dict[str, bool] | None = None
    """What all the routes over it agree on, in the down direction; None if no route runs over it."""
    way: Way | None = None
    trouble: str = ""


class KnownPoints(NamedTuple):
    row: Row
    x_m: int | None


class CircuitShape:
    """`x_m` is a distance along the station, common to all its tracks."""

    def __init__(
        self,
        name: str,
        id: str,
        points: Mapping[str, KnownPoints],
        x_of: Mapping[Joint, int],
        taken: set[str],
    ) -> None:
        self.pieces: list[Piece] = []
        self._name, self._id, self._points, self._x_of, self._taken = name, id, points, x_of, taken
        self._built: list[Crossing] = []

    def add_straight(self, crossing: Crossing, piece: Piece | None = None) -> None:
        piece = piece or Piece(self._id, crossing.length_m)
        piece.ends = dict(crossing.joints)
        self.pieces.append(piece)
        self._built.append(crossing)

    def build(self, crossings: Sequence[Crossing]) -> None:
        """The straightest first, so that a branch is as a rule the reverse leg."""
        waiting = sorted((each for each in crossings if each not in self._built), key=self._bends)
        while waiting:
            crossing = next((each for each in waiting if self._shared_ends(each)), waiting[0])
            waiting.remove(crossing)
            shared = self._shared_ends(crossing)
            if not shared and self.pieces:
                crossing.trouble = f"no route joins its way through {self._name} to the rest of that circuit"
            elif not shared:
                self.add_straight(crossing)
            elif len(shared) == 1:
                self._branch(crossing, facing=shared[0].opposite)
        for crossing in crossings:
            crossing.way = None if crossing.trouble else self._way(crossing)
            if not crossing.way and not crossing.trouble:
                crossing.trouble = f"the points of {self._name} do not lead the way that it takes"

    def _bends(self, crossing: Crossing) -> int:
        lies = (crossing.reversed_points or {}).items()
        return sum(is_reverse for listed, is_reverse in lies if self._named(listed.split("/")))

    def _named(self, numbers: Sequence[str]) -> list[str]:
        return [each for each in numbers if each in re.split("[-/]", self._name.removesuffix("DG"))]

    def _shared_ends(self, crossing: Crossing) -> list[Direction]:
        return [
            way for way in Direction if any(each.joints[way] == crossing.joints[way] for each in self._built)
        ]

    def _branch(self, new: Crossing, facing: Direction) -> None:
        """It leaves the crossing with which it stays longest."""
        toe = new.joints[facing.opposite]
        others = [each for each in self._built if each.joints[facing.opposite] == toe]
        partings = [(*found, old) for old in others if (found := self._parting(new, old, facing))]
        if not partings:
            new.trouble = f"it lists no points at which it parts from the other routes in {self._name}"
            return
        stated_m, number, listed, old = max(partings, key=lambda each: each[0] or 0)
        way, room_m = self._way(old), min(new.length_m, old.length_m)
        assert way and new.reversed_points
        along_m = room_m // 3 if stated_m is None else min(max(stated_m, 1), room_m - 1)
        spots = (
            _spot(way, each, facing) for each in sorted(range(1, room_m), key=lambda m: abs(m - along_m))
        )
        if not (spot := next(filter(None, spots), None)):
            new.trouble = f"{self._name} is too short for points {number}"
            return
        host, offset_m, along_m = spot
        if along_m != stated_m:
            self._doubt(new, number, along_m)
        branch = Piece(host.circuit_id, new.length_m - along_m)
        turnout = Turnout(number, listed, host, offset_m, facing, branch, new.reversed_points[listed])
        branch.ends = {facing.opposite: turnout, facing: new.joints[facing]}
        host.turnouts.append(turnout)
        self.pieces.append(branch)
        self._taken.add(number)
        self._built.append(new)

    def _parting(self, new: Crossing, old: Crossing, facing: Direction) -> tuple[int | None, str, str] | None:
        """How far into the circuit, if the table says; the number; and the points as the routes list them."""
        toe_x, room_m = self._x_of.get(new.joints[facing.opposite]), min(new.length_m, old.length_m)
        for listed, is_reverse in list((new.reversed_points or {}).items())[::facing]:
            if (False if old.reversed_points is None else old.reversed_points.get(listed)) in (
                is_reverse,
                None,
            ):
                continue
            numbers = [each for each in listed.split("/") if each not in self._taken]
            stated = {
                each: (x_m - toe_x) * facing
                for each in numbers
                if each in self._points and (x_m := self._points[each].x_m) is not None and toe_x is not None
            }
            if inside := [(m, each) for each, m in stated.items() if -SLACK_M <= m <= room_m + SLACK_M]:
                return (*min(inside), listed)
            if named := self._named(numbers):
                return None, named[0], listed
        return None

    def _doubt(self, crossing: Crossing, number: str, along_m: int) -> None:
        put = f"they are put {along_m} m into {self._name}, which changes no route's length"
        if (known := self._points.get(number)) and known.x_m is not None:
            known.row.say(Kind.INCONSISTENT, "at", f"points {number} do not lie where the routes part; {put}")
        else:
            crossing.row.say(Kind.ASSUMED, "points", f"no table says where points {number} are; {put}")

    def _way(self, crossing: Crossing) -> Way | None:
        starts = (each for each in self.pieces if each.ends[Direction.UP] == crossing.joints[Direction.UP])
        ways = (way for piece in starts for way in _ways(piece, 0, crossing.joints[Direction.DOWN]))
        return next(ways, None)


def _ways(piece: Piece, from_m: int, goal: Joint) -> Iterator[Way]:
    ahead = sorted(
        (each for each in piece.turnouts if each.offset_m > from_m), key=lambda each: each.offset_m
    )
    for index, turnout in enumerate(ahead):
        for rest in _ways(turnout.branch, 0, goal) if turnout.facing is Direction.DOWN else ():
            passed = [*((each, False) for each in ahead[:index]), (turnout, True)]
            yield Way([(piece, from_m, turnout.offset_m), *rest.parts], passed + rest.turnouts)
    end, whole, passed = (
        piece.ends[Direction.DOWN],
        (piece, from_m, piece.length_m),
        [(t, False) for t in ahead],
    )
    if end == goal:
        yield Way([whole], passed)
    elif isinstance(end, Turnout):
        for rest in _ways(end.host, end.offset_m, goal):
            yield Way([whole, *rest.parts], [*passed, (end, True), *rest.turnouts])


def _spot(way: Way, along_m: int, facing: Direction) -> tuple[Piece, int, int] | None:
    """The piece and offset that lie so far along the way, if there is room for points."""
    left_m = along_m
    for piece, from_m, to_m in way.parts[::facing]:
        if left_m < to_m - from_m:
            offset_m = from_m + left_m if facing is Direction.DOWN else to_m - left_m
            free = left_m > 0 and all(each.offset_m != offset_m for each in piece.turnouts)
            return (piece, offset_m, along_m) if free else None
        left_m -= to_m - from_m
    return None
