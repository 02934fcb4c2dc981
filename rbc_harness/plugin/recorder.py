"""Gathers the results of a run, from this process or xdist's workers, and writes and shows them."""

import time
from collections.abc import Generator
from datetime import datetime
from importlib.metadata import version
from pathlib import Path

import pytest

from rbc_harness.gherkin.model import Scenario, shown
from rbc_harness.plugin.collect import ScenarioItem
from rbc_harness.plugin.console import Console
from rbc_harness.plugin.contract import Session
from rbc_harness.plugin.execution import RUN
from rbc_harness.plugin.judging import planned_result
from rbc_harness.plugin.options import RunOptions
from rbc_harness.results import allure, summary
from rbc_harness.results.clauses import judge_clauses
from rbc_harness.results.folder import OutputFolder, write_whole
from rbc_harness.results.junit import junit_xml
from rbc_harness.results.model import RunResult, ScenarioResult
from rbc_harness.verdicts import Verdict

_LETTERS = {"deviation": "D", "inconclusive": "I", "error": "E", "not_applicable": "n", "pending": "p"}


class Recorder:
    def __init__(
        self,
        options: RunOptions,
        bench: Session,
        items: list[ScenarioItem],
        available: list[Scenario],
        console: Console,
    ) -> None:
        self._language = options.language
        self._folder = OutputFolder(options.out)
        self._bench = bench
        self._items = {item.nodeid: item for item in items}
        self._available = [each.clauses_for(bench.rbc_type) for each in available]
        self._console = console
        self._results = {
            item.nodeid: planned_result(item.scenario, item.bindings, bench.rbc_type) for item in items
        }
        self._reported: set[str] = set()
        self._crashed: set[str] = set()
        self._other_tests_failed = False
        self._started = time.monotonic()
        self._run = RunResult(
            rbclab=version("rbclab"),
            type=bench.rbc_type,
            started=datetime.now().astimezone().isoformat(timespec="seconds"),
            seed=options.bench.seed,
            bench=dict(bench.facts),
            selection={
                "clause": list(options.selection.clauses),
                "id": list(options.selection.ids),
                "exclude": list(options.selection.excluded),
                "shuffle": options.shuffle,
            },
            scenarios=list(self._results.values()),
        )
        console.progress(summary.header(self._run, self._language))

    @pytest.hookimpl(tryfirst=True)
    def pytest_report_teststatus(self, report: pytest.TestReport) -> tuple[str, str, str] | None:
        verdict = getattr(report, "rbclab_verdict", None)
        return (verdict, _LETTERS[verdict], verdict.upper()) if verdict in _LETTERS else None

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.nodeid not in self._results:
            self._other_tests_failed |= report.failed
        elif data := getattr(report, "rbclab_result", None):
            self._take(report.nodeid, ScenarioResult.model_validate(data))
        elif report.when not in ("setup", "call", "teardown"):
            result = self._results[report.nodeid]
            result.verdict, result.reason = Verdict.ERROR, "the worker process died in this scenario"
            self._crashed.add(report.nodeid)
            self._take(report.nodeid, result)

    def pytest_keyboard_interrupt(self, excinfo: pytest.ExceptionInfo[BaseException]) -> None:
        self._run.stopped = str(excinfo.value) or "interrupted"

    def pytest_internalerror(self, excinfo: pytest.ExceptionInfo[BaseException]) -> None:
        self._run.stopped = f"internal error: {excinfo.exconly().splitlines()[-1]}"

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> Generator[None]:
        try:
            # After Ctrl-C, this is where pytest lets the bench clean up.
            yield
        except (Exception, KeyboardInterrupt) as error:
            self._run.stopped = f"the bench did not finish cleaning up: {error!r}"
        try:
            self._finish()
        except OSError as error:
            self._run.stopped = f"the results could not be written: {error}"
        session.exitstatus = 1 if self._other_tests_failed else self._run.exit_status
        self._console.progress(["", *self._summary()])

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        terminalreporter.section("rbclab")
        for line in (*summary.header(self._run, self._language), *self._summary()):
            terminalreporter.write_line(line)

    def _take(self, nodeid: str, result: ScenarioResult) -> None:
        self._results[nodeid] = result
        self._reported.add(nodeid)
        self._console.progress(
            summary.progress(result, len(self._reported), len(self._items), self._language)
        )

    def _finish(self) -> None:
        run = self._run
        unreported = [nodeid for nodeid in self._items if nodeid not in self._reported]
        for nodeid in unreported:
            if cut_short := self._items[nodeid].stash.get(RUN, None):
                cut_short.keep_evidence()
                self._results[nodeid] = cut_short.result
        if unreported and not run.stopped:
            run.stopped = f"{len(unreported)} of {len(self._items)} scenarios were not reached"
        run.scenarios = list(self._results.values())
        run.clauses = judge_clauses(run.type, run.scenarios, self._available)
        run.notices = list(self._bench.notices)
        run.simulated_s = round(sum(each.simulated_s for each in run.scenarios), 3)
        run.wall_s = round(time.monotonic() - self._started, 3)
        write_whole(self._folder.results, run.model_dump_json(indent=1).encode() + b"\n")
        write_whole(self._folder.junit, junit_xml(run, self._language))
        for nodeid in (*unreported, *self._crashed):
            allure.write_result(self._folder.allure, self._results[nodeid], run.type, self._language)
        allure.write_overview(self._folder.allure, run, self._language)

    def _summary(self) -> list[str]:
        return list(summary.summary(self._run, Path(shown(self._folder.path)), self._language))
