"""Versioned TOML files, checked against a pydantic model."""

import difflib
import re
import tomllib
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from rbc_core.errors import InputError
from rbc_core.files.text import MEBIBYTE, read_text

MAX_NESTING = 16
MAX_PROBLEMS_SHOWN = 20

_STRING_OR_COMMENT = re.compile(r""""(?:[^"\\\n]|\\.)*"?|'[^'\n]*'?|#[^\n]*""")
_DEEP_KEY = re.compile(rf"(?:\.[^.=,\n]*){{{MAX_NESTING}}}")


def did_you_mean(word: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(word, list(known), n=1)
    return f"; did you mean '{close[0]}'?" if close else ""


class Table(BaseModel):
    """A TOML table in which a misspelt key is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, populate_by_name=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        if isinstance(data, dict):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            for key in data:
                if key not in known and key not in cls.model_fields:
                    raise ValueError(f"unknown key '{key[:40]}'{did_you_mean(key[:40], known)}")
        return data


TableT = TypeVar("TableT", bound=Table)


def read_toml(path: Path, model: type[TableT], newest_format: int, max_bytes: int = MEBIBYTE) -> TableT:
    """Read a file whose top-level `format` key is its version. Errors never quote a value."""
    return check_toml(path, parse_toml(path, read_text(path, max_bytes)), model, newest_format)


def parse_toml(path: Path, text: str) -> dict[str, Any]:
    _refuse_deep_nesting(path, text)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError.at(path, None, f"is nested deeper than {MAX_NESTING} levels") from None
    except ValueError as error:
        found = re.search(r" \(at line (\d+), column (\d+)\)", str(error))
        if not found:
            raise InputError.at(path, None, f"is not valid TOML: {error}") from None
        cause = f"is not valid TOML at column {found[2]}: {str(error)[: found.start()]}"
        cause += _hint(text.split("\n")[int(found[1]) - 1][int(found[2]) - 1 :])
        raise InputError.at(path, int(found[1]), cause) from None


def _hint(rest_of_line: str) -> str:
    if rest_of_line.startswith("```"):
        return "; remove the ``` lines that came with the copied text"
    if rest_of_line and not rest_of_line[0].isascii() and not rest_of_line[0].isalnum():
        name = unicodedata.name(rest_of_line[0], "special character").lower()
        return f"; there is a {name} (U+{ord(rest_of_line[0]):04X}) here, so type it again in ASCII"
    return ""


def check_toml(path: Path, data: dict[str, Any], model: type[TableT], newest_format: int) -> TableT:
    version = data.get("format")
    if type(version) is not int or version < 1:
        quoted = ", without quotation marks" if isinstance(version, str) else ""
        raise InputError.at(path, "format", f"the file must begin with 'format = {newest_format}'{quoted}")
    if version > newest_format:
        cause = f"version {version} is newer than this rbclab reads ({newest_format}); upgrade rbclab"
        raise InputError.at(path, "format", cause)
    try:
        return model.model_validate(data)
    except ValidationError as error:
        problems = [
            (_place(data, problem["loc"]), problem["msg"].removeprefix("Value error, "))
            for problem in error.errors(include_input=False, include_url=False)
        ]
        raise problems_error(path, problems) from None


def problems_error(path: Path, problems: Sequence[tuple[str, str]]) -> InputError:
    """One error that lists each (place, cause) on a line of its own."""
    lines = [str(InputError.at(path, place, cause)) for place, cause in problems[:MAX_PROBLEMS_SHOWN]]
    if len(problems) > MAX_PROBLEMS_SHOWN:
        lines.append(f"{path}: and {len(problems) - MAX_PROBLEMS_SHOWN} more problems")
    return InputError("\n".join(lines))


def _refuse_deep_nesting(path: Path, text: str) -> None:
    # The parser's time grows with the square of a dotted key's depth, so this is checked first.
    depth = 0
    for number, line in enumerate(_STRING_OR_COMMENT.sub("", text).split("\n"), start=1):
        deepest = depth
        for bracket in re.findall(r"[][{}]", line):
            depth += 1 if bracket in "[{" else -1
            deepest = max(deepest, depth)
        if deepest > MAX_NESTING or (line.count(".") >= MAX_NESTING and _DEEP_KEY.search(line)):
            raise InputError.at(path, number, f"is nested deeper than {MAX_NESTING} levels")


def _place(data: Any, location: Sequence[int | str]) -> str:
    """`routes[X-3].points`: an entry of a list goes by its id, or else by its number from 1."""
    place = ""
    for step in location:
        try:
            data = data[step]
        except (KeyError, IndexError, TypeError):
            data = None
        if isinstance(step, int):
            place += f"[{data.get('id', step + 1) if isinstance(data, dict) else step + 1}]"
        else:
            place += f".{step}" if place else step
    return place
