"""`rbclab inspect`: a person's findings on the clauses about hardware and paperwork."""

from pathlib import Path

import click


@click.command()
@click.argument("folder", default="reports", type=click.Path(path_type=Path, readable=False))
@click.option(
    "--operator", metavar="NAME", help="Who has inspected. Without it, the findings are only listed."
)
@click.option(
    "--clause", "clauses", multiple=True, metavar="NUMBER", help="Only this clause or heading. Repeatable."
)
@click.option(
    "--verdict", type=click.Choice(["pass", "fail"]), help="The finding for those clauses, without asking."
)
@click.option("--note", default="", metavar="TEXT", help="With --verdict: what the finding rests on.")
@click.pass_context
def inspect(
    context: click.Context,
    /,
    folder: Path,
    operator: str | None,
    clauses: tuple[str, ...],
    verdict: str | None,
    note: str,
) -> None:
    """Record the findings of an inspection in the results in FOLDER (default: reports).

    It asks about each clause that has none yet, or about those named. A later finding replaces an earlier
    one, which stays on record.

    Exit status: 1 if a finding that counts is a failure, else 0. 2 for bad usage or input.
    """
    from rbc_core.errors import InputError
    from rbc_harness.results.text import printable
    from rbc_tools.inspection import Inspecting

    if verdict and not (operator and clauses):
        raise InputError("--verdict needs --operator and --clause")
    if note and not verdict:
        raise InputError("--note goes with --verdict")
    inspecting = Inspecting(folder, clauses)
    if operator is not None:
        inspecting.record(operator, verdict, note)
    click.echo(printable("\n".join(inspecting.listing())))
    context.exit(1 if inspecting.failed else 0)
