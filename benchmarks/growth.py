"""What ten times the size costs, and whether memory grows with time."""

import json
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

from benchmarks.measuring import RBCLAB, Figure, best_cpu_s, cost_of
from rbc_core.line import load_line
from rbc_core.line.generate import CAPACITY_SIZES, generated_line
from rbc_harness.bench.session import BenchSession
from rbc_harness.setup.capacity import CAPACITY_LINE
from rbc_harness.setup.options import BenchOptions
from rbc_harness.trace import Trace
from rbc_steps.load import works_timetable
from rbc_tools.capture.export import Export
from rbc_tools.capture.reading import Capture

USUAL_TRAINS, USUAL_TRACE_S, TRAFFIC_S = 6, 30, 60


def _tenfold(what: str, work_of: Callable[[int], Callable[[], object]], rounds: int = 3) -> Figure:
    usual_s, large_s = best_cpu_s(work_of(1), work_of(10), rounds=rounds)
    return Figure(
        f"ten times {what}", large_s / usual_s, most=12, detail=f"{usual_s:.2f} s and {large_s:.2f} s"
    )


def sizes(folder: Path) -> Iterator[Figure]:
    def line(times: int) -> Callable[[], object]:
        path = folder / f"line-{times}.toml"
        path.write_text(generated_line(replace(CAPACITY_SIZES["B"], corridors=times)), encoding="utf-8")
        return partial(load_line, path)

    def trains(times: int) -> None:
        with session.scenario("trains", {CAPACITY_LINE}) as bench:
            works_timetable(bench, USUAL_TRAINS * times, 0, lambda _: TRAFFIC_S)
            assert not bench.violations()
            seconds[times] = bench.now

    def idle(times: int) -> Trace:
        with session.scenario("idle") as bench:
            bench.rig.runtime.run_for(USUAL_TRACE_S * times)
        return bench.trace

    def capture(times: int) -> Callable[[], object]:
        path = folder / f"capture-{times}.pcapng"
        Export(session.setup, 0).write(list(map(json.loads, idle(times).lines()))[1:], path)
        return partial(Capture, path, session.setup.keys.every_key(), session.setup)

    seconds: dict[int, float] = {}
    yield _tenfold("the line, to load and check", line)
    with closing(BenchSession(BenchOptions("B"))) as session:
        yield _tenfold("the trace, to make and write", lambda n: lambda: idle(n).write(folder / "trace.gz"))
        yield _tenfold("the capture, to read", capture)
        whole = _tenfold("the trains, for each simulated second", lambda n: partial(trains, n), rounds=1)
        yield whole._replace(value=whole.value * seconds[1] / seconds[10])


def soak(folder: Path) -> Iterator[Figure]:
    short, long = (
        cost_of(
            (*RBCLAB, "explore", f"--hours={hours}", "--keep-going", "-n1", f"--out={folder / str(hours)}"),
            (0, 1),
        ).peak_mb
        for hours in (2, 24)
    )
    yield Figure(
        "memory after 24 h of exploring, against 2 h", long / short, most=1.1, detail=f"{long:.0f} MB"
    )
