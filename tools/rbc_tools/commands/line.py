"""`rbclab line`: line data."""

from pathlib import Path

import click

from rbc_core.errors import InputError


@click.group()
def line() -> None:
    """Work with line data."""


@line.command()
@click.option(
    "--type", "rbc_type", type=click.Choice(["A", "B"], case_sensitive=False), default="B", show_default=True
)
@click.option(
    "--out", type=click.Path(dir_okay=False, path_type=Path), required=True, help="The new line file."
)
def generate(rbc_type: str, out: Path) -> None:
    """Write the capacity line, on which the scenarios of chapter 8 run."""
    from rbc_core.line.generate import CAPACITY_SIZES, generated_line

    try:
        with out.open("x", encoding="utf-8") as file:
            file.write(generated_line(CAPACITY_SIZES[rbc_type]))
    except OSError as error:
        raise InputError.at(out, None, f"cannot be written: {error.strerror}") from None
    click.echo(f"Wrote {out}")
