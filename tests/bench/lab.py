"""Running rbclab as a user does, and a bench to drive by hand."""

import json
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from pathlib import Path
from types import SimpleNamespace

from rbc_harness.bench.session import BenchSession
from rbc_harness.setup.options import BenchOptions

RBCLAB = (sys.executable, "-m", "rbc_tools")
FEATURES = Path(__file__).parents[2] / "features"
FIRST_TOPICS = [FEATURES / each for each in ("start_up", "connections", "registration", "movement_authority")]
"""Reading the whole suite takes longer than a short run."""


def rbclab(*arguments):
    return subprocess.run(
        [*RBCLAB, *map(str, arguments)], capture_output=True, encoding="utf-8", timeout=5400
    )


def run(out, *arguments):
    finished = rbclab("run", "--out", out, *arguments)
    assert (out / "results.json").exists(), finished.stdout + finished.stderr
    results = json.loads((out / "results.json").read_bytes())
    scenarios = {scenario["id"]: scenario for scenario in results["scenarios"]}
    return SimpleNamespace(
        status=finished.returncode,
        output=finished.stdout + finished.stderr,
        scenarios=scenarios,
        clauses={clause["id"]: clause for clause in results["clauses"]},
        notices=results["notices"],
        not_passed={
            id: f"{each['verdict']}: {each['reason']}"
            for id, each in scenarios.items()
            if each["verdict"] != "pass"
        },
    )


@contextmanager
def served(bench_file, *arguments):
    command = [*RBCLAB, "serve", "--write-bench", str(bench_file), *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        try:
            deadline = time.monotonic() + 60
            while not bench_file.exists():
                assert process.poll() is None and time.monotonic() < deadline, "rbclab serve did not start"
                time.sleep(0.05)
            yield process
        finally:
            process.terminate()


@contextmanager
def reference_bench(rbc_type="B", **options):
    with (
        closing(BenchSession(BenchOptions(rbc_type, **options))) as session,
        session.scenario("test") as bench,
    ):
        yield bench
