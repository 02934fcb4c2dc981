"""What changed from one run to the next."""

from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from rbc_harness.results.model import RunResult, ScenarioResult, fact_text
from rbc_harness.verdicts import Verdict

_BROKEN = (Verdict.FAIL, Verdict.DEVIATION)
_TROUBLED = (*_BROKEN, Verdict.ERROR, Verdict.INCONCLUSIVE)


class Kind(StrEnum):
    REGRESSION = "regressions"
    UNEXPECTED_PASS = "unexpected passes"
    FIX = "fixes"
    KNOWN = "known failures"
    STILL = "still not passing"
    NEW = "newly passing"


class Change(NamedTuple):
    kind: Kind
    id: str
    old: str
    new: str
    reason: str


def changes(old: RunResult, new: RunResult) -> Iterator[Change]:
    """A pass that is no longer shown is a regression, whatever took its place."""
    before, after = ({each.id: each for each in run.scenarios} for run in (old, new))
    for id in dict.fromkeys((*after, *before)):
        was, now = before.get(id), after.get(id)
        if kind := _kind(was, now):
            reason = now.reason if now else ""
            if now and now.known:
                reason = f"listed as known: {now.known}. {reason}".strip()
            yield Change(kind, id, _verdict(was), _verdict(now), reason)


def _verdict(scenario: ScenarioResult | None) -> str:
    return scenario.verdict.value if scenario else "absent"


def _kind(was: ScenarioResult | None, now: ScenarioResult | None) -> Kind | None:
    old, new = (each and each.verdict for each in (was, now))
    if now and new is Verdict.PASS:
        if now.known:
            return Kind.UNEXPECTED_PASS
        if old is Verdict.PASS:
            return None
        return Kind.FIX if old in _TROUBLED else Kind.NEW
    if now and now.known and new in _TROUBLED:
        return Kind.REGRESSION if was and old in _BROKEN and _broken(now) - _broken(was) else Kind.KNOWN
    worse = (new in _BROKEN and (not was or not now or _broken(now) - _broken(was))) or (
        new in _TROUBLED and old not in _TROUBLED
    )
    if old is Verdict.PASS or worse or (old, new) == (Verdict.DEVIATION, Verdict.FAIL):
        return Kind.REGRESSION
    return Kind.STILL if old in _TROUBLED else None


def _broken(scenario: ScenarioResult) -> set[str]:
    return {each for each in scenario.clauses if scenario.verdict_under(each) in _BROKEN}


def other_conditions(old: RunResult, new: RunResult) -> Iterator[str]:
    facts = [{"rbclab": run.rbclab, "seed": run.seed, **run.bench} for run in (old, new)]
    for name in dict.fromkeys((*facts[0], *facts[1])):
        was, now = (fact_text(each.get(name, "unknown")) for each in facts)
        if was != now:
            yield f"{name} was {was}, and is {now}"
