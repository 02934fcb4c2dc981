"""`rbclab defects`: the deliberate faults that `--defect` switches on."""

import json

import click


@click.command()
@click.option(
    "--type", "rbc_type", type=click.Choice(["A", "B"], case_sensitive=False), help="Of one type only."
)
@click.option("--json", "as_json", is_flag=True, help="Print a JSON list.")
def defects(rbc_type: str | None, as_json: bool) -> None:
    """List the deliberate faults that the reference RBC can be given."""
    from rbc_defects import DEFECTS

    chosen = [defect for defect in DEFECTS.values() if rbc_type is None or rbc_type in defect.types]
    if as_json:
        rows = [
            {
                "id": each.id,
                "clauses": each.clauses,
                "types": list(each.types),
                "description": each.description,
                "service": each.service,
            }
            for each in chosen
        ]
        click.echo(json.dumps(rows, indent=2))
        return
    for each in chosen:
        scope = f"{', '.join(each.clauses)}; Type {', '.join(each.types)}"
        service = f"; service fault {each.service}" if each.service else ""
        click.echo(f"{each.id}  ({scope}{service})\n    {each.description}")
