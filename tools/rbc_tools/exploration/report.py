"""The contents of exploration.json, and a finding as a feature file."""

import shlex
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, computed_field

from rbc_harness.results.text import one_line
from rbc_harness.setup.options import BenchOptions
from rbc_tools.exploration.episode import GENERAL_CLAUSE, Episode
from rbc_tools.exploration.running import Kind
from rbc_tools.exploration.tally import AUTHORITIES


class Finding(BaseModel):
    kind: Literal["violation", "error"]
    monitor: str | None
    clause: str | None
    reason: str
    traceback: list[str]
    episode: int
    """The first in which it showed."""
    episodes: int = 1
    """In how many."""
    found_after_s: float
    steps_drawn: int
    steps: int
    shrink_runs: int = 0
    feature: str
    command: str
    replayed: bool | None = None
    """Whether the file, read back and run, showed it again. None if the run was interrupted before."""


class Exploration(BaseModel):
    format: Literal[1] = 1
    rbclab: str
    type: str
    started: str
    seed: int
    hours: float
    bench: dict[str, object]
    notices: list[str]
    monitors: list[str]
    simulated_s: float = 0.0
    """Under the monitors, in the episodes that were judged. Start-up, clean-up and shrinking do not count."""
    wall_s: float = 0.0
    episodes: int = 0
    inconclusive: int = 0
    doubts: list[str] = []
    """The reasons of the first inconclusive episodes."""
    stopped: str = ""
    """Why it ended early, if not for a finding."""
    counts: dict[str, int] = {}
    findings: list[Finding] = []

    @computed_field  # type: ignore[prop-decorator]
    @property
    def exit_status(self) -> int:
        if any(each.kind == "violation" for each in self.findings):
            return 1
        judged = self.counts.get(AUTHORITIES) and self.monitors
        return 3 if self.findings or self.inconclusive or self.stopped or not judged else 0


def replay_command(feature: Path, options: BenchOptions, rbc_type: str) -> str:
    given = {
        "type": rbc_type,
        "bench": options.bench_file,
        "line": options.line_file,
        "variant": options.variant,
        "seed": options.seed,
    }
    flags = [f"--{name}={value}" for name, value in given.items() if value is not None]
    path = f"./{feature}" if str(feature).startswith("-") else str(feature)
    return shlex.join(["rbclab", "run", path, *flags, *(f"--defect={each}" for each in options.defects)])


def feature_text(episode: Episode, kind: Kind, reason: str, line: str, rbc_type: str) -> str:
    title = f"The monitor {kind.source} finds {kind.clause} kept" if kind.clause else "Nothing crashes"
    lines = [
        f"# Written by rbclab explore, for the line {one_line(line)}.",
        f"# {one_line(reason)[:1500]}",
        "Feature: A finding of exploration",
        "",
        f"  @clause:{kind.clause or GENERAL_CLAUSE} @type:{rbc_type} @id:{episode.id}",
        f"  Scenario: {title}",
        *(f"    {keyword} {text}" for keyword, _, text in episode.steps()),
    ]
    return "\n".join(lines) + "\n"
