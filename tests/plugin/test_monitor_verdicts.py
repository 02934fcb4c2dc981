"""What a monitor's finding does to the verdicts of a scenario and of the clauses."""

import pytest

from tests.plugin.lab import Lab

PASSES = "Given a green lamp; Then the lamp is green"
SCENARIOS = {
    "passed": ("6.1.1", f"Given a monitor finds a breach of 6.4.2; {PASSES}"),
    "unreached": (
        "6.1.2",
        "Given a monitor finds a breach of 6.4.5b; And there is trouble: failure; " + PASSES,
    ),
    "failed": ("6.2.4", "Given a monitor finds a breach of 6.4.3; Then there is trouble: failure"),
    "own": ("6.2.3", f"Given a monitor finds a breach of 6.2.3; {PASSES}"),
    "advisory": ("6.1.5", f"Given a monitor finds a breach of 6.3.1.9; {PASSES}"),
    "crashed": ("6.1.6", f"Given trouble in a monitor: bug; {PASSES}"),
    "stalled": ("6.2.1", f"Given trouble in a monitor: inconclusive; {PASSES}"),
    "messy": ("6.2.2", f"Given a monitor finds a breach of 6.4.8; And trouble in clean-up; {PASSES}"),
    "misfiled": ("6.2.5", f"Given a monitor finds a breach of 6.4.22; {PASSES}"),
    "sound": ("6.4.2", PASSES),
}


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    text = "Feature: Monitors\n" + "".join(
        f"@id:{id} @clause:{clause}\nScenario: {id}\n{steps.replace('; ', chr(10))}\n"
        for id, (clause, steps) in SCENARIOS.items()
    )
    lab = Lab(tmp_path_factory.mktemp("monitors"), monitors=text)
    lab.finished = lab.run("--type", "A")
    lab.clauses = {each["id"]: each for each in lab.results()["clauses"]}
    return lab


def test_verdicts_of_scenarios_and_their_own_clauses(lab):
    seen = {id: (lab.verdicts()[id], lab.clauses[clause]["verdict"]) for id, (clause, _) in SCENARIOS.items()}
    assert seen == {
        "passed": ("fail", "pass"),
        "unreached": ("fail", "inconclusive"),
        "failed": ("fail", "fail"),
        "own": ("fail", "fail"),
        "advisory": ("deviation", "pass"),
        "crashed": ("error", "error"),
        "stalled": ("inconclusive", "inconclusive"),
        "messy": ("fail", "error"),
        "misfiled": ("error", "error"),
        "sound": ("pass", "fail"),
    }
    assert lab.finished.returncode == 1


def test_the_clause_of_the_monitor_fails_though_none_of_its_scenarios_did(lab):
    assert lab.clauses["6.4.2"]["scenarios"] == ["passed", "sound"]
    assert lab.clauses["6.4.3"]["verdict"] == lab.clauses["6.4.5"]["verdict"] == "fail"
    assert {"id": "6.4.5b", "verdict": "fail"} in lab.clauses["6.4.5"]["items"]
    assert lab.clauses["6.3.1.9"]["verdict"] == "deviation"


def test_a_breach_is_told_like_any_failure(lab):
    passed = lab.scenarios()["passed"]
    assert passed["reason"].startswith("6.4.2 (monitor lamp-watch): expected one lamp; seen ")
    assert passed["failure"]["frame"] == passed["violations"][0]["frame"] == 3
    assert lab.allure()["passed"]["status"] == "failed"
    assert "\x1b" not in lab.finished.stdout + passed["violations"][0]["seen"]


def test_neither_finding_hides_the_other(lab):
    failed, unreached = lab.scenarios()["failed"], lab.scenarios()["unreached"]
    assert failed["reason"].startswith("6.2.4: expected green")
    assert "6.4.3 (monitor lamp-watch)" in failed["remarks"][0]
    assert "6.4.3 (monitor lamp-watch)" in lab.finished.stdout
    assert unreached["remarks"][0].startswith("inconclusive: a Given was not reached")
