"""A station's tracks, put together from its main tracks and its routes."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from rbc_core.line import Chainage, Direction, Position
from rbc_tools.line_import.circuit_shape import CircuitShape, Crossing, Joint, KnownPoints, Piece, Turnout
from rbc_tools.line_import.mains import Main, Role, SignalPoint
from rbc_tools.line_import.route_rows import RouteRow, orient
from rbc_tools.tables.findings import Kind
from rbc_tools.tables.rows import BadCell, Row

DOWN, UP = Direction.DOWN, Direction.UP


@dataclass(eq=False)
class SideTrack:
    id: str
    pieces: list[Piece]
    is_siding: bool
    x_m: int = 0
    main: Main | None = None
    """The main track that it hangs on."""

    @property
    def length_m(self) -> int:
        return sum(piece.length_m for piece in self.pieces)


@dataclass(eq=False)
class Yard:
    name: str
    mains: list[Main]
    routes: list[RouteRow]
    point_rows: Mapping[str, Row]
    side_tracks: list[SideTrack] = field(default_factory=list)
    pieces: list[Piece] = field(default_factory=list)
    crossings_of: dict[RouteRow, list[Crossing]] = field(default_factory=dict)
    """In the down direction, for the routes that can be traced."""
    signal_joints: dict[str, Joint] = field(default_factory=dict)
    main_signals: dict[str, tuple[SignalPoint, Main]] = field(default_factory=dict)
    shift_m: dict[Main, int] = field(default_factory=dict)
    """What turns a main track's metres into the station's own `x_m`."""

    def __post_init__(self) -> None:
        self._crossings: dict[tuple[Joint, Joint], Crossing] = {}
        self._main_pieces: dict[Crossing, Piece] = {}
        self._x_of: dict[Joint, int] = {}
        self._lay_mains()
        directions = {name: _direction_of(point) for name, (point, _) in self.main_signals.items()}
        orient(self.routes, directions, self._x_of.keys())
        for route in self.routes:
            if route.direction is None:
                route.row.reject(
                    "sections", f"{route} shares no signal or joint with the station's other tracks"
                )
        self._find_signal_joints()
        for route in (each for each in self.routes if each.direction):
            self._cross(route)
        self._spread_x()
        self._shape_circuits()
        self._join_pieces()

    @property
    def turnouts(self) -> list[Turnout]:
        return [turnout for piece in self.pieces for turnout in piece.turnouts]

    def x_at(self, chainage: Chainage) -> int | None:
        places = ((main.ruler.on_track(chainage), shift_m) for main, shift_m in self.shift_m.items())
        return next((at_m + shift_m for at_m, shift_m in places if at_m is not None), None)

    def position_of(self, joint: Joint) -> Position | None:
        for piece in self.pieces:
            for way, offset_m in ((UP, 0), (DOWN, piece.length_m)):
                if piece.ends[way] == joint:
                    return Position(piece.track, piece.at_m + offset_m)
        return None

    def _lay_mains(self) -> None:
        for main in self.mains:
            own = [each for each in main.sections if each.in_station and each.area == self.name]
            if not own:
                continue
            known_x = self.x_at(main.ruler.reading(own[0].from_m))
            first_x = min(self._x_of.values(), default=own[0].from_m) if known_x is None else known_x
            self.shift_m[main] = first_x - own[0].from_m
            names = [f"@{main.id}", *(each.name for each in own), f"@{main.id}"]
            joints = list(pairwise(names))
            at = dict(zip([own[0].from_m, *(each.to_m for each in own)], joints, strict=True))
            self._x_of |= {joint: at_m + self.shift_m[main] for at_m, joint in at.items()}
            for section, ends in zip(own, pairwise(joints), strict=True):
                length_m = section.to_m - section.from_m
                crossing = self._crossings[ends] = Crossing(
                    {UP: ends[0], DOWN: ends[1]}, length_m, section.row
                )
                self._main_pieces[crossing] = Piece(section.id, length_m, track=main.id, at_m=section.from_m)
            for point in sorted(main.points, key=lambda each: each.role is Role.EXIT):
                if point.name and point.at_m in at:
                    self.signal_joints.setdefault(point.name, at[point.at_m])
                    if point.role not in (Role.NONE, Role.BLOCK):
                        self.main_signals.setdefault(point.name, (point, main))

    def _find_signal_joints(self) -> None:
        """A signal stands between the circuits in which its routes end and begin."""
        beside: dict[str, dict[Direction, Counter[str]]] = defaultdict(
            lambda: {UP: Counter(), DOWN: Counter()}
        )
        neighbours: dict[tuple[str, Direction], set[str]] = defaultdict(set)
        for route in self.routes:
            if way := route.direction:
                beside[route.signal][way][route.legs[0].circuit] += 1
                beside[route.to][way.opposite][route.legs[-1].circuit] += 1
                for first, second in pairwise(leg.circuit for leg in route.legs):
                    neighbours[first, way].add(second)
                    neighbours[second, way.opposite].add(first)
        for signal, counts in beside.items():
            sides = {way: counts[way].most_common(1)[0][0] for way in Direction if counts[way]}
            for way, circuit in list(sides.items()):
                onward = neighbours[circuit, way.opposite]
                plain_track = len(onward) == 1 and not circuit.endswith("DG")
                sides.setdefault(way.opposite, next(iter(onward)) if plain_track else f"@{signal}")
            self.signal_joints.setdefault(signal, (sides[UP], sides[DOWN]))

    def _cross(self, route: RouteRow) -> None:
        way = route.direction
        assert way
        legs = route.legs[::way]
        first, last = (self.signal_joints[each] for each in (route.signal, route.to)[::way])
        names = [leg.circuit for leg in legs]
        if (first[1], last[0]) != (names[0], names[-1]) or len(set(names)) < len(names):
            route.row.reject("sections", f"the sections of {route} do not lead from its signal to its end")
            return
        lies, crossings = dict(list(route.reversed_points.items())[::way]), []
        for leg, ends in zip(legs, pairwise([first, *pairwise(names), last]), strict=True):
            crossing = self._crossings.setdefault(
                ends, Crossing({UP: ends[0], DOWN: ends[1]}, leg.length_m, route.row)
            )
            if crossing.length_m != leg.length_m:
                text = f"{leg.circuit} is {leg.length_m} m here, but {crossing.length_m} m"
                route.row.say(
                    Kind.INCONSISTENT, "sections", f"{text} in {crossing.row.where()}, which is used"
                )
            agreed = lies if crossing.reversed_points is None else crossing.reversed_points
            crossing.reversed_points = {
                listed: lie for listed, lie in agreed.items() if lies.get(listed) == lie
            }
            crossings.append(crossing)
        self.crossings_of[route] = crossings

    def _spread_x(self) -> None:
        while found := {
            crossing.joints[way]: self._x_of[crossing.joints[way.opposite]] + crossing.length_m * way
            for crossing in reversed(self._crossings.values())
            for way in Direction
            if crossing.joints[way] not in self._x_of and crossing.joints[way.opposite] in self._x_of
        }:
            self._x_of |= found

    def _shape_circuits(self) -> None:
        points, taken = dict(self._known_points()), set[str]()
        by_circuit = defaultdict(list)
        for crossing in self._crossings.values():
            by_circuit[crossing.joints[UP][1]].append(crossing)
        for name, crossings in by_circuit.items():
            shape = CircuitShape(name, f"{self.name}:{name}", points, self._x_of, taken)
            for crossing in (each for each in crossings if each in self._main_pieces):
                shape.add_straight(crossing, self._main_pieces[crossing])
            shape.build(crossings)
            self.pieces += shape.pieces

    def _known_points(self) -> Iterator[tuple[str, KnownPoints]]:
        for number, row in self.point_rows.items():
            try:
                yield number, KnownPoints(row, self.x_at(row.chainage("at")))
            except BadCell as error:
                row.give_up(error)

    def _join_pieces(self) -> None:
        side = [piece for piece in self.pieces if not piece.track]
        beginning_at = {piece.ends[UP]: piece for piece in side}
        ends = {piece.ends[DOWN] for piece in side if not isinstance(piece.ends[DOWN], Turnout)}
        for first in (piece for piece in side if piece.ends[UP] not in ends):
            pieces = [first]
            while not isinstance(end := pieces[-1].ends[DOWN], Turnout) and end in beginning_at:
                pieces.append(beginning_at[end])
            self._add_track(pieces)
        mains = {main.id: (main, shift_m) for main, shift_m in self.shift_m.items()}
        while found := [each for each in self.side_tracks if each.id not in mains and _hang(each, mains)]:
            mains |= {each.id: (each.main, each.x_m) for each in found if each.main}
        self.side_tracks = [each for each in self.side_tracks if each.main]
        self.pieces = [piece for piece in self.pieces if piece.track in mains]

    def _add_track(self, pieces: Sequence[Piece]) -> None:
        """It is named after its platform, or else after its points."""
        names = [piece.circuit_id.removeprefix(f"{self.name}:") for piece in pieces]
        platforms = [found[1] for name in names if (found := re.fullmatch("([0-9]+G|[IVX]+G)[0-9]?", name))]
        numbers = [
            end.number for end in (pieces[0].ends[UP], pieces[-1].ends[DOWN]) if isinstance(end, Turnout)
        ]
        id = f"{self.name}:{platforms[0] if platforms else '/'.join(numbers) + '#'}"
        id += "'" * sum(each.id.rstrip("'") == id for each in self.side_tracks)
        at_m = 0
        for piece in pieces:
            piece.track, piece.at_m, at_m = id, at_m, at_m + piece.length_m
        self.side_tracks.append(SideTrack(id, list(pieces), is_siding=bool(platforms)))


def _hang(track: SideTrack, placed: Mapping[str, tuple[Main, int]]) -> bool:
    """Gives it its place by points on a track that has one."""
    for end, own_m in ((track.pieces[0].ends[UP], 0), (track.pieces[-1].ends[DOWN], track.length_m)):
        if isinstance(end, Turnout) and end.host.track in placed:
            track.main, host_x = placed[end.host.track]
            track.x_m = host_x + end.host.at_m + end.offset_m - own_m
            return True
    return False


def _direction_of(point: SignalPoint) -> Direction:
    """A station's exit is the home signal of the other direction."""
    return point.direction.opposite if point.role is Role.EXIT else point.direction
