"""One scenario on the bench under pytest, and the evidence that it leaves."""

import time
from contextlib import ExitStack

import allure
import pytest

from rbc_harness.gherkin.model import Scenario
from rbc_harness.plugin import bdd
from rbc_harness.plugin.binding import Binding
from rbc_harness.plugin.contract import Bench, Session
from rbc_harness.plugin.judging import Judge
from rbc_harness.results.folder import OutputFolder
from rbc_harness.results.text import printable


class ScenarioRun(Judge):
    def __init__(
        self, scenario: Scenario, bindings: list[Binding], session: Session, folder: OutputFolder
    ) -> None:
        super().__init__(scenario, bindings, session)
        self._folder = folder
        self._exit = ExitStack()
        self._bench: Bench | None = None
        self._started = time.monotonic()

    def bench(self, item: pytest.Item) -> Bench:
        if self._bench is None:
            self._bench = self._exit.enter_context(self._session.scenario(self._scenario.id, self.needs))
            item.addfinalizer(self._exit.close)
        return self._bench

    def execute(self, request: pytest.FixtureRequest) -> None:
        bench = self.bench(request.node)
        with self.judging(bench), bdd.running(request, self._scenario) as run_step:
            for index in range(len(self._bindings)):
                self._run_step(bench, index, run_step)

    def keep_evidence(self) -> None:
        """Once the bench has cleaned up, store what it saw."""
        result, bench = self.result, self._bench
        result.wall_s = round(time.monotonic() - self._started, 3)
        if bench is None:
            return
        try:
            self.note_bench(bench)
            result.trace_digest = bench.trace.digest()
            path = self._folder.trace(self._scenario.id)
            bench.trace.write(path)
            result.trace = path.relative_to(self._folder.path).as_posix()
            _attach("whole exchange", bench.trace.exchange())
        except Exception as error:
            self.blame(error)
        # pytest keeps this object to the end of the run, and both of these hold every frame.
        self._bench = self._blamed = None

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
