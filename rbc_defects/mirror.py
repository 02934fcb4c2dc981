"""Faults in the port for an interface analyser (7.1.2g, 7.1.12, 7.8.2)."""

from rbc_core.links.channel import Tap
from rbc_core.maintenance.analyser import RADIO
from rbc_defects.defect import defect
from rbc_reference.mirror import BACKLOG_FRAMES, Analyser, Mirror
from rbc_reference.outbox import Outbox
from rbc_reference.train import Train


@defect("analyser-port-dead", "7.1.2g", only="B")
class AnalyserPortDead(Mirror):
    """An analyser that is attached gets nothing."""

    def attach(self, analyser: Analyser | None) -> None:
        pass


@defect("analyser-misses-radio", "7.1.12", only="B")
class AnalyserMissesRadio(Mirror):
    """What the RBC sends to trains is not copied to the analyser."""

    def copy(self, interface: str, sent: bool, data: bytes) -> None:
        if not (sent and interface == RADIO):
            super().copy(interface, sent, data)


@defect("analyser-misses-other-links", "7.1.12", only="B")
class AnalyserMissesOtherLinks(Mirror):
    """Only the first link to each peer is copied to the analyser."""

    def tap(self, interface: str) -> Tap:
        copy = super().tap(interface)
        return lambda sent, link_index, packet: None if link_index else copy(sent, link_index, packet)


@defect("stalled-analyser-blocks-radio", "7.8.2", only="B")
class StalledAnalyserBlocksRadio(Outbox):
    """While the analyser's backlog is full, messages to trains wait for room in it."""

    def next_topic(self, train: Train) -> str | None:
        return None if len(self.rbc.mirror.backlog) == BACKLOG_FRAMES else super().next_topic(train)


@defect("failed-analyser-restarts-rbc", "7.8.2", only="B")
class FailedAnalyserRestartsRbc(Mirror):
    """A broken connection to the analyser is taken for a fault of the RBC, which restarts."""

    def on_broken(self) -> None:
        super().on_broken()
        self.rbc.timers.after(0, self.rbc.power_on)


@defect("detached-analyser-restarts-rbc", "7.8.2", only="B")
class DetachedAnalyserRestartsRbc(Mirror):
    """The RBC restarts when its analyser is unplugged."""

    def attach(self, analyser: Analyser | None) -> None:
        if self.analyser and analyser is None:
            self.rbc.timers.after(0, self.rbc.power_on)
        super().attach(analyser)
