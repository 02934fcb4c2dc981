"""The RBC as a whole: its functions, and its power switch."""

from collections.abc import Sequence
from random import Random
from typing import TypeVar

from rbc_core.alarms import Alarm
from rbc_core.runtime.base import Runtime
from rbc_reference.function import Function
from rbc_reference.installation import Installation
from rbc_reference.parts import Parts
from rbc_reference.timers import Timers

FunctionT = TypeVar("FunctionT", bound=Function)
STANDARD_PARTS = Parts()


class ReferenceRbc:
    """It is built switched off."""

    def __init__(
        self, runtime: Runtime, installation: Installation, rng: Random, parts: Parts = STANDARD_PARTS
    ) -> None:
        self.runtime = runtime
        self.installation = installation
        self.rng = rng
        self.timers = Timers(runtime)
        self.functions: list[Function] = []
        self.startup = self._fit(parts.startup)
        self.maintenance = self._fit(parts.maintenance)
        self.keys = self._fit(parts.keys)
        self.mirror = self._fit(parts.mirror)
        self.halves = self._fit(parts.halves)
        self.monitoring = self._fit(parts.monitoring)
        self.neighbours = self._fit(parts.neighbours)
        self.interlockings = self._fit(parts.interlockings)
        self.restrictions = self._fit(parts.restrictions)
        self.traffic_control = self._fit(parts.traffic_control)
        self.connections = self._fit(parts.connections)
        self.outbox = self._fit(parts.outbox)
        self.sessions = self._fit(parts.sessions)
        self.registration = self._fit(parts.registration)
        self.positions = self._fit(parts.positions)
        self.conditions = self._fit(parts.conditions)
        self.allocation = self._fit(parts.allocation)
        self.authorities = self._fit(parts.authorities)
        self.supervision = self._fit(parts.supervision)
        self.on_sight = self._fit(parts.on_sight)
        self.description = self._fit(parts.description)
        self.restriction_notices = self._fit(parts.restriction_notices)
        self.emergency = self._fit(parts.emergency)
        self.disasters = self._fit(parts.disasters)
        self.shunting = self._fit(parts.shunting)
        self.radio_holes = self._fit(parts.radio_holes)
        self.radio_silence = self._fit(parts.radio_silence)
        self.levels = self._fit(parts.levels)
        self.handing_over = self._fit(parts.handing_over)
        self.route_requests = self._fit(parts.route_requests)
        self.accepting = self._fit(parts.accepting)
        self.route_offers = self._fit(parts.route_offers)

    def power_on(self, self_test_passes: bool = True) -> None:
        """If it is already on, this restarts it."""
        self.power_off()
        self.startup.begin(self_test_passes)

    def power_off(self) -> None:
        self.timers.stop_all()
        for function in self.functions:
            function.stop()

    @property
    def alarms(self) -> Sequence[Alarm]:
        """What the maintenance unit shows, oldest first."""
        return self.maintenance.alarms

    def _fit(self, part: type[FunctionT]) -> FunctionT:
        function = part(self)
        self.functions.append(function)
        return function
