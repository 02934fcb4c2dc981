"""Carrying a campaign on: what is left of it, and whether it is still the same campaign."""

import hashlib
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pytest

from rbc_core.errors import InputError
from rbc_harness.bench.locks import holding_folder
from rbc_harness.gherkin.files import shipped_suite
from rbc_harness.plugin.collect import ScenarioItem
from rbc_harness.plugin.options import RunOptions
from rbc_harness.results.folder import OutputFolder
from rbc_harness.results.journal import Heading, History, read_journal
from rbc_harness.setup.fingerprint import differences
from rbc_harness.verdicts import Verdict

JUDGING_PACKAGES = ("rbc_core", "rbc_harness", "rbc_steps", "rbc_stubs")
WORKER_KEY = "rbclab_attempts"
MOST_NAMED = 6


@dataclass(frozen=True)
class Resumption:
    attempts: dict[str, int]
    """The scenarios that are to run, each with the number of this attempt."""
    history: History | None = None
    """Workers do without it."""


_RESUMPTION = pytest.StashKey[Resumption | InputError | None]()


def resumption_of(config: pytest.Config) -> Resumption | None:
    """Read once, so that all workers get the same list. Raises InputError."""
    if _RESUMPTION not in config.stash:
        try:
            config.stash[_RESUMPTION] = _resumption(config)
        except InputError as error:
            config.stash[_RESUMPTION] = error
    if isinstance(found := config.stash[_RESUMPTION], InputError):
        raise found
    return found


def hold_folder(config: pytest.Config, folder: Path) -> None:
    held = ExitStack()
    held.enter_context(holding_folder(folder))
    config.add_cleanup(held.close)


def _resumption(config: pytest.Config) -> Resumption | None:
    options = RunOptions.of(config)
    if not options.resume:
        return None
    if hasattr(config, "workerinput"):
        return Resumption(config.workerinput.get(WORKER_KEY, {}))
    if not options.dry_run:
        hold_folder(config, options.out)
    history = read_journal(OutputFolder(options.out).journal)
    results, planned = history.results, history.heading.scenarios
    wanted = {each for each in planned if each not in results or results[each].unfinished}
    for what in options.rerun:
        if what in tuple(Verdict):
            wanted |= {each for each, result in results.items() if result.verdict == what}
        elif named := {each for each in planned if _has_id(each, what)}:
            wanted |= named
        else:
            raise InputError(
                f"--rerun {what}: is neither a verdict nor the id of a scenario of this campaign"
            )
    return Resumption({each: history.attempts[each] + 1 for each in planned if each in wanted}, history)


def _has_id(scenario_id: str, pattern: str) -> bool:
    glob = pattern.replace("[", "[[]")
    return fnmatchcase(scenario_id, glob) or fnmatchcase(scenario_id.partition("[")[0], glob)


@cache
def installation_digest() -> str:
    """Of all that is installed and has a say in a verdict."""
    folders = [
        Path(each)
        for name in JUDGING_PACKAGES
        for each in getattr(find_spec(name), "submodule_search_locations", ())
    ]
    files = [file for folder in folders for file in sorted(folder.rglob("*.py"))]
    return _digest_of([*files, *sorted(shipped_suite().rglob("*.feature"))], "")


def suite_digest(items: Sequence[ScenarioItem]) -> str:
    """Comments and titles do not count, nor does where the files lie."""
    scenarios = sorted(
        (
            each.id,
            repr((each.tags, [(step.kind, step.text, step.table, step.docstring) for step in each.steps])),
        )
        for each in (item.scenario for item in items)
    )
    # The installation's digest covers the steps of the shipped suite.
    sources = {
        each.function: each for item in items if not item.is_shipped for each in item.bindings
    }.values()
    files = sorted({binding.source.path for binding in sources}, key=lambda path: path.parts[::-1])
    return _digest_of((file for file in files if file.is_file()), installation_digest() + ascii(scenarios))


def _digest_of(files: Iterable[Path], text: str) -> str:
    digest = hashlib.sha256(text.encode())
    for file in files:
        digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def refuse_changes(
    folder: Path, heading: Heading, seed: int, suite: str, benches: Sequence[dict[str, Any]]
) -> None:
    changes = []
    for bench in benches:
        changed = min((differences(bench, earlier) for earlier in heading.benches), key=len, default=[])
        changes += ["the line"] * ("line" in changed)
        if names := [name for name in changed if name != "line"]:
            changes.append(
                f"the device ({', '.join(names[:MOST_NAMED])}{', ...' * (len(names) > MOST_NAMED)})"
            )
    changes += ["the suite (its features, its steps, or rbclab itself)"] * (suite != heading.suite)
    changes += [f"the seed (it was {heading.run.seed})"] * (seed != heading.run.seed)
    if changes:
        changed_parts = " and ".join(dict.fromkeys(changes))
        cause = f"cannot be carried on, as this has changed: {changed_parts}. A new run would keep it"
        raise InputError.at(folder, None, cause)
