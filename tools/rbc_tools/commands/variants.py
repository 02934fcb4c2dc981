"""`rbclab variants`: the other RBCs that `--variant` puts in the reference's place."""

import json
from typing import Literal

import click


@click.command()
@click.option(
    "--type", "rbc_type", type=click.Choice(["A", "B"], case_sensitive=False), help="Only this type's traits."
)
@click.option("--json", "as_json", is_flag=True, help="Print a JSON list.")
def variants(rbc_type: Literal["A", "B"] | None, as_json: bool) -> None:
    """List the lawful variants of the reference RBC, and the silent ones."""
    from rbc_variants import SILENT, VARIANTS

    listed = [
        (variant, variant.id in VARIANTS, variant.traits_of(rbc_type) if rbc_type else variant.traits)
        for variant in (*VARIANTS.values(), *SILENT.values())
    ]
    if as_json:
        rows = [
            {
                "id": variant.id,
                "lawful": lawful,
                "description": variant.description,
                "traits": [
                    {
                        "id": each.id,
                        "types": each.types,
                        "description": each.description,
                        "deviations": each.deviations,
                    }
                    for each in traits
                ],
            }
            for variant, lawful, traits in listed
        ]
        click.echo(json.dumps(rows, indent=2))
        return
    for variant, lawful, traits in listed:
        click.echo(f"{variant.id}{'' if lawful else '  (not lawful)'}\n    {variant.description}")
        for each in traits:
            click.echo(f"    - {each.id}{f' (Type {each.only})' if each.only else ''}: {each.description}")
