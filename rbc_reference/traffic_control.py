"""The link to CTC: the clock, train information and the dispatcher's commands (6.1.6, 7.6)."""

from datetime import UTC, datetime, timedelta
from functools import partial

from rbc_core.alarms import AlarmKind
from rbc_core.wire.ground import ctc
from rbc_core.wire.ground.layers import End
from rbc_core.wire.radio import encode_text
from rbc_reference.function import Function
from rbc_reference.ground_link import GroundLink
from rbc_reference.messages import MAX_TEXT_BYTES
from rbc_reference.train import StopCause, Train

TIME_AT_POWER_ON = datetime(2000, 1, 1, tzinfo=UTC)
LAST_YEAR = 9000


class TrafficControl(Function):
    def install(self) -> None:
        self.link: GroundLink[ctc.CtcMessage] | None = None
        self.clock_set = (TIME_AT_POWER_ON, 0.0)

    def clear(self) -> None:
        """CTC's commands are held with the trains, and go with them (6.1.2d, 6.1.3e)."""
        self.clock_set = (TIME_AT_POWER_ON, self.rbc.timers.now())

    def start(self) -> None:
        installation = self.rbc.installation
        codec = partial(installation.layers.ctc, End.RBC)
        self.link = GroundLink(
            self.rbc, installation.ctc_link, codec, self.declared.ctc_timeout_s, self.receive, self.lose
        )
        self.link.on_up = self.announce_all
        self.rbc.timers.every(1.0, self.send_status)

    def stop(self) -> None:
        if self.link:
            self.link.stop()

    def send(self, message: ctc.CtcMessage) -> None:
        if self.link:
            self.link.send(message)

    def lose(self) -> None:
        """7.6.3: the alarm is all."""
        self.rbc.maintenance.alarm(AlarmKind.CTC_LOST, "", "Nothing is heard from CTC")

    def time(self) -> datetime:
        time, at = self.clock_set
        return time + timedelta(seconds=self.rbc.timers.now() - at)

    def set_clock(self, time: datetime) -> None:
        self.clock_set = (time, self.rbc.timers.now())  # 6.1.6, 7.6.2.5

    def receive(self, message: ctc.CtcMessage) -> None:
        if isinstance(message, ctc.ClockTime):
            if message.time.year <= LAST_YEAR:
                self.set_clock(message.time)
            else:
                self.rbc.maintenance.invalid_message("", "CTC's time is out of range")
        elif isinstance(message, ctc.StopTrain | ctc.LiftStop | ctc.TextForDriver):
            self.send(ctc.CommandFeedback(message.command, self.obey(message)))  # 6.10.13, 6.10.14

    def obey(self, command: ctc.StopTrain | ctc.LiftStop | ctc.TextForDriver) -> ctc.CommandResult:
        expected = (
            not isinstance(command, ctc.TextForDriver)
            and "emergency_stop" in self.declared.functions
            and self.rbc.accepting.take_stop(command.engine, isinstance(command, ctc.StopTrain))  # 6.10.21
        )
        train = self.rbc.sessions.trains.get(command.engine)
        if train is None or not train.registered:
            return ctc.CommandResult.DONE if expected else ctc.CommandResult.UNKNOWN_TRAIN
        if isinstance(command, ctc.TextForDriver):  # 6.13.1
            fits = 0 < len(encode_text(command.text)) <= MAX_TEXT_BYTES
            taken = fits and self.rbc.outbox.post_text(train, command.text)
            return ctc.CommandResult.DONE if taken else ctc.CommandResult.REFUSED
        if "emergency_stop" not in self.declared.functions:  # 6.10.11, 6.10.12
            return ctc.CommandResult.REFUSED
        if isinstance(command, ctc.StopTrain):
            self.rbc.emergency.stop_unconditionally(train, StopCause.DISPATCHER)
        else:
            self.rbc.emergency.lift(train, StopCause.DISPATCHER)
        return ctc.CommandResult.DONE

    def send_status(self) -> None:
        self.send(ctc.RbcStatus(self.time(), tuple(each.engine for each in self.rbc.registration.registered)))

    def announce(self, change: ctc.TrainChange, train: Train) -> None:
        self.send(ctc.TrainEvent(change, train.engine, train.running_number))

    def announce_all(self) -> None:
        """CTC may have missed registrations while the link was down."""
        for train in self.rbc.registration.registered:
            self.announce(ctc.TrainChange.REGISTERED, train)

    def report(self, train: Train) -> None:
        """7.6.2.3, 7.6.2.4"""
        report, location = train.report, train.location
        if not (train.registered and train.data and report):
            return
        self.rbc.interlockings.inform(train)
        front_m = end_m = None
        if location and location.group.nid_lrbg == report.lrbg:
            sign = 1 if location.q_dir else -1
            front_m = sign * round(location.front_m)
            end_m = sign * round(train.legs[-1].reach_m) if train.legs else None
        self.send(
            ctc.TrainReport(
                train.engine,
                train.running_number,
                train.data.length_m,
                report.level,
                report.mode,
                report.speed_kmh,
                report.lrbg,
                front_m,
                end_m,
            )
        )

    def pass_on_alarm(self, kind: AlarmKind, subject: str) -> None:
        if not self.type_b:
            self.send(ctc.RbcAlarm(kind, subject))  # 7.6.2.3
