"""One scenario on the bench, and whose fault it is when it stops."""

import functools
import inspect
import time
import traceback
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

import allure
import pytest

from rbc_harness.gherkin.model import Place, Scenario, shown
from rbc_harness.plugin import bdd
from rbc_harness.plugin.binding import Binding
from rbc_harness.plugin.contract import Bench, Session
from rbc_harness.results.clauses import worst
from rbc_harness.results.folder import OutputFolder
from rbc_harness.results.model import FailureDetail, ScenarioResult, StepResult
from rbc_harness.results.text import printable
from rbc_harness.verdicts import Failure, Inconclusive, NotApplicable, Pending, Verdict

_NAMED = {Inconclusive: Verdict.INCONCLUSIVE, NotApplicable: Verdict.NOT_APPLICABLE, Pending: Verdict.PENDING}
_STOPS_THE_RUN = (KeyboardInterrupt, pytest.exit.Exception)


class UnjudgedStep(Exception):
    """A step returned its finding, or its work, where it should have raised or done it."""


def planned_result(scenario: Scenario, bindings: list[Binding], rbc_type: str) -> ScenarioResult:
    """The scenario's record before it has run."""
    steps = [
        StepResult(
            keyword=step.keyword,
            kind=step.kind,
            text=step.text,
            text_zh=(binding.match and binding.match.in_chinese()) or "",
            line=step.place.line,
        )
        for step, binding in zip(scenario.steps, bindings, strict=True)
    ]
    return ScenarioResult(
        id=scenario.id,
        title=scenario.title,
        title_zh=scenario.title_zh,
        clauses=list(scenario.clauses_for(rbc_type)),
        reason="the run stopped before this scenario was finished",
        feature=scenario.feature,
        rule=scenario.rule,
        file=shown(scenario.place.path),
        line=scenario.place.line,
        tags=list(scenario.tags.plain),
        example=scenario.example,
        steps=steps,
    )


class ScenarioRun:
    def __init__(
        self, scenario: Scenario, bindings: list[Binding], session: Session, folder: OutputFolder
    ) -> None:
        self.result = planned_result(scenario, bindings, session.rbc_type)
        self._scenario = scenario
        self._bindings = bindings
        self._session = session
        self._folder = folder
        self._exit = ExitStack()
        self._bench: Bench | None = None
        self._blamed: BaseException | None = None
        self._started = time.monotonic()

    def admit(self) -> None:
        """Raises if the scenario is not for this device, or cannot be done on this bench."""
        if options := [each for each in self._scenario.tags.options if each not in self._session.options]:
            raise NotApplicable(f"the device does not declare the option {', '.join(options)}")
        for step, binding in zip(self._scenario.steps, self._bindings, strict=True):
            if needs := [each for each in binding.needs if each not in self._session.capabilities]:
                raise Pending(f"the step {step.text!r} needs {', '.join(needs)}, which this bench lacks")

    def bench(self, item: pytest.Item) -> Bench:
        if self._bench is None:
            needs = {each for binding in self._bindings for each in binding.needs}
            self._bench = self._exit.enter_context(self._session.scenario(self._scenario.id, needs))
            item.addfinalizer(self._exit.close)
        return self._bench

    def execute(self, request: pytest.FixtureRequest) -> None:
        bench = self.bench(request.node)
        with bdd.running(request, self._scenario) as run_step:
            for index, binding in enumerate(self._bindings):
                self._step(bench, index, binding, run_step)
        try:
            bench.conclude()
        except Exception as error:
            self.blame(error, "then")
            raise
        self.result.verdict, self.result.reason = Verdict.PASS, ""

    def blame(self, error: BaseException, kind: str | None = None) -> None:
        """Give the verdict for an exception, raised by a step of this kind or outside any step."""
        if error is self._blamed or isinstance(error, _STOPS_THE_RUN):
            return
        verdict, reason = self._judge(error, kind)
        if self._blamed is not None or self.result.verdict is Verdict.PASS:
            # After the verdict, clean-up went wrong. That spoils a pass, but never hides the first cause.
            verdict, reason = Verdict.ERROR, f"after the last step: {reason}"
            if worst((self.result.verdict, Verdict.INCONCLUSIVE)) is self.result.verdict:
                self.result.remarks = [*self.result.remarks, reason]
                return
            if self.result.reason:
                self.result.remarks = [*self.result.remarks, f"{self.result.verdict}: {self.result.reason}"]
        self._blamed = error
        self.result.verdict, self.result.reason = verdict, reason
        if isinstance(error, Failure):
            self.result.failure = FailureDetail(
                expected=str(error.expected), seen=str(error.seen), at_s=error.at_s, frame=error.frame
            )
        if verdict is Verdict.ERROR:
            self.result.traceback = "".join(traceback.format_exception(error)).splitlines()

    def keep_evidence(self) -> None:
        """Once the bench has cleaned up, store what it saw."""
        result, bench = self.result, self._bench
        result.wall_s = round(time.monotonic() - self._started, 3)
        if bench is None:
            return
        try:
            result.simulated_s = round(bench.simulated_s, 3)
            result.site = bench.site
            result.remarks = [*bench.remarks, *result.remarks]
            result.trace_digest = bench.trace.digest()
            path = self._folder.trace(self._scenario.id)
            bench.trace.write(path)
            result.trace = path.relative_to(self._folder.path).as_posix()
            _attach("whole exchange", bench.trace.exchange())
        except Exception as error:
            self.blame(error)
        # pytest keeps this object to the end of the run, and both of these hold every frame.
        self._bench = self._blamed = None

    def _step(self, bench: Bench, index: int, binding: Binding, run_step: bdd.RunStep) -> None:
        step, record = self._scenario.steps[index], self.result.steps[index]
        mark = bench.trace.mark()
        record.start_s = round(bench.now, 3)
        with allure.step(record.text):
            try:
                _attach("table", "\n".join(" | ".join(row) for row in step.table or ()))
                _attach("doc string", step.docstring or "")
                run_step(index, binding, self._guarded(bench, step.kind, step.text, binding.function))
                record.verdict = Verdict.PASS
            except BaseException as error:
                # Unless the step itself has been blamed, this came from a fixture or a hook.
                self.blame(error)
                record.verdict = self.result.verdict
                raise
            finally:
                record.end_s = round(bench.now, 3)
                _attach("exchange", bench.trace.exchange(mark))

    def _guarded(
        self, bench: Bench, kind: str, text: str, function: Callable[..., object]
    ) -> Callable[..., object]:
        @functools.wraps(function)
        def guarded(**arguments: object) -> object:
            try:
                with bench.step(kind, text):
                    return _accepted(function(**arguments))
                raise UnjudgedStep("the bench swallowed the step's exception")
            except BaseException as error:
                self.blame(error, kind)
                raise

        return guarded

    def _judge(self, error: BaseException, kind: str | None) -> tuple[Verdict, str]:
        for exception, verdict in _NAMED.items():
            if isinstance(error, exception):
                return verdict, str(error) or f"raised at {_origin(error)}"
        if isinstance(error, pytest.skip.Exception | pytest.xfail.Exception):
            return Verdict.INCONCLUSIVE, f"skipped by pytest.skip or xfail, so nothing was judged: {error}"
        if kind and isinstance(error, AssertionError | pytest.fail.Exception):
            message = str(error) or f"the assertion at {_origin(error)} does not hold"
            if kind != "then":
                return Verdict.INCONCLUSIVE, f"a {kind.title()} was not reached: {message}"
            verdict = (
                Verdict.DEVIATION if self._scenario.is_advisory(self._session.rbc_type) else Verdict.FAIL
            )
            return verdict, f"{', '.join(self.result.clauses)}: {message}"
        if isinstance(error, UnjudgedStep):
            return Verdict.ERROR, str(error)
        return Verdict.ERROR, f"{type(error).__name__}: {error} (at {_origin(error)})"


RUN = pytest.StashKey[ScenarioRun]()


def _accepted(value: object) -> object:
    if value is False:
        raise UnjudgedStep("the step returned False; to judge the device it must assert, or raise Failure")
    if inspect.isawaitable(value) or inspect.isgenerator(value) or inspect.isasyncgen(value):
        if inspect.iscoroutine(value):
            value.close()
        raise UnjudgedStep("the step returned an awaitable or a generator, whose body never ran")
    return value


def _origin(error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    return str(Place(Path(frames[-1].filename), frames[-1].lineno or 0)) if frames else "an unknown place"


def _attach(name: str, text: str) -> None:
    if text:
        allure.attach(printable(text), name=name, attachment_type=allure.attachment_type.TEXT)
