"""`rbclab worker`: what a run starts on the machine of a remote bench."""

import ast
import json
import sys

import click

from rbc_core.errors import InputError


@click.command(hidden=True)
@click.option("--describe", is_flag=True, help="Only say what the bench is.")
def worker(describe: bool) -> None:
    """Serve the run at the other end of standard input. Like a login shell, it runs what it is sent."""
    if sys.stdin.isatty():
        raise InputError(
            "'rbclab run' starts this command on the machine of a remote bench; it is not for typing"
        )
    if describe:
        from rbc_harness.plugin import remote

        click.echo(remote.describe(json.load(sys.stdin)))
    else:
        # How execnet, beneath xdist, starts a worker: its first line is the source of the rest, in quotes.
        exec(ast.literal_eval(sys.stdin.readline()), {"__name__": "__main__"})
