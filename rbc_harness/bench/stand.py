"""One device with its line: its clock and rig, and the way from one scenario to the next."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from datetime import UTC, datetime
from random import Random, SystemRandom

from rbc_core.errors import InputError
from rbc_core.runtime.virtual import VirtualRuntime, collecting_garbage_seldom
from rbc_core.runtime.wall import WallRuntime, collect_garbage
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.options import BenchOptions
from rbc_harness.bench.rest import clean_up, wait_for_rest
from rbc_harness.bench.rig import Rig
from rbc_harness.devices.base import Device
from rbc_harness.devices.reference import ReferenceDevice
from rbc_harness.devices.served import ServedDevice
from rbc_harness.setup.bench_file import parse_address
from rbc_harness.setup.setup import Setup
from rbc_harness.verdicts import Inconclusive

VIRTUAL_EPOCH = datetime(2026, 1, 1, tzinfo=UTC)
ANSWERS_TO_REACH_REST = 6


class Stand:
    def __init__(self, setup: Setup, options: BenchOptions) -> None:
        self._setup = setup
        self._options = options
        self._in_process = options.bench_file is None
        self._keeps_rig = options.keep_device or not self._in_process
        self._rig: Rig | None = None
        self._first_unrest: str | None = None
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
            trace = rig.recorder.begin(scenario_id)
            try:
                self._reach_rest(rig)
            except Inconclusive:
                self._leave(rig)
                raise
            bench = Bench(rig, Random(f"{self._options.seed} {scenario_id} site"), self._attend)
        try:
            yield bench
        finally:
            with self._attend():
                try:
                    clean_up(rig)
                except Inconclusive as problem:
                    bench.remarks.append(f"the clean-up was cut short: {problem}")
                finally:
                    bench.simulated_s = rig.runtime.now() - trace.start_s
                    self._leave(rig)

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
            device = ReferenceDevice(virtual, setup, Random(rng.random()), defects, variant=variant)
            return Rig(setup, virtual, device, rng, VIRTUAL_EPOCH)
        wall, control = WallRuntime(setup.file.speed), setup.file.device.control_address
        adapter = ServedDevice(wall, parse_address(control), setup.file.speed) if control else Device()
        try:
            return Rig(setup, wall, adapter, SystemRandom(), datetime.now(UTC))
        except InputError as error:
            wall.close()
            raise Inconclusive(str(error)) from None

    def _reach_rest(self, rig: Rig) -> None:
        # A device that has failed to come to rest is not waited for again and again.
        timeout_s = self._setup.declaration.startup_s + ANSWERS_TO_REACH_REST * rig.patience_s
        unrest = wait_for_rest(rig, 0.0 if self._first_unrest else timeout_s)
        if unrest:
            if self._keeps_rig:
                self._first_unrest = self._first_unrest or unrest
            raise Inconclusive(f"the bench is not at rest: {self._first_unrest or unrest}")
        self._first_unrest = None
        rig.device.prepare()
        for peer in rig.ground_peers:
            peer.forget_history()
        rig.recorder.trace.unreadable.clear()
