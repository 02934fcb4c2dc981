"""The roles that steps name: trains, parts of the site, and points on it."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from rbc_core.line import Segment, SegmentKind
from rbc_core.wire.radio import Mode
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import LEAD, Piece, Scene
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import choice_type, parameter_type

MOST_SECTIONS_AHEAD = 20
SECOND = "the second train"


@dataclass(frozen=True)
class Place:
    name: str
    find: Callable[[Scene], Piece]

    def on(self, bench: Bench) -> Piece:
        scene = bench.scene
        scene.last_named = self.find(scene)
        return scene.last_named

    def segment(self, bench: Bench) -> Segment:
        segment = self.on(bench).segment
        if segment is None:
            raise Inconclusive(f"{self.name} is not a block section or a route")
        return segment

    def route(self, bench: Bench) -> Segment:
        if not (segment := self.segment(bench)).is_route:
            raise Inconclusive(f"{self.name} is not a route")
        return segment


@dataclass(frozen=True)
class Point:
    name: str
    place: Place
    at_end: bool

    def on(self, bench: Bench) -> float:
        piece = self.place.on(bench)
        return piece.to_m if self.at_end else piece.from_m

    def described(self, bench: Bench) -> str:
        return f"{self.name}, {bench.scene.describe(self.on(bench))}"


@dataclass(frozen=True)
class Spot:
    """So many metres beyond a point; negative is before it."""

    point: Point
    beyond_m: int

    def on(self, bench: Bench) -> float:
        return self.point.on(bench) + self.beyond_m


def _block_ahead(count: int, scene: Scene) -> Piece:
    segments = scene.site.segments
    blocks = [index for index in range(scene.own_index + 1, len(segments)) if not segments[index].is_route]
    return scene.piece(blocks[count - 1] if count <= len(blocks) else len(segments))


def _from_route(kind: SegmentKind, steps_on: int, scene: Scene) -> Piece:
    index = scene.site.index_of(kind)
    if index is None:
        raise Inconclusive("the step names a part of a station, but the site has none")
    return scene.piece(index + steps_on)


def _disaster_area(scene: Scene) -> Piece:
    for from_m, to_m, area in scene.rig.setup.line.disaster_areas_on(scene.site.path):
        return Piece(area.id, from_m, to_m)
    raise Inconclusive("the step names a disaster area, but the site has none")


def _from_second_train(steps_on: int, scene: Scene) -> Piece:
    return scene.piece(scene.site.index_at(scene.actor(SECOND).front_m) + steps_on)


def _whole_site(scene: Scene) -> Piece:
    return Piece("the site", 0.0, scene.site.path.length_m)


def _last_named(scene: Scene) -> Piece:
    if scene.last_named is None:
        raise Inconclusive("no earlier step has named a section")
    return scene.last_named


def _ordinal(number: int) -> str:
    return f"{number}{ {1: 'st', 2: 'nd', 3: 'rd'}.get(number, 'th') }"


_FINDERS: dict[tuple[str, str], Callable[[Scene], Piece]] = {
    ("its own section", "本区段"): lambda scene: scene.piece(scene.own_index),
    ("that section", "该区段"): _last_named,
    ("the reception route", "接车进路"): partial(_from_route, SegmentKind.RECEPTION, 0),
    ("the departure route", "发车进路"): partial(_from_route, SegmentKind.DEPARTURE, 0),
    ("the 1st block section beyond the station", "站后第1个闭塞分区"): partial(
        _from_route, SegmentKind.DEPARTURE, 1
    ),
    ("the 2nd block section beyond the station", "站后第2个闭塞分区"): partial(
        _from_route, SegmentKind.DEPARTURE, 2
    ),
    ("the disaster area", "灾害区"): _disaster_area,
    ("the section of the second train", "第二列车所在区段"): partial(_from_second_train, 0),
    ("the section ahead of the second train", "第二列车前方区段"): partial(_from_second_train, 1),
    ("the site", "试验区段"): _whole_site,
    **{
        (f"the {_ordinal(count)} block section ahead", f"前方第{count}个闭塞分区"): partial(
            _block_ahead, count
        )
        for count in range(1, MOST_SECTIONS_AHEAD + 1)
    },
}
_PLACES = {words: Place(words[0], find) for words, find in _FINDERS.items()}
RECEPTION_ROUTE = _PLACES["the reception route", "接车进路"]
DISASTER_AREA = _PLACES["the disaster area", "灾害区"]

_POINTS = {
    ("the home signal", "进站信号机"): Point("the home signal", RECEPTION_ROUTE, at_end=False),
    ("the starting signal", "出站信号机"): Point("the starting signal", RECEPTION_ROUTE, at_end=True),
    **{
        (f"the {edge} of {en}", f"{zh}{edge_zh}"): Point(f"the {edge} of {en}", place, at_end=edge == "end")
        for (en, zh), place in _PLACES.items()
        for edge, edge_zh in (("start", "起点"), ("end", "终点"))
    },
}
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
    describe="its own section, that section, the 3rd block section ahead (1st to 20th, counted from the "
    "first train), the reception route, the departure route, the 1st or 2nd block section beyond the "
    "station, the disaster area, the section of (or ahead of) the second train, the site",
)
choice_type(
    "point", _POINTS, describe="the start or the end of a place, the home signal, the starting signal"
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
