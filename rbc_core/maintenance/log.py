"""A maintenance unit's log: its entries, how they are searched, and what an analysis of them gives."""

from collections import Counter, deque
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum


class Category(StrEnum):
    ALARM = "alarm"
    EVENT = "event"
    RECEIVED = "received"
    SENT = "sent"


class Grade(StrEnum):
    """The gravest first."""

    CRITICAL = "critical"
    MAJOR = "major"
    MINOR = "minor"
    INFO = "info"


@dataclass(frozen=True, slots=True)
class LogEntry:
    serial: int
    """Rises with each entry, whatever the clock does."""
    time: datetime
    category: Category
    grade: Grade | None
    """Alarms and events have one."""
    source: str
    """A link's id in the bench file, a train's NID_ENGINE in decimal, 'CSM' or 'RBC'."""
    code: str
    """An alarm's kind, an event's name, a radio message's number or a ground message's name."""
    text: str
    count: int = 1
    """How many repeats of a cyclic message it stands for."""


@dataclass(frozen=True)
class LogQuery:
    """An entry must meet every condition that is given."""

    after_serial: int = 0
    categories: tuple[Category, ...] = ()
    grade: Grade | None = None
    source: str | None = None
    code: str | None = None
    keyword: str | None = None
    """Anywhere in the text, in either case."""
    limit: int = 1000
    """A search gives the newest that match, oldest first. An analysis takes them all."""

    def matches(self, entry: LogEntry) -> bool:
        return (
            entry.serial > self.after_serial
            and (not self.categories or entry.category in self.categories)
            and self.grade in (None, entry.grade)
            and self.source in (None, entry.source)
            and self.code in (None, entry.code)
            and (self.keyword is None or self.keyword.casefold() in entry.text.casefold())
        )

    def newest_of(self, entries: Iterable[LogEntry]) -> list[LogEntry]:
        return list(deque(filter(self.matches, entries), max(self.limit, 0)))


@dataclass(frozen=True)
class Tally:
    """One row of an analysis: how often something happened, and when first and last."""

    category: Category
    source: str
    code: str
    count: int
    first: datetime
    last: datetime


def analyse(entries: Iterable[LogEntry]) -> list[Tally]:
    """Alarms come first, then events and messages; within each, the most frequent."""
    counts: Counter[tuple[Category, str, str]] = Counter()
    first, last = {}, {}
    for entry in entries:
        row = entry.category, entry.source, entry.code
        if row not in counts:
            first[row] = entry.time
        counts[row] += entry.count
        last[row] = entry.time
    tallies = [Tally(*row, count, first[row], last[row]) for row, count in counts.most_common()]
    return sorted(tallies, key=lambda tally: list(Category).index(tally.category))
