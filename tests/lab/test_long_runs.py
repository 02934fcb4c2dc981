"""What happens to a campaign on a served RBC when the harness, the device or the host fails."""

import os
import signal
import time

import pytest

from rbc_core.wire.safety import ale
from tests.lab.network import relay
from tests.lab.project import Project, link, scenarios
from tests.nightly import nightly

ALL_PASS = {"before": "pass", "busy": "pass", "after": "pass"}


@pytest.fixture
def project(tmp_path):
    project = Project(tmp_path)
    project.features(scenarios("before", "busy", "after"))
    with project.editing() as bench:
        bench["declaration"]["startup_s"] = 15.0
    return project


def test_after_kill_9_only_the_scenario_in_progress_is_lost(project):
    with project.served():
        with project.paused_run() as run:
            assert project.rbclab("doctor") == 2
            assert f"bench.toml: is in use by another run (process {run.pid} of" in project.last
            run.kill()
            run.wait()
        before = project.scenarios["before"]
        assert project.verdicts == {"before": "pass", "busy": "not_run", "after": "not_run"}
        assert "killed" in project.results["stopped"] and project.results["exit_status"] == 3
        assert project.rbclab("run", "--resume") == 0, project.last
    assert (project.verdicts, project.scenarios["before"], project.results["stopped"]) == (
        ALL_PASS,
        before,
        "",
    )
    assert project.shown_keys() == []


@nightly
def test_a_run_killed_with_a_half_off_and_a_key_changed_is_put_right_by_the_next(project):
    project.features(
        scenarios("busy").replace(
            "And the test has",
            "And the operator replaces the key of the TSRS with a new TDES key\n"
            "And both halves of the RBC are connected to both halves of CTC\n"
            "And half 1 of the RBC is switched off\nAnd the test has",
        )
    )
    with project.editing() as bench:
        bench["standby"] = "always"
    with project.served():
        with project.paused_run() as run:
            run.kill()
        assert (project / "bench.leftovers.json").exists()
        project.features(scenarios("after"))
        assert project.run() == 0, project.last
        assert not (project / "bench.leftovers.json").exists()
        assert project.rbclab("doctor") == 0, project.last


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_cleans_up_over_the_wire_and_reports(project, number):
    with project.served():
        with project.paused_run(preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as run:
            run.send_signal(number)
            assert project.finish(run) == 3
        assert "2 scenarios can be completed with: rbclab run --resume --out reports" in project.last
        assert project.verdicts == {"before": "pass", "busy": "not_run", "after": "not_run"}
        project.rbclab("log", "bench.log", "--source", "1002")
    assert "end of mission" in project.last


def test_a_dead_device_is_not_judged_and_the_first_cause_is_kept(project):
    with project.editing() as bench:
        bench["device"]["recovery_s"] = 0.0
    with project.served() as device, project.paused_run() as run:
        device.kill()
        project.go()
        assert project.finish(run) == 3
    assert project.verdicts == {"before": "pass", "busy": "inconclusive", "after": "inconclusive"}
    assert "every link was lost, first that to" in project.scenarios["after"]["reason"]
    assert any("It did not come back" in each for each in project.results["notices"])
    with project.served():
        assert project.rbclab("run", "--resume") == 0, project.last
    assert project.verdicts == ALL_PASS
    assert [each["verdict"] for each in project.scenarios["busy"]["earlier_attempts"]] == ["inconclusive"]
    assert any("Contact with the device was lost in busy" in each for each in project.results["notices"])


def test_a_hung_device_gets_no_failure_and_is_restarted(project):
    """Its links outlast the reaction time, so the step fails before anything shows that it has died."""
    with project.served() as device:
        with project.editing() as bench:
            bench["device"]["commands"] = {"restart": ["kill", "-CONT", str(device.pid)]}
        steps = project / "features/conftest.py"
        steps.write_text(steps.read_text() + "        bench.rig.device.take_stall_s = lambda: 0.0\n")
        with project.paused_run() as run:
            device.send_signal(signal.SIGSTOP)
            project.go()
            assert project.finish(run) == 3
    busy = project.scenarios["busy"]
    assert project.verdicts == ALL_PASS | {"busy": "inconclusive"}
    assert "the device was last heard at" in busy["reason"] and any(
        each.startswith("fail: 6.4.22") for each in busy["remarks"]
    )
    assert any("It was back after a restart" in each for each in project.results["notices"])


def test_a_timer_is_not_judged_if_our_host_has_stalled(tmp_path):
    project = Project(tmp_path, speed=2, rbc_type="A")
    project.features(
        """
        @clause:6.2.5 @id:timer
        Scenario: timer
          Given a registered train on open line
          And the train falls silent
          And the test has its turn
          Then the RBC releases the connection of the train 6 s after its last message
        """
    )
    with project.editing() as bench:
        bench["declaration"]["link_silence_s"] = 6.0
    with project.served(), project.paused_run() as run:
        run.send_signal(signal.SIGSTOP)
        time.sleep(0.6)
        run.send_signal(signal.SIGCONT)
        project.go()
        assert project.finish(run) == 3
    assert "this host fell" in project.scenarios["timer"]["reason"]


@pytest.mark.parametrize(
    ("instead", "verdict", "reason"),
    [
        (
            lambda: os.urandom(999),
            "fail",
            "7.1.3 (monitor frames): expected every frame to CTC to be well formed",
        ),
        (lambda: ale.encode_packet(1, 0x1A, 0, 1, 99, bytes(300)) * 100, "inconclusive", "flooded CTC"),
    ],
    ids=["garbage", "flood"],
)
def test_a_device_that_misbehaves_costs_one_scenario(project, instead, verdict, reason):
    with project.served():
        with project.editing() as bench:
            target = link(bench, "CTC")["addresses"][0]
        with relay(target) as ctc:
            with project.editing() as bench:
                link(bench, "CTC").update(addresses=[ctc.address], standby=[])
            with project.paused_run() as run:
                ctc.instead = instead
                time.sleep(0.5)
                ctc.instead = None
                project.go()
                project.finish(run)
    assert project.verdicts == ALL_PASS | {"busy": verdict}, project.last
    assert reason in project.scenarios["busy"]["reason"]
    assert (project / "reports" / project.scenarios["busy"]["trace"]).stat().st_size < 1 << 20
