"""From the verdicts of scenarios to those of all clauses."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cache

from rbc_harness.catalogue import Clause, catalogue, clause_of, within
from rbc_harness.results.model import ClauseResult, Inspection, ItemResult, ScenarioResult
from rbc_harness.verdicts import Verdict

WORST_FIRST = (
    Verdict.FAIL,
    Verdict.ERROR,
    Verdict.INCONCLUSIVE,
    Verdict.DEVIATION,
    Verdict.PENDING,
    Verdict.NOT_RUN,
    Verdict.PASS,
    Verdict.NOT_APPLICABLE,
)


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return min(verdicts, key=WORST_FIRST.index, default=Verdict.NOT_RUN)


def judge_clauses(
    rbc_type: str,
    scenarios: Sequence[ScenarioResult],
    available: Iterable[Sequence[str]],
    inspections: Iterable[Inspection] = (),
) -> list[ClauseResult]:
    """`available` holds the clauses of each scenario for this type, selected or not."""
    totals = Counter(clause for tagged in available for clause in _numbers(tagged))
    findings = {each.clause: each for each in inspections}
    by_clause = defaultdict(list)
    for scenario in scenarios:
        for number in _numbers(scenario.clauses):
            by_clause[number].append(scenario)
    results = {
        clause.id: _judged(clause, by_clause[clause.id], totals[clause.id], findings.get(clause.id))
        if rbc_type in clause.types
        else ClauseResult(id=clause.id, verdict=Verdict.NOT_APPLICABLE, reason=f"Type {clause.types[0]} only")
        for clause in catalogue().values()
    }
    for clause in catalogue().values():
        if clause.via and rbc_type in clause.types:
            _take_verdict(results[clause.id], clause, [results[each] for each in _named_by(clause.id)])
    return list(results.values())


@cache
def _named_by(umbrella: str) -> list[str]:
    return [each for each in catalogue() if any(within(each, via) for via in catalogue()[umbrella].via)]


def _numbers(references: Sequence[str]) -> set[str]:
    return {clause_of(each).id for each in references}


def _judged(
    clause: Clause, scenarios: list[ScenarioResult], available: int, finding: Inspection | None
) -> ClauseResult:
    run = [each for each in scenarios if each.verdict is not Verdict.NOT_RUN]
    items = [
        ItemResult(
            id=item, verdict=worst(each.verdict_under(item) for each in scenarios if item in each.clauses)
        )
        for item in (clause.items if clause.testable else ())
    ]
    verdicts = [each.verdict for each in items] + [
        each.verdict_under(tag) for each in scenarios for tag in each.clauses if clause_of(tag) is clause
    ]
    reasons = []
    if finding:
        verdicts.append(finding.verdict)
        note = f" ({finding.note})" if finding.note else ""
        reasons.append(f"inspected by {finding.operator}: {finding.verdict}{note}")
        if clause.testable and not run:
            verdicts.append(Verdict.NOT_RUN)
            reasons.append("no scenario was run")
    elif "inspect" in clause.evidence and (run or not clause.testable):
        verdicts.append(Verdict.PENDING)
        reasons.append("waits for a person's inspection")
    elif not run:
        reasons.append("no scenario was run")
    unrun = [item[-1] for item in clause.items if not any(item in each.clauses for each in run)]
    if run and items and unrun:
        reasons.append(f"no scenario was run for item{'s' * (len(unrun) > 1)} {', '.join(unrun)}")
    partial = 0 < len(run) < available
    if partial:
        reasons.append(f"{len(run)} of {available} scenarios")
    if inapplicable := sum(each.verdict is Verdict.NOT_APPLICABLE for each in run):
        reasons.append(f"{inapplicable} not applicable")
    return ClauseResult(
        id=clause.id,
        verdict=worst(verdicts),
        reason="; ".join(reasons),
        scenarios=[each.id for each in scenarios],
        scenarios_run=len(run),
        scenarios_available=available,
        partial=partial,
        items=items,
    )


def _take_verdict(result: ClauseResult, umbrella: Clause, named: list[ClauseResult]) -> None:
    own = [result] if result.scenarios else []
    result.verdict = worst(each.verdict for each in named + own)
    result.partial = any(each.partial for each in named + own)
    result.reason = f"takes its verdict from {' and '.join(umbrella.via)}"
    if result.partial:
        result.reason += "; only some of their scenarios were run"
