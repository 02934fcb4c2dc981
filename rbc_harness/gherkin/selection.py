"""Which scenarios `--clause`, `--id` and `--exclude` choose."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

from rbc_core.errors import InputError
from rbc_harness.catalogue import REFERENCE, check_heading, selects
from rbc_harness.gherkin.model import Scenario


@dataclass(frozen=True)
class Selection:
    clauses: tuple[str, ...] = ()
    ids: tuple[str, ...] = ()
    excluded: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.clauses or self.ids or self.excluded)

    def choose(self, scenarios: Sequence[Scenario], rbc_type: str) -> list[Scenario]:
        """Raises InputError for an option that names nothing: it is more likely a slip than a wish."""
        of_type = [each for each in scenarios if each.clauses_for(rbc_type)]
        for heading in self.clauses:
            check_clause_option("--clause", heading)
        for pattern in self.ids:
            _check_id_option("--id", pattern, scenarios)
            if not any(_has_id(each, pattern) for each in of_type):
                raise InputError(f"--id {pattern}: not a scenario for Type {rbc_type}; see --type")
        for pattern in self.excluded:
            if REFERENCE.fullmatch(pattern):
                check_clause_option("--exclude", pattern)
            else:
                _check_id_option("--exclude", pattern, scenarios)
        return [each for each in of_type if self._takes(each, rbc_type)]

    def _takes(self, scenario: Scenario, rbc_type: str) -> bool:
        return (
            (not self.clauses or any(_is_under(scenario, each, rbc_type) for each in self.clauses))
            and (not self.ids or any(_has_id(scenario, each) for each in self.ids))
            and not any(_has_id(scenario, x) or _is_under(scenario, x, rbc_type) for x in self.excluded)
        )


def check_clause_option(option: str, heading: str) -> None:
    try:
        check_heading(heading)
    except ValueError as error:
        raise InputError(f"{option} {heading}: {error}") from None


def _check_id_option(option: str, pattern: str, scenarios: Sequence[Scenario]) -> None:
    if not any(_has_id(each, pattern) for each in scenarios):
        close = difflib.get_close_matches(pattern, [each.id for each in scenarios], n=1)
        hint = f"; did you mean {close[0]}?" if close else ""
        raise InputError(f"{option} {pattern}: no scenario has this id{hint}")


def _has_id(scenario: Scenario, pattern: str) -> bool:
    # Brackets belong to the ids of outline rows, so only * and ? are wild.
    glob = pattern.replace("[", "[[]")
    return fnmatchcase(scenario.id, glob) or fnmatchcase(scenario.base_id, glob)


def _is_under(scenario: Scenario, heading: str, rbc_type: str) -> bool:
    return any(selects(heading, clause, rbc_type) for clause in scenario.clauses_for(rbc_type))
