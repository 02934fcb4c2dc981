"""`rbclab qualify` on the shipped suite, and on suites that are too weak or too strict."""

import json
import signal
import subprocess
import time
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from rbc_tools.cli import rbclab
from tests.bench.lab import FEATURES, RBCLAB

CONNECTIONS = FEATURES / "connections"
ACCEPTED = """
    Given a train standing on open line
    When the train calls the RBC
    Then the RBC accepts the call of the train
"""
STRICT = """
    @clause:6.4.5 @id:strict
    Scenario: An authority in stand-by, which 6.4.5 allows but does not demand
    Given a registered train on open line
    When the train asks for a movement authority
    Then the train receives a movement authority
"""
LAX = """
    @clause:6.2.1 @id:lax
    Scenario: Nothing that the train says needs an answer
    Given a train standing on open line
    And the train calls the RBC
    When the train reports its position
    Then the RBC accepts the call of the train
"""


def invoke(out, *arguments):
    return CliRunner().invoke(rbclab, ["qualify", "-n1", f"--out={out}", *map(str, arguments)])


def qualify(out, *arguments):
    finished = invoke(out, *arguments)
    assert (out / "qualification.json").exists(), finished.stdout + finished.stderr
    result = json.loads((out / "qualification.json").read_bytes())
    return SimpleNamespace(status=finished.exit_code, output=finished.stdout, **result)


def catches(result):
    return {each["id"]: each["caught_by"] for each in result.defects}


def feature(folder, text):
    path = folder / "own.feature"
    path.write_text(f"Feature: Own\n{text}", encoding="utf-8")
    return path


def test_a_clause_is_qualified_against_its_defects_and_every_variant(tmp_path):
    result = qualify(tmp_path, CONNECTIONS, "--clause", "6.2.2")
    assert (result.status, result.format, result.whole) == (0, 1, False)
    assert "unlisted-train-accepted" in [each["id"] for each in result.defects]
    assert all(each["clause"] == "6.2.2" and each["caught_by"] for each in result.defects)
    assert len(result.variants) >= 12
    for variant in result.variants:
        assert variant["false_alarms"] == []
        assert variant["verdicts"]["A"]["pass"] and variant["verdicts"]["B"]["pass"]
    assert "6.2.2, Type A" in result.output and "This was a selection" in result.output


def test_a_suite_without_the_scenario_misses_the_defect(tmp_path):
    weak = feature(tmp_path, f"@clause:6.2.2 @id:accepted\nScenario: Accepted\n{ACCEPTED}")
    result = qualify(tmp_path, weak, "--defect=unlisted-train-accepted", "--defect=train-list-inverted")
    assert result.status == 1
    assert catches(result) == {"unlisted-train-accepted": [], "train-list-inverted": ["accepted"]}
    assert "rbclab run --type B --clause 6.2.2 --defect unlisted-train-accepted" in result.output


def test_only_a_failure_under_its_own_clause_that_the_reference_passes_catches_a_defect(tmp_path):
    text = f"""
        @clause:6.2.1 @id:another-clause
        Scenario: Another clause
        {ACCEPTED}
        @clause:6.2.2 @id:unreached
        Scenario: Unreached
        Given a registered train on open line
        Then no monitor reports a violation
        @clause:6.2.2 @id:advisory @force:should
        Scenario: Advisory
        {ACCEPTED}
        @clause:6.2.2 @id:always-fails
        Scenario: Always fails
        {ACCEPTED}
        And the train receives a movement authority
    """
    result = qualify(tmp_path, feature(tmp_path, text), "--defect=train-list-inverted", "--type=B")
    assert (result.status, catches(result)) == (1, {"train-list-inverted": []})
    assert result.defects[0]["rows"][0]["verdicts"] == {
        "unreached": "inconclusive",
        "advisory": "deviation",
        "always-fails": "fail",
    }
    assert [each["scenario"] for each in result.reference["false_alarms"]] == ["always-fails"]


def test_first_catch_goes_on_until_a_scenario_fails(tmp_path):
    defects = ("--defect=unlisted-train-accepted", "--defect=train-list-inverted")
    result = qualify(tmp_path, CONNECTIONS, *defects, "--type=B", "--first-catch")
    assert {each["id"]: list(each["rows"][0]["verdicts"].values()) for each in result.defects} == {
        "train-list-inverted": ["fail"],
        "unlisted-train-accepted": ["pass", "fail"],
    }


def test_first_catch_passes_over_a_scenario_that_the_reference_fails(tmp_path):
    text = f"""
        @clause:6.2.2 @id:always-fails
        Scenario: Always fails
        {ACCEPTED}
        And the train receives a movement authority
        @clause:6.2.2 @id:accepted
        Scenario: Accepted
        {ACCEPTED}
    """
    result = qualify(tmp_path, feature(tmp_path, text), "--defect=train-list-inverted", "--first-catch")
    assert (result.status, catches(result)) == (1, {"train-list-inverted": ["accepted"]})


def test_a_defect_that_only_one_type_catches_is_missed(tmp_path):
    one_type = feature(tmp_path, f"@clause:6.2.2 @type:B @id:accepted\nScenario: Accepted\n{ACCEPTED}")
    result = qualify(tmp_path, one_type, "--defect=train-list-inverted")
    assert (result.status, result.defects[0]["type"], result.defects[0]["caught_by"]) == (1, "A", [])


def test_a_scenario_written_to_suit_the_reference_is_a_false_alarm(tmp_path):
    strict = feature(tmp_path, STRICT)
    result = qualify(tmp_path, strict, "--variant=piecemeal", "--variant=withdrawing", "--type=B")
    assert result.status == 1 and result.variants[1]["verdicts"] == {"B": {"pass": 1}}
    assert [each["scenario"] for each in result.variants[0]["false_alarms"]] == ["strict"]
    assert "FALSE ALARM strict (Type B)" in result.output


def test_a_scenario_that_silence_satisfies_is_a_false_pass(tmp_path):
    result = qualify(tmp_path, feature(tmp_path, LAX), "--variant=silent-to-trains", "--type=B")
    assert result.status == 1
    assert [each["scenario"] for each in result.silent[0]["false_passes"]] == ["lax"]


def test_ctrl_c_keeps_what_is_done_and_the_earlier_result(tmp_path):
    (tmp_path / "qualification.json").write_text("earlier")
    command = [*RBCLAB, "qualify", CONNECTIONS, "--clause=6.2", "-n2", "--out", tmp_path]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert "to do" in process.stderr.readline()
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate(timeout=120)
    assert process.returncode == 3 and "Stopped early" in output and "Traceback" not in errors
    assert json.loads((tmp_path / "qualification.json").read_bytes())["stopped"] == "interrupted"
    assert [each.read_text() for each in tmp_path.glob("earlier/*/qualification.json")] == ["earlier"]


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("--defect=train-list-invertd", "did you mean 'train-list-inverted'"),
        ("--variant=slugish", "did you mean 'sluggish'"),
        ("--clause=6.99", "there is no clause 6.99"),
        ("--clause=5.2", "matches the selection"),
        ("--sample=nan", "not a share"),
    ],
)
def test_a_selection_of_nothing_is_refused(tmp_path, option, cause):
    finished = invoke(tmp_path, CONNECTIONS, option)
    assert finished.exit_code == 2 and cause in finished.stderr
    assert not list(tmp_path.iterdir())
