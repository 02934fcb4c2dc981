"""The state of the track at one moment, drawn over a track diagram."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from rbc_core.drawing.svg import element, polyline, text
from rbc_core.drawing.track_diagram import TrackDiagram
from rbc_core.line import Position, Span

STYLE = """
.plan .occupied { stroke: #e11; stroke-width: 5 }
.plan .route { stroke: #07c; stroke-width: 5 }
.plan .authority { stroke: #0a4; stroke-width: 11; opacity: .35 }
.plan .restriction { stroke: #c60; stroke-width: 3; stroke-dasharray: 4 2 }
.plan .train { fill: #111; stroke: #fff }
.plan text.engine { font-weight: bold; font-size: 12px; paint-order: stroke; stroke: #fff; stroke-width: 4 }
"""
KINDS = ("authority", "route", "occupied", "restriction")
"""Each is drawn over those before it."""
BESIDE_PX = 8


@dataclass(frozen=True)
class Marked:
    kind: str
    label: str
    spans: tuple[Span, ...]


@dataclass(frozen=True)
class TrainMark:
    label: str
    front: Position
    direction: int
    """1 for down, -1 for up, 0 if it is not known."""


@dataclass(frozen=True)
class TrackState:
    marked: list[Marked] = field(default_factory=list)
    trains: list[TrainMark] = field(default_factory=list)


def drawn(diagram: TrackDiagram, state: TrackState) -> str:
    return "".join(_shapes(diagram, state))


def _shapes(diagram: TrackDiagram, state: TrackState) -> Iterator[str]:
    layout, tracks = diagram.layout, diagram.line.tracks
    for each in (each for kind in KINDS for each in state.marked if each.kind == kind):
        for span in (span for span in each.spans if span.track in tracks):
            shift = BESIDE_PX * layout.outward[span.track] * (each.kind == "restriction")
            yield polyline([(x, y + shift) for x, y in layout.along(span)], each.kind, each.label)
    for train in (each for each in state.trains if each.front.track in tracks):
        (x, y), way = layout.at(train.front), train.direction
        shape = f"l{-9 * way} -7h{-12 * way}v14h{12 * way}z" if way else "m-6 -6h12v12h-12z"
        yield element("path", title=train.label, d=f"M{x:.1f} {y:.1f}{shape}", class_="train")
        yield text((x - 10 * way, y + 4 - 23 * layout.outward[train.front.track]), train.label, "engine")
