"""A sample's result, in words."""

from collections.abc import Iterator

from .record import KILLS, Fate, Outcome, Sample
from .scope import PACKAGE, PRESENTATION, WIRING

REQUIRED_PERCENT = 85


def meets_target(sample: Sample) -> bool:
    return sample.started > 0 and 100 * sample.killed >= REQUIRED_PERCENT * sample.started


def progress(fate: Fate) -> str:
    text = f"{fate.id}: {fate.outcome}"
    return f"{text} ({fate.killed_by}: {fate.reason[:160]})" if fate.killed_by else text


def summary(sample: Sample) -> Iterator[str]:
    for fate in sorted(sample.mutants, key=lambda fate: (fate.file, fate.line)):
        if fate.outcome not in (*KILLS, Outcome.NOT_STARTED):
            wire = f"differs in {fate.trace_differs_in}" if fate.trace_differs_in else "never differed"
            yield f"\n{fate.file}:{fate.line} {fate.id} {fate.outcome}"
            if fate.scenarios_run:
                yield f"  ran {fate.scenarios_run} of {fate.scenarios_reaching} scenarios; the wire {wire}"
            yield from (f"  {line}" for line in fate.diff)
    yield ""
    if sample.seed is not None:
        yield f"Scope: {PACKAGE} without {', '.join((*WIRING, *PRESENTATION))}"
        yield f"Mutants that mutmut {sample.mutmut} makes of it: {sample.population}"
        yield f"Drawn with seed {sample.seed}, apart from the {sample.drawn_before} of earlier samples"
    yield f"Budget: {f'{sample.budget} scenarios for each mutant' if sample.budget else 'none'}"
    if sample.budget_if_seen:
        yield f"Budget for one that has changed a trace: {sample.budget_if_seen} scenarios"
    yield from (f"{sample.count(outcome):5}  {outcome}" for outcome in Outcome)
    broke_down = sample.count(Outcome.CRASHED, Outcome.HUNG)
    sound_rate = _rate(sample.killed - broke_down, sample.started - broke_down)
    yield f"Killed, of those that neither crashed nor hung: {sound_rate}"
    yield f"Killed, of all that import and start: {_rate(sample.killed, sample.started)}"
    if not meets_target(sample):
        yield f"That is less than the {REQUIRED_PERCENT} % required."


def _rate(part: int, whole: int) -> str:
    return f"{part} of {whole} ({100 * part / whole:.1f} %)" if whole else "none"
