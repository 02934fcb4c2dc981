"""The file of known failures. It explains a failure, and never changes a verdict."""

from collections.abc import Iterable
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Literal

from pydantic import Field

from rbc_core.files.toml import Table, read_toml
from rbc_harness.results.model import ScenarioResult

KNOWN_FORMAT = 1


class Known(Table):
    id: str = Field(min_length=1)
    """A scenario's or an outline's; * and ? are wild."""
    reason: str = Field(min_length=1)
    type: Literal["A", "B"] | None = None

    def covers(self, scenario_id: str, rbc_type: str) -> bool:
        ids = (scenario_id, scenario_id.partition("@")[0], scenario_id.partition("[")[0])
        return self.type in (None, rbc_type) and any(
            fnmatchcase(id, self.id.replace("[", "[[]")) for id in ids
        )


class KnownFile(Table):
    format: int
    known: tuple[Known, ...] = ()

    def mark(self, scenarios: Iterable[ScenarioResult], rbc_type: str) -> None:
        for scenario in scenarios:
            reason = next((each.reason for each in self.known if each.covers(scenario.id, rbc_type)), "")
            if reason != scenario.known:
                scenario.known = reason


def read_known(path: Path) -> KnownFile:
    return read_toml(path, KnownFile, KNOWN_FORMAT)
