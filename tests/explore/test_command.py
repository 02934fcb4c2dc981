import json
import shlex

import pytest

from tests.bench.lab import rbclab, run, served
from tests.nightly import nightly


def explore(out, *options):
    finished = rbclab("explore", "--out", out, *options)
    assert (out / "exploration.json").exists(), finished.stdout + finished.stderr
    return finished, json.loads((out / "exploration.json").read_bytes())


def test_a_finding_is_shrunk_and_its_file_fails_only_with_the_defect(tmp_path):
    options = ("--type=A", "--defect=authority-includes-overlap", "--shrink-runs=12")
    finished, report = explore(tmp_path, *options)
    (finding,) = report["findings"]
    assert (finished.returncode, finding["clause"], finding["replayed"]) == (1, "6.4.1", True)
    assert finding["steps"] < finding["steps_drawn"] / 4
    assert finding["command"] in finished.stdout
    *arguments, defect = shlex.split(finding["command"])[2:]
    assert run(tmp_path / "with", *arguments, defect).clauses["6.4.1"]["verdict"] == "fail"
    assert run(tmp_path / "without", *arguments).not_passed == {}


@nightly
def test_a_served_rbc_is_explored_over_tcp(tmp_path):
    with served(tmp_path / "b.toml", "--speed", 10, "--defect", "authority-includes-overlap"):
        options = ("--bench", tmp_path / "b.toml", "--hours=0.01", "--shrink-runs=0")
        finished, report = explore(tmp_path / "out", *options)
    assert finished.returncode == 1
    assert [each["monitor"] for each in report["findings"]] == ["ends-on-boundary"]


def test_an_rbc_that_gives_no_authority_is_not_called_clean(tmp_path):
    finished, report = explore(tmp_path, "--variant=silent-to-trains", "--hours=0.02")
    assert (finished.returncode, report["findings"]) == (3, [])
    assert "saw no authority" in finished.stdout


@pytest.mark.parametrize("hours", ["0", "nan"])
def test_a_time_that_is_none_is_refused(tmp_path, hours):
    finished = rbclab("explore", "--out", tmp_path / "out", "--hours", hours)
    assert finished.returncode == 2 and not (tmp_path / "out").exists()
