"""Sweeps of the example line, against a reference RBC whose own copy of it is wrong."""

import csv
import json
import subprocess
import sys

import pytest

from rbc_harness.results.text import spreadsheet_text
from scripts.example_tables import workbooks
from tests.line_import.tables import BALISES, GRADIENTS, NEUTRAL, ROUTES, SIGNALS, SPEEDS, imported
from tests.nightly import nightly


def run(folder, *arguments):
    command = [sys.executable, "-c", "from rbc_tools.cli import main; main()", "run", *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, encoding="utf-8")
    results = folder / "reports/results.json"
    return done, json.loads(results.read_text(encoding="utf-8")) if results.exists() else None


def replace(rows, old, new):
    assert any(old in row for row in rows), old
    for row in rows:
        row[:] = [new if cell == old else cell for cell in row]


def wrong_copy(folder):
    """Five faults in five places, some on the safe side."""
    books = workbooks()
    books[SPEEDS]["上行正向"][4][1] = 140
    books[GRADIENTS]["下行线"][-3][1] = 5
    replace(books[BALISES]["下行线"], "K37+480", "K37+473")
    replace(books[NEUTRAL]["Sheet1"][2:3], "K35+050", "K35+090")
    books[ROUTES]["Sheet1"][4][7] = "160/320, 40/980"
    for sheet in ("上行线正向", "上行线反向"):
        rows = books[SIGNALS][sheet]
        at = next(index for index, row in enumerate(rows) if "K43+700" in row)
        shift_m = 60 if sheet == "上行线反向" else -60
        rows[at][3], rows[at - 1][6], rows[at][6] = "K43+760", 750 + shift_m, 750 - shift_m
    imported(folder, books).write(folder / "line.toml")
    return folder / "line.toml"


FOUND = {
    "data-of-section@石门渡:314,up": ("160 km/h from up main K33+200 to up main K32+700", "140 km/h"),
    "data-of-section@青禾:451,down": ("3 per mille from down main K45+200", "5 per mille"),
    "data-of-section@石门渡:359,down": ("099-1-02-015 at down main K37+480", "it at down main K37+473"),
    "data-of-section@青禾:436,up": ("ending at up main K43+700", "ending at up main K43+760"),
    "data-of-neutral-section@down:K34+650,up": ("from down main K35+050", "from down main K35+090"),
    "data-of-section@石门渡:X-X3,down": ("45 km/h from", "40 km/h"),
}


def test_a_sweep_finds_each_wrong_value_and_names_place_and_both_values(tmp_path, clean):
    ids = [f"--id={id}" for id in (*FOUND, "data-of-section@石门渡:S-S4,up")]
    done, results = run(
        tmp_path,
        "--sweep",
        "--line",
        clean[2] / "line.toml",
        "--reference-line",
        wrong_copy(tmp_path / "copy"),
        *ids,
    )
    assert done.returncode == 1, done.stdout + done.stderr
    by_id = {each["id"]: each for each in results["scenarios"]}
    assert by_id.pop("data-of-section@石门渡:S-S4,up")["verdict"] == "pass"
    for id, (ours, its) in FOUND.items():
        assert by_id[id]["verdict"] == "fail", id
        assert ours in by_id[id]["failure"]["expected"], by_id[id]["reason"]
        assert its in by_id[id]["failure"]["seen"], by_id[id]["reason"]


def test_results_come_by_station_and_say_why_a_route_is_not_covered(tmp_path, clean):
    done, results = run(
        tmp_path,
        "--sweep",
        "--line",
        clean[2] / "line.toml",
        "--id",
        "data-of-section@*:X-X*",
        "--id",
        "data-of-border-*@*-down,*",
        "-n",
        2,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert ["in", "all", "4/6", "2/2", "0"] in [line.split() for line in done.stdout.splitlines()]
    assert "Not covered, as it lies in CTCS-2: route 枫岭:X-XI, 枫岭:X-X3" in done.stdout
    with (tmp_path / "reports/sweep-coverage.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = {(row["station"], row["id"]): row["verdict"] for row in csv.DictReader(file)}
    assert (rows["青禾", "青禾:X-X3"], rows["枫岭", "枫岭:X-X3"]) == ("pass", "not_applicable")
    assert any("safe side" in notice for notice in results["notices"])


@nightly
def test_a_scenario_of_the_suite_runs_at_each_site_and_can_be_repeated_at_one(tmp_path, clean):
    done, results = run(
        tmp_path, "--sweep", "--line", clean[2] / "line.toml", "--id", "tsr-before-acknowledgement"
    )
    ids = [each["id"] for each in results["scenarios"]]
    assert done.returncode == 0
    assert len({each["site"] for each in results["scenarios"]}) == len(ids) > 1
    done, results = run(tmp_path, "--rerun", ids[-1])
    assert [len(each["earlier_attempts"]) for each in results["scenarios"]] == [0] * (len(ids) - 1) + [1]


def test_a_run_says_which_clauses_have_no_site(tmp_path, clean):
    done, results = run(
        tmp_path,
        "--line",
        clean[2] / "line.toml",
        "--id",
        "accepts-train[second]",
        "--id",
        "accepts-one-radio",
    )
    assert "The line has no site for any scenario of: 6.6.12, 6.6.19, 7.4.2.2." in done.stdout
    assert [each["no_site"] for each in results["scenarios"]] == [True, False]


def test_a_site_that_the_line_lacks_is_refused(tmp_path):
    done, results = run(tmp_path, "--sweep", "--id", "data-of-section@nowhere")
    assert (done.returncode, results) == (2, None)
    assert "the line has no such site" in done.stderr


@pytest.mark.parametrize("text", ["=1+1", " @SUM(A1)", "-2", "+cmd"])
def test_a_formula_stays_text_in_a_csv_cell(text):
    assert spreadsheet_text(text) == f"'{text}"


@nightly
@pytest.mark.parametrize("arguments", [["--sweep"], ["--sweep", "--type=A"], [], ["--type=A"]])
def test_the_example_line_passes_whole(tmp_path, clean, arguments):
    done, _ = run(tmp_path, "--line", clean[2] / "line.toml", *arguments)
    assert done.returncode == 0, done.stdout[-3000:]
