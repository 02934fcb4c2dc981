"""`rbclab qualify`: show that the suite catches broken RBCs and passes lawful ones."""

import math
import os
import sys
import time
from pathlib import Path
from typing import Literal

import click

from rbc_core.errors import InputError

_PATH = click.Path(path_type=Path, readable=False)
RESULT = "qualification.json"
PROGRESS_EVERY_S = 30


@click.command()
@click.argument("features", nargs=-1, type=_PATH)
@click.option(
    "--clause", multiple=True, metavar="NUMBER", help="Only this clause, item or heading. Repeatable."
)
@click.option(
    "--type",
    "rbc_type",
    type=click.Choice(["A", "B"], case_sensitive=False),
    metavar="A|B",
    help="Only this type. Default: both.",
)
@click.option("--defect", multiple=True, metavar="ID", help="Only the RBCs named. Repeatable.")
@click.option("--variant", multiple=True, metavar="ID", help="Only the RBCs named. Repeatable.")
@click.option("--only", type=click.Choice(["defects", "variants"]), help="One half of the proof.")
@click.option(
    "--sample",
    type=click.FloatRange(0, 1, min_open=True),
    default=1.0,
    metavar="SHARE",
    help="Only this share of the defects, and of the scenarios for each variant, such as 0.02.",
)
@click.option(
    "--first-catch", is_flag=True, help="Leave a defect once it is caught, and the matrix unfilled."
)
@click.option("--seed", type=int, default=0, metavar="N", help="Fixes every random choice. Default: 0.")
@click.option("--out", type=_PATH, default="reports", metavar="DIR", help="Default: reports.")
@click.option(
    "-n", "workers", type=click.IntRange(0, 64), metavar="N", help="Run in N processes. Default: one a core."
)
@click.pass_context
def qualify(
    context: click.Context,
    /,
    features: tuple[Path, ...],
    clause: tuple[str, ...],
    rbc_type: Literal["A", "B"] | None,
    defect: tuple[str, ...],
    variant: tuple[str, ...],
    only: Literal["defects", "variants"] | None,
    sample: float,
    first_catch: bool,
    seed: int,
    out: Path,
    workers: int | None,
) -> None:
    """Prove the suite against faulty, lawful and silent RBCs.

    Each seeded defect must fail its own clause, no lawful variant may draw an alarm, and a silent RBC must
    pass nothing that it is silent about. With --first-catch it takes about two hours of one core. FEATURES
    stand in for the shipped suite.

    Exit status: 1 for a miss, a false alarm or a false pass; else 3 if it was stopped; else 0.
    2 for bad usage or input.
    """
    from rbc_harness.gherkin.files import shipped_suite
    from rbc_harness.plugin.console import write_lines
    from rbc_harness.results.folder import make_room, write_whole
    from rbc_tools.qualification.batches import load
    from rbc_tools.qualification.matrix import report
    from rbc_tools.qualification.plan import Campaign, Request, plan
    from rbc_tools.qualification.running import carry_out

    if math.isnan(sample):
        raise click.BadParameter("nan is not a share", param_hint="--sample")
    types: tuple[Literal["A", "B"], ...] = (rbc_type,) if rbc_type else ("A", "B")
    request = Request(
        features or (shipped_suite(),), types, clause, defect, variant, only, sample, seed, first_catch
    )
    campaigns = plan(request, load(request.features))
    make_room(out, [RESULT])
    total, done, shown_s = sum(len(each.scenarios) for each in campaigns), 0, time.monotonic()

    def show_progress(campaign: Campaign) -> None:
        nonlocal done, shown_s
        done += len(campaign.scenarios)
        if time.monotonic() - shown_s > PROGRESS_EVERY_S:
            shown_s = time.monotonic()
            write_lines([f"{done} of {total} done, up to {campaign.id}"], sys.stderr)

    write_lines([f"{total} scenario runs to do"], sys.stderr)
    workers = (os.cpu_count() or 1) if workers is None else workers
    qualification = carry_out(request, campaigns, workers, show_progress)
    write_lines(report(qualification), sys.stdout)
    try:
        write_whole(out / RESULT, qualification.model_dump_json(indent=1).encode() + b"\n")
    except OSError as error:
        raise InputError.at(out / RESULT, None, f"cannot be written: {error.strerror}") from None
    write_lines([f"Results:  {out / RESULT}"], sys.stdout)
    context.exit(qualification.exit_status)
