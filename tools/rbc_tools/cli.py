"""The `rbclab` command. Each subcommand is `rbc_tools.commands.NAME:NAME`, imported when it is needed."""

import importlib
import io
import os
import sys
from typing import Any

import click

from rbc_core.errors import InputError
from rbc_harness.results.text import printable

COMMANDS = (
    "run",
    "init",
    "doctor",
    "inspect",
    "report",
    "verify",
    "compare",
    "export",
    "analyze",
    "allure",
    "nightly",
    "explore",
    "load",
    "serve",
    "steps",
    "clauses",
    "defects",
    "variants",
    "qualify",
    "decode",
    "line",
    "layers",
    "log",
    "worker",
)

BAD_INPUT = 2
INTERRUPTED = 130
BROKEN_PIPE = 141


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(importlib.import_module(f"rbc_tools.commands.{cmd_name}"), cmd_name)
        return command

    def invoke(self, ctx: click.Context) -> Any:
        # Left to click, the last two would exit with 1, which says that the device failed.
        try:
            result = super().invoke(ctx)
            sys.stdout.flush()
            return result
        except InputError as error:
            click.echo(printable(str(error)), err=True)
            ctx.exit(BAD_INPUT)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(INTERRUPTED)
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(BROKEN_PIPE)


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110}
)
@click.version_option(package_name="rbclab", message="rbclab %(version)s")
def rbclab() -> None:
    """Conformance tests for a CTCS-3 Radio Block Centre. Start with `rbclab run`."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    rbclab(prog_name="rbclab")
