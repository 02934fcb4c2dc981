"""When a report may say "conforms"."""

from pathlib import Path

import pytest

from rbc_core.wire.ground.provisional import ProvisionalLayers
from rbc_harness.catalogue import catalogue
from rbc_harness.catalogue.wording import summary_of
from rbc_harness.report.conclusion import Outcome, conclusion_of
from rbc_harness.results.model import ClauseResult, Inspection, RunResult, ScenarioResult
from rbc_harness.setup.own_layers import OwnLayers, layers_notices
from rbc_harness.verdicts import Verdict
from rbc_tools.templates import example_layers

UNJUDGED = [Verdict.PENDING, Verdict.INCONCLUSIVE, Verdict.NOT_RUN, Verdict.ERROR]


@pytest.fixture
def run():
    return RunResult(
        rbclab="0",
        type="B",
        started="2026-01-01",
        seed=0,
        scenarios=[ScenarioResult(id="one", title="One", clauses=["6.8"], verdict=Verdict.PASS)],
        clauses=[ClauseResult(id=id, verdict=Verdict.PASS) for id in catalogue()],
    )


def outcome(run):
    english, chinese = conclusion_of(run, "en"), conclusion_of(run, "zh")
    allowed = english.outcome in (Outcome.CONFORMS, Outcome.DEVIATES)
    assert ("conforms" in english.headline.lower()) == allowed
    assert ("符合" in chinese.headline) == allowed
    return english.outcome


def test_all_passed_on_a_real_device_conforms(run):
    assert outcome(run) is Outcome.CONFORMS
    run.clauses[40].verdict = Verdict.DEVIATION
    assert outcome(run) is Outcome.DEVIATES


@pytest.mark.parametrize("verdict", UNJUDGED)
@pytest.mark.parametrize("where", ["clauses", "scenarios"])
def test_one_thing_unjudged_leaves_it_open(run, where, verdict):
    getattr(run, where)[0].verdict = verdict
    assert outcome(run) is Outcome.OPEN


@pytest.mark.parametrize(
    "spoil",
    [
        lambda run: run.clauses.pop(),
        lambda run: setattr(run.clauses[9], "partial", True),
        lambda run: setattr(run.scenarios[0], "no_site", True),
        lambda run: setattr(run, "stopped", "interrupted"),
    ],
)
def test_so_does_a_run_that_is_not_whole(run, spoil):
    spoil(run)
    assert outcome(run) is Outcome.OPEN


def test_the_reference_and_provisional_layers_only_rehearse(run, tmp_path):
    run.bench["reference"] = True
    assert outcome(run) is Outcome.REHEARSED
    (tmp_path / "partial.py").write_text(
        "from rbc_core.wire.ground.provisional import ProvisionalLayers\n"
        "NAME = 'a vendor'\nctc = ProvisionalLayers().ctc\n"
    )
    for layers in (
        ProvisionalLayers(),
        OwnLayers(Path(example_layers.__file__)),
        OwnLayers(tmp_path / "partial.py"),
    ):
        run.bench, run.notices = {}, list(layers_notices(layers, "B"))
        assert outcome(run) is Outcome.REHEARSED


def test_a_known_failure_and_a_failed_inspection_still_fail(run):
    run.inspections = [Inspection(clause="9.1", verdict=Verdict.FAIL, operator="tester", at="2026")]
    assert outcome(run) is Outcome.FAILS
    run.inspections = []
    run.scenarios[0].verdict, run.scenarios[0].known = Verdict.FAIL, "reported"
    assert outcome(run) is Outcome.FAILS


def test_every_clause_has_a_summary_of_its_own_in_chinese():
    assert [id for id in catalogue() if summary_of(id, "zh") in ("", summary_of(id, "en"))] == []
