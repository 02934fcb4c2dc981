"""The page, and the parts of it that change."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from importlib.resources import files

from jinja2 import Template
from markupsafe import Markup

from rbc_core.drawing import state, track_diagram
from rbc_core.drawing.state import Marked, TrackState, TrainMark
from rbc_core.drawing.svg import element
from rbc_core.drawing.track_diagram import MARGIN_PX, TrackDiagram
from rbc_core.line import Direction, Line, Path, PointPosition, Position
from rbc_core.maintenance.log import Grade, LogEntry
from rbc_core.maintenance.view import TrainView, View
from rbc_core.wire.radio import Level, Mode
from rbc_harness.monitors.track.ground import LOCKED
from rbc_harness.report.page import packaged, script_policy, templates
from rbc_harness.results.model import Language
from rbc_tools.live.words import say

LONGEST_AUTHORITY_M = 100_000
PARTS = ("status", "links", "trains", "routes", "restrictions", "anomalies", "alarms")


def _own(name: str) -> str:
    return (files("rbc_tools.live") / name).read_text(encoding="utf-8")


class LivePage:
    def __init__(self, line: Line, rbc: str) -> None:
        self._line, self._rbc, self._script = line, rbc, _own("live.js")
        self.policy = f"{script_policy(self._script)}; connect-src 'self'; frame-ancestors 'none'"

    @cached_property
    def _diagram(self) -> TrackDiagram:
        return TrackDiagram(self._line, self._rbc)

    @cached_property
    def _parts(self) -> Template:
        return templates().from_string(_own("parts.html.j2"))

    def html(self, language: Language) -> str:
        diagram = self._diagram
        return (
            templates()
            .from_string(_own("live.html.j2"))
            .render(
                language=language,
                say=lambda key: say(key, language),
                line=self._line,
                rbc=self._rbc,
                grades=list(Grade),
                stations=[
                    (each, round(sum(diagram.extent_of(each)) / 2) + MARGIN_PX)
                    for each in self._line.stations.values()
                ],
                diagram=Markup(
                    diagram.strip(-MARGIN_PX, diagram.layout.width + MARGIN_PX, element("g", id="overlay"))
                ),
                style=Markup(packaged("report.css") + _own("live.css") + track_diagram.STYLE + state.STYLE),
                script=Markup(self._script),
            )
        )

    def parts(self, view: View, alarms: Sequence[LogEntry], language: Language) -> dict[str, str]:
        """Markup, by the id of the element that it fills."""
        line = self._line
        values = {
            "say": lambda key: say(str(key), language),
            "view": view,
            "alarms": alarms[::-1],
            "routes": {id: each.value for id, each in view.routes.items() if each.value != "not set"},
            "place": lambda position: line.describe(position) if position else "-",
            "at": Position,
            "x_of": lambda position: round(self._diagram.layout.x(position)) + MARGIN_PX,
            "mode": lambda code: Mode(code).name if code in tuple(Mode) else "-",
            "level": lambda code: Level(code).name.replace("CTCS", "CTCS-") if code in tuple(Level) else "-",
        }
        parts = {name: self._parts.render(part=name, **values) for name in PARTS}
        return parts | {"overlay": state.drawn(self._diagram, self._track_state(view))}

    def _track_state(self, view: View) -> TrackState:
        line = self._line
        locked = [line.routes[id] for id, each in view.routes.items() if each in LOCKED]
        lies = {id: lie for route in locked for id, lie in route.points.items()}
        marked = [Marked("occupied", each.id, each.spans) for each in view.track if each.occupied]
        marked += [Marked("route", each.id, each.path.spans) for each in locked]
        marked += [Marked("restriction", f"{each.speed_kmh} km/h", each.spans) for each in view.restrictions]
        trains = []
        for train in view.trains:
            path = next(self._authority(train, lies), None)
            marked += [Marked("authority", str(train.engine), path.spans)] if path else []
            if train.front:
                trains.append(
                    TrainMark(
                        train.running_number or str(train.engine), train.front, path.direction if path else 0
                    )
                )
        return TrackState(marked, trains)

    def _authority(self, train: TrainView, lies: dict[str, PointPosition]) -> Iterator[Path]:
        """The view gives its two ends, and the routes say which way it runs between them."""
        line = self._line
        for way in Direction if train.front and train.authority_end else ():
            assert train.front and train.authority_end
            path = line.walk(
                train.front, way, LONGEST_AUTHORITY_M, lambda id: lies.get(id) or line.points[id].straight_on
            )
            if length_m := path.offset_of(train.authority_end):
                yield path.slice(0, length_m)
