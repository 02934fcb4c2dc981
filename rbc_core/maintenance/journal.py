"""The store behind the maintenance log: the newest entries in memory, and all on disk if it has one."""

from collections import deque
from collections.abc import Iterator
from datetime import datetime
from itertools import islice
from typing import NamedTuple

from rbc_core.maintenance.log import Category, Grade, LogEntry, LogQuery
from rbc_core.maintenance.log_folder import LogFolder
from rbc_core.wire.ground.words import plain
from rbc_core.wire.radio import Direction, Message, describe

MAX_IN_MEMORY = 10_000


class Record(NamedTuple):
    """An entry whose message is put into words only if somebody reads it."""

    serial: int
    time: datetime
    category: Category
    grade: Grade | None
    source: str
    code: str
    content: object
    times: int = 1

    def entry(self) -> LogEntry:
        if not isinstance(self.content, Message):
            text = plain(self.content)
        elif not self.source.isdecimal():
            text = describe(self.content, Direction.BETWEEN_RBCS)
        else:
            sent = self.category is Category.SENT
            text = describe(self.content, Direction.TO_TRAIN if sent else Direction.TO_TRACK)
        return LogEntry(
            self.serial, self.time, self.category, self.grade, self.source, self.code, text, self.times
        )


class Journal:
    def __init__(self) -> None:
        self.last_serial = 0
        self.disk: LogFolder | None = None
        self._newest: deque[Record] = deque(maxlen=MAX_IN_MEMORY)

    def keep_on(self, disk: LogFolder) -> None:
        """Before the first entry. Serials carry on from those on the disk."""
        self.disk, self.last_serial = disk, disk.last_serial()

    def add(self, record: Record) -> None:
        self.last_serial = record.serial
        self._newest.append(record)
        if self.disk:
            self.disk.append(record.entry())

    def matching(self, query: LogQuery) -> Iterator[LogEntry]:
        """Oldest first."""
        forgotten = self.last_serial - len(self._newest)
        if self.disk and query.after_serial < forgotten:
            older = self.disk.entries(query.after_serial)
            yield from (entry for entry in older if entry.serial <= forgotten and query.matches(entry))
        skipped = min(max(query.after_serial - forgotten, 0), len(self._newest))
        for record in islice(self._newest, skipped, None):
            wanted = not query.categories or record.category in query.categories
            if wanted and query.source in (None, record.source) and query.matches(entry := record.entry()):
                yield entry

    def search(self, query: LogQuery) -> list[LogEntry]:
        if query == LogQuery(limit=query.limit) and 0 <= query.limit <= len(self._newest):
            query = LogQuery(after_serial=self.last_serial - query.limit, limit=query.limit)
        return query.newest_of(self.matching(query))
