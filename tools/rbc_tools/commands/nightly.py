"""`rbclab nightly`: both campaigns, qualification, exploration and the Allure site."""

import sys
from datetime import date
from pathlib import Path

import click

from rbc_tools.commands.allure import allure_option

_PATH = click.Path(path_type=Path)


@click.command()
@click.option("--out", type=_PATH, default=Path("nights"), metavar="DIR", help="Default: nights.")
@click.option(
    "--bench",
    "benches",
    type=_PATH,
    multiple=True,
    metavar="FILE",
    help="A campaign on each. Default: the reference RBC of each type.",
)
@click.option("--known", type=_PATH, metavar="FILE", help="The known failures.")
@click.option(
    "--clause", "clauses", multiple=True, metavar="NUMBER", help="Only this clause or heading. Repeatable."
)
@click.option(
    "--sample",
    type=click.FloatRange(0, 1),
    default=1.0,
    metavar="SHARE",
    help="Of the qualification; 0 leaves it out. Default: 1.",
)
@click.option(
    "--hours",
    type=click.FloatRange(0, 1000),
    default=12.0,
    help="Of exploring each type's reference; 0 leaves it out. Default: 12.",
)
@click.option("--seed", type=int, metavar="N", help="Default: the date.")
@click.option(
    "-n", "workers", type=click.IntRange(1, 64), default=2, metavar="N", help="Processes. Default: 2."
)
@click.option("--lang", type=click.Choice(["zh", "en"]), default="en", help="Of the reports. Default: en.")
@allure_option
def nightly(
    out: Path,
    benches: tuple[Path, ...],
    known: Path | None,
    clauses: tuple[str, ...],
    sample: float,
    hours: float,
    seed: int | None,
    workers: int,
    lang: str,
    program: str,
) -> None:
    """Run the campaigns, the qualification and the exploration into OUT/DATE, and build OUT/site.

    Each job runs even if one before has failed. Exit status: 1 if any has, known failures aside; else 0.
    2 for bad usage or input.
    """
    from rbc_harness.bench.locks import holding_folder
    from rbc_harness.results.known import read_known
    from rbc_tools.allure_site import build_site, find_allure
    from rbc_tools.night import Night

    # Better now than in the morning.
    find_allure(program)
    if known:
        read_known(known)
    common = [f"--seed={date.today():%Y%m%d}" if seed is None else f"--seed={seed}"]
    chosen, spread = [f"--clause={each}" for each in clauses], f"-n{workers}"
    campaigns = {each.stem: [f"--bench={each}"] for each in benches}
    if len(campaigns) < len(benches):
        raise click.UsageError("Two bench files have the same name.")
    with holding_folder(out):
        night = Night(out, click.echo)
        for name, device in (
            campaigns or {f"Type {each}": [f"--type={each}", spread] for each in "AB"}
        ).items():
            night.campaign(
                name, [*device, *common, *chosen, f"--lang={lang}", *([f"--known={known}"] if known else [])]
            )
        if sample:
            part = [f"--sample={sample}"] if sample < 1 else []
            night.job(
                "qualification",
                [
                    "qualify",
                    "--first-catch",
                    *part,
                    *common,
                    *chosen,
                    spread,
                    f"--out={night.folder / 'qualification'}",
                ],
            )
        for each in "AB" if hours else "":
            found = night.folder / f"explore-{each.lower()}"
            night.job(
                f"exploration, Type {each}",
                ["explore", f"--type={each}", f"--hours={hours}", *common, spread, f"--out={found}"],
            )
        click.echo(f"Built {out / 'site'}, build {build_site(night.results, out / 'site', program)}")
    if failed := [name for name, status in night.statuses.items() if status]:
        click.echo(f"Not clean: {'; '.join(failed)}")
    sys.exit(1 if failed else 0)
