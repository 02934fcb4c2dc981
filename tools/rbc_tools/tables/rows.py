"""A table's rows, and the values in their cells."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from rbc_core.line import Chainage, Direction
from rbc_tools.tables.findings import Findings, Kind, Where
from rbc_tools.tables.headings import Heading, TableKind, plain
from rbc_tools.tables.workbooks import DATE

MAX_NAME_CHARACTERS = 30
MAX_NUMBER = 10_000_000

_NOTHING = re.compile(r"[-—–−/\\_]*|无")
_CHAINAGE = re.compile(r"(?:([A-Z][A-Z0-9]{0,7}?)??K)?([0-9]{1,4})\+([0-9]{1,3}(?:\.[0-9]+)?)(L?)")
_NUMBER = re.compile(r"([-+]?(?:[0-9]{1,3}(?:,[0-9]{3})+|[0-9]+)(?:\.[0-9]+)?|[-+]?\.[0-9]+)(?:m|米|km/h|‰)?")


class BadCell(Exception):
    def __init__(self, where: Where, cause: str) -> None:
        super().__init__(cause)
        self.where = where


def number_in(text: str) -> float | None:
    found = _NUMBER.fullmatch(re.sub("[−–—]", "-", plain(text).lower()))
    value = float(found[1].replace(",", "")) if found else None
    return value if value is None or abs(value) <= MAX_NUMBER else None


def chainage_in(text: str) -> Chainage | None:
    """A bare whole number is metres, as a cell holds them under the format K0+000."""
    text = plain(text).upper()
    if re.fullmatch(r"[0-9]{1,7}", text):
        return Chainage("", int(text))
    found = _CHAINAGE.fullmatch(text)
    if not found:
        return None
    return Chainage(found[1] or "", int(found[2]) * 1000 + round(float(found[3])), bool(found[4]))


def line_in(text: str) -> Direction | None:
    """The main track that a text names, by its normal direction."""
    down, up = "下行" in text and "上下行" not in text, "上行" in text
    return None if down == up else Direction.DOWN if down else Direction.UP


class Label(NamedTuple):
    """What a table's title, sheet or file says of all its rows."""

    line: Direction | None = None
    reverse: bool | None = None
    titles: str = ""


@dataclass(eq=False)
class Row:
    table: "Table"
    number: int
    cells: list[str]
    left_out: bool = False

    def where(self, column: str | None = None) -> Where:
        columns = self.table.heading.columns
        return self.table.where._replace(
            row=self.number, column=columns.get(column or "", min(columns.values()))
        )

    def raw(self, column: str) -> str:
        at = self.table.heading.columns.get(column)
        return self.cells[at] if at is not None and at < len(self.cells) else ""

    def text(self, column: str) -> str:
        """Empty for a dash, and for a column that the table lacks."""
        text = plain(self.raw(column)).removeprefix("'")
        if self.raw(column) == DATE:
            raise BadCell(
                self.where(column), "has been turned into a date; format it as text and type it again"
            )
        return "" if _NOTHING.fullmatch(text) else text

    def name(self, column: str) -> str:
        text = self.text(column)
        if not text or len(text) > MAX_NAME_CHARACTERS or not text.isprintable() or text.startswith("#"):
            raise self.bad(column, f"a name of up to {MAX_NAME_CHARACTERS} characters")
        return text

    def value(self, column: str, low: float, high: float) -> float:
        value = number_in(self.text(column))
        if value is None or not low <= value <= high:
            raise self.bad(column, f"a number from {low:g} to {high:g}")
        return value

    def whole(self, column: str, low: int, high: int) -> int:
        if not (value := self.value(column, low, high)).is_integer():
            raise self.bad(column, "a whole number")
        return int(value)

    def metres(self, column: str) -> int:
        """Rounded to the metre."""
        unit = 1000 if re.search("km|公里|千米", self.table.heading.units.get(column, "")) else 1
        return round(self.value(column, 0, MAX_NUMBER // unit) * unit)

    def chainage(self, column: str) -> Chainage:
        if (chainage := chainage_in(self.text(column))) is None:
            raise self.bad(column, "a chainage such as K13+767")
        return chainage

    def items(self, column: str) -> list[str]:
        """Of a list in one cell, parted by commas, semicolons or line breaks."""
        parts = re.split(r"[,，;；、\n]", self.raw(column)) if self.text(column) else []
        return [text for each in parts if (text := plain(each).removeprefix("'"))]

    @property
    def line(self) -> Direction | None:
        return line_in(self.text("line")) if self.text("line") else self.table.label.line

    def bad(self, column: str, wanted: str) -> BadCell:
        held = f"holds '{text[:40]}'" if (text := plain(self.raw(column))) else "is empty"
        return BadCell(self.where(column), f"{held}, where {wanted} is needed")

    def say(self, kind: Kind, column: str | None, text: str) -> None:
        self.table.findings.add(kind, self.where(column), text)

    def leave_out(self, column: str | None, why: str) -> None:
        self.left_out = True
        self.say(Kind.LEFT_OUT, column, why)

    def reject(self, column: str, why: str) -> None:
        """It contradicts the rest."""
        self.left_out = True
        self.say(Kind.INCONSISTENT, column, f"{why}; it is left out")

    def give_up(self, error: BadCell) -> None:
        self.left_out = True
        self.table.findings.add(Kind.UNREADABLE, error.where, f"{error}; the row is left out")


@dataclass(eq=False)
class Table:
    where: Where
    heading: Heading
    label: Label
    findings: Findings
    rows: list[Row] = field(default_factory=list)

    @property
    def kind(self) -> TableKind:
        return self.heading.kind

    def leave_out(self, why: str, kind: Kind = Kind.LEFT_OUT) -> None:
        self.findings.add(kind, self.where, f"{why}; its {len(self.rows)} rows are left out")
        for row in self.rows:
            row.left_out = True
