"""Scenarios against one RBC. A batch and its outcomes travel between processes."""

import gc
from contextlib import closing
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from rbc_core.declaration import RbcType
from rbc_core.runtime.virtual import collecting_garbage_seldom
from rbc_core.wire.radio import BetweenRbcs, Message
from rbc_harness.bench.session import BenchSession
from rbc_harness.catalogue import within
from rbc_harness.gherkin.model import Scenario
from rbc_harness.monitors import Record
from rbc_harness.results.clauses import worst
from rbc_harness.setup.options import BenchOptions
from rbc_harness.trials import Trials
from rbc_harness.verdicts import Verdict
from rbc_steps.plugin import import_step_modules
from rbc_stubs.events import Calls


@dataclass(frozen=True)
class Outcome:
    scenario: str
    rbc_type: RbcType
    verdict: Verdict
    reason: str
    by_clause: dict[str, Verdict]
    train_spoke: bool
    """A train that no neighbour was handing over sent the RBC a sound message. Worked out for a pass only."""
    simulated_s: float

    def verdict_under(self, clause: str) -> Verdict | None:
        own = [verdict for tag, verdict in self.by_clause.items() if within(tag, clause)]
        return worst(own) if own else None


@dataclass(frozen=True)
class Goal:
    """A clause under which a defect has to be caught."""

    clause: str
    advisory: bool
    """A deviation leaves the exit status at 0, so it is enough only where the standard says "should"."""

    def concerns(self, scenario: Scenario, rbc_type: str) -> bool:
        return any(within(tag, self.clause) for tag in scenario.clauses_for(rbc_type))

    def is_met_by(self, outcome: Outcome) -> bool:
        verdict = outcome.verdict_under(self.clause)
        return verdict is Verdict.FAIL or (self.advisory and verdict is Verdict.DEVIATION)


@dataclass(frozen=True)
class Batch:
    features: tuple[Path, ...]
    options: BenchOptions
    scenarios: tuple[str, ...]
    until: tuple[Goal, ...] = ()
    """If there are any, a scenario is run only while it may meet one that is still open."""


@cache
def load(features: tuple[Path, ...]) -> Trials:
    import_step_modules()
    trials = Trials(features)
    gc.freeze()
    return trials


def run_batch(batch: Batch) -> list[Outcome]:
    trials, session = load(batch.features), BenchSession(batch.options)
    by_id = {each.id: each for each in trials.scenarios}
    outcomes, goals = [], batch.until
    with closing(session):
        for scenario in map(by_id.__getitem__, batch.scenarios):
            if not batch.until or any(goal.concerns(scenario, session.rbc_type) for goal in goals):
                with collecting_garbage_seldom():
                    outcomes.append(_outcome(trials, scenario, session))
                goals = tuple(goal for goal in goals if not goal.is_met_by(outcomes[-1]))
    return outcomes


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
    callers, arriving = set(), set()
    for _, _, peer, from_peer, content in record.observations:
        if isinstance(content, Message) and from_peer and content.nid == BetweenRbcs.PRE_ANNOUNCEMENT:
            arriving.add(content["NID_ENGINE"])
        elif isinstance(content, Calls) and content.rbc == device and content.engine not in arriving:
            callers.add(peer)
        elif from_peer and peer in callers and isinstance(content, Message):
            return True
    return False
