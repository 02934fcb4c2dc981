"""The example tables, to be changed and imported."""

from rbc_tools.line_import.importer import Import
from rbc_tools.tables.findings import Kind
from scripts.example_tables import workbooks, write

SIGNALS, BALISES, SPEEDS, GRADIENTS = (
    "线路数据表.xls",
    "应答器位置表.xlsx",
    "线路速度表.xls",
    "线路坡度表.xlsx",
)
NEUTRAL, POINTS, BREAKS, STATIONS = "过分相信息表.csv", "道岔信息表.xlsx", "断链明细表.xlsx", "车站信息表.csv"
ROUTES = "进路表/石门渡站进路信息表.xls"


def imported(folder, books=None, **how):
    write(books or workbooks(), folder / "tables", **how)
    return Import(folder / "tables", folder / "overlay.toml")


def with_cell(workbook, sheet, cell, value):
    """`value` may be a function of the old one."""
    books = workbooks()
    row, column = books[workbook][sheet][int(cell[1:]) - 1], ord(cell[0]) - ord("A")
    row[column] = value(row[column]) if callable(value) else value
    return books


def faults(done):
    return [str(each) for each in done.findings if each.kind in (Kind.UNREADABLE, Kind.INCONSISTENT)]


def line_text(done, folder):
    done.write(folder / "line.toml")
    return (folder / "line.toml").read_text(encoding="utf-8")
