"""Clause verdicts and the output folder."""

from itertools import combinations

import pytest

from rbc_core.errors import InputError
from rbc_harness.catalogue import catalogue, within
from rbc_harness.results.clauses import judge_clauses
from rbc_harness.results.folder import OutputFolder
from rbc_harness.results.model import ScenarioResult
from rbc_harness.results.text import file_stem


def judged(*runs, left_out=()):
    scenarios = [
        ScenarioResult(id=str(n), title="", clauses=[clause], verdict=verdict)
        for n, (clause, verdict) in enumerate(runs)
    ]
    available = [each.clauses for each in scenarios] + [[each] for each in left_out]
    return {each.id: each for each in judge_clauses("B", scenarios, available)}


def test_the_catalogue_has_the_standards_counts():
    clauses = catalogue().values()
    testable = [each for each in clauses if each.testable]
    assert (len(clauses), len(testable)) == (302, 244)
    assert [sum(len(each.items) or 1 for each in testable if t in each.types) for t in "AB"] == [200, 229]
    assert all(any(within(other, via) for other in catalogue()) for each in clauses for via in each.via)


@pytest.mark.parametrize(
    ("worse", "better"),
    list(
        combinations(
            ["fail", "error", "inconclusive", "deviation", "pending", "not_run", "pass", "not_applicable"], 2
        )
    ),
)
def test_a_clause_takes_its_worst_verdict(worse, better):
    assert judged(("6.4.1", better), ("6.4.1", worse), ("6.4.1", better))["6.4.1"].verdict == worse


def test_nothing_passes_without_a_scenario():
    clauses = judged()
    assert {each.verdict for each in clauses.values()} == {"not_run", "not_applicable", "pending"}
    assert [clauses[each].verdict for each in ("6.4.1", "6.2.5", "9.4")] == [
        "not_run",
        "not_applicable",
        "pending",
    ]


def test_a_clause_passes_only_with_all_its_items():
    some = judged(("6.4.5", "pass"), ("6.4.5b", "pass"))["6.4.5"]
    assert (some.verdict, some.reason) == ("not_run", "no scenario was run for items a, c")
    assert [item.verdict for item in some.items] == ["not_run", "pass", "not_run"]
    assert judged(("6.4.5b", "fail"))["6.4.5"].verdict == "fail"
    assert judged(*((f"6.4.5{letter}", "pass") for letter in "abc"))["6.4.5"].verdict == "pass"


def test_scenarios_do_not_replace_an_inspection():
    assert judged(("7.5.1.2", "pass"))["7.5.1.2"].verdict == "pending"


def test_an_umbrella_passes_only_when_all_that_it_names_do():
    two = [("6.9.1", "pass"), ("6.9.2", "pass")]
    assert judged(*two)["5.5.10"].verdict == "not_run"
    assert judged(("6.9.3", "fail"))["5.5.10"].verdict == "fail"
    whole = judged(*two, ("6.9.3", "pass"))["5.5.10"]
    assert (whole.verdict, whole.partial) == ("pass", False)
    assert judged(*two, ("6.9.3", "pass"), left_out=["6.9.1"])["5.5.10"].partial


def test_ids_that_look_alike_get_their_own_files():
    ids = ["a", "A", "a[1]", "a[1/]", "../a", "甲", "乙", "nul", "x" * 300, "x" * 301]
    stems = [file_stem(each) for each in ids]
    assert len({stem.lower() for stem in stems} - {"nul"}) == len(ids)
    assert all(stem.replace("_", "").isalnum() and stem.isascii() and len(stem) < 120 for stem in stems)


@pytest.mark.parametrize("name", ["results.json", "junit.xml"])
def test_another_tools_file_is_neither_moved_nor_overwritten(tmp_path, name):
    (tmp_path / name).write_text("{}")
    with pytest.raises(InputError, match="was not written by rbclab"):
        OutputFolder(tmp_path).prepare()
    assert [file.name for file in tmp_path.iterdir()] == [name]


def test_runs_within_one_second_are_kept_apart(tmp_path):
    folder = OutputFolder(tmp_path)
    for text in "123":
        folder.prepare()
        folder.trace("a").write_text(text)
    assert sorted(file.read_text() for file in tmp_path.glob("earlier/*/traces/*")) == ["1", "2"]


def test_an_unusable_folder_is_bad_input(tmp_path):
    (tmp_path / "file").touch()
    for path in (tmp_path / "file", tmp_path / "file/below"):
        with pytest.raises(InputError, match=str(path)):
            OutputFolder(path).prepare()
