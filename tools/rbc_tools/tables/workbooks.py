"""Workbooks and CSV files as grids of text."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from pathlib import Path

from rbc_core.errors import InputError
from rbc_core.files.text import MEBIBYTE, decode_text

SUFFIXES = (".xls", ".xlsx", ".xlsm", ".csv", ".tsv")
MAX_FILE_BYTES = 16 * MEBIBYTE
MAX_UNPACKED_BYTES = 32 * MEBIBYTE
MAX_SHEETS, MAX_ROWS, MAX_COLUMNS = 100, 20_000, 100
MAX_CELL_CHARACTERS = 10_000
DATE = "(a date or time)"
"""What a spreadsheet makes of a cell such as 1/3."""

_OLE, _ZIP = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"
_CHAINAGE_FORMAT = re.compile(r"([A-Z]*K)[#0]*\+[#0]{3}")


@dataclass
class Sheet:
    workbook: str
    name: str
    rows: list[list[str]] = field(default_factory=list)
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    """Cells merged downwards: the first row, the row after the last, and the column."""


class _Refused(Exception):
    pass


def read_workbook(path: Path, name: str) -> list[Sheet]:
    """Goes by the contents, as a file's ending is often wrong. Raises InputError."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError.at(path, None, f"cannot be read: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError.at(path, None, f"is larger than the limit of {MAX_FILE_BYTES >> 20} MiB")
    if not data:
        raise InputError.at(path, None, "is empty")
    if data.startswith((_OLE, _ZIP)):
        sheets = _xls(data, name) if data.startswith(_OLE) else _xlsx(data, name)
    elif path.suffix.lower() in (".csv", ".tsv"):
        sheets = _csv(decode_text(data, path), name)
    else:
        raise InputError.at(path, None, "is no Excel workbook; open it and save it as .xlsx")
    try:
        return list(sheets)
    except _Refused as error:
        raise InputError.at(path, None, str(error)) from None
    except Exception as error:
        # Neither library has one kind of exception for a damaged file.
        cause = f"is damaged or has a password ({type(error).__name__}); open it and save it again"
        raise InputError.at(path, None, cause) from None


def _text(value: object, number_format: str = "") -> str:
    if value is None:
        return ""
    if isinstance(value, date | time | timedelta):
        return DATE
    if isinstance(value, int | float) and not isinstance(value, bool):
        shown = _CHAINAGE_FORMAT.search(re.sub(r'["\\ ]', "", number_format).upper())
        if shown and value >= 0:
            return f"{shown[1]}{int(value // 1000)}+{round(value % 1000, 3):03g}"
        return f"{value:.12g}"
    return str(value)


def _filled(sheet: Sheet, rows: Iterable[Iterable[str]]) -> Sheet:
    for number, cells in enumerate(rows, 1):
        row = list(cells)
        while row and not row[-1].strip():
            row.pop()
        place = f"sheet {sheet.name}: " if sheet.name else ""
        if row and number > MAX_ROWS:
            raise _Refused(f"{place}has more than the limit of {MAX_ROWS:,} rows")
        if len(row) > MAX_COLUMNS:
            raise _Refused(f"{place}row {number} has more than the limit of {MAX_COLUMNS} columns")
        if any(len(cell) > MAX_CELL_CHARACTERS for cell in row):
            raise _Refused(f"{place}row {number} has a cell of over {MAX_CELL_CHARACTERS:,} characters")
        if number <= MAX_ROWS:
            sheet.rows.append(row)
    return sheet


def _limit_sheets(count: int) -> None:
    if count > MAX_SHEETS:
        raise _Refused(f"has more than the limit of {MAX_SHEETS} sheets")


def _csv(text: str, name: str) -> Iterator[Sheet]:
    if told := re.match(r"sep=(.)\n", text):
        delimiter, text = told[1], text[told.end() - 1 :]
    else:
        # The cells of a route have commas of their own, so only those outside quotes count.
        head = re.sub(r'"[^"]*"', "", text[:8000]).split("\n")[:6]
        delimiter = max(",\t;", key=lambda each: sum(each in line for line in head))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, strict=True)
    try:
        yield _filled(Sheet(name, ""), reader)
    except csv.Error as error:
        raise _Refused(f"line {reader.line_num}: is not valid CSV ({error})") from None


def _xls(data: bytes, name: str) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    _limit_sheets(book.nsheets)

    def text(cell: xlrd.sheet.Cell) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return DATE
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        shown = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _text(cell.value, shown.format_str if shown else "")

    for page in book.sheets():
        sheet = Sheet(name, page.name, hidden=bool(page.visibility))
        sheet.hidden_rows = {row for row, info in page.rowinfo_map.items() if info.hidden}
        sheet.hidden_columns = {column for column, info in page.colinfo_map.items() if info.hidden}
        sheet.merged = [(top, end, left) for top, end, left, _ in page.merged_cells if end > top + 1]
        yield _filled(sheet, (map(text, row) for row in page.get_rows()))


def _xlsx(data: bytes, name: str) -> Iterator[Sheet]:
    import openpyxl
    from openpyxl.utils import range_boundaries

    with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
        if sum(each.file_size for each in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise _Refused(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MiB")
        # Read only, as otherwise one merged range can make openpyxl build millions of cells.
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        _limit_sheets(len(book.worksheets))
        for page in book.worksheets:
            sheet = Sheet(name, page.title, hidden=page.sheet_state != "visible")
            page.reset_dimensions()
            source = archive.read(vars(page)["_worksheet_path"]).decode(errors="replace")
            for tag, attributes in re.findall(r"<(?:\w+:)?(row|col|mergeCell) ([^<>]*)>", source):
                given = dict(re.findall(r'(\w+)="([^"]*)"', attributes))
                if tag == "mergeCell":
                    left, top, _, bottom = range_boundaries(given["ref"])
                    sheet.merged += [(top - 1, bottom, left - 1)] if left and top and bottom else []
                elif given.get("hidden") in ("1", "true") and tag == "row":
                    sheet.hidden_rows.add(int(given.get("r", 0)) - 1)
                elif given.get("hidden") in ("1", "true"):
                    sheet.hidden_columns |= set(
                        range(int(given["min"]) - 1, min(int(given["max"]), MAX_COLUMNS))
                    )
            rows = page.iter_rows()
            yield _filled(
                sheet, ((_text(each.value, each.number_format or "") for each in row) for row in rows)
            )
