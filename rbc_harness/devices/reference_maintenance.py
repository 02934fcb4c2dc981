"""The reference adapter's way to the maintenance unit and the key store."""

from collections.abc import Sequence
from datetime import UTC, datetime

from rbc_core.maintenance.analyser import AnalyserState, Captured
from rbc_core.maintenance.key_package import KeyAnswer
from rbc_core.maintenance.log import LogEntry, LogQuery, Tally
from rbc_core.maintenance.log_folder import LogFolder
from rbc_core.maintenance.view import View
from rbc_harness.devices.analyser import Analyser
from rbc_harness.devices.base import Device
from rbc_harness.setup.setup import Setup
from rbc_reference import ReferenceRbc


class ReferenceMaintenance(Device):
    _rbc: ReferenceRbc

    def search_log(self, query: LogQuery) -> Sequence[LogEntry]:
        return self._rbc.maintenance.search(query)

    def analyse_log(self, query: LogQuery) -> Sequence[Tally]:
        return self._rbc.maintenance.analyse(query)

    def view(self) -> View:
        return self._rbc.maintenance.view()

    def load_keys(self, package: bytes, credential: str) -> KeyAnswer:
        return self._rbc.keys.load(package, credential)

    def list_keys(self, credential: str) -> KeyAnswer:
        return self._rbc.keys.listing(credential)

    def set_analyser(self, state: AnalyserState) -> None:
        self._analyser.state = state
        if state in (AnalyserState.WORKING, AnalyserState.DETACHED):
            self._analyser.capture.clear()
            self._rbc.mirror.attach(self._analyser.take if state is AnalyserState.WORKING else None)

    def analyser_capture(self) -> Sequence[Captured]:
        return tuple(self._analyser.capture)

    def switch_off(self) -> None:
        """The log gets its last entries."""
        self._rbc.power_off()

    def _commission(self, setup: Setup, log: LogFolder | None) -> None:
        """Before the RBC is first switched on."""
        self._analyser = Analyser()
        rbc, management = self._rbc, setup.keys.management
        credential = management.credential.get_secret_value() if management else None
        rbc.keys.commission(setup.keys.links, credential, management.transport_key if management else None)
        if log:
            rbc.maintenance.journal.keep_on(log)
            rbc.maintenance.own_clock = (datetime.now(UTC), rbc.runtime.now())
