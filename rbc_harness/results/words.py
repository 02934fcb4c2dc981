"""The words of the reports, in English and Chinese."""

from rbc_harness.results.model import Language, ScenarioResult, StepResult
from rbc_harness.verdicts import Verdict

_VERDICTS_ZH = {
    Verdict.PASS: "通过",
    Verdict.FAIL: "不通过",
    Verdict.DEVIATION: "偏离",
    Verdict.INCONCLUSIVE: "无结论",
    Verdict.ERROR: "错误",
    Verdict.NOT_APPLICABLE: "不适用",
    Verdict.PENDING: "待人工确认",
    Verdict.NOT_RUN: "未执行",
}
_KEYWORDS_ZH = {"Given": "假如", "When": "当", "Then": "那么", "And": "并且", "But": "但是"}


def verdict_word(verdict: Verdict, language: Language) -> str:
    return _VERDICTS_ZH[verdict] if language == "zh" else verdict.value


def verdict_phrase(verdict: Verdict, language: Language) -> str:
    """For documents. The console keeps the word that results.json has, which scripts look for."""
    return verdict_word(verdict, language).replace("_", " ")


def title_of(scenario: ScenarioResult, language: Language) -> str:
    return (language == "zh" and scenario.title_zh) or scenario.title


def step_line(step: StepResult, language: Language) -> str:
    if language == "zh" and step.text_zh:
        return f"{_KEYWORDS_ZH.get(step.keyword, step.keyword)} {step.text_zh}"
    return f"{step.keyword} {step.text}"


def message_of(scenario: ScenarioResult) -> str:
    """The reason for formats with fewer states than we have verdicts. A failure starts with its clause."""
    if scenario.verdict is Verdict.FAIL and scenario.known:
        return f"KNOWN ({scenario.known}): {scenario.reason}"
    if scenario.verdict in (Verdict.PASS, Verdict.FAIL):
        return scenario.reason
    return f"{scenario.verdict.name}: {scenario.reason}"


def account_of(scenario: ScenarioResult, language: Language) -> str:
    """Where the scenario is, how far it got, and the traceback if the fault was ours."""
    lines = [f"{scenario.file}:{scenario.line}: {title_of(scenario, language)}"]
    lines += [f"  [{verdict_word(s.verdict, language)}] {step_line(s, language)}" for s in scenario.steps]
    if scenario.site:
        lines.append(f"site: {scenario.site}")
    return "\n".join([*lines, *scenario.remarks, *map(str, scenario.operator), *scenario.traceback])
