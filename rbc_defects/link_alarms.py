"""Faults in the alarms for lost links (7.3.3.1, 7.4.3.1, 7.5.3, 7.6.3.1)."""

from rbc_core.alarms import AlarmKind
from rbc_defects.defect import EARLY, LATE, defect
from rbc_reference.function import Function
from rbc_reference.maintenance import Maintenance
from rbc_reference.radio_silence import RadioSilence
from rbc_reference.restrictions import Restrictions
from rbc_reference.traffic_control import TrafficControl
from rbc_reference.train import Train


def _misconfigure(function: Function, timeout: str, factor: float) -> None:
    function.declared = function.declared.model_copy(
        update={timeout: getattr(function.declared, timeout) * factor}
    )


@defect("tsrs-alarm-early", "7.3.3.1")
class TsrsAlarmEarly(Restrictions):
    """A silent TSRS counts as lost a fifth too early."""

    def install(self) -> None:
        super().install()
        _misconfigure(self, "tsrs_timeout_s", EARLY)


@defect("tsrs-alarm-late", "7.3.3.1")
class TsrsAlarmLate(Restrictions):
    """A silent TSRS counts as lost a fifth too late."""

    def install(self) -> None:
        super().install()
        _misconfigure(self, "tsrs_timeout_s", LATE)


@defect("tsrs-alarm-on-cbi-time", "7.3.3.1")
class TsrsAlarmOnCbiTime(Restrictions):
    """The TSRS is supervised with the CBI's time-out, less one cycle."""

    def install(self) -> None:
        super().install()
        cycle_s = self.rbc.installation.tsrs_link.sai.cycle_s
        _misconfigure(
            self, "tsrs_timeout_s", (self.declared.cbi_timeout_s - cycle_s) / self.declared.tsrs_timeout_s
        )


@defect("ctc-alarm-early", "7.6.3.1")
class CtcAlarmEarly(TrafficControl):
    """A silent CTC counts as lost a fifth too early."""

    def install(self) -> None:
        super().install()
        _misconfigure(self, "ctc_timeout_s", EARLY)


@defect("ctc-alarm-late", "7.6.3.1")
class CtcAlarmLate(TrafficControl):
    """A silent CTC counts as lost a fifth too late."""

    def install(self) -> None:
        super().install()
        _misconfigure(self, "ctc_timeout_s", LATE)


@defect("link-alarm-latched", "7.3.3.1 7.4.3.1 7.6.3.1")
class LinkAlarmLatched(Maintenance):
    """The alarm for a lost TSRS, CTC or neighbour is never re-armed, so a second loss raises none."""

    def alarm(self, kind: AlarmKind, subject: str, text: str) -> None:
        latching = kind in (AlarmKind.TSRS_LOST, AlarmKind.CTC_LOST, AlarmKind.NEIGHBOUR_LOST)
        if not (latching and any((each.kind, each.subject) == (kind, subject) for each in self.alarms)):
            super().alarm(kind, subject, text)


@defect("neighbour-loss-no-alarm", "7.4.3.1")
class NeighbourLossNoAlarm(Maintenance):
    """The loss of a neighbour is logged as an event, and raises no alarm."""

    def alarm(self, kind: AlarmKind, subject: str, text: str) -> None:
        if kind is AlarmKind.NEIGHBOUR_LOST:
            self.event(kind, subject, text)
        else:
            super().alarm(kind, subject, text)


@defect("train-alarm-early", "7.5.3")
class TrainAlarmEarly(RadioSilence):
    """A silent train counts as lost a fifth too early."""

    def limit_s(self, train: Train) -> float:
        return super().limit_s(train) * EARLY


@defect("train-alarm-late", "7.5.3")
class TrainAlarmLate(RadioSilence):
    """A silent train counts as lost a fifth too late."""

    def limit_s(self, train: Train) -> float:
        return super().limit_s(train) * LATE


@defect("train-alarm-needs-connection", "7.5.3")
class TrainAlarmNeedsConnection(Maintenance):
    """Only a train that is still connected can raise the alarm for a lost train."""

    def alarm(self, kind: AlarmKind, subject: str, text: str) -> None:
        if kind is not AlarmKind.TRAIN_LOST or int(subject) in self.rbc.connections.calls:
            super().alarm(kind, subject, text)
