"""Steps are resolved, and all problems named, before the bench is touched."""

import pytest

from tests.plugin.lab import GREEN, Lab

STEPS = """\
import pytest_bdd
from rbc_harness.vocabulary import given, then

@then("the lamp is {shade:word}")
def overlapping(shade): pass

@pytest_bdd.given("a green lamp")
def overlapping_plain(): pass

@then("it waits")
async def waits(): pass

@pytest_bdd.then("it waits plainly")
async def waits_plainly(): pass

@then("it yields")
def yields(): yield

@pytest_bdd.then("it yields plainly")
def yields_plainly(): yield

@pytest_bdd.then(pytest_bdd.parsers.parse("it drops {n:d}"))
def drops(): pass

@then("it asks")
def asks(nobody): pass

@given("a {thing:nonsense}")
def unknown_type(thing): pass

@given("just {n:int} things", zh="没有参数")
def lost_parameter(n): pass
"""
FEATURE = """\
@clause:6.4.1
Feature: Bad steps
  Scenario: All wrong
    The the lamp is red
    Given a green lamp
    And 2 of 3 lampz
    And 4 of 3 lamps
    And these lamps
    And a red lamp
      | ignored |
    And a plain 3
      \"\"\"
      ignored
      \"\"\"
    When a red lamp
    Then the lamp is red
    And it waits
    And it waits plainly
    And it yields
    And it yields plainly
    And it drops 3
    And it asks
    And trace
"""


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("lab"), green=GREEN, twin=GREEN)
    lab.write("features/bad/conftest.py", STEPS)
    lab.write("features/bad/bad.feature", FEATURE)
    lab.write("features/broken/conftest.py", "\nimport no_such_module")
    lab.write("features/broken/f.feature", GREEN)
    lab.write("empty/notes.txt", "")
    lab.done = lab.run("nowhere", "empty", "empty/notes.txt", "--bench", "bench.toml")
    return lab


@pytest.mark.parametrize(
    ("place", "cause"),
    [
        ("features/bad/bad.feature:4", "would be skipped as description"),
        ("features/bad/bad.feature:5", "ambiguous step 'a green lamp'"),
        (
            "features/bad/bad.feature:6",
            "undefined step '2 of 3 lampz'; did you mean '{count:fake_count} of",
        ),
        ("features/bad/bad.feature:7", "a signal has at most 3 lamps"),
        ("features/bad/bad.feature:8", "needs a table"),
        ("features/bad/bad.feature:9", "takes no table"),
        ("features/bad/bad.feature:11", "takes no doc string"),
        ("features/bad/bad.feature:15", "it is a Given, not a When"),
        ("features/bad/bad.feature:16", "and features/bad/conftest.py:4"),
        ("features/bad/bad.feature:17", "is async"),
        ("features/bad/bad.feature:18", "is async"),
        ("features/bad/bad.feature:19", "is a generator"),
        ("features/bad/bad.feature:20", "is a generator"),
        ("features/bad/bad.feature:21", "takes no argument 'n'"),
        ("features/bad/bad.feature:22", "'nobody', which is neither a parameter nor a fixture"),
        ("features/bad/bad.feature:23", "undefined step 'trace'"),
        ("features/bad/conftest.py:28", "there is no parameter type 'nonsense'"),
        ("features/bad/conftest.py:31", "must name each parameter"),
        ("features/broken/conftest.py:2", "No module named 'no_such_module'"),
        ("features/twin.feature:4", "the id 'green' is already used at features/green.feature:4"),
        ("nowhere", "no such file or folder"),
        ("empty", "holds no .feature file"),
        ("empty/notes.txt", "is not a feature"),
        ("bench.toml:3", "no such key"),
    ],
)
def test_each_problem_is_named_with_its_place(lab, place, cause):
    (line,) = [line for line in lab.done.stderr.splitlines() if line.startswith(place + ": ")]
    assert cause in line


def test_nothing_else_is_said_or_done(lab):
    assert (lab.done.returncode, lab.done.stdout, len(lab.done.stderr.splitlines())) == (2, "", 24)
    assert lab.entered() == []
    assert not (lab.folder / "reports").exists()


@pytest.mark.parametrize("workers", ["0", "2"])
def test_pytest_refuses_too(lab, workers):
    done = lab.pytest("features/bad", "features/green.feature", "-n", workers)
    assert (done.returncode, lab.entered()) == (2, [])
    assert done.stdout.count("features/bad/bad.feature:6: undefined step") == 1


def test_check_only_checks(lab):
    done = lab.rbclab("run", "--check", "features/green.feature")
    assert (done.returncode, lab.entered()) == (0, [])
    assert done.stdout.startswith("No problems found")
    assert not (lab.folder / "reports").exists()
