"""One device with its line: its clock and rig, and the way from one scenario to the next."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from random import Random, SystemRandom

from rbc_core.errors import InputError
from rbc_core.line import Line
from rbc_core.runtime.virtual import VirtualRuntime, collecting_garbage_seldom
from rbc_core.runtime.wall import WallRuntime, collect_garbage
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.recovery import loss_of_device, recover, repair
from rbc_harness.bench.rest import clean_up, wait_for_rest
from rbc_harness.bench.rig import Rig
from rbc_harness.devices.lab import LabDevice
from rbc_harness.devices.leftovers import Leftovers
from rbc_harness.devices.operator import Operator
from rbc_harness.devices.reference import ReferenceDevice
from rbc_harness.setup.options import BenchOptions
from rbc_harness.setup.setup import Setup
from rbc_harness.verdicts import Inconclusive

VIRTUAL_EPOCH = datetime(2026, 1, 1, tzinfo=UTC)
ANSWERS_TO_REACH_REST = 6


class Stand:
    def __init__(
        self,
        setup: Setup,
        options: BenchOptions,
        operator: Operator | None = None,
        bench_file: Path | None = None,
        reference_line: Line | None = None,
    ) -> None:
        self.incidents: list[str] = []
        """Each loss of the device, and what became of it."""
        self.given_up: str | None = None
        """The first cause for which the bench is not at rest. It is then not waited for again and again."""
        self._setup = setup
        self._device_setup = replace(setup, line=reference_line) if reference_line else setup
        self._options = options
        self._operator = operator
        self._bench_file = bench_file
        self._in_process = options.bench_file is None
        self._keeps_rig = options.keep_device or not self._in_process
        self._rig: Rig | None = None
        self._has_served = False
        self._lost_by: str | None = None
        self._between_steps = ExitStack()

    @contextmanager
    def scenario(self, scenario_id: str) -> Iterator[Bench]:
        with collecting_garbage_seldom() if self._in_process else nullcontext():
            yield from self._from_rest_to_rest(scenario_id)

    def _from_rest_to_rest(self, scenario_id: str) -> Iterator[Bench]:
        rng = Random(f"{self._options.seed} {scenario_id}")
        with self._attend():
            rig = self._rig = self._rig or self._new_rig(rng)
            if not self._in_process:
                collect_garbage()
            rig.recorder.begin(scenario_id)
            try:
                self._reach_rest(rig)
                bench = Bench(rig, Random(f"{self._options.seed} {scenario_id} site"), self._attend)
            except Inconclusive:
                self._leave(rig)
                raise
        try:
            yield bench
        finally:
            with self._attend():
                try:
                    self._clean_up(rig, bench)
                finally:
                    bench.simulated_s = bench.now
                    self._leave(rig)

    def _clean_up(self, rig: Rig, bench: Bench) -> None:
        try:
            clean_up(rig)
        except Inconclusive as problem:
            bench.remarks.append(f"the clean-up was cut short: {problem}")
        if not self._in_process and (loss := loss_of_device(rig)):
            bench.loss, self._lost_by = loss, loss.cause
            self._report(f"Contact with the device was lost in {bench.trace.scenario_id}: {loss.cause}.")

    def _report(self, incident: str) -> None:
        self.incidents.append(f"{datetime.now():%Y-%m-%d %H:%M:%S} {incident}")

    def close(self) -> None:
        self._between_steps.close()
        if self._rig:
            self._rig.close()
            self._rig = None

    def _leave(self, rig: Rig) -> None:
        rig.recorder.begin()
        if not self._keeps_rig:
            self.close()

    @contextmanager
    def _attend(self) -> Iterator[None]:
        self._between_steps.close()
        try:
            yield
        finally:
            if self._rig:
                self._between_steps.enter_context(self._rig.runtime.unattended())

    def _new_rig(self, rng: Random) -> Rig:
        setup = self._setup
        if self._in_process:
            virtual = VirtualRuntime()
            defects, variant = self._options.defects, self._options.variant
            device = ReferenceDevice(
                virtual, self._device_setup, Random(rng.random()), defects, variant=variant
            )
            return Rig(setup, virtual, device, rng, VIRTUAL_EPOCH)
        wall = WallRuntime(setup.file.speed)
        try:
            adapter = LabDevice(wall, setup, self._operator, Leftovers(self._bench_file))
            return Rig(setup, wall, adapter, SystemRandom(), datetime.now(UTC))
        except InputError as error:
            wall.close()
            self.given_up = self.given_up or str(error)
            raise Inconclusive(str(error)) from None

    def _reach_rest(self, rig: Rig) -> None:
        device, usual_s = (
            rig.device,
            self._setup.declaration.startup_s + ANSWERS_TO_REACH_REST * rig.patience_s,
        )
        unrest = None
        if isinstance(device, LabDevice) and self.given_up:
            unrest = str(device.leftovers.changes)
        elif isinstance(device, LabDevice):
            rig.revive()
            unrest = repair(rig, device)
        unrest = unrest or wait_for_rest(rig, 0.0 if self.given_up else usual_s)
        if unrest and isinstance(device, LabDevice) and self._has_served and not self.given_up:
            cause = self._lost_by or unrest
            how = recover(rig, device, usual_s)
            fate = f"It was back {how}" if how else "It did not come back"
            self._report(
                f"The bench did not come to rest for {rig.recorder.trace.scenario_id}: {cause}. {fate}."
            )
            unrest = None if how else cause
        self._lost_by = None
        if unrest:
            if self._keeps_rig:
                self.given_up = self.given_up or unrest
            raise Inconclusive(f"the bench is not at rest: {self.given_up or unrest}")
        self.given_up, self._has_served = None, True
        device.prepare()
        rig.forget_history()
