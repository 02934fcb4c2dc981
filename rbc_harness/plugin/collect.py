"""pytest's tree of folders, feature files and scenarios."""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

import pytest
from _pytest.pathlib import import_path

from rbc_core.files.module import line_in
from rbc_harness.gherkin.files import conftests_of, find_features
from rbc_harness.gherkin.model import Place, Problems, Scenario
from rbc_harness.gherkin.reader import read_feature
from rbc_harness.plugin.binding import Binder, Binding
from rbc_harness.plugin.execution import RUN
from rbc_harness.results.text import printable
from rbc_harness.sites.site import Site

# As marks these would change what runs, or what counts as failed, behind the verdicts' back.
_PYTEST_MARKS = {"skip", "skipif", "xfail", "parametrize", "usefixtures", "filterwarnings", "xdist_group"}


@dataclass
class Suite:
    """All that collection found, selected or not."""

    problems: Problems = field(default_factory=Problems)
    by_file: dict[Path, list[Scenario]] = field(default_factory=dict)

    @property
    def scenarios(self) -> list[Scenario]:
        return [scenario for scenarios in self.by_file.values() for scenario in scenarios]


SUITE = pytest.StashKey[Suite]()


def _node_name(text: str) -> str:
    """pytest puts names in an environment variable, and xdist sends them as UTF-8."""
    encoding = sys.getfilesystemencoding()
    return printable(text).encode(encoding, "backslashreplace").decode(encoding)


def _run_scenario(request: pytest.FixtureRequest) -> None:
    request.node.stash[RUN].execute(request)


class ScenarioItem(pytest.Function):
    scenario: Scenario
    binder: Binder

    @cached_property
    def bindings(self) -> list[Binding]:
        """The first use reports the steps that have none."""
        return self.binder.bind(self.scenario)

    @property
    def is_shipped(self) -> bool:
        return self.binder.is_shipped

    @property
    def needs(self) -> set[str]:
        return {each for binding in self.bindings for each in binding.needs}

    def at_site(self, id: str, site: Site) -> "ScenarioItem":
        item: ScenarioItem = ScenarioItem.from_parent(self.parent, name=_node_name(id), callobj=_run_scenario)
        item.scenario, item.binder = replace(self.scenario, id=id, site=site), self.binder
        item.bindings = self.bindings
        item.own_markers.extend(self.own_markers)
        return item

    def reportinfo(self) -> tuple[Path, int, str]:
        return Path(_node_name(str(self.path))), self.scenario.place.line - 1, self.name

    def repr_failure(self, excinfo: pytest.ExceptionInfo[BaseException], style: Any = None) -> str:
        return excinfo.exconly()


class FeatureFile(pytest.Module):
    def _getobj(self) -> ModuleType:
        return ModuleType(self.path.stem)

    def collect(self) -> Iterator[pytest.Item]:
        suite = self.config.stash[SUITE]
        binder = Binder(self.path, suite.problems, self)
        if self.path not in suite.by_file:
            suite.by_file[self.path] = read_feature(self.path, suite.problems, binder.is_step)
        for scenario in suite.by_file[self.path]:
            item = ScenarioItem.from_parent(self, name=_node_name(scenario.id), callobj=_run_scenario)
            item.scenario, item.binder = scenario, binder
            for clause in scenario.tags.clauses:
                item.add_marker(self._mark("clause")(id=clause))
            for tag in scenario.tags.plain:
                if tag not in _PYTEST_MARKS and re.fullmatch(r"[^\W_][\w-]*", tag):
                    item.add_marker(self._mark(tag))
            yield item

    def _mark(self, name: str) -> pytest.MarkDecorator:
        line = f"{name}: a tag in a feature"
        if line not in self.config.getini("markers"):
            self.config.addinivalue_line("markers", line)
        mark: pytest.MarkDecorator = getattr(pytest.mark, name)
        return mark


class GivenPaths(pytest.File):
    """The features named to `rbclab run`.

    pytest's own search would load every conftest.py above them, skip folders with names such as `build`,
    and refuse a path with a bracket in it.
    """

    paths: tuple[Path, ...]

    def collect(self) -> Iterator[pytest.Collector]:
        features = find_features(self.paths, self.config.stash[SUITE].problems)
        return _branches(self, {feature: conftests_of(feature, self.paths) for feature in features})


class StepsFolder(pytest.Directory):
    """A folder with a conftest.py, whose fixtures and steps serve the features below it."""

    below: dict[Path, list[Path]]

    def collect(self) -> Iterator[pytest.Collector]:
        conftest = self.path / "conftest.py"
        try:
            sys.modules.pop("conftest", None)
            module = import_path(conftest, root=self.path, consider_namespace_packages=False)
            self.config.pluginmanager.register(module, str(conftest))
        except (Exception, SystemExit, pytest.skip.Exception) as error:
            cause = f"cannot be loaded: {type(error).__name__}: {error}"
            self.config.stash[SUITE].problems.add(Place(conftest, line_in(conftest, error)), cause)
            return iter(())
        return _branches(self, self.below)


def _branches(parent: pytest.Collector, conftests: dict[Path, list[Path]]) -> Iterator[pytest.Collector]:
    folders: dict[Path, StepsFolder] = {}
    nodes: list[pytest.Collector] = []
    for feature, chain in conftests.items():
        path = chain[0].parent if chain else feature
        name = _node_name(path.name)
        if not chain:
            nodes.append(FeatureFile.from_parent(parent, path=path, name=name, nodeid=name))
            continue
        if chain[0] not in folders:
            folder = StepsFolder.from_parent(parent, path=path, name=name, nodeid=name)
            folder.below = {}
            folders[chain[0]] = folder
            nodes.append(folder)
        folders[chain[0]].below[feature] = chain[1:]
    return iter(nodes)
