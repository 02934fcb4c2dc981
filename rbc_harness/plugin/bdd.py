"""Has pytest-bdd run a checked scenario, so that its fixtures, tables and hooks work as its users expect.

It is given the steps and definitions that were checked, not the file: what was checked is what runs.
"""

from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import pytest
from pytest_bdd import gherkin_parser, parser
from pytest_bdd.parsers import StepParser
from pytest_bdd.scenario import _execute_step_function
from pytest_bdd.steps import StepFunctionContext

from rbc_harness.gherkin.model import Scenario, Step, shown
from rbc_harness.plugin.binding import Binding

RunStep = Callable[[int, Binding, Callable[..., object]], None]


class _BoundArguments(StepParser):
    def __init__(self, name: str, binding: Binding) -> None:
        super().__init__(name)
        self._binding = binding

    def is_matching(self, name: str) -> bool:
        return name == self.name

    def parse_arguments(self, name: str) -> dict[str, Any]:
        return self._binding.arguments()


@contextmanager
def running(request: pytest.FixtureRequest, scenario: Scenario) -> Iterator[RunStep]:
    """Gives a function that runs step number n, with a stand-in for its definition's function."""
    model = _as_bdd(scenario)

    def run_step(index: int, binding: Binding, function: Callable[..., object]) -> None:
        step = model.steps[index]
        arguments = _BoundArguments(step.name, binding)
        context = StepFunctionContext(None, function, arguments, target_fixture=binding.target_fixture)
        _execute_step_function(request, model, step, context)

    hooks = request.config.hook
    hooks.pytest_bdd_before_scenario(request=request, feature=model.feature, scenario=model)
    try:
        yield run_step
    finally:
        hooks.pytest_bdd_after_scenario(request=request, feature=model.feature, scenario=model)


def _as_bdd(scenario: Scenario) -> parser.Scenario:
    feature = parser.Feature(
        scenarios=OrderedDict(),
        filename=str(scenario.place.path),
        rel_filename=shown(scenario.place.path),
        language=scenario.language,
        keyword="Feature",
        name=scenario.feature,
        tags=set(),
        background=None,
        line_number=1,
        description="",
    )
    return parser.Scenario(
        feature=feature,
        keyword="Scenario",
        name=scenario.title,
        line_number=scenario.place.line,
        steps=[_step_as_bdd(step) for step in scenario.steps],
        description=scenario.title_zh,
        tags={*scenario.tags.plain, *(f"clause:{each}" for each in scenario.tags.clauses)},
    )


def _step_as_bdd(step: Step) -> parser.Step:
    at = gherkin_parser.Location(column=1, line=step.place.line)
    rows = [gherkin_parser.Row("", at, [gherkin_parser.Cell(at, c) for c in row]) for row in step.table or ()]
    table = gherkin_parser.DataTable(at, rows) if rows else None
    return parser.Step(step.text, step.kind, 0, step.place.line, step.keyword, table, step.docstring)
