"""Step definitions, and finding those that match a step's text."""

import inspect
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, TypeVar

from rbc_harness.vocabulary.parameters import TYPES
from rbc_harness.vocabulary.wording import PLACEHOLDER as PLACEHOLDER
from rbc_harness.vocabulary.wording import Wording

Kind = Literal["given", "when", "then"]
Function = TypeVar("Function", bound=Callable[..., object])

RESERVED_ARGUMENTS = ("bench", "datatable", "docstring", "request")
MOST_TEXTS_REMEMBERED = 4096
"""An exploration makes up new ones without end."""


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
    def wordings(self) -> tuple[Wording, ...]:
        """Made at first use, so that a type may be added after the steps that use it."""
        if any(self.faults()):
            return ()
        english = Wording(self.en, self.types, chinese=False)
        return (english, Wording(self.zh, self.types, chinese=True)) if self.zh else (english,)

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
        for wording in self.wordings:
            if (texts := wording.read(text)) is not None:
                return Match(self, {name: texts[name] for name in self.types}, wording.chinese)
        return None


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
        self._by_word: dict[str, list[tuple[int, Definition]]] = {}
        self._matches: dict[str, list[Match]] = {}

    def __iter__(self) -> Iterator[Definition]:
        return iter(self._definitions.values())

    def add(self, definition: Definition) -> None:
        self._by_word, self._matches = {}, {}
        # Importing a module again replaces its steps rather than making each ambiguous.
        self._definitions[definition.kind, definition.en, definition.zh, source_of(definition.function)] = (
            definition
        )

    def matches(self, text: str) -> list[Match]:
        """Of every definition, in their order."""
        if not self._by_word:
            for number, definition in enumerate(self):
                for wording in definition.wordings:
                    self._by_word.setdefault(wording.longest_word, []).append((number, definition))
        if text not in self._matches:
            if len(self._matches) >= MOST_TEXTS_REMEMBERED:
                self._matches.clear()
            likely = dict(each for word, entries in self._by_word.items() if word in text for each in entries)
            self._matches[text] = [
                found for number in sorted(likely) if (found := likely[number].match(text))
            ]
        return self._matches[text]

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
