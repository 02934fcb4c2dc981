"""`rbclab serve`: the reference RBC as a process of its own."""

from pathlib import Path
from typing import Literal

import click

from rbc_tools.commands.shared import cabling_options


@click.command()
@click.option(
    "--type",
    "rbc_type",
    type=click.Choice(["A", "B"], case_sensitive=False),
    metavar="A|B",
    help="Default: B.",
)
@click.option("--line", type=click.Path(path_type=Path), help="Line file. Default: the bundled line.")
@click.option("--speed", type=float, help="Run this clock and the bench's N times as fast (1 to 100).")
@click.option("--defect", "defects", multiple=True, metavar="ID", help="Switch on a deliberate fault.")
@click.option("--variant", metavar="ID", help="Serve an RBC that `rbclab variants` lists.")
@cabling_options
@click.option(
    "--write-bench",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Where to write the bench file that reaches this RBC. Its key file goes beside it.",
)
@click.option(
    "--bench",
    type=click.Path(path_type=Path, readable=False),
    metavar="FILE",
    help="Instead, be the RBC that this bench file describes, at its addresses and with its keys.",
)
@click.option(
    "--log-dir",
    type=click.Path(file_okay=False, path_type=Path),
    help="Where its log is kept for 30 days. Default: the folder NAME.log beside the bench file NAME.toml.",
)
@click.option(
    "--page",
    default="0",
    metavar="[IP:]PORT|none",
    help="Where its maintenance page is. Default: a free port on loopback.",
)
def serve(
    rbc_type: Literal["A", "B"] | None,
    line: Path | None,
    speed: float | None,
    defects: tuple[str, ...],
    variant: str | None,
    layers: Path | None,
    ale_class: Literal["A", "D"] | None,
    bearer: Literal["tcp", "serial"] | None,
    write_bench: Path | None,
    bench: Path | None,
    log_dir: Path | None,
    page: str,
) -> None:
    """Run the reference RBC on loopback TCP until it is interrupted.

    With --write-bench, a second one, loaded with the capacity line, serves the scenarios of chapter 8.
    """
    from rbc_core.errors import InputError
    from rbc_harness.setup.options import Cabling
    from rbc_tools.serving import Server

    if (bench is None) == (write_bench is None):
        raise click.UsageError("Give either --write-bench FILE or --bench FILE.")
    with Server(defects, variant, log_dir, click.echo, page) as server:
        if write_bench:
            cabling = Cabling(layers, ale_class or "D", bearer or "tcp")
            server.start_new(write_bench, rbc_type or "B", line, 1.0 if speed is None else speed, cabling)
        elif any((rbc_type, speed is not None, layers, ale_class, bearer)):
            raise InputError(
                "--type, --speed, --layers, --ale-class and --bearer do not go with --bench, which says them"
            )
        elif bench:
            server.start_as(bench, line)
        server.run()
