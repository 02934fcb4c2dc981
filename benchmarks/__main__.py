"""Runs the benchmarks. Exit status: 1 if a target is missed."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from benchmarks import commands, growth, wire

BENCHMARKS = {
    each.__name__.replace("_", "-"): each
    for each in (
        wire.link,
        wire.radio_codec,
        commands.start_up,
        growth.sizes,
        commands.campaign,
        growth.soak,
        commands.real_time,
    )
}


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(BENCHMARKS)))
@click.option("--keep", type=click.Path(path_type=Path), metavar="DIR", help="Leave the runs' files there.")
def main(names: tuple[str, ...], keep: Path | None) -> None:
    """Without NAMES, all of them, which takes about an hour."""
    missed = False
    for name in names or BENCHMARKS:
        with TemporaryDirectory() as scratch:
            (folder := (keep or Path(scratch)) / name).mkdir(parents=True)
            for figure in BENCHMARKS[name](folder):
                click.echo(figure)
                missed |= not figure.met
    sys.exit(missed)


if __name__ == "__main__":
    main()
