"""From collected features to a run: the checks, the bench session and the selection."""

import random
from collections.abc import Generator
from pathlib import Path

import pytest

from rbc_core.errors import InputError
from rbc_harness.gherkin.model import check_unique_ids
from rbc_harness.plugin.binding import check_definitions
from rbc_harness.plugin.collect import SUITE, FeatureFile, GivenPaths, ScenarioItem, Suite
from rbc_harness.plugin.console import Console
from rbc_harness.plugin.contract import Bench, Session
from rbc_harness.plugin.execution import RUN
from rbc_harness.plugin.options import RunOptions
from rbc_harness.plugin.recorder import Recorder
from rbc_harness.plugin.runner import Runner
from rbc_harness.results.folder import OutputFolder

BAD_INPUT = 2


class Campaign:
    def __init__(self, config: pytest.Config) -> None:
        self._config = config
        self._options = RunOptions.of(config)
        self._suite = config.stash[SUITE] = Suite()
        self._console = Console(config, own_terminal=bool(self._options.features))
        self._is_worker = hasattr(config, "workerinput")
        self._bench: Session | None = None

    def collect_file(self, path: Path, parent: pytest.Collector) -> pytest.Collector:
        return FeatureFile.from_parent(parent, path=path)

    def collect_given_paths(self, parent: pytest.Collector) -> pytest.Collector:
        node = GivenPaths.from_parent(parent, path=self._config.inipath)
        node.paths = self._options.features
        return node

    @pytest.fixture
    def bench(self, request: pytest.FixtureRequest) -> Bench:
        """The bench of the scenario in hand, at rest."""
        if RUN not in request.node.stash:
            pytest.fail("the fixture `bench` serves scenarios only", pytrace=False)
        bench: Bench = request.node.stash[RUN].bench(request.node)
        return bench

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self._suite.problems.add_error(InputError(f"{report.nodeid}: {report.longreprtext}"))

    @pytest.hookimpl(wrapper=True)
    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> Generator[None]:
        if self._suite.by_file or self._suite.problems:
            self._check_and_select(items)
        yield
        if self._options.shuffle:
            random.Random(self._options.bench.seed).shuffle(items)

    def start(self, session: pytest.Session) -> None:
        """Collection is over: refuse the run, or get ready for it."""
        try:
            self._suite.problems.refuse()
            if self._bench:
                self._start(session, self._bench)
        except InputError as error:
            if not self._is_worker:
                self._console.complain(str(error))
            pytest.exit("nothing was run", BAD_INPUT)

    def _check_and_select(self, items: list[pytest.Item]) -> None:
        problems = self._suite.problems
        check_definitions(problems)
        check_unique_ids(self._suite.scenarios, problems)
        try:
            bench: Session = self._config.hook.pytest_rbclab_session(options=self._options.bench)
            self._bench = bench
            self._config.add_cleanup(bench.close)
            if problems:
                return
            chosen = set(self._options.selection.choose(self._suite.scenarios, bench.rbc_type))
        except InputError as error:
            problems.add_error(error)
            return
        left_out = {each for each in items if isinstance(each, ScenarioItem) and each.scenario not in chosen}
        self._config.hook.pytest_deselected(items=[each for each in items if each in left_out])
        items[:] = [each for each in items if each not in left_out]

    def _start(self, session: pytest.Session, bench: Session) -> None:
        config, options = self._config, self._options
        items = [each for each in session.items if isinstance(each, ScenarioItem)]
        if not session.items and (options.selection or not options.check):
            raise InputError(f"no scenario for Type {bench.rbc_type} matches the selection")
        if options.check:
            if not self._is_worker:
                counts = f"scenarios: {len(self._suite.scenarios)}, files: {len(self._suite.by_file)}"
                self._console.say(
                    [f"No problems found ({counts}; {len(items)} would run for Type {bench.rbc_type})"]
                )
            pytest.exit("only checked", 0)
        if not items or config.option.collectonly or config.getoption("setuponly", False):
            return
        folder = OutputFolder(options.out)
        distributes = config.pluginmanager.has_plugin("dsession")
        if distributes and len(config.option.tx) > 1 and not bench.parallel:
            raise InputError(
                "-n: this bench has one device, which takes one scenario at a time; leave -n out"
            )
        if not self._is_worker:
            folder.prepare()
            recorder = Recorder(options, bench, items, self._suite.scenarios, self._console)
            config.pluginmanager.register(recorder, "rbclab-recorder")
        if not distributes:
            Runner(bench, folder, options.language).install(config)
