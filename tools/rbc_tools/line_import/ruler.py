"""Laying a main track's chainage over its true metres, through breaks and changes of system."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from rbc_core.line import Chainage, Direction
from rbc_core.line.chainage import ChainageRun, reading_at
from rbc_tools.tables.findings import Kind
from rbc_tools.tables.folder import Tables
from rbc_tools.tables.headings import TableKind
from rbc_tools.tables.rows import BadCell, Row, number_in

FAR_M = 100_000
"""How far beyond its ends a track's chainage is taken to run on, for rows that overhang it."""


class Mark(NamedTuple):
    at_m: int
    reads: Chainage
    falling: bool


class Post(NamedTuple):
    """A signal point, and the section from it in the down direction."""

    reads: Chainage
    row: Row
    length_m: int
    length_row: Row


@dataclass(eq=False)
class Jump:
    """A chain break or a change of system. A long chain repeats the `long_m` before `before`."""

    row: Row
    before: Chainage
    after: Chainage
    is_break: bool
    long_m: int = 0
    used: bool = False


class Ruler:
    def __init__(self, first: Chainage, falling: bool) -> None:
        self.marks = [Mark(0, first, falling)]
        self.length_m = 0

    def places(self, chainage: Chainage) -> list[int]:
        """In rising metres. A reading in a long chain has two, unless it ends in L."""
        ends = [mark.at_m for mark in self.marks[1:]] + [max(self.length_m, self.marks[-1].at_m) + FAR_M]
        found = []
        for index, (mark, end_m) in enumerate(zip(self.marks, ends, strict=True)):
            at_m = mark.at_m + (chainage.metres - mark.reads.metres) * (-1 if mark.falling else 1)
            alike = mark.reads.system == chainage.system and mark.reads.long_chain >= chainage.long_chain
            if alike and (mark.at_m if index else -FAR_M) <= at_m <= end_m:
                found.append(at_m)
        return sorted(set(found))

    def nearest(self, chainage: Chainage, expected_m: float) -> int | None:
        return min(self.places(chainage), key=lambda at_m: abs(at_m - expected_m), default=None)

    def on_track(self, chainage: Chainage) -> int | None:
        return next((at_m for at_m in self.places(chainage) if 0 <= at_m <= self.length_m), None)

    def place_of(self, row: Row, column: str) -> int | None:
        """For a row with no length to tell which part of a long chain it means."""
        chainage = row.chainage(column)
        if sum(0 <= at_m <= self.length_m for at_m in self.places(chainage)) > 1:
            text = (
                f"{chainage} occurs twice in a long chain, and the first is taken; end it in L for the second"
            )
            row.say(Kind.ASSUMED, column, text)
        return self.on_track(chainage)

    def reading(self, at_m: float) -> Chainage:
        ends = [mark.at_m for mark in self.marks[1:]] + [self.length_m]
        runs = [
            ChainageRun(at, end, reads, falls)
            for (at, reads, falls), end in zip(self.marks, ends, strict=True)
        ]
        return reading_at(runs, at_m)


def read_jumps(tables: Tables) -> list[Jump]:
    jumps = []
    for row in (*tables.rows(TableKind.BREAKS), *tables.rows(TableKind.CHANGES)):
        try:
            if row.table.kind is TableKind.CHANGES:
                jumps.append(Jump(row, row.chainage("before"), row.chainage("after"), is_break=False))
            else:
                jumps.append(_break(row))
        except BadCell as error:
            row.give_up(error)
    if not tables.rows(TableKind.BREAKS):
        for where, text in tables.break_mentions:
            tables.findings.add(
                Kind.INCONSISTENT, where, f"speaks of '{text[:40]}', but no table lists a break"
            )
    return jumps


def _break(row: Row) -> Jump:
    low, high = sorted((row.chainage("from"), row.chainage("to")), key=lambda each: each.metres)
    stated = next((column for column in ("long", "short", "length") if number_in(row.text(column))), None)
    length_m, apart_m = row.metres(stated) if stated else None, high.metres - low.metres
    kind = row.text("kind") or {"long": "长", "short": "短"}.get(stated or "", "")
    if ("长" in kind) == ("短" in kind):
        raise row.bad("kind", "长链 or 短链")
    if length_m and apart_m and length_m != apart_m:
        row.say(Kind.INCONSISTENT, stated, f"says {length_m} m, but its chainages are {apart_m} m apart")
    if not (size_m := (length_m or apart_m) if "长" in kind else (apart_m or length_m)):
        raise row.bad(stated or "to", "the length of the break")
    if "长" in kind:
        return Jump(row, high, high, is_break=True, long_m=size_m)
    return Jump(row, low, replace(low, metres=low.metres + size_m), is_break=True)


def lay_out(posts: Sequence[Post], jumps: Sequence[Jump], line: Direction) -> tuple[Ruler, list[int]]:
    """The metres of each post. Where a length and the chainages disagree, the chainages count."""
    ruler, places = Ruler(posts[0].reads, _falls(posts)), [0]
    waiting = []
    for jump in jumps:
        with suppress(BadCell):
            waiting += [jump] if jump.row.line in (None, line) else []
    for index, (here, there) in enumerate(pairwise(posts), 1):
        expected_m = ruler.length_m = places[-1] + here.length_m
        _take_jumps(ruler, waiting, places[-1], there.reads, _falls(posts[index:]))
        at_m = ruler.nearest(there.reads, expected_m)
        following = ruler.nearest(posts[index + 1].reads, expected_m) if index + 1 < len(posts) else None
        if at_m != expected_m and following == expected_m + there.length_m:
            text = f"is {there.reads}, but the lengths on both sides put it at {ruler.reading(expected_m)}"
            there.row.say(Kind.INCONSISTENT, "at", f"{text}, which is used")
            at_m = expected_m
        elif at_m is None:
            text = f"no break or change of chainage leads from {here.reads} to {there.reads}; one is put here"
            there.row.say(Kind.ASSUMED, "at", text)
            ruler.marks.append(Mark(at_m := expected_m, there.reads, _falls(posts[index:])))
        elif at_m <= places[-1]:
            raise BadCell(there.row.where("at"), f"{there.reads} is out of order with {here.reads}")
        elif abs(at_m - expected_m) > ("." in here.length_row.raw("length") + there.row.raw("at")):
            text = f"is {here.length_m} m, but {here.reads} to {there.reads} is {at_m - places[-1]} m"
            here.length_row.say(
                Kind.INCONSISTENT, "length", f"{text}, which is used. Is a chain break missing?"
            )
        places.append(at_m)
    ruler.length_m = places[-1]
    ruler.marks = [mark for mark in ruler.marks if mark.at_m < ruler.length_m]
    return ruler, places


def _falls(posts: Sequence[Post]) -> bool:
    pairs = [(a.reads, b.reads) for a, b in pairwise(posts[:4]) if a.reads.system == b.reads.system]
    return sum(1 if b.metres < a.metres else -1 for a, b in pairs) > 0


def _take_jumps(ruler: Ruler, waiting: list[Jump], from_m: int, goal: Chainage, falls_later: bool) -> None:
    """A break always counts. A change of system may be a branch's, so only if the next post bears it out."""
    while reached := sorted(
        _jumps_within(ruler, waiting, from_m, goal, falls_later), key=lambda each: each[1]
    ):
        jump, at_m, marks = reached[0]
        ruler.marks = [mark for mark in ruler.marks if mark.at_m < at_m] + marks
        jump.used = True
        waiting.remove(jump)


def _jumps_within(
    ruler: Ruler, waiting: Sequence[Jump], from_m: int, goal: Chainage, falls_later: bool
) -> Iterator[tuple[Jump, int, list[Mark]]]:
    last, to_m = ruler.marks[-1], ruler.length_m
    sign = -1 if last.falling else 1
    for jump in waiting:
        ways = [(jump.before, jump.after), (jump.after, jump.before)]
        if jump.long_m and last.falling:
            ways = [(replace(jump.before, metres=jump.before.metres - jump.long_m),) * 2]
        for before, after in [ways[last.falling and not jump.long_m]] if jump.is_break else ways:
            at_m = last.at_m + (before.metres - last.reads.metres) * sign
            if before.system != last.reads.system or not max(from_m, last.at_m) <= at_m <= to_m:
                continue
            if jump.long_m:
                again = Chainage(before.system, before.metres - sign * jump.long_m, long_chain=True)
                yield (
                    jump,
                    at_m,
                    [Mark(at_m, again, last.falling), Mark(at_m + jump.long_m, before, last.falling)],
                )
            elif jump.is_break:
                yield jump, at_m, [Mark(at_m, after, last.falling)]
            elif goal.system == after.system and ruler.nearest(goal, to_m) != to_m:
                fits = abs(abs(goal.metres - after.metres) - (to_m - at_m)) <= 1
                falling = goal.metres < after.metres if goal.metres != after.metres else falls_later
                if fits or after.system != before.system:
                    yield jump, at_m, [Mark(at_m, after, falling)]
