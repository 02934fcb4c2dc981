"""Whole commands: start-up, a campaign, and the capacity run in real time."""

import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import RBCLAB, Figure, cost_of

ROUNDS = 5
LOAD_MINUTES = 30


def start_up(folder: Path) -> Iterator[Figure]:
    commands = (
        (sys.executable, "-c", "import pytest"),
        (*RBCLAB, "--help"),
        (*RBCLAB, "run", "--id=neutral-section-in-extension", f"--out={folder}"),
    )
    rounds = [[cost_of(each).cpu_s for each in commands] for _ in range(ROUNDS)]
    pytest_s, help_s, scenario_s = map(min, zip(*rounds, strict=True))
    yield Figure("--help, against importing pytest", help_s / pytest_s, most=1, detail=f"{help_s:.2f} s")
    yield Figure(
        "one scenario, against the same", scenario_s / pytest_s, most=6, detail=f"{scenario_s:.2f} s"
    )


def campaign(folder: Path) -> Iterator[Figure]:
    alone = cost_of((*RBCLAB, "run", f"--out={folder / 'alone'}"))
    simulated_s = json.loads((folder / "alone/results.json").read_bytes())["simulated_s"]
    detail = f"{simulated_s:.0f} s in {alone.cpu_s:.0f} CPU s"
    yield Figure("Type B, simulated s per CPU s", simulated_s / alone.cpu_s, least=200, detail=detail)
    yield Figure("its peak memory in MB", alone.peak_mb, most=300)
    pair = cost_of((*RBCLAB, "run", "-n2", f"--out={folder / 'pair'}"))
    yield Figure("speed-up with -n 2", alone.wall_s / pair.wall_s, least=1.7, detail=f"{pair.wall_s:.0f} s")


def real_time(folder: Path) -> Iterator[Figure]:
    bench = folder / "bench.toml"
    serve = (*RBCLAB, "serve", f"--write-bench={bench}", "--page=none")
    with subprocess.Popen(serve, stdout=subprocess.PIPE) as server:
        try:
            assert server.stdout
            server.stdout.readline()
            command = (
                *RBCLAB,
                "load",
                f"--bench={bench}",
                f"--minutes={LOAD_MINUTES}",
                f"--out={folder / 'load'}",
            )
            whole = cost_of(command, statuses=(0, 1, 3))
        finally:
            server.terminate()
    (scenario,) = json.loads((folder / "load/results.json").read_bytes())["scenarios"]
    yield Figure(
        "capacity runs that passed", scenario["verdict"] == "pass", least=1, detail=scenario["reason"]
    )
    if load := scenario["load"]:
        detail = (
            f"{load['mean_moving']} trains moving; in all {whole.cpu_s:.0f} CPU s and {whole.peak_mb:.0f} MB"
        )
        yield Figure("the bench's share of a core", load["cpu_share"] or 1, most=0.5, detail=detail)
        on_time = 100 * load["cycles_on_time"] / load["cycles"]
        yield Figure("cyclic sends within 5 %, in %", on_time, least=99, detail=f"of {load['cycles']}")
        yield Figure("links lost", load["links_lost"], most=0)
