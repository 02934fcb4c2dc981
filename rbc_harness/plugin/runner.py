"""The hooks of a process that runs scenarios: pytest itself, or each of xdist's workers."""

import gc
from collections.abc import Generator, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from functools import partial
from pathlib import Path

import allure_commons
import pytest
from allure_commons.model2 import TestResult
from allure_pytest.listener import AllureListener  # type: ignore[import-untyped]

from rbc_core.runtime.virtual import collecting_garbage_seldom
from rbc_harness.plugin.collect import ScenarioItem
from rbc_harness.plugin.contract import Session, as_lab
from rbc_harness.plugin.execution import RUN, ScenarioRun
from rbc_harness.results.allure import write_result
from rbc_harness.results.folder import OutputFolder, write_whole
from rbc_harness.results.known import KnownFile
from rbc_harness.results.model import Language
from rbc_harness.results.words import account_of, message_of
from rbc_harness.verdicts import Verdict

_SKIPPED = (Verdict.DEVIATION, Verdict.NOT_APPLICABLE, Verdict.PENDING)


class Runner:
    def __init__(
        self,
        session: Session,
        folder: OutputFolder,
        language: Language,
        attempts: Mapping[str, int] | None = None,
        known: KnownFile | None = None,
    ) -> None:
        self._session = session
        self._known = known
        self._attempts = attempts or {}
        self.folder = folder
        self._language = language
        self.current: ScenarioRun | None = None
        self.disk_fault: OSError | None = None

    def install(self, config: pytest.Config) -> None:
        config.pluginmanager.register(self, "rbclab-runner")
        recorders: list[object] = [_AllureFiles(self)]
        # With --alluredir, allure-pytest is listening already.
        if not config.pluginmanager.has_plugin("allure_listener"):
            recorders.append(AllureListener(config))
            config.pluginmanager.register(recorders[-1], "allure_listener")
        for recorder in recorders:
            allure_commons.plugin_manager.register(recorder)
            config.add_cleanup(partial(_unregister, recorder))
        # Searching the whole suite for garbage would stall a wall-clock bench past its tolerance.
        gc.freeze()
        config.add_cleanup(gc.unfreeze)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item: pytest.Item) -> Generator[None, object, object]:
        self.current = None
        if isinstance(item, ScenarioItem):
            self.current = item.stash[RUN] = ScenarioRun(
                item.scenario,
                item.bindings,
                self._session,
                self.folder,
                self._attempts.get(item.scenario.id, 1),
                self._language,
            )
            if self._known:
                self._known.mark([self.current.result], self._session.rbc_type)
        with collecting_garbage_seldom() if self._session.parallel else nullcontext():
            return (yield)

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_setup(self, item: pytest.Item) -> None:
        if isinstance(item, ScenarioItem):
            item.stash[RUN].admit()

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        if (run := item.stash.get(RUN, None)) is None:
            return report
        result, before = run.result, run.result.verdict
        if call.excinfo:
            run.blame(call.excinfo.value)
        if call.when == "teardown":
            run.keep_evidence()
            # Plain attributes of a report travel from xdist's workers.
            report.__dict__["rbclab_result"] = result.model_dump(mode="json")
            if fault := run.disk_fault or self.disk_fault:
                report.__dict__["rbclab_disk_fault"] = fault.strerror or str(fault)
            if (
                (lab := as_lab(self._session))
                and result.trace is None
                and result.verdict is Verdict.INCONCLUSIVE
            ):
                report.__dict__["rbclab_given_up"] = lab.given_up
        if call.when == "call" or call.excinfo or result.verdict is not before:
            report.__dict__.pop("wasxfail", None)
            report.__dict__["rbclab_verdict"] = result.verdict.value
            if result.verdict in _SKIPPED:
                report.outcome = "skipped"
                report.longrepr = (result.file, result.line, message_of(result))
            elif result.verdict is not Verdict.PASS:
                report.outcome = "failed"
                report.longrepr = f"{message_of(result)}\n{account_of(result, self._language)}"
        return report

    def write_allure(self, recorded: TestResult) -> None:
        if (run := self.current) and not (run.disk_fault or self.disk_fault):
            with self.writing():
                write_result(
                    self.folder.allure,
                    run.result,
                    self._session.rbc_type,
                    self._language,
                    recorded,
                    run.attempt,
                )

    @contextmanager
    def writing(self) -> Iterator[None]:
        """A full disk is no verdict. The scenario runs to its end, and the run then stops."""
        try:
            yield
        except OSError as error:
            self.disk_fault = error


def _unregister(recorder: object) -> None:
    allure_commons.plugin_manager.unregister(recorder)


class _AllureFiles:
    """Stores what allure-pytest records of scenarios, but not its container for each fixture."""

    def __init__(self, runner: Runner) -> None:
        self._runner = runner

    @allure_commons.hookimpl(tryfirst=True)
    def report_result(self, result: TestResult) -> None:
        self._runner.write_allure(result)

    @allure_commons.hookimpl
    def report_attached_data(self, body: str | bytes, file_name: str) -> None:
        if self._runner.current:
            data = body.encode(errors="backslashreplace") if isinstance(body, str) else body
            with self._runner.writing():
                write_whole(self._runner.folder.allure / file_name, data)

    @allure_commons.hookimpl
    def report_attached_file(self, source: str, file_name: str) -> None:
        if self._runner.current:
            self.report_attached_data(Path(source).read_bytes(), file_name)
