"""A run's bench: which device it tests, and what can be done with it."""

from collections.abc import Iterator, Set
from contextlib import AbstractContextManager
from functools import cached_property
from random import Random

from rbc_core.errors import InputError
from rbc_core.runtime.virtual import VirtualRuntime
from rbc_core.wire.safety.identity import KeyAlgorithm
from rbc_core.wire.safety.mac import MAC_ALGORITHMS, provisional_sm4
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.options import BenchOptions
from rbc_harness.bench.stand import Stand
from rbc_harness.devices.base import Device
from rbc_harness.devices.reference import ReferenceDevice, check_defects
from rbc_harness.devices.served import ServedDevice
from rbc_harness.setup.capacity import CAPACITY_LINE, capacity_setup, has_capacity_line, load_capacity_setup
from rbc_harness.setup.generated import reference_setup
from rbc_harness.setup.setup import Setup, load_setup


class BenchSession:
    def __init__(self, options: BenchOptions) -> None:
        self._options = options
        self._in_process = options.bench_file is None
        self.setup = setup = _setup_for(options)
        self._served = setup.file.device.adapter == "served"
        self._capacity_setup = options.bench_file and load_capacity_setup(setup, options.bench_file)
        self._stand = Stand(setup, options)
        self._stands = [self._stand]
        self.rbc_type = setup.declaration.type
        self.options = setup.declaration.functions
        adapter = ReferenceDevice if self._in_process else ServedDevice if self._served else Device
        self.capabilities = adapter.capabilities
        if self._in_process or self._capacity_setup or has_capacity_line(setup):
            self.capabilities |= {CAPACITY_LINE}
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

    def scenario(self, scenario_id: str, needs: Set[str] = frozenset()) -> AbstractContextManager[Bench]:
        stand = self._capacity_stand if CAPACITY_LINE in needs else self._stand
        for other in self._stands:
            # On the wall clock, links kept alive elsewhere would make this bench late.
            if other is not stand and not self._in_process:
                other.close()
        return stand.scenario(scenario_id)

    def close(self) -> None:
        for stand in self._stands:
            stand.close()

    @cached_property
    def _capacity_stand(self) -> Stand:
        options = self._options
        if has_capacity_line(self.setup):
            return self._stand
        setup = self._capacity_setup or capacity_setup(
            VirtualRuntime(), self.rbc_type, Random(f"{options.seed} keys"), options.defects, options.variant
        )
        self._stands.append(Stand(setup, options))
        return self._stands[-1]

    def _notices(self) -> Iterator[str]:
        setup = self.setup
        if self.facts["reference"]:
            yield "The device was rbclab's reference RBC: these verdicts say nothing of real equipment."
        if setup.layers.provisional:
            yield "The CBI, TSRS, CTC and CSM application layers were rbclab's provisional ones."
        sm4_in_use = any(key.algorithm is KeyAlgorithm.SM4 for key in setup.keys.every_key())
        if self.rbc_type == "B" and sm4_in_use and MAC_ALGORITHMS[KeyAlgorithm.SM4] is provisional_sm4:
            yield "Any connection with an SM4 key used rbclab's provisional MAC construction."
        if setup.file.speed != 1:
            tolerance_s = setup.file.tolerance.time_s
            yield f"Clocks ran {setup.file.speed:g} times as fast; times were judged to ±{tolerance_s:g} s."


def _setup_for(options: BenchOptions) -> Setup:
    if options.bench_file is None:
        rbc_type = options.rbc_type or "B"
        check_defects(options.defects, rbc_type)
        rng = Random(f"{options.seed} keys")
        return reference_setup(
            VirtualRuntime(),
            rbc_type,
            options.line_file,
            rng,
            defects=options.defects,
            variant=options.variant,
        )
    if options.defects or options.variant is not None:
        flag = "--defect" if options.defects else "--variant"
        raise InputError(f"{flag} does not go with --bench; give it to 'rbclab serve' instead")
    setup = load_setup(options.bench_file, options.line_file)
    if options.rbc_type not in (None, setup.declaration.type):
        cause = f"the device is Type {setup.declaration.type}, but --type says {options.rbc_type}"
        raise InputError.at(options.bench_file, "declaration.type", cause)
    return setup
