"""The suite against RBCs that differ from the reference: the lawful pass, and the others do not."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.lawful.inject import VARIABLE
from tests.lawful.rbcs import LAWFUL

ROOT = Path(__file__).parents[2]
NIGHTLY = bool(os.environ.get("RBCLAB_NIGHTLY"))
JUDGE_ONLY_CONNECTIONS_OR_GROUND_LINKS = {
    "rbc-does-not-call",
    "listed-train-accepted",
    "unlisted-train-refused",
    "waits-for-initialisation",
    "clock-follows-ctc",
}


def verdicts(out, names, rbc_type, ids=""):
    command = [sys.executable, "-m", "pytest", "features", "-q", "--tb=no", "-p", "no:cacheprovider"]
    command += ["-p", "tests.lawful.inject", f"--type={rbc_type}", f"--out={out}"]
    command += [f"--id={id}" for id in ids.split()]
    finished = subprocess.run(
        command, cwd=ROOT, env=os.environ | {VARIABLE: names}, capture_output=True, text=True, timeout=1800
    )
    assert (out / "results.json").exists(), finished.stdout + finished.stderr
    scenarios = json.loads((out / "results.json").read_bytes())["scenarios"]
    assert len(scenarios) >= max(len(ids.split()), 1)
    return {each["id"]: (each["verdict"], each["reason"]) for each in scenarios}


def other_than(results, *accepted):
    return {id: result for id, result in results.items() if result[0] not in accepted}


@pytest.mark.parametrize(
    ("names", "rbc_type", "ids"),
    [
        (
            "slow,other-limits,coarse,asks-too,uem",
            "A",
            "silence-timer-restarts-a registers-in-last-place connection-beyond-maximum-refused "
            "restart-forgets-routes no-extension-into-occupied-section",
        ),
        (
            "call-on-first,reticent,other-order,ignores-early-calls",
            "B",
            "follower-gets-sections-up-to-leader ctc-told-of-registration no-registration-with-wrong-mac "
            "no-authority-before-initialisation",
        ),
        (
            "nothing-in-stand-by,early-taf,cem-and-sma,talkative,ends-short",
            "B",
            "section-ahead-occupied-among-trains shortening-acknowledged authority-after-track-ahead-free",
        ),
    ],
)
def test_a_lawful_rbc_passes_where_it_differs_most(tmp_path, names, rbc_type, ids):
    assert other_than(verdicts(tmp_path, names, rbc_type, ids), "pass") == {}


@pytest.mark.skipif(not NIGHTLY, reason="set RBCLAB_NIGHTLY=1")
@pytest.mark.parametrize(
    ("name", "rbc_type"), [(name, rbc_type) for name, rbc in LAWFUL.items() for rbc_type in rbc.types]
)
def test_a_lawful_rbc_passes_the_whole_suite(tmp_path, name, rbc_type):
    assert other_than(verdicts(tmp_path, name, rbc_type), "pass", "not_applicable") == {}


@pytest.mark.parametrize("rbc_type", "AB" if NIGHTLY else "B")
def test_an_rbc_that_says_nothing_to_trains_passes_nothing_about_them(tmp_path, rbc_type):
    results = verdicts(tmp_path, "mute", rbc_type)
    passed = {id.partition("[")[0] for id, (verdict, _) in results.items() if verdict == "pass"}
    assert passed == JUDGE_ONLY_CONNECTIONS_OR_GROUND_LINKS
    assert other_than(results, "pass", "fail", "deviation", "inconclusive") == {}


@pytest.mark.parametrize(
    ("names", "rbc_type", "id", "told"),
    [
        ("request-behind-train", "B", "no-track-ahead-free-before-closed-signal", "one for another place"),
        ("no-request-in-station", "B", "track-ahead-free-in-call-on", "no such request"),
        ("second-answer-wrong", "A", "far-from-signal-after-call-on", "replaced by"),
        ("shares-sections,talkative,other-limits", "A", "train-appears-within-authority", "two trains"),
    ][: None if NIGHTLY else 1],
)
def test_a_fault_does_not_hide_behind_another_message(tmp_path, names, rbc_type, id, told):
    verdict, reason = verdicts(tmp_path, names, rbc_type, id)[id]
    assert verdict == "fail" and told in reason
