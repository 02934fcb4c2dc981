"""`rbclab run`: the main job."""

from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from rbc_tools.commands.shared import cabling_options

_PATH = click.Path(path_type=Path, readable=False)


@click.command()
@click.argument("features", nargs=-1, type=_PATH)
@click.option(
    "--type",
    type=click.Choice(["A", "B"], case_sensitive=False),
    metavar="A|B",
    help="The type of RBC. Default: the bench file's, or B.",
)
@click.option(
    "--clause", multiple=True, metavar="NUMBER", help="Only this clause, item or heading. Repeatable."
)
@click.option("--id", multiple=True, metavar="ID", help="Only this scenario, outline or glob. Repeatable.")
@click.option("--exclude", multiple=True, metavar="WHAT", help="Leave out an id, glob or clause. Repeatable.")
@click.option(
    "--bench",
    type=_PATH,
    multiple=True,
    metavar="FILE",
    help="The device to test; several share the campaign. Default: the reference RBC.",
)
@click.option("--line", type=_PATH, metavar="FILE", help="The line. Default: the bench file's, or ours.")
@click.option(
    "--sweep", is_flag=True, help="Run at every site that fits. With no selection, the data features."
)
@click.option(
    "--reference-line", type=_PATH, metavar="FILE", help="The reference RBC's own copy of the line."
)
@click.option("--known", type=_PATH, metavar="FILE", help="Mark known failures. No verdict changes.")
@click.option("--out", type=_PATH, metavar="DIR", help="Where the results go. Default: reports.")
@click.option("--seed", type=int, metavar="N", help="Fixes every random choice. Default: 0.")
@click.option("-n", "workers", type=click.IntRange(0, 64), default=1, metavar="N", help="Run in N processes.")
@click.option("--lang", type=click.Choice(["zh", "en"]), help="The language of the reports. Default: en.")
@click.option("--keep-device", is_flag=True, help="Never reset the reference RBC between scenarios.")
@click.option("--shuffle", is_flag=True, help="Run in an order drawn from the seed.")
@click.option("--defect", multiple=True, metavar="ID", help="Switch on a fault that `rbclab defects` lists.")
@click.option("--variant", metavar="ID", help="Run against an RBC that `rbclab variants` lists.")
@click.option("--check", is_flag=True, help="Check the features and files, and run nothing.")
@click.option("--dry-run", is_flag=True, help="List what would run, what needs a person, and for how long.")
@click.option("--resume", is_flag=True, help="Carry on the campaign in --out. Other options are remembered.")
@click.option(
    "--rerun", multiple=True, metavar="WHAT", help="As --resume, and run again this verdict, id or glob."
)
@click.option("--operator", metavar="NAME", help="Who answers the prompts. Without one they stay pending.")
@cabling_options
@click.option("--radio-delay", type=float, metavar="S", help="Emulate this delay each way.")
@click.option("--radio-loss", type=float, metavar="SHARE", help="Emulate the loss of this share of frames.")
@click.option("--radio-rate", type=int, metavar="BITS", help="Emulate this limit in bit/s, such as 4800.")
@click.pass_context
def run(context: click.Context, /, features: tuple[Path, ...], workers: int, **options: object) -> None:
    """Run scenarios against an RBC and judge it by clause.

    FEATURES are feature files or folders; without any, the shipped suite runs.

    Exit status: 1 if anything failed; else 3 if anything was inconclusive, in error or left unrun; else 0.
    2 for bad usage or input.
    """
    from rbc_harness.gherkin.files import data_suite, shipped_suite
    from rbc_harness.plugin.launch import launch

    if options["resume"] or options["rerun"]:
        remembered = _remembered(options["out"])
        features = features or tuple(map(Path, remembered.pop("features", ())))
        given = {
            name for name in options if context.get_parameter_source(name) is not ParameterSource.DEFAULT
        }
        options |= {name: value for name, value in remembered.items() if name in options.keys() - given}
    arguments = [argument for name, value in options.items() for argument in _as_arguments(name, value)]
    if workers > 1 and not (options["check"] or options["dry_run"]):
        arguments.append(f"--numprocesses={workers}")
    shipped = [shipped_suite()]
    if options["sweep"]:
        shipped = [data_suite(), *shipped] if options["id"] or options["clause"] else [data_suite()]
    context.exit(launch(features or shipped, arguments, steps_plugin="rbc_steps.plugin"))


def _remembered(out: object) -> dict[str, Any]:
    from rbc_harness.results.folder import OutputFolder
    from rbc_harness.results.journal import read_journal

    return read_journal(
        OutputFolder(out if isinstance(out, Path) else Path("reports")).journal
    ).heading.options


def _as_arguments(name: str, value: object) -> list[str]:
    """The plugin's options have the same names as ours."""
    flag = "--" + name.replace("_", "-")
    if value is None or isinstance(value, bool):
        return [flag] if value else []
    return [f"{flag}={each}" for each in (value if isinstance(value, tuple | list) else (value,))]
