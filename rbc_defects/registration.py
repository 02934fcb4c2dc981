"""Faults in registration (6.3.1)."""

from dataclasses import replace

from rbc_core.links import Key
from rbc_core.wire.ground import ctc
from rbc_core.wire.radio import UNKNOWN_LRBG, UNKNOWN_RUNNING_NUMBER, Message, ToTrack
from rbc_defects.defect import defect
from rbc_reference.connections import Connections
from rbc_reference.registration import Registration
from rbc_reference.restrictions import Restrictions
from rbc_reference.sessions import Sessions
from rbc_reference.traffic_control import TrafficControl
from rbc_reference.train import Train


def _has_invalid_position(train: Train) -> bool:
    return train.invalid_lrbg not in (None, UNKNOWN_LRBG)


def _has_unknown_position(train: Train) -> bool:
    return train.lrbg == UNKNOWN_LRBG and not _has_invalid_position(train)


@defect("disconnected-train-registered", "6.3.1.1a")
class DisconnectedTrainRegistered(Registration):
    """A train that was waiting to register is registered even after its connection has gone."""

    def is_connected(self, train: Train) -> bool:
        return True


@defect("connection-sought-by-running-number", "6.3.1.1a")
class ConnectionSoughtByRunningNumber(Registration):
    """A train's safe connection is looked up by its running number, so a connected train cannot register."""

    def is_connected(self, train: Train) -> bool:
        return train.running_number in self.rbc.connections.calls


@defect("registered-before-authentication", "6.3.1.1a")
class RegisteredBeforeAuthentication(Connections):
    """A caller is given to CTC as registered once it names a listed identity, before it proves its key."""

    def key_for(self, engine: int) -> Key | None:
        if key := super().key_for(engine):
            self.rbc.traffic_control.announce(ctc.TrainChange.REGISTERED, Train(engine))
        return key


@defect("registered-before-initialisation", "6.3.1.1c")
class RegisteredBeforeInitialisation(Registration):
    """Trains are registered before the TSRS has initialised the RBC."""

    def is_initialised(self) -> bool:
        return True


@defect("initialised-without-all-tsrs", "6.3.1.1c")
class InitialisedWithoutAllTsrs(Restrictions):
    """Initialisation is accepted although it lists a TSR that the RBC has not been given."""

    def holds_all(self, numbers: tuple[int, ...]) -> bool:
        return True


@defect("unknown-position-not-registered", "6.3.1.2", service="F9")
class UnknownPositionNotRegistered(Registration):
    """A train whose position is unknown is not registered."""

    def may_register(self, train: Train) -> bool:
        return super().may_register(train) and not _has_unknown_position(train)


@defect("invalid-position-not-registered", "6.3.1.2")
class InvalidPositionNotRegistered(Registration):
    """A train whose stored position is invalid is not registered."""

    def may_register(self, train: Train) -> bool:
        return super().may_register(train) and not _has_invalid_position(train)


@defect("capacity-alarm-early", "6.3.1.3 6.3.1.4")
class CapacityAlarmEarly(Registration):
    """The near-capacity alarm comes one train too early."""

    def is_near_capacity(self, room: int) -> bool:
        return super().is_near_capacity(room - 1)


@defect("capacity-alarm-late", "6.3.1.3 6.3.1.4")
class CapacityAlarmLate(Registration):
    """The near-capacity alarm comes one train too late."""

    def is_near_capacity(self, room: int) -> bool:
        return super().is_near_capacity(room + 1)


@defect("registration-not-announced", "6.3.1.5")
class RegistrationNotAnnounced(TrafficControl):
    """CTC gets no registration event."""

    def announce(self, change: ctc.TrainChange, train: Train) -> None:
        if change is not ctc.TrainChange.REGISTERED:
            super().announce(change, train)


@defect("running-number-lost", "6.3.1.5")
class RunningNumberLost(TrafficControl):
    """The registration event gives CTC the running number as unknown."""

    def send(self, message: ctc.CtcMessage) -> None:
        if isinstance(message, ctc.TrainEvent) and message.change is ctc.TrainChange.REGISTERED:
            message = replace(message, running_number=UNKNOWN_RUNNING_NUMBER)
        super().send(message)


@defect("parameters-before-session", "6.3.1.6")
class ParametersBeforeSession(Sessions):
    """Position report and MA request parameters follow the system version, before the session stands."""

    def open(self, train: Train) -> None:
        super().open(train)
        self.rbc.registration.send_parameters(train)


@defect("no-text-for-unknown-position", "6.3.1.7")
class NoTextForUnknownPosition(Registration):
    """The driver is told of an invalid position, but not of an unknown one."""

    def on_start_without_position(self, train: Train) -> None:
        train.awaits_acceptance = True
        if not _has_unknown_position(train):
            super().on_start_without_position(train)


@defect("no-text-for-invalid-position", "6.3.1.7")
class NoTextForInvalidPosition(Registration):
    """The driver is told of an unknown position, but not of an invalid one."""

    def on_start_without_position(self, train: Train) -> None:
        train.awaits_acceptance = True
        if not _has_invalid_position(train):
            super().on_start_without_position(train)


@defect("national-values-without-position", "6.3.1.8")
class NationalValuesWithoutPosition(Registration):
    """The configuration parameters go to a train whose position is not known."""

    def position_is_known(self, train: Train) -> bool:
        return True


@defect("national-values-before-report", "6.3.1.8")
class NationalValuesBeforeReport(Sessions):
    """The configuration parameters are sent as soon as the session stands, before any position report."""

    def receive(self, engine: int, message: Message) -> None:
        super().receive(engine, message)
        if message.nid == ToTrack.SESSION_ESTABLISHED:
            self.rbc.registration.send_national_values(self.trains[engine])


@defect("national-values-one-region", "6.3.1.9 6.3.1.10")
class NationalValuesOneRegion(Registration):
    """The configuration parameters name only the RBC's own region."""

    def regions(self) -> list[int]:
        return [self.area.nid_c]
