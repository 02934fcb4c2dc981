"""Faults in what the RBC takes from CTC and tells it (6.10.11 to 6.10.14, 6.13.1, 7.6)."""

from dataclasses import replace
from datetime import datetime, timedelta

from rbc_core.alarms import AlarmKind
from rbc_core.links import Identity, Key, SafeLink
from rbc_core.wire.ground import ctc
from rbc_core.wire.radio import Mode
from rbc_defects.defect import defect
from rbc_defects.disasters import UNIT_LENGTH_M
from rbc_reference.authorities import Authorities
from rbc_reference.halves import Halves
from rbc_reference.outbox import Outbox
from rbc_reference.registration import Registration
from rbc_reference.traffic_control import TIME_AT_POWER_ON, TrafficControl
from rbc_reference.train import StopCause, Train

Command = ctc.StopTrain | ctc.LiftStop | ctc.TextForDriver
TEXT_BUFFER_CHARACTERS = 10


@defect("ctc-stop-needs-authority", "6.10.11 6.10.12")
class CtcStopNeedsAuthority(TrafficControl):
    """CTC's stop is confirmed for a train without an MA, but not sent."""

    def obey(self, command: Command) -> ctc.CommandResult:
        train = self.rbc.sessions.trains.get(command.engine)
        if isinstance(command, ctc.StopTrain) and train and not train.legs:
            return ctc.CommandResult.DONE
        return super().obey(command)


@defect("ctc-stop-only-at-standstill", "6.10.11 6.10.12 7.6.2.1 7.6.2.2")
class CtcStopOnlyAtStandstill(TrafficControl):
    """CTC's stop is refused for a train that is moving."""

    def obey(self, command: Command) -> ctc.CommandResult:
        train = self.rbc.sessions.trains.get(command.engine)
        if isinstance(command, ctc.StopTrain) and train and train.report and train.report.speed_kmh:
            return ctc.CommandResult.REFUSED
        return super().obey(command)


@defect("cancellation-frees-every-train", "6.10.11 6.10.12 7.1.7")
class CancellationFreesEveryTrain(TrafficControl):
    """The train that a cancellation names is not looked at: every stop is lifted."""

    def obey(self, command: Command) -> ctc.CommandResult:
        if isinstance(command, ctc.LiftStop):
            for train in self.rbc.registration.registered:
                self.rbc.emergency.lift(train, StopCause.DISPATCHER)
        return super().obey(command)


@defect("ctc-stop-ends-in-post-trip", "6.10.11 6.10.12")
class CtcStopEndsInPostTrip(TrafficControl):
    """CTC's stop is revoked as soon as the train reports PT, with no cancellation."""

    def report(self, train: Train) -> None:
        if train.mode == Mode.PT:
            self.rbc.emergency.lift(train, StopCause.DISPATCHER)
        super().report(train)


@defect("no-feedback-on-cancellation", "6.10.13 6.10.14 7.6.2.4")
class NoFeedbackOnCancellation(TrafficControl):
    """A cancellation is carried out, but CTC is not told."""

    def receive(self, message: ctc.CtcMessage) -> None:
        if isinstance(message, ctc.LiftStop):
            self.obey(message)
        else:
            super().receive(message)


@defect("feedback-always-done", "6.10.13 6.10.14")
class FeedbackAlwaysDone(TrafficControl):
    """Every command is reported as carried out, even one for an unknown train."""

    def obey(self, command: Command) -> ctc.CommandResult:
        super().obey(command)
        return ctc.CommandResult.DONE


@defect("stray-text-to-first-train", "6.13.1")
class StrayTextToFirstTrain(TrafficControl):
    """A text for an unknown train is forwarded to the first in the table."""

    def obey(self, command: Command) -> ctc.CommandResult:
        engines = [train.engine for train in self.rbc.registration.registered]
        if isinstance(command, ctc.TextForDriver) and engines and command.engine not in engines:
            command = replace(command, engine=engines[0])
        return super().obey(command)


@defect("ctc-text-cut-short", "7.6.2.1 7.6.2.2")
class CtcTextCutShort(TrafficControl):
    """Only the first ten characters of CTC's text are forwarded."""

    def obey(self, command: Command) -> ctc.CommandResult:
        if isinstance(command, ctc.TextForDriver):
            command = replace(command, text=command.text[:TEXT_BUFFER_CHARACTERS])
        return super().obey(command)


class _AnyCaller(SafeLink):
    def _key_for(self, caller: Identity) -> Key | None:
        return self.settings.key


@defect("any-ctc-accepted", "7.6.1.4")
class AnyCtcAccepted(Halves):
    """Any caller that has CTC's key is accepted, whatever its identity."""

    def link_type(self, peer: str) -> type[SafeLink]:
        return _AnyCaller if peer == "CTC" else super().link_type(peer)


class _Misreports(TrafficControl):
    def falsified(self, report: ctc.TrainReport) -> ctc.TrainReport:
        return report

    def send(self, message: ctc.CtcMessage) -> None:
        super().send(self.falsified(message) if isinstance(message, ctc.TrainReport) else message)


@defect("ctc-speed-in-radio-units", "7.6.2.3 7.6.2.4")
class CtcSpeedInRadioUnits(_Misreports):
    """CTC is given the speed in steps of 5 km/h, as if they were km/h."""

    def falsified(self, report: ctc.TrainReport) -> ctc.TrainReport:
        return replace(report, speed_kmh=report.speed_kmh // 5)


@defect("ctc-length-of-one-unit", "7.6.2.3 7.6.2.4")
class CtcLengthOfOneUnit(_Misreports):
    """CTC is given the length of a single unit for every train."""

    def falsified(self, report: ctc.TrainReport) -> ctc.TrainReport:
        return replace(report, length_m=UNIT_LENGTH_M)


@defect("ctc-position-without-sign", "7.6.2.3 7.6.2.4")
class CtcPositionWithoutSign(_Misreports):
    """A train that runs against its LRBG's direction is shown on the wrong side of it."""

    def falsified(self, report: ctc.TrainReport) -> ctc.TrainReport:
        return replace(report, front_m=report.front_m and abs(report.front_m))


@defect("ctc-not-told-of-shortening", "7.6.2.3 7.6.2.4")
class CtcNotToldOfShortening(_Misreports):
    """The end of authority that CTC is given follows extensions, but no shortening."""

    def install(self) -> None:
        super().install()
        self.furthest_m: dict[tuple[int, int], int] = {}

    def falsified(self, report: ctc.TrainReport) -> ctc.TrainReport:
        if report.authority_end_m is None:
            return report
        key = (report.engine, report.lrbg)
        self.furthest_m[key] = max(self.furthest_m.get(key, 0), report.authority_end_m, key=abs)
        return replace(report, authority_end_m=self.furthest_m[key])


@defect("ctc-not-told-of-trip", "7.6.2.3 7.6.2.4")
class CtcNotToldOfTrip(TrafficControl):
    """Train information stops when a train trips, so CTC goes on showing the mode before."""

    def report(self, train: Train) -> None:
        if train.mode not in (Mode.TR, Mode.PT):
            super().report(train)


@defect("link-alarms-not-passed-on", "7.6.2.3", only="A")
class LinkAlarmsNotPassedOn(TrafficControl):
    """Of the alarms, CTC gets only the one about capacity."""

    def pass_on_alarm(self, kind: AlarmKind, subject: str) -> None:
        if kind is AlarmKind.NEAR_CAPACITY:
            super().pass_on_alarm(kind, subject)


@defect("ctc-loss-ends-sessions", "7.6.3.2")
class CtcLossEndsSessions(TrafficControl):
    """When CTC is lost, every train is ordered to end its session."""

    def lose(self) -> None:
        super().lose()
        for train in self.rbc.registration.registered:
            self.rbc.sessions.order_end(train)


@defect("ctc-loss-lifts-stops", "7.6.3.2")
class CtcLossLiftsStops(TrafficControl):
    """When CTC is lost, its commands are forgotten and its stops revoked."""

    def lose(self) -> None:
        super().lose()
        for train in self.rbc.registration.registered:
            self.rbc.emergency.lift(train, StopCause.DISPATCHER)


@defect("clock-jump-expires-trains", "7.6.3.3")
class ClockJumpExpiresTrains(TrafficControl):
    """A train's silence is measured by CTC's time, so a jump of the clock deregisters it."""

    def set_clock(self, time: datetime) -> None:
        jumps = time - self.time() > timedelta(seconds=self.rbc.sessions.expiry_s())
        super().set_clock(time)
        for train in list(self.rbc.registration.registered) if jumps else ():
            self.rbc.sessions.on_expiry(train)


@defect("no-authority-until-clock-set", "7.6.3.3")
class NoAuthorityUntilClockSet(Authorities):
    """No MA is given until the clock has been set from CTC."""

    def is_initialised(self) -> bool:
        return self.rbc.traffic_control.clock_set[0] != TIME_AT_POWER_ON and super().is_initialised()


class _WithholdsStop(TrafficControl):
    def withholds_from(self, train: Train) -> bool:
        return False

    def obey(self, command: ctc.StopTrain | ctc.LiftStop | ctc.TextForDriver) -> ctc.CommandResult:
        train = self.rbc.sessions.trains.get(command.engine)
        if isinstance(command, ctc.StopTrain) and train and self.withholds_from(train):
            return ctc.CommandResult.DONE
        return super().obey(command)


@defect("no-ctc-stop-before-announcement", "6.10.21", only="B")
class NoCtcStopBeforeAnnouncement(_WithholdsStop):
    """CTC's stop is confirmed but not sent between a train's pre-announcement and its announcement."""

    def withholds_from(self, train: Train) -> bool:
        handover = self.rbc.handing_over.of(train)
        return handover is not None and handover.announced_at is None


@defect("no-ctc-stop-in-call-on", "6.10.11 6.10.12")
class NoCtcStopInCallOn(_WithholdsStop):
    """CTC's stop is confirmed but not sent to a train in CO."""

    def withholds_from(self, train: Train) -> bool:
        return train.mode == Mode.CO


@defect("no-ctc-stop-before-exit", "6.10.11 6.10.12")
class NoCtcStopBeforeExit(_WithholdsStop):
    """CTC's stop is confirmed but not sent to a train whose MA leads out into CTCS-2."""

    def withholds_from(self, train: Train) -> bool:
        return bool(train.legs) and train.legs[-1].segment.level < train.legs[0].segment.level


@defect("ctc-stop-taken-for-repeat", "6.10.11 6.10.12")
class CtcStopTakenForRepeat(TrafficControl):
    """The list of stopped trains outlasts a restart, so a new order for one of them is taken for a repeat."""

    def install(self) -> None:
        super().install()
        self.stopped: set[int] = set()

    def obey(self, command: ctc.StopTrain | ctc.LiftStop | ctc.TextForDriver) -> ctc.CommandResult:
        if isinstance(command, ctc.LiftStop):
            self.stopped.discard(command.engine)
        elif isinstance(command, ctc.StopTrain):
            if command.engine in self.stopped:
                return ctc.CommandResult.DONE
            self.stopped.add(command.engine)
        return super().obey(command)


@defect("no-registration-without-ctc", "7.6.3.2")
class NoRegistrationWithoutCtc(Registration):
    """While CTC is lost, no train is registered."""

    def may_register(self, train: Train) -> bool:
        return "CTC" not in self.rbc.maintenance.silent_peers and super().may_register(train)


@defect("long-text-cut", "7.6.2.1 7.6.2.2")
class LongTextCut(Outbox):
    """A text is confirmed to CTC, and cut to 128 characters."""

    def post_text(self, train: Train, text: str) -> bool:
        return super().post_text(train, text[:128])
