"""Step definitions, and finding those that match a step's text."""

import inspect
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, TypeVar

from rbc_harness.vocabulary.parameters import TYPES

Kind = Literal["given", "when", "then"]
Function = TypeVar("Function", bound=Callable[..., object])

PLACEHOLDER = re.compile(r"\{(\w+)(?::([\w-]+))?\}")
RESERVED_ARGUMENTS = ("bench", "datatable", "docstring", "request")


def source_of(function: Callable[..., object]) -> tuple[Path, int]:
    code = getattr(inspect.unwrap(function), "__code__", None)
    return (Path(code.co_filename), code.co_firstlineno) if code else (Path(repr(function)), 0)


@dataclass(frozen=True, eq=False)
class Definition:
    kind: Kind
    en: str
    zh: str | None
    needs: tuple[str, ...]
    function: Callable[..., object]

    @cached_property
    def types(self) -> dict[str, str]:
        return dict(PLACEHOLDER.findall(self.en))

    @cached_property
    def folder(self) -> Path | None:
        """A conftest.py defines steps only for the features in and below its folder."""
        path, _ = source_of(self.function)
        return path.parent.resolve() if path.name == "conftest.py" else None

    @cached_property
    def _wordings(self) -> tuple["_Wording", ...]:
        """Made at first use, so that a type may be added after the steps that use it."""
        if any(self.faults()):
            return ()
        english = _Wording(self.en, self.types, chinese=False)
        return (english, _Wording(self.zh, self.types, chinese=True)) if self.zh else (english,)

    def faults(self) -> Iterator[str]:
        """What makes this definition unusable."""
        arguments = inspect.signature(self.function).parameters
        for name, type_name in self.types.items():
            if not type_name:
                yield f"{{{name}}} needs a type, as in {{{name}:int}}"
            elif type_name not in TYPES:
                yield f"there is no parameter type {type_name!r}"
            if name in RESERVED_ARGUMENTS:
                yield f"{{{name}}} cannot be a parameter: the name is reserved"
            elif name not in arguments:
                yield f"the function takes no argument {name!r}"
        for wording in (self.en, self.zh) if self.zh else (self.en,):
            if sorted(name for name, _ in PLACEHOLDER.findall(wording)) != sorted(self.types):
                yield f"{wording!r} must name each parameter of the English wording once"

    def match(self, text: str) -> "Match | None":
        for wording in self._wordings:
            if wording.longest_word not in text or not all(map(text.__contains__, wording.words)):
                continue
            if found := wording.pattern.fullmatch(text):
                return Match(self, {name: found[name] for name in self.types}, wording.chinese)
        return None


class _Wording:
    def __init__(self, text: str, types: dict[str, str], chinese: bool) -> None:
        self.chinese = chinese
        self._pieces = PLACEHOLDER.split(text.strip())
        self._types = types
        self.words = sorted(" ".join(self._pieces[::3]).split(), key=len, reverse=True)
        """A step that lacks one cannot match. Most patterns, which are slow to compile, are never needed."""
        self.longest_word = self.words[0] if self.words else ""

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        # Chinese is typed with or without spaces around figures and Latin words.
        gap = r"\s*" if self.chinese else r"\s+"
        pieces, regex = self._pieces, ""
        for index in range(0, len(pieces), 3):
            regex += gap.join(re.escape(word) for word in re.split(r"\s+", pieces[index]))
            if index + 1 < len(pieces):
                name = pieces[index + 1]
                type_ = TYPES[self._types[name]]
                regex += f"{gap}(?P<{name}>{type_.zh}){gap}" if self.chinese else f"(?P<{name}>{type_.en})"
        return re.compile(regex.replace(r"\s*\s*", r"\s*"))


@dataclass(frozen=True)
class Match:
    definition: Definition
    texts: dict[str, str]
    chinese: bool

    def arguments(self) -> dict[str, Any]:
        """Raises ValueError where a type refuses its text."""
        return {name: TYPES[self.definition.types[name]].convert(text) for name, text in self.texts.items()}

    def in_chinese(self) -> str | None:
        """The step in its Chinese wording, if there is one for it and for each of its parameters."""
        if not self.definition.zh:
            return None
        texts = {}
        for name, text in self.texts.items():
            type_ = TYPES[self.definition.types[name]]
            texts[name] = type_.to_chinese(text) if type_.to_chinese and not self.chinese else text
            if not re.fullmatch(type_.zh, texts[name]):
                return None
        return PLACEHOLDER.sub(lambda found: texts[found[1]], self.definition.zh)


class Registry:
    def __init__(self) -> None:
        self._definitions: dict[object, Definition] = {}

    def __iter__(self) -> Iterator[Definition]:
        return iter(self._definitions.values())

    def add(self, definition: Definition) -> None:
        # Importing a module again replaces its steps rather than making each ambiguous.
        self._definitions[definition.kind, definition.en, definition.zh, source_of(definition.function)] = (
            definition
        )

    def visible_from(self, feature: Path) -> list[Definition]:
        folders = (feature.parent.resolve() / feature.name).parents
        return [each for each in self if each.folder is None or each.folder in folders]


REGISTRY = Registry()


def given(
    en: str, zh: str | None = None, needs: str | tuple[str, ...] = ()
) -> Callable[[Function], Function]:
    """Define a step that brings the situation about. `needs` names capabilities of the device adapter."""
    return _decorator("given", en, zh, needs)


def when(en: str, zh: str | None = None, needs: str | tuple[str, ...] = ()) -> Callable[[Function], Function]:
    """Define a step that gives the stimulus."""
    return _decorator("when", en, zh, needs)


def then(en: str, zh: str | None = None, needs: str | tuple[str, ...] = ()) -> Callable[[Function], Function]:
    """Define a step that judges the device."""
    return _decorator("then", en, zh, needs)


def _decorator(
    kind: Kind, en: str, zh: str | None, needs: str | tuple[str, ...]
) -> Callable[[Function], Function]:
    if not isinstance(en, str):
        raise TypeError(f'@{kind} takes a wording, as in @{kind}("the train runs {{metres:int}} m")')

    def define(function: Function) -> Function:
        REGISTRY.add(Definition(kind, en, zh, (needs,) if isinstance(needs, str) else tuple(needs), function))
        return function

    return define
