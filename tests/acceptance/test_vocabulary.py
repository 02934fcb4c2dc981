import json
import re
from pathlib import Path

from gherkin import Compiler, Parser

from rbc_core.line import bundled_line_path, load_line
from rbc_harness.vocabulary.registry import REGISTRY
from rbc_steps.plugin import import_step_modules
from tests.bench.lab import rbclab, run

ROOT = Path(__file__).parents[2]
FEATURES = sorted((ROOT / "features").rglob("*.feature"))


def test_every_shipped_step_reads_back_from_its_chinese_wording():
    import_step_modules()
    kinds = {"Context": "given", "Action": "when", "Outcome": "then"}
    steps = {
        (kinds[step["type"]], step["text"])
        for path in FEATURES
        for pickle in Compiler().compile({**Parser().parse(path.read_text(encoding="utf-8")), "uri": ""})
        for step in pickle["steps"]
    }

    def matches(kind, text):
        return [found for each in REGISTRY if each.kind == kind and (found := each.match(text))]

    assert len(steps) > 200
    for kind, text in steps:
        (english,) = matches(kind, text)
        chinese = english.in_chinese()
        assert chinese, text
        assert [found.definition.function for found in matches(kind, chinese)] == [
            english.definition.function
        ], text


def test_features_name_no_place_and_every_scenario_has_an_id():
    line = load_line(bundled_line_path())
    places = {
        *line.blocks,
        *line.routes,
        *line.balise_groups,
        *(each.name for each in line.stations.values()),
    }
    for path in FEATURES:
        text = path.read_text(encoding="utf-8")
        assert not places & set(text.split()), path
        assert text.count("@id:") == len(re.findall(r"^\s*Scenario", text, re.MULTILINE)), path


def test_every_step_has_help_and_a_chinese_wording():
    import_step_modules()
    shipped = [each for each in REGISTRY if each.function.__module__.startswith("rbc_steps.")]
    assert shipped and all(each.zh and each.function.__doc__ for each in shipped)
    assert json.loads(rbclab("steps", "--json").stdout)


def test_the_features_in_the_manual_pass(tmp_path):
    pages = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    blocks = [
        block
        for page in pages
        for block in re.findall(r"```gherkin\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
    ]
    (tmp_path / "features").mkdir()
    for number, block in enumerate(blocks):
        (tmp_path / "features" / f"example{number}.feature").write_text(block, encoding="utf-8")
    result = run(tmp_path / "out", tmp_path / "features")
    assert len(result.scenarios) >= 3 and result.not_passed == {}
