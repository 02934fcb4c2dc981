"""A run's bench: which device it tests, and what can be done with it."""

from collections.abc import Callable, Iterator, Mapping, Set
from contextlib import AbstractContextManager, ExitStack, closing, suppress
from functools import cached_property
from pathlib import Path
from random import Random
from typing import Any

from rbc_core.errors import InputError
from rbc_core.runtime.virtual import VirtualRuntime
from rbc_core.runtime.wall import WallRuntime
from rbc_core.wire.safety.identity import KeyAlgorithm
from rbc_core.wire.safety.mac import MAC_ALGORITHMS, provisional_sm4
from rbc_harness.bench.asking import put_to_operator
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.locks import endpoints_of, holding
from rbc_harness.bench.stand import Stand
from rbc_harness.devices.base import EVERY_CAPABILITY, READINGS, VIEW
from rbc_harness.devices.lab import LabDevice, Means, means_of
from rbc_harness.devices.leftovers import Leftovers
from rbc_harness.devices.operator import Operator
from rbc_harness.results.model import Fact, ScenarioResult
from rbc_harness.setup.capacity import CAPACITY_LINE, capacity_setup, has_capacity_line, load_capacity_setup
from rbc_harness.setup.chosen import copy_of_line, setup_for, with_bearer_allowed_for
from rbc_harness.setup.fingerprint import fingerprint_of
from rbc_harness.setup.inputs import inputs_of
from rbc_harness.setup.options import BenchOptions
from rbc_harness.setup.own_layers import layers_notices, using_mac_of
from rbc_harness.sites.finder import SiteFinder
from rbc_harness.verdicts import Inconclusive, NotApplicable, Pending


class BenchSession:
    def __init__(self, options: BenchOptions) -> None:
        self._options = options
        self._in_process = options.bench_file is None
        self.setup = setup = with_bearer_allowed_for(setup_for(options), options)
        device = setup.file.device
        self._capacity_setup = load_capacity_setup(setup, options.bench_file) if options.bench_file else None
        self._operator = (
            None if options.operator is None else Operator(options.operator, device.prompt_timeout_s)
        )
        self.sites = SiteFinder(setup.line, setup.rbc, setup.declaration.max_authority_m)
        own_line = copy_of_line(setup, options.reference_line) if options.reference_line else None
        self._stand = Stand(setup, options, self._operator, options.bench_file, own_line)
        self._stands = [self._stand]
        self._held = ExitStack()
        self._held.enter_context(using_mac_of(setup.layers))
        self._claimed = self._in_process
        self.rbc_type = setup.declaration.type
        self.options = setup.declaration.functions
        means = {} if self._in_process else means_of(setup)
        self.prompted = frozenset(name for name, by in means.items() if by is Means.PROMPT)
        """The capabilities that take a person, whether or not there is one."""
        self._unattended = EVERY_CAPABILITY if self._in_process else frozenset(means) - self.prompted
        if self._in_process or self._capacity_setup or has_capacity_line(setup):
            self._unattended |= {CAPACITY_LINE}
        self.parallel = self._in_process
        self.facts: dict[str, Fact] = {
            "device": device.name,
            "reference": self._in_process or device.adapter == "served",
            "clock": "virtual" if self._in_process else "wall",
            "speed": setup.file.speed,
            "line": setup.line.name,
            "application_layers": setup.layers.name,
            "time_tolerance_s": setup.file.tolerance.time_s,
        }
        if setup.file.radio.serial:
            self.facts["bearer"] = "serial"
        self.notices = list(self._notices())

    @property
    def capabilities(self) -> frozenset[str]:
        return (
            self._unattended | self.prompted
            if self._operator and self._operator.present
            else self._unattended
        )

    @property
    def given_up(self) -> str | None:
        return self._stand.given_up

    @cached_property
    def fingerprint(self) -> dict[str, Any]:
        return fingerprint_of(self.setup, self._options.line_file)

    @property
    def endpoints(self) -> set[str]:
        setups = () if self._in_process else filter(None, (self.setup, self._capacity_setup))
        return {each for setup in setups for each in endpoints_of(setup)}

    def inputs(self) -> dict[str, bytes]:
        return inputs_of(self.setup, self._options.line_file)

    def claim(self) -> None:
        """Take the bench until `close`. Raises InputError if another run has it."""
        if not self._claimed:
            self._held.enter_context(holding(self.endpoints, self._options.bench_file or Path()))
            self._claimed = True

    def identify(self) -> None:
        """Add what the maintenance unit says that the device is, if a program can read that."""
        if self._in_process:
            return
        with (
            closing(WallRuntime(self.setup.file.speed)) as runtime,
            suppress(Inconclusive, NotApplicable, Pending),
        ):
            device = LabDevice(runtime, self.setup, None, Leftovers(None))
            if device.can_by_itself(VIEW):
                identity = device.view().identity
                shown = self.setup.keys.hidden_in(f"{identity.identifier}, version {identity.version}")
                self.facts["device_reports"] = self.fingerprint["reported identity"] = shown

    def scenario(self, scenario_id: str, needs: Set[str] = frozenset()) -> AbstractContextManager[Bench]:
        try:
            self.claim()
        except InputError as error:
            self._stand.given_up = str(error)
            raise Inconclusive(str(error)) from None
        stand = self._capacity_stand if CAPACITY_LINE in needs else self._stand
        for other in self._stands:
            # On the wall clock, links kept alive elsewhere would make this bench late.
            if other is not stand and not self._in_process:
                other.close()
        return stand.scenario(scenario_id)

    def asks_operator(
        self,
        bench: Any,
        needs: Set[str],
        text: str,
        step: Callable[..., object],
        arguments: Mapping[str, Any],
    ) -> bool:
        """If the step reads what only a person can see here, they take its place."""
        if asks := bool(needs & self.prompted & READINGS):
            put_to_operator(bench, text, step, arguments)
        return asks

    def complete(self, result: ScenarioResult) -> None:
        """Add what happened around the scenario, and take out any key."""
        for stand in self._stands:
            result.incidents, stand.incidents = result.incidents + stand.incidents, []
        if self._operator:
            result.operator, self._operator.exchanges = self._operator.exchanges, []
        result.rewrite_texts(self.setup.keys.hidden_in)

    def close(self) -> None:
        with self._held:
            for stand in self._stands:
                stand.close()

    @cached_property
    def _capacity_stand(self) -> Stand:
        options, named = self._options, self.setup.file.capacity_bench
        if has_capacity_line(self.setup):
            return self._stand
        setup = self._capacity_setup or capacity_setup(
            VirtualRuntime(),
            self.rbc_type,
            Random(f"{options.seed} keys"),
            options.defects,
            options.variant,
            options.cabling,
        )
        bench_file = self.setup.folder / named if named else None
        self._stands.append(
            Stand(with_bearer_allowed_for(setup, options), options, self._operator, bench_file)
        )
        return self._stands[-1]

    def _notices(self) -> Iterator[str]:
        setup, tolerance_s = self.setup, self.setup.file.tolerance.time_s
        if self.facts["reference"]:
            yield "The device was rbclab's reference RBC: these verdicts say nothing of real equipment."
        if own := self._options.reference_line:
            yield f"It had its own copy of the line, {own.name}."
        yield from layers_notices(setup.layers, self.rbc_type)
        sm4_in_use = any(key.algorithm is KeyAlgorithm.SM4 for key in setup.keys.every_key())
        if self.rbc_type == "B" and sm4_in_use and MAC_ALGORITHMS[KeyAlgorithm.SM4] is provisional_sm4:
            yield "Any connection with an SM4 key used rbclab's provisional MAC construction."
        if setup.file.speed != 1:
            yield f"Clocks ran {setup.file.speed:g} times as fast; times were judged to ±{tolerance_s:g} s."
        if emulated := setup.file.radio.emulate:
            rate = f"{emulated.bit_rate} bit/s" if emulated.bit_rate else "no limit on the bit rate"
            loss = f"{emulated.loss:.1%} loss"
            yield f"The radio was emulated with a delay of {emulated.delay_s:g} s, {loss} and {rate}."
        if setup.file.radio.allowance_s:
            yield f"To allow for the trains' bearer, all times were judged to ±{tolerance_s:g} s."
