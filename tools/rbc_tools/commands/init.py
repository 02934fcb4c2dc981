"""`rbclab init`: a project for one bench."""

import shlex
from pathlib import Path
from typing import Literal

import click

_PATH = click.Path(path_type=Path, readable=False)


@click.command()
@click.argument("folder", default=".", type=_PATH)
@click.option(
    "--type",
    "rbc_type",
    type=click.Choice(["A", "B"], case_sensitive=False),
    default="B",
    metavar="A|B",
    help="Default: B.",
)
@click.option(
    "--line", type=_PATH, metavar="FILE", help="The RBC's line, which is copied. Default: the bundled one."
)
@click.option(
    "--speed",
    type=click.IntRange(1, 100),
    default=1,
    metavar="N",
    help="For a rehearsal with `rbclab serve`: run the clocks N times as fast.",
)
def init(folder: Path, rbc_type: Literal["A", "B"], line: Path | None, speed: int) -> None:
    """Write a commented bench file, a key file, a line and an example feature into FOLDER.

    As written, they describe the reference RBC that `rbclab serve --bench bench.toml` runs.
    No file is replaced.
    """
    from rbc_tools.project import write_project

    for path in write_project(folder, rbc_type, line, speed):
        click.echo(f"Wrote {path}")
    where = "" if folder == Path() else f", in {shlex.quote(str(folder))}"
    click.echo(
        f"\nNext{where}:\n"
        "  rbclab serve --bench bench.toml          a stand-in for your RBC; leave it running\n"
        "  rbclab doctor                            in another terminal\n"
        "  rbclab run features --bench bench.toml   the example; without 'features', the whole suite"
    )
