"""A scenario's verdict: whose fault it is when a step stops it, and what the monitors add."""

import functools
import inspect
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path

import pytest

from rbc_harness.catalogue import clause_of
from rbc_harness.gherkin.model import Place, Scenario, shown
from rbc_harness.plugin.binding import Binding
from rbc_harness.plugin.contract import Bench, Session, as_lab
from rbc_harness.results.clauses import worst
from rbc_harness.results.model import FailureDetail, Part, ScenarioResult, StepResult, ViolationDetail
from rbc_harness.verdicts import Failure, Inconclusive, NoSite, NotApplicable, Pending, Verdict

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
    subject = scenario.site.subject if scenario.site else None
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
        part=Part(station=subject.station, kind=subject.kind, id=subject.id, direction=str(subject.direction))
        if subject
        else None,
        steps=steps,
    )


class Judge:
    def __init__(self, scenario: Scenario, bindings: list[Binding], session: Session) -> None:
        self.result = planned_result(scenario, bindings, session.rbc_type)
        self.needs = {each for binding in bindings for each in binding.needs}
        self._scenario = scenario
        self._bindings = bindings
        self._session = session
        self._lab = as_lab(session)
        self._blamed: BaseException | None = None
        self._own: tuple[Verdict, str] | None = None
        """What the steps alone came to."""
        self._own_failure: FailureDetail | None = None

    def admit(self) -> None:
        """Raises if the scenario is not for this device, or cannot be done on this bench."""
        if options := [each for each in self._scenario.tags.options if each not in self._session.options]:
            raise NotApplicable(f"the device does not declare the option {', '.join(options)}")
        if (site := self._scenario.site) and site.subject and site.subject.unfit:
            raise NotApplicable(site.subject.unfit)
        for step, binding in zip(self._scenario.steps, self._bindings, strict=True):
            if needs := [each for each in binding.needs if each not in self._session.capabilities]:
                by_hand = self._lab is not None and self._lab.prompted >= set(needs)
                lack = "which takes an operator on this bench" if by_hand else "which this bench lacks"
                raise Pending(f"the step {step.text!r} needs {', '.join(needs)}, {lack}")

    @contextmanager
    def judging(self, bench: Bench) -> Iterator[None]:
        """Around all the steps. However they end, the monitors have their say."""
        try:
            yield
            with self._blaming("then"):
                bench.conclude()
            self.result.verdict, self.result.reason = Verdict.PASS, ""
        except _STOPS_THE_RUN:
            raise
        except BaseException as error:
            self.blame(error)
            self._hear_monitors(bench)
            raise
        self._hear_monitors(bench)

    @contextmanager
    def step(self, bench: Bench, index: int) -> Iterator[Callable[..., object]]:
        """Gives the step's function, made to run on the bench and to take the blame for what it raises."""
        step, record = self._scenario.steps[index], self.result.steps[index]
        function, needs, lab = self._bindings[index].function, set(self._bindings[index].needs), self._lab

        @functools.wraps(function)
        def guarded(**arguments: object) -> object:
            with self._blaming(step.kind):
                with bench.step(step.kind, step.text):
                    if needs and lab and lab.asks_operator(bench, needs, step.text, function, arguments):
                        return None
                    return _accepted(function(**arguments))
                raise UnjudgedStep("the bench swallowed the step's exception")

        record.start_s = round(bench.now, 3)
        try:
            # Unless the step itself has been blamed, an exception came from a fixture or a hook.
            with self._blaming(None):
                yield guarded
            record.verdict = Verdict.PASS
        except BaseException:
            record.verdict = self.result.verdict
            raise
        finally:
            record.end_s = round(bench.now, 3)

    def blame(self, error: BaseException, kind: str | None = None) -> None:
        """Give the verdict for an exception, raised by a step of this kind or outside any step."""
        if error is self._blamed or isinstance(error, _STOPS_THE_RUN):
            return
        verdict, reason = self._judge(error, kind)
        if self.result.verdict is not Verdict.NOT_RUN:
            # After the verdict, clean-up went wrong. That spoils a pass, but never hides the first cause.
            verdict, reason = Verdict.ERROR, f"after the last step: {reason}"
            self.result.by_clause = {
                clause: Verdict.ERROR if each is Verdict.PASS else each
                for clause, each in self.result.by_clause.items()
            }
            if worst((self.result.verdict, Verdict.INCONCLUSIVE)) is self.result.verdict:
                self.result.remarks = [*self.result.remarks, reason]
                return
            if self.result.reason:
                self.result.remarks = [*self.result.remarks, f"{self.result.verdict}: {self.result.reason}"]
        self._blamed = error
        self.result.verdict, self.result.reason = verdict, reason
        self.result.no_site = isinstance(error, NoSite)
        if isinstance(error, Failure):
            self.result.failure = FailureDetail(
                expected=str(error.expected), seen=str(error.seen), at_s=error.at_s, frame=error.frame
            )
        if verdict is Verdict.ERROR:
            self.result.traceback = "".join(traceback.format_exception(error)).splitlines()

    def note_bench(self, bench: Bench) -> None:
        """Once it has cleaned up."""
        self.result.simulated_s = round(bench.simulated_s, 3)
        self.result.site = bench.site
        self.result.remarks = [*bench.remarks, *self.result.remarks]
        if load := getattr(bench, "load", None):
            self.result.load = load()
        if loss := getattr(bench, "loss", None):
            self._heed_loss(*loss)

    def _heed_loss(self, heard_s: float, cause: str) -> None:
        """Only what the device did before it died counts, for it or against it."""
        result = self.result
        ended_s = max((step.end_s or 0.0 for step in result.steps), default=0.0)
        verdict, reason = self._own or (result.verdict, result.reason)
        own_s = self._own_failure.at_s if self._own_failure else ended_s
        earlier = [each for each in result.violations if each.at_s <= heard_s]
        judged = verdict not in (Verdict.NOT_RUN, Verdict.NOT_APPLICABLE, Verdict.PENDING)
        if len(earlier) == len(result.violations) and (own_s <= heard_s or not judged):
            return
        if result.reason:
            result.remarks = [*result.remarks, f"{result.verdict}: {result.reason}"]
        result.verdict, result.reason, result.failure = verdict, reason, self._own_failure
        if judged and own_s > heard_s:
            result.verdict, result.failure = Verdict.INCONCLUSIVE, None
            result.reason = f"the device was last heard at {heard_s:.1f} s, so nothing was judged: {cause}"
        result.clauses = list(self._scenario.clauses_for(self._session.rbc_type))
        result.violations, result.by_clause = [], {}
        self._count(earlier)
        result.lost_device = result.verdict is Verdict.INCONCLUSIVE

    @contextmanager
    def _blaming(self, kind: str | None) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            self.blame(error, kind)
            raise

    def _hear_monitors(self, bench: Bench) -> None:
        self._own, self._own_failure = (self.result.verdict, self.result.reason), self.result.failure
        try:
            self._count([ViolationDetail(**asdict(each)) for each in bench.violations()])
        except Inconclusive as doubt:
            self._overrule(Verdict.INCONCLUSIVE, str(doubt))
        except Exception as error:
            self.blame(error)

    def _count(self, violations: list[ViolationDetail]) -> None:
        result = self.result
        broken = {each.clause: self._verdict_for_breaking(each.clause) for each in violations}
        if not violations:
            return
        result.violations = violations
        result.by_clause = dict.fromkeys(result.clauses, result.verdict) | broken
        result.clauses = list(result.by_clause)
        verdict = worst(broken.values())
        gravest = next(each for each in violations if broken[each.clause] is verdict)
        if self._overrule(verdict, gravest.reason):
            result.failure = gravest

    def _verdict_for_breaking(self, reference: str) -> Verdict:
        clause = clause_of(reference)
        if self._session.rbc_type not in clause.types:
            raise ValueError(f"a monitor reports a breach of {reference}, which is for the other type")
        return Verdict.DEVIATION if clause.force == "should" else Verdict.FAIL

    def _overrule(self, verdict: Verdict, reason: str) -> bool:
        """The worse verdict stands, and the other is kept as a remark."""
        result = self.result
        if worst((result.verdict, verdict)) is result.verdict:
            result.remarks = [*result.remarks, reason]
            return False
        if result.reason:
            result.remarks = [*result.remarks, f"{result.verdict}: {result.reason}"]
        result.verdict, result.reason = verdict, reason
        return True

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
