"""A train out of contact: the RBC's own stop is judged, whatever its contact and deregistration times."""

from dataclasses import replace

import pytest

from rbc_harness.bench.session import BenchOptions, BenchSession
from rbc_harness.devices import reference
from rbc_harness.trials import Trials
from rbc_reference import messages
from rbc_steps.plugin import import_step_modules
from rbc_stubs.train.supervision import NO_CONTACT_LIMIT, TRIP
from rbc_variants import VARIANTS
from rbc_variants.trait import Trait
from tests.bench.lab import FEATURES

SHORTENING = FEATURES / "movement_authority" / "shortening.feature"
ENTERED = "own-route-entered-out-of-contact"
RUNS_ON = ("train-off-authority-runs-on",)
TRIPPED_BEFORE = """\
Feature: An earlier trip
  @clause:6.4.16 @id:tripped-before
  Scenario: The train was tripped before the stimulus
    Given a train in full supervision on open line with 2 free block sections ahead
    And CTC orders an emergency stop of the train
    And the train receives an unconditional emergency stop
    When the train reports its position
    Then the train is tripped no later than a repeat would come
"""
REGISTERED_ANEW = """\
Feature: A second mission
  @clause:6.10.12 @id:registered-anew
  Scenario: The long silence came before it
    Given a registered train on open line with 2 free block sections ahead
    And the train loses its radio connection
    And 100 s pass
    And the on-board unit of the train is restarted
    And the train is brought into full supervision
    When CTC orders an emergency stop of the train
    Then the train receives an unconditional emergency stop no later than a repeat would come
"""


def verdict(id, feature=SHORTENING, **options):
    import_step_modules()
    trials = Trials([feature])
    scenario = next(each for each in trials.scenarios if each.id == id)
    return trials.run(scenario, BenchSession(BenchOptions(**options)))[0].verdict


def trip_on_lost_contact(monkeypatch, after_s):
    usual = messages.national_values
    monkeypatch.setattr(
        messages,
        "national_values",
        lambda regions: usual(regions).replace(M_NVCONTACT=TRIP, T_NVCONTACT=after_s),
    )


def test_an_earlier_trip_shows_nothing(tmp_path):
    (tmp_path / "earlier.feature").write_text(TRIPPED_BEFORE, encoding="utf-8")
    assert verdict("tripped-before", tmp_path / "earlier.feature", rbc_type="B") == "inconclusive"


@pytest.mark.parametrize(
    ("after_s", "defects", "expected"),
    [
        (NO_CONTACT_LIMIT, (), "pass"),
        (NO_CONTACT_LIMIT, RUNS_ON, "fail"),
        (30, (), "pass"),
        (30, RUNS_ON, "fail"),
        (7, (), "pass"),
        (7, RUNS_ON, "fail"),
    ],
)
def test_an_rbc_may_let_lost_contact_trip_a_train(monkeypatch, after_s, defects, expected):
    trip_on_lost_contact(monkeypatch, after_s)
    assert verdict(ENTERED, rbc_type="B", defects=defects) == expected


def test_a_trip_by_lost_contact_alone_is_not_judged(monkeypatch, tmp_path):
    trip_on_lost_contact(monkeypatch, 7)
    text = SHORTENING.read_text(encoding="utf-8").replace("And the train does not react to radio silence", "")
    (tmp_path / "reacts.feature").write_text(text, encoding="utf-8")
    assert verdict(ENTERED, tmp_path / "reacts.feature", rbc_type="B", defects=RUNS_ON) == "not_applicable"


def test_a_train_that_has_registered_anew_is_judged_again(tmp_path):
    (tmp_path / "anew.feature").write_text(REGISTERED_ANEW, encoding="utf-8")
    assert verdict("registered-anew", tmp_path / "anew.feature", rbc_type="B") == "pass"


@pytest.mark.parametrize(("id", "after_s"), [(ENTERED, 8.0), ("own-route-fails-out-of-contact", 2.0)])
def test_an_rbc_may_have_deregistered_the_train(monkeypatch, id, after_s):
    hasty = Trait("hasty", "It soon deregisters a train.", declares={"deregistration_s": after_s})
    monkeypatch.setattr(reference, "VARIANTS", {"hasty": replace(VARIANTS["bare"], traits=(hasty,))})
    assert verdict(id, rbc_type="A", variant="hasty") == "not_applicable"
