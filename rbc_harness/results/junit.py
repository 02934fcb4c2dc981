"""junit.xml. Whatever makes the exit status non-zero is a failure or an error here too."""

from collections import Counter
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from rbc_harness.results.model import Language, RunResult, ScenarioResult, fact_text
from rbc_harness.results.words import account_of, message_of, title_of
from rbc_harness.verdicts import Verdict

_ELEMENTS = {
    Verdict.FAIL: "failure",
    Verdict.ERROR: "error",
    Verdict.INCONCLUSIVE: "error",
    Verdict.NOT_RUN: "error",
    Verdict.DEVIATION: "skipped",
    Verdict.NOT_APPLICABLE: "skipped",
    Verdict.PENDING: "skipped",
}


def junit_xml(run: RunResult, language: Language) -> bytes:
    counts = Counter(_ELEMENTS.get(each.verdict) for each in run.scenarios)
    totals = {
        "tests": str(len(run.scenarios)),
        "failures": str(counts["failure"]),
        "errors": str(counts["error"]),
        "skipped": str(counts["skipped"]),
        "time": f"{run.wall_s:.3f}",
    }
    root = Element("testsuites", {"name": "rbclab", **totals})
    suite = SubElement(root, "testsuite", {"name": f"RBC Type {run.type}", **totals}, timestamp=run.started)
    facts = [(name, fact_text(fact)) for name, fact in run.bench.items()]
    _add_properties(suite, [("seed", str(run.seed)), *facts, *(("notice", each) for each in run.notices)])
    for scenario in run.scenarios:
        _add_case(suite, scenario, language)
    indent(root)
    xml: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return xml


def _add_case(suite: Element, scenario: ScenarioResult, language: Language) -> None:
    case = SubElement(suite, "testcase", classname=scenario.feature or "rbclab", name=scenario.id)
    case.attrib.update(file=scenario.file, line=str(scenario.line), time=f"{scenario.wall_s:.3f}")
    clauses = [("clause", each) for each in scenario.clauses]
    _add_properties(
        case, [("verdict", scenario.verdict.value), ("title", title_of(scenario, language)), *clauses]
    )
    if tag := _ELEMENTS.get(scenario.verdict):
        outcome = SubElement(case, tag, type=scenario.verdict.value, message=message_of(scenario))
        outcome.text = account_of(scenario, language)


def _add_properties(parent: Element, properties: list[tuple[str, str]]) -> None:
    element = SubElement(parent, "properties")
    for name, value in properties:
        SubElement(element, "property", name=name, value=value)
