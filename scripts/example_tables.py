"""Writes the invented engineering tables that `rbclab line example` hands out.

python -m scripts.example_tables tools/rbc_tools/templates/tables
"""

import csv
import sys
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise, product
from pathlib import Path
from typing import NamedTuple

Rows = list[list[object]]
Workbooks = dict[str, dict[str, Rows]]

STATIONS = ("枫岭", "石门渡", "青禾", "望江东")
"""The last has no route table, and in it the chainage changes system."""
BLOCKS = (10, 7, 10)
STATION_M, BLOCK_M = 1700, 1500
STARTS_M = list(accumulate((STATION_M + count * BLOCK_M for count in BLOCKS), initial=0))
END_M = STARTS_M[-1] + STATION_M
FIRST_KM_M, SHORT_AT_M, SHORT_M, LONG_AT_M, LONG_M, CHANGE_AT_M = 10_000, 21_000, 300, 26_000, 200, 45_900
LINES = {"下行": 1, "上行": -1}
SPEEDS = ((0, 200), (9_000, 250), (22_400, 160), (23_600, 250), (40_000, 200))
REVERSE_KMH = 160
GRADIENTS = (
    (0, 0),
    (3_000, 6.5),
    (8_200, -4),
    (15_500, 0),
    (19_400, 12),
    (24_100, -2.5),
    (27_900, 0),
    (34_000, 3),
)
NEUTRAL_M = (24_350, 24_750)
SIGNED = ("编制者：________", "制表单位责任人：________")

# Metres from a station's up end.
CIRCUITS = {
    "下行": ((0, "IAG"), (160, "3-5DG"), (400, "IG"), (1300, "4-6DG"), (1540, "IBG")),
    "上行": ((0, "IIAG"), (120, "1-7DG"), (400, "IIG"), (1300, "2-8DG"), (1580, "IIBG")),
}
SIGNALS = {
    "下行": {0: "X", 400: "SI", 1300: "XI", 1700: "SF"},
    "上行": {0: "XF", 400: "SII", 1300: "XII", 1700: "S"},
}
POINTS = {"1": 160, "3": 250, "5": 320, "7": 320, "6": 1380, "8": 1380, "4": 1450, "2": 1540}
PLATFORMS = {"I": "下行", "3": "下行", "II": "上行", "4": "上行"}


class Group(NamedTuple):
    number: str
    name: str
    at_m: int
    line: str
    platform: str = ""


def reading(at_m: int) -> str:
    system, metres = "K", FIRST_KM_M + at_m + SHORT_M * (at_m > SHORT_AT_M) - LONG_M * (at_m > LONG_AT_M)
    if at_m >= CHANGE_AT_M:
        system, metres = "WJK", at_m - CHANGE_AT_M
    return f"{system}{metres // 1000}+{metres % 1000:03}"


def _table(title: str, heading: Rows, rows: Sequence[Sequence[object]]) -> Rows:
    numbered: Rows = [[number, *row] for number, row in enumerate(rows, 1)]
    signed: Rows = [[each] for each in SIGNED]
    return [
        [f"枫望线{title}"],
        ["序号", *heading[0]],
        *(["", *row] for row in heading[1:]),
        *numbered,
        *signed,
    ]


def _joints(line: str) -> Iterator[tuple[int, str, str, str]]:
    """Each with its station, its name, and the circuit on its down side."""
    for start_m, station, blocks in zip(STARTS_M, STATIONS, (*BLOCKS, 0), strict=True):
        for offset_m, circuit in CIRCUITS[line]:
            yield start_m + offset_m, station, SIGNALS[line].get(offset_m, ""), circuit
        for block in range(blocks):
            at_m = start_m + STATION_M + block * BLOCK_M
            number = (FIRST_KM_M + at_m) // 200 * 2 + (line == "下行")
            yield at_m, station, str(number) if block else SIGNALS[line][STATION_M], f"{number}A"
            yield at_m + BLOCK_M // 2, station, f"F{number + 8}", f"{number}B"
    yield END_M, STATIONS[-1], SIGNALS[line][STATION_M], ""


def _signal_rows(line: str, way: int) -> Iterator[list[object]]:
    joints = list(_joints(line))[::way]
    home, starting = ("X", "XF"), ("XI", "XII") if way > 0 else ("SI", "SII")
    for (at_m, station, name, circuit), following in zip(joints, [*joints[1:], None], strict=True):
        kind = "通过信号机" if name.isdigit() else "出站信号机" if name in starting else "没有信号机"
        if name in (*home, "S", "SF"):
            kind = "进站信号机" if (name in home) == (way > 0) else "出站口"
        ahead = (circuit if way > 0 else following[3], abs(following[0] - at_m)) if following else ("", "")
        yield [station, int(name) if name.isdigit() else name, reading(at_m), kind, *ahead]


def groups() -> Iterator[Group]:
    for (number, start_m), line in product(enumerate(STARTS_M, 1), LINES):
        blocks = (*BLOCKS, 0)[number - 1]
        places = [(-40, SIGNALS[line][0]), (STATION_M + 40, SIGNALS[line][STATION_M])]
        places += [(STATION_M + block * BLOCK_M - 20, "") for block in range(1, blocks)]
        for index, (offset_m, signal) in enumerate(places):
            if 0 < (at_m := start_m + offset_m) < END_M:
                own = 2 * index + (1 if line == "下行" else 2)
                yield Group(f"099-1-{number:02}-{own:03}", f"B{signal or at_m // 100}", at_m, line)
        siding = "3" if line == "下行" else "4"
        for own, offset_m, signal in ((68, 490, "S"), (70, 1200, "X")) if blocks else ():
            yield Group(
                f"099-1-{number:02}-{own + int(siding):03}",
                f"B{signal}{siding}",
                start_m + offset_m,
                line,
                siding,
            )


def _balise_rows(line: str) -> Iterator[list[object]]:
    for group, index in product(groups(), (1, 2)):
        if group.line == line:
            at_m = group.at_m + 5 * (index - 1) * LINES[line]
            at = reading(at_m) + "L" * (LONG_AT_M < at_m < LONG_AT_M + LONG_M)
            station = STATIONS[int(group.number[6:8]) - 1]
            yield [
                f"{group.name}-{index}",
                f"{group.number}-{index}",
                at,
                "侧线" * bool(group.platform),
                station,
            ]


def _profile(steps: Sequence[tuple[int, float]], way: int, signed: bool) -> Iterator[list[object]]:
    rows = [(low, high, value) for (low, value), (high, _) in pairwise([*steps, (END_M, 0)])][::way]
    for index, (low_m, high_m, value) in enumerate(rows):
        start, end = (reading(each) for each in (low_m, high_m)[::way])
        yield [value * way if signed else value, high_m - low_m, end, "" if index else f"起点{start}"]


def _throat(
    line: str, platform: str, far: bool
) -> tuple[list[str], list[tuple[str, int]], list[tuple[int, int]]] | None:
    """From a home signal to the platform's near end: points, sections, and where it is slowed to 45 km/h."""
    if (crosses := line != PLATFORMS[platform]) and line == "下行":
        return None
    siding, end = platform in "34", -1 if far else 1
    crossover, turnout = ("2/4" if far else "1/3"), {"下行": "56", "上行": "78"}[PLATFORMS[platform]][far]
    outer, inner = (CIRCUITS[line][index][1] for index in ((4, 3) if far else (0, 1)))
    outer_m = CIRCUITS[line][1][0]
    legs = [(inner, 85), (CIRCUITS["下行"][2 - end][1], 195)] if crosses else [(inner, 400 - outer_m)]
    points = [f"({crossover})" if crosses else crossover, f"({turnout})" if siding else turnout]
    return points, [(outer, outer_m), *legs], [(160, 250)] * crosses + [(320, 1300)] * siding


def _route_rows(number: int) -> Iterator[list[object]]:
    start_m = STARTS_M[number - 1]
    own = [each for each in groups() if each.number[6:8] == f"{number:02}"]
    for far, line, platform in product((False, True), LINES, PLATFORMS):
        if not (throat := _throat(line, platform, far)):
            continue
        (points, legs, slow), way = throat, -1 if far else 1
        home, (beyond, behind) = SIGNALS[line][STATION_M * far], ("X", "S")[::way]
        first = next((each for each in own if each.name == f"B{home}"), None)
        passed = [each for each in own if each.platform == platform][::way]
        places = [first.at_m if first else start_m, *(each.at_m for each in passed)]
        links = [
            f"{each.number[-3:]}/{abs(b - a)}" for each, (a, b) in zip(passed, pairwise(places), strict=True)
        ]
        for arriving in (True, False):
            order, length_m = (1, 1300) if arriving else (-1, 400)
            cuts = sorted({0, length_m, *(m for each in slow for m in each if m < length_m)})
            speeds = [
                f"{45 if any(a <= low < b for a, b in slow) else REVERSE_KMH}/{high - low}"
                for low, high in pairwise(cuts)
            ]
            sections = [*legs, (f"{platform}G", 900)] if arriving else legs[::-1]
            ends = (home, beyond + platform) if arriving else (behind + platform, home)
            yield [
                f"{first.number}-1" if arriving and first else "-",
                ("侧向接车" if slow else "正线接车") if arriving else "发车",
                *ends,
                ", ".join(links) if arriving and first and links else "-",
                ", ".join(points[::order]),
                ", ".join(speeds[::order]),
                ",\n".join(f"{metres}\\0\\没有信号机\\{name}" for name, metres in sections),
            ]


def workbooks() -> Workbooks:
    sheets = [
        (line, word, LINES[line] * sign) for line in LINES for word, sign in (("正向", 1), ("反向", -1))
    ]
    reverse_speeds = [(at_m, min(kmh, REVERSE_KMH)) for at_m, kmh in SPEEDS]
    signal_heading: Rows = [
        ["车站名", "信号点", "", "", "轨道区段", ""],
        ["", "名称", "里程", "类型", "名称", "长度(m)"],
    ]
    route_heading: Rows = [
        ["应答器编号", "进路类型", "始端信号机", "终端信号机", "经过应答器", "道岔", "线路速度", "轨道区段"]
    ]
    repeated = FIRST_KM_M + LONG_AT_M + SHORT_M
    books: Workbooks = {
        "线路数据表.xls": {
            f"{line}线{word}": _table(
                f"{line}线{word}信号数据表", signal_heading, list(_signal_rows(line, way))
            )
            for line, word, way in sheets
        },
        "应答器位置表.xlsx": {
            f"{line}线": _table(
                f"{line}线应答器位置表",
                [["应答器名称", "应答器编号", "里程", "备注", "车站"]],
                list(_balise_rows(line)),
            )
            for line in LINES
        },
        "线路速度表.xls": {
            line + word: _table(
                f"{line}线{word}线路速度表",
                [["速度(km/h)", "长度(m)", "终点里程", "备注"]],
                list(_profile(SPEEDS if word == "正向" else reverse_speeds, way, signed=False)),
            )
            for line, word, way in sheets
        },
        "线路坡度表.xlsx": {
            f"{line}线": _table(
                f"{line}线线路坡度表",
                [["坡度(‰)", "长度(m)", "终点里程", "备注"]],
                list(_profile(GRADIENTS, way, signed=True)),
            )
            for line, way in LINES.items()
        },
    }
    lone: dict[str, tuple[Rows, Sequence[Sequence[object]]]] = {
        "过分相信息表.csv": (
            [["线别", "起点里程", "终点里程", "长度(m)"]],
            [
                [line, *map(reading, NEUTRAL_M[::way]), NEUTRAL_M[1] - NEUTRAL_M[0]]
                for line, way in LINES.items()
            ],
        ),
        "车站信息表.csv": (
            [["车站名称", "大区编号", "分区编号", "车站编号"]],
            [[name, 99, 1, number] for number, name in enumerate(STATIONS, 1)],
        ),
        "道岔信息表.xlsx": (
            [["车站名称", "道岔编号", "岔尖里程", "侧向速度"]],
            [
                [name, int(number), reading(start_m + at_m), 45]
                for name, start_m in zip(STATIONS[:-1], STARTS_M, strict=False)
                for number, at_m in POINTS.items()
            ],
        ),
        "断链明细表.xlsx": (
            [["线别", "断链类型", "起点里程", "终点里程", "断链长度(m)"]],
            [
                ["上下行", "短链", reading(SHORT_AT_M), f"K31+{SHORT_M}", SHORT_M],
                ["上下行", "长链", reading(LONG_AT_M), f"K36+{(repeated - LONG_M) % 1000}", LONG_M],
            ],
        ),
        "里程转换表.xlsx": (
            [["变换前行别", "变换前里程", "变换后里程"]],
            [[line, "K56+000", reading(CHANGE_AT_M)] for line in LINES],
        ),
        "异物侵限信息表.xlsx": (
            [["线别", "监测点里程", "侵限影响区段名称"]],
            [
                [line, reading(23_000), next(name for at_m, _, _, name in _joints(line) if at_m == 22_900)]
                for line in LINES
            ],
        ),
    }
    for number, station in enumerate(STATIONS[:-1], 1):
        lone[f"进路表/{station}站进路信息表.xls"] = (route_heading, list(_route_rows(number)))
    return books | {name: {"Sheet1": _table(Path(name).stem, *parts)} for name, parts in lone.items()}


def write(books: Workbooks, folder: Path, csv_encoding: str = "gb18030") -> None:
    """A CSV file takes the first sheet only."""
    import openpyxl
    import xlwt

    for name, sheets in books.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.suffix == ".csv":
            with path.open("w", encoding=csv_encoding, newline="") as file:
                csv.writer(file).writerows(next(iter(sheets.values())))
        elif path.suffix == ".xlsx":
            book = openpyxl.Workbook(write_only=True)
            for title, rows in sheets.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            book.save(path)
        else:
            old = xlwt.Workbook()
            for title, rows in sheets.items():
                page = old.add_sheet(title)
                for at, row in enumerate(rows):
                    for column, value in enumerate(row):
                        page.write(at, column, value)
            old.save(path)


if __name__ == "__main__":
    write(workbooks(), Path(sys.argv[1]))
