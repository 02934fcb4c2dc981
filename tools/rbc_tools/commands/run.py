"""`rbclab run`: the main job."""

from pathlib import Path

import click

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
@click.option("--bench", type=_PATH, metavar="FILE", help="The device to test. Default: the reference RBC.")
@click.option("--line", type=_PATH, metavar="FILE", help="The line. Default: the bench file's, or ours.")
@click.option("--out", type=_PATH, metavar="DIR", help="Where the results go. Default: reports.")
@click.option("--seed", type=int, metavar="N", help="Fixes every random choice. Default: 0.")
@click.option("-n", "workers", type=click.IntRange(0, 64), default=1, metavar="N", help="Run in N processes.")
@click.option("--lang", type=click.Choice(["zh", "en"]), help="The language of the reports. Default: en.")
@click.option("--keep-device", is_flag=True, help="Never reset the reference RBC between scenarios.")
@click.option("--shuffle", is_flag=True, help="Run in an order drawn from the seed.")
@click.option("--defect", multiple=True, metavar="ID", help="Switch on a fault that `rbclab defects` lists.")
@click.option("--variant", metavar="ID", help="Run against an RBC that `rbclab variants` lists.")
@click.option("--check", is_flag=True, help="Check the features and files, and run nothing.")
@click.pass_context
def run(context: click.Context, /, features: tuple[Path, ...], workers: int, **options: object) -> None:
    """Run scenarios against an RBC and judge it by clause.

    FEATURES are feature files or folders; without any, the shipped suite runs.

    Exit status: 1 if anything failed; else 3 if anything was inconclusive, in error or left unrun; else 0.
    2 for bad usage or input.
    """
    from rbc_harness.gherkin.files import shipped_suite
    from rbc_harness.plugin.launch import launch

    arguments = [argument for name, value in options.items() for argument in _as_arguments(name, value)]
    if workers > 1 and not options["check"]:
        arguments.append(f"--numprocesses={workers}")
    context.exit(launch(features or [shipped_suite()], arguments, steps_plugin="rbc_steps.plugin"))


def _as_arguments(name: str, value: object) -> list[str]:
    """The plugin's options have the same names as ours."""
    flag = "--" + name.replace("_", "-")
    if value is None or isinstance(value, bool):
        return [flag] if value else []
    return [f"{flag}={each}" for each in (value if isinstance(value, tuple) else (value,))]
