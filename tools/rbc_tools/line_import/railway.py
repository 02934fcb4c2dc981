"""All that the tables say of the line, before anyone controls it."""

from rbc_tools.line_import.areas import disaster_areas, neutral_sections
from rbc_tools.line_import.balises import BaliseGroups
from rbc_tools.line_import.mains import Main, read_mains
from rbc_tools.line_import.numbering import read_numbers
from rbc_tools.line_import.profiles import leave_out_strays, read_profile
from rbc_tools.line_import.route_rows import read_routes
from rbc_tools.line_import.stations import (
    Entry,
    StationEntries,
    account_for_points,
    profile_rows,
    read_point_rows,
)
from rbc_tools.line_import.yard import Yard
from rbc_tools.tables.findings import Kind, Where
from rbc_tools.tables.folder import Tables
from rbc_tools.tables.headings import TableKind

OPTIONAL_TABLES = (TableKind.NEUTRAL, TableKind.POINTS, TableKind.DISASTERS, TableKind.BREAKS)


class Railway:
    def __init__(self, tables: Tables) -> None:
        """Raises InputError if the tables lack what no line can do without."""
        self.tables = tables
        self.mains = mains = read_mains(tables)
        self._speeds = {main: read_profile(tables, TableKind.SPEEDS, main, mains) for main in mains}
        self._gradients = {main: read_profile(tables, TableKind.GRADIENTS, main, mains) for main in mains}
        leave_out_strays(tables, mains)
        sections = [section for main in mains for section in main.sections]
        self.areas = list(dict.fromkeys(each.area for each in sections))
        """Stations and relay stations, in the down direction."""
        names = list(dict.fromkeys(each.area for each in sections if each.in_station))
        self.numbers = read_numbers(tables, names, self.areas)
        routes, points = read_routes(tables, names), read_point_rows(tables)
        yards = [Yard(name, mains, routes.get(name, []), points.get(name, {})) for name in names]
        self.stations = {yard.name: StationEntries(yard) for yard in yards}
        account_for_points(points, yards)
        self.groups = BaliseGroups(tables, mains, yards, self.numbers)
        if not self.groups.entries:
            raise tables.refusal("has no table of balises with a group on the line")
        self.neutral_sections = list(neutral_sections(tables, mains))
        self.disaster_areas = list(disaster_areas(tables, mains))
        self._say_what_lacks(yards)

    def main(self, id: str) -> Main | None:
        return next((main for main in self.mains if main.id == id), None)

    def track_entries(self) -> list[Entry]:
        side = [entry for each in self.stations.values() for entry in each.track_entries(self._gradients)]
        return [*map(self._main_entry, self.mains), *side]

    def _main_entry(self, main: Main) -> Entry:
        return {
            "id": main.id,
            "name": f"{main.id} main",
            "kind": "main",
            "length_m": main.ruler.length_m,
            "chainage": [
                {"at_m": at_m, "reads": str(reads), **({"falling": True} if falling else {})}
                for at_m, reads, falling in main.ruler.marks
            ],
            "circuits": [{"id": each.id, "from_m": each.from_m, "to_m": each.to_m} for each in main.sections],
            "speeds": profile_rows(self._speeds[main], "kmh"),
            "gradients": profile_rows(self._gradients[main], "permille"),
        }

    def _say_what_lacks(self, yards: list[Yard]) -> None:
        findings, folder = self.tables.findings, Where(self.tables.folder.resolve().name)
        for yard in (each for each in yards if not each.routes):
            row = next(
                s.row for main in self.mains for s in main.sections if s.in_station and s.area == yard.name
            )
            row.say(
                Kind.LEFT_OUT, "station", f"{yard.name} has no route table, so no train can run through it"
            )
        for kind in (each for each in OPTIONAL_TABLES if not self.tables.of(each)):
            findings.add(Kind.NOTE, folder, f"there is no table of {kind}")
        if any(yard.side_tracks for yard in yards):
            text = "no table gives gradients off the main tracks; side tracks get those of the main track"
            findings.add(Kind.ASSUMED, folder, text)
