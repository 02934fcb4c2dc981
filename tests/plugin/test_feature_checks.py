"""Reading features: what is refused, and what is understood."""

import pytest

from rbc_core.errors import InputError
from rbc_harness.gherkin.model import Problems, check_unique_ids
from rbc_harness.gherkin.reader import read_feature
from rbc_harness.gherkin.selection import Selection

HEAD = "@clause:6.4.1\nFeature: F\n"
ZH = "# language: zh-CN\n@clause:6.4.1\n功能: F\n"
GOOD = "Scenario: Good\nThen it works\n"
OUTLINE = HEAD + "Scenario Outline: S\nThen it is <v>\n"


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(text):
        path = tmp_path / "My File.feature"
        path.write_text(text, encoding="utf-8")
        problems = Problems()
        scenarios = read_feature(path, problems, is_step={"it works", "列车注销"}.__contains__)
        check_unique_ids(scenarios, problems)
        problems.refuse()
        return scenarios

    return read


def refusals(read, text):
    with pytest.raises(InputError) as refusal:
        read(text)
    lines = [line.removeprefix("My File.feature:") for line in str(refusal.value).splitlines()]
    return [(int(line.split(": ")[0]), line) for line in lines]


REFUSED = [
    (HEAD + GOOD + "Rule: R\n" + GOOD, 6, "line 3 has the same title"),
    (HEAD + GOOD + "Scenario: good!\nThen it works", 5, "the id 'my-file.good' is already used"),
    (HEAD + "Scenario: S\n", 3, "no steps"),
    (HEAD + "Scenario:\nThen it works", 3, "no title"),
    (HEAD + "Background:\nThen it works\nScenario: S\nGiven it works\nAnd it works", 5, "no Then"),
    (HEAD + "Scenario: S\nAnd it works\nThen it works", 4, "continues nothing"),
    (HEAD, 2, "no scenario"),
    ("# nothing\n", 1, "no feature"),
    (OUTLINE, 3, "no Examples"),
    (OUTLINE + "Examples:\n| v |", 5, "no rows"),
    (OUTLINE + "Examples:\n| v |\n| 1 |\nExamples:\n", 8, "no rows"),
    (OUTLINE + "Examples:\n| w |\n| 1 |", 4, "<v> has no column"),
    (HEAD + "Scenario: S\nThen it is <v>", 4, "<v> has no column"),
    (OUTLINE + "| <w> |\nExamples:\n| v |\n| 1 |", 4, "<w> has no column"),
    (OUTLINE + "Examples:\n| v | v |\n| 1 | 2 |", 6, "a name of its own"),
    (OUTLINE + "Examples:\n| v |\n| 1 |\n| 1 |", 8, "share the id [1]"),
    (OUTLINE + "Examples:\n| v |\n| 1 | 2", 7, "last cell would be lost"),
    (OUTLINE + "Examples:\n| v |\n| 1 | 2 |", 7, "inconsistent cell count"),
    (OUTLINE + "@type:A\nExamples:\n| v |\n| 1 |", 5, "cannot go on Examples"),
    ("Feature: F\n" + GOOD, 2, "names no clause"),
    ("@clause:6.2.5\nFeature: F\n@type:B\n" + GOOD, 4, "@type:B contradicts 6.2.5"),
    ("@type:A " + HEAD + "@type:B\n" + GOOD, 3, "contradicts the inherited @type:A"),
    (HEAD + GOOD + "Thn it works", 5, "cannot read 'Thn it works'"),
    (HEAD + GOOD + '"""\nopen', 7, "inside a doc string"),
    (HEAD + GOOD + "And\u00a0it works", 5, "a plain space"),
    (HEAD + GOOD + "@orphan\n", 6, "ends after a tag"),
    ("功能: F\n场景: S\n那么列车注销", 1, "# language: zh-CN"),
    ("# language: klingon\n" + HEAD + GOOD, 1, "language not supported"),
    (ZH + "场景: S\n那么列车注销\n场景：T", 6, "full-width"),
    (HEAD + "#" * 2001, 3, "limit of 2,000 characters"),
    (HEAD + "\n" * 20_000, 20_001, "limit of 20,000 lines"),
    (HEAD + GOOD + "And it works\n" * 200, 3, "limit of 200"),
    (OUTLINE + "Examples:\n| v |\n" + "".join(f"| {n} |\n" for n in range(2001)), 3, "limit of 2,000"),
]


@pytest.mark.parametrize(("text", "line", "cause"), REFUSED, ids=[cause for *_, cause in REFUSED])
def test_refused(read, text, line, cause):
    ((number, message),) = refusals(read, text)
    assert number == line
    assert cause in message


@pytest.mark.parametrize(
    ("tag", "cause"),
    [
        ("@clause:6.4.99", "there is no clause 6.4.99"),
        ("@clause:6.4", "heading over 6.4.1 to 6.4.24"),
        ("@clause:6.4.5d", "its items are a to c"),
        ("@clause:6.4.1a", "no lettered items"),
        ("@clause:", "not a clause number"),
        ("@clause：6.4.2", "malformed"),
        ("@clause6.4.2", "malformed"),
        ("@type=A", "malformed"),
        ("@clause: 6.4.2", "whitespace"),
        ("@cluase:6.4.2", "did you mean 'clause'?"),
        ("@type:C", "A or B"),
        ("@id:a[1]", "an id is"),
        ("@id:6.4", "not a clause number"),
        ("@id:a @id:b", "already @id:a"),
        ("@option:emergency_stp", "did you mean 'emergency_stop'?"),
        ("@force:may", "@force:should"),
    ],
)
def test_bad_tags(read, tag, cause):
    ((number, message),) = refusals(read, f"{HEAD}{tag}\n{GOOD}")
    assert number == 3
    assert cause in message


MISTYPED = [
    *("Thn something", "Gvien something", "given something", "WHEN something", "Adn something"),
    *("Then: something", "Then\u00a0something", "The it works", "Thenit works", "it works"),
    *("那么列车注销", "当列车注销", "那麼别的事", "假入别的事", "| a |", "Scenaro: next", "场景：下一个"),
]


@pytest.mark.parametrize("line", MISTYPED)
@pytest.mark.parametrize("heading", ["Scenario: S\n标题", "Background:\n# comment"])
def test_a_mistyped_first_step_is_not_description(read, heading, line):
    ((number, message),) = refusals(read, f"{HEAD}{heading}\n{line}\nThen it works\n{GOOD}")
    assert number == 5
    assert "skipped as description" in message


@pytest.mark.parametrize("line", ["哪么列车注销", "列车注销", "挡列车注销", "假入别的事", "Given something"])
def test_a_mistyped_first_step_in_chinese(read, line):
    assert [number for number, _ in refusals(read, f"{ZH}场景: S\n{line}\n那么列车注销")] == [5]


@pytest.mark.parametrize(
    "line", ["Scenaro: S", "scenario: S", "Scenario : S", "Scenario Outlin: S", "Backgrund:"]
)
@pytest.mark.parametrize("above", ["# comment", "Rule: R"])
def test_a_mistyped_heading_is_not_description(read, above, line):
    found = refusals(read, f"{HEAD}{above}\n{line}\nWhen it works\n{GOOD}")
    assert [number for number, _ in found] == [4, 5]


@pytest.mark.parametrize("line", ["场境: S", "场景：S", "场景 S", "Scenario: S"])
def test_a_mistyped_heading_in_chinese(read, line):
    assert 5 in dict(refusals(read, f"{ZH}{line}\n那么别的事\n场景: T\n那么列车注销"))


def test_prose_is_description(read):
    feature = "When a train stops, the RBC waits\nand then acts. Note: both types.\n行车许可\n"
    for title in ("列车注销", "当前区段被占用", "同时收到两条消息", "B型：列车注销", "RBC 列车注销"):
        prose = f"{title}\nThe train is at rest.\nAny answer passes.\n"
        (scenario,) = read(f"{HEAD}{feature}Scenario: S\n{prose}Then it works")
        assert scenario.title_zh == title


SUITE = """\
@option:emergency_stop @plain
Feature: F
  Background:
    Given a start
  @clause:6.4.1
  Rule: R
    Scenario: The RBC's answer
      Then it works
    @id:rows @clause:6.3.2.4a @clause:6.3.2.5a
    Scenario Outline: Row <v>
      第<v>行
      When <v> happens
      * more happens
      Then it works
      Examples:
        | v | w |
        | 1 | x |
      @extra
      Examples:
        | case | v |
        | two  | 2 |
  Rule: S
    @id:ten @clause:6.4.10 @type:B
    Scenario: Ten
      Then it works
"""


def test_ids_tags_and_rows(read):
    answer, one, two, ten = read(SUITE)
    assert [each.id for each in (answer, one, two)] == ["my-file.the-rbc-s-answer", "rows[1-x]", "rows[two]"]
    assert (two.title, two.title_zh, two.tags.plain) == ("Row 2", "第2行", ("plain", "extra"))
    assert [step.kind for step in two.steps] == ["given", "when", "when", "then"]
    assert (two.steps[1].text, two.tags.options) == ("2 happens", ("emergency_stop",))
    assert (one.clauses_for("A"), one.clauses_for("B")) == (("6.4.1", "6.3.2.4a"), ("6.4.1", "6.3.2.5a"))
    assert (ten.clauses_for("A"), ten.clauses_for("B")) == ((), ("6.4.10",))


@pytest.mark.parametrize(
    ("selection", "chosen"),
    [
        (Selection(clauses=("6.4",)), [0, 1, 2, 3]),
        (Selection(clauses=("6.4.1",)), [0, 1, 2]),
        (Selection(clauses=("6.3.2.5", "6.4.10")), [1, 2, 3]),
        (Selection(clauses=("6.3.2.5b",)), []),
        (Selection(clauses=("6.3.2.4",)), []),
        (Selection(clauses=("5.5.3",)), [1, 2]),
        (Selection(ids=("rows",)), [1, 2]),
        (Selection(ids=("rows[1-x]", "t?n")), [1, 3]),
        (Selection(ids=("rows[t*]",)), [2]),
        (Selection(clauses=("6.4.1",), excluded=("6.3",)), [0]),
        (Selection(excluded=("rows[two]", "my-*")), [1, 3]),
    ],
)
def test_selection(read, selection, chosen):
    scenarios = read(SUITE)
    assert selection.choose(scenarios, "B") == [scenarios[index] for index in chosen]


@pytest.mark.parametrize(
    ("selection", "cause"),
    [
        (Selection(clauses=("6.44",)), "there is no clause 6.44"),
        (Selection(ids=("rows", "tenn")), "did you mean ten"),
        (Selection(ids=("ten",)), "not a scenario for Type A"),
        (Selection(excluded=("nothing",)), "no scenario has this id"),
    ],
)
def test_an_option_that_names_nothing_is_refused(read, selection, cause):
    with pytest.raises(InputError, match=cause):
        selection.choose(read(SUITE), "A")
