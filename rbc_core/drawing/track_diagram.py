"""A line as a signalling plan: tracks, joints, signals, points, balises, areas and boundaries."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import accumulate, pairwise

from rbc_core.drawing.layout import Layout
from rbc_core.drawing.svg import Point, element, polyline, text
from rbc_core.line import Area, Direction, Line, Position, Signal, SignalKind, Span, Station, TrackKind

HEAD_PX, FOOT_PX, MARGIN_PX = 104, 58, 60
ROW_PX, LEGEND_PX = 2400, (1100.0, 64.0)
CHARACTER_PX = 6

STYLE = """
.plan { font: 10px sans-serif; fill: #222 }
.plan text { text-anchor: middle }
.plan text[text-anchor=start] { text-anchor: start }
.plan text[text-anchor=end] { text-anchor: end }
.plan polyline { fill: none; stroke: #222; stroke-width: 1 }
.plan .main { stroke-width: 3 }
.plan .side { stroke-width: 1.6 }
.plan .foreign { stroke: #999 }
.plan .station { font-size: 15px; font-weight: bold }
.plan .faint { fill: #666; font-size: 9px }
.plan .points { fill: #0b4f9e; font-weight: bold }
.plan .signal { font-weight: bold }
.plan circle { stroke: #222; fill: #fff }
.plan .red { fill: #d22 }
.plan .green { fill: #2a5 }
.plan .yellow { fill: #fc2 }
.plan .balise { fill: #fc2; stroke: #222; stroke-width: .7 }
.plan .neutral { stroke: #f90; stroke-width: 11; opacity: .7 }
.plan .disaster { stroke: #a6d; stroke-width: 8; opacity: .35 }
.plan .hole { stroke: #888; stroke-width: 13; opacity: .35 }
.plan .shunting { stroke: #3bd; stroke-width: 9; opacity: .35 }
.plan polyline.border { stroke: #d22; stroke-width: 2; stroke-dasharray: 6 3 }
.plan text.border { fill: #d22 }
.plan polyline.level { stroke: #0b4f9e; stroke-width: 2; stroke-dasharray: 6 3 }
.plan text.level { fill: #0b4f9e }
.plan .limit { stroke: #bbb; stroke-dasharray: 3 3 }
"""
_AREAS = (
    ("neutral_sections", "neutral", "neutral section 分相区"),
    ("disaster_areas", "disaster", "disaster area 灾害区"),
    ("radio_holes", "hole", "radio hole 无线盲区"),
    ("shunting_areas", "shunting", "shunting area 调车区"),
)
_LAMPS = {
    SignalKind.HOME: ("yellow", "red"),
    SignalKind.STARTING: ("green", "red"),
    SignalKind.INTERMEDIATE: ("yellow", "green"),
}


def _short(id: str, station: Station | None = None) -> str:
    """Without the station's name, with which ids begin."""
    return (id.removeprefix(f"{station.id}-") if station else id).rpartition(":")[2]


class TrackDiagram:
    def __init__(self, line: Line, rbc: str | None = None) -> None:
        """Track outside the area of `rbc`, by default the line's first, is grey."""
        self.line, self.layout = line, Layout(line)
        self._rbc = rbc or line.default_rbc.id

    def frame(self, low: float, high: float) -> Point:
        """The top and the height of the part between two x."""
        top, bottom = self.layout.heights_between(low, high)
        return top - HEAD_PX, bottom - top + HEAD_PX + FOOT_PX

    def over(self, spans: Iterable[Span], style: str, title: str = "") -> str:
        """A line along the track, for a caller's own marks too."""
        return "".join(polyline(self.layout.along(span), style, title) for span in spans)

    def extent_of(self, station: Station) -> Point:
        spans = [span for id in station.circuits for span in self.line.circuits[id].spans]
        xs = [
            self.layout.x(Position(span.track, at_m)) for span in spans for at_m in (span.from_m, span.to_m)
        ]
        return min(xs, default=0.0), max(xs, default=0.0)

    @cached_property
    def marks(self) -> list[tuple[float, float, str]]:
        """Everything that is drawn, with the x from and to which it reaches."""
        line = self.line
        return [
            *self._areas(),
            *self._circuits(),
            *self._blocks(),
            *(mark for station in line.stations.values() for mark in self._station(station)),
            *self._groups(),
            *self._boundaries(),
        ]

    def strip(self, low: float, high: float, extra: str = "", **attributes: object) -> str:
        """The part between two x, as an element of its own. `extra` is drawn on top."""
        shown = "".join(
            mark for first, last, mark in self.marks if first < high + MARGIN_PX and last > low - MARGIN_PX
        )
        top, height = self.frame(low, high)
        box = f"{low:.0f} {top:.0f} {high - low:.0f} {height:.0f}"
        size = {"width": round(high - low), "height": round(height)}
        return element("svg", shown + extra, class_="plan", viewBox=box, **size | attributes)

    def document(self, station: Station | None = None) -> str:
        """The whole line in rows, or one station."""
        low, high = self.extent_of(station) if station else (0.0, self.layout.width)
        rows = [(low - 3 * MARGIN_PX, high + 3 * MARGIN_PX)] if station else list(self._rows())
        width = max(*(last - first for first, last in rows), LEGEND_PX[0])
        tops = list(accumulate((self.frame(*row)[1] for row in rows), initial=LEGEND_PX[1]))
        strips = "".join(self.strip(*row, y=top) for row, top in zip(rows, tops, strict=False))
        title = f"{self.line.name}: {station.name}" if station else self.line.name
        head = element(
            "g", text((12, 24), title, "station", "start") + "".join(self._legend()), class_="plan"
        )
        size = {"width": round(width), "height": round(tops[-1])}
        inner = element("style", STYLE) + element("rect", fill="#fff", **size) + head + strips
        box = f"0 0 {size['width']} {size['height']}"
        return (
            element("svg", inner, title=title, xmlns="http://www.w3.org/2000/svg", viewBox=box, **size) + "\n"
        )

    def _rows(self) -> Iterator[Point]:
        """A row ends before a station rather than inside it."""
        stations = sorted(self.extent_of(each) for each in self.line.stations.values())
        low, end = -float(MARGIN_PX), self.layout.width + MARGIN_PX
        while low < end:
            high = min(low + ROW_PX, end)
            for first, last in stations:
                if first - MARGIN_PX < high < last + MARGIN_PX:
                    high = first - MARGIN_PX if first - MARGIN_PX > low + MARGIN_PX else last + MARGIN_PX
                    break
            yield low, high
            low = high

    def _legend(self) -> Iterator[str]:
        yield text((12, 46), "down 下行 →", anchor="start")
        yield element("path", d="M110 48l5 -9l5 9z", class_="balise") + text(
            (126, 46), "balise group 应答器组", anchor="start"
        )
        for index, (_, style, words) in enumerate(_AREAS):
            x = 270 + 170 * index
            yield polyline([(x, 43), (x + 22, 43)], style) + text((x + 28, 46), words, anchor="start")
        yield text((950, 46), f"grey: outside {self._rbc}", anchor="start")

    def _mark(self, spans: Iterable[Span], markup: str) -> tuple[float, float, str]:
        xs = [
            self.layout.x(Position(span.track, at_m)) for span in spans for at_m in (span.from_m, span.to_m)
        ]
        return min(xs), max(xs), markup

    def _areas(self) -> Iterator[tuple[float, float, str]]:
        for name, style, words in _AREAS:
            areas: Iterable[Area] = getattr(self.line, name).values()
            for area in areas:
                yield self._mark(area.spans, self.over(area.spans, style, f"{words} {area.id}"))

    def _circuits(self) -> Iterator[tuple[float, float, str]]:
        line, layout = self.line, self.layout
        toes = {
            (each.branch, 0 if each.facing is Direction.DOWN else line.tracks[each.branch].length_m)
            for each in line.points.values()
        }
        for circuit in line.circuits.values():
            parts = []
            for span in circuit.spans:
                style = "main" if line.tracks[span.track].kind is TrackKind.MAIN else "side"
                title = f"{circuit.id}, {span.length_m:g} m"
                parts.append(self.over([span], style + " foreign" * (circuit.rbc != self._rbc), title))
                for at_m in (m for m in (span.from_m, span.to_m) if (span.track, m) not in toes):
                    x, y = layout.at(Position(span.track, at_m))
                    parts.append(polyline([(x, y - 4), (x, y + 4)], ""))
            if circuit.station:
                parts.append(
                    self._name_on(circuit.spans[0], _short(circuit.id, line.stations[circuit.station]))
                )
            yield self._mark(circuit.spans, "".join(parts))

    def _name_on(self, span: Span, name: str) -> str:
        """On the side of the track that faces its partner, if there is room."""
        points = self.layout.along(span)
        left, right = max(
            pairwise(points),
            key=lambda pair: (pair[0][1] == pair[1][1], pair[1][0] - pair[0][0]),
        )
        if left[1] != right[1] or right[0] - left[0] < CHARACTER_PX * len(name) * 0.8:
            return ""
        return text(
            ((left[0] + right[0]) / 2, left[1] + 3 - 10 * self.layout.outward[span.track]), name, "faint"
        )

    def _blocks(self) -> Iterator[tuple[float, float, str]]:
        line = self.line
        for stretch in line.stretches.values():
            for index, block in enumerate(
                line.blocks[id] for id in stretch.blocks[:: stretch.normal_direction]
            ):
                start = line.segment(block.id, stretch.normal_direction).path.start
                (x, y), side = self.layout.at(start), self.layout.outward[start.track]
                markup = self._name_on(block.span, _short(block.id))
                if index:
                    markup += self._mast(
                        start, stretch.normal_direction, ("",), f"{block.id}, {line.describe(start)}"
                    )
                    markup += text((x, y + 3 + 32 * side), line.chainage_at(start), "faint")
                yield self._mark([block.span], markup)

    def _mast(self, position: Position, way: Direction, lamps: tuple[str, ...], title: str) -> str:
        """On the left of the track, with its foot at the joint."""
        x, y = self.layout.at(position)
        y -= 13 * way
        shapes = [polyline([(x, y - 4), (x, y + 4)], ""), polyline([(x, y), (x + 5 * way, y)], "")]
        shapes += [
            element("circle", cx=x + (9 + 8 * index) * way, cy=y, r=4, class_=lamp or None)
            for index, lamp in enumerate(lamps)
        ]
        return element("g", "".join(shapes), title=title)

    def _signal(self, signal: Signal, station: Station) -> str:
        (x, y), way = self.layout.at(signal.position), signal.direction
        mast = self._mast(
            signal.position, way, _LAMPS[signal.kind], f"{signal.id}, {self.line.describe(signal.position)}"
        )
        anchor = "end" if way is Direction.DOWN else "start"
        return mast + text((x - 3 * way, y + 3.5 - 13 * way), _short(signal.id, station), "signal", anchor)

    def _station(self, station: Station) -> Iterator[tuple[float, float, str]]:
        line, layout = self.line, self.layout
        low, high = self.extent_of(station)
        top, _ = self.frame(low, high)
        parts = [text(((low + high) / 2, top + 26), station.name, "station")]
        facts = (station.cbi, "CTCS-2" * (station.level == 2), "no routes 无进路表" * (not station.routes))
        parts.append(text(((low + high) / 2, top + 40), ", ".join(filter(None, facts)), "faint"))
        signals = [line.signals[id] for id in station.signals]
        parts += [self._signal(each, station) for each in signals]
        for way in Direction:
            homes = [each for each in signals if each.kind is SignalKind.HOME and each.direction is way]
            for home in sorted(homes, key=lambda each: layout.x(each.position) * way)[:1]:
                x, y = layout.at(home.position)
                parts.append(polyline([(x, top + 56), (x, y - 20)], "limit"))
                parts.append(text((x, top + 52), line.chainage_at(home.position)))
        for point in (line.points[id] for id in station.points):
            x, y = layout.at(point.position)
            branch = line.tracks[point.branch]
            rises = layout.at(Position(branch.id, branch.length_m / 2))[1] < y
            parts.append(element("circle", title=f"{point.id}, {point.kmh} km/h", cx=x, cy=y, r=2))
            parts.append(
                text((x - 7 * point.facing, y + (-5 if rises else 12)), _short(point.id, station), "points")
            )
        yield low, high, "".join(parts)

    def _groups(self) -> Iterator[tuple[float, float, str]]:
        for group in self.line.balise_groups.values():
            x, y = self.layout.at(group.position)
            title = f"{group.id}, {self.line.describe(group.position)}, {group.balises} balises"
            yield x, x, element("path", title=title, d=f"M{x - 4:.1f} {y + 3:.1f}l4 -8l4 8z", class_="balise")

    def _boundaries(self) -> Iterator[tuple[float, float, str]]:
        line = self.line
        sides = [(each.position, "border", each.up_side, each.down_side) for each in line.borders.values()]
        for each in line.level_boundaries.values():
            left, right = ("CTCS-2", "CTCS-3")[:: each.direction]
            sides.append((each.position, "level", left, right))
        for position, style, left, right in sides:
            (x, y), side = self.layout.at(position), self.layout.outward[position.track]
            words = text((x - 4, y + 3 + 46 * side), left, style, "end") + text(
                (x + 4, y + 3 + 46 * side), right, style, "start"
            )
            yield (
                x,
                x,
                polyline([(x, y - 20 * side), (x, y + 52 * side)], style, line.describe(position)) + words,
            )
