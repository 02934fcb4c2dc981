"""The suite against RBCs that differ from the reference: the lawful pass, and the others do not."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.lawful.inject import VARIABLE
from tests.lawful.rbcs import LAWFUL, MIXES

ROOT = Path(__file__).parents[2]
NIGHTLY = bool(os.environ.get("RBCLAB_NIGHTLY"))
nightly = pytest.mark.skipif(not NIGHTLY, reason="set RBCLAB_NIGHTLY=1")
FEATURES = ROOT / "features"
# Some mixes declare fewer trains than chapter 8 demands, and the journeys are too long to repeat for each.
LEFT_OUT = ("capacity", "journeys")
NAMES_A_TRAIN = re.compile(r"\btrains?\b|authority")
BELOW_OR_BESIDE_RADIO_MESSAGES = re.compile(
    "safe connection|the call of|configured identity|route information"
)


def features_with(ids):
    """Collecting only these files saves most of a short run."""
    files = [file for file in sorted(FEATURES.rglob("*.feature")) if file.parent.name not in LEFT_OUT]
    tags = {f"@id:{id.partition('[')[0]}" for id in ids}
    return [file for file in files if not ids or tags & set(file.read_text(encoding="utf-8").split())]


def run(out, names, rbc_type, ids=""):
    command = [sys.executable, "-m", "pytest", *features_with(ids.split()), "-q", "--tb=no"]
    command += ["-p", "no:cacheprovider", "-p", "tests.lawful.inject", f"--type={rbc_type}", f"--out={out}"]
    command += [f"--id={id}" for id in ids.split()]
    finished = subprocess.run(
        command, cwd=ROOT, env=os.environ | {VARIABLE: names}, capture_output=True, text=True, timeout=1800
    )
    assert (out / "results.json").exists(), finished.stdout + finished.stderr
    scenarios = json.loads((out / "results.json").read_bytes())["scenarios"]
    assert len(scenarios) >= max(len(ids.split()), 1)
    return scenarios


def other_than(scenarios, *accepted):
    return {
        each["id"]: (each["verdict"], each["reason"]) for each in scenarios if each["verdict"] not in accepted
    }


def judges_a_train(scenario):
    """Whether a `Then` speaks of a train that the RBC serves, in more than its safe connection."""
    steps = scenario["steps"]
    judged = [step["text"] for step in steps if step["kind"] == "then"]
    if any("a train of the neighbour" in step["text"] for step in steps):
        # The neighbour passes our route information on to its own train.
        judged = [text for text in judged if not text.startswith("the train holds a restriction")]
    return any(
        NAMES_A_TRAIN.search(text) and not BELOW_OR_BESIDE_RADIO_MESSAGES.search(text) for text in judged
    )


def assert_nothing_about_trains_passed(scenarios):
    about_trains = [each for each in scenarios if judges_a_train(each)]
    assert len(about_trains) > len(scenarios) / 2, "the rule no longer fits the steps' wording"
    assert other_than(about_trains, "fail", "deviation", "inconclusive", "not_applicable") == {}
    assert other_than(scenarios, "pass", "fail", "deviation", "inconclusive", "not_applicable") == {}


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
        ("A1", "A", "entry-missed-a[distance] silent-neighbour-a"),
    ],
)
def test_a_lawful_rbc_passes_where_it_differs_most(tmp_path, names, rbc_type, ids):
    assert other_than(run(tmp_path, names, rbc_type, ids), "pass") == {}


def test_each_lawful_rbc_is_in_a_mix_of_its_type():
    mixed = {(name, mix[0]) for mix, names in MIXES.items() for name in names.split()}
    assert {name for name, _ in mixed} == set(LAWFUL)
    assert [(name, rbc_type) for name, rbc_type in mixed if rbc_type not in LAWFUL[name].types] == []


@nightly
@pytest.mark.parametrize("mix", MIXES)
def test_a_mix_of_lawful_rbcs_passes_the_suite(tmp_path, mix):
    scenarios = run(tmp_path, mix, mix[0])
    complaints = other_than(scenarios, "pass", "not_applicable")
    if mix[0] == "A" and any(LAWFUL[name].declared.get("options") == () for name in MIXES[mix].split()):
        # 7.2.2.1 recommends the disaster alarms that this mix does without.
        assert complaints.pop("cbi-disaster-taken-a")[0] == "deviation"
    assert complaints == {}
    assert len(other_than(scenarios, "pass")) < len(scenarios) / 5, "too much was not applicable"


def test_a_mute_rbc_passes_no_scenario_that_forbids_a_message(tmp_path):
    ids = (
        "no-authority-before-initialisation no-extension-into-occupied-section no-registration-with-wrong-mac"
    )
    scenarios = run(tmp_path, "mute", "B", ids + " listed-train-accepted")
    assert_nothing_about_trains_passed(scenarios)
    assert [each["id"] for each in scenarios if each["verdict"] == "pass"] == ["listed-train-accepted"]


@nightly
@pytest.mark.parametrize("rbc_type", "AB")
def test_a_mute_rbc_passes_nothing_about_trains(tmp_path, rbc_type):
    assert_nothing_about_trains_passed(run(tmp_path, "mute", rbc_type))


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
    (scenario,) = run(tmp_path, names, rbc_type, id)
    assert scenario["verdict"] == "fail" and told in scenario["reason"]
