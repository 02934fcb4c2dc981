"""One campaign on several benches, or on a remote one: an xdist worker for each."""

import json
import os
import shlex
import sys
from collections.abc import Generator, Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath
from types import ModuleType
from typing import Any

import pytest

from rbc_core.errors import InputError
from rbc_harness.gherkin.files import conftests_of, find_features, shipped_suite
from rbc_harness.gherkin.model import Problems
from rbc_harness.plugin import worker
from rbc_harness.plugin.benches import Benches
from rbc_harness.plugin.collect import ScenarioItem
from rbc_harness.plugin.launch import INI
from rbc_harness.plugin.options import ORDERS, RunOptions
from rbc_harness.plugin.remote import RemoteSession, remote_bench
from rbc_harness.plugin.scheduling import BenchScheduling, Node
from rbc_harness.results.folder import write_whole

SPREADER = "rbclab-spreader"
MAX_SENT_BYTES = 32 << 20
_EVIDENCE_FOLDERS = ("traces", "allure-results")
REFUSAL = pytest.StashKey[InputError]()


def arrange(config: pytest.Config) -> None:
    """Before xdist reads its options. A refusal is kept, to be shown with any other problems."""
    options = RunOptions.of(config)
    try:
        remotes = [remote_bench(config, file) for file in options.bench_files]
        if options.check or options.dry_run or (len(remotes) < 2 and not any(remotes)):
            return
        if getattr(config.option, "numprocesses", None):
            raise InputError("-n: each bench gets a worker of its own; leave -n out")
        if options.bench.operator is not None:
            raise InputError(
                "--operator: questions can be asked for one bench of this machine only. Run without it, "
                "then complete the rest with --resume --operator and that one --bench"
            )
        spreader = Spreader(config, options, remotes)
    except InputError as error:
        config.stash[REFUSAL], config.option.numprocesses = error, 0
        return
    config.option.dist, config.option.tx = "load", spreader.specs
    config.option.maxworkerrestart = str(len(remotes))
    config.pluginmanager.register(spreader, SPREADER)


class Spreader:
    def __init__(
        self, config: pytest.Config, options: RunOptions, remotes: Sequence[RemoteSession | None]
    ) -> None:
        self.problems: list[str] = []
        self.disk_fault: OSError | None = None
        self._config = config
        self._options = options
        self._remotes = [each and each.reached_by for each in remotes]
        self._shipment = _shipment(options.features) if any(remotes) else {}
        self._lines: dict[Node, Any] = {}
        self.specs = [
            f"popen//bench={number}//python={shlex.quote(sys.executable)} -m rbc_harness.plugin.relay "
            + json.dumps(remote.command if remote else []).encode().hex()
            for number, remote in enumerate(self._remotes)
        ]

    def plan(self, items: Sequence[ScenarioItem], benches: Benches) -> None:
        self.scheduling = BenchScheduling(
            {item.nodeid: item.needs for item in items},
            lambda node: benches.all[_number(node)].capabilities,
            self._complain,
        )
        self.scheduling.starting.update(self._lines)

    def name_of(self, node: Node) -> str:
        return str(self._options.bench_files[_number(node)])

    @pytest.hookimpl(tryfirst=True)
    def pytest_xdist_getremotemodule(self) -> ModuleType:
        return worker

    @pytest.hookimpl(tryfirst=True)
    def pytest_xdist_make_scheduler(self) -> BenchScheduling:
        return self.scheduling

    def pytest_configure_node(self, node: Node) -> None:
        line = self._lines[node] = node.gateway.newchannel()
        line.setcallback(self._store)
        remote = self._remotes[_number(node)]
        orders = {"bench": remote.bench, **self._shipment} if remote else {"bench": self.name_of(node)}
        node.workerinput[ORDERS] = {"line": line, **orders}

    def pytest_testnodedown(self, node: Node, error: object) -> None:
        self._lines.pop(node, None)
        if problem := getattr(node, "workeroutput", {}).get("rbclab_problem") or error:
            self._complain(node, f"its worker stopped: {str(problem).strip().splitlines()[-1]}")

    @pytest.hookimpl(wrapper=True)
    def pytest_runtestloop(self) -> Generator[None, object, object]:
        workers: Any = self._config.pluginmanager.get_plugin("dsession")
        # The other benches carry on. One whose worker has died is in an unknown state, and is left alone.
        workers._clone_node = lambda node: None
        try:
            return (yield)
        except KeyboardInterrupt:
            self.stop()
            while not workers.session_finished:
                workers.triggershutdown()
                workers.loop_once()
            raise

    def stop(self) -> None:
        """Each worker breaks its scenario off, and cleans up."""
        self.scheduling.stopping = True
        for line in self._lines.values():
            with suppress(OSError):
                line.send("stop")

    def _complain(self, node: Node, cause: str) -> None:
        self.problems.append(f"The bench {self.name_of(node)} dropped out: {cause}")

    def _store(self, message: tuple[str, bytes]) -> None:
        parts = PurePosixPath(message[0]).parts
        if parts[0] in _EVIDENCE_FOLDERS and ".." not in parts:
            try:
                write_whole(self._options.out.joinpath(*parts), message[1], durable=parts[0] == "traces")
            except OSError as error:
                self.disk_fault = error


def _number(node: Node) -> int:
    return int(node.gateway.spec.bench)


def _shipment(given: Sequence[Path]) -> dict[str, Any]:
    """The user's features, their conftest.py files and the Python files beside those."""
    paths, suite = [Path(os.path.abspath(each)) for each in given], shipped_suite()
    own = [each for each in paths if not each.is_relative_to(suite)]
    features = find_features(own, Problems())
    folders = {conftest.parent for each in features for conftest in conftests_of(each, given)}
    files = [*features, *(each for folder in folders for each in folder.glob("*.py"))]
    root = Path(
        os.path.commonpath([each.parent for each in (*own, *(file.parent for file in files))] or [suite])
    )
    if sum(each.stat().st_size for each in files) > MAX_SENT_BYTES:
        raise InputError(
            f"the features and steps are too large to send to a remote bench: over {MAX_SENT_BYTES >> 20} MiB"
        )
    return {
        "files": {each.relative_to(root).as_posix(): each.read_bytes() for each in files},
        "features": [
            (each not in own, each.relative_to(root if each in own else suite).as_posix()) for each in paths
        ],
        "plugin folder": str(INI.parent),
    }
