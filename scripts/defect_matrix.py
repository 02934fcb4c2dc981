"""Run each deliberate defect against the scenarios of its own clauses. Exit 1 if one goes uncaught."""

import argparse
import json
import multiprocessing
import os
import re
import sys
import tempfile
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any, NamedTuple

from rbc_defects import DEFECTS
from rbc_harness.bench.options import BenchOptions
from rbc_harness.bench.session import BenchSession
from rbc_harness.catalogue import clause_of
from rbc_harness.gherkin.files import shipped_suite
from rbc_harness.plugin.launch import launch
from rbc_harness.vocabulary.registry import REGISTRY
from rbc_steps.plugin import import_step_modules

CAUGHT = ("fail", "deviation")
FEATURES = {path: path.read_text(encoding="utf-8") for path in sorted(shipped_suite().rglob("*.feature"))}


class Job(NamedTuple):
    defect: str
    rbc_type: str
    seed: int


def run(job: Job) -> list[dict[str, Any]]:
    """Only the features that have the clause are read, as reading them all takes longer than the run."""
    clauses = [each for each in DEFECTS[job.defect].clauses if job.rbc_type in clause_of(each).types]
    tag = re.compile(rf"@clause:({'|'.join(map(re.escape, clauses))})[a-z]?\s")
    with tempfile.TemporaryDirectory() as folder, open(os.devnull, "w") as nowhere, redirect_stdout(nowhere):
        options = [
            f"--type={job.rbc_type}",
            f"--defect={job.defect}",
            f"--seed={job.seed}",
            f"--out={folder}",
        ]
        options += [f"--clause={clause}" for clause in clauses]
        launch([path for path, text in FEATURES.items() if tag.search(text)], options, "rbc_steps.plugin")
        results = Path(folder, "results.json")
        scenarios: list[dict[str, Any]] = (
            json.loads(results.read_bytes())["scenarios"] if results.exists() else []
        )
        return scenarios


def load_before_forking() -> None:
    BenchSession(BenchOptions())
    import_step_modules()
    for definition in REGISTRY:
        definition.match(definition.en)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("defects", nargs="*", help="default: all")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if unknown := set(arguments.defects) - set(DEFECTS):
        parser.error(f"no such defect: {', '.join(sorted(unknown))}")
    chosen = arguments.defects or list(DEFECTS)
    jobs = [Job(defect, rbc_type, arguments.seed) for defect in chosen for rbc_type in DEFECTS[defect].types]
    missed, ran, failed = 0, set(), set()
    load_before_forking()
    with multiprocessing.get_context("fork").Pool(maxtasksperchild=1) as pool:
        for job, scenarios in zip(jobs, pool.imap(run, jobs), strict=True):
            catching = [scenario for scenario in scenarios if scenario["verdict"] in CAUGHT]
            ran |= {scenario["id"] for scenario in scenarios}
            failed |= {scenario["id"] for scenario in catching}
            missed += not catching
            outcome = f"caught by {catching[0]['id']}: {catching[0]['reason']}" if catching else "MISSED"
            print(f"{job.defect} (Type {job.rbc_type}) {outcome}", flush=True)
    print(f"{len(jobs) - missed} of {len(jobs)} runs caught their defect ({len(chosen)} defects)")
    print(
        f"{len(failed)} of {len(ran)} scenarios failed at least once; never: {' '.join(sorted(ran - failed))}"
    )
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
