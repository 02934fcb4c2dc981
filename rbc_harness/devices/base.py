"""The adapter's interface, and the adapter of a device that can only be reached over its links."""

from collections.abc import Sequence
from typing import ClassVar

from rbc_core.alarms import Alarm
from rbc_core.maintenance.analyser import AnalyserState, Captured
from rbc_core.maintenance.key_package import KeyAnswer
from rbc_core.maintenance.log import LogEntry, LogQuery, Tally
from rbc_core.maintenance.view import View
from rbc_harness.verdicts import Pending

RESTART = "restart"
SELF_TEST_FAULT = "self_test_fault"
MAINTENANCE = "maintenance"
HALVES = "halves"
LOG = "log"
VIEW = "view"
KEYS = "keys"
ANALYSER = "analyser"
ALARM_TIMES = "alarm_times"
"""Alarms can be read often enough to be timed. It goes with `MAINTENANCE`, unless a person reads them."""
METHODS = {
    RESTART: ("restart",),
    SELF_TEST_FAULT: ("restart",),
    HALVES: ("switch_half",),
    KEYS: ("load_keys", "list_keys"),
    MAINTENANCE: ("alarms",),
    LOG: ("search_log", "analyse_log"),
    VIEW: ("view",),
    ANALYSER: ("set_analyser", "analyser_capture"),
}
READINGS = frozenset({MAINTENANCE, LOG, VIEW})
EVERY_CAPABILITY = frozenset({*METHODS, ALARM_TIMES})


class Device:
    capabilities: ClassVar[frozenset[str]] = frozenset()

    def restart(self, self_test_passes: bool = True) -> None:
        """Switch off and on again. Returns once the device is off, before it is back in service."""
        raise Pending("this bench cannot restart the RBC")

    def prepare(self) -> None:
        """A scenario is about to begin."""

    def take_stall_s(self) -> float:
        """How far its host has fallen behind since the last call. Only our own served RBC has that excuse."""
        return 0.0

    def alarms(self) -> Sequence[Alarm]:
        raise Pending("this bench cannot read the maintenance unit")

    def switch_half(self, half: int, on: bool) -> None:
        """Switch system 1 or 2 of the RBC on or off."""
        raise Pending("this bench cannot switch a half of the RBC")

    def search_log(self, query: LogQuery) -> Sequence[LogEntry]:
        """With the maintenance unit's own search, which is under test too."""
        raise Pending("this bench cannot read the RBC's log")

    def analyse_log(self, query: LogQuery) -> Sequence[Tally]:
        """With the maintenance unit's own tool."""
        raise Pending("this bench cannot read the RBC's log")

    def view(self) -> View:
        raise Pending("this bench cannot read the maintenance unit's display")

    def load_keys(self, package: bytes, credential: str) -> KeyAnswer:
        """Hand over a sealed package. Returns once it is refused or in force, after a restart if need be."""
        raise Pending("this bench cannot change the RBC's keys")

    def keys_restored(self, holder: int | str) -> None:
        """The clean-up has put this holder's key back."""

    def list_keys(self, credential: str) -> KeyAnswer:
        raise Pending("this bench cannot reach the RBC's keys")

    def set_analyser(self, state: AnalyserState) -> None:
        """Putting it to work attaches it afresh, with an empty capture."""
        raise Pending("this bench has no interface analyser")

    def analyser_capture(self) -> Sequence[Captured]:
        raise Pending("this bench has no interface analyser")
