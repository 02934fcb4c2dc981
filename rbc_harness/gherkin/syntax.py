"""From a file to gherkin-official's tree, with its syntax errors put in plain words."""

import re
from pathlib import Path
from typing import Any, cast

from gherkin.errors import CompositeParserException, ParserException
from gherkin.parser import Parser

from rbc_core.errors import InputError
from rbc_core.files.text import read_text
from rbc_harness.gherkin.model import Place, Problems, shown

Node = dict[str, Any]

MAX_LINE_LENGTH = 2000
MAX_LINES = 20_000

_TOKENS = {
    "#FeatureLine": "Feature:",
    "#StepLine": "a step",
    "#TableRow": "a table row",
    "#ExamplesLine": "Examples:",
    "#BackgroundLine": "Background:",
    "#ScenarioLine": "Scenario:",
    "#RuleLine": "Rule:",
}


def parse(path: Path, problems: Problems) -> tuple[Node, list[str]] | None:
    """The feature's tree and the file's lines, or None if it cannot be parsed."""
    try:
        if path.exists() and not path.is_file():
            raise InputError.at(shown(path), None, "is not an ordinary file")
        text = read_text(Path(shown(path)))
    except InputError as error:
        problems.add_error(error)
        return None
    lines = text.split("\n")
    if len(lines) > MAX_LINES:
        problems.add(Place(path, MAX_LINES + 1), f"the file is longer than the limit of {MAX_LINES:,} lines")
        return None
    for number, line in enumerate(lines, 1):
        if len(line) > MAX_LINE_LENGTH:
            problems.add(Place(path, number), f"the line is over the limit of {MAX_LINE_LENGTH:,} characters")
            return None
    try:
        feature = Parser().parse(text).get("feature")
    except CompositeParserException as error:
        _report(error.errors, path, problems)
        return None
    except ParserException as error:
        _report([error], path, problems)
        return None
    if feature is None:
        problems.add(Place(path, 1), "the file has no feature and no scenario")
        return None
    return cast(Node, feature), lines


def _report(errors: list[ParserException], path: Path, problems: Problems) -> None:
    for error in errors:
        message = str(error).split("): ", 1)[-1]
        problems.add(Place(path, error.location["line"]), _in_plain_words(message))
        if "#FeatureLine" in message or message.startswith("Language"):
            return  # Every later line would be reported for the same cause.


def _in_plain_words(message: str) -> str:
    if message.startswith("unexpected end of file"):
        if "#DocStringSeparator" in message:
            return 'the file ends inside a doc string: its closing """ is missing'
        return "the file ends after a tag: tags go on the line above what they mark"
    found = re.fullmatch(r"expected: (.*?), got '(.*)'", message, re.DOTALL)
    if not found:
        return message[:1].lower() + message[1:]
    line = found[2]
    expected = [words for token, words in _TOKENS.items() if token in found[1]]
    hint = "check the keyword's spelling and case"
    if re.match(r"\w+( \w+)?：", line):
        hint = "a keyword ends in ':', not the full-width '：'"
    elif re.match(r"\w+[\u00a0\u3000\t]", line):
        hint = "a keyword is followed by a plain space"
    elif line.startswith("功能"):
        hint = "a feature in Chinese starts with the line '# language: zh-CN'"
    return f"cannot read {line[:80]!r}: expected {' or '.join(expected)} here ({hint})"
