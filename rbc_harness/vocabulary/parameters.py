"""The types that a `{name:type}` in a step's wording can have."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class ParameterType:
    name: str
    en: str
    zh: str
    convert: Callable[[str], object]
    describe: str
    to_chinese: Callable[[str], str] | None = None


TYPES: dict[str, ParameterType] = {}
LONGEST_HANDWRITTEN = 500
"""A longer pattern was generated, and is too slow to compile only to check it."""


def parameter_type(
    name: str,
    en: str,
    zh: str | None = None,
    convert: Callable[[str], object] = str,
    describe: str = "",
    to_chinese: Callable[[str], str] | None = None,
) -> None:
    """Add a type. `en` and `zh` are regular expressions; `convert` gets the text that either matched.

    A ValueError from `convert` refuses the feature. `to_chinese` turns text that `en` matched into text
    for `zh`, so that Chinese reports can show an English step in Chinese.
    """
    added = ParameterType(name, _embeddable(en), _embeddable(zh or en), convert, describe, to_chinese)
    known = TYPES.get(name)
    if known and (known.en, known.zh) != (added.en, added.zh):
        raise ValueError(f"there is already a parameter type named {name!r}")
    TYPES[name] = added


def choice_type(name: str, choices: Mapping[tuple[str, str], object], describe: str = "") -> None:
    """Add a type with a fixed set of words: `{("start", "起点"): value, ...}`."""
    values: dict[str, object] = {}
    for words, value in choices.items():
        for word in words:
            if values.setdefault(word, value) != value:
                raise ValueError(f"in the parameter type {name!r}, {word!r} stands for two values")
    chinese = dict(choices.keys())
    parameter_type(
        name,
        en=_any_of(list(chinese)),
        zh=_any_of([zh for _, zh in choices]),
        convert=values.__getitem__,
        describe=describe or ", ".join(en if en == zh else f"{en} ({zh})" for en, zh in choices),
        to_chinese=chinese.__getitem__,
    )


def _any_of(words: list[str]) -> str:
    return "|".join(re.escape(word) for word in sorted(words, key=len, reverse=True))


def _embeddable(regex: str) -> str:
    """A type may stand twice in one wording, so its groups lose their names."""
    if len(regex) < LONGEST_HANDWRITTEN:
        re.compile(regex)
    return re.sub(r"(?<!\\)\(\?P<\w+>", "(", regex)


parameter_type("int", r"[-+]?\d{1,18}", convert=int, describe="a whole number")
parameter_type("number", r"[-+]?\d{1,18}(?:\.\d+)?", convert=float, describe="a number, such as 13 or 0.5")
parameter_type("text", r'"[^"]*"|“[^”]*”', convert=lambda text: text[1:-1], describe='text in "..." or “...”')
parameter_type("word", r"\S+", describe="one word, without spaces")
