"""`rbclab line`: line data."""

import json
import sys
from pathlib import Path

import click

from rbc_core.errors import InputError


@click.group()
def line() -> None:
    """Work with line data."""


@line.command()
@click.option(
    "--type", "rbc_type", type=click.Choice(["A", "B"], case_sensitive=False), default="B", show_default=True
)
@click.option(
    "--out", type=click.Path(dir_okay=False, path_type=Path), required=True, help="The new line file."
)
def generate(rbc_type: str, out: Path) -> None:
    """Write the capacity line, on which the scenarios of chapter 8 run."""
    from rbc_core.line.generate import CAPACITY_SIZES, generated_line

    try:
        with out.open("x", encoding="utf-8") as file:
            file.write(generated_line(CAPACITY_SIZES[rbc_type]))
    except OSError as error:
        raise InputError.at(out, None, f"cannot be written: {error.strerror}") from None
    click.echo(f"Wrote {out}")


@line.command("import")
@click.argument("folder", type=click.Path(path_type=Path))
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    default=Path(),
    metavar="FILE",
    help="The line file, or a folder for line.toml. Default: here.",
)
@click.option(
    "--overlay",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE",
    help="What the tables lack. Default: overlay.toml, or NAME.overlay.toml beside NAME.toml.",
)
def import_(folder: Path, out: Path, overlay: Path | None) -> None:
    """Make a line file from the engineering tables in FOLDER.

    If there is no overlay yet, one is proposed. An overlay is never changed.

    Exit status: 1 if a cell could not be read, else 0. 2 if no line file was written.
    """
    from rbc_tools.line_import.importer import FINDINGS_FILE, LINE_FILE, OVERLAY_FILE, Import, beside
    from rbc_tools.tables.findings import Kind

    out = out / LINE_FILE if out.is_dir() or not (out.suffix or out.exists()) else out
    done = Import(folder, overlay or beside(out, OVERLAY_FILE))
    done.write(out)
    for finding in done.findings:
        if finding.kind in (Kind.UNREADABLE, Kind.INCONSISTENT):
            click.echo(finding)
    click.echo("\n".join(("", *done.summary())))
    click.echo(f"Wrote {out}, and every finding to {beside(out, FINDINGS_FILE)}")
    if done.proposal:
        click.echo(f"Proposed {done.overlay_path}. Correct it from the RBC's data, and import again.")
    sys.exit(1 if done.findings.counts()[Kind.UNREADABLE] else 0)


@line.command()
@click.argument("source", type=click.Path(path_type=Path))
@click.option(
    "--overlay",
    type=click.Path(dir_okay=False, exists=True, path_type=Path),
    metavar="FILE",
    help="For a folder of tables. Default: overlay.toml here, or else a proposal.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the counts and findings as JSON.")
def check(source: Path, overlay: Path | None, as_json: bool) -> None:
    """Cross-check SOURCE, a folder of engineering tables or a line file. Nothing is written.

    Exit status: 1 if anything is unreadable or inconsistent, else 0. 2 if there is no line to check.
    """
    from rbc_core.line import load_line
    from rbc_tools.line_checks import check_line, counts_of
    from rbc_tools.line_import.importer import OVERLAY_FILE, Import
    from rbc_tools.tables.findings import Findings, Kind, Where, counted

    if source.is_dir():
        done = Import(source, overlay or Path(OVERLAY_FILE))
        checked, findings, summary = done.line, done.findings, list(done.summary())
    elif overlay:
        raise InputError("--overlay goes with a folder of tables, not with a line file")
    else:
        checked, findings = load_line(source), Findings()
        for kind, key, id, text in check_line(checked):
            findings.add(kind, Where(source.name, f"{key}[{id}]"), text)
        summary = [
            ", ".join(f"{key}: {count}" for key, count in counts_of(checked).items()),
            counted(findings),
        ]
    if as_json:
        rows = [
            {"kind": kind, "workbook": where.workbook, "sheet": where.sheet, "cell": where.cell, "text": text}
            for kind, where, text in findings
        ]
        click.echo(json.dumps({"format": 1, "counts": counts_of(checked), "findings": rows}, indent=1))
    else:
        click.echo("\n".join((*map(str, findings), "", *summary)).lstrip())
    sys.exit(1 if {Kind.UNREADABLE, Kind.INCONSISTENT} & findings.counts().keys() else 0)


@line.command()
@click.argument("file", type=click.Path(path_type=Path), required=False)
@click.option(
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    default=Path("line.svg"),
    metavar="FILE",
    help="Default: line.svg.",
)
@click.option("--station", metavar="NAME", help="Only this station.")
def draw(file: Path | None, out: Path, station: str | None) -> None:
    """Draw the track diagram of the line FILE, or of the bundled line, as SVG."""
    from rbc_core.drawing.track_diagram import TrackDiagram
    from rbc_core.files.toml import did_you_mean
    from rbc_core.line import bundled_line, load_line

    drawn = load_line(file) if file else bundled_line()
    stations = {name: each for each in drawn.stations.values() for name in (each.id, each.name)}
    if station is not None and station not in stations:
        raise InputError(
            f"--station {station}: the line has no such station{did_you_mean(station, stations)}"
        )
    if out.suffix.lower() != ".svg":
        raise InputError.at(out, None, "--out must end in .svg")
    try:
        out.write_text(TrackDiagram(drawn).document(stations.get(station or "")), encoding="utf-8")
    except OSError as error:
        raise InputError.at(out, None, f"cannot be written: {error.strerror}") from None
    click.echo(f"Wrote {out}")


@line.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
def example(folder: Path) -> None:
    """Write a small invented set of engineering tables into the new FOLDER."""
    import shutil

    import rbc_tools.templates

    try:
        shutil.copytree(Path(rbc_tools.templates.__file__).parent / "tables", folder)
    except OSError as error:
        raise InputError.at(folder, None, f"cannot be written: {error.strerror}") from None
    click.echo(f"Wrote {folder}. Now try: rbclab line import {folder}")
