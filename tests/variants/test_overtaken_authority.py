"""An authority that a stop has overtaken is void, so it does not undo the stop."""

from rbc_harness.bench.session import BenchOptions, BenchSession
from rbc_harness.trials import Trials
from rbc_steps.plugin import import_step_modules
from rbc_stubs.train.supervision import UNDER_EMERGENCY_STOP

FEATURE = """\
Feature: Order of answers
  @clause:6.10.6 @id:overtaken
  Scenario: A request waits for a lost CBI
    Given a train standing well before the area of the next CBI
    And the second train stands 100 m before the end of the last section but one of the first CBI
    And the second train is brought into full supervision
    And the second train holds a movement authority reaching the end of the 1st section of the next CBI
    And the second train does not react to radio silence
    And the CBI of the 1st section of the next CBI falls silent for longer than its time-out
    And the second train asks for a movement authority if it is connected
    And the section ahead of the second train becomes occupied
    And 3 s pass
    When every CBI reports again
    Then the second train hears nothing or is kept from passing the start of the section ahead of the second train
"""  # noqa: E501


def test_a_slow_rbc_may_send_one_just_after_the_stop(tmp_path):
    (tmp_path / "order.feature").write_text(FEATURE, encoding="utf-8")
    import_step_modules()
    trials, refusals = Trials([tmp_path / "order.feature"]), []

    def note_refusals(bench):
        refusals.extend(offer.refusal for train in bench.rig.trains for offer in train.reception.authorities)

    session = BenchSession(BenchOptions(rbc_type="B", variant="sluggish"))
    result, _ = trials.run(trials.scenarios[0], session, note_refusals)
    assert UNDER_EMERGENCY_STOP in refusals
    assert result.verdict == "pass"
