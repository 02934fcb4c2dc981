"""The same tables, saved in other ways, give the same line; those that cannot be read are refused."""

import datetime
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlwt

import rbc_tools.templates
from rbc_core.errors import InputError
from rbc_tools.line_import.importer import Import
from rbc_tools.tables.findings import column_letters
from rbc_tools.tables.folder import read_tables
from rbc_tools.tables.rows import chainage_in
from rbc_tools.tables.workbooks import MAX_FILE_BYTES, MAX_ROWS, read_workbook
from scripts.example_tables import workbooks, write
from tests.line_import.tables import (
    BALISES,
    POINTS,
    ROUTES,
    SIGNALS,
    SPEEDS,
    faults,
    imported,
    line_text,
    with_cell,
)

OTHER_WORDS = {
    "车站名": "所属车站",
    "应答器编号": "应答器\n编号 ",
    "终点里程": "终止公里标",
    "速度(km/h)": "允许速度（km/h）",
    "坡度(‰)": "坡率",
    "岔尖里程": "岔尖坐标",
    "始端信号机": "起始信号机名称",
    "线别": "行别",
}


def each_sheet(change):
    return {name: {title: change(rows) for title, rows in book.items()} for name, book in workbooks().items()}


def as_csv():
    return {
        f"{name.rpartition('.')[0]}-{title}.csv": {title: rows}
        for name, book in workbooks().items()
        for title, rows in book.items()
    }


def in_other_order(rows):
    if "信号数据表" in rows[0][0]:
        rows = [
            rows[0],
            ["序号", "车站名", "信号点名称", "信号点里程", "信号点类型", "区段名称", "长度"],
            *rows[3:],
        ]
    return [row[::-1] for row in rows]


def in_pages(rows):
    head = 3 if "信号数据表" in rows[0][0] else 2
    return [*rows[: head + 1], *rows[-2:], [], *rows[:head], *rows[head + 1 :]]


def full_width(rows):
    wide = {ord(each): ord(each) + 0xFEE0 for each in "0123456789+K(),/"}
    return [
        [f" {cell.translate(wide)}\u3000" if isinstance(cell, str) else str(cell) for cell in row]
        for row in rows
    ]


WAYS = {
    "csv": as_csv,
    "nameless": lambda: {
        f"{at}.xlsx": {str(n): rows for n, rows in enumerate(book.values())}
        for at, book in enumerate(workbooks().values())
    },
    "other order": lambda: each_sheet(in_other_order),
    "other words": lambda: each_sheet(
        lambda rows: [[OTHER_WORDS.get(cell, cell) for cell in row] for row in rows]
    ),
    "margins": lambda: each_sheet(lambda rows: [[], ["", "附表3"], *(["", *row] for row in rows)]),
    "pages": lambda: each_sheet(in_pages),
    "full width": lambda: each_sheet(full_width),
}


@pytest.mark.parametrize("way", WAYS)
def test_tables_saved_otherwise_give_the_same_line(tmp_path, clean, way):
    done = imported(tmp_path, WAYS[way]())
    assert faults(done) == []
    assert sorted(line_text(done, tmp_path).splitlines()[1:]) == sorted(clean[1].splitlines()[1:])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_csv_in_any_usual_encoding(tmp_path, clean, encoding):
    assert line_text(imported(tmp_path, csv_encoding=encoding), tmp_path) == clean[1]


def test_the_shipped_workbooks_are_those_of_the_script(tmp_path, clean):
    shipped = Import(Path(rbc_tools.templates.__file__).parent / "tables", tmp_path / "overlay.toml")
    assert line_text(shipped, tmp_path) == clean[1]


@pytest.mark.parametrize(
    ("text", "reads"),
    [
        ("K13+6", "K13+006"),
        ("k 13＋006", "K13+006"),
        ("13006", "K13+006"),
        ("MYK0+0", "MYK0+000"),
        ("DK1+020.6", "DK1+021"),
    ],
)
def test_spellings_of_a_chainage(text, reads):
    assert str(chainage_in(text)) == reads


@pytest.mark.parametrize("text", ["13.006", "K13+1006", "K13", "K13-006"])
def test_what_might_be_another_chainage_is_not_read(text):
    assert chainage_in(text) is None


def test_a_number_shown_as_a_chainage_keeps_its_system(tmp_path):
    book = xlwt.Workbook()
    book.add_sheet("s").write(0, 0, 3040, xlwt.easyxf(num_format_str='"MYK"0"+"000'))
    book.save(tmp_path / "a.xls")
    assert read_workbook(tmp_path / "a.xls", "a.xls")[0].rows == [["MYK3+040"]]


def test_hidden_and_merged_parts_of_a_sheet(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["车站名称", "岔尖里程", "道岔编号", "岔尖里程"],
        ["甲", "K9+000", 1, "K1+000"],
        [None, None, 3, "K2+000"],
    ):
        book.active.append(row)
    book.active.column_dimensions["B"].hidden = True
    book.active.merge_cells("A2:A3")
    old = book.copy_worksheet(book.active)
    old.sheet_state = "hidden"
    book.save(tmp_path / "a.xlsx")
    tables = read_tables(tmp_path)
    (table,) = tables.found
    assert [(row.text("station"), row.text("at")) for row in table.rows] == [
        ("甲", "K1+000"),
        ("甲", "K2+000"),
    ]
    assert [each.text[:24] for each in tables.findings] == [
        "repeats the heading of c",
        "the sheet is hidden, and",
    ]


@pytest.mark.parametrize(
    ("workbook", "sheet", "cell", "value", "cause"),
    [
        (BALISES, "下行线", "D7", "K1O+200", "holds 'K1O+200', where a chainage such as K13+767 is needed"),
        (BALISES, "下行线", "C7", "99-1-1", "where a balise number"),
        (POINTS, "Sheet1", "C5", datetime.datetime(2020, 1, 3), "has been turned into a date"),
        (SPEEDS, "下行正向", "B4", "#REF!", "where a number from 5 to 600 is needed"),
        (ROUTES, "Sheet1", "G3", "1月3日", "where a list such as 1/3, (5/7), 9 is needed"),
    ],
)
def test_an_unreadable_cell_is_named_and_the_rest_imports(tmp_path, workbook, sheet, cell, value, cause):
    done = imported(tmp_path, with_cell(workbook, sheet, cell, value))
    assert faults(done)[0].startswith(f"unreadable: {workbook}, {sheet}, {cell}: ")
    assert cause in faults(done)[0]
    assert sum(left_out for _, _, left_out in done.account()) >= 1


def test_the_track_cannot_do_without_a_signal_row(tmp_path):
    with pytest.raises(InputError, match=f"{SIGNALS}, 下行线正向, G9: is empty, where a number"):
        imported(tmp_path, with_cell(SIGNALS, "下行线正向", "G9", ""))


def test_a_missing_column_is_named(tmp_path):
    books = workbooks()
    for rows in books[BALISES].values():
        rows[1][3] = "某列"
    with pytest.raises(InputError, match=r"(?s)no table of balises.*would need the column 'at'"):
        imported(tmp_path, books)


def bomb(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * (40 << 20))


@pytest.mark.parametrize(
    ("name", "make", "cause"),
    [
        (SIGNALS, lambda path: path.write_bytes(path.read_bytes()[:9000]), "is damaged"),
        (BALISES, lambda path: path.write_bytes(path.read_bytes()[:-200]), "is damaged"),
        (BALISES, bomb, "unpacks to more than the limit of 32 MiB"),
        (SIGNALS, lambda path: path.write_text("<html><table>"), "is no Excel workbook"),
        (SIGNALS, lambda path: path.write_bytes(b""), "is empty"),
        ("big.csv", lambda path: path.write_bytes(b"1" * (MAX_FILE_BYTES + 1)), "larger than the limit"),
        ("long.csv", lambda path: path.write_text("1,2\n" * (MAX_ROWS + 1)), "limit of 20,000 rows"),
        ("wide.csv", lambda path: path.write_text("1," * 200), "limit of 100 columns"),
        ("open.csv", lambda path: path.write_text('a,b\n"c,d\n'), "line 2: is not valid CSV"),
    ],
)
def test_a_damaged_or_oversized_workbook_is_refused(tmp_path, name, make, cause):
    write(workbooks(), tmp_path)
    make(tmp_path / name)
    with pytest.raises(InputError, match=f"{name}: .*{cause}"):
        read_tables(tmp_path)


def test_columns_have_the_letters_of_a_spreadsheet():
    assert [column_letters(each) for each in (0, 25, 26, 52)] == ["A", "Z", "AA", "BA"]
