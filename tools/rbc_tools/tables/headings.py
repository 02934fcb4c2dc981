"""Knowing a table by its headings, however an institute orders and spells them."""

import re
import unicodedata
from collections.abc import Mapping, Sequence, Set
from enum import StrEnum
from typing import NamedTuple


class TableKind(StrEnum):
    ROUTES = "routes"
    SIGNALS = "signal points"
    BALISES = "balises"
    POINTS = "points"
    DISASTERS = "disaster areas"
    BREAKS = "chain breaks"
    CHANGES = "chainage changes"
    STATIONS = "stations"
    GRADIENTS = "gradients"
    SPEEDS = "speeds"
    NEUTRAL = "neutral sections"


class Layout(NamedTuple):
    """Each column is a pattern for its heading, with the two rows of a heading joined and its unit cut."""

    required: Mapping[str, str]
    optional: Mapping[str, str]
    title: str = ""
    """For a table whose headings other tables have too: what its title, sheet or file must say."""


_KM = "(?:里程|公里标|坐标|位置)"
_STATION = "(?:所属|所在)?(?:车站|站)(?:名称?)?|所属车|站场名称?"
_LINE = "线别|行别|上下行别?|上/下行|线路别"
_LENGTH = "(?:区段|坡段|分相区?|速度区段)?长度|坡长"
_FROM, _TO = f"(?:起点|起始|始端|开始){_KM}?", f"(?:终点|终止|终端|结束){_KM}?"
_SECTION = "(?:轨道区段|轨道电路|区段)"
_NOTE = "备注|说明|附注"
_PROFILE = {"from": _FROM, "line": _LINE, "note": _NOTE}

LAYOUTS = {
    TableKind.ROUTES: Layout(
        {
            "signal": "(?:始端|起始|起点)信号机?(?:名称)?",
            "to": "(?:终端|终点)信号机?(?:名称)?",
            "points": "(?:经过|进路)?道岔(?:位置|状态|号)?",
            "sections": f"(?:经过)?{_SECTION}(?:信息|长度.*)?",
        },
        {
            "speeds": "(?:线路|进路|允许)?速度.*",
            "kind": "进路(?:类型|性质|类别)",
            "group": "(?:始端)?应答器组?编号",
            "links": "(?:经过|链接)的?应答器.*|应答器链接.*",
            "station": _STATION,
        },
    ),
    TableKind.SIGNALS: Layout(
        {
            "at": f"(?:信号[点机]){{0,2}}{_KM}",
            "type": "(?:信号[点机]){1,2}(?:类型|类别|性质)",
            "signal": "(?:信号[点机]){1,2}(?:名称?|编号)",
            "circuit": f"{_SECTION}{{1,2}}名称?",
            "length": f"{_SECTION}{{0,2}}长度",
            "station": _STATION,
        },
        {"line": _LINE, "note": _NOTE},
    ),
    TableKind.BALISES: Layout(
        {"number": "应答器组?编[号码]|编号", "at": f"(?:应答器|安装)?{_KM}", "name": "应答器组?名称?|名称"},
        {"use": "(?:应答器)?(?:用途|功能)", "station": _STATION, "line": _LINE, "note": _NOTE},
    ),
    TableKind.POINTS: Layout(
        {"station": _STATION, "number": "道岔(?:编号|号|名称?)", "at": f"(?:道岔)?(?:岔尖|尖轨尖端)?{_KM}"},
        {"kmh": "侧向(?:允许|通过|过岔)?(?:速度|限速)", "line": _LINE},
    ),
    TableKind.DISASTERS: Layout(
        {"at": f".*监测点{_KM}?(?:起点)?|{_FROM}", "circuits": ".*(?:影响|防护)的?(?:轨道)?区段(?:名称)?"},
        {"line": _LINE, "relay": "继电器(?:名称)?", "kind": "灾害(?:类型|类别)"},
    ),
    TableKind.BREAKS: Layout(
        {"from": f"(?:断链{_KM}?)?{_FROM}|断链?前{_KM}", "to": f"(?:断链{_KM}?)?{_TO}|断链?后{_KM}"},
        {
            "line": _LINE,
            "kind": "断链(?:类型|性质|类别)",
            "long": "(?:断链长度)?长链(?:长度)?",
            "short": "(?:断链长度)?短链(?:长度)?",
            "length": "(?:断链)?长度",
        },
        "断链",
    ),
    TableKind.CHANGES: Layout(
        {"before": f"[变转]换前(?:里程系)?{_KM}", "after": f"[变转]换后(?:里程系)?{_KM}"},
        {"line": f"(?:[变转]换前)?(?:{_LINE})"},
    ),
    TableKind.STATIONS: Layout(
        {"station": _STATION, "region": "大区(?:编?号)?", "zone": "分区(?:编?号)?", "number": "车?站编?号"},
        {},
    ),
    TableKind.GRADIENTS: Layout(
        {"value": "(?:线路)?坡度值?|坡率", "to": _TO}, {"length": _LENGTH, **_PROFILE}
    ),
    TableKind.SPEEDS: Layout(
        {"value": "(?:线路|允许|最高|线路允许)?速度值?|限速值?", "to": _TO}, {"length": _LENGTH, **_PROFILE}
    ),
    TableKind.NEUTRAL: Layout(
        {"from": f"(?:分相区?)?{_FROM}", "to": f"(?:分相区?)?{_TO}"},
        {"length": _LENGTH, "line": _LINE},
        "分相",
    ),
}


class Heading(NamedTuple):
    kind: TableKind
    rows: int
    columns: dict[str, int]
    repeats: dict[str, int]
    """Columns further right under a heading that has been met."""
    units: dict[str, str]


def plain(text: str) -> str:
    """Full-width forms made ASCII, and no blanks or invisible characters."""
    return re.sub(r"[\s\u200b-\u200f\u2060\ufeff]+", "", unicodedata.normalize("NFKC", text))


def _label(text: str) -> str:
    return re.sub(r"\([^()]*\)|\[[^][]*\]|/(?:km/h|m|‰)$|[*:]", "", plain(text).lower())


def _holds_data(row: Sequence[str]) -> bool:
    return any(re.search("[0-9]", cell) and plain(cell).isascii() for cell in row)


def _two_rows(top: Sequence[str], below: Sequence[str]) -> list[str]:
    """A merged heading has its text in the first of its columns only."""
    labels, above = [], ""
    for column in range(max(len(top), len(below))):
        upper, lower = (row[column] if column < len(row) else "" for row in (top, below))
        above = upper if upper.strip() or not lower.strip() else above
        labels.append(above if plain(above) == plain(lower) else above + lower)
    return labels


def heading_at(rows: Sequence[Sequence[str]], at: int, hidden: Set[int], titles: str) -> Heading | None:
    top, below = rows[at], rows[at + 1] if at + 1 < len(rows) else ()
    if sum(bool(cell.strip()) for cell in top) < 2 or _holds_data(top):
        return None
    readings = [(1, list(top))]
    if any(cell.strip() for cell in below) and not _holds_data(below):
        readings.insert(0, (2, _two_rows(top, below)))
    for height, texts in readings:
        labels = [_label(each) for each in texts]
        order = sorted(range(len(labels)), key=lambda column: column in hidden)
        for kind, layout in LAYOUTS.items():
            found = {
                name: [column for column in order if re.fullmatch(pattern, labels[column])]
                for name, pattern in (*layout.required.items(), *layout.optional.items())
            }
            if all(found[name] for name in layout.required) and layout.title in titles + "".join(labels):
                columns = {name: matches[0] for name, matches in found.items() if matches}
                repeats = {name: matches[1] for name, matches in found.items() if len(matches) > 1}
                units = {name: plain(texts[column]).lower() for name, column in columns.items()}
                return Heading(kind, height, columns, repeats, units)
    return None


def nearly_a_heading(row: Sequence[str]) -> str:
    """What keeps a row from being the heading that it most looks like; empty if it looks like none."""
    labels, best = [_label(cell) for cell in row], (0.0, "")
    for kind, layout in LAYOUTS.items():
        lacking = [
            name
            for name, pattern in layout.required.items()
            if not any(re.fullmatch(pattern, label) for label in labels)
        ]
        if len(lacking) == 1 and len(layout.required) > 2:
            best = max(best, (len(layout.required), f"{kind} would need the column '{lacking[0]}'"))
    return best[1]
