"""What is to be said of the tables, and where."""

from collections import Counter
from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from rbc_harness.results.text import one_line


class Kind(StrEnum):
    UNREADABLE = "unreadable"
    INCONSISTENT = "inconsistent"
    ASSUMED = "assumed"
    LEFT_OUT = "left out"
    NOTE = "note"


class Where(NamedTuple):
    """Rows and columns count from 0. For a file that is no workbook, `sheet` names an entry."""

    workbook: str
    sheet: str = ""
    row: int | None = None
    column: int | None = None

    @property
    def cell(self) -> str:
        if self.row is None:
            return ""
        return f"{column_letters(self.column or 0)}{self.row + 1}"

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.workbook, self.sheet, self.cell)))


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


class Finding(NamedTuple):
    kind: Kind
    where: Where
    text: str

    def __str__(self) -> str:
        return one_line(f"{self.kind}: {self.where}: {self.text}")


class Findings:
    def __init__(self) -> None:
        self._found: dict[Finding, None] = {}

    def add(self, kind: Kind, where: Where, text: str) -> None:
        self._found[Finding(kind, where, text)] = None

    def __iter__(self) -> Iterator[Finding]:
        """The gravest first."""
        kinds = list(Kind)
        return iter(sorted(self._found, key=lambda each: kinds.index(each.kind)))

    def counts(self) -> Counter[Kind]:
        return Counter(each.kind for each in self)


def counted(findings: Findings) -> str:
    counts = findings.counts()
    return "Findings: " + ", ".join(f"{counts[kind]} {kind}" for kind in Kind)
