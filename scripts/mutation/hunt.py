"""One mutant against the scenarios that reach it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from rbc_harness.verdicts import Verdict

from .baseline import Baseline
from .child import Child, DoesNotStart, Hung, Run, Suite, altered
from .mutants import Mutant
from .order import cases_for
from .record import KILLS, Fate, Outcome
from .scope import ROOT, path_of

HUNG_AFTER_S, COSTLY_HUNG_AFTER_S = 30.0, 600.0
"""Of processor time: many times what the slowest scenario of each kind takes."""
TRIES_FOR_A_FAILURE = 3
"""After an inconclusive scenario, so many more are run to see whether one fails outright."""


@dataclass
class Hunter:
    suite: Suite
    baseline: Baseline
    budget: int | None
    budget_if_seen: int | None = None
    """In place of `budget`, once the mutant has changed a scenario's trace."""
    _clean_runs: dict[str, Run] = field(default_factory=dict)

    def hunt(self, mutant: Mutant, earlier: Fate | None = None) -> Fate:
        """Carries on from an earlier fate, if the budget cut that short."""
        if earlier and earlier.outcome is not Outcome.CUT_OFF:
            return earlier
        path, cases = path_of(mutant.module), cases_for(mutant, self.suite, self.baseline)
        file = path.relative_to(ROOT).as_posix()
        fate = earlier or Fate(id=mutant.id, file=file, line=mutant.start[0], diff=mutant.diff)
        fate.scenarios_reaching = len(cases)
        try:
            with altered(self.suite, {mutant.module: compile(mutant.source, path, "exec")}) as child:
                self._run(child, cases[fate.scenarios_run : self.budget], fate)
                if self.budget_if_seen and fate.trace_differs_in and fate.outcome not in KILLS:
                    self._run(child, cases[fate.scenarios_run : self.budget_if_seen], fate)
        except (SyntaxError, DoesNotStart) as problem:
            fate.outcome, fate.reason = Outcome.NOT_STARTED, str(problem)
            return fate
        if cases and fate.outcome not in KILLS:
            fate.outcome = Outcome.SURVIVED if fate.scenarios_run == len(cases) else Outcome.CUT_OFF
        return fate

    def _run(self, child: Child, cases: Sequence[str], fate: Fate) -> None:
        last = len(cases)
        for number, name in enumerate(cases, 1):
            fate.scenarios_run += 1
            try:
                run = child.run(name, COSTLY_HUNG_AFTER_S if name in self.suite.costly else HUNG_AFTER_S)
            except Hung:
                if fate.outcome not in KILLS and self._clean(name).verdict is Verdict.PASS:
                    fate.outcome, fate.killed_by = Outcome.HUNG, name
                return
            kill = _kill_in(run)
            counts = kill is Outcome.FAILED or fate.outcome not in KILLS
            if kill and counts and self._clean(name).verdict is Verdict.PASS:
                fate.outcome, fate.killed_by, fate.reason = kill, name, run.reason
                last = number + (TRIES_FOR_A_FAILURE if kill is Outcome.INCONCLUSIVE else 0)
            elif run.verdict is Verdict.PASS and not fate.trace_differs_in and self._differs(name, run):
                fate.trace_differs_in = name
            if number == last:
                return

    def _differs(self, name: str, run: Run) -> bool:
        return run.digest != self.baseline[name].digest and run.digest != self._clean(name).digest

    def _clean(self, name: str) -> Run:
        """The baseline may be older than the harness, so it only guides: a difference is confirmed here."""
        if name not in self._clean_runs:
            self._clean_runs[name] = self.suite.run(name)
        return self._clean_runs[name]


def _kill_in(run: Run) -> Outcome | None:
    match run.verdict:
        case Verdict.FAIL | Verdict.DEVIATION:
            return Outcome.FAILED
        case Verdict.INCONCLUSIVE:
            return Outcome.INCONCLUSIVE
        case Verdict.ERROR:
            return Outcome.CRASHED if run.raised_in_reference else Outcome.ERROR
    return None
