"""Writes the times that `rbclab run --dry-run` goes by.

    python scripts/durations.py A/results.json B/results.json

The results are those of `rbclab run --keep-device` for each type.
"""

import csv
import sys
from collections import defaultdict
from pathlib import Path

from rbc_harness.plugin.dry_run import DURATIONS
from rbc_harness.results.stored import read_results


def main(paths: list[str]) -> None:
    rows: dict[str, dict[str, object]] = defaultdict(dict)
    for run in (read_results(Path(each)) for each in paths):
        for scenario in run.scenarios:
            rows[scenario.id] |= {"id": scenario.id, run.type: max(round(scenario.simulated_s), 1)}
    with DURATIONS.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, ("id", "A", "B"), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows[each] for each in sorted(rows))


if __name__ == "__main__":
    main(sys.argv[1:])
