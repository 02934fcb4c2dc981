"""Each monitor on the track fails a scenario about something else, under its own clause."""

import functools
from dataclasses import replace
from pathlib import Path

import pytest

from rbc_harness.bench.session import BenchOptions, BenchSession
from rbc_harness.monitors import watch
from rbc_harness.monitors.track.standing import UEM, authorities_of
from rbc_harness.trials import Trials
from rbc_steps.plugin import import_step_modules

# Type, scenario and defect; then the monitor, its clause, and words of its finding.
FINDINGS = [
    ("A occupied-before block-state-unchecked", "track-ahead-clear", "6.4.3", "reported it occupied"),
    ("B occupied-later occupation-ahead-ignored", "track-ahead-clear", "6.4.22", "reported it occupied"),
    ("A unset-route route-state-unchecked", "track-ahead-clear", "6.4.3", "not set"),
    ("B opposed line-direction-unchecked", "track-ahead-clear", "6.4.7d", "set for"),
    ("A call-on call-on-given-as-fs", "track-ahead-clear", "6.4.10", "to give CO over"),
    ("B wrong-points undetected-points-agree", "track-ahead-clear", "7.2.3.4", "undetected"),
    (
        "B offered-track-occupied second-section-delayed-too",
        "track-ahead-clear",
        "6.6.13",
        "route information",
    ),
    (
        "B border-section-occupied-in-outage border-occupation-delay-long",
        "track-ahead-clear",
        "6.4.20",
        "route information",
    ),
    ("A own-route own-route-failure-ignored", "own-route-sound", "6.4.15", "unconditional emergency stop"),
    ("B disaster-ahead disaster-ahead-not-shortened", "disaster-area-shut", "6.10.8", "disaster area"),
    ("B undetected-leader other-trains-unknown", "one-train-per-section", "6.4.2", "second train"),
    ("A long-line authority-ends-inside-section", "ends-on-boundary", "6.4.1", "of block section"),
    ("B occupied-before authority-includes-overlap", "ends-on-boundary", "6.4.1", "50 m beyond the start"),
    ("B lost-cbi life-signs-despite-cbi-loss", "lost-cbi-heeded", "7.2.3.2", "nothing to be sent"),
    (
        "A no-route-information authority-before-route-information",
        "within-route-information",
        "6.6.7",
        "no track",
    ),
]


@functools.cache
def trials():
    import_step_modules()
    return Trials([Path(__file__).with_name("track.feature")])


def run(rbc_type, id, *defects):
    (scenario,) = (each for each in trials().scenarios if each.id == id)
    records = []
    session = BenchSession(BenchOptions(rbc_type=rbc_type, defects=defects))
    result, _ = trials().run(scenario, session, lambda bench: records.append(bench.record()))
    return result, records[0]


@pytest.mark.parametrize(("case", "monitor", "clause", "words"), FINDINGS, ids=[each[0] for each in FINDINGS])
def test_the_defect_fails_the_monitors_clause_and_the_reference_passes(case, monitor, clause, words):
    rbc_type, id, defect = case.split()
    result, _ = run(rbc_type, id, defect)
    (reason,) = (
        each.reason for each in result.violations if (each.monitor, each.clause) == (monitor, clause)
    )
    assert words in reason
    assert result.verdict_under(clause) == "fail"
    assert run(rbc_type, id)[0].verdict == "pass"


def test_the_declared_reaction_time_decides_when_an_authority_is_overdue():
    _, record = run("B", "occupied-later", "occupation-ahead-ignored")
    assert watch(record)
    assert not watch(replace(record, declaration=record.declaration.model_copy(update={"reaction_s": 20.0})))


def test_an_authority_is_laid_over_the_route_that_the_train_took_and_not_one_that_it_once_had():
    result, record = run("A", "other-route-after-trip")
    routes = [
        section.segment.id
        for authority in authorities_of(record)["train 1"]
        for section in authority.sections
        if section.segment.signal == "HW-SI"
    ]
    assert (routes[0], routes[-1]) == ("HW-SI-X", "HW-SI-XN")
    assert result.verdict == "pass"


def routes_in(authorities):
    return {
        each.segment.id for authority in authorities for each in authority.sections if each.segment.is_route
    }


@pytest.mark.parametrize("id", ["points-thrown-behind", "points-thrown-behind-new-mission"])
def test_the_reference_does_not_place_a_train_by_the_route_of_another(id):
    result, record = run("A", id)
    after_trip = [each for each in authorities_of(record)["train 5"] if each.at_s > 230]
    assert "HW-X3-SN" in routes_in(after_trip)
    assert "HW-XI-SF" in routes_in(authorities_of(record)["train 3"]) - routes_in(after_trip)
    assert result.verdict == "pass"


def test_type_b_does_not_place_a_train_by_points_that_are_set_for_the_next():
    result, record = run("B", "points-thrown-behind-restart")
    assert routes_in(authorities_of(record)["train 5"]) == {"HW-SF-S3"}
    assert result.verdict == "pass"


@pytest.mark.parametrize("rbc_type", ["A", "B"])
def test_a_train_in_a_failed_route_is_not_placed_by_the_route_that_the_next_has_entered(rbc_type):
    result, record = run(rbc_type, "next-route-in-use-behind-restart")
    given = authorities_of(record)
    assert "YT-SN-S3" in routes_in(given["train 3"])
    assert routes_in(given["train 1"]) == {"YT-SN-S4"}
    assert result.verdict == "pass"


@pytest.mark.parametrize("rbc_type", ["A", "B"])
def test_a_train_that_has_run_into_a_failed_route_is_stopped_and_not_sent_over_the_next(rbc_type):
    result, record = run(rbc_type, "route-fails-under-lost-train")
    given = authorities_of(record)["train 1"]
    assert routes_in(given) == {"QL-SN-S4"}
    assert UEM in {each.ended_by for each in given}
    assert result.verdict == "pass"
