"""Run each deliberate defect against the scenarios of its own clauses. Exit 1 if one goes uncaught."""

import argparse
import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

RBCLAB = (sys.executable, "-m", "rbc_tools")
CAUGHT = ("fail", "deviation")


def run(defect: dict[str, Any], rbc_type: str, seed: int) -> list[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder:
        options = ["--type", rbc_type, "--defect", defect["id"], "--seed", str(seed), "--out", folder]
        clauses = [f"--clause={clause}" for clause in defect["clauses"]]
        finished = subprocess.run([*RBCLAB, "run", *options, *clauses], capture_output=True, text=True)
        if finished.returncode == 2:
            sys.exit(finished.stderr)
        scenarios: list[dict[str, Any]] = json.loads(Path(folder, "results.json").read_bytes())["scenarios"]
        return scenarios


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("defects", nargs="*", help="default: all")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    listed = json.loads(subprocess.check_output([*RBCLAB, "defects", "--json"]))
    if unknown := set(arguments.defects) - {defect["id"] for defect in listed}:
        parser.error(f"no such defect: {', '.join(sorted(unknown))}")
    chosen = [defect for defect in listed if not arguments.defects or defect["id"] in arguments.defects]
    jobs = [(defect, rbc_type) for defect in chosen for rbc_type in defect["types"]]
    missed, ran, failed = 0, set(), set()
    with ThreadPoolExecutor(2) as pool:
        outcomes = pool.map(lambda job: run(job[0], job[1], arguments.seed), jobs)
        for (defect, rbc_type), scenarios in zip(jobs, outcomes, strict=True):
            catching = [scenario for scenario in scenarios if scenario["verdict"] in CAUGHT]
            ran |= {scenario["id"] for scenario in scenarios}
            failed |= {scenario["id"] for scenario in catching}
            missed += not catching
            outcome = f"caught by {catching[0]['id']}: {catching[0]['reason']}" if catching else "MISSED"
            print(f"{defect['id']} (Type {rbc_type}) {outcome}", flush=True)
    print(f"{len(jobs) - missed} of {len(jobs)} runs caught their defect ({len(chosen)} defects)")
    print(
        f"{len(failed)} of {len(ran)} scenarios failed at least once; never: {' '.join(sorted(ran - failed))}"
    )
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
