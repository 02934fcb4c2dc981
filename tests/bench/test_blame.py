"""Silence proves nothing, and only a broken requirement is a failure."""

import pytest

from tests.bench.lab import run

FEATURE = """
@clause:6.4.22
Feature: Blame
  @id:broken-requirement
  Scenario: broken requirement
    Given a train in full supervision on open line with 3 free block sections ahead
    When the 3rd block section ahead becomes occupied
    Then the train receives a movement authority ending at the end of that section

  @id:stale-message
  Scenario: a message from before the stimulus is no answer
    Given a train in full supervision on open line
    When 1 s passes
    Then the train receives a movement authority

  @id:unreached-given
  Scenario: unreached given
    Given a train in full supervision before a station
    And the train holds a movement authority reaching the starting signal
    Then the train is in FS mode

  @id:bare-silence
  Scenario: bare silence
    Given a train standing on open line
    Then the train receives no movement authority for 10 s

  @id:earlier-answer
  Scenario: an answer from before the silence does not vouch for it
    Given a registered train on open line
    Then the train receives no emergency stop for 10 s
    And the train has received a system version

  @id:unanswered-control
  Scenario: unanswered control
    Given a registered train on open line
    Then the train receives no emergency stop for 10 s
    But as a control
    When 1 s passes
    Then the train receives an emergency stop

  @id:no-stimulus
  Scenario: a stimulus that cannot be sent
    Given a train standing on open line
    When the train asks for a movement authority
    Then the train receives a movement authority

  @id:no-site
  Scenario: no site
    Given a train standing on open line with 40 free block sections ahead
    Then the train is in SB mode

  @id:link-lost-pass
  Scenario: a pass over a lost link
    Given a train standing on open line
    When a ground link drops
    Then the train is in SB mode

  @id:link-lost-failure
  Scenario: a failure over a lost link
    Given a train standing on open line
    When a ground link drops
    Then the train is in FS mode

  @id:unreadable
  Scenario: the message that would have failed it may be the unreadable one
    Given a registered train on open line
    When the train gets bytes that it cannot decode
    Then the train is in SB mode

  @id:our-fault
  Scenario: our fault
    Given a train standing on open line
    Then a step has a bug

  @id:repeat-after-the-deadline
  Scenario: what came in time is not late for being repeated
    Given a train in full supervision on open line with 3 free block sections ahead
    When the TSRS imposes 80 km/h within the 1st block section ahead
    Then the train asks again much later
    And the train holds a restriction of 80 km/h within the 1st block section ahead

  @id:repeated-authority
  Scenario: nor is an authority
    Given a train in full supervision on open line with 3 free block sections ahead
    When the 3rd block section ahead becomes occupied
    Then the train asks again much later
    And the train holds a movement authority ending at the start of that section

  @id:repeated-radio-hole
  Scenario: nor is the announcement of a radio hole
    Given a train in full supervision before a radio hole
    Then the train asks again much later
    And the train holds the announcement of the radio hole

  @id:late-authority
  Scenario: but one that first came after the deadline is
    Given a train in full supervision on open line with 3 free block sections ahead
    When 1 s passes
    Then the 3rd block section ahead is occupied much later
    And the train holds a movement authority ending at the start of that section

  @id:afterwards
  Scenario: the same device still serves
    Given a train in full supervision on open line
    Then the train is in FS mode
"""
STEPS = """
from rbc_harness.vocabulary import then, when

@when("a ground link drops")
def drops(bench):
    link = bench.rig.ctc.link.connections[1, 1]
    link.outgoing_filter = lambda index, packet: []
    assert bench.rig.runtime.run_until(lambda: not link.up, 30)
    link.outgoing_filter = None

@when("the train gets bytes that it cannot decode")
def garbage(bench):
    bench.actor().unit.radio._receive(b"\\x03\\xff")

@then("the train asks again much later")
def asks_again(bench):
    bench.rig.runtime.run_for(10)
    bench.actor().unit.request_authority()
    bench.rig.runtime.run_for(1)

@then("{place:place} is occupied much later")
def occupied_later(bench, place):
    bench.rig.runtime.run_for(10)
    bench.rig.world.stray_occupations.add(place.segment(bench).circuits[0])
    bench.rig.report_track()
    bench.rig.runtime.run_for(1)

@then("a step has a bug")
def bug(bench):
    bench.no_such_thing
"""


@pytest.fixture(scope="module")
def scenarios(tmp_path_factory):
    folder = tmp_path_factory.mktemp("blame")
    (folder / "blame.feature").write_text(FEATURE)
    (folder / "conftest.py").write_text(STEPS)
    return run(folder / "out", folder / "blame.feature", "--keep-device").scenarios


@pytest.mark.parametrize(
    ("id", "verdict", "reason"),
    [
        ("broken-requirement", "fail", "6.4.22: expected the train to receive an authority ending at"),
        ("stale-message", "fail", "expected the train to receive a movement authority"),
        ("unreached-given", "inconclusive", "expected the train to hold an authority reaching"),
        ("bare-silence", "inconclusive", "a dead RBC is silent too"),
        ("earlier-answer", "inconclusive", "a dead RBC is silent too"),
        ("unanswered-control", "inconclusive", "the control case went unanswered"),
        ("no-stimulus", "inconclusive", "no safe connection to send on"),
        ("no-site", "not_applicable", "no site for a train on open line with 40"),
        ("link-lost-pass", "inconclusive", "the link to CTC was lost"),
        ("link-lost-failure", "inconclusive", "the link to CTC was lost"),
        ("unreadable", "fail", "7.1.4 (monitor frames)"),
        ("our-fault", "error", "no_such_thing"),
        ("repeat-after-the-deadline", "pass", ""),
        ("repeated-authority", "pass", ""),
        ("repeated-radio-hole", "pass", ""),
        ("late-authority", "fail", "seen it after 10."),
        ("afterwards", "pass", ""),
    ],
)
def test_verdict(scenarios, id, verdict, reason):
    assert scenarios[id]["verdict"] == verdict, scenarios[id]["reason"]
    assert reason in scenarios[id]["reason"]
