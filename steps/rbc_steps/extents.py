"""Where a speed restriction lies: an `extent` of the site, or a `target` that a TSRS command can name."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from rbc_core.line import Position
from rbc_core.wire.ground.tsrs import MainLineExtent, SidingExtent
from rbc_harness.bench.bench import Bench
from rbc_harness.monitors.content.orders import naming, spans_of
from rbc_harness.verdicts import Inconclusive, NotApplicable
from rbc_harness.vocabulary import parameter_type
from rbc_harness.vocabulary.parameters import TYPES
from rbc_steps.roles import Place, Spot

INSIDE_SECTION_M = 100
AROUND_TOE_M = (-40, 40)
STRAIGHT_LEG_M = (10, 40)


@dataclass(frozen=True)
class Extent:
    name: str
    on: Callable[[Bench], tuple[float, float]]


@dataclass(frozen=True)
class Target:
    name: str
    on: Callable[[Bench], MainLineExtent | SidingExtent]


def main_line_extent(bench: Bench, first: Position, second: Position) -> MainLineExtent:
    line = bench.line
    line_number = line.tracks[first.track].line_number
    if line_number is None or first.track != second.track:
        raise Inconclusive(f"{line.describe(first)} and {line.describe(second)} are not on one main track")
    start, end = sorted((first, second), key=lambda position: position.at_m)
    return MainLineExtent(line_number, line.chainage_at(start), line.chainage_at(end))


def between(bench: Bench, from_m: float, to_m: float) -> MainLineExtent:
    track = bench.scene.track_ahead()
    if not 0 <= from_m < to_m <= track.length_m:
        raise Inconclusive("the restriction would have no length, or lie off the track")
    return main_line_extent(bench, track.position_at(from_m), track.position_at(to_m))


def _inside(margin_m: float, place: Place, bench: Bench) -> tuple[float, float]:
    piece = place.on(bench)
    return piece.from_m + margin_m, piece.to_m - margin_m


def _from_to(first: Spot, second: Spot, bench: Bench) -> tuple[float, float]:
    return first.on(bench), second.on(bench)


def _siding_zone(own: bool, place: Place, bench: Bench) -> SidingExtent:
    route = place.route(bench)
    for zone in bench.line.siding_zones.values():
        if zone.station == route.station and (zone.id == route.siding_zone) == own:
            return naming(bench.line, zone)
    raise NotApplicable(f"route {route.id} has no {'' if own else 'other '}siding zone")


def _at_points(reach_m: tuple[int, int], place: Place, bench: Bench) -> MainLineExtent:
    """The points by which the route leaves or joins a main track, within their track circuit."""
    route, line = place.route(bench), bench.line
    for name, lie in route.points.items():
        points = line.points[name]
        toe = points.position
        ends = [Position(toe.track, toe.at_m + metres * points.facing) for metres in reach_m]
        on_main = line.tracks[toe.track].line_number is not None
        if lie is points.to_branch and on_main:
            circuits = [line.circuit_at(end, points.facing) for end in ends]
            if all(circuit and circuit.id in route.circuits for circuit in circuits):
                return main_line_extent(bench, *ends)
    raise NotApplicable(f"route {route.id} turns off no main track")


def _beside(place: Place, bench: Bench) -> MainLineExtent:
    own, line = between(bench, *_inside(INSIDE_SECTION_M, place, bench)), bench.line
    for track in line.tracks.values():
        if track.line_number not in (None, own.line_number):
            other = MainLineExtent(track.line_number or 0, own.start, own.end)
            if spans_of(bench.line, other):
                return other
    raise NotApplicable(f"no second track runs beside {place.name}")


_Forms = Mapping[tuple[str, str], Callable[..., Any]]
_EXTENTS: _Forms = {
    ("within {place}", "{place}内"): partial(_inside, INSIDE_SECTION_M),
    ("over {place}", "{place}全长"): partial(_inside, 0),
    ("from {spot} to {spot}", "{spot}至{spot}"): _from_to,
}
_ELSEWHERE: _Forms = {
    ("in the siding zone of {place}", "{place}所属侧线分区"): partial(_siding_zone, True),
    ("in another siding zone than that of {place}", "{place}以外的侧线分区"): partial(_siding_zone, False),
    ("on the main line at the points of {place}", "{place}的正线道岔处"): partial(_at_points, AROUND_TOE_M),
    ("on the straight leg of the points of {place}", "{place}的正线道岔直股"): partial(
        _at_points, STRAIGHT_LEG_M
    ),
    ("on the other track beside {place}", "{place}的邻线"): _beside,
}
_SLOT = re.compile(r"\{(\w+)\}")


def _pattern(form: str, language: str, group: str = "?:") -> str:
    return _SLOT.sub(lambda slot: f"({group.format(slot.start())}{getattr(TYPES[slot[1]], language)})", form)


def _parse(forms: _Forms, text: str) -> tuple[tuple[str, str], list[tuple[str, str]]] | None:
    """The form that the text has, and the type and text of each of its slots."""
    for words in forms:
        for form, language in zip(words, ("en", "zh"), strict=True):
            if found := re.fullmatch(_pattern(form, language, "?P<at{}>"), text):
                return words, list(zip(_SLOT.findall(form), found.groupdict().values(), strict=True))
    return None


def _finder(forms: _Forms, text: str) -> Callable[[Bench], Any]:
    parsed = _parse(forms, text)
    assert parsed
    return partial(forms[parsed[0]], *(TYPES[kind].convert(part) for kind, part in parsed[1]))


def _in_chinese(text: str) -> str:
    parsed = _parse({**_EXTENTS, **_ELSEWHERE}, text)
    assert parsed
    parts = iter((TYPES[kind].to_chinese or str)(part) for kind, part in parsed[1])
    return _SLOT.sub(lambda _: next(parts), parsed[0][1])


def _extent(text: str) -> Extent:
    return Extent(text, _finder(_EXTENTS, text))


def _target(text: str) -> Target:
    if _parse(_ELSEWHERE, text):
        return Target(text, _finder(_ELSEWHERE, text))
    extent = _extent(text)
    return Target(text, lambda bench: between(bench, *extent.on(bench)))


def _define(name: str, forms: _Forms, convert: Callable[[str], object], describe: str) -> None:
    en = "|".join(_pattern(en, "en") for en, _ in forms)
    zh = "|".join(_pattern(zh, "zh") for _, zh in forms)
    parameter_type(name, en, zh, convert, describe, _in_chinese)


_define(
    "extent",
    _EXTENTS,
    _extent,
    f"within a place ({INSIDE_SECTION_M} m inside each end), over a place (all of it), from a spot to a spot",
)
_define(
    "target",
    {**_EXTENTS, **_ELSEWHERE},
    _target,
    "an extent on one main track, " + ", ".join(en.format(place="a place") for en, _ in _ELSEWHERE),
)
