"""`rbclab doctor`: where a bench stops working, and why."""

import json
from pathlib import Path

import click


@click.command()
@click.option(
    "--bench",
    type=click.Path(path_type=Path, readable=False),
    default="bench.toml",
    metavar="FILE",
    help="Default: bench.toml.",
)
@click.option(
    "--wait",
    "wait_s",
    type=click.IntRange(1, 3600),
    metavar="S",
    help="How long a link may take to come up. Default: 15.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the checks as one JSON object.")
@click.pass_context
def doctor(context: click.Context, /, bench: Path, wait_s: int | None, as_json: bool) -> None:
    """Bring each link up layer by layer, and say where it stops and the likely cause.

    It then registers a train in each CBI's area, to see whether the RBC has the same line.

    Exit status: 1 if anything stops, else 0. 2 for bad usage or input.
    """
    from rbc_harness.results.text import printable
    from rbc_tools.doctor.examination import examine

    checks = []
    for check in examine(bench, wait_s):
        checks.append(check)
        if not as_json:
            click.echo(printable("\n".join(check.lines())))
    stops = sum(check.stop is not None for check in checks)
    if as_json:
        click.echo(
            json.dumps({"format": 1, "ok": not stops, "checks": [check.as_json() for check in checks]})
        )
    else:
        ready = f"The bench is ready. See what would run with: rbclab run --bench {bench} --dry-run"
        click.echo(f"\n{stops} of {len(checks)} checks stop." if stops else f"\n{ready}")
    context.exit(1 if stops else 0)
