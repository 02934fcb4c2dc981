"""The order of the checks."""

from collections.abc import Iterator
from contextlib import closing, suppress
from datetime import UTC, datetime
from pathlib import Path
from random import SystemRandom

from rbc_core.errors import InputError
from rbc_core.maintenance.log import LogQuery
from rbc_core.runtime.wall import WallRuntime, collect_garbage
from rbc_harness.bench.rest import clean_up
from rbc_harness.bench.rig import Rig
from rbc_harness.bench.session import BenchSession
from rbc_harness.devices import base
from rbc_harness.devices.lab import LabDevice
from rbc_harness.devices.leftovers import Leftovers
from rbc_harness.plugin.remote import remote_table
from rbc_harness.setup.options import BenchOptions
from rbc_harness.setup.setup import Setup
from rbc_harness.verdicts import Inconclusive, Pending
from rbc_tools.doctor.checks import Cause, Check, Stop
from rbc_tools.doctor.ground import GroundExamination
from rbc_tools.doctor.trains import line_checks, modem_checks, radio_check

USUAL_WAIT_S = 15.0
LEAST_WAIT_WALL_S = 2.0


def examine(bench_file: Path, wait_s: float | None) -> Iterator[Check]:
    """Raises InputError if the files cannot be used, or another run has the bench."""
    if remote := remote_table(bench_file):
        raise InputError.at(
            bench_file, "remote", f"run 'rbclab doctor --bench {remote.bench}' on that machine"
        )
    with closing(BenchSession(BenchOptions(bench_file=bench_file))) as session:
        session.claim()
        setup = session.setup
        wait_s = wait_s or max(USUAL_WAIT_S, LEAST_WAIT_WALL_S * setup.file.speed)
        yield Check(f"{bench_file}", ("bench file", "keys", "line"))
        for check in _on_the_bench(setup, Leftovers(bench_file), wait_s):
            stop = check.stop and check.stop._replace(seen=setup.keys.hidden_in(check.stop.seen))
            yield Check(check.subject, check.layers, stop, check.skipped)


def _on_the_bench(setup: Setup, leftovers: Leftovers, wait_s: float) -> Iterator[Check]:
    collect_garbage()
    runtime = WallRuntime(setup.file.speed)
    device = LabDevice(runtime, setup, None, leftovers)
    try:
        rig = Rig(setup, runtime, device, SystemRandom(), datetime.now(UTC))
    except InputError as error:
        runtime.close()
        advice = (
            "where the RBC calls, addresses must be this machine's own, and free; a modem's port must exist"
        )
        yield Check("this machine", ("ports",), Stop("ports", Cause.LOCAL, str(error), advice))
        return
    with closing(rig):
        try:
            yield from _checks(rig, device, wait_s)
        finally:
            with suppress(Inconclusive):
                clean_up(rig)


def _checks(rig: Rig, device: LabDevice, wait_s: float) -> Iterator[Check]:
    checks = [*GroundExamination(rig, device, wait_s).checks(), *modem_checks(rig), radio_check(rig)]
    checks += _adapter_checks(device)
    yield from checks
    subject, layers = "line data", ("authority",)
    if any(check.stop for check in checks):
        yield Check(subject, layers, skipped="it is compared once all else works")
        return
    try:
        yield from line_checks(rig, wait_s)
    except Inconclusive as doubt:
        yield Check(subject, layers, Stop("authority", Cause.UNSTEADY, str(doubt), "run the doctor again"))


def _adapter_checks(device: LabDevice) -> Iterator[Check]:
    """Only what reads is tried: the doctor restarts nothing, and changes no key."""
    readings = {
        base.MAINTENANCE: device.alarms,
        base.LOG: lambda: device.search_log(LogQuery(limit=1)),
        base.VIEW: device.view,
    }
    tried, stop = [name for name in readings if device.can_by_itself(name)], None
    for name in tried:
        try:
            readings[name]()
        except (Inconclusive, Pending) as problem:
            advice = "check [device]. For a real RBC, remove adapter and control_address"
            stop = stop or Stop(name, Cause.ADAPTER, str(problem), advice)
    if tried:
        yield Check("adapter", tried, stop)
    if left := str(device.leftovers.changes):
        advice = (
            f"the next run puts that right if its adapter can; else do so, and delete {device.leftovers.path}"
        )
        yield Check(
            "earlier run", ("clean-up",), Stop("clean-up", Cause.ADAPTER, f"it may have left {left}", advice)
        )
    if lacking := [name for name in base.METHODS if name not in device.means]:
        yield Check(
            "adapter", (), skipped=f"it has no {', '.join(lacking)}; scenarios that need one will be pending"
        )
