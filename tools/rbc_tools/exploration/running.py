"""Running an episode, and keeping only what is needed of the result."""

import gc
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from rbc_harness.bench.bench import Bench
from rbc_harness.bench.session import BenchSession
from rbc_harness.gherkin.model import Scenario
from rbc_harness.results.model import ScenarioResult
from rbc_harness.trials import Trials
from rbc_harness.verdicts import Verdict
from rbc_tools.exploration.tally import tally


class Kind(NamedTuple):
    """What makes two findings the same: a monitor and its clause, or the place of an error."""

    source: str
    clause: str | None


class Symptom(NamedTuple):
    reason: str
    at_s: float
    """From the first step."""
    traceback: tuple[str, ...] = ()


@dataclass
class Outcome:
    symptoms: dict[Kind, Symptom] = field(default_factory=dict)
    """Earliest first."""
    doubt: str = ""
    """Why nothing can be said of an episode that has no symptom."""
    watched_s: float = 0.0
    counts: Counter[str] = field(default_factory=Counter)


def run(scenario: Scenario, session: BenchSession) -> Outcome:
    outcome = Outcome()

    def at_end(bench: Bench) -> None:
        outcome.watched_s, outcome.counts = bench.now, tally(bench)

    # A new one each time, as it remembers every step that it has seen.
    result = Trials().run(scenario, session, at_end).result
    if session.parallel:
        gc.collect()  # The benches of several episodes would pile up before Python looked for them.
    start_s = result.steps[0].start_s or 0.0
    outcome.watched_s = max(outcome.watched_s - start_s, 0.0)
    for each in result.violations:
        outcome.symptoms[Kind(each.monitor, each.clause)] = Symptom(each.reason, each.at_s - start_s)
    if result.traceback:
        outcome.symptoms[_origin(result)] = Symptom(result.reason, outcome.watched_s, tuple(result.traceback))
    if not outcome.symptoms and result.verdict is not Verdict.PASS:
        outcome.doubt = result.reason
    return outcome


def _origin(result: ScenarioResult) -> Kind:
    frames = [line.strip() for line in result.traceback if line.lstrip().startswith("File ")]
    return Kind(frames[-1] if frames else result.reason, None)
