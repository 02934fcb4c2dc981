"""The roles that steps name, gathered from a module for each topic and made into parameter types."""

import importlib
import pkgutil
import re
from collections.abc import Iterable, Mapping
from typing import TypeVar

from rbc_core.wire.radio import Mode
from rbc_harness.bench.scene import LEAD
from rbc_harness.vocabulary import choice_type, parameter_type
from rbc_steps.roles.terms import SECOND, Duration, Kind, Place, Point, Spot, Terms, Where

__all__ = ["SECOND", "Duration", "Kind", "Place", "Point", "Spot", "Where"]

WordsT = TypeVar("WordsT")
MeaningT = TypeVar("MeaningT")


def _merged(tables: Iterable[Mapping[WordsT, MeaningT]]) -> dict[WordsT, MeaningT]:
    merged: dict[WordsT, MeaningT] = {}
    for table in tables:
        if twice := merged.keys() & table.keys():
            raise ValueError(f"two topics define {twice}")
        merged |= table
    return merged


def _longest_first(words: Iterable[str]) -> list[str]:
    return [re.escape(word) for word in sorted(words, key=len, reverse=True)]


_TOPICS: list[Terms] = [
    importlib.import_module(f"{__name__}.{module.name}").TERMS
    for module in pkgutil.iter_modules(__path__)
    if module.name != "terms"
]
_SITES = _merged(topic.sites for topic in _TOPICS)
_KINDS = _merged(topic.messages for topic in _TOPICS)
_DURATIONS = _merged(topic.durations for topic in _TOPICS)
_PLACES = {words: Place(words[0], find) for words, find in _merged(topic.places for topic in _TOPICS).items()}
_NAMED_POINTS = _merged(topic.points for topic in _TOPICS)
_POINTS = _NAMED_POINTS | {
    (f"the {edge} of {en}", f"{zh}{edge_zh}"): Point(f"the {edge} of {en}", place, at_end=edge == "end")
    for (en, zh), place in _PLACES.items()
    for edge, edge_zh in (("start", "起点"), ("end", "终点"))
}
_SECONDS = r"\d{1,5}(?:\.\d+)?"
_POINT_BY_WORD = {word: point for words, point in _POINTS.items() for word in words}
_SPOT_EN = re.compile(
    rf"(?P<m>\d{{1,5}}) m (?P<side>before|beyond) (?P<point>{'|'.join(en for en, _ in _POINTS)})"
)
_SPOT_ZH = re.compile(
    rf"(?P<point>{'|'.join(zh for _, zh in _POINTS)})(?P<side>之前|之后)\s*(?P<m>\d{{1,5}})\s*m\s*处"
)


def _spot(text: str) -> Spot:
    found = _SPOT_EN.fullmatch(text) or _SPOT_ZH.fullmatch(text)
    assert found
    return Spot(
        _POINT_BY_WORD[found["point"]], int(found["m"]) * (-1 if found["side"] in ("before", "之前") else 1)
    )


def _spot_in_chinese(text: str) -> str:
    spot = _spot(text)
    chinese = next(zh for (_, zh), point in _POINTS.items() if point is spot.point)
    return f"{chinese}{'之前' if spot.beyond_m < 0 else '之后'}{abs(spot.beyond_m)} m处"


_OPEN_LINE_EN = r"on open line(, against the normal direction,)? with (\d{1,2}) free block sections? ahead"
_OPEN_LINE_ZH = r"在区间(反向运行)?且前方有\s*(\d{1,2})\s*个空闲闭塞分区"


def _where(text: str) -> Where:
    if found := re.fullmatch(_OPEN_LINE_EN, text) or re.fullmatch(_OPEN_LINE_ZH, text):
        sections, reverse = int(found[2]), bool(found[1])
        return Where(text, lambda sites: sites.open_line(sections, reverse))
    return next(Where(words[0], find) for words, find in _SITES.items() if text in words)


def _where_in_chinese(text: str) -> str:
    if found := re.fullmatch(_OPEN_LINE_EN, text):
        return f"在区间{'反向运行' if found[1] else ''}且前方有{found[2]}个空闲闭塞分区"
    return dict(_SITES.keys())[text]


parameter_type(
    "site",
    en="|".join((_OPEN_LINE_EN, *_longest_first(en for en, _ in _SITES))),
    zh="|".join((_OPEN_LINE_ZH, *_longest_first(zh for _, zh in _SITES))),
    convert=_where,
    describe="on open line[, against the normal direction,] with 4 free block sections ahead; "
    + "; ".join(en for en, _ in _SITES),
    to_chinese=_where_in_chinese,
)


def _half(whole: Duration) -> Duration:
    return lambda declared: whole(declared) / 2


_NAMED = _DURATIONS | {(f"half {en}", f"{zh}的一半"): _half(whole) for (en, zh), whole in _DURATIONS.items()}


def _duration(text: str) -> Duration:
    if found := re.match(_SECONDS, text):
        seconds = float(found[0])
        return lambda declared: seconds
    return next(duration for words, duration in _NAMED.items() if text in words)


parameter_type(
    "duration",
    en="|".join((rf"{_SECONDS} s", *_longest_first(en for en, _ in _NAMED))),
    zh="|".join((rf"{_SECONDS}\s*(?:s|秒)", *_longest_first(zh for _, zh in _NAMED))),
    convert=_duration,
    describe=f"20 s, or (half) {', '.join(en for en, _ in _DURATIONS)}",
    to_chinese=lambda text: dict(_NAMED.keys()).get(text, text),
)


choice_type(
    "train",
    {
        (LEAD, "列车"): LEAD,
        (SECOND, "第二列车"): SECOND,
        ("the third train", "第三列车"): "the third train",
    },
)
choice_type(
    "place",
    _PLACES,
    describe="the 3rd block section ahead (1st to 20th, counted from the first train), "
    + ", ".join(en for en, _ in _PLACES if not en.endswith("block section ahead")),
)
choice_type(
    "point", _POINTS, describe=f"the start or the end of a place, {', '.join(en for en, _ in _NAMED_POINTS)}"
)
parameter_type(
    "spot",
    _SPOT_EN.pattern,
    _SPOT_ZH.pattern,
    _spot,
    "100 m before a point, or 100 m beyond it",
    _spot_in_chinese,
)
choice_type("mode", {(mode.name, mode.name): mode for mode in Mode if mode not in (Mode.UN, Mode.SE)})
choice_type("message", {(en, zh): Kind(en, matches) for (_, en, zh), matches in _KINDS.items()})
choice_type("a_message", {(a + en, zh): Kind(a + en, matches) for (a, en, zh), matches in _KINDS.items()})
