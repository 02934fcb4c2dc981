"""Rules that hold in every scenario, judged from the trace and the line data alone."""

import importlib
import pkgutil

from rbc_harness.monitors.base import MONITORS, Observation, Record, Violation
from rbc_harness.setup.setup import Setup
from rbc_harness.trace import Trace

__all__ = ["MONITORS", "Observation", "Record", "Violation", "record_of", "watch"]

for _module in pkgutil.walk_packages(__path__, f"{__name__}."):
    importlib.import_module(_module.name)


def record_of(trace: Trace, setup: Setup, now_s: float) -> Record:
    observations = [
        Observation(entry.at_s - trace.start_s, entry.frame, entry.peer, entry.from_peer, entry.content)
        for entry in trace.entries
        if entry.content is not None
    ]
    end_s, allowed = now_s - trace.start_s, setup.file.tolerance
    return Record(
        observations, end_s, setup.line, setup.rbc, setup.declaration, allowed.time_s, allowed.distance_m
    )


def watch(record: Record) -> list[Violation]:
    """The first breach of each clause by each monitor, earliest first."""
    first: dict[tuple[str, str], Violation] = {}
    for id, check in MONITORS.items():
        for finding in sorted(check(record), key=lambda each: each.at_s):
            first.setdefault((id, finding.clause), Violation(id, *finding))
    return sorted(first.values(), key=lambda each: each.at_s)
