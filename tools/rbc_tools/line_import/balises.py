"""The balise groups, each on its track."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from rbc_core.line import Direction, Position
from rbc_core.line.schema import group_numbers
from rbc_tools.line_import.mains import Main, main_of, station_key
from rbc_tools.line_import.numbering import StationNumber
from rbc_tools.line_import.stations import Entry
from rbc_tools.line_import.yard import Yard
from rbc_tools.tables.findings import Kind
from rbc_tools.tables.folder import Tables
from rbc_tools.tables.headings import TableKind
from rbc_tools.tables.rows import BadCell, Row

MOST_IN_GROUP = 8
WIDEST_GAP_M = 12
"""Between two balises of a group."""

_NUMBER = re.compile(r"([0-9]{1,3})-([0-9])-([0-9]{1,2})-([0-9]{1,3})(?:-([0-9]))?")
_OFF_MAIN = re.compile("侧线|到发线|[三四]线|联络线|走行线")


class Balise(NamedTuple):
    place: int
    row: Row


class _NoPlace(Exception):
    pass


def group_and_index(text: str) -> tuple[str, int] | None:
    """A lone balise has no index, and counts as the first."""
    if not (found := _NUMBER.fullmatch(re.sub("[–—−_]", "-", text))):
        return None
    id = f"{int(found[1]):03}-{found[2]}-{int(found[3]):02}-{int(found[4]):03}"
    try:
        group_numbers(id)
    except ValueError:
        return None
    return id, int(found[5] or 1)


class BaliseGroups:
    def __init__(
        self,
        tables: Tables,
        mains: Sequence[Main],
        yards: Sequence[Yard],
        numbers: Mapping[str, StationNumber],
    ) -> None:
        self.entries: list[Entry] = []
        self.rows = _grouped(tables)
        self._mains, self._numbers = mains, numbers
        self._yards = {yard.name: yard for yard in yards}
        self._taken = {
            Position(each.host.track, each.host.at_m + each.offset_m): f"points {each.number}"
            for yard in yards
            for each in yard.turnouts
        }
        for id, balises in self.rows.items():
            first = balises[0].row
            try:
                self.entries.append(self._entry(id, balises))
            except (BadCell, _NoPlace) as error:
                for each in balises:
                    each.row.left_out = True
                if isinstance(error, BadCell):
                    first.give_up(error)
                else:
                    first.leave_out("at", f"group {id} of {len(balises)} balises {error}")

    def unplaced(self, by_overlay: set[str]) -> list[str]:
        placed = by_overlay | {each["id"] for each in self.entries}
        return [f"{id}-{each.place}" for id, own in self.rows.items() if id not in placed for each in own]

    def _entry(self, id: str, balises: Sequence[Balise]) -> Entry:
        """A group lies where its first balise does."""
        first = balises[0].row
        if [each.place for each in balises] != list(range(1, len(balises) + 1)):
            indices = ", ".join(str(each.place) for each in balises)
            first.say(
                Kind.INCONSISTENT, "number", f"group {id} has the balises {indices}, which is no row from 1"
            )
        station = self._station_of(id, first)
        if not all(each.row.text("at") for each in balises):
            raise _NoPlace("has no chainage")
        if not (main := main_of(first, self._mains)):
            raise _NoPlace("is for a track that has no signal points")
        places = [at_m for each in balises if (at_m := main.ruler.place_of(each.row, "at")) is not None]
        if len(places) < len(balises):
            raise _NoPlace(f"lies at {first.chainage('at')}, off the track of the signal tables")
        steps = [later - earlier for earlier, later in pairwise(places)]
        nominal = main.line if not steps else Direction.DOWN if steps[0] > 0 else Direction.UP
        if any(not 0 < step * nominal <= WIDEST_GAP_M for step in steps):
            text = f"the balises of group {id} are out of order, or more than {WIDEST_GAP_M} m apart"
            first.say(Kind.INCONSISTENT, "at", text)
        position = self._position(id, first, main, places[0], self._yards.get(station))
        if (other := self._taken.setdefault(position, f"group {id}")) != f"group {id}":
            raise _NoPlace(f"lies exactly on {other}")
        place = {"track": position.track, "at_m": position.at_m}
        return {"id": id, **place, "nominal": str(nominal), "balises": len(balises)}

    def _station_of(self, id: str, row: Row) -> str:
        told = station_key(row.text("station"))
        by_number = next((name for name, number in self._numbers.items() if number.owns(id)), None)
        if told in self._numbers and told != by_number:
            row.say(
                Kind.INCONSISTENT,
                "number",
                f"group {id} is not numbered for {told}, which is {self._numbers[told]}",
            )
        elif not by_number:
            row.say(Kind.INCONSISTENT, "number", f"group {id} has the number of no station")
        return told or by_number or ""

    def _position(self, id: str, row: Row, main: Main, at_m: int, yard: Yard | None) -> Position:
        """A group off the main track is known by the signal in its name, or by the routes that pass it."""
        signal = re.sub("-[0-9]$", "", row.text("name")).removeprefix("B")
        joint = yard.signal_joints.get(signal) if yard else None
        beside = yard.position_of(joint) if yard and joint else None
        if (beside and beside.track == main.id) or not (beside or _OFF_MAIN.search(row.text("note"))):
            return Position(main.id, at_m)
        if yard is None or not yard.routes or main not in yard.shift_m:
            raise _NoPlace("is on a side track of a station without routes")
        x_m, tracks = (
            at_m + yard.shift_m[main],
            {beside.track} if beside else _tracks_of_routes_over(id, yard),
        )
        found = [
            each for each in yard.side_tracks if each.id in tracks and 0 < x_m - each.x_m < each.length_m
        ]
        if len(found) != 1:
            raise _NoPlace("is on a track that no route runs over")
        return Position(found[0].id, x_m - found[0].x_m)


def _tracks_of_routes_over(id: str, yard: Yard) -> set[str]:
    each_route = [
        {piece.track for crossing in crossings if crossing.way for piece, _, _ in crossing.way.parts}
        for route, crossings in yard.crossings_of.items()
        if any(number == int(id[-3:]) for number, _ in route.links)
    ]
    return set.intersection(*each_route) if each_route else set()


def _grouped(tables: Tables) -> dict[str, list[Balise]]:
    groups: dict[str, dict[int, Row]] = defaultdict(dict)
    for row in tables.rows(TableKind.BALISES):
        try:
            found = group_and_index(row.text("number"))
            if not found or not 1 <= found[1] <= MOST_IN_GROUP:
                raise row.bad("number", "a balise number such as 105-3-04-005-1")
        except BadCell as error:
            row.give_up(error)
            continue
        if (first := groups[found[0]].setdefault(found[1], row)) is not row:
            row.left_out = True
            row.say(
                Kind.INCONSISTENT, "number", f"this number is also in {first.where('number')}, which is used"
            )
    return {id: [Balise(index, rows[index]) for index in sorted(rows)] for id, rows in groups.items()}
