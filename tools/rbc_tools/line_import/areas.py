"""Neutral sections and disaster areas."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rbc_tools.line_import.mains import Main, Section, main_of
from rbc_tools.line_import.stations import Entry
from rbc_tools.tables.findings import Kind
from rbc_tools.tables.folder import Tables
from rbc_tools.tables.headings import TableKind
from rbc_tools.tables.rows import BadCell, Row

FARTHEST_SECTION_M = 5000
"""From a disaster's monitoring point. Section names recur from station to station."""


def neutral_sections(tables: Tables, mains: Sequence[Main]) -> Iterator[Entry]:
    ids = set()
    for row in tables.rows(TableKind.NEUTRAL):
        try:
            main = main_of(row, mains)
            ends = [main.ruler.place_of(row, column) for column in ("from", "to")] if main else []
            stated_m = row.metres("length") if row.text("length") else None
        except BadCell as error:
            row.give_up(error)
            continue
        if not main or ends[0] is None or ends[1] is None or ends[0] == ends[1]:
            row.leave_out("from", "the neutral section has no length on a track of the signal tables")
            continue
        from_m, to_m = sorted((ends[0], ends[1]))
        if stated_m not in (None, to_m - from_m):
            text = f"is {stated_m} m, but the chainages make it {to_m - from_m} m, which is used"
            row.say(Kind.INCONSISTENT, "length", text)
        if (id := f"{main.id}:{main.ruler.reading(from_m)}") in ids:
            row.leave_out("from", "another neutral section begins at the same place")
            continue
        ids.add(id)
        yield {"id": id, "spans": [{"track": main.id, "from_m": from_m, "to_m": to_m}]}


def disaster_areas(tables: Tables, mains: Sequence[Main]) -> Iterator[tuple[Entry, Section]]:
    """An area is the sections that the table says it affects. Each comes with one of them."""
    counts: Counter[str] = Counter()
    for row in tables.rows(TableKind.DISASTERS):
        try:
            main = main_of(row, mains)
            at_m = main.ruler.place_of(row, "at") if main else None
            sections = list(_affected(row, main, at_m)) if main and at_m is not None else []
            quake = "地震" in (row.text("kind") or row.table.label.titles.split(" ")[0])
        except BadCell as error:
            row.give_up(error)
            continue
        if not main or at_m is None or not sections:
            row.leave_out("circuits", "the disaster area affects no section of the signal tables")
            continue
        if not any(each.from_m <= at_m <= each.to_m for each in sections):
            row.say(
                Kind.INCONSISTENT, "at", "the monitoring point lies in none of the sections that it affects"
            )
        counts[id := f"{main.id}:{main.ruler.reading(at_m)}"] += 1
        spans = [{"track": main.id, "from_m": each.from_m, "to_m": each.to_m} for each in sections]
        id += f"({counts[id]})" if counts[id] > 1 else ""
        yield {"id": id, "kind": "earthquake" if quake else "intrusion", "spans": spans}, sections[0]


def _affected(row: Row, main: Main, at_m: int) -> Iterator[Section]:
    def distance_m(section: Section) -> int:
        return max(section.from_m - at_m, at_m - section.to_m, 0)

    for name in dict.fromkeys(row.items("circuits")):
        named = [each for each in main.sections if each.name.removesuffix("G") == name.removesuffix("G")]
        if named and distance_m(nearest := min(named, key=distance_m)) <= FARTHEST_SECTION_M:
            yield nearest
        else:
            row.say(
                Kind.INCONSISTENT, "circuits", f"the {main.id} track has no section {name[:30]} near there"
            )
