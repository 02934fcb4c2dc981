"""`rbclab allure`: the Allure site."""

from pathlib import Path

import click

allure_option = click.option(
    "--allure", "program", default="allure", metavar="PROGRAM", help="Allure 2's command. Default: allure."
)


@click.command()
@click.argument("folders", nargs=-1, type=click.Path(path_type=Path))
@click.option(
    "--site",
    type=click.Path(path_type=Path),
    default=Path("allure-site"),
    metavar="DIR",
    help="Default: allure-site.",
)
@allure_option
def allure(folders: tuple[Path, ...], site: Path, program: str) -> None:
    """Build the Allure site of the runs in FOLDERS (default: reports). It carries on the site's trend."""
    from rbc_core.errors import InputError
    from rbc_harness.results.folder import OutputFolder
    from rbc_tools.allure_site import build_site

    results = [OutputFolder(each).allure for each in folders or (Path("reports"),)]
    for each in (each for each in results if not each.is_dir()):
        raise InputError.at(each.parent, None, f"is no run's folder: it has no {each.name}")
    click.echo(f"Built {site}, build {build_site(results, site, program)}. See it with: allure open {site}")
