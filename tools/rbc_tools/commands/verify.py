"""`rbclab verify`: whether a run's files are as it left them."""

import sys
from pathlib import Path

import click


@click.command()
@click.argument("folder", type=click.Path(path_type=Path), default=Path("reports"))
@click.option("--expect", metavar="SHA256", help="The manifest's own hash, as the signed record gives it.")
def verify(folder: Path, expect: str | None) -> None:
    """Check the files of the run in FOLDER (default: reports) against its manifest.

    Exit status: 1 if one is changed, missing or added, else 0. 2 if there is no manifest to go by.
    """
    from rbc_harness.results.folder import OutputFolder
    from rbc_harness.results.manifest import faults, hash_of, read_manifest
    from rbc_harness.results.text import one_line

    out = OutputFolder(folder)
    manifest = read_manifest(out)
    found, own = list(faults(out, manifest)), hash_of(out.manifest)
    if expect is not None and "".join(expect.split()).lower() != own:
        found.append(f"changed: {out.manifest.name} is not the one expected")
    for fault in found:
        click.echo(one_line(fault))
    click.echo(
        f"{len(found)} faults" if found else f"All {len(manifest.files)} files are as the run left them."
    )
    click.echo(f"SHA-256 of {out.manifest.name}: {own}")
    sys.exit(1 if found else 0)
