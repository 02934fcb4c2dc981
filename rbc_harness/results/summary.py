"""The lines that a run prints."""

import shlex
from collections.abc import Iterator
from pathlib import Path

from rbc_harness.results.coverage import coverage, coverage_lines
from rbc_harness.results.model import ClauseResult, Language, RunResult, ScenarioResult, fact_text
from rbc_harness.results.text import one_line, padded
from rbc_harness.results.words import step_line, title_of, verdict_word
from rbc_harness.verdicts import Verdict

_VERDICT_WIDTH = {"en": 14, "zh": 10}
_PHRASES = {
    "header": ("rbclab {}: Type {}, scenarios: {}, seed {}", "rbclab {}：{} 型，{} 个场景，种子 {}"),
    "by clause": ("By clause", "按条款汇总"),
    "run": ("{} scenario{}", "{} 个场景"),
    "some": ("{} of {} scenarios", "{} 个场景（共 {} 个）"),
    "attention": ("Needs attention", "需要关注"),
    "scenarios": ("Scenarios: {}", "场景：{}"),
    "clauses": ("Clauses:   {}", "条款：{}"),
    "time": ("Time:      {:.0f} s simulated in {:.1f} s", "用时：仿真 {:.0f} 秒，实际 {:.1f} 秒"),
    "results": ("Results:   {}", "结果：{}"),
    "stopped": ("Stopped early: {}", "提前结束：{}"),
    "resume": (
        "{} scenario{} can be completed with: rbclab run --resume --out {}",
        "还有 {0} 个场景可用以下命令补做：rbclab run --resume --out {2}",
    ),
    "known": ("Known failure: {}", "已知问题：{}"),
    "report": ("Report:    {}", "报告：{}"),
    "note": ("Note: {}", "注意：{}"),
}


def _say(phrase: str, language: Language, *values: object) -> str:
    return _PHRASES[phrase][language == "zh"].format(*values)


def _verdict(verdict: Verdict, language: Language) -> str:
    return padded(verdict_word(verdict, language), _VERDICT_WIDTH[language])


def header(run: RunResult, language: Language) -> Iterator[str]:
    yield _say("header", language, run.rbclab, run.type, len(run.scenarios), run.seed)
    for name, fact in run.bench.items():
        yield f"  {name}: {fact_text(fact)}"
    yield ""


def progress(scenario: ScenarioResult, number: int, total: int, language: Language) -> Iterator[str]:
    clauses = ", ".join(scenario.clauses)
    parts = [scenario.id, clauses]
    if language == "zh":
        parts.append(title_of(scenario, language))
    if scenario.verdict is not Verdict.PASS:
        parts.append(scenario.reason.removeprefix(f"{clauses}: "))
    yield f"{number:>{len(str(total))}}/{total} {_verdict(scenario.verdict, language)} {'  '.join(parts)}"
    if step := scenario.stopped_at:
        yield f"    {scenario.file}:{step.line}: {step_line(step, language)}"


def summary(run: RunResult, folder: Path, language: Language) -> Iterator[str]:
    yield _say("by clause", language)
    for clause in run.clauses:
        if clause.scenarios:
            yield f"  {clause.id:<9} {_verdict(clause.verdict, language)} {_clause_detail(clause, language)}"
    troubles = (Verdict.FAIL, Verdict.ERROR, Verdict.INCONCLUSIVE, Verdict.DEVIATION)
    if troubled := [each for verdict in troubles for each in run.scenarios if each.verdict is verdict]:
        yield ""
        yield _say("attention", language)
        for each in troubled:
            yield f"  {_verdict(each.verdict, language)} {each.id}  {title_of(each, language)}"
            for reason in dict.fromkeys((each.reason, *(found.reason for found in each.violations))):
                yield f"    {reason}"
            if each.known:
                yield "    " + _say("known", language, each.known)
    if covered := coverage(run.scenarios):
        yield ""
        yield from coverage_lines(covered)
    yield ""
    for group, counts in run.totals.items():
        words = [f"{n} {verdict_word(Verdict(verdict), language)}" for verdict, n in counts.items() if n]
        yield _say(group, language, ", ".join(words))
    yield _say("time", language, run.simulated_s, run.wall_s)
    yield _say("results", language, one_line(str(folder)))
    if (folder / "report.html").exists():
        yield _say("report", language, one_line(str(folder / "report.html")))
    if run.stopped:
        yield _say("stopped", language, run.stopped)
    if left := sum(each.unfinished and each.verdict is not Verdict.PENDING for each in run.scenarios):
        yield _say("resume", language, left, "s" * (left != 1), shlex.quote(one_line(str(folder))))
    for notice in run.notices:
        yield _say("note", language, notice)


def _clause_detail(clause: ClauseResult, language: Language) -> str:
    if clause.scenarios_run < clause.scenarios_available:
        detail = _say("some", language, clause.scenarios_run, clause.scenarios_available)
    else:
        detail = _say("run", language, clause.scenarios_run, "s" * (clause.scenarios_run != 1))
    if any(item.verdict is not Verdict.PASS for item in clause.items):
        detail += "; " + ", ".join(f"{i.id[-1]}) {verdict_word(i.verdict, language)}" for i in clause.items)
    return detail
