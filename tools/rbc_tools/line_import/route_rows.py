"""The rows of the route tables, and the station and direction of each."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from rbc_core.line import Direction
from rbc_tools.line_import.mains import station_key
from rbc_tools.tables.findings import Kind
from rbc_tools.tables.folder import Tables
from rbc_tools.tables.headings import TableKind, plain
from rbc_tools.tables.rows import MAX_NAME_CHARACTERS, BadCell, Row, number_in

MAX_ITEMS = 100
_POINTS = re.compile(r"(\()?([A-Z]{0,2}[0-9]{1,4}[A-Z]?(?:/[A-Z]{0,2}[0-9]{1,4}[A-Z]?){0,3})#?(?(1)\))")


class Leg(NamedTuple):
    circuit: str
    length_m: int


@dataclass(eq=False)
class RouteRow:
    """Its lists are in running order."""

    row: Row
    signal: str
    to: str
    kind: str
    """Reception or departure; empty if the table does not say."""
    reversed_points: dict[str, bool]
    """By the points' number, or the numbers of those that move together, as in 1/3."""
    legs: list[Leg]
    speeds: list[tuple[int, int]]
    """Km/h and metres."""
    links: list[tuple[int, int]] = field(default_factory=list)
    """A group's number, and its distance from the one before."""
    direction: Direction | None = None
    id: str = ""

    def __str__(self) -> str:
        return f"route {self.signal}-{self.to}"


def read_routes(tables: Tables, stations: Collection[str]) -> dict[str, list[RouteRow]]:
    routes = defaultdict(list)
    for table in tables.of(TableKind.ROUTES):
        station = _named_in(table.label.titles.split(" "), stations)
        if station is None and "station" not in table.heading.columns:
            table.leave_out("its title, sheet and file name no station of the signal tables")
            continue
        for row in table.rows:
            try:
                station = station_key(row.text("station")) or station
                if station not in stations or station is None:
                    raise row.bad("station", "a station of the signal tables")
                routes[station].append(_route(row))
            except BadCell as error:
                row.give_up(error)
    return routes


def _named_in(sources: Sequence[str], stations: Collection[str]) -> str | None:
    """The last name in a title, which may begin with the line's ends, and the longest of those."""
    for text in map(plain, sources):
        if named := [(text.rindex(name) + len(name), len(name), name) for name in stations if name in text]:
            return max(named)[2]
    return None


def _route(row: Row) -> RouteRow:
    told = row.text("kind")
    kind = "departure" if "发" in told else "reception" if "接" in told else ""
    route = RouteRow(
        row,
        row.name("signal").upper(),
        row.name("to").upper(),
        kind,
        dict(_points(row)),
        list(_legs(row)),
        list(_speeds(row)),
    )
    if not route.legs:
        raise row.bad("sections", "a list of track sections")
    try:
        route.links = [(number, length_m) for number, length_m in _pairs(row, "links", "group/metres")]
    except BadCell as error:
        row.table.findings.add(Kind.UNREADABLE, error.where, f"{error}; the links are not checked")
    return route


def _items(row: Row, column: str) -> list[str]:
    if len(items := row.items(column)) > MAX_ITEMS:
        raise BadCell(row.where(column), f"has more than the limit of {MAX_ITEMS} items")
    return items


def _points(row: Row) -> Iterator[tuple[str, bool]]:
    for item in _items(row, "points"):
        if re.fullmatch("-[0-9]+", item):
            row.say(
                Kind.ASSUMED, "points", f"{item} is taken for ({item[1:]}), which a spreadsheet turns into it"
            )
            item = f"({item[1:]})"
        if not (found := _POINTS.fullmatch(item.upper().replace("[", "(").replace("]", ")"))):
            raise row.bad("points", "a list such as 1/3, (5/7), 9")
        yield found[2], bool(found[1])


def _legs(row: Row) -> Iterator[Leg]:
    """An item begins with the length and ends with the name, or the other way round."""
    for item in _items(row, "sections"):
        parts = re.split(r"[\\|]", item) if re.search(r"[\\|]", item) else item.split("/")
        if number_in(parts[0]) is None:
            parts = [*parts[1:], parts[0]] if len(parts) == 2 else parts[::-1]
        length_m, name = round(number_in(parts[0]) or 0), parts[-1]
        if (
            len(parts) < 2
            or length_m < 1
            or not 0 < len(name) <= MAX_NAME_CHARACTERS
            or not name.isprintable()
        ):
            raise row.bad("sections", "a list of length\\carrier\\signal\\name")
        yield Leg(name, length_m)


def _pairs(row: Row, column: str, form: str) -> Iterator[tuple[int, int]]:
    for item in _items(row, column):
        numbers = [number_in(each) for each in re.split(r"[/\\]", item.rpartition("-")[2])]
        if len(numbers) != 2 or not numbers[0] or not numbers[1] or not numbers[0].is_integer():
            raise row.bad(column, f"a list of {form}")
        yield int(numbers[0]), round(numbers[1])


def _speeds(row: Row) -> Iterator[tuple[int, int]]:
    if "-" in row.text("speeds"):
        raise row.bad("speeds", "a list of speed/metres")
    for kmh, length_m in _pairs(row, "speeds", "speed/metres"):
        if not 5 <= kmh <= 600 or length_m < 1:
            raise row.bad("speeds", "a list of speed/metres, with speeds from 5 to 600")
        yield kmh, length_m


def orient(
    routes: Sequence[RouteRow], signals: Mapping[str, Direction], joints: Collection[tuple[str, str]]
) -> None:
    """From the main tracks' signals and their joints in the down direction, outwards over the routes."""
    known, down = dict(signals), set(joints)
    while progress := [
        (route, way) for route in routes if route.direction is None and (way := _way(route, known, down))
    ]:
        for route, way in progress:
            route.direction = way
            known.setdefault(route.signal, way)
            down |= set(pairwise(leg.circuit for leg in route.legs[::way]))


def _way(
    route: RouteRow, known: Mapping[str, Direction], down: Collection[tuple[str, str]]
) -> Direction | None:
    for first, second in pairwise(leg.circuit for leg in route.legs):
        if ((first, second) in down) != ((second, first) in down):
            return Direction.DOWN if (first, second) in down else Direction.UP
    if route.signal in known or route.kind != "departure" or route.to not in known:
        return known.get(route.signal)
    return known[route.to].opposite
