"""A station's entry in the line file, and those of its side tracks."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from rbc_core.line import Direction, Path, Position, Span, Step
from rbc_tools.line_import.circuit_shape import Turnout
from rbc_tools.line_import.mains import Main, Role, station_key
from rbc_tools.line_import.profiles import Profile, cut
from rbc_tools.line_import.route_rows import RouteRow
from rbc_tools.line_import.yard import SideTrack, Yard
from rbc_tools.tables.findings import Kind
from rbc_tools.tables.folder import Tables
from rbc_tools.tables.headings import TableKind
from rbc_tools.tables.rows import BadCell, Row

Entry = dict[str, Any]
USUAL_TURNOUT_KMH, USUAL_TURNOUT_M = 45, 69

_SIGNAL_KINDS = {
    Role.HOME: "home",
    Role.EXIT: "home",
    Role.STARTING: "starting",
    Role.INTERMEDIATE: "intermediate",
}


def read_point_rows(tables: Tables) -> dict[str, dict[str, Row]]:
    """By station and number."""
    found: dict[str, dict[str, Row]] = defaultdict(dict)
    station = ""
    for row in tables.rows(TableKind.POINTS):
        try:
            station = station_key(row.name("station")) if row.text("station") or not station else station
            number = row.name("number").upper().removesuffix("#").removesuffix("号")
        except BadCell as error:
            row.give_up(error)
            continue
        if (first := found[station].setdefault(number, row)) is not row:
            row.left_out = True
            row.say(
                Kind.INCONSISTENT,
                "number",
                f"points {number} are in row {first.number + 1} too, which is used",
            )
    return found


def profile_rows(profile: Profile, key: str) -> list[Entry]:
    return [
        {"from_m": int(step.from_m), "to_m": int(step.to_m), key: _whole(step.value), "direction": str(way)}
        for way, steps in profile.items()
        for step in steps
    ]


def _whole(value: float) -> float:
    return int(value) if value == int(value) else value


def _place(position: Position) -> Entry:
    return {"track": position.track, "at_m": int(position.at_m)}


class StationEntries:
    def __init__(self, yard: Yard) -> None:
        self.yard = yard
        self.paths: dict[RouteRow, Path] = {}
        self._points: dict[RouteRow, dict[str, bool]] = {}
        for route, crossings in yard.crossings_of.items():
            if trouble := self._trace(route) if all(each.way for each in crossings) else self._trouble(route):
                route.row.reject("points", f"{route} cannot be traced: {trouble}")
        self._name_routes()
        self.signals = dict(self._signals())
        self._speeds = {route: self._fitted_speeds(route) for route in self.paths}

    def entry(self) -> Entry:
        yard = self.yard
        return {
            "id": yard.name,
            "circuits": list(dict.fromkeys(piece.circuit_id for piece in yard.pieces)),
            "signals": list(self.signals.values()),
            "points": [self._point(turnout) for turnout in yard.turnouts],
            "routes": [self._route(route) for route in self.paths],
        }

    def track_entries(self, gradients: Mapping[Main, Profile]) -> Iterator[Entry]:
        for track in self.yard.side_tracks:
            assert track.main
            on_main_m = track.x_m - self.yard.shift_m[track.main]
            beside = {
                way: cut(steps, on_main_m, track.length_m) for way, steps in gradients[track.main].items()
            }
            yield {
                "id": track.id,
                "kind": "siding" if track.is_siding else "connection",
                "length_m": track.length_m,
                "circuits": [
                    {"id": each.circuit_id, "from_m": each.at_m, "to_m": each.at_m + each.length_m}
                    for each in track.pieces
                ],
                "speeds": profile_rows({way: self._track_speeds(track, way) for way in Direction}, "kmh"),
                "gradients": profile_rows(beside, "permille"),
            }

    def _id(self, name: str) -> str:
        return f"{self.yard.name}:{name}"

    def _trouble(self, route: RouteRow) -> str:
        return next(each.trouble for each in self.yard.crossings_of[route] if each.trouble)

    def _trace(self, route: RouteRow) -> str:
        """Returns what is wrong, if anything."""
        ways = [each.way for each in self.yard.crossings_of[route] if each.way]
        parts = [part for way in ways for part in way.parts]
        if not all(piece in self.yard.pieces for piece, _, _ in parts):
            return "its tracks are joined to no main track"
        lies = {}
        for turnout, on_branch in (passage for way in ways for passage in way.turnouts):
            lies[self._id(turnout.number)] = is_reverse = on_branch == turnout.branch_is_reverse
            if route.reversed_points.get(turnout.moves_with) != is_reverse:
                needed = f"({turnout.moves_with})" if is_reverse else turnout.moves_with
                return f"its sections need the points {needed}, which it does not list so"
        path = Path(
            [Span(piece.track, piece.at_m + low_m, piece.at_m + high_m) for piece, low_m, high_m in parts]
        )
        path = path if route.direction is Direction.DOWN else path.reversed()
        if twin := next((other for other, its in self.paths.items() if its == path), None):
            return f"it runs over the same track as row {twin.row.number + 1} of {twin.row.where().workbook}"
        self.paths[route], self._points[route] = path, lies
        return ""

    def _name_routes(self) -> None:
        counts: Counter[str] = Counter()
        for route in self.paths:
            counts[id := self._id(f"{route.signal}-{route.to}")] += 1
            route.id = f"{id}({counts[id]})" if counts[id] > 1 else id
            route.kind = route.kind or ("reception" if self._at_limit(route) else "departure")

    def _at_limit(self, route: RouteRow) -> bool:
        return self.yard.signal_joints[route.signal][route.direction is Direction.UP].startswith("@")

    def _signals(self) -> Iterator[tuple[str, Entry]]:
        found = {}
        for route, path in self.paths.items():
            reception = "home" if self._at_limit(route) else "intermediate"
            found[route.signal] = (
                "starting" if route.kind == "departure" else reception,
                path.start,
                path.direction,
            )
        for name, (point, main) in self.yard.main_signals.items():
            way = point.direction.opposite if point.role is Role.EXIT else point.direction
            found[name] = (_SIGNAL_KINDS[point.role], Position(main.id, point.at_m), way)
        for name, (kind, position, way) in sorted(found.items()):
            yield name, {"id": self._id(name), "kind": kind, **_place(position), "direction": str(way)}

    def _fitted_speeds(self, route: RouteRow) -> list[Step]:
        length_m, stated_m = self.paths[route].length_m, sum(leg.length_m for leg in route.legs)
        if abs(length_m - stated_m) > 1:
            text = f"the sections of {route} add up to {stated_m} m, but its tracks are {length_m:g} m long"
            route.row.say(Kind.INCONSISTENT, "sections", text)
        steps: list[Step] = []
        for kmh, step_m in route.speeds:
            from_m = steps[-1].to_m if steps else 0
            steps.append(Step(from_m, from_m + step_m, kmh))
        if steps and steps[-1].to_m != stated_m:
            text = f"the speeds of {route} cover {steps[-1].to_m} m and its sections {stated_m} m"
            route.row.say(
                Kind.INCONSISTENT, "speeds", f"{text}; the last speed is made to end with the route"
            )
        if not steps and any(self._points[route].values()):
            route.row.say(
                Kind.ASSUMED, "speeds", f"{route} gives no speeds, so it has those of its tracks and points"
            )
        return cut(steps, 0, length_m)

    def _route(self, route: RouteRow) -> Entry:
        path, lies, to = self.paths[route], self._points[route], self.signals.get(route.to)
        fits = to and (to["kind"] == "home") != (to["direction"] == str(path.direction))
        return {
            "id": route.id,
            "kind": route.kind,
            "signal": self._id(route.signal),
            **({"to": self._id(route.to)} if fits else {"end": _place(path.end)}),
            "normal": [id for id, is_reverse in lies.items() if not is_reverse],
            "reverse": [id for id, is_reverse in lies.items() if is_reverse],
            "speeds": [
                {"kmh": int(step.value), "length_m": int(step.to_m - step.from_m)}
                for step in self._speeds[route]
            ],
        }

    def _point(self, turnout: Turnout) -> Entry:
        track = next(each for each in self.yard.side_tracks if each.id == turnout.branch.track)
        return {
            "id": self._id(turnout.number),
            **_place(Position(turnout.host.track, turnout.host.at_m + turnout.offset_m)),
            "facing": str(turnout.facing),
            "branch": track.id,
            "kmh": self._turnout_kmh(turnout),
            "length_m": min(USUAL_TURNOUT_M, track.length_m),
            "to_branch": "reverse" if turnout.branch_is_reverse else "normal",
        }

    def _turnout_kmh(self, turnout: Turnout) -> int:
        row = self.yard.point_rows.get(turnout.number)
        try:
            if row and row.text("kmh"):
                return row.whole("kmh", 5, 600)
        except BadCell as error:
            assert row
            row.table.findings.add(Kind.UNREADABLE, error.where, f"{error}; {USUAL_TURNOUT_KMH} is used")
            return USUAL_TURNOUT_KMH
        over = (route.row for route, lies in self._points.items() if self._id(turnout.number) in lies)
        if user := row or next(over, None):
            text = f"no table gives the speed of points {turnout.number}; {USUAL_TURNOUT_KMH} km/h is used"
            user.say(Kind.ASSUMED, "kmh" if row else "points", text)
        return USUAL_TURNOUT_KMH

    def _track_speeds(self, track: SideTrack, way: Direction) -> list[Step]:
        """The lowest that any route has at each place; the other direction's where none runs this way."""
        stated = {each: list(self._stated_on(track, each)) for each in Direction}
        cuts = sorted(
            {0, track.length_m, *(m for steps in stated.values() for step in steps for m in step[:2])}
        )
        steps: list[Step] = []
        for from_m, to_m in pairwise(cuts):
            own, other = (
                [step.value for step in stated[each] if step.from_m <= from_m < step.to_m]
                for each in (way, way.opposite)
            )
            kmh = min(own or other or [USUAL_TURNOUT_KMH])
            from_m = steps.pop().from_m if steps and steps[-1].value == kmh else from_m
            steps.append(Step(from_m, to_m, kmh))
        return steps

    def _stated_on(self, track: SideTrack, way: Direction) -> Iterator[Step]:
        for route, path in self.paths.items():
            for step in self._speeds[route] if path.direction is way else ():
                for span in path.slice(step.from_m, step.to_m).spans:
                    if span.track == track.id:
                        yield Step(span.low_m, span.high_m, step.value)


def account_for_points(rows: Mapping[str, Mapping[str, Row]], yards: Sequence[Yard]) -> None:
    by_name = {yard.name: yard for yard in yards}
    for station, numbered in rows.items():
        yard = by_name.get(station)
        placed = {turnout.number for turnout in yard.turnouts} if yard else set()
        unused = {
            number: row for number, row in numbered.items() if number not in placed and not row.left_out
        }
        if not unused:
            continue
        why = "no route runs over both their legs" if yard and yard.routes else f"{station} has no routes"
        next(iter(unused.values())).leave_out("number", f"points {', '.join(unused)} of {station}: {why}")
        for row in unused.values():
            row.left_out = True
