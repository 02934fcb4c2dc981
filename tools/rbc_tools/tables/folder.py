"""Finding every table in a folder of workbooks."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from rbc_core.errors import InputError
from rbc_tools.tables.findings import Findings, Kind, Where, column_letters
from rbc_tools.tables.headings import Heading, TableKind, heading_at, nearly_a_heading, plain
from rbc_tools.tables.rows import Label, Row, Table, line_in
from rbc_tools.tables.workbooks import SUFFIXES, Sheet, read_workbook

MOST_HINTS = 15
MAX_FILES = 2000
MAX_TOTAL_ROWS = 200_000

_SIGNATURE = re.compile(r"(?:编制者?|制表人?|[审复校]核[者人]?|批准人?|.{0,4}单位(?:责任|负责)人)(?:[:_]|$)")
_TITLE = re.compile(r".{3,}表|第.*页")
_BREAK_MENTION = re.compile(r"[长短]链\D{0,3}[0-9]+")


@dataclass
class Tables:
    folder: Path
    findings: Findings = field(default_factory=Findings)
    found: list[Table] = field(default_factory=list)
    break_mentions: list[tuple[Where, str]] = field(default_factory=list)
    """Remarks anywhere that speak of a chain break."""

    def of(self, kind: TableKind) -> list[Table]:
        return [table for table in self.found if table.kind is kind]

    def refusal(self, cause: str) -> InputError:
        """For something that is missing, with what was passed over and may be it."""
        hints = [each for each in self.findings if each.kind is Kind.UNREADABLE or each.where.row is None]
        return InputError.at(self.folder, None, cause + "".join(f"\n  {each}" for each in hints[:MOST_HINTS]))

    def rows(self, kind: TableKind) -> list[Row]:
        return [row for table in self.of(kind) for row in table.rows]


def read_tables(folder: Path) -> Tables:
    """Raises InputError for a folder or a workbook that cannot be read."""
    if not folder.is_dir():
        raise InputError.at(folder, None, "is not a folder")
    tables, rows = Tables(folder), 0
    for path in _files(folder):
        name = path.relative_to(folder).as_posix()
        if path.suffix.lower() not in SUFFIXES or not path.is_file():
            tables.findings.add(Kind.NOTE, Where(name), "is no workbook or CSV file, and is not read")
            continue
        for sheet in read_workbook(path, name):
            if (rows := rows + len(sheet.rows)) > MAX_TOTAL_ROWS:
                raise InputError.at(folder, None, f"holds more than the limit of {MAX_TOTAL_ROWS:,} rows")
            _Scan(sheet, tables).run()
    return tables


def _files(folder: Path) -> Iterator[Path]:
    """Without the lock files and folders that office programs and archivers leave."""
    count = 0
    for above, folders, files in os.walk(folder):
        folders[:] = sorted(each for each in folders if not each.startswith((".", "__MACOSX")))
        if (count := count + len(files) + len(folders)) > MAX_FILES:
            raise InputError.at(folder, None, f"holds more than the limit of {MAX_FILES:,} files")
        yield from (Path(above, each) for each in sorted(files) if not each.startswith((".", "~$")))


class _Scan:
    """A sheet may hold several tables, or one over several pages that each have a title and signatures."""

    def __init__(self, sheet: Sheet, tables: Tables) -> None:
        self._sheet, self._tables, self._findings = sheet, tables, tables.findings
        self._where = Where(sheet.workbook, sheet.name)
        self._own: list[Table] = []
        self._unread: list[int] = []

    def run(self) -> None:
        sheet, at = self._sheet, 0
        if not any(sheet.rows):
            return
        if sheet.hidden:
            self._findings.add(Kind.LEFT_OUT, self._where, "the sheet is hidden, and is not read")
            return
        table: Table | None = None
        title = ""
        while at < len(sheet.rows):
            texts = [text for cell in sheet.rows[at] if (text := plain(cell))]
            self._note_break_mentions(at)
            titles = title or f"{sheet.name} {PurePosixPath(sheet.workbook).name}"
            if heading := heading_at(sheet.rows, at, sheet.hidden_columns, titles):
                table, at = self._begin(heading, at, title), at + heading.rows - 1
            elif not texts:
                pass
            elif _SIGNATURE.match(texts[0]):
                table = None
            elif _TITLE.match(texts[0]) and (len(texts) == 1 or not self._own):
                title = texts[0]
            elif table:
                self._take(table, at)
            else:
                self._unread += [at] if self._own or len(texts) > 1 else []
            at += 1
        self._report()

    def _begin(self, heading: Heading, at: int, title: str) -> Table:
        sheet = self._sheet
        sources = (title, sheet.name, PurePosixPath(sheet.workbook).name)
        lines = [line for each in sources if (line := line_in(each))]
        ways = [("反向" in each) for each in sources if ("反向" in each) != ("正向" in each)]
        label = Label(next(iter(lines), None), next(iter(ways), None), " ".join(sources))
        where = self._where._replace(row=at, column=0)
        if not self._own and (len(set(lines)) > 1 or len(set(ways)) > 1):
            text = f"the title '{title}' names another track or direction than the sheet or file; it counts"
            self._findings.add(Kind.INCONSISTENT, where, text)
        last = self._own[-1] if self._own else None
        if (
            last
            and (last.heading, last.label[:2]) == (heading, label[:2])
            and _page(last.label) == _page(label)
        ):
            return last
        self._own.append(Table(where, heading, label, self._findings))
        self._tables.found.append(self._own[-1])
        return self._own[-1]

    def _take(self, table: Table, at: int) -> None:
        sheet = self._sheet
        row = Row(table, at, list(sheet.rows[at]))
        if not any(plain(row.raw(name)) for name in table.heading.columns if name != "note"):
            self._unread += [at] if sum(bool(plain(cell)) for cell in row.cells) > 1 else []
            return
        for top, end, column in sheet.merged:
            if top < at < end and column < len(sheet.rows[top]):
                row.cells += [""] * (column + 1 - len(row.cells))
                row.cells[column] = sheet.rows[top][column]
        if at in sheet.hidden_rows:
            row.say(Kind.NOTE, None, "the row is hidden, and is read like the others")
        table.rows.append(row)

    def _note_break_mentions(self, at: int) -> None:
        for column, cell in enumerate(self._sheet.rows[at]):
            if _BREAK_MENTION.search(cell):
                self._tables.break_mentions.append((self._where._replace(row=at, column=column), plain(cell)))

    def _report(self) -> None:
        rows = self._sheet.rows
        if not self._own:
            hint = next(filter(None, map(nearly_a_heading, rows[:10])), "")
            text = f"no table that rbclab uses is found in its {sum(map(bool, rows))} rows"
            self._findings.add(Kind.LEFT_OUT, self._where, f"{text}; {hint}" if hint else text)
        elif self._unread:
            numbers = ", ".join(str(each + 1) for each in self._unread[:20]) + ", ..." * (
                len(self._unread) > 20
            )
            where = self._where._replace(row=self._unread[0])
            self._findings.add(Kind.LEFT_OUT, where, f"these rows are under no known heading: {numbers}")
        for table in self._own:
            for name, column in table.heading.repeats.items():
                self._compare_repeat(table, name, column)

    def _compare_repeat(self, table: Table, name: str, column: int) -> None:
        others = [
            row
            for row in table.rows
            if column < len(row.cells) and plain(row.cells[column]) not in ("", plain(row.raw(name)))
        ]
        if others:
            used = column_letters(table.heading.columns[name])
            text = f"repeats the heading of column {used}, and differs in {len(others)} rows; {used} is used"
            self._findings.add(Kind.INCONSISTENT, others[0].where()._replace(column=column), text)


def _page(label: Label) -> str:
    return re.sub("第.*页", "", label.titles)
