"""allure-results/: a result for each scenario, the categories and the environment."""

import hashlib
import html
import json
import re
import time
import uuid
from pathlib import Path

from allure_commons.model2 import Label, Parameter, StatusDetails, TestResult, TestStepResult
from attr import asdict

from rbc_harness.catalogue import clause_of
from rbc_harness.catalogue.wording import chapter_of, summary_of
from rbc_harness.results.folder import write_whole
from rbc_harness.results.model import Language, RunResult, ScenarioResult, fact_text
from rbc_harness.results.text import clipped
from rbc_harness.results.words import account_of, message_of, step_line, title_of, verdict_word
from rbc_harness.verdicts import Verdict

# Failed is kept for the device and broken for the harness.
_STATUS = {
    Verdict.PASS: "passed",
    Verdict.FAIL: "failed",
    Verdict.ERROR: "broken",
    Verdict.DEVIATION: "unknown",
    Verdict.INCONCLUSIVE: "unknown",
    Verdict.NOT_RUN: "unknown",
    Verdict.NOT_APPLICABLE: "skipped",
    Verdict.PENDING: "skipped",
}
_OUR_LABELS = {"parentSuite", "suite", "subSuite", "package", "tag"}
SUMMARY_COLUMNS = 90


def _history_id(scenario_id: str, rbc_type: str) -> str:
    """History follows the id and the type, wherever the feature file lies."""
    return hashlib.sha256(f"{rbc_type} {scenario_id}".encode()).hexdigest()[:32]


def result_path(folder: Path, scenario_id: str, rbc_type: str, attempt: int = 1) -> Path:
    """Allure shows earlier attempts as retries."""
    return folder / f"{_history_id(scenario_id, rbc_type)}{f'-{attempt}' if attempt > 1 else ''}-result.json"


def write_result(
    folder: Path,
    scenario: ScenarioResult,
    rbc_type: str,
    language: Language,
    result: TestResult | None = None,
    attempt: int = 1,
) -> None:
    """`result` is what allure-pytest recorded, if the scenario ran; it is made to fit the verdict."""
    now_ms = round(time.time() * 1000)
    result = result or TestResult(uuid=str(uuid.uuid4()), start=now_ms, stop=now_ms)
    result.historyId = result.testCaseId = _history_id(scenario.id, rbc_type)
    result.fullName = scenario.id
    result.name = title_of(scenario, language)
    result.titlePath = [f"Type {rbc_type}", *_headings(scenario, language)]
    result.description = None
    about = (
        scenario.title,
        scenario.title_zh,
        scenario.site,
        *scenario.remarks,
        *map(str, scenario.operator),
    )
    result.descriptionHtml = "".join(f"<p>{html.escape(each)}</p>" for each in dict.fromkeys(about) if each)
    result.status = _STATUS[scenario.verdict]
    result.statusDetails = None
    if scenario.verdict is not Verdict.PASS:
        result.statusDetails = StatusDetails(
            message=message_of(scenario), trace=account_of(scenario, language)
        )
    result.parameters = [Parameter(name=name, value=value) for name, value in scenario.example.items()]
    result.labels = [each for each in result.labels if each.name not in _OUR_LABELS]
    result.labels += _labels(scenario, rbc_type, language)
    _complete_steps(result, scenario, language)
    data = asdict(result, filter=lambda _, value: bool(value) or value is False)
    write_whole(result_path(folder, scenario.id, rbc_type, attempt), json.dumps(data).encode())


def write_overview(folder: Path, run: RunResult, language: Language) -> None:
    known = {
        "name": "已知问题" if language == "zh" else "known failure",
        "matchedStatuses": ["failed"],
        "messageRegex": r"KNOWN \(.*",
    }
    categories = [
        {"name": verdict_word(verdict, language), "matchedStatuses": [status]}
        | {"messageRegex": r"(?!KNOWN \().*" if verdict is Verdict.FAIL else f"{verdict.name}: .*"}
        for verdict, status in _STATUS.items()
        if verdict is not Verdict.PASS
    ]
    write_whole(folder / "categories.json", json.dumps([*categories, known], indent=1).encode())
    facts = {"rbclab": run.rbclab, "type": run.type, "seed": run.seed, **run.bench}
    facts |= {f"notice.{number}": notice for number, notice in enumerate(run.notices, 1)}
    lines = [f"{_escaped(name, ' =:#!')}={_escaped(fact_text(fact), '')}\n" for name, fact in facts.items()]
    write_whole(folder / "environment.properties", "".join(lines).encode())


def _headings(scenario: ScenarioResult, language: Language) -> list[str]:
    """Chapter and clause. Its first clause places it, as Allure would count it once under each."""
    id = clause_of(scenario.clauses[0]).id if scenario.clauses else None
    return (
        [chapter_of(id, language), f"{id} {clipped(summary_of(id, language), SUMMARY_COLUMNS)}"]
        if id
        else ["", ""]
    )


def _labels(scenario: ScenarioResult, rbc_type: str, language: Language) -> list[Label]:
    chapter, clause = _headings(scenario, language)
    labels = [
        ("parentSuite", f"Type {rbc_type}"),
        ("suite", chapter),
        ("subSuite", clause),
        ("epic", f"Type {rbc_type}"),
        ("feature", scenario.feature),
        ("story", scenario.rule),
        ("verdict", scenario.verdict.value),
        *(("clause", each) for each in scenario.clauses),
        *(("tag", each) for each in scenario.clauses + scenario.tags),
    ]
    return [Label(name=name, value=value) for name, value in labels if value]


def _complete_steps(result: TestResult, scenario: ScenarioResult, language: Language) -> None:
    result.steps += [TestStepResult() for _ in scenario.steps[len(result.steps) :]]
    for recorded, step in zip(result.steps, scenario.steps, strict=False):
        recorded.name = step_line(step, language)
        recorded.status = "skipped" if step.verdict is Verdict.NOT_RUN else _STATUS[step.verdict]
        recorded.statusDetails = (
            StatusDetails(message=scenario.reason) if step is scenario.stopped_at else None
        )


def _escaped(text: str, special: str) -> str:
    """As a Java properties file wants it: ASCII, with UTF-16 escapes."""
    text = "".join("\\" + each if each in special + "\\" else each for each in text)
    return re.sub(
        r"[^ -~]", lambda found: "\\u" + found[0].encode("utf-16-be").hex(" ", 2).replace(" ", "\\u"), text
    )
