"""Gherkin takes any line that it does not know, just below a heading, as description.

A misspelt keyword there would drop a step, or a whole scenario, without a word.
"""

import re
from collections.abc import Callable

from gherkin.dialect import Dialect

IsStep = Callable[[str], bool]

CHINESE = re.compile(r"[\u3400-\u9fff]")

_STEP_WORDS = ("given", "when", "then", "and", "but")
# Everyday words that are one letter away from a step keyword.
_PROSE = re.compile(r"the[ymn]?|than|thin|ten|any?|add|aid|end|[bh]and|gives?|[cop]ut|b[aei]t|bu[gsy]")
_CHINESE_STEP_WORDS = ("假如", "假设", "假定", "当", "那么", "而且", "并且", "同时", "但是")
# No title or sentence starts like this, but a mistyped 假如, 那么 or 并且 does.
_CHINESE_NEAR_MISS = re.compile(r"假|那(?![些个])|[當噹]|.[么麼且]|[加架家价]如")


def swallowed(line: str, language: str, holds_steps: bool, is_title: bool, is_step: IsStep) -> str | None:
    """Why this line of description cannot be meant as description, if it cannot.

    `holds_steps`: steps or rows are due under its heading. `is_title`: it is the first Chinese line.
    """
    line = line.strip().lstrip("\u200b\ufeff")
    if heading := _heading_like(line, language):
        return f"it looks like a mistyped {heading + ':'!r}"
    if line.startswith("＠"):
        return "a tag starts with '@', not the full-width '＠'"
    if holds_steps and line.startswith(("|", "｜", '"""')):
        return "it looks like a table or doc string that belongs to no step"
    # A Chinese title in another language's feature may well repeat the words of one of its steps.
    is_title = is_title and not language.startswith("zh")
    if CHINESE.match(line):
        step_like = _chinese_step(line, holds_steps, is_title, is_step)
    else:
        step_like = _latin_step(line, language, holds_steps, (lambda text: False) if is_title else is_step)
    if not step_like:
        return None
    if holds_steps:
        return "it looks like a step whose keyword is missing, misspelt, in the wrong case or language"
    return "it looks like a step outside any scenario (is the 'Scenario:' line above it misspelt?)"


def _heading_like(line: str, language: str) -> str | None:
    found = re.match(r"([^:：]{1,24}?)\s*[:：]", line)
    if not found or found[1] == "例如":
        return None
    for dialect in _dialects(language, "en", "zh-CN"):
        for keyword in (
            *dialect.scenario_keywords,
            *dialect.scenario_outline_keywords,
            *dialect.background_keywords,
            *dialect.examples_keywords,
            *dialect.rule_keywords,
        ):
            if _edits(found[1].lower(), keyword.lower()) <= (2 if len(keyword) > 6 else 1):
                return keyword
    return None


def _latin_step(line: str, language: str, holds_steps: bool, is_step: IsStep) -> bool:
    first, *rest = line.split(maxsplit=1) or [""]
    word = first.rstrip(":：,").lower()
    run_together = [line[len(each) :] for each in _STEP_WORDS if word.startswith(each)]
    if any(is_step(text) for text in (line, *rest, *run_together)):
        return True
    if not holds_steps:
        return first in ("Given", "Then")
    own = [
        keyword.strip().lower()
        for dialect in _dialects(language)
        for keyword in (*dialect.given_keywords, *dialect.when_keywords, *dialect.then_keywords)
        if len(keyword) > 3
    ]
    keywords = {*_STEP_WORDS, *own}
    return word in keywords or (not _PROSE.fullmatch(word) and any(_edits(word, k) <= 1 for k in keywords))


def _chinese_step(line: str, holds_steps: bool, is_title: bool, is_step: IsStep) -> bool:
    if any(line.startswith(word) and is_step(line[len(word) :].strip()) for word in _CHINESE_STEP_WORDS):
        return True
    if line.startswith("那么") or (holds_steps and _CHINESE_NEAR_MISS.match(line)):
        return True
    return not is_title and any(is_step(line[cut:].strip()) for cut in range(4))


def _dialects(*names: str) -> list[Dialect]:
    return [dialect for name in dict.fromkeys(names) if (dialect := Dialect.for_name(name))]


def _edits(typed: str, meant: str) -> int:
    """Letters added, dropped, changed or swapped with a neighbour."""
    if abs(len(typed) - len(meant)) > 2:
        return 3
    rows = [list(range(len(meant) + 1))]
    for i, a in enumerate(typed, 1):
        row = [i]
        for j, b in enumerate(meant, 1):
            cost = min(rows[-1][j] + 1, row[-1] + 1, rows[-1][j - 1] + (a != b))
            if i > 1 and j > 1 and a == meant[j - 2] and typed[i - 2] == b:
                cost = min(cost, rows[-2][j - 2] + 1)
            row.append(cost)
        rows.append(row)
    return rows[-1][-1]
