"""How many seeded defects does `rbclab explore` find with no hint?

The set is every defect with a clause that a monitor names. Each is explored with the same seed and budget,
as one of its types. It counts as found if the feature file that comes out shows the same violation under
`rbclab run` with the defect, and passes without it. Exit 1 if too few are found, or a file does not replay.
"""

import argparse
import ast
import json
import multiprocessing
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from rbc_defects import DEFECTS
from rbc_harness import monitors
from rbc_harness.catalogue import REFERENCE, clause_of, within
from rbc_harness.trials import in_parallel
from rbc_steps.plugin import import_step_modules
from rbc_tools.cli import rbclab


class Job(NamedTuple):
    defect: str
    rbc_type: str


class Result(NamedTuple):
    word: str
    """`found`, `missed`, or what went wrong."""
    detail: str = ""
    own_clause: bool = False


def monitored_clauses() -> set[str]:
    return {
        node.value
        for path in Path(monitors.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and REFERENCE.fullmatch(node.value)
    }


def jobs(seed: int) -> Iterator[Job]:
    """In an order drawn from the seed, so that any first part is a fair sample."""
    judged = monitored_clauses()
    for defect in sorted(DEFECTS.values(), key=lambda each: Random(f"{seed} {each.id}").random()):
        clauses = [each for each in defect.clauses if any(within(each, other) for other in judged)]
        if types := [each for each in defect.types if any(each in clause_of(c).types for c in clauses)]:
            yield Job(defect.id, Random(f"{seed} {defect.id} type").choice(types))


def command(out: Path, report: str, *arguments: str) -> dict[str, Any]:
    """Runs rbclab in a process of its own, forked so that the steps need not be imported again."""

    def work() -> None:
        with open(os.devnull, "w") as nowhere, redirect_stdout(nowhere):
            rbclab([*arguments, f"--out={out}"])

    process = multiprocessing.get_context("fork").Process(target=work)
    process.start()
    process.join()
    written: dict[str, Any] = json.loads((out / report).read_bytes())
    return written


def attempt(given: argparse.Namespace, job: Job) -> Result:
    with tempfile.TemporaryDirectory() as scratch:
        out = (given.out or Path(scratch)) / job.defect
        bench, defect = (f"--type={job.rbc_type}", f"--seed={given.seed}"), f"--defect={job.defect}"
        budget = (f"--hours={given.hours}", f"--shrink-runs={given.shrink_runs}")
        explored = command(out, "exploration.json", "explore", *bench, defect, *budget)
        if not explored["findings"]:
            return Result("missed", explored["stopped"])
        finding = explored["findings"][0]
        if finding["kind"] == "error":
            return Result("crashed", finding["reason"])
        run = ("run", str(out / finding["feature"]), *bench)
        (faulty,) = command(out / "with", "results.json", *run, defect)["scenarios"]
        (clean,) = command(out / "without", "results.json", *run)["scenarios"]
    kind = finding["monitor"], finding["clause"]
    detail = f"{' '.join(kind)} after {finding['found_after_s']:.0f} s, in {finding['steps']} steps"
    if kind not in [(each["monitor"], each["clause"]) for each in faulty["violations"]]:
        return Result("NO REPLAY", detail)
    if clean["verdict"] != "pass":
        return Result("NOT THE DEFECT", f"{detail}; without it: {clean['reason']}")
    return Result("found", detail, any(within(each, kind[1]) for each in DEFECTS[job.defect].clauses))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--hours", type=float, default=1.0, help="simulated, for each defect")
    parser.add_argument("--shrink-runs", type=int, default=40, help="for each finding")
    parser.add_argument("--sample", type=int, help="only so many defects of the set, drawn from the seed")
    parser.add_argument("--at-least", type=int, default=20, help="how many must be found")
    parser.add_argument("--out", type=Path, help="keep the feature files and results here")
    parser.add_argument("-n", dest="workers", type=int, default=1)
    given = parser.parse_args()
    import_step_modules()
    whole_set = list(jobs(given.seed))
    chosen, results = whole_set[: given.sample], []
    for job, result in zip(chosen, in_parallel(partial(attempt, given), chosen, given.workers), strict=True):
        print(f"{result.word:7} {job.defect} (Type {job.rbc_type}) {result.detail}", flush=True)
        results.append(result)
    found = [each for each in results if each.word == "found"]
    wrong = [each for each in results if each.word.isupper()]
    print(
        f"Found {len(found)} of {len(chosen)} tried, {sum(each.own_clause for each in found)} under their "
        f"own clause; the set has {len(whole_set)} of {len(DEFECTS)} defects. "
        f"{len(wrong)} files did not replay."
    )
    return int(len(found) < given.at_least or bool(wrong))


if __name__ == "__main__":
    sys.exit(main())
