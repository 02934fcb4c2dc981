"""`rbclab serve`: the reference RBC as a process of its own."""

import math
import signal
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from random import SystemRandom
from typing import Literal

import click

CAPACITY_SPEED = 2.0
"""Sixty running trains leave a host no time for a faster clock."""


@click.command()
@click.option(
    "--type", "rbc_type", type=click.Choice(["A", "B"], case_sensitive=False), default="B", show_default=True
)
@click.option("--line", type=click.Path(path_type=Path), help="Line file. Default: the bundled line.")
@click.option(
    "--speed", type=float, default=1.0, help="Run this clock and the bench's N times as fast (1 to 100)."
)
@click.option("--defect", "defects", multiple=True, metavar="ID", help="Switch on a deliberate fault.")
@click.option("--variant", metavar="ID", help="Serve an RBC that `rbclab variants` lists.")
@click.option(
    "--write-bench",
    type=click.Path(dir_okay=False, path_type=Path),
    required=True,
    help="Where to write the bench file that reaches this RBC. Its key file goes beside it.",
)
@click.option(
    "--log-dir",
    type=click.Path(file_okay=False, path_type=Path),
    help="Where its log is kept for 30 days. Default: the folder NAME.log beside the bench file NAME.toml.",
)
def serve(
    rbc_type: Literal["A", "B"],
    line: Path | None,
    speed: float,
    defects: tuple[str, ...],
    variant: str | None,
    write_bench: Path,
    log_dir: Path | None,
) -> None:
    """Run the reference RBC on loopback TCP until it is interrupted.

    A second one, loaded with the capacity line, serves the scenarios of chapter 8.
    """
    from rbc_core.errors import InputError
    from rbc_core.maintenance.log_folder import LogFolder
    from rbc_core.runtime.wall import WallRuntime, collect_garbage
    from rbc_harness.devices.reference import ReferenceDevice, check_defects, variant_named
    from rbc_harness.devices.served import serve_adapter
    from rbc_harness.setup.bench_file import MAX_SPEED, parse_address
    from rbc_harness.setup.capacity import capacity_line_file
    from rbc_harness.setup.generated import reference_setup
    from rbc_harness.setup.served_files import refuse_to_replace_a_users_file, write_served_benches
    from rbc_harness.setup.setup import Setup

    if not 1 <= speed <= MAX_SPEED:
        raise InputError(f"--speed: must be from 1 to {MAX_SPEED}")
    check_defects(defects, rbc_type)
    variant_named(variant)
    refuse_to_replace_a_users_file(write_bench)
    signals: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, frame: signals.append(received))
    rng = SystemRandom()
    log = LogFolder(log_dir or write_bench.parent / f"{write_bench.stem}.log", _warn)

    def start(speed: float, line: Path | None, log: LogFolder | None) -> tuple[WallRuntime, Setup]:
        runtime = running.enter_context(closing(WallRuntime(speed)))
        setup = reference_setup(
            runtime, rbc_type, line, rng, speed, served=True, defects=defects, variant=variant
        )
        device = ReferenceDevice(runtime, setup, rng, defects, log=log, variant=variant)
        running.callback(device.switch_off)
        serve_adapter(runtime, parse_address(setup.file.device.control_address or ""), device)
        return runtime, setup

    with closing(log), ExitStack() as running:
        runtime, setup = start(speed, line, log)
        with capacity_line_file(rbc_type) as capacity_line:
            capacity_runtime, capacity = start(min(speed, CAPACITY_SPEED), capacity_line, None)
            write_served_benches(write_bench, setup, capacity)
        collect_garbage()
        running.enter_context(capacity_runtime.unattended())
        click.echo(f"Type {rbc_type} {setup.file.device.name}, on {setup.line.name}, at speed {speed:g}.")
        click.echo(f"Test it with: rbclab run --bench {write_bench}")
        click.echo(f"Read its log with: rbclab log {log.folder}")
        runtime.run_until(lambda: signals, math.inf)


def _warn(fault: str) -> None:
    # Standard error may be a file on the same full disk.
    with suppress(OSError):
        click.echo(f"{fault}. The RBC carries on, with its newest entries in memory.", err=True)
