"""One run with every way for a scenario to end, read back from each of its outputs."""

import gzip
import json
import re
from xml.etree import ElementTree

import pytest

from tests.plugin.lab import Lab

FEATURE = """\
Feature: Every <b>ending</b>
  @clause:6.4.1
  Rule: Shall
    @id:green @smoke
    Scenario: A green lamp
      绿灯
      Given a red lamp
      When the lamp turns green
      Then the lamp is green

    @id:then
    Scenario Outline: In a Then: <name>
      Given a red lamp
      Then there is trouble: <name>
      And the lamp is red
      Examples:
        | name |
        | failure |
        | hostile |
        | assertion |
        | inconclusive |
        | inapplicable |
        | pending |
        | bug |
        | exit |
        | skip |
        | xfail |

    @id:given
    Scenario: In a Given
      Given there is trouble: failure
      Then the lamp is red

    @id:when
    Scenario: In a When
      When there is trouble: assertion
      Then the lamp is red

    @id:end
    Scenario Outline: At the end
      Given a red lamp
      And trouble at the end: <name>
      Then the lamp is red
      Examples:
        | name         |
        | failure      |
        | inconclusive |

    @id:clean-up
    Scenario Outline: In clean-up
      Given a red lamp
      And trouble in clean-up
      Then the lamp is <colour>
      Examples:
        | case   | colour |
        | passed | red    |
        | failed | green  |

    @id:odd
    Scenario Outline: Odd steps
      Then <step>
      Examples:
        | case    | step                     |
        | false   | the lamp answers no      |
        | plain   | the plain one answers no |
        | later   | the lamp answers later   |
        | fixture | a fixture breaks         |

    @id:restless
    Scenario: The bench does not come to rest
      Then the lamp is red

    @id:needs
    Scenario: Needs the maintenance unit
      Then the lamp log is read

    @id:option @option:emergency_stop
    Scenario: Optional
      Then the lamp is red

    @id:forced @force:should
    Scenario: Advice within a duty
      Then the lamp is red

    @id:marked @xfail @skip
    Scenario: Tags are not pytest's marks
      Then the lamp is red

  @clause:6.4.2
  Rule: Arguments
    Background:
      Given a plain 3

    @id:arguments
    Scenario Outline: Tables and doc strings
      Given 2 of 3 lamps
      And these lamps
        | a | <x> |
      And this lamp note
        \"\"\"
        it is <x>
        \"\"\"
      And 一盏 红色 的灯
      Then the plain one is 3
      Examples:
        | x  | y   |
        | 甲 | a/b::c |

  Rule: Should
    @id:should @clause:6.6.26
    Scenario: Advice
      Then the lamp is red

    @id:both-types @clause:6.3.1.9 @clause:6.3.1.10
    Scenario: Advice for Type A, a duty for Type B
      Then the lamp is red

    @id:only-a @clause:6.2.5
    Scenario: Type A alone
      Then the lamp is red
"""

EXPECTED = {
    "green": "pass",
    "then[failure]": "fail",
    "then[hostile]": "fail",
    "then[assertion]": "fail",
    "then[inconclusive]": "inconclusive",
    "then[inapplicable]": "not_applicable",
    "then[pending]": "pending",
    "then[bug]": "error",
    "then[exit]": "error",
    "then[skip]": "inconclusive",
    "then[xfail]": "inconclusive",
    "given": "inconclusive",
    "when": "inconclusive",
    "end[failure]": "fail",
    "end[inconclusive]": "inconclusive",
    "clean-up[passed]": "error",
    "clean-up[failed]": "fail",
    "odd[false]": "error",
    "odd[plain]": "error",
    "odd[later]": "error",
    "odd[fixture]": "error",
    "restless": "inconclusive",
    "needs": "pending",
    "option": "not_applicable",
    "forced": "deviation",
    "marked": "fail",
    "arguments[甲-a/b::c]": "pass",
    "should": "deviation",
    "both-types": "fail",
}


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("lab"), endings=FEATURE)
    lab.done = lab.run()
    return lab


def test_each_ending_has_its_verdict(lab):
    assert lab.verdicts() == EXPECTED
    assert (lab.done.returncode, lab.done.stderr) == (1, "")


def test_a_failure_says_clause_expected_seen_when_and_frame(lab):
    failed = lab.scenarios()["then[failure]"]
    assert failed["reason"] == "6.4.1: expected green; seen red (at 2.0 s, frame 7)"
    assert failed["failure"] == {"expected": "green", "seen": "red", "at_s": 2.0, "frame": 7}
    assert [step["verdict"] for step in failed["steps"]] == ["pass", "fail", "not_run"]
    assert re.match(
        r"6.4.1: the assertion at features/conftest.py:\d+", lab.scenarios()["then[assertion]"]["reason"]
    )


def test_trouble_in_clean_up_does_not_hide_a_failure(lab):
    failed = lab.scenarios()["clean-up[failed]"]
    assert failed["reason"].startswith("6.4.1: expected green")
    assert "cable pulled" in failed["remarks"][0]


def test_the_bench_sees_every_step_and_concludes_only_unbroken_scenarios(lab):
    events = lab.events()
    start = events.index("enter arguments[甲-a/b::c]")
    assert events[start + 1 : start + 12] == [
        "given a plain 3",
        "given 2 of 3 lamps",
        "lamps 5",
        "given these lamps",
        "table [['a', '甲']]",
        "given this lamp note",
        "doc it is 甲",
        "given 一盏 红色 的灯",
        "then the plain one is 3",
        "conclude",
        "leave arguments[甲-a/b::c]",
    ]
    assert events[events.index("then there is trouble: failure") + 1] == "leave then[failure]"
    assert events[-1] == "close"
    assert not {"needs", "option", "only-a"} & set(lab.entered())


def test_results_hold_the_run(lab):
    results, green = lab.results(), lab.scenarios()["green"]
    assert (results["format"], results["type"], results["exit_status"]) == (1, "B", 1)
    assert (results["bench"]["device"], results["notices"]) == ("假 device", ["Nothing here is real."])
    assert results["simulated_s"] == sum(each["simulated_s"] for each in results["scenarios"]) > 0
    assert len(results["clauses"]) == 302
    assert (green["title"], green["title_zh"], green["site"]) == ("A green lamp", "绿灯", "down line")
    assert (green["simulated_s"], green["reason"], len(green["trace_digest"])) == (3.5, "", 64)
    assert lab.scenarios()["both-types"]["clauses"] == ["6.3.1.10"]


def test_each_scenario_on_the_bench_has_its_own_trace(lab):
    traces = [each["trace"] for each in lab.results()["scenarios"] if each["trace"]]
    assert len(set(traces)) == len(EXPECTED) - 3
    assert sorted(traces) == sorted(
        f"traces/{file.name}" for file in (lab.folder / "reports/traces").iterdir()
    )
    stored = gzip.decompress((lab.folder / "reports/traces/green.jsonl.gz").read_bytes())
    assert json.loads(stored) == ["lamp -> red", "lamp -> green"]


def test_the_terminal_shows_progress_and_a_summary_in_plain_text(lab):
    output = lab.done.stdout
    assert re.search(r"^ 1/29 pass +green  6.4.1$", output, re.M)
    assert re.search(r"^29/29 fail +both-types  6.3.1.10  expected red; seen dark", output, re.M)
    assert re.search(r"^  6.4.2 +pass +1 scenario$", output, re.M)
    assert "Note: Nothing here is real." in output
    assert "Traceback" not in output
    assert r"\x1b[2J\x00<b>&]]>\udc80\u202e\r 灾害区" in output
    assert output.replace("\n", "").isprintable()


def test_junit_is_not_green_where_the_run_is_not(lab):
    suite = ElementTree.parse(lab.folder / "reports/junit.xml").find("testsuite")
    elements = {"pass": [], "fail": ["failure"], "error": ["error"], "inconclusive": ["error"]}
    cases = {case.get("name"): case for case in suite.iter("testcase")}
    assert cases.keys() == EXPECTED.keys()
    for name, case in cases.items():
        assert case.find("properties/property[@name='verdict']").get("value") == EXPECTED[name]
        assert [each.tag for each in case][1:] == elements.get(EXPECTED[name], ["skipped"])
    assert [suite.get(name) for name in ("tests", "failures", "errors", "skipped")] == ["29", "7", "14", "6"]
    assert "<b>&]]>" in cases["then[hostile]"].find("failure").get("message")
    assert "KeyError" in cases["then[bug]"].find("error").text


def test_allure_has_each_step_with_its_exchange(lab):
    folder = lab.folder / "reports/allure-results"
    results = lab.allure()

    def attached(node):
        return [(folder / each["source"]).read_text(encoding="utf-8") for each in node.get("attachments", [])]

    green = results["green"]
    assert [(step["name"], attached(step)) for step in green["steps"]] == [
        ("Given a red lamp", ["lamp -> red"]),
        ("When the lamp turns green", ["lamp -> green"]),
        ("Then the lamp is green", []),
    ]
    assert attached(green) == ["lamp -> red\nlamp -> green"]
    labels = {(each["name"], each["value"]) for each in green["labels"]}
    assert {("clause", "6.4.1"), ("verdict", "pass"), ("tag", "smoke"), ("story", "Shall")} <= labels
    assert [step["status"] for step in results["then[failure]"]["steps"]] == ["passed", "failed", "skipped"]
    assert [step["status"] for step in results["given"]["steps"]] == ["unknown", "skipped"]
    assert len({each["historyId"] for each in results.values()}) == len(EXPECTED)
    assert not list(folder.glob("*-container.json"))
    assert r"device=\u5047 device" in (folder / "environment.properties").read_text().splitlines()


def test_each_allure_result_falls_in_the_category_of_its_verdict(lab):
    categories = json.loads((lab.folder / "reports/allure-results/categories.json").read_bytes())
    for name, result in lab.allure().items():
        message = result.get("statusDetails", {}).get("message", "")
        found = [
            each["name"]
            for each in categories
            if result["status"] in each["matchedStatuses"]
            and re.fullmatch(each.get("messageRegex", ".*"), message)
        ]
        assert (found or [result["status"]]) == [EXPECTED[name] if EXPECTED[name] != "pass" else "passed"]


def test_two_workers_give_the_same_results(lab):
    done = lab.run("-n", "2", "--out", "spread")
    assert done.returncode == 1
    assert lab.verdicts("spread") == EXPECTED
    assert lab.results("spread")["clauses"] == lab.results()["clauses"]
    assert lab.allure("spread/allure-results").keys() == EXPECTED.keys()
    assert "29/29" in done.stdout


def test_pytest_gives_the_same_results_and_its_own_outputs_agree(lab):
    done = lab.pytest("features", "--out=by-pytest", "--strict-markers", "--alluredir=own-allure")
    assert done.returncode == 1
    assert lab.verdicts("by-pytest") == EXPECTED
    assert "7 inconclusive, 2 not_applicable, 2 pending, 2 deviation in" in done.stdout
    assert "By clause" in done.stdout
    assert "\x1b[2J" not in done.stdout
    assert lab.allure("own-allure")["given"]["status"] == "unknown"


def test_another_type_bench_and_language(lab):
    bench = {"options": ["emergency_stop"], "capabilities": ["maintenance"]}
    done = lab.run("--type", "A", "--lang", "zh", "--out", "a", bench=bench)
    changed = {"needs": "pass", "option": "fail", "both-types": "deviation", "only-a": "fail"}
    assert lab.verdicts("a") == EXPECTED | changed
    assert re.search(r"通过 +green  6.4.1  绿灯", done.stdout)
    assert "那么 灯是红色的" in done.stdout
    allure = lab.allure("a/allure-results")
    assert (allure["green"]["name"], allure["green"]["steps"][0]["name"]) == ("绿灯", "假如 一盏红色的灯")
    assert allure["needs"]["steps"][0]["attachments"][0]["name"] == "log"
    assert allure["green"]["historyId"] != lab.allure()["green"]["historyId"]
