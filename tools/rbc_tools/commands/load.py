"""`rbclab load`: the capacity run."""

from pathlib import Path
from typing import Literal

import click

from rbc_tools.commands.run import run

FEATURE = """Feature: The capacity run
  容量试验

  @clause:{clause} @id:timetable
  Scenario: {trains} trains work a timetable for {minutes} minutes
    {trains}列列车按运行图运行{minutes}分钟
    Given the capacity line
    When CTC works a timetable of {trains} trains and {restrictions} restrictions for {seconds} s
    Then every train of the timetable has been served
"""
MORE = """    When more trains call until the RBC refuses one
    Then no running train has lost its supervision
"""
LEAST = {"A": ("8.1.1", 30), "B": ("8.2.1", 60)}
"""The clause on the number of trains, and that number."""


@click.command()
@click.option("--bench", type=click.Path(path_type=Path), metavar="FILE", help="Default: the reference RBC.")
@click.option("--type", "rbc_type", type=click.Choice(["A", "B"]), help="Default: the bench file's, or B.")
@click.option(
    "--minutes", type=click.IntRange(1, 60), default=30, metavar="N", help="At full load. Default: 30."
)
@click.option("--restrictions", type=click.IntRange(0, 50), default=50, metavar="N", help="Default: 50.")
@click.option("--until-refused", is_flag=True, help="Then add trains until the RBC refuses one.")
@click.option("--defect", multiple=True, metavar="ID", help="Switch on a fault of the reference RBC.")
@click.option("--seed", type=int, default=0, metavar="N", help="Default: 0.")
@click.option("--lang", type=click.Choice(["zh", "en"]), default="en", help="Of the report. Default: en.")
@click.option(
    "--out", type=click.Path(path_type=Path), default=Path("load"), metavar="DIR", help="Default: load."
)
def load(
    bench: Path | None,
    rbc_type: Literal["A", "B"] | None,
    minutes: int,
    restrictions: int,
    until_refused: bool,
    defect: tuple[str, ...],
    seed: int,
    lang: str,
    out: Path,
) -> None:
    """Work a timetable at the type's full capacity, and plot the RBC's reaction times against its load.

    It is a run of one scenario, with the results and exit status of `rbclab run`.
    """
    from rbc_harness.results.folder import as_input_error, write_whole
    from rbc_harness.setup.chosen import setup_for
    from rbc_harness.setup.options import BenchOptions

    rbc_type = setup_for(BenchOptions(rbc_type, bench)).declaration.type if bench else rbc_type or "B"
    clause, trains = LEAST[rbc_type]
    text = FEATURE.format(
        clause=clause, trains=trains, restrictions=restrictions, minutes=minutes, seconds=60 * minutes
    )
    feature = out / f"timetable-{rbc_type.lower()}-{minutes}-{restrictions}{'-more' * until_refused}.feature"
    with as_input_error(out):
        write_whole(feature, (text + MORE * until_refused).encode())
    options = [f"--type={rbc_type}", f"--seed={seed}", f"--lang={lang}", f"--out={out}"]
    options += [*([f"--bench={bench}"] if bench else []), *(f"--defect={each}" for each in defect)]
    with run.make_context("run", [*options, "--", str(feature)]) as context:
        run.invoke(context)
