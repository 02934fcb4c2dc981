"""`rbclab explore`: random traffic and faults under the monitors."""

import math
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import click

from rbc_harness.results.text import printable

if TYPE_CHECKING:
    from rbc_tools.exploration.report import Exploration

_PATH = click.Path(path_type=Path, readable=False)
_REPLAYS = {
    True: "Read back and run, the file showed it again",
    False: "Read back and run, the file did NOT show it again",
    None: "The file has not been run",
}


def _a_number(context: click.Context, parameter: click.Parameter, hours: float) -> float:
    if math.isnan(hours):
        raise click.BadParameter("nan is not a number of hours")
    return hours


@click.command()
@click.option(
    "--type",
    "rbc_type",
    type=click.Choice(["A", "B"], case_sensitive=False),
    metavar="A|B",
    help="The type of RBC. Default: the bench file's, or B.",
)
@click.option("--bench", type=_PATH, metavar="FILE", help="The device to test. Default: the reference RBC.")
@click.option("--line", type=_PATH, metavar="FILE", help="The line. Default: the bench file's, or ours.")
@click.option("--seed", type=int, default=0, metavar="N", help="Fixes every random choice. Default: 0.")
@click.option(
    "--hours",
    type=click.FloatRange(0.001, 10_000),
    default=1.0,
    callback=_a_number,
    metavar="H",
    help="Simulated time, rounded up to whole episodes. Default: 1.",
)
@click.option(
    "--out", type=_PATH, default="reports", metavar="DIR", help="For the results. Default: reports."
)
@click.option("--defect", multiple=True, metavar="ID", help="Switch on a fault that `rbclab defects` lists.")
@click.option("--variant", metavar="ID", help="Use a lawful RBC that `rbclab variants` lists.")
@click.option("-n", "workers", type=click.IntRange(0, 64), default=1, metavar="N", help="Run in N processes.")
@click.option("--keep-going", is_flag=True, help="Go on after a finding. Each kind is written once.")
@click.option(
    "--shrink-runs",
    type=click.IntRange(0, 10_000),
    metavar="N",
    help="The most runs spent on shrinking one finding. Default: 100, or 10 with --bench.",
)
@click.pass_context
def explore(
    context: click.Context,
    /,
    rbc_type: Literal["A", "B"] | None,
    bench: Path | None,
    line: Path | None,
    seed: int,
    hours: float,
    out: Path,
    defect: tuple[str, ...],
    variant: str | None,
    workers: int,
    keep_going: bool,
    shrink_runs: int | None,
) -> None:
    """Run random traffic and faults under the monitors.

    A violation is shrunk, and written as a feature file that `rbclab run` replays.

    Exit status: 1 for a violation; else 3 if an episode was in error or inconclusive, the run was
    interrupted, or no authority was seen; else 0. 2 for bad usage or input.
    """
    from rbc_harness.setup.options import BenchOptions
    from rbc_tools.exploration.explorer import REPORT, Explorer, Plan

    options = BenchOptions(rbc_type, bench, line, seed, defects=defect, variant=variant)
    plan = Plan(options, hours, out, workers, keep_going, shrink_runs)
    report = Explorer(plan, say=lambda text: click.echo(printable(text))).explore()
    click.echo(printable("\n".join((*_summary(report), f"Results: {out / REPORT}"))))
    context.exit(report.exit_status)


def _summary(report: "Exploration") -> Iterator[str]:
    for finding in report.findings:
        yield f"\n{finding.kind.title()}: {finding.reason}"
        yield f"  Shrunk from {finding.steps_drawn} steps to {finding.steps}. {_REPLAYS[finding.replayed]}:"
        yield f"  {finding.command}"
    yield from (f"Inconclusive: {doubt}" for doubt in report.doubts)
    extent = f"{report.simulated_s / 3600:.2f} simulated hours in {report.episodes} episodes"
    yield f"\nType {report.type}, seed {report.seed}: {extent}."
    counts = ", ".join(f"{name.replace('_', ' ')} {count:,}" for name, count in report.counts.items())
    yield from textwrap.wrap(counts, 110, initial_indent="  ", subsequent_indent="  ")
    yield from report.notices
    if report.stopped:
        yield f"Stopped early: {report.stopped}."
    if not report.findings:
        is_clean = report.exit_status == 0
        yield f"No violation{'' if is_clean else ', but the search was incomplete or saw no authority'}."
