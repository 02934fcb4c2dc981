"""What counts as a catch, a false alarm and a false pass."""

from collections import Counter
from collections.abc import Sequence, Set
from typing import TypeVar

from rbc_defects import DEFECTS
from rbc_harness.verdicts import Verdict
from rbc_tools.qualification.batches import Goal, Outcome
from rbc_tools.qualification.model import (
    DefectResult,
    LawfulResult,
    Qualification,
    RbcResult,
    Row,
    SilentResult,
    WrongVerdict,
)
from rbc_tools.qualification.plan import Campaign
from rbc_variants import SILENT, VARIANTS

ResultT = TypeVar("ResultT", DefectResult, LawfulResult, SilentResult)
SILENT_TO_TRAINS = "silent-to-trains"


def score(qualification: Qualification, campaign: Campaign, outcomes: Sequence[Outcome]) -> None:
    qualification.simulated_s += sum(each.simulated_s for each in outcomes)
    id = campaign.id
    if campaign.kind == "defect":
        defect = DEFECTS[id]
        blank = DefectResult(id=id, description=defect.description, service=defect.service, rows=[])
        unsound = unsound_scenarios(qualification, campaign.rbc_type)
        rows = [_row(campaign.rbc_type, goal, outcomes, unsound) for goal in campaign.goals]
        _entry(qualification.defects, blank).rows += rows
    elif campaign.kind == "silent":
        silent = _entry(qualification.silent, SilentResult(id=id, description=SILENT[id].description))
        silent.false_passes += [_wrong(each) for each in outcomes if _is_false_pass(id, each)]
        _count(silent, campaign, outcomes)
    else:
        lawful, deviations = qualification.reference, frozenset[str]()
        if campaign.kind == "variant":
            lawful = _entry(qualification.variants, LawfulResult(id=id, description=VARIANTS[id].description))
            deviations = frozenset(VARIANTS[id].deviations)
        lawful.false_alarms += [_wrong(each) for each in outcomes if _is_false_alarm(each, deviations)]
        _count(lawful, campaign, outcomes)


def unsound_scenarios(qualification: Qualification, rbc_type: str) -> set[str]:
    """Those that the reference fails too, so that they catch nothing."""
    return {each.scenario for each in qualification.reference.false_alarms if each.type == rbc_type}


def _entry(results: list[ResultT], blank: ResultT) -> ResultT:
    """An RBC's campaigns, one for each type, follow one another."""
    if not results or results[-1].id != blank.id:
        results.append(blank)
    return results[-1]


def _row(rbc_type: str, goal: Goal, outcomes: Sequence[Outcome], unsound: Set[str]) -> Row:
    return Row(
        type=rbc_type,
        clause=goal.clause,
        caught_by=[
            each.scenario for each in outcomes if goal.is_met_by(each) and each.scenario not in unsound
        ],
        verdicts={
            each.scenario: verdict for each in outcomes if (verdict := each.verdict_under(goal.clause))
        },
    )


def _is_false_alarm(outcome: Outcome, deviations: Set[str]) -> bool:
    """An inconclusive verdict counts: it would cost a lawful RBC its certificate too."""
    if outcome.verdict is Verdict.DEVIATION:
        return not {tag for tag, each in outcome.by_clause.items() if each is Verdict.DEVIATION} <= deviations
    return outcome.verdict not in (Verdict.PASS, Verdict.NOT_APPLICABLE)


def _is_false_pass(silent: str, outcome: Outcome) -> bool:
    return outcome.verdict is Verdict.PASS and (silent != SILENT_TO_TRAINS or outcome.train_spoke)


def _wrong(outcome: Outcome) -> WrongVerdict:
    return WrongVerdict(
        scenario=outcome.scenario, type=outcome.rbc_type, verdict=outcome.verdict, reason=outcome.reason
    )


def _count(result: RbcResult, campaign: Campaign, outcomes: Sequence[Outcome]) -> None:
    if outcomes:
        result.verdicts[campaign.rbc_type] = dict(Counter(each.verdict for each in outcomes).most_common())
