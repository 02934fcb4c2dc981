"""The capacity run."""

import json
from contextlib import closing, contextmanager

import pytest

from rbc_harness.bench.session import BenchSession
from rbc_harness.report.load import load_facts, load_svg
from rbc_harness.setup.capacity import CAPACITY_LINE
from rbc_harness.setup.options import BenchOptions
from rbc_harness.verdicts import Failure, Inconclusive
from rbc_reference.conditions import Conditions
from rbc_steps.load import all_served, works_timetable
from tests.bench.lab import rbclab
from tests.nightly import nightly


@contextmanager
def worked(trains, restrictions, seconds, rbc_type="B", **options):
    with (
        closing(BenchSession(BenchOptions(rbc_type, **options))) as session,
        session.scenario("load", {CAPACITY_LINE}) as bench,
    ):
        works_timetable(bench, trains, restrictions, lambda _: seconds)
        yield bench


def test_a_few_trains_are_served_and_each_reaction_is_timed():
    with worked(4, 3, 120) as bench:
        all_served(bench)
        assert bench.violations() == []
    load = bench.load()
    assert set(load.reactions) == {"request", "occupation", "restriction"}
    assert (load.most_trains, load.most_restrictions, load.links_lost) == (4, 3, 0)
    assert load.routes_set >= 4
    assert load.cycles == load.cycles_on_time > 1000
    assert load_svg(load, "zh").count("<circle") > 4
    assert ("Most trains registered", "4") in load_facts(load, "en")


def test_a_lawful_unconditional_stop_is_no_failure_and_its_train_runs_on():
    with worked(1, 0, 200, "A", variant="refusing") as bench:
        all_served(bench)
        assert bench.rig.trains[0].unit.mode.name == "FS"
    assert len(bench.load().reactions["occupation"]) == 1


def test_a_missed_occupation_fails():
    with (
        pytest.raises(Failure, match="to be kept out of"),
        worked(1, 0, 60, defects=("occupation-ahead-ignored",)),
    ):
        pass


def test_an_rbc_that_holds_a_train_on_free_track_fails(monkeypatch):
    is_free = Conditions.block_is_free
    monkeypatch.setattr(
        Conditions, "block_is_free", lambda self, block: block.id != "L1-down-014" and is_free(self, block)
    )
    with worked(1, 0, 400) as bench, pytest.raises(Failure, match="to run on over free track"):
        all_served(bench)


def test_a_load_that_was_not_reached_is_no_pass():
    with worked(1, 50, 20) as bench, pytest.raises(Inconclusive, match="the load was not reached"):
        all_served(bench)


@nightly
@pytest.mark.parametrize(("rbc_type", "trains"), [("A", 30), ("B", 60)])
def test_at_capacity_trains_come_and_go_until_one_more_is_refused(tmp_path, rbc_type, trains):
    done = rbclab("load", "--type", rbc_type, "--minutes", 8, "--until-refused", "--out", tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    load = json.loads((tmp_path / "results.json").read_bytes())["scenarios"][0]["load"]
    assert (load["refused_at"], load["most_restrictions"]) == (trains, 50)
    assert load["trains_finished"] > 0
    assert 'class="load"' in (tmp_path / "report.html").read_text(encoding="utf-8")


@nightly
def test_a_table_one_train_short_fails(tmp_path):
    done = rbclab("load", "--minutes", 1, "--defect", "train-table-one-short", "--out", tmp_path)
    assert (done.returncode, "with 59 trains registered" in done.stdout) == (1, True)
