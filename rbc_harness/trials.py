"""Scenarios run for their verdicts alone: the steps, monitors and judge of `rbclab run`, without its files.

Qualification, exploration and mutation run thousands of them. Import the step modules first.
"""

import inspect
import multiprocessing
import signal
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple, TypeVar

from rbc_harness.bench.bench import Bench
from rbc_harness.bench.session import BenchSession
from rbc_harness.gherkin.files import find_features
from rbc_harness.gherkin.model import Problems, Scenario, Step, check_unique_ids
from rbc_harness.gherkin.reader import read_feature
from rbc_harness.plugin.binding import Binder, Binding
from rbc_harness.plugin.judging import Judge
from rbc_harness.results.model import ScenarioResult

JobT = TypeVar("JobT")
DoneT = TypeVar("DoneT")


class Trial(NamedTuple):
    result: ScenarioResult
    bench: Bench | None
    """Cleaned up, with its trace. None if the scenario never began."""


class Trials:
    def __init__(self, paths: Iterable[Path] = ()) -> None:
        """Reads the features at these paths. Raises InputError for any problem in them."""
        problems = Problems()
        self._binder = Binder(Path.cwd() / "any.feature", problems)
        self._problems = problems
        self.scenarios = [
            scenario
            for path in find_features(paths, problems)
            for scenario in read_feature(path, problems, self._binder.is_step)
        ]
        check_unique_ids(self.scenarios, problems)
        problems.refuse()

    def bind(self, scenario: Scenario) -> list[Binding]:
        """Any scenario will do, not only one that was read. Raises InputError for an undefined step."""
        bindings = self._binder.bind(scenario)
        self._problems.refuse()
        return bindings

    def run(
        self, scenario: Scenario, session: BenchSession, at_end: Callable[[Bench], object] | None = None
    ) -> Trial:
        """`at_end` sees the bench as the monitors did, before the clean-up."""
        bindings, bench = self.bind(scenario), None
        judge = Judge(scenario, bindings, session)
        try:
            judge.admit()
            with session.scenario(scenario.id, judge.needs) as bench:
                try:
                    _run_steps(judge, bench, scenario.steps, bindings)
                finally:
                    if at_end:
                        at_end(bench)
        except Exception as error:
            judge.blame(error)
        if bench:
            judge.note_bench(bench)
        return Trial(judge.result, bench)


def _run_steps(judge: Judge, bench: Bench, steps: Sequence[Step], bindings: Sequence[Binding]) -> None:
    with judge.judging(bench):
        for index, (step, binding) in enumerate(zip(steps, bindings, strict=True)):
            with judge.step(bench, index) as guarded:
                arguments = binding.arguments()
                if "bench" in inspect.signature(binding.function).parameters:
                    arguments["bench"] = bench
                if step.table is not None:
                    arguments["datatable"] = [list(row) for row in step.table]
                if step.docstring is not None:
                    arguments["docstring"] = step.docstring
                guarded(**arguments)


def _leave_signals_to_parent() -> None:
    """Ctrl-C is for the parent to report, and a handler of its own must not outlive the fork."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def in_parallel(
    work: Callable[[JobT], DoneT], jobs: Iterable[JobT], workers: int
) -> Generator[DoneT, None, None]:
    """The results in the order of the jobs. Where processes can fork, they inherit what has been loaded."""
    if workers <= 1:
        yield from map(work, jobs)
        return
    can_fork = "fork" in multiprocessing.get_all_start_methods()
    context = multiprocessing.get_context("fork" if can_fork else None)
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(workers, context, _leave_signals_to_parent)
    try:
        yield from pool.map(work, jobs)
    finally:
        # Where the caller has stopped early, nobody waits for the jobs in hand.
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        pool.shutdown(cancel_futures=True)
