"""The numbers of the stations."""

from collections.abc import Collection
from typing import NamedTuple

from rbc_core.files.toml import did_you_mean
from rbc_tools.line_import.mains import station_key
from rbc_tools.tables.findings import Kind
from rbc_tools.tables.folder import Tables
from rbc_tools.tables.headings import TableKind
from rbc_tools.tables.rows import BadCell


class StationNumber(NamedTuple):
    region: str
    number: int

    def owns(self, group: str) -> bool:
        return group.startswith(f"{self}-")

    def __str__(self) -> str:
        return f"{self.region}-{self.number:02}"


def read_numbers(tables: Tables, needed: Collection[str], areas: Collection[str]) -> dict[str, StationNumber]:
    """Raises InputError if a station in `needed` has none."""
    numbers: dict[str, StationNumber] = {}
    for row in tables.rows(TableKind.STATIONS):
        try:
            name = station_key(row.name("station"))
            region = f"{row.whole('region', 1, 127):03}-{row.whole('zone', 0, 7)}"
            number = StationNumber(region, row.whole("number", 0, 63))
        except BadCell as error:
            row.give_up(error)
            continue
        if twin := next((other for other, its in numbers.items() if other == name or its == number), None):
            row.left_out = True
            row.say(Kind.INCONSISTENT, "number", f"has the name or number of {twin} above, and is left out")
            continue
        numbers[name] = number
        if name not in areas:
            row.leave_out("station", f"{name} has no section in the signal tables")
    for name in (name for name in needed if name not in numbers):
        hint = did_you_mean(name, numbers.keys() - set(areas))
        raise tables.refusal(f"no table of stations gives the numbers of {name}{hint}")
    return numbers
