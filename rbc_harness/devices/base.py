"""The adapter's interface, and the adapter of a device that can only be reached over its links."""

from collections.abc import Sequence
from typing import ClassVar

from rbc_core.alarms import Alarm
from rbc_harness.verdicts import Pending

RESTART = "restart"
SELF_TEST_FAULT = "self_test_fault"
MAINTENANCE = "maintenance"
HALVES = "halves"
EVERY_CAPABILITY = frozenset({RESTART, SELF_TEST_FAULT, MAINTENANCE, HALVES})


class Device:
    capabilities: ClassVar[frozenset[str]] = frozenset()

    def restart(self, self_test_passes: bool = True) -> None:
        """Switch off and on again. Returns once the device is off, before it is back in service."""
        raise Pending("this bench cannot restart the RBC")

    def alarms(self) -> Sequence[Alarm]:
        raise Pending("this bench cannot read the maintenance unit")

    def switch_half(self, half: int, on: bool) -> None:
        """Switch system 1 or 2 of the RBC on or off."""
        raise Pending("this bench cannot switch a half of the RBC")
