"""report.html: one file, which asks nothing of any other."""

import hashlib
from base64 import b64encode
from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from functools import cached_property, partial
from importlib.resources import files
from typing import NamedTuple
from urllib.parse import quote

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from rbc_core.drawing import state, track_diagram
from rbc_core.drawing.track_diagram import TrackDiagram
from rbc_core.errors import InputError
from rbc_core.line import Position, load_line
from rbc_harness.catalogue import clause_of
from rbc_harness.catalogue.wording import summary_of, topic_of
from rbc_harness.report.conclusion import conclusion_of
from rbc_harness.report.facts import facts_of, repeat_command
from rbc_harness.report.load import load_facts, load_svg
from rbc_harness.report.picture import Picture, read_picture
from rbc_harness.report.plot import plot_svg
from rbc_harness.report.sequence import sequence_svg
from rbc_harness.report.words import clause_reason, say
from rbc_harness.results.coverage import JUDGED, coverage
from rbc_harness.results.folder import OutputFolder
from rbc_harness.results.model import Language, RunResult, ScenarioResult
from rbc_harness.results.text import file_stem
from rbc_harness.results.words import step_line, title_of, verdict_phrase
from rbc_harness.verdicts import Verdict

TROUBLES = (Verdict.FAIL, Verdict.ERROR, Verdict.INCONCLUSIVE, Verdict.DEVIATION)
DIAGRAM_BYTES = 8 << 20
"""With this much for diagrams, a campaign in which everything fails still stays under 15 MB."""
OPEN_AT_FIRST = 3
TRACK_PX = (1040, 2600)


class Diagrams(NamedTuple):
    picture: Picture
    sequence: Markup
    plot: Markup
    track: Markup


def packaged(name: str) -> str:
    return (files("rbc_harness.report") / name).read_text(encoding="utf-8")


def script_policy(script: str) -> str:
    """A Content-Security-Policy under which only that script runs, and nothing is fetched."""
    digest = b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return f"default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"


def templates() -> Environment:
    return Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)


class Page:
    def __init__(
        self, run: RunResult, folder: OutputFolder, language: Language, first: Collection[str] = ()
    ) -> None:
        """The scenarios with the ids in `first` are sure to get their diagrams."""
        self._run, self._folder, self._language = run, folder, language
        troubled = [each for verdict in TROUBLES for each in run.scenarios if each.verdict is verdict]
        self._troubled = sorted(troubled, key=lambda each: (each.id not in first, bool(each.known)))
        self._room = DIAGRAM_BYTES

    def html(self, to_folder: str = "") -> bytes:
        """`to_folder` leads from the page to the run's folder."""
        run, language, script = self._run, self._language, packaged("report.js")
        topics = defaultdict(list)
        for clause in run.clauses:
            topics[topic_of(clause.id, language)].append(clause)
        stations = defaultdict(list)
        for covered in coverage(run.scenarios):
            stations[covered.part.station].append(covered)
        page = (
            templates()
            .from_string(packaged("report.html.j2"))
            .render(
                run=run,
                language=language,
                policy=script_policy(script),
                script=Markup(script),
                style=Markup(packaged("report.css") + track_diagram.STYLE + state.STYLE),
                say=lambda key, *values: say(key, language, *values),
                word=lambda verdict: verdict_phrase(Verdict(verdict), language),
                title=partial(title_of, language=language),
                step=partial(step_line, language=language),
                summary=lambda reference: summary_of(clause_of(reference).id, language),
                reason=partial(clause_reason, language=language),
                anchor=lambda id: f"s-{file_stem(id)}",
                link=lambda path: f"./{to_folder}{quote(path)}",
                conclusion=conclusion_of(run, language),
                facts=list(facts_of(run, language)),
                troubled=self._troubled,
                troubled_ids={each.id for each in self._troubled},
                open_at_first=OPEN_AT_FIRST,
                broken=broken_clauses,
                diagrams=self._diagrams,
                command=partial(repeat_command, run),
                load_plot=lambda load: Markup(load_svg(load, language)),
                load_facts=partial(load_facts, language=language),
                topics=topics,
                stations=stations,
                judged=JUDGED,
            )
        )
        return page.encode(errors="backslashreplace")

    def _diagrams(self, scenario: ScenarioResult) -> Diagrams | None:
        picture = (
            read_picture(self._folder.path / scenario.picture)
            if scenario.picture and self._room > 0
            else None
        )
        if picture is None:
            return None
        drawn = (
            sequence_svg(picture, self._language),
            plot_svg(picture, self._language),
            self._track(picture),
        )
        self._room -= sum(len(each.encode()) for each in drawn) + 140 * len(picture.fields)
        return Diagrams(picture, *map(Markup, drawn))

    @cached_property
    def _diagram(self) -> TrackDiagram | None:
        with suppress(InputError):
            return TrackDiagram(load_line(self._folder.line))
        return None

    def _track(self, picture: Picture) -> str:
        diagram, marks = self._diagram, picture.state
        if diagram is None or diagram.line.name != picture.line:
            return ""
        spans = [span for each in marks.marked if each.kind == "authority" for span in each.spans]
        places = [
            *(each.front for each in marks.trains),
            *(Position(each.track, each.to_m) for each in spans),
        ]
        xs = [diagram.layout.x(each) for each in places if each.track in diagram.line.tracks]
        if not xs:
            return ""
        width = min(max(max(xs) - min(xs) + 300, TRACK_PX[0]), TRACK_PX[1])
        low = min(max((min(xs) + max(xs) - width) / 2, xs[0] - width + 150), xs[0] - 150)
        return diagram.strip(low, low + width, state.drawn(diagram, marks))


def broken_clauses(scenario: ScenarioResult) -> list[str]:
    """Those under which it has its own verdict, that of the monitor whose finding counts first."""
    own = [each for each in scenario.clauses if scenario.verdict_under(each) is scenario.verdict]
    counting = [each.clause for each in scenario.violations if each.reason == scenario.reason]
    return list(dict.fromkeys((*counting, *own))) or scenario.clauses
