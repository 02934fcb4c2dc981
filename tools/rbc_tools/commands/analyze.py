"""`rbclab analyze`: the monitors over a capture."""

import sys
from pathlib import Path
from typing import Literal

import click

_PATH = click.Path(path_type=Path)


@click.command()
@click.argument("capture", type=_PATH)
@click.option(
    "--bench", type=_PATH, default=Path("bench.toml"), metavar="FILE", help="The device. Default: bench.toml."
)
@click.option("--keys", type=_PATH, metavar="FILE", help="Default: the bench's key file, if it is there.")
@click.option("--out", type=_PATH, default=Path("analysis"), metavar="DIR", help="Default: analysis.")
@click.option("--lang", type=click.Choice(["zh", "en"]), default="en", help="Of the report. Default: en.")
def analyze(capture: Path, bench: Path, keys: Path | None, out: Path, lang: Literal["zh", "en"]) -> None:
    """Run the monitors over CAPTURE, a pcap or pcapng file, and say why any link was lost. Nothing is sent.

    Exit status: 1 if a clause is broken; else 3 if a link was lost or a finding is in doubt; else 0.
    2 for bad usage or input.
    """
    from rbc_harness.bench.locks import holding_folder
    from rbc_harness.results.folder import OutputFolder
    from rbc_tools.capture.analysis import Analysis
    from rbc_tools.capture.bench import known_keys, onlookers_setup
    from rbc_tools.capture.reading import Capture

    setup = onlookers_setup(bench)
    analysis = Analysis(Capture(capture, known_keys(keys, setup), setup), setup)
    command = ["rbclab", "analyze", str(capture), f"--bench={bench}", *([f"--keys={keys}"] if keys else [])]
    with holding_folder(out):
        run = analysis.write(OutputFolder(out), lang, command)
    for each in run.scenarios:
        click.echo(
            f"{each.verdict}: {each.reason}\n    {'; '.join(each.remarks)}" if each.reason else each.title
        )
    for notice in run.notices:
        click.echo(f"Note: {notice}")
    click.echo(f"Report: {out / 'report.html'}")
    sys.exit(run.exit_status)
