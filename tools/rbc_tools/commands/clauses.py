"""`rbclab clauses`: which clauses and items have scenarios."""

import json
from pathlib import Path

import click

from rbc_harness.catalogue import TYPES
from rbc_harness.catalogue.coverage import Coverage, coverage


@click.command()
@click.argument("features", nargs=-1, type=click.Path(path_type=Path, readable=False))
@click.option(
    "--type",
    "rbc_type",
    type=click.Choice(TYPES, case_sensitive=False),
    metavar="A|B",
    help="Only this type.",
)
@click.option("--clause", "headings", multiple=True, metavar="NUMBER", help="Only this clause or heading.")
@click.option(
    "--missing", is_flag=True, help="Only testable clauses and items that lack a scenario; exit 1 if any do."
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def clauses(
    features: tuple[Path, ...], rbc_type: str | None, headings: tuple[str, ...], missing: bool, as_json: bool
) -> None:
    """List the clauses and how many scenarios each has.

    FEATURES are feature files or folders; without any, the shipped suite is counted.
    """
    from rbc_harness.gherkin.files import find_features, shipped_suite
    from rbc_harness.gherkin.model import Problems, check_unique_ids
    from rbc_harness.gherkin.reader import read_feature
    from rbc_harness.gherkin.selection import check_clause_option

    for heading in headings:
        check_clause_option("--clause", heading)
    problems = Problems()
    files = find_features(features or [shipped_suite()], problems)
    scenarios = [scenario for file in files for scenario in read_feature(file, problems)]
    check_unique_ids(scenarios, problems)
    problems.refuse()

    types = (rbc_type,) if rbc_type else TYPES
    rows = coverage(
        {each: [scenario.clauses_for(each) for scenario in scenarios] for each in types}, headings
    )
    listed = [row for row in rows if row.missing or not missing]
    if as_json:
        click.echo(json.dumps({"clauses": [_as_json(row, missing) for row in listed]}, indent=1))
    else:
        _print_table(rows, listed, types, missing)
    if missing and listed:
        click.get_current_context().exit(1)


def _print_table(rows: list[Coverage], listed: list[Coverage], types: tuple[str, ...], missing: bool) -> None:
    click.echo(f"{'clause':<11}{''.join(f'{each:>4}' for each in types)}  force     evidence      summary")
    for row in listed:
        clause = row.clause
        click.echo(
            f"{_counts(row, types)}  {clause.force:<9} {'+'.join(clause.evidence):<13} {clause.summary}"
        )
        for item in row.items:
            if item.missing or not missing:
                click.echo(_counts(item, types))
    click.echo()
    for each in types:
        due = [r for row in rows if row.clause.testable for r in row.items or [row] if each in r.scenarios]
        covered = sum(each not in row.missing for row in due)
        click.echo(f"Type {each}: {covered} of {len(due)} testable clauses and items have a scenario")


def _counts(row: Coverage, types: tuple[str, ...]) -> str:
    name = row.id if row.id == row.clause.id else f"  {row.id}"
    return f"{name:<11}" + "".join(f"{row.scenarios.get(each, '-'):>4}" for each in types)


def _as_json(row: Coverage, only_missing: bool) -> dict[str, object]:
    return {
        "id": row.id,
        "types": row.clause.types,
        "force": row.clause.force,
        "evidence": row.clause.evidence,
        "testable": row.clause.testable,
        "via": row.clause.via,
        "summary": row.clause.summary,
        "scenarios": row.scenarios,
        "missing": row.missing,
        "items": [
            {"id": item.id, "scenarios": item.scenarios, "missing": item.missing}
            for item in row.items
            if item.missing or not only_missing
        ],
    }
