import json
import subprocess
import sys

import pytest

pytest.importorskip("mutmut", reason="needs the extra 'mutation'")

from rbc_harness.trials import Trials
from rbc_steps.plugin import import_step_modules
from scripts.mutation import baseline as baselines
from scripts.mutation.child import Case, Hung, Suite, altered
from scripts.mutation.hunt import Hunter
from scripts.mutation.mutants import mutants_of, shuffled
from scripts.mutation.record import Outcome
from scripts.mutation.scope import ROOT, railway_logic
from tests.nightly import nightly

FEATURE = """
@clause:6.9.1
Feature: Shunting

  @id:refused
  Scenario: Refused
    Given a registered train on open line
    When the train asks to shunt
    Then the train receives an answer about shunting

  @id:authorised
  Scenario: Authorised
    Given a registered train in a shunting area
    When the train asks to shunt
    Then the train receives a shunting authorisation
"""
WRONG_SCENARIO = """
  @id:wrong
  Scenario: Wrong
    Given a registered train on open line
    When the train asks to shunt
    Then the train receives a shunting authorisation
"""
NEVER_AUTHORISES = "self.may_shunt(train)) and False"
ALWAYS_AUTHORISES = "self.may_shunt(train)) or True"


def mutant_with(text, module="shunting"):
    return next(each for each in mutants_of(module) if text in each.source)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("mutation")


@pytest.fixture(scope="module")
def hunter(folder):
    import_step_modules()
    (folder / "all.feature").write_text(FEATURE + WRONG_SCENARIO)
    trials = Trials([folder / "all.feature"])
    suite = Suite(trials, [Case(each, "A") for each in trials.scenarios])
    return Hunter(suite, baselines.baseline_of(suite, folder / "reach.jsonl"), None)


@pytest.mark.parametrize(
    ("module", "text", "outcome"),
    [
        ("shunting", NEVER_AUTHORISES, Outcome.FAILED),
        ("shunting", "body = None", Outcome.CRASHED),
        ("shunting", "return True", Outcome.UNREACHED),
        ("startup", "SELF_TEST_S = None", Outcome.NOT_STARTED),
    ],
)
def test_outcomes(hunter, module, text, outcome):
    assert hunter.hunt(mutant_with(text, module)).outcome is outcome


def test_a_survivor_says_whether_it_showed_on_the_wire(hunter):
    hidden, shown = hunter.hunt(mutant_with("inside_m >= 0")), hunter.hunt(mutant_with(ALWAYS_AUTHORISES))
    assert (hidden.outcome, hidden.scenarios_run, hidden.trace_differs_in) == (Outcome.SURVIVED, 2, "")
    assert (shown.outcome, shown.trace_differs_in) == (Outcome.SURVIVED, "A refused")


def test_a_scenario_that_fails_anyway_kills_nothing_even_if_the_baseline_is_out_of_date(hunter):
    outdated = {**hunter.baseline, "A wrong": hunter.baseline["A refused"]}
    fate = Hunter(hunter.suite, outdated, None).hunt(mutant_with("inside_m >= 0"))
    assert (fate.outcome, fate.scenarios_run) == (Outcome.SURVIVED, 3)


@nightly
def test_a_mutant_cut_off_by_the_budget_is_carried_on(hunter):
    mutant = mutant_with("inside_m >= 0")
    fate = Hunter(hunter.suite, hunter.baseline, 1).hunt(mutant)
    assert (fate.outcome, fate.scenarios_run) == (Outcome.CUT_OFF, 1)
    fate = hunter.hunt(mutant, fate)
    assert (fate.outcome, fate.scenarios_run) == (Outcome.SURVIVED, 2)


def test_only_a_mutant_that_has_changed_a_trace_gets_the_larger_budget(hunter):
    sparing = Hunter(hunter.suite, hunter.baseline, 1, 2)
    hidden, shown = (sparing.hunt(mutant_with(text)) for text in ("inside_m >= 0", ALWAYS_AUTHORISES))
    assert (hidden.outcome, hidden.scenarios_run) == (Outcome.CUT_OFF, 1)
    assert (shown.outcome, shown.scenarios_run) == (Outcome.SURVIVED, 2)


@nightly
def test_an_endless_loop_is_stopped(hunter):
    source = railway_logic()["shunting"].replace("body = train.location.body", "while True: pass")
    with altered(hunter.suite, {"shunting": compile(source, "", "exec")}) as child, pytest.raises(Hung):
        child.run("A refused", 0.3)


@nightly
def test_only_what_reached_a_changed_function_is_traced_again(hunter, folder, capsys):
    kept, changed = (folder / "reach.jsonl").read_text().splitlines()
    cache = folder / "older.jsonl"
    cache.write_text(f"{kept}\n{changed.replace('shunting:', 'shunting:0')}\n")
    suite = Suite(hunter.suite.trials, [hunter.suite.cases[name] for name in ("A refused", "A authorised")])
    assert baselines.baseline_of(suite, cache)["A authorised"] == hunter.baseline["A authorised"]
    assert "Tracing 1 of 2" in capsys.readouterr().out


def test_unreached_code_is_listed(hunter):
    lines = [line for line in baselines.unreached(hunter.baseline) if "/shunting.py" in line]
    assert any(line.endswith("never run: return False") for line in lines)
    assert any(line.endswith("never true: train.stops") for line in lines)
    assert not any("may_shunt" in line for line in lines)


def test_the_seed_alone_decides_the_order():
    mutants = mutants_of("shunting")
    assert len({each.id for each in mutants}) == len(mutants)
    assert shuffled(mutants, 1) == shuffled(mutants[::-1], 1) != shuffled(mutants, 2)


@nightly
def test_the_command_fails_below_the_target_and_names_the_survivor(tmp_path):
    (tmp_path / "a.feature").write_text(FEATURE)
    killed, survivor = mutant_with(NEVER_AUTHORISES), mutant_with(ALWAYS_AUTHORISES)
    options = ["--id=authorised", f"--only={killed.id}", f"--only={survivor.id}", f"--out={tmp_path}"]
    command = [sys.executable, "-m", "scripts.mutation", tmp_path / "a.feature", *options]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 1, done.stderr
    assert f"rbc_reference/shunting.py:{survivor.start[0]} {survivor.id}" in done.stdout
    assert "1 of 2 (50.0 %)" in done.stdout
    result = json.loads((tmp_path / "mutation.json").read_text())
    assert (result["format"], result["killed"], result["started"]) == (1, 1, 2)


def test_each_scenario_is_run_again_under_other_declarations(hunter):
    wider = hunter.suite.under_other_declarations()
    assert len(wider.cases) == 3 * len(hunter.suite.cases)
    assert wider.run("A refused far-sighted").verdict == "pass"
