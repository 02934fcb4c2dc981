"""Options that several commands have."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import click

CommandT = TypeVar("CommandT", bound=Callable[..., object])


def cabling_options(command: CommandT) -> CommandT:
    """How the reference RBC is reached."""
    for option in (
        click.option(
            "--bearer",
            type=click.Choice(["tcp", "serial"]),
            help="How trains reach the reference: TCP, or emulated modems. Default: tcp.",
        ),
        click.option(
            "--ale-class",
            type=click.Choice(["A", "D"], case_sensitive=False),
            metavar="A|D",
            help="ALE's service class on the reference's ground links. Default: D.",
        ),
        click.option(
            "--layers",
            type=click.Path(path_type=Path, readable=False),
            metavar="FILE",
            help="Application layers for the reference and its peers. Default: the provisional ones.",
        ),
    ):
        command = option(command)
    return command
