"""`rbclab export`: a trace for Wireshark."""

from pathlib import Path

import click


@click.command()
@click.argument("id")
@click.option(
    "--from",
    "folder",
    type=click.Path(path_type=Path),
    default=Path("reports"),
    metavar="DIR",
    help="The run's folder. Default: reports.",
)
@click.option(
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE",
    help="Default: the id, with .pcapng.",
)
def export(id: str, folder: Path, out: Path | None) -> None:
    """Write the trace of the scenario ID as pcapng, with each decoded message as its packet's comment."""
    from datetime import datetime

    from rbc_core.errors import InputError
    from rbc_core.files.toml import did_you_mean
    from rbc_harness.results.folder import OutputFolder
    from rbc_harness.results.stored import read_results
    from rbc_harness.results.text import file_stem
    from rbc_harness.results.trace_file import read_trace
    from rbc_tools.capture.bench import onlookers_setup
    from rbc_tools.capture.export import Export

    source = OutputFolder(folder)
    run = read_results(source.results)
    scenarios = {each.id: each for each in run.scenarios}
    if (scenario := scenarios.get(id)) is None:
        raise InputError.at(source.results, None, f"has no scenario '{id}'{did_you_mean(id, scenarios)}")
    if scenario.trace is None:
        raise InputError(f"{id}: has no trace, as it never got on the bench")
    out, bench = out or Path(f"{file_stem(id)}.pcapng"), source.inputs / "bench.toml"
    if out.exists():
        raise InputError.at(out, None, "exists, and is not replaced; give another --out")
    setup = onlookers_setup(bench, with_layers=False) if bench.exists() else None
    records = list(read_trace(folder / scenario.trace))
    try:
        start_s = datetime.fromisoformat(scenario.started or run.started).timestamp()
    except ValueError:
        start_s = 0.0
    try:
        count = Export(setup, start_s).write(records, out)
    except OSError as error:
        raise InputError.at(out, None, f"cannot be written: {error.strerror}") from None
    click.echo(f"Wrote {out}, {count} packets")
