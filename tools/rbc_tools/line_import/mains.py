"""The main tracks, from the tables of signal points and track sections."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from rbc_core.errors import InputError
from rbc_core.line import Chainage, Direction
from rbc_tools.line_import.ruler import Jump, Post, Ruler, lay_out, read_jumps
from rbc_tools.tables.findings import Kind
from rbc_tools.tables.folder import Tables
from rbc_tools.tables.headings import TableKind
from rbc_tools.tables.rows import BadCell, Row, Table

TUNED_ZONE_M = 50
"""The two directions' points may stand this far apart, at the two ends of an electric joint."""


class Role(Enum):
    NONE = auto()
    HOME = auto()
    EXIT = auto()
    INTERMEDIATE = auto()
    STARTING = auto()
    BLOCK = auto()


_ROLES = {
    "没有|无信号|分割|调车|^$": Role.NONE,
    "进站": Role.HOME,
    "出站口|站界": Role.EXIT,
    "进路": Role.INTERMEDIATE,
    "出站|发车": Role.STARTING,
    "通过|区间|标志牌|闭塞": Role.BLOCK,
}


class Entry(NamedTuple):
    row: Row
    area: str
    name: str
    reads: Chainage
    role: Role
    circuit: str
    length_m: int


class SignalPoint(NamedTuple):
    row: Row
    area: str
    name: str
    role: Role
    at_m: int
    direction: Direction


@dataclass(eq=False)
class Section:
    """`area` is the station or relay station that the table gives it to."""

    row: Row
    id: str
    name: str
    area: str
    in_station: bool
    track: str
    from_m: int
    to_m: int


@dataclass(eq=False)
class Main:
    line: Direction
    ruler: Ruler
    sections: list[Section] = field(default_factory=list)
    points: list[SignalPoint] = field(default_factory=list)
    block_joints: set[int] = field(default_factory=set)

    @property
    def id(self) -> str:
        return str(self.line)

    def stretches(self) -> list[list[list[Section]]]:
        """Between the stations: the block sections of each stretch, and the circuits of each."""
        found: list[list[list[Section]]] = []
        for before, section in zip([None, *self.sections], self.sections, strict=False):
            if section.in_station:
                continue
            if before is None or before.in_station:
                found.append([[]])
            elif section.from_m in self.block_joints:
                found[-1].append([])
            found[-1][-1].append(section)
        return found


def station_key(name: str) -> str:
    return name.removesuffix("站") if len(name) > 2 and not name.endswith("中继站") else name


def main_of(row: Row, mains: Sequence[Main]) -> Main | None:
    """On a single track a row need not name its line. Raises BadCell if it must, and does not."""
    if row.line is None and len(mains) > 1:
        raise BadCell(row.where("line"), "neither the row nor its title says 上行 or 下行")
    return next((main for main in mains if row.line in (None, main.line)), None)


def running_direction(table: Table, line: Direction) -> Direction:
    return line.opposite if table.label.reverse else line


def read_mains(tables: Tables) -> list[Main]:
    """Raises InputError for a row that cannot be read, as the track cannot do without it."""
    sheets: dict[Direction, dict[bool, Table]] = {}
    found = sorted(
        tables.of(TableKind.SIGNALS), key=lambda table: (table.label.line is None, -len(table.rows))
    )
    for table in found:
        both = sheets.setdefault(table.label.line or Direction.DOWN, {})
        if len(table.rows) < 2:
            table.leave_out("has no track section")
        elif (first := both.setdefault(bool(table.label.reverse), table)) is not table:
            table.leave_out(f"is for the same track and direction as {first.where}", Kind.INCONSISTENT)
    if not any(sheets.values()):
        raise tables.refusal("has no table of signal points and track sections")
    jumps, mains, ids = read_jumps(tables), [], Counter[str]()
    try:
        for line in (line for line in Direction if sheets.get(line)):
            first, *other = (sheets[line][reverse] for reverse in sorted(sheets[line]))
            mains.append(_main(first, line, jumps, ids))
            for table in other:
                _add_other_direction(mains[-1], table)
    except BadCell as error:
        raise InputError.at(tables.folder, str(error.where), str(error)) from None
    for jump in (jump for jump in jumps if not jump.used):
        jump.row.leave_out(None, f"{jump.before} is not where a main track's chainage changes")
    return mains


def _entries(table: Table) -> list[Entry]:
    """The last row only ends the track. An empty station is that of the row above."""
    entries: list[Entry] = []
    for row in table.rows:
        last = row is table.rows[-1]
        role = next((role for words, role in _ROLES.items() if re.search(words, row.text("type"))), None)
        if role is None:
            raise row.bad("type", "a kind of signal point, such as 通过信号机")
        area = entries[-1].area if entries and not row.text("station") else station_key(row.name("station"))
        named = row.text("signal") or role not in (Role.NONE, Role.EXIT, Role.BLOCK)
        circuit, length_m = ("", 0) if last else (row.name("circuit"), row.metres("length"))
        if not last and not length_m:
            raise row.bad("length", "a length")
        if last and row.text("length") not in ("", "0"):
            row.say(
                Kind.LEFT_OUT, "circuit", "no signal point follows, so the track ends before this section"
            )
        name = row.name("signal").upper() if named else ""
        entries.append(Entry(row, area, name, row.chainage("at"), role, circuit, length_m))
    return entries


def _main(table: Table, line: Direction, jumps: Sequence[Jump], ids: Counter[str]) -> Main:
    entries, way = _entries(table), running_direction(table, line)
    rising = entries[::way]
    owners = [*rising[:-1], rising[-1]] if way is Direction.DOWN else [*rising[1:], rising[-1]]
    posts = [
        Post(each.reads, each.row, own.length_m, own.row) for each, own in zip(rising, owners, strict=True)
    ]
    ruler, places = lay_out(posts, jumps, line)
    main, places = Main(line, ruler), places[::way]
    first_role = next((each.role for each in entries if each.role is not Role.NONE), Role.BLOCK)
    station = entries[0].area if first_role not in (Role.HOME, Role.BLOCK) else None
    for index, (entry, at_m) in enumerate(zip(entries, places, strict=True)):
        if index and entry.role is not Role.NONE and (entry.role in (Role.HOME, Role.BLOCK)) == bool(station):
            where = "inside" if station else "outside"
            raise BadCell(
                entry.row.where("type"), f"this kind of signal point cannot stand {where} a station"
            )
        station = entry.area if entry.role is Role.HOME else station
        main.points.append(SignalPoint(entry.row, station or entry.area, entry.name, entry.role, at_m, way))
        station = None if entry.role is Role.EXIT else station
        main.block_joints |= {at_m} if entry.role is Role.BLOCK else set()
        if entry.circuit:
            area = station or entry.area
            ids[id := f"{area}:{entry.circuit}"] += 1
            id += f"({ids[id]})" if ids[id] > 1 else ""
            low_m, high_m = sorted(places[index : index + 2])
            main.sections.append(
                Section(entry.row, id, entry.circuit, area, bool(station), main.id, low_m, high_m)
            )
    main.sections = main.sections[::way]
    return main


def _add_other_direction(main: Main, table: Table) -> None:
    """It gives the signals for reverse running. Joints and block sections stay as they are."""
    entries, way = _entries(table), running_direction(table, main.line)
    joints = [0, *(section.to_m for section in main.sections)]
    ahead = {(each.from_m if way is Direction.DOWN else each.to_m): each for each in main.sections}
    shifted: list[tuple[Row, int]] = []
    unsignalled: list[Row] = []
    expected_m, before = joints[0 if way is Direction.DOWN else -1], None
    for entry in entries:
        at_m = main.ruler.nearest(entry.reads, expected_m)
        if at_m is None or not -TUNED_ZONE_M <= at_m <= main.ruler.length_m + TUNED_ZONE_M:
            entry.row.leave_out("at", f"{entry.reads} is not on the track of the other direction's table")
            before = None
            continue
        if before and at_m != expected_m:
            true_m = before.length_m + (at_m - expected_m) * way
            text = f"is {before.length_m} m, but {before.reads} to {entry.reads} is {true_m} m"
            before.row.say(Kind.INCONSISTENT, "length", text)
        expected_m, before = at_m + entry.length_m * way, entry
        joint_m = min(joints, key=lambda each: abs(each - at_m))
        section, apart_m = ahead.get(joint_m), abs(joint_m - at_m)
        if apart_m > (TUNED_ZONE_M if entry.role in (Role.NONE, Role.BLOCK) else 0):
            other = main.ruler.reading(joint_m)
            entry.row.say(Kind.INCONSISTENT, "at", f"is {entry.reads}; the other direction's {other} is used")
        elif apart_m:
            shifted.append((entry.row, apart_m))
        if section and entry.circuit and section.name != entry.circuit:
            entry.row.say(
                Kind.INCONSISTENT, "circuit", f"the other direction's table has {section.name} here"
            )
        if (entry.role is Role.BLOCK) != (joint_m in main.block_joints):
            unsignalled.append(entry.row)
        main.points.append(SignalPoint(entry.row, entry.area, entry.name, entry.role, joint_m, way))
    if shifted:
        most_m = max(apart_m for _, apart_m in shifted)
        text = (
            f"{len(shifted)} points of this table stand up to {most_m} m from the other direction's, "
            "which are used. If the RBC ends its authorities at these, "
            f"tolerance.distance_m must be at least {most_m}"
        )
        shifted[0][0].say(Kind.ASSUMED, "at", text)
    if unsignalled:
        rows = ", ".join(str(row.number + 1) for row in unsignalled)
        text = (
            f"rows {rows} bound the block sections otherwise than the other direction's table, which is used"
        )
        unsignalled[0].say(Kind.ASSUMED, "type", text)
