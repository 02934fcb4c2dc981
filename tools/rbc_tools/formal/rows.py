"""The record's main table: a row for each clause."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from rbc_harness.catalogue import clause_of
from rbc_harness.catalogue.wording import summary_of, topic_of
from rbc_harness.report.words import clause_reason
from rbc_harness.results.clauses import worst
from rbc_harness.results.model import ClauseResult, Language, RunResult, ScenarioResult
from rbc_harness.results.words import verdict_phrase
from rbc_harness.verdicts import Verdict
from rbc_tools.formal.words import say


class ClauseRow(NamedTuple):
    number: int
    clause: str
    topic: str
    requirement: str
    result: str
    verdict: Verdict
    word: str


def counted(counts: Mapping[str, int], language: Language) -> str:
    return ", ".join(
        f"{count} {verdict_phrase(Verdict(each), language)}" for each, count in counts.items() if count
    )


def clause_rows(run: RunResult, language: Language) -> Iterator[ClauseRow]:
    by_id = {each.id: each for each in run.scenarios}
    for number, clause in enumerate(run.clauses, 1):
        counts = Counter[str](_under(by_id[id], clause) for id in clause.scenarios if id in by_id)
        parts = (
            counts and say("scenario counts", language, counted(counts, language)),
            clause_reason(clause.reason, language),
        )
        word = verdict_phrase(clause.verdict, language)
        if clause.partial and clause.verdict is Verdict.PASS:
            word += "（部分）" if language == "zh" else " (in part)"
        topic = topic_of(clause.id, language).partition(" ")[2]
        result = "; ".join(str(each) for each in parts if each)
        yield ClauseRow(
            number, clause.id, topic, summary_of(clause.id, language), result, clause.verdict, word
        )


def _under(scenario: ScenarioResult, clause: ClauseResult) -> Verdict:
    return worst(scenario.verdict_under(each) for each in scenario.clauses if clause_of(each).id == clause.id)
