"""`--resume`, `--rerun`, a full disk and `rbclab inspect`, on the fake bench."""

import json
import subprocess
import sys

import pytest

from rbc_core.errors import InputError
from rbc_harness.results.journal import read_journal
from rbc_harness.setup.fingerprint import differences, fingerprint_of
from rbc_harness.setup.setup import load_setup
from tests.lab.project import Project, link
from tests.plugin.lab import Lab

THREE = """\
@clause:7.5.1.2
Feature: Three
  @id:first
  Scenario: First
    Given a red lamp
    Then the lamp is red
  @id:second
  Scenario: Second
    Given a red lamp
    When the order in the file is obeyed
    Then the lamp is red
  @id:third
  Scenario: Third
    Given a red lamp
    Then the lamp is red
"""
OBEYING = """
@when("the order in the file is obeyed")
def obey(bench):
    order = Path("order")
    text = order.read_text() if order.exists() else ""
    order.unlink(missing_ok=True)
    exec(compile(text, "order", "exec"))
"""
ALL_PASS = dict.fromkeys(("first", "second", "third"), "pass")


def lab_with(tmp_path, order):
    lab = Lab(tmp_path, three=THREE)
    with (tmp_path / "features/conftest.py").open("a") as steps:
        steps.write(OBEYING)
    lab.write("order", order)
    return lab


def test_a_torn_last_line_is_passed_over_and_several_workers_can_carry_on(tmp_path):
    lab = lab_with(tmp_path, "os.kill(os.getpid(), signal.SIGKILL)")
    assert lab.run("--seed", "3").returncode == -9
    with (tmp_path / "reports/campaign.jsonl").open("a") as journal:
        journal.write('{"scenario": {"id": "second", "verdict": "pa')
    assert lab.rbclab("run", "--resume", "-n", "2").returncode == 0
    assert (lab.verdicts(), sorted(lab.entered())) == (ALL_PASS, ["first", "second", "second", "third"])
    assert (lab.results()["seed"], len(lab.results()["resumed"]), len(lab.allure())) == (3, 1, 3)
    assert read_journal(tmp_path / "reports/campaign.jsonl").results.keys() == ALL_PASS.keys()


def test_a_changed_device_suite_or_seed_is_refused_and_nothing_is_touched(tmp_path):
    lab = lab_with(tmp_path, "os._exit(9)")
    lab.run()
    before = {each: each.read_bytes() for each in (tmp_path / "reports").glob("*.json*")}
    done = lab.run("--resume", "--seed", "1", "--defect", "x")
    assert done.returncode == 2 and "the device (defects) and the seed (it was 0)" in done.stderr
    lab.write("features/three.feature", THREE.replace("Then the lamp is red", "Then the lamp is green", 1))
    assert "this has changed: the suite" in lab.run("--resume").stderr
    assert {each: each.read_bytes() for each in before} == before
    assert "holds no campaign to carry on" in lab.run("--resume", "--out", "features").stderr


def test_the_fingerprint_follows_what_is_tested_and_not_how_it_is_reached(tmp_path):
    project = Project(tmp_path)
    before = fingerprint_of(load_setup(project / "bench.toml"))

    def changes():
        return differences(before, fingerprint_of(load_setup(project / "bench.toml")))

    line = (project / "line.toml").read_text(encoding="utf-8")
    (project / "line.toml").write_text(f"# a comment\n{line}", encoding="utf-16")
    with project.editing() as bench:
        link(bench, "CTC")["addresses"], bench["device"]["prompts"] = ["127.0.0.1:9"], ["restart"]
    assert changes() == []
    (project / "line.toml").write_text(line.replace("kmh = 250", "kmh = 200"), encoding="utf-8")
    with project.editing() as bench:
        bench["device"]["name"], bench["declaration"]["reaction_s"] = "version 2", 3.0
    assert changes() == ["declaration.reaction_s", "device.name", "line"]
    assert (
        differences({"reported identity": "1"}, {})
        == []
        != differences({"reported identity": "1"}, {"reported identity": "2"})
    )


def test_a_rerun_keeps_the_earlier_attempt_and_says_that_it_failed(tmp_path):
    lab = lab_with(tmp_path, "bench.lamp = 'green'")
    assert lab.run().returncode == 1
    lab.write("order", "interrupt()")
    assert lab.run("--rerun", "fail").returncode == 1
    assert lab.run("--rerun", "sec*").returncode == 0
    second = lab.scenarios()["second"]
    attempts = [*second["earlier_attempts"], second]
    assert sorted(each["verdict"] for each in attempts) == ["fail", "not_run", "pass"]
    assert len({each["trace"] for each in attempts if (tmp_path / "reports" / each["trace"]).exists()}) == 3
    assert "These failed in an earlier attempt: second." in lab.results()["notices"]
    statuses = [
        json.loads(each.read_bytes())["status"]
        for each in (tmp_path / "reports/allure-results").glob("*-result.json")
    ]
    assert "failed" in statuses and statuses.count("passed") == 3
    assert "neither a verdict nor the id" in lab.run("--rerun", "failed").stderr
    lab.run()
    (earlier,) = (tmp_path / "reports/earlier").iterdir()
    assert (
        read_journal(earlier / "campaign.jsonl").attempts["second"] == 3
        and (earlier / second["trace"]).exists()
    )


@pytest.mark.parametrize(
    "order",
    [
        "Path('reports/traces/second.jsonl.gz').symlink_to('/dev/full')",
        "import resource\nsize = Path('reports/campaign.jsonl').stat().st_size\n"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (size + 99, -1))",
    ],
    ids=["no space for the trace", "no space for the whole of the line"],
)
def test_a_full_disk_stops_the_run_and_loses_nothing(tmp_path, order):
    lab = lab_with(tmp_path, order)
    done = lab.run()
    assert (done.returncode, done.stderr, lab.entered()) == (3, "", ["first", "second"])
    assert "Stopped early: the results could not be written" in done.stdout
    assert list(read_journal(tmp_path / "reports/campaign.jsonl").results) == ["first"]
    assert lab.results()["exit_status"] == 3 and lab.verdicts()["second"] == "not_run"
    (tmp_path / "reports/traces/second.jsonl.gz").unlink()
    assert (lab.run("--resume").returncode, lab.verdicts()) == (0, ALL_PASS)


def test_a_damaged_or_newer_journal_is_named(tmp_path):
    (tmp_path / "campaign.jsonl").write_text('{"format": 2}\n')
    with pytest.raises(InputError, match=r"campaign\.jsonl:1: is of a newer format"):
        read_journal(tmp_path / "campaign.jsonl")


def test_findings_complete_the_inspected_clauses_and_outlast_a_resume(tmp_path):
    lab = lab_with(tmp_path, "")
    lab.run()

    def clauses(*numbers):
        return [each["verdict"] for each in lab.results()["clauses"] if each["id"] in numbers]

    assert clauses("7.5.1.2", "7.6.1.3", "9.4") == ["pending", "not_run", "pending"]
    given = ("inspect", "--operator", "甲", "--verdict", "pass", "--note", "report 7")
    assert lab.rbclab(*given, "--clause", "7.5.1.2", "--clause", "7.6.1.3").returncode == 0
    asked = subprocess.run(
        [sys.executable, "-m", "rbc_tools", "inspect", "--operator", "乙", "--clause", "9"],
        cwd=tmp_path,
        input=b"p\ns\ns\nf MTBF 80,000 h\n",
        capture_output=True,
    )
    assert asked.returncode == 1
    assert lab.run("--resume").returncode == 1
    assert clauses("7.5.1.2", "7.6.1.3", "9.1", "9.2", "9.4") == [
        "pass",
        "not_run",
        "pass",
        "pending",
        "fail",
    ]
    assert (
        lab.results()["inspections"][-1] | {"operator": "乙", "note": "MTBF 80,000 h"}
        == lab.results()["inspections"][-1]
    )
    assert "needs no inspection" in lab.rbclab(*given, "--clause", "6.4.1").stderr
