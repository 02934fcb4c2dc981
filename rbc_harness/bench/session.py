"""A run's bench: which device, on which clock, and the way from one scenario to the next."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime
from random import Random, SystemRandom

from rbc_core.errors import InputError
from rbc_core.runtime.virtual import VirtualRuntime
from rbc_core.runtime.wall import WallRuntime
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.options import BenchOptions
from rbc_harness.bench.rest import clean_up, wait_for_rest
from rbc_harness.bench.rig import Rig
from rbc_harness.devices.base import Device
from rbc_harness.devices.reference import ReferenceDevice, check_defects
from rbc_harness.devices.served import ServedDevice
from rbc_harness.setup.bench_file import parse_address
from rbc_harness.setup.generated import reference_setup
from rbc_harness.setup.setup import Setup, load_setup
from rbc_harness.verdicts import Inconclusive

VIRTUAL_EPOCH = datetime(2026, 1, 1, tzinfo=UTC)
ANSWERS_TO_REACH_REST = 6


class BenchSession:
    def __init__(self, options: BenchOptions) -> None:
        self._options = options
        self._in_process = options.bench_file is None
        self._setup = setup = _setup_for(options)
        self._served = setup.file.device.adapter == "served"
        self._keeps_rig = options.keep_device or not self._in_process
        self._rig: Rig | None = None
        self._first_unrest: str | None = None
        self._between_steps = ExitStack()
        self.rbc_type = setup.declaration.type
        self.options = setup.declaration.functions
        adapter = ReferenceDevice if self._in_process else ServedDevice if self._served else Device
        self.capabilities = adapter.capabilities
        self.parallel = self._in_process
        self.facts = {
            "device": setup.file.device.name,
            "reference": self._in_process or self._served,
            "clock": "virtual" if self._in_process else "wall",
            "speed": setup.file.speed,
            "line": setup.line.name,
            "application_layers": setup.layers.name,
            "time_tolerance_s": setup.file.tolerance.time_s,
        }
        self.notices = list(self._notices())

    @contextmanager
    def scenario(self, scenario_id: str) -> Iterator[Bench]:
        rng = Random(f"{self._options.seed} {scenario_id}")
        with self._attend():
            rig = self._rig = self._rig or self._new_rig(rng)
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
            device = ReferenceDevice(virtual, setup, Random(rng.random()), self._options.defects)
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
        for peer in rig.ground_peers:
            peer.forget_history()
        rig.recorder.trace.unreadable.clear()

    def _notices(self) -> Iterator[str]:
        setup = self._setup
        if self.facts["reference"]:
            yield "The device was rbclab's reference RBC: these verdicts say nothing of real equipment."
        if setup.layers.provisional:
            yield "The CBI, TSRS and CTC application layers were rbclab's provisional ones."
        if setup.file.speed != 1:
            tolerance_s = setup.file.tolerance.time_s
            yield f"Clocks ran {setup.file.speed:g} times as fast; times were judged to ±{tolerance_s:g} s."


def _setup_for(options: BenchOptions) -> Setup:
    if options.bench_file is None:
        rbc_type = options.rbc_type or "B"
        check_defects(options.defects, rbc_type)
        rng = Random(f"{options.seed} keys")
        return reference_setup(VirtualRuntime(), rbc_type, options.line_file, rng, defects=options.defects)
    if options.defects:
        raise InputError("--defect does not go with --bench; give it to 'rbclab serve' instead")
    setup = load_setup(options.bench_file, options.line_file)
    if options.rbc_type not in (None, setup.declaration.type):
        cause = f"the device is Type {setup.declaration.type}, but --type says {options.rbc_type}"
        raise InputError.at(options.bench_file, "declaration.type", cause)
    return setup
