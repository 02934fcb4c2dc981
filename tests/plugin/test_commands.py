"""The vocabulary, and the commands that list steps and clauses."""

import json

import pytest
from click.testing import CliRunner

from rbc_harness.vocabulary import choice_type, given, parameter_type, parameters, registry, when
from rbc_steps.plugin import import_step_modules
from rbc_tools.cli import rbclab
from tests.plugin.lab import GREEN


def invoke(*arguments):
    return CliRunner().invoke(rbclab, arguments)


@pytest.fixture
def definition(monkeypatch):
    import_step_modules()
    monkeypatch.setattr(registry.REGISTRY, "_definitions", {})
    types = dict(parameters.TYPES)
    choice_type("test_side", {("left", "左"): -1, ("far left", "最左"): -2})

    @given(
        "a {side:test_side} sign (no. {n:number}) says {words:text}",
        zh="{side}侧{n}号标志写着{words}",
        needs="x",
    )
    @when(
        "a {side:test_side} sign (no. {n:number}) says {words:text}",
        zh="{side}侧{n}号标志写着{words}",
        needs="x",
    )
    def sign(side, n, words):
        """Puts up a sign."""

    yield next(iter(registry.REGISTRY))
    parameters.TYPES.clear()
    parameters.TYPES.update(types)


@pytest.mark.parametrize("text", ['a far left sign (no. 1.5) says "a b"', "最左侧 1.5 号标志写着“a b”"])
def test_either_wording_gives_the_same_arguments(definition, text):
    assert definition.match(text).arguments() == {"side": -2, "n": 1.5, "words": "a b"}
    assert definition.match(text).in_chinese().startswith("最左侧1.5号标志写着")
    assert definition.match(text + " too") is None


def test_a_type_cannot_be_redefined():
    with pytest.raises(ValueError, match="already a parameter type"):
        parameter_type("int", "[a-z]+")


def test_steps_lists_wordings_help_and_types(definition):
    listing = invoke("steps", "SIGN", "--lang", "zh").stdout
    assert (
        "  假如/当 {side:test_side}侧{n:number}号标志写着{words:text}  [needs x]\n      Puts up a sign."
        in listing
    )
    assert "test_side: left (左), far left (最左)" in listing
    (step,) = json.loads(invoke("steps", "标志", "--json").stdout)["steps"]
    assert (step["kinds"], step["help"]) == (["given", "when"], "Puts up a sign.")
    assert invoke("steps", "unheard-of").exit_code == 2


def test_clauses_counts_scenarios_by_type(tmp_path):
    (tmp_path / "f.feature").write_text(
        GREEN.replace("@clause:6.4.1", "@clause:6.4.5a @clause:6.4.1 @type:B")
    )

    def listed(*options):
        return json.loads(invoke("clauses", str(tmp_path), "--json", *options).stdout)["clauses"]

    assert len(listed()) == 302
    (clause,) = listed("--clause", "6.4.1")
    assert (clause["scenarios"], clause["missing"]) == ({"A": 0, "B": 1}, ["A"])
    (clause,) = listed(
        "--clause", "6.4.1", "--clause", "6.4.5", "--clause", "9.4", "--type", "B", "--missing"
    )
    assert [item["id"] for item in clause["items"]] == ["6.4.5b", "6.4.5c"]
    assert "Type B: 2 of 229 testable" in invoke("clauses", str(tmp_path)).stdout
    assert invoke("clauses", str(tmp_path), "--clause", "6.99").exit_code == 2
    assert invoke("clauses", str(tmp_path / "absent")).exit_code == 2


def test_version():
    assert invoke("--version").stdout.startswith("rbclab 0.")
