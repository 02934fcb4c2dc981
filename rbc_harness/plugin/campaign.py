"""From collected features to a run: the checks, the benches and the selection."""

import random
import signal
import threading
from collections.abc import Generator, Iterable
from datetime import datetime
from functools import partial
from importlib.metadata import version
from pathlib import Path

import pytest

from rbc_core.errors import InputError
from rbc_harness.gherkin.files import data_suite
from rbc_harness.gherkin.model import Scenario, check_unique_ids
from rbc_harness.plugin.benches import Benches
from rbc_harness.plugin.binding import check_definitions
from rbc_harness.plugin.collect import SUITE, FeatureFile, GivenPaths, ScenarioItem, Suite
from rbc_harness.plugin.console import Console
from rbc_harness.plugin.contract import Bench
from rbc_harness.plugin.dry_run import dry_run
from rbc_harness.plugin.execution import RUN
from rbc_harness.plugin.options import RunOptions
from rbc_harness.plugin.provenance import command_of, keep_inputs
from rbc_harness.plugin.recorder import Recorder
from rbc_harness.plugin.resuming import Resumption, hold_folder, refuse_changes, resumption_of, suite_digest
from rbc_harness.plugin.runner import Runner
from rbc_harness.plugin.spreading import REFUSAL, SPREADER, Spreader
from rbc_harness.plugin.sweep import swept, without_sites
from rbc_harness.results import journal
from rbc_harness.results.folder import OutputFolder, as_input_error
from rbc_harness.results.journal import Entry, Heading, History
from rbc_harness.results.known import KnownFile, read_known
from rbc_harness.results.manifest import require_unchanged
from rbc_harness.results.model import RunResult

BAD_INPUT = 2
DATA_NOTICE = "The data features also fail a difference on the safe side, which their clauses would allow."


class Campaign:
    def __init__(self, config: pytest.Config) -> None:
        self._config = config
        self._options = RunOptions.of(config)
        self._suite = config.stash[SUITE] = Suite()
        self._console = Console(config, own_terminal=bool(self._options.features))
        self._is_worker = hasattr(config, "workerinput")
        self._benches: Benches | None = None
        self._resumption: Resumption | None = None
        self._collected: list[ScenarioItem] = []
        self._available: list[Scenario] = []
        self._known: KnownFile | None = None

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
        self._collected = [each for each in items if isinstance(each, ScenarioItem)]
        if self._suite.by_file or self._suite.problems:
            self._check_and_select(items)
        yield
        if self._options.shuffle:
            random.Random(self._options.bench.seed).shuffle(items)
        if self._benches and (prompted := self._benches.prompted):
            # First, so that the operator can go home.
            items.sort(key=lambda each: not (isinstance(each, ScenarioItem) and each.needs & prompted))

    def start(self, session: pytest.Session) -> None:
        """Collection is over: refuse the run, or get ready for it."""
        try:
            self._suite.problems.refuse()
            if self._benches:
                self._start(session, self._benches)
        except InputError as error:
            if self._is_worker:
                vars(self._config)["workeroutput"]["rbclab_problem"] = str(error)
            else:
                self._console.complain(str(error))
            pytest.exit("nothing was run", BAD_INPUT)

    def _check_and_select(self, items: list[pytest.Item]) -> None:
        problems, self._available = self._suite.problems, self._suite.scenarios
        check_definitions(problems)
        # Binding all of our own suite would take longer than one scenario does.
        _bind(each for each in self._collected if self._options.check or not each.is_shipped)
        check_unique_ids(self._suite.scenarios, problems)
        try:
            if REFUSAL in self._config.stash:
                raise self._config.stash[REFUSAL]
            self._resumption = resumption_of(self._config)
            self._known = read_known(self._options.known) if self._options.known else None
            self._benches = Benches(self._config, self._options)
            if problems:
                return
            selection = self._options.selection
            chosen = set(
                (without_sites(selection) if self._options.sweep else selection).choose(
                    self._available, self._benches.first.rbc_type
                )
            )
            if self._options.sweep:
                chosen = self._sweep(items, chosen, self._benches)
        except InputError as error:
            problems.add_error(error)
            return
        if self._resumption:
            chosen = {each for each in chosen if each.id in self._resumption.attempts}
        _bind(each for each in self._collected if each.scenario in chosen)
        left_out = {each for each in self._collected if each.scenario not in chosen}
        self._config.hook.pytest_deselected(items=[each for each in items if each in left_out])
        items[:] = [each for each in items if each not in left_out]

    def _sweep(self, items: list[pytest.Item], chosen: set[Scenario], benches: Benches) -> set[Scenario]:
        """Puts a copy for each site in the place of every chosen scenario."""
        sites = next(filter(None, (getattr(each, "sites", None) for each in benches.all)), None)
        if sites is None:
            raise InputError("--sweep needs the line, so one of the benches must be on this machine")
        copies = swept(
            [each for each in self._collected if each.scenario in chosen], sites, self._options.selection
        )
        others = [each for each in self._collected if each.scenario not in chosen]
        self._collected = others + copies
        self._available = [each.scenario for each in self._collected]
        items[:] = [*(each for each in items if not isinstance(each, ScenarioItem)), *self._collected]
        return {each.scenario for each in copies}

    def _start(self, session: pytest.Session, benches: Benches) -> None:
        config, options, rbc_type = self._config, self._options, benches.first.rbc_type
        items = [each for each in session.items if isinstance(each, ScenarioItem)]
        if not session.items and not self._resumption and (options.selection or not options.check):
            raise InputError(f"no scenario for Type {rbc_type} matches the selection")
        if options.check or options.dry_run:
            if not self._is_worker:
                self._preview(items, benches)
            pytest.exit("only checked", 0)
        if (
            not (items or self._resumption)
            or config.option.collectonly
            or config.getoption("setuponly", False)
        ):
            return
        spreader = config.pluginmanager.get_plugin(SPREADER)
        distributes = config.pluginmanager.has_plugin("dsession")
        if distributes and not spreader and len(config.option.tx) > 1 and not benches.first.parallel:
            raise InputError(
                "-n: this bench has one device, which takes one scenario at a time; leave -n out"
            )
        if options.bench.operator is not None and (distributes or config.getoption("capture", "no") != "no"):
            raise InputError("--operator: questions need the terminal; leave -n out, and give pytest -s")
        if not self._is_worker:
            benches.claim(for_workers=distributes)
            self._record(session, items, benches, spreader if isinstance(spreader, Spreader) else None)
            _stop_like_ctrl_c(config)
        if not distributes:
            attempts = self._resumption.attempts if self._resumption else {}
            Runner(benches.first, OutputFolder(options.out), options.language, attempts, self._known).install(
                config
            )

    def _preview(self, items: list[ScenarioItem], benches: Benches) -> None:
        if self._resumption and self._resumption.history:
            self._refuse_changes(self._resumption.history, benches)
        if self._options.dry_run:
            self._console.say(dry_run(items, benches))
        else:
            counts = f"scenarios: {len(self._suite.scenarios)}, files: {len(self._suite.by_file)}"
            self._console.say(
                [f"No problems found ({counts}; {len(items)} would run for Type {benches.first.rbc_type})"]
            )

    def _refuse_changes(self, history: History, benches: Benches) -> None:
        options = self._options
        refuse_changes(
            options.out,
            history.heading,
            options.bench.seed,
            suite_digest(self._collected),
            benches.fingerprints,
        )

    def _record(
        self, session: pytest.Session, items: list[ScenarioItem], benches: Benches, spreader: Spreader | None
    ) -> None:
        folder, now = (
            OutputFolder(self._options.out),
            datetime.now().astimezone().isoformat(timespec="seconds"),
        )
        history = self._resumption.history if self._resumption else None
        first_line: Heading | Entry
        if history:
            self._refuse_changes(history, benches)
            require_unchanged(folder)
            history.take(first_line := Entry(resumed=now))
        else:
            hold_folder(self._config, folder.path)
            folder.prepare()
            history = History(first_line := self._heading(items, benches, now))
        with as_input_error(folder.path):
            # Until this run ends, neither would be true of the folder.
            for file in (folder.manifest, folder.report):
                file.unlink(missing_ok=True)
            journal.append(folder.journal, first_line)
            if isinstance(first_line, Heading):
                keep_inputs(folder, benches, self._suite.by_file, first_line.suite)
        by_id = {item.scenario.id: item for item in self._collected}
        planned = [by_id[each] for each in history.heading.scenarios]
        if spreader:
            spreader.plan(items, benches)
        recorder = Recorder(
            session, self._options, benches, history, planned, self._available, self._console, spreader
        )
        self._config.pluginmanager.register(recorder, "rbclab-recorder")

    def _heading(self, items: list[ScenarioItem], benches: Benches, now: str) -> Heading:
        options = self._options
        run = RunResult(
            rbclab=version("rbclab"),
            type=benches.first.rbc_type,
            started=now,
            seed=options.bench.seed,
            command=command_of(options.remembered, benches.first.rbc_type, list(self._suite.by_file)),
            bench=benches.facts,
            notices=[*benches.notices, *([DATA_NOTICE] if any(map(_judges_data, items)) else [])],
            selection={
                "clause": list(options.selection.clauses),
                "id": list(options.selection.ids),
                "exclude": list(options.selection.excluded),
                "shuffle": options.shuffle,
                **({"sweep": True} if options.sweep else {}),
            },
        )
        return Heading(
            run=run,
            scenarios=[item.scenario.id for item in items],
            suite=suite_digest(self._collected),
            benches=benches.fingerprints,
            options=options.remembered,
        )


def _bind(items: Iterable[ScenarioItem]) -> None:
    for item in items:
        _ = item.bindings


def _judges_data(item: ScenarioItem) -> bool:
    return item.scenario.place.path.is_relative_to(data_suite())


def _stop_like_ctrl_c(config: pytest.Config) -> None:
    """For a job that is cancelled, or whose terminal closes. Under nohup that stays ignored."""
    if threading.current_thread() is threading.main_thread():
        for number in filter(None, (signal.SIGTERM, getattr(signal, "SIGHUP", None))):
            if signal.getsignal(number) is signal.SIG_DFL:
                signal.signal(number, signal.default_int_handler)
                config.add_cleanup(partial(_restore, number))


def _restore(number: int) -> None:
    signal.signal(number, signal.SIG_DFL)
