"""`rbclab compare`: regressions and fixes."""

import json
import sys
from pathlib import Path

import click


@click.command()
@click.argument("old", type=click.Path(path_type=Path))
@click.argument("new", type=click.Path(path_type=Path))
@click.option(
    "--known", type=click.Path(path_type=Path), metavar="FILE", help="Default: those that NEW was run with."
)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def compare(old: Path, new: Path, known: Path | None, as_json: bool) -> None:
    """List the regressions and fixes from OLD to NEW, each a run's folder or its results.json.

    Exit status: 1 if there is a regression, else 0. 2 for bad usage or input.
    """
    from rbc_core.errors import InputError
    from rbc_harness.results.known import read_known
    from rbc_harness.results.stored import read_results
    from rbc_tools.comparison import Kind, changes, other_conditions

    before, after = (read_results(each / "results.json" if each.is_dir() else each) for each in (old, new))
    if before.type != after.type:
        raise InputError.at(new, None, f"is a run of Type {after.type}, and {old} one of Type {before.type}")
    if known:
        read_known(known).mark(after.scenarios, after.type)
    found, conditions = list(changes(before, after)), list(other_conditions(before, after))
    by_kind = {kind: [each for each in found if each.kind is kind] for kind in Kind}
    if as_json:
        click.echo(
            json.dumps(
                {"format": 1, "changes": [e._asdict() for e in found], "conditions": conditions}, indent=1
            )
        )
    else:
        for kind, own in ((kind, own) for kind, own in by_kind.items() if own):
            click.echo(kind.capitalize())
            for each in own:
                click.echo(
                    f"  {each.id}: {each.old} -> {each.new}" + (f"\n    {each.reason}" if each.reason else "")
                )
        for condition in conditions:
            click.echo(f"Note: {condition}.")
        click.echo("; ".join(f"{kind}: {len(own)}" for kind, own in by_kind.items()).capitalize())
    sys.exit(1 if by_kind[Kind.REGRESSION] else 0)
