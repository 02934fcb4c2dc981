"""What a run allows to be said, and no more."""

from collections import Counter
from enum import StrEnum
from typing import NamedTuple

from rbc_harness.catalogue import catalogue
from rbc_harness.report.words import say
from rbc_harness.results.model import Language, RunResult
from rbc_harness.results.words import verdict_phrase
from rbc_harness.verdicts import Verdict

OPEN = (Verdict.ERROR, Verdict.INCONCLUSIVE, Verdict.PENDING, Verdict.NOT_RUN)


class Outcome(StrEnum):
    FAILS = "fails"
    OPEN = "open"
    REHEARSED = "rehearsed"
    """All passed, but not on real equipment."""
    DEVIATES = "deviates"
    CONFORMS = "conforms"


class Conclusion(NamedTuple):
    outcome: Outcome
    headline: str
    details: list[str]
    caveats: list[str]


def conclusion_of(run: RunResult, language: Language) -> Conclusion:
    all_failed = [each.id for each in run.clauses if each.verdict is Verdict.FAIL]
    failed = [each for each in all_failed if not catalogue()[each].via]
    counts = Counter(each.verdict for each in run.clauses)
    partial = sum(each.partial and each.verdict not in (*OPEN, Verdict.FAIL) for each in run.clauses)
    siteless = sum(each.no_site for each in run.scenarios)
    unjudged = sum(each.verdict in OPEN for each in run.scenarios)
    details = [say("failed clauses", language, ", ".join(failed))] if failed else []
    if umbrellas := [each for each in all_failed if each not in failed]:
        details.append(say("through them" if failed else "failed clauses", language, ", ".join(umbrellas)))
    if words := [f"{counts[each]} {verdict_phrase(each, language)}" for each in OPEN if counts[each]]:
        details.append(say("open clauses", language, ", ".join(words)))
    for key, count in (("partial clauses", partial), ("siteless", siteless), ("unjudged", unjudged)):
        details += [say(key, language, count)] if count else []
    details += [say("stopped", language, run.stopped)] if run.stopped else []
    caveats = [say("reference", language)] if run.bench.get("reference") else []
    if any("application layers" in notice for notice in run.notices):
        caveats.append(say("provisional", language))
    if run.exit_status == 1 or counts[Verdict.FAIL]:
        outcome = Outcome.FAILS
    elif details or len(run.clauses) < len(catalogue()):
        outcome = Outcome.OPEN
    elif caveats:
        outcome = Outcome.REHEARSED
    else:
        outcome = Outcome.DEVIATES if counts[Verdict.DEVIATION] else Outcome.CONFORMS
    return Conclusion(outcome, say(outcome.value, language, run.type), details, caveats)
