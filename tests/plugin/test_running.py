"""`rbclab run` and `pytest` as a user meets them."""

import os
from xml.etree import ElementTree

import pytest

from tests.plugin.lab import GREEN, Lab

THREE = """\
@clause:6.4.1
Feature: Three
  @id:first
  Scenario: First
    Given a red lamp
    Then the lamp is red
  @id:second @smoke
  Scenario: Second
    When {}
    Then the lamp is red
  @id:third
  Scenario: Third
    Given a red lamp
    Then the lamp is red
"""
HARMLESS = THREE.format("the lamp turns red")


def clause(lab, number):
    return next(each for each in lab.results()["clauses"] if each["id"] == number)


@pytest.mark.parametrize(("trouble", "status"), [("inconclusive", 3), ("bug", 3), ("pending", 0)])
def test_exit_status(tmp_path, trouble, status):
    assert Lab(tmp_path, three=THREE.format(f"there is trouble: {trouble}")).run().returncode == status


def test_ctrl_c_cleans_up_and_reports_what_was_not_run(tmp_path):
    lab = Lab(tmp_path, three=THREE.format("the user presses Ctrl-C"))
    done = lab.run()
    assert (done.returncode, done.stderr) == (3, "")
    assert "Stopped early: interrupted" in done.stdout
    assert lab.verdicts() == {"first": "pass", "second": "not_run", "third": "not_run"}
    assert lab.events()[-2:] == ["leave second", "close"]
    assert lab.scenarios()["second"]["trace"] == "traces/second.jsonl.gz"
    assert clause(lab, "6.4.1")["verdict"] == "not_run"
    assert [lab.allure()[name]["status"] for name in ("first", "second", "third")] == [
        "passed",
        *["unknown"] * 2,
    ]
    assert ElementTree.parse(tmp_path / "reports/junit.xml").getroot().get("errors") == "2"


def test_a_dead_worker_is_an_error(tmp_path):
    lab = Lab(tmp_path, three=THREE.format("the process dies"))
    assert lab.run("-n", "2").returncode == 3
    assert lab.verdicts() == {"first": "pass", "second": "error", "third": "pass"}
    assert lab.allure()["second"]["status"] == "broken"


def test_a_single_device_refuses_several_workers(tmp_path):
    lab = Lab(tmp_path, green=GREEN)
    done = lab.run("-n", "2", bench={"parallel": False})
    assert (done.returncode, lab.entered()) == (2, [])
    assert done.stderr.startswith("-n: this bench has one device")
    assert not (tmp_path / "reports").exists()


def test_a_selection_is_declared_and_an_earlier_run_is_kept(tmp_path):
    lab = Lab(tmp_path, three=HARMLESS)
    lab.write("reports/notes.txt", "mine")
    lab.write("reports/traces/mine.pcap", "mine")
    assert (
        lab.run("--seed", "4", "--shuffle", "--keep-device", "--defect", "x", "--line", "l.toml").returncode
        == 0
    )
    first = lab.results()
    assert sorted(lab.entered()) == ["first", "second", "third"] != lab.entered()
    assert first["bench"] | {"kept": True, "defects": ["x"], "line file": "l.toml"} == first["bench"]

    refused = lab.run("--clause", "6.4.10")
    assert (refused.returncode, refused.stderr) == (2, "no scenario for Type B matches the selection\n")
    assert lab.results() == first

    done = lab.run("--exclude", "th*")
    assert "6.4.1     pass           2 of 3 scenarios" in done.stdout
    assert (clause(lab, "6.4.1")["reason"], clause(lab, "6.4.1")["partial"]) == ("2 of 3 scenarios", True)
    (earlier,) = (tmp_path / "reports/earlier").iterdir()
    assert lab.results(earlier) == first
    assert (len(lab.allure()), len(lab.allure(earlier / "allure-results"))) == (2, 3)
    assert (earlier / "traces/third.jsonl.gz").exists()
    assert (tmp_path / "reports/notes.txt").exists()
    assert (tmp_path / "reports/traces/mine.pcap").exists()


def test_the_users_own_pytest_set_up_has_no_say(tmp_path):
    lab = Lab(tmp_path, green=GREEN)
    lab.write("conftest.py", "raise SystemExit('an unrelated project')")
    lab.write("features/pytest.ini", "[pytest]\naddopts = --collect-only")
    lab.write("pytest.ini", "[pytest]\naddopts = --no-such-option")
    lab.write("features/test_stray.py", "raise SystemExit('a stray test')")
    lab.write("site/stray.py", "raise SystemExit('a stray plugin')")
    lab.write("site/stray-1.dist-info/METADATA", "Name: stray\nVersion: 1")
    lab.write("site/stray-1.dist-info/entry_points.txt", "[pytest11]\nstray = stray")
    lab.write("features/build/[2025]/green.feature", GREEN.replace("@id:green", "@id:deep"))
    env = {"PYTEST_ADDOPTS": "-k nothing", "PYTEST_PLUGINS": "stray", "PYTHONPATH": str(tmp_path / "site")}
    done = lab.rbclab("run", "features/build/[2025]/green.feature", "features", env=env)
    assert (done.returncode, lab.verdicts()) == (0, {"deep": "pass", "green": "pass"})
    assert not (tmp_path / ".pytest_cache").exists()


def test_each_folder_has_its_own_steps_and_fixtures(tmp_path):
    lab = Lab(tmp_path)
    for name in ("east", "west"):
        lab.write(
            f"features/{name}/f.feature",
            f"@clause:6.4.1 @id:{name}\nFeature: F\nScenario: S\nThen it is {name}",
        )
        lab.write(
            f"features/{name}/conftest.py",
            f"""\
            import pytest
            from rbc_harness.vocabulary import then

            @pytest.fixture
            def side(bench):
                return "{name}"

            @then("it is {{word:word}}")
            def it_is(side, word):
                assert side == word
            """,
        )
    assert lab.rbclab("run", "features/east", "features/west").returncode == 0
    assert lab.verdicts() == {"east": "pass", "west": "pass"}


def test_features_run_however_they_were_saved(tmp_path):
    lab = Lab(tmp_path)
    text = (
        "# language: zh-CN\n@clause:6.4.1\n功能: 灯\n  场景: 绿灯\n    假如一盏绿色的灯\n    那么灯是绿色的\n"
    )
    encodings = ("utf-8-sig", "utf-16", "gb18030")
    for encoding in encodings:
        (tmp_path / f"features/{encoding}.feature").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    (tmp_path / "features" / os.fsdecode("灯.feature".encode("gb18030"))).write_bytes(text.encode())
    ascii_locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONIOENCODING": "ascii"}
    done = lab.run("--lang", "zh", "-n", "2", env=ascii_locale)
    assert (done.returncode, done.stdout.isascii()) == (0, True)
    assert lab.verdicts() == {f"{stem}.绿灯": "pass" for stem in (*encodings, "灯")}


def test_a_closed_pipe_does_not_stop_the_run(tmp_path):
    lab = Lab(tmp_path, three=HARMLESS)
    reader, writer = os.pipe()
    os.close(reader)
    done, listed = lab.run(stdout=writer), lab.rbclab("clauses", "features", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr, len(lab.verdicts())) == (0, "", 3)
    assert (listed.returncode, listed.stderr) == (141, "")


def test_pytest_selects_by_marks_and_sets_our_exit_status(tmp_path):
    lab = Lab(tmp_path, three=THREE.format("there is trouble: inconclusive"))
    assert lab.pytest("features", "-m", 'smoke and clause(id="6.4.1")', "-n", "1").returncode == 3
    assert lab.verdicts() == {"second": "inconclusive"}
    assert clause(lab, "6.4.1")["reason"] == "1 of 3 scenarios"


def test_pytest_leaves_ordinary_tests_alone(tmp_path):
    lab = Lab(tmp_path, green=GREEN)
    lab.write(
        "tests/test_plain.py",
        """\
        import sys

        def test_nothing_more_is_loaded():
            assert "rbc_harness.plugin.campaign" not in sys.modules
        """,
    )
    assert lab.pytest("tests").returncode == 0
    assert not (tmp_path / "reports").exists()
