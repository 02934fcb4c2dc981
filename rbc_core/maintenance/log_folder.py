"""A log on disk: files of JSON lines, each within one day. See docs/maintenance.md for the format."""

import json
import re
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date, datetime, timedelta
from io import FileIO
from pathlib import Path
from typing import NamedTuple

from rbc_core.errors import InputError
from rbc_core.files.text import MEBIBYTE, read_text
from rbc_core.maintenance.log import Category, Grade, LogEntry

LOG_FORMAT = 1
LOG_NAME = "rbclab maintenance log"
KEPT_DAYS = 30
FULL_FILE_BYTES = 4 * MEBIBYTE
MAX_FILE_BYTES = 32 * MEBIBYTE
MAX_LINE_CHARACTERS = MEBIBYTE
RETRY_S = 10.0

_HEADER = json.dumps({"format": LOG_FORMAT, "log": LOG_NAME}).encode() + b"\n"
_FILE_NAME = re.compile(r"rbc-(\d{4}-\d\d-\d\d)-(\d{1,18})\.jsonl")

OnProblem = Callable[[InputError], object]


class LogFile(NamedTuple):
    first_serial: int
    day: str
    path: Path


def log_files(folder: Path) -> list[LogFile]:
    """In the order of writing. Raises OSError."""
    names = ((_FILE_NAME.fullmatch(path.name), path) for path in folder.iterdir())
    return sorted(LogFile(int(name[2]), name[1], path) for name, path in names if name and path.is_file())


def read_entries(path: Path, on_problem: OnProblem) -> Iterator[LogEntry]:
    """A damaged line is reported and passed over. Raises InputError if the whole file is unusable."""
    text = read_text(path, MAX_FILE_BYTES)
    lines = ((number, line) for number, line in enumerate(text.split("\n"), start=1) if line.strip())
    number, header = next(lines, (1, ""))
    match _parsed(header):
        case {"log": str(name), "format": int(version)} if name == LOG_NAME and version >= 1:
            if version > LOG_FORMAT:
                cause = f"version {version} is newer than this rbclab reads ({LOG_FORMAT}); upgrade rbclab"
                raise InputError.at(path, number, cause)
        case _:
            raise InputError.at(path, number, f"a log begins with the line {_HEADER.decode().strip()}")
    for number, line in lines:
        try:
            yield _entry(_parsed(line))
        except ValueError as error:
            on_problem(InputError.at(path, number, str(error)))


def entry_as_json(entry: LogEntry) -> str:
    fields = {name: getattr(entry, name) for name in LogEntry.__slots__}
    return json.dumps(fields | {"time": entry.time.isoformat(timespec="milliseconds")})


def _parsed(line: str) -> object:
    with suppress(ValueError, RecursionError):
        return json.loads(line) if len(line) <= MAX_LINE_CHARACTERS else None
    return None


def _entry(fields: object) -> LogEntry:
    match fields:
        case {
            "serial": int(serial),
            "time": str(stamp),
            "category": str(category),
            "grade": str() | None as grade,
            "source": str(source),
            "code": str(code),
            "text": str(text),
            "count": int(count),
        }:
            try:
                when, graded = datetime.fromisoformat(stamp), Grade(grade) if grade else None
                return LogEntry(serial, when, Category(category), graded, source, code, text, count)
            except ValueError:
                raise ValueError("its time, category or grade is not valid") from None
        case dict():
            raise ValueError(f"an entry needs {', '.join(LogEntry.__slots__)}, each of the right type")
    raise ValueError("is not a whole entry: one JSON object on one line")


class LogFolder:
    """Appends to files that it has created itself. No fault of the disk gets past it."""

    def __init__(self, folder: Path, on_fault: Callable[[str], object] = lambda cause: None) -> None:
        self.folder = folder
        self.fault: str | None = None
        """Why entries are not reaching the disk."""
        self._on_fault = on_fault
        self._file: FileIO | None = None
        self._day: date | None = None
        self._retry_at = 0.0

    def last_serial(self) -> int:
        newest = max((file.first_serial for file in self._files()), default=0)
        return max((newest, *(entry.serial for entry in self.entries(newest - 1))))

    def entries(self, after_serial: int = 0) -> Iterator[LogEntry]:
        """What can be read. `rbclab log` reports the rest."""
        files = self._files()
        begun = sum(file.first_serial <= after_serial + 1 for file in files)
        for file in files[max(begun - 1, 0) :]:
            with suppress(InputError):
                yield from read_entries(file.path, lambda problem: None)

    def append(self, entry: LogEntry) -> None:
        if self.fault and time.monotonic() < self._retry_at:
            return
        try:
            file = self._file
            if file is None or self._day != entry.time.date() or file.tell() > FULL_FILE_BYTES:
                file = self._begin_file(entry)
            _write(file, entry_as_json(entry).encode() + b"\n")
            self.fault = None
        except OSError as error:
            self.close()
            self._retry_at = time.monotonic() + RETRY_S
            known, self.fault = self.fault, f"{self.folder}: the log cannot be written: {error.strerror}"
            if not known:
                self._on_fault(self.fault)

    def close(self) -> None:
        file, self._file = self._file, None
        if file:
            with suppress(OSError):
                file.close()

    def _files(self) -> list[LogFile]:
        try:
            return log_files(self.folder)
        except OSError:
            return []

    def _begin_file(self, first: LogEntry) -> FileIO:
        self.close()
        self._day = first.time.date()
        self._prune(self._day)
        self.folder.mkdir(parents=True, exist_ok=True)
        path = self.folder / f"rbc-{self._day.isoformat()}-{first.serial:09}.jsonl"
        self._file = FileIO(path, "x")
        try:
            _write(self._file, _HEADER)
        except OSError:
            path.unlink()
            raise
        return self._file

    def _prune(self, today: date) -> None:
        """A file must be old by the host's clock too, so that a wrong time from CTC cannot wipe the log."""
        written_before = time.time() - timedelta(days=KEPT_DAYS).total_seconds()
        for file in self._files():
            with suppress(OSError, ValueError):
                expired = (today - date.fromisoformat(file.day)).days > KEPT_DAYS
                if expired and file.path.stat().st_mtime < written_before and _is_ours(file.path):
                    file.path.unlink()


def _is_ours(path: Path) -> bool:
    with path.open("rb") as file:
        return not path.is_symlink() and file.read(len(_HEADER)) == _HEADER


def _write(file: FileIO, data: bytes) -> None:
    while data:
        data = data[file.write(data) :]
