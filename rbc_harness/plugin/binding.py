"""Ties each step of a feature to its one definition, ours or pytest-bdd's, before anything runs."""

import difflib
import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import pytest
from pytest_bdd.compat import get_fixture_names
from pytest_bdd.steps import StepFunctionContext, step_function_context_registry
from pytest_bdd.utils import get_required_args

from rbc_harness.gherkin.files import shipped_suite
from rbc_harness.gherkin.model import Place, Problems, Scenario, Step
from rbc_harness.vocabulary.registry import PLACEHOLDER, REGISTRY, Match, source_of

# Suggestions are slow, and nobody reads the hundredth.
MAX_SUGGESTIONS = 50


@dataclass(frozen=True)
class Binding:
    kind: str | None
    function: Callable[..., object]
    arguments: Callable[[], dict[str, Any]]
    needs: tuple[str, ...] = ()
    target_fixture: str | None = None
    match: Match | None = None

    @property
    def source(self) -> Place:
        return Place(*source_of(self.function))


def check_definitions(problems: Problems) -> None:
    for definition in REGISTRY:
        for fault in definition.faults():
            problems.add(Place(*source_of(definition.function)), f"step {definition.en!r}: {fault}")


class Binder:
    """The definitions that one feature file can see. Without pytest's node, those that need no fixture."""

    def __init__(self, path: Path, problems: Problems, node: pytest.Collector | None = None) -> None:
        self.is_shipped = path.is_relative_to(shipped_suite())
        self._node = node
        self._problems = problems
        self._ours = dict.fromkeys(REGISTRY.visible_from(path))
        self._plain = list(_plain_definitions(node)) if node else []
        self._found: dict[str, list[Binding]] = {}

    def is_step(self, text: str) -> bool:
        return bool(self._candidates(text))

    def bind(self, scenario: Scenario) -> list[Binding]:
        """A binding for each step, unless a problem is added."""
        bindings: list[Binding] = []
        for step in scenario.steps:
            try:
                binding = self._only_binding(step)
                self._check(step, binding, made={each.target_fixture for each in bindings})
                bindings.append(binding)
            except ValueError as error:
                self._problems.add(step.place, str(error))
        return bindings

    def _candidates(self, text: str) -> list[Binding]:
        if text not in self._found:
            matches = (each for each in REGISTRY.matches(text) if each.definition in self._ours)
            self._found[text] = [
                *(_our_binding(match) for match in matches),
                *(_plain_binding(each, text) for each in self._plain if each.parser.is_matching(text)),
            ]
        return self._found[text]

    def _only_binding(self, step: Step) -> Binding:
        candidates = self._candidates(step.text)
        fitting: list[Binding] = []
        for each in candidates:
            if each.kind in (step.kind, None) and not any(_same_call(each, other) for other in fitting):
                fitting.append(each)
        if len(fitting) > 1:
            sources = " and ".join(str(each.source) for each in fitting)
            raise ValueError(f"ambiguous step {step.text!r}: it matches the definitions at {sources}")
        if fitting:
            return fitting[0]
        if candidates:
            kinds = " or ".join(dict.fromkeys(str(each.kind).title() for each in candidates))
            raise ValueError(f"undefined step {step.text!r}: it is a {kinds}, not a {step.kind.title()}")
        raise ValueError(f"undefined step {step.text!r}; {self._suggestion(step)}")

    def _suggestion(self, step: Step) -> str:
        if len(self._problems) < MAX_SUGGESTIONS:
            wordings = [w for each in self._ours if each.kind == step.kind for w in (each.en, each.zh) if w]
            wordings += [each.parser.name for each in self._plain if each.type in (step.kind, None)]
            short = {PLACEHOLDER.sub("_", wording): wording for wording in wordings}
            if close := difflib.get_close_matches(step.text, list(short), n=1, cutoff=0.5):
                return f"did you mean {short[close[0]]!r}?"
        return "`rbclab steps` lists the steps"

    def _check(self, step: Step, binding: Binding, made: set[str | None]) -> None:
        def fault(words: str) -> ValueError:
            return ValueError(f"the definition of {step.text!r} at {binding.source} {words}")

        for function in (binding.function, inspect.unwrap(binding.function)):
            if inspect.iscoroutinefunction(function) or inspect.isasyncgenfunction(function):
                raise fault("is async, so its body would never run")
            if inspect.isgeneratorfunction(function):
                raise fault("is a generator, so its body would not run to the end")
        try:
            arguments = binding.arguments()
        except Exception as error:
            cause = error if isinstance(error, ValueError) else repr(error)
            raise ValueError(f"in the step {step.text!r}: {cause}") from None
        taken, required = _parameters(binding.function)
        for name in arguments:
            if name not in taken:
                raise fault(f"takes no argument {name!r}, so the value would be ignored")
        for name, words, value in (
            ("datatable", "table", step.table),
            ("docstring", "doc string", step.docstring),
        ):
            if value is not None and name not in taken:
                raise ValueError(f"the step {step.text!r} takes no {words}, so this one would be ignored")
            if value is None and name in required:
                raise ValueError(f"the step {step.text!r} needs a {words} below it")
        for name in required:
            if name not in (*arguments, *made, "datatable", "docstring") and not self._is_fixture(name):
                raise fault(f"takes {name!r}, which is neither a parameter nor a fixture")

    def _is_fixture(self, name: str) -> bool:
        if self._node is None:
            return name == "bench"
        return name == "request" or bool(self._node.session._fixturemanager.getfixturedefs(name, self._node))


@cache
def _parameters(function: Callable[..., object]) -> tuple[set[str], list[str]]:
    """All of them, and those without a default."""
    return set(inspect.signature(function).parameters), get_required_args(function)


def _our_binding(match: Match) -> Binding:
    definition = match.definition
    return Binding(definition.kind, definition.function, match.arguments, definition.needs, match=match)


def _plain_binding(context: StepFunctionContext, text: str) -> Binding:
    def arguments() -> dict[str, Any]:
        parsed = context.parser.parse_arguments(text) or {}
        convert = context.converters
        return {name: convert[name](value) if name in convert else value for name, value in parsed.items()}

    return Binding(context.type, context.step_func, arguments, target_fixture=context.target_fixture)


def _same_call(one: Binding, other: Binding) -> bool:
    """Two wordings of one function may both fit a step; that matters only if they read it differently."""
    return (
        one.match is not None
        and other.match is not None
        and (one.function, one.needs, one.match.texts) == (other.function, other.needs, other.match.texts)
    )


def _plain_definitions(node: pytest.Collector) -> Iterator[StepFunctionContext]:
    fixtures = node.session._fixturemanager
    seen = set()
    for name in get_fixture_names(fixtures):
        for fixture in fixtures.getfixturedefs(name, node) or ():
            context = step_function_context_registry.get(fixture.func)
            # pytest-bdd's own step "trace" opens the debugger and judges nothing.
            if context and id(context) not in seen and context.step_func.__module__ != "pytest_bdd.plugin":
                seen.add(id(context))
                yield context
