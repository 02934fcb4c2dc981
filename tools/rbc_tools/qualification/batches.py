"""Scenarios against one RBC. A batch and its outcomes travel between processes."""

import gc
from contextlib import closing
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from rbc_core.declaration import RbcType
from rbc_core.wire.radio import Message
from rbc_harness.bench.options import BenchOptions
from rbc_harness.bench.session import BenchSession
from rbc_harness.gherkin.model import Scenario
from rbc_harness.monitors import Record
from rbc_harness.trials import Trials
from rbc_harness.verdicts import Verdict
from rbc_steps.plugin import import_step_modules
from rbc_stubs.events import Calls


@dataclass(frozen=True)
class Batch:
    features: tuple[Path, ...]
    options: BenchOptions
    scenarios: tuple[str, ...]


@dataclass(frozen=True)
class Outcome:
    scenario: str
    rbc_type: RbcType
    verdict: Verdict
    reason: str
    by_clause: dict[str, Verdict]
    train_spoke: bool
    """A train sent the RBC a sound message. Worked out for a pass only."""
    simulated_s: float


@cache
def load(features: tuple[Path, ...]) -> Trials:
    import_step_modules()
    trials = Trials(features)
    gc.freeze()
    return trials


def run_batch(batch: Batch) -> list[Outcome]:
    trials, session = load(batch.features), BenchSession(batch.options)
    by_id = {each.id: each for each in trials.scenarios}
    with closing(session):
        return [_outcome(trials, by_id[id], session) for id in batch.scenarios]


def _outcome(trials: Trials, scenario: Scenario, session: BenchSession) -> Outcome:
    records: list[Record] = []
    result, _ = trials.run(scenario, session, lambda bench: records.append(bench.record()))
    by_clause = {clause: result.verdict_under(clause) for clause in result.clauses}
    spoke = result.verdict is Verdict.PASS and _train_spoke(records[0])
    return Outcome(
        scenario.id, session.rbc_type, result.verdict, result.reason, by_clause, spoke, result.simulated_s
    )


def _train_spoke(record: Record) -> bool:
    device = record.line.rbcs[record.rbc].identity
    callers = set()
    for _, _, peer, from_peer, content in record.observations:
        if isinstance(content, Calls) and content.rbc == device:
            callers.add(peer)
        elif from_peer and peer in callers and isinstance(content, Message):
            return True
    return False
