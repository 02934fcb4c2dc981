"""The routes' link distances, against where the balise groups lie."""

from collections.abc import Iterator

from rbc_core.line import Line, Path, PointPosition, Segment
from rbc_tools.line_import.balises import group_and_index
from rbc_tools.line_import.railway import Railway
from rbc_tools.line_import.route_rows import RouteRow
from rbc_tools.tables.findings import Kind
from rbc_tools.tables.headings import plain

REACH_M = 3000
"""A route's first group lies before its signal, and its last may lie beyond its end."""
ROUNDING_M = 1


def check_links(railway: Railway, line: Line) -> None:
    for station in railway.stations.values():
        for route in (each for each in station.paths if each.id in line.routes):
            for column, text in _faults(route, _around(line, line.routes[route.id]), line, railway):
                route.row.say(Kind.INCONSISTENT, column, text)


def _around(line: Line, route: Segment) -> Path:
    def straight_on(id: str) -> PointPosition:
        return line.points[id].straight_on

    before = line.walk(route.path.start, route.direction.opposite, REACH_M, straight_on).reversed()
    return before + route.path + line.walk(route.path.end, route.direction, REACH_M, straight_on)


def _faults(route: RouteRow, path: Path, line: Line, railway: Railway) -> Iterator[tuple[str, str]]:
    first = group_and_index(plain(route.row.raw("group")))
    places = {group.id: offset_m for offset_m, group in line.groups_on(path)}

    def absence(id: str) -> str:
        known = id in railway.groups.rows
        return (
            f"group {id} is not on the way of {route}" if known else f"group {id} is in no table of balises"
        )

    if first and first[0] not in places:
        yield "group", absence(first[0])
    last = first[0] if first else None
    prefix = last[:-3] if last else f"{railway.numbers[line.routes[route.id].station or '']}-"
    for number, stated_m in route.links:
        id = next(
            (
                each
                for each in (f"{prefix}{number:03}", *places)
                if each in places and int(each[-3:]) == number
            ),
            None,
        )
        if id is None:
            yield "links", absence(f"{prefix}{number:03}")
        elif last in places and abs((true_m := places[id] - places[last]) - stated_m) > ROUNDING_M:
            yield "links", f"{route} links {last} to {id} over {stated_m} m, but they are {true_m:g} m apart"
        last = id
