"""Several served RBCs in one campaign, here and through a command that stands in for ssh."""

import signal
import sys

import pytest

from tests.bench.lab import RBCLAB
from tests.lab.project import Project, scenarios
from tests.nightly import nightly

IDS = [f"s{number}" for number in range(8)]


@pytest.fixture
def pair(tmp_path):
    near = Project(tmp_path / "near")
    near.features(scenarios(*IDS[:3], "busy", *IDS[3:]))
    with near.editing() as bench:
        bench["declaration"]["startup_s"], bench["device"]["recovery_s"] = 15.0, 0.0
    with near.served() as one:
        far = Project(tmp_path / "far")
        with far.editing() as bench:
            bench["declaration"]["startup_s"], bench["device"]["recovery_s"] = 15.0, 0.0
        with far.served() as other:
            yield near, far, one, other


def as_remote(near, far):
    """Another folder, an empty environment, and nothing but standard input and output."""
    command = ["env", "-i", "-C", str(far.folder), *RBCLAB]
    (near / "far.toml").write_text(f"format = 1\n[remote]\ncommand = {command}\nbench = 'bench.toml'\n")
    return "far.toml"


def test_two_devices_share_one_campaign_and_one_of_them_is_remote(pair):
    near, far, _, _ = pair
    for each in (near, far):
        (each / "turn").touch()
    assert near.run("--bench", as_remote(near, far)) == 0, near.last
    assert set(near.verdicts.values()) == {"pass"} and len(near.verdicts) == len(IDS) + 1
    assert {each["bench"] for each in near.scenarios.values()} == {"bench.toml", "far.toml"}
    assert all((near / "reports" / each["trace"]).stat().st_size for each in near.scenarios.values())
    assert len(list((near / "reports/allure-results").glob("*-result.json"))) == len(near.verdicts)
    assert not (far / "reports").exists()
    far.output = near.output + "".join(each.read_text() for each in (near / "reports").glob("*.json*"))
    assert near.shown_keys() == far.shown_keys() == []


def test_when_one_device_dies_the_other_finishes_the_campaign(pair):
    near, _, one, other = pair
    with near.paused_run("--bench", "../far/bench.toml") as run:
        (one if (near / "turn").read_text() in (near / "bench.toml").read_text() else other).kill()
        near.go()
        assert near.finish(run) == 3
    assert near.verdicts == dict.fromkeys(IDS, "pass") | {"busy": "inconclusive"}, near.last


@nightly
def test_ctrl_c_stops_every_worker_and_the_campaign_is_carried_on(pair):
    near = pair[0]
    default = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with near.paused_run("--bench", "../far/bench.toml", **default) as run:
        run.send_signal(signal.SIGINT)
        assert near.finish(run) == 3
    assert near.verdicts["busy"] == "not_run" and near.results["stopped"] == "interrupted"
    assert near.rbclab("run", "--resume") == 0, near.last
    assert set(near.verdicts.values()) == {"pass"}


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        ("copy", "reaches the same device as bench.toml"),
        ("unlike", "as they differ in declaration.reaction_s"),
        ("unreachable", "other.toml: remote: the other machine says: no route"),
    ],
)
def test_benches_that_cannot_share_a_campaign_are_refused(tmp_path, other, cause):
    project = Project(tmp_path)
    with project.editing(to="other.toml") as bench:
        if other == "unlike":
            bench["declaration"]["reaction_s"] = 3.0
            for number, address in enumerate((bench["radio"], *bench["links"]), 1):
                address["address" if number == 1 else "addresses"] = (
                    f"127.0.0.1:{number}" if number == 1 else [f"127.0.0.1:{number}"]
                )
    if other == "unreachable":
        command = [sys.executable, "-c", "raise SystemExit('no route')"]
        (project / "other.toml").write_text(f"format = 1\n[remote]\ncommand = {command}\nbench = 'b'\n")
    assert project.run("--bench", "other.toml") == 2
    assert cause in project.last and not (project / "reports").exists()
