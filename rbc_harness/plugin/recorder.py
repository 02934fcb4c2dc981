"""Gathers the results of a run, from this process or xdist's workers, and writes and shows them."""

import time
from collections.abc import Generator, Sequence
from datetime import datetime
from pathlib import Path

import pytest

from rbc_harness.gherkin.model import Scenario, shown
from rbc_harness.plugin.benches import Benches
from rbc_harness.plugin.collect import ScenarioItem
from rbc_harness.plugin.console import Console
from rbc_harness.plugin.execution import RUN
from rbc_harness.plugin.judging import planned_result
from rbc_harness.plugin.options import RunOptions
from rbc_harness.plugin.spreading import Spreader
from rbc_harness.report.publishing import publish
from rbc_harness.results import allure, journal, summary
from rbc_harness.results.clauses import judge_clauses
from rbc_harness.results.coverage import coverage, coverage_csv
from rbc_harness.results.folder import OutputFolder, write_whole
from rbc_harness.results.journal import Entry, History
from rbc_harness.results.junit import junit_xml
from rbc_harness.results.model import ScenarioResult
from rbc_harness.results.notices import notices_of
from rbc_harness.verdicts import Verdict

_LETTERS = {"deviation": "D", "inconclusive": "I", "error": "E", "not_applicable": "n", "pending": "p"}
IN_PROGRESS = "the run was still going, or had been killed, when this was written"
WRITING_SHARE = 0.01
"""On virtual time, results.json is brought up to date only as often as this share of the time allows."""


class Recorder:
    def __init__(
        self,
        session: pytest.Session,
        options: RunOptions,
        benches: Benches,
        history: History,
        planned: Sequence[ScenarioItem],
        available: Sequence[Scenario],
        console: Console,
        spreader: Spreader | None,
    ) -> None:
        """`planned` is the whole campaign, of which the session's items are to run now."""
        rbc_type = benches.first.rbc_type
        self._session = session
        self._language = options.language
        self._folder = OutputFolder(options.out)
        self._benches = benches
        self._history = history
        self._spreader = spreader
        self._items = {item.nodeid: item for item in session.items if isinstance(item, ScenarioItem)}
        self._planned = {
            item.scenario.id: planned_result(item.scenario, item.bindings, rbc_type) for item in planned
        }
        self._available = [each.clauses_for(rbc_type) for each in available]
        self._console = console
        self._reported: set[str] = set()
        self._unrecorded: set[str] = set()
        """Scenarios for which no process has written an Allure result."""
        self._awaiting_person = {
            nodeid for nodeid, item in self._items.items() if item.needs & benches.prompted
        }
        self._other_tests_failed = self._disk_failed = False
        self._started, self._earlier_wall_s = time.monotonic(), history.wall_s
        self._next_writing = 0.0
        self._run = history.heading.run.model_copy(update={"scenarios": list(self._planned.values())})
        console.progress(summary.header(self._run, self._language))
        if history.results:
            console.progress([f"Carrying on: {len(self._items)} of {len(planned)} scenarios are to run.", ""])
        self._write_interim()

    @pytest.hookimpl(tryfirst=True)
    def pytest_report_teststatus(self, report: pytest.TestReport) -> tuple[str, str, str] | None:
        verdict = getattr(report, "rbclab_verdict", None)
        return (verdict, _LETTERS[verdict], verdict.upper()) if verdict in _LETTERS else None

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        item, spreader = self._items.get(report.nodeid), self._spreader
        if item is None:
            self._other_tests_failed |= report.failed
            return
        planned = self._planned[item.scenario.id]
        if data := getattr(report, "rbclab_result", None):
            result = ScenarioResult.model_validate(data | {"file": planned.file})
        elif report.when not in ("setup", "call", "teardown"):
            result = planned.model_copy(
                update={"verdict": Verdict.ERROR, "reason": "the worker process died in this scenario"}
            )
            self._unrecorded.add(result.id)
        else:
            return
        if fault := getattr(report, "rbclab_disk_fault", None) or (spreader and spreader.disk_fault):
            self._stop_for_disk(fault)
            return
        node = getattr(report, "node", None)
        if spreader and len(self._benches.all) > 1:
            result.bench = spreader.name_of(node)
        if not self._keep(result):
            return
        cause = getattr(report, "rbclab_given_up", None)
        if spreader and cause and spreader.scheduling.withdraw(node, report.nodeid):
            spreader.problems.append(f"The bench {result.bench} dropped out: {cause}")
            self._console.progress(spreader.problems[-1:])
            return
        self._show(report.nodeid, result)

    def pytest_keyboard_interrupt(self, excinfo: pytest.ExceptionInfo[BaseException]) -> None:
        self._run.stopped = self._run.stopped or str(excinfo.value) or "interrupted"
        self._console.progress(["", "Cleaning up. Press Ctrl-C again to leave the bench as it is."])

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
            self._stop_for_disk(error)
        session.exitstatus = 1 if self._other_tests_failed else self._run.exit_status
        self._console.progress(["", *self._summary()])

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        terminalreporter.section("rbclab")
        for line in (*summary.header(self._run, self._language), *self._summary()):
            terminalreporter.write_line(line)

    def _keep(self, result: ScenarioResult) -> bool:
        entry = Entry(scenario=result)
        try:
            journal.append(self._folder.journal, entry)
        except OSError as error:
            self._stop_for_disk(error)
            return False
        self._history.take(entry)
        return True

    def _show(self, nodeid: str, result: ScenarioResult) -> None:
        self._reported.add(nodeid)
        if time.monotonic() >= self._next_writing:
            self._write_interim()
        self._console.progress(
            summary.progress(result, len(self._reported), len(self._items), self._language)
        )
        if nodeid in self._awaiting_person:
            self._awaiting_person.remove(nodeid)
            attended = self._benches.prompted <= self._benches.capabilities
            if attended and not self._awaiting_person and len(self._reported) < len(self._items):
                self._console.progress(["", "The rest of the run needs nobody.", ""])

    def _stop_for_disk(self, fault: object) -> None:
        """A verdict without its evidence does not count, so that scenario is run again."""
        if not self._disk_failed:
            self._disk_failed = True
            cause = getattr(fault, "strerror", None) or fault
            self._run.stopped = self._session.shouldstop = f"the results could not be written: {cause}"
            if workers := self._session.config.pluginmanager.get_plugin("dsession"):
                vars(workers)["shouldstop"] = self._run.stopped
            if self._spreader:
                self._spreader.scheduling.stopping = True

    def _bring_up_to_date(self) -> None:
        run, history = self._run, self._history
        run.scenarios = [history.results.get(name, planned) for name, planned in self._planned.items()]
        run.inspections, run.resumed = history.inspections, history.resumed
        run.clauses = judge_clauses(run.type, run.scenarios, self._available, run.inspections)
        dropouts = self._spreader.problems if self._spreader else ()
        notices = (
            *history.heading.run.notices,
            *self._benches.notices,
            *dropouts,
            *notices_of(run.scenarios),
        )
        run.notices = list(dict.fromkeys(notices))
        run.simulated_s = round(sum(each.simulated_s for each in run.scenarios), 3)
        run.wall_s = round(self._earlier_wall_s + time.monotonic() - self._started, 3)

    def _write_interim(self) -> None:
        began = time.monotonic()
        self._bring_up_to_date()
        interim = self._run.model_copy(update={"stopped": IN_PROGRESS})
        try:
            write_whole(self._folder.results, interim.model_dump_json(indent=1).encode() + b"\n")
        except OSError as error:
            self._stop_for_disk(error)
        if self._benches.first.parallel:
            self._next_writing = began + (time.monotonic() - began) / WRITING_SHARE

    def _finish(self) -> None:
        run = self._run
        unreported = [item for nodeid, item in self._items.items() if nodeid not in self._reported]
        for item in () if self._disk_failed else unreported:
            if cut_short := item.stash.get(RUN, None):
                cut_short.keep_evidence(cut_short=True)
                if cut_short.disk_fault is None and self._keep(cut_short.result):
                    self._unrecorded.add(item.scenario.id)
        if unreported and not run.stopped:
            run.stopped = f"{len(unreported)} of {len(self._items)} scenarios were not reached"
        self._bring_up_to_date()
        run.finished, run.language = datetime.now().astimezone().isoformat(timespec="seconds"), self._language
        write_whole(self._folder.results, run.model_dump_json(indent=1).encode() + b"\n", durable=True)
        write_whole(self._folder.junit, junit_xml(run, self._language))
        if covered := coverage(run.scenarios):
            write_whole(self._folder.coverage, coverage_csv(covered))
        for each in run.scenarios:
            attempt = max(self._history.attempts[each.id], 1)
            recorded = allure.result_path(self._folder.allure, each.id, run.type, attempt).exists()
            if each.id in self._unrecorded or each.verdict is Verdict.NOT_RUN or not recorded:
                allure.write_result(self._folder.allure, each, run.type, self._language, attempt=attempt)
        allure.write_overview(self._folder.allure, run, self._language)
        publish(run, self._folder)

    def _summary(self) -> list[str]:
        return list(summary.summary(self._run, Path(shown(self._folder.path)), self._language))
