"""Simulated seconds per CPU second, with one connection to every peer cycling on both of its links."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

from rbc_harness.bench.driving import STANDS_BEFORE_BOUNDARY_M, drive_or_fail, reach_full_supervision
from rbc_harness.bench.options import BenchOptions
from rbc_harness.bench.scene import LEAD
from rbc_harness.bench.session import BenchSession

TARGET = 100
IDLE_S = 1200


def campaign(rbc_type: str) -> tuple[float, float]:
    """The whole command, start-up, traces and reports included."""
    with tempfile.TemporaryDirectory() as folder:
        before = os.times()
        command = [sys.executable, "-m", "rbc_tools", "run", "--type", rbc_type, "--out", folder]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        after = os.times()
        cpu_s = after.children_user + after.children_system - before.children_user - before.children_system
        return json.loads(Path(folder, "results.json").read_bytes())["simulated_s"], cpu_s


def bench_alone(with_train: bool) -> tuple[float, float]:
    with closing(BenchSession(BenchOptions("B"))) as session, session.scenario("benchmark") as bench:
        start_s, start_cpu_s = bench.now, time.process_time()
        if with_train:
            scene = bench.choose_site(bench.sites.open_line(6), "on open line")
            actor = scene.place(LEAD, scene.piece(scene.own_index).to_m - STANDS_BEFORE_BOUNDARY_M)
            reach_full_supervision(bench, actor)
            drive_or_fail(bench, actor, scene.site.boundaries_m[-2])
        else:
            bench.rig.runtime.run_for(IDLE_S)
        if down := list(bench.rig.links_down()):
            sys.exit("; ".join(down))
        return bench.now - start_s, time.process_time() - start_cpu_s


def main() -> int:
    measured = {
        "links alone": bench_alone(with_train=False),
        "links and a running train": bench_alone(with_train=True),
        "rbclab run --type A": campaign("A"),
        "rbclab run --type B": campaign("B"),
    }
    for name, (simulated_s, cpu_s) in measured.items():
        print(f"{name:26} {simulated_s / cpu_s:5.0f} simulated s per CPU s, over {simulated_s:.0f} s")
    print(f"target: at least {TARGET}")
    return 0 if all(simulated_s / cpu_s >= TARGET for simulated_s, cpu_s in measured.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
