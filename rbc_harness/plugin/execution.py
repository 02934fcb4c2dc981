"""One scenario on the bench under pytest, and the evidence that it leaves."""

import time
from contextlib import ExitStack
from datetime import datetime

import allure
import pytest

from rbc_harness.gherkin.model import Scenario
from rbc_harness.plugin import bdd
from rbc_harness.plugin.binding import Binding
from rbc_harness.plugin.contract import Bench, Session
from rbc_harness.plugin.judging import Judge
from rbc_harness.report.plot import plot_svg
from rbc_harness.report.sequence import sequence_svg
from rbc_harness.report.words import say
from rbc_harness.results.folder import OutputFolder, write_whole
from rbc_harness.results.model import FailureDetail, Language
from rbc_harness.results.text import printable
from rbc_harness.verdicts import Verdict

_DRAWN = (Verdict.FAIL, Verdict.DEVIATION, Verdict.INCONCLUSIVE)


class ScenarioRun(Judge):
    def __init__(
        self,
        scenario: Scenario,
        bindings: list[Binding],
        session: Session,
        folder: OutputFolder,
        attempt: int = 1,
        language: Language = "en",
    ) -> None:
        super().__init__(scenario, bindings, session)
        self.attempt, self.language = attempt, language
        self.disk_fault: OSError | None = None
        self.result.started = datetime.now().astimezone().isoformat(timespec="seconds")
        self._folder = folder
        self._exit = ExitStack()
        self._bench: Bench | None = None
        self._started = time.monotonic()

    def bench(self, item: pytest.Item) -> Bench:
        if self._bench is None:
            self._bench = self._exit.enter_context(self._session.scenario(self._scenario.id, self.needs))
            item.addfinalizer(self._exit.close)
            if self._scenario.site:
                vars(self._bench)["swept_site"] = self._scenario.site
        return self._bench

    def execute(self, request: pytest.FixtureRequest) -> None:
        bench = self.bench(request.node)
        with self.judging(bench), bdd.running(request, self._scenario) as run_step:
            for index in range(len(self._bindings)):
                self._run_step(bench, index, run_step)

    def keep_evidence(self, cut_short: bool = False) -> None:
        """Once the bench has cleaned up, store what it saw. Allure has closed a test that was cut short."""
        result, bench = self.result, self._bench
        result.wall_s = round(time.monotonic() - self._started, 3)
        if bench:
            try:
                self._store(bench)
                self._draw(bench, attach=not cut_short)
                _attach("whole exchange", "" if cut_short else bench.trace.exchange())
            except OSError as error:
                self.disk_fault = error
            except Exception as error:
                self.blame(error)
        if self._lab:
            self._lab.complete(result)
        # pytest keeps this object to the end of the run, and both of these hold every frame.
        self._bench = self._blamed = None

    def _store(self, bench: Bench) -> None:
        self.note_bench(bench)
        self.result.trace_digest = bench.trace.digest()
        path = self._folder.trace(self._scenario.id, self.attempt)
        path.parent.mkdir(parents=True, exist_ok=True)
        bench.trace.write(path)
        self.result.trace = path.relative_to(self._folder.path).as_posix()

    def _draw(self, bench: Bench, attach: bool) -> None:
        result = self.result
        if result.verdict not in _DRAWN or not hasattr(bench, "picture"):
            return
        ended_s = max((step.end_s or 0.0 for step in result.steps), default=0.0)
        try:
            picture = bench.picture(
                result.failure or FailureDetail(expected="", seen="", at_s=ended_s, frame=None)
            )
        except Exception as error:
            # A verdict must not depend on its illustration.
            result.remarks = [*result.remarks, f"its diagrams could not be made: {error!r}"]
            return
        path = self._folder.picture(self._scenario.id, self.attempt)
        write_whole(path, picture.model_dump_json().encode())
        result.picture = path.relative_to(self._folder.path).as_posix()
        for name, draw in (("messages", sequence_svg), ("plot", plot_svg)) if attach else ():
            if svg := draw(picture, self.language):
                allure.attach(svg, name=say(name, self.language), attachment_type=allure.attachment_type.SVG)

    def _run_step(self, bench: Bench, index: int, run_step: bdd.RunStep) -> None:
        step, mark = self._scenario.steps[index], bench.trace.mark()
        with allure.step(self.result.steps[index].text), self.step(bench, index) as guarded:
            try:
                _attach("table", "\n".join(" | ".join(row) for row in step.table or ()))
                _attach("doc string", step.docstring or "")
                run_step(index, self._bindings[index], guarded)
            finally:
                _attach("exchange", bench.trace.exchange(mark))


RUN = pytest.StashKey[ScenarioRun]()


def _attach(name: str, text: str) -> None:
    if text:
        allure.attach(printable(text), name=name, attachment_type=allure.attachment_type.TEXT)
