"""The speeds and gradients of the main tracks."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from rbc_core.errors import InputError
from rbc_core.line import Direction, Step
from rbc_tools.line_import.mains import Main, running_direction
from rbc_tools.tables.findings import Kind
from rbc_tools.tables.folder import Tables
from rbc_tools.tables.headings import TableKind
from rbc_tools.tables.rows import BadCell, Row, Table, chainage_in

Profile = dict[Direction, list[Step]]
"""By running direction, each in rising metres."""

_STATED_START = re.compile(r"起点(?:里程)?:?([A-Za-z0-9]+\+[0-9]+)")
_ROUNDED = re.compile("取整|合并")


class Stated(NamedTuple):
    from_m: int
    to_m: int
    value: float
    row: Row


def read_profile(tables: Tables, kind: TableKind, main: Main, mains: Sequence[Main]) -> Profile:
    """Each direction has its own table if there is one, and a rounded table goes before the survey."""
    own = [table for table in tables.of(kind) if _rows_for(table, main, mains)]
    if not own:
        raise tables.refusal(f"has no table of {kind} for the {main.id} track")
    stated = {table: _stated(table, main, mains) for table in own}
    profile, used = {}, []
    for way in Direction:
        table = min(own, key=lambda each: _rank(each, main, way))
        used.append(table)
        if table.label.reverse is not None and running_direction(table, main.line) is not way:
            text = (
                f"no table gives the {main.id} track's {kind} running {way}, so these serve both directions"
            )
            tables.findings.add(Kind.ASSUMED, table.where, text)
        rows = _turned(stated[table], table, main, way)
        if not any(each.from_m < main.ruler.length_m and each.to_m > 0 for each in rows):
            raise InputError.at(
                tables.folder, str(table.where), f"has no row that lies on the {main.id} track"
            )
        profile[way] = _covering(rows, main)
        for survey in own:
            if kind is TableKind.GRADIENTS and survey is not table and survey.label.reverse is None:
                _compare_with_survey(rows, _turned(stated[survey], survey, main, way), main)
    for table in own:
        if table not in used and (table.label.reverse is not None or kind is TableKind.SPEEDS):
            table.leave_out(f"another table gives the same {kind}", Kind.INCONSISTENT)
    return profile


def leave_out_strays(tables: Tables, mains: Sequence[Main]) -> None:
    for table in (*tables.of(TableKind.SPEEDS), *tables.of(TableKind.GRADIENTS)):
        taken = {row for main in mains for row in _rows_for(table, main, mains)}
        if not taken:
            table.leave_out("names no main track that has signal points")
        for row in table.rows if taken else ():
            if row not in taken:
                row.leave_out("line", "names no main track that has signal points")


def _rows_for(table: Table, main: Main, mains: Sequence[Main]) -> list[Row]:
    return [row for row in table.rows if row.line is main.line or (row.line is None and len(mains) == 1)]


def _rank(table: Table, main: Main, way: Direction) -> tuple[int, bool, int]:
    fit = 1 if table.label.reverse is None else 0 if running_direction(table, main.line) is way else 2
    return (
        fit,
        not _ROUNDED.search(f"{table.label.titles.split(' ')[0]}{table.where.sheet}"),
        -len(table.rows),
    )


def _turned(rows: list[Stated], table: Table, main: Main, way: Direction) -> list[Stated]:
    turn = table.kind is TableKind.GRADIENTS and running_direction(table, main.line) is not way
    return [each._replace(value=-each.value or 0) for each in rows] if turn else rows


def _stated(table: Table, main: Main, mains: Sequence[Main]) -> list[Stated]:
    way, found = running_direction(table, main.line), []
    rows, reached_m = _rows_for(table, main, mains), None
    if _runs_against(rows, main, way):
        cause = f"its rows run against the {way} direction, which its title gives, so their ends are unclear"
        raise InputError.at(str(table.where), None, cause)
    for row in rows:
        try:
            speeds = table.kind is TableKind.SPEEDS
            value = row.whole("value", 5, 600) if speeds else row.value("value", -254, 254)
            from_m, reached_m = _extent(row, main, way, reached_m, first=row is rows[0])
        except BadCell as error:
            row.give_up(error)
            reached_m = None
            continue
        low_m, high_m = sorted((from_m, reached_m))
        if high_m <= 0 or low_m >= main.ruler.length_m:
            row.leave_out("to", "lies beyond the last signal point")
        else:
            found.append(Stated(low_m, high_m, value, row))
    return sorted(found, key=lambda each: each[:2])


def _runs_against(rows: Sequence[Row], main: Main, way: Direction) -> bool:
    readings = filter(None, (chainage_in(row.raw("to")) for row in rows))
    ends = [at_m for each in readings if (at_m := main.ruler.on_track(each)) is not None]
    return sum(1 if (b - a) * way < 0 else -1 for a, b in pairwise(ends)) > 0


def _extent(row: Row, main: Main, way: Direction, reached_m: int | None, first: bool) -> tuple[int, int]:
    """A row begins where it says, or where the one before ends, or its length before its end."""
    ruler, length_m = main.ruler, row.metres("length") if row.text("length") else None

    def place(column: str, near_m: int) -> int:
        if (at_m := ruler.nearest(row.chainage(column), near_m)) is None:
            raise row.bad(column, f"a chainage of the {main.id} track")
        return at_m

    edge_m = 0 if way is Direction.DOWN else ruler.length_m
    from_m = place("from", edge_m if reached_m is None else reached_m) if row.text("from") else reached_m
    to_m = place("to", (edge_m if from_m is None else from_m) + (length_m or 0) * way)
    remark = _STATED_START.search(row.text("note"))
    told = remark and chainage_in(remark[1])
    told_m = ruler.nearest(told, to_m) if told else None
    if from_m is None:
        from_m = told_m if length_m is None else to_m - length_m * way
    if from_m is None:
        raise row.bad("length", "a length, a start, or a remark such as 起点K13+006")
    if (to_m - from_m) * way <= 0:
        raise BadCell(row.where("to"), f"{row.chainage('to')} does not lie beyond the row's start")
    if length_m is not None and abs(abs(to_m - from_m) - length_m) > ("." in row.raw("length")):
        text = f"is {length_m} m, but the chainages make it {abs(to_m - from_m)} m, which is used"
        row.say(Kind.INCONSISTENT, "length", text)
    if told and told_m != from_m and (first or told_m != to_m):
        row.say(
            Kind.INCONSISTENT,
            "note",
            f"gives the start as {told}, but the row begins at {ruler.reading(from_m)}",
        )
    return from_m, to_m


def _covering(rows: Sequence[Stated], main: Main) -> list[Step]:
    """A gap gets the lower of its neighbours' values, the safe side for speeds and gradients alike."""
    steps: list[Step] = []
    end_m, reading = main.ruler.length_m, main.ruler.reading

    def fill(to_m: int, value: float, row: Row) -> None:
        from_m = steps[-1].to_m if steps else 0
        text = f"the table has a gap from {reading(from_m)} to {reading(to_m)}; {value:g} is put there"
        row.say(Kind.INCONSISTENT, "to", text)
        steps.append(Step(from_m, to_m, value))

    for index, (from_m, to_m, value, row) in enumerate(rows):
        reached_m = steps[-1].to_m if steps else 0
        if from_m > reached_m:
            fill(from_m, min(value, rows[max(index - 1, 0)].value), row)
        elif steps and from_m < reached_m:
            text = (
                f"from {reading(from_m)} to {reading(min(reached_m, to_m))} another row counts too, and wins"
            )
            row.say(Kind.INCONSISTENT, "to", text)
        if min(to_m, end_m) > (start_m := max(from_m, reached_m)):
            steps.append(Step(start_m, min(to_m, end_m), value))
    if steps[-1].to_m < end_m:
        fill(end_m, rows[-1].value, rows[-1].row)
    return steps


def _compare_with_survey(rounded: Sequence[Stated], survey: Sequence[Stated], main: Main) -> None:
    for each in rounded:
        lowest = min(_within(survey, each), key=lambda other: other.value, default=None)
        if lowest and lowest.value < each.value:
            text = (
                f"is {each.value:g} ‰, above the {lowest.value:g} ‰ surveyed for this direction from "
                f"{main.ruler.reading(lowest.from_m)} ({lowest.row.where('value')})"
            )
            each.row.say(Kind.INCONSISTENT, "value", text)


def _within(rows: Sequence[Stated], span: Stated) -> Iterator[Stated]:
    return (each for each in rows if each.from_m < span.to_m and each.to_m > span.from_m)


def cut(steps: Sequence[Step], from_m: float, length_m: float) -> list[Step]:
    """The part of a profile from a place on, in metres from there. Its outer steps run on for ever."""
    found = []
    for step in steps:
        low_m = 0 if step is steps[0] else max(step.from_m - from_m, 0)
        high_m = length_m if step is steps[-1] else min(step.to_m - from_m, length_m)
        found += [Step(low_m, high_m, step.value)] if low_m < high_m else []
    return found
