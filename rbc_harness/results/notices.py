"""What a reader must know of how a campaign went, besides its verdicts."""

import re
from collections.abc import Iterator, Sequence

from rbc_harness.results.model import ScenarioResult
from rbc_harness.verdicts import Verdict

MOST_INCIDENTS = 20
MOST_NAMED = 5


def notices_of(scenarios: Sequence[ScenarioResult]) -> Iterator[str]:
    yield from _lacking_sites(scenarios)
    attempts = [each for scenario in scenarios for each in (*scenario.earlier_attempts, scenario)]
    incidents = sorted(f"{text} {each.bench}".strip() for each in attempts for text in each.incidents)
    yield from incidents[:MOST_INCIDENTS]
    if len(incidents) > MOST_INCIDENTS:
        yield f"There were {len(incidents) - MOST_INCIDENTS} more such incidents; results.json has them all."
    mended = [
        each.id
        for each in scenarios
        if each.verdict is not Verdict.FAIL
        and any(old.verdict is Verdict.FAIL for old in each.earlier_attempts)
    ]
    if mended:
        more = f" and {len(mended) - MOST_NAMED} more" if len(mended) > MOST_NAMED else ""
        yield f"These failed in an earlier attempt: {', '.join(mended[:MOST_NAMED])}{more}."
    for each in (each for each in scenarios if each.known and each.verdict is Verdict.PASS):
        yield f"Unexpected pass: {each.id} is listed as a known failure ({each.known})."
    if attended := [each for each in scenarios if each.operator]:
        names = dict.fromkeys(said.operator for each in attended for said in each.operator)
        yield f"In {len(attended)} of the scenarios, {' and '.join(names)} answered prompts."


def _lacking_sites(scenarios: Sequence[ScenarioResult]) -> Iterator[str]:
    lacking = {clause for each in scenarios if each.no_site for clause in each.clauses}
    applicable = {c for each in scenarios if each.verdict is not Verdict.NOT_APPLICABLE for c in each.clauses}
    for clauses, how in (
        (lacking - applicable, "any scenario"),
        (lacking & applicable, "some of the scenarios"),
    ):
        if clauses:
            in_order = sorted(
                clauses, key=lambda each: [part.zfill(3) for part in re.findall(r"\d+|[a-z]", each)]
            )
            yield f"The line has no site for {how} of: {', '.join(in_order)}."
