"""campaign.jsonl: a line for each result as it comes, from which a campaign is carried on."""

import os
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ValidationError

from rbc_core.errors import InputError
from rbc_harness.results.model import Inspection, RunResult, ScenarioResult

MAX_LINE_BYTES = 16 << 20


class Heading(BaseModel):
    format: Literal[1] = 1
    run: RunResult
    """As it began, without scenarios."""
    scenarios: list[str]
    suite: str
    benches: list[dict[str, Any]]
    options: dict[str, Any]
    """Those of `rbclab run` that say what is tested."""


class Entry(BaseModel):
    scenario: ScenarioResult | None = None
    inspection: Inspection | None = None
    resumed: str | None = None


@dataclass
class History:
    heading: Heading
    results: dict[str, ScenarioResult] = field(default_factory=dict)
    attempts: Counter[str] = field(default_factory=Counter)
    """By scenario: how often it has been on the bench."""
    inspections: list[Inspection] = field(default_factory=list)
    resumed: list[str] = field(default_factory=list)
    wall_s: float = 0.0

    def take(self, entry: Entry) -> None:
        self.inspections += filter(None, [entry.inspection])
        self.resumed += filter(None, [entry.resumed])
        if new := entry.scenario:
            self.attempts[new.id] += new.trace is not None
            self.wall_s += new.wall_s
            self.results[new.id] = _latest(self.results.get(new.id), new)


def _latest(old: ScenarioResult | None, new: ScenarioResult) -> ScenarioResult:
    """An attempt that reached no verdict does not displace one that did."""
    if old is None:
        return new
    counts, other = (old, new) if new.unfinished and not old.unfinished else (new, old)
    kept = [other.model_copy(update={"earlier_attempts": []})] if other.trace or other.incidents else []
    return counts.model_copy(update={"earlier_attempts": old.earlier_attempts + kept})


def read_journal(path: Path) -> History:
    """A last line without its end was being written when the run died, and is passed over."""
    if not path.is_file():
        raise InputError.at(path.parent, None, f"holds no campaign to carry on: there is no {path.name}")
    history, number = None, 0
    try:
        with path.open("rb") as file:
            while (line := file.readline(MAX_LINE_BYTES)).endswith(b"\n") or len(line) == MAX_LINE_BYTES:
                number += 1
                if history:
                    history.take(Entry.model_validate_json(line))
                else:
                    history = History(Heading.model_validate_json(line))
    except OSError as error:
        raise InputError.at(path, None, f"cannot be read: {error.strerror}") from None
    except ValidationError as error:
        newer = error.errors()[0]["loc"] == ("format",)
        cause = "is of a newer format than this rbclab reads" if newer else "this line is damaged"
        raise InputError.at(path, number, cause) from None
    if history is None:
        raise InputError.at(path, None, "is empty, so there is no campaign to carry on")
    return history


def append(path: Path, record: Heading | Entry) -> None:
    """It is on the disk when this returns. If it cannot be written, the file stays as it was."""
    line = record.model_dump_json(exclude={"run": {"totals", "exit_status"}}).encode() + b"\n"
    with path.open("a+b", buffering=0) as file:
        size = _whole_lines_size(file)
        try:
            file.truncate(size)
            while line:
                line = line[file.write(line) :]
            os.fsync(file.fileno())
        except OSError:
            with suppress(OSError):
                file.truncate(size)
            raise


def _whole_lines_size(file: Any) -> int:
    end: int = file.seek(0, os.SEEK_END)
    while end:
        start = file.seek(max(end - 4096, 0))
        if (at := file.read(end - start).rfind(b"\n")) >= 0:
            return int(start + at + 1)
        end = start
    return 0
