"""A feature file after its checks: scenarios with their outlines expanded and their tags understood."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from rbc_core.errors import InputError
from rbc_harness.catalogue import clause_of
from rbc_harness.sites.site import Site
from rbc_harness.vocabulary.registry import Kind

MAX_PROBLEMS_SHOWN = 200


def shown(path: Path) -> str:
    """A path as short as the working folder allows."""
    try:
        return str(path.absolute().relative_to(Path.cwd()))
    except (ValueError, OSError):
        return str(path)


@dataclass(frozen=True)
class Place:
    path: Path
    line: int

    def __str__(self) -> str:
        return f"{shown(self.path)}:{self.line}"


class Problems:
    """Everything wrong with the input, so that the user can mend it in one go."""

    def __init__(self) -> None:
        self._found: dict[str, tuple[str, int]] = {}

    def __len__(self) -> int:
        return len(self._found)

    def add(self, place: Place, cause: str) -> None:
        self._found[f"{place}: {cause}"] = (shown(place.path), place.line)

    def add_error(self, error: InputError) -> None:
        self._found.update(dict.fromkeys(str(error).splitlines(), ("", 0)))

    def refuse(self) -> None:
        """Raises InputError, a line for each problem, if there are any."""
        lines = sorted(self._found, key=self._found.__getitem__)
        if len(lines) > MAX_PROBLEMS_SHOWN:
            lines[MAX_PROBLEMS_SHOWN:] = [f"and {len(lines) - MAX_PROBLEMS_SHOWN} more problems"]
        if lines:
            raise InputError("\n".join(lines))


@dataclass(frozen=True)
class Step:
    place: Place
    keyword: str
    kind: Kind
    text: str
    table: tuple[tuple[str, ...], ...] | None = None
    docstring: str | None = None


@dataclass(frozen=True)
class Tags:
    clauses: tuple[str, ...] = ()
    types: tuple[str, ...] = ()
    id: str | None = None
    options: tuple[str, ...] = ()
    should: bool = False
    plain: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Scenario:
    """One scenario, or one row of an outline."""

    id: str
    base_id: str
    place: Place
    feature: str
    rule: str
    title: str
    title_zh: str
    language: str
    tags: Tags
    steps: tuple[Step, ...]
    example: dict[str, str] = field(default_factory=dict)
    site: Site | None = None
    """In a sweep."""

    def clauses_for(self, rbc_type: str) -> tuple[str, ...]:
        """The clauses that it counts under for this type; none if it does not run for the type."""
        if self.tags.types and rbc_type not in self.tags.types:
            return ()
        return tuple(each for each in self.tags.clauses if rbc_type in clause_of(each).types)

    def is_advisory(self, rbc_type: str) -> bool:
        """Whether a miss is a deviation rather than a failure."""
        forces = {clause_of(each).force for each in self.clauses_for(rbc_type)}
        return self.tags.should or forces == {"should"}


def check_unique_ids(scenarios: Iterable[Scenario], problems: Problems) -> None:
    first: dict[str, Scenario] = {}
    for scenario in scenarios:
        other = first.setdefault(scenario.base_id, scenario)
        if other.place != scenario.place:
            cause = f"the id {scenario.base_id!r} is already used at {other.place}; give one its own @id:"
            problems.add(scenario.place, cause)
