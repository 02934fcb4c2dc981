"""A bench on another machine. Its bench file and keys stay there; here a small file says how to reach it."""

import json
import subprocess
from collections.abc import Callable, Mapping, Set
from contextlib import AbstractContextManager, closing
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import pytest
from pydantic import BaseModel, ValidationError

from rbc_core.errors import InputError
from rbc_core.files.text import read_text
from rbc_core.files.toml import Table, check_toml, parse_toml
from rbc_harness.plugin.contract import Bench
from rbc_harness.plugin.options import RunOptions
from rbc_harness.plugin.resuming import installation_digest
from rbc_harness.results.model import Fact, ScenarioResult
from rbc_harness.setup.bench_file import BENCH_FORMAT
from rbc_harness.setup.fields import Command
from rbc_harness.setup.options import BenchOptions

DESCRIBE_WALL_S = 180
_PASSED_ON = ("rbc_type", "radio_delay_s", "radio_loss", "radio_rate")


class RemoteTable(Table):
    command: Command
    """Starts `rbclab` over there."""
    bench: str
    """The bench file's path over there."""


class RemoteFile(Table):
    format: int
    remote: RemoteTable


class RemoteSession(BaseModel):
    """What the other machine has said of its bench. Scenarios run in a worker over there."""

    reached_by: RemoteTable | None = None
    installation: str
    rbc_type: str
    options: frozenset[str]
    capabilities: frozenset[str]
    prompted: frozenset[str]
    facts: dict[str, Fact]
    notices: list[str]
    fingerprint: dict[str, Any]
    parallel: bool = False
    given_up: str | None = None

    @property
    def endpoints(self) -> set[str]:
        return {f"remote {self.reached_by}"}

    def scenario(self, scenario_id: str, needs: Set[str]) -> AbstractContextManager[Bench]:
        raise InputError("a remote bench is run by its own worker")

    def asks_operator(
        self,
        bench: Any,
        needs: Set[str],
        text: str,
        step: Callable[..., object],
        arguments: Mapping[str, Any],
    ) -> bool:
        return False

    def complete(self, result: ScenarioResult) -> None:
        pass

    def claim(self) -> None:
        pass

    def identify(self) -> None:
        pass

    def close(self) -> None:
        pass


_KNOWN = pytest.StashKey[dict[Path, RemoteSession | InputError | None]]()


def remote_bench(config: pytest.Config, file: Path) -> RemoteSession | None:
    """None if the file is a bench file of this machine. Each is asked once. Raises InputError."""
    known = config.stash.setdefault(_KNOWN, {})
    if file not in known:
        try:
            known[file] = _ask(file, RunOptions.of(config))
        except InputError as error:
            known[file] = error
    if isinstance(found := known[file], InputError):
        raise found
    return found


def remote_table(file: Path) -> RemoteTable | None:
    try:
        data = parse_toml(file, read_text(file))
    except InputError:
        return None
    return check_toml(file, data, RemoteFile, BENCH_FORMAT).remote if "remote" in data else None


def _ask(file: Path, options: RunOptions) -> RemoteSession | None:
    if (remote := remote_table(file)) is None:
        return None
    if options.bench.line_file or options.bench.defects or options.bench.variant or not options.features:
        raise InputError.at(
            file, None, "a remote bench is run by 'rbclab run', without --line, --defect or --variant"
        )
    request = {name: value for name, value in asdict(options.bench).items() if name in _PASSED_ON}
    request |= {"bench": remote.bench, "touch": not (options.check or options.dry_run)}
    try:
        done = subprocess.run(
            [*remote.command, "worker", "--describe"],
            input=json.dumps(request).encode(),
            capture_output=True,
            timeout=DESCRIBE_WALL_S,
        )
        session = RemoteSession.model_validate_json(done.stdout) if done.returncode == 0 else None
    except OSError as error:
        raise InputError.at(file, "remote.command", f"cannot be started: {error.strerror}") from None
    except subprocess.TimeoutExpired:
        raise InputError.at(file, "remote.command", f"gave no answer within {DESCRIBE_WALL_S} s") from None
    except ValidationError:
        cause = "does not answer as rbclab does. A login script must print nothing"
        raise InputError.at(file, "remote.command", cause) from None
    if session is None:
        said = done.stderr[-2000:].decode(errors="replace").strip() or f"exit status {done.returncode}"
        raise InputError.at(file, "remote", f"the other machine says: {said}")
    if session.installation != installation_digest():
        raise InputError.at(
            file, "remote", "the other machine has another version of rbclab; install the same"
        )
    return session.model_copy(update={"reached_by": remote})


def describe(request: Mapping[str, Any]) -> str:
    """The answer, on the machine that has the bench."""
    from rbc_harness.bench.session import BenchSession

    options = replace(
        BenchOptions(bench_file=Path(request["bench"])), **{name: request[name] for name in _PASSED_ON}
    )
    with closing(BenchSession(options)) as session:
        if request["touch"]:
            session.claim()
            session.identify()
        names = ("rbc_type", "options", "capabilities", "prompted", "facts", "notices", "fingerprint")
        told = {name: getattr(session, name) for name in names}
    return RemoteSession(installation=installation_digest(), **told).model_dump_json()
