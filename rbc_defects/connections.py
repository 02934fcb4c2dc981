"""Faults in the handling of safe connections (6.2)."""

from rbc_core.alarms import AlarmKind
from rbc_core.links import Key, RadioConnection
from rbc_defects.defect import EARLY, LATE, defect
from rbc_reference.connections import Connections
from rbc_reference.maintenance import Maintenance
from rbc_reference.registration import Registration
from rbc_reference.train import Session


@defect("train-list-inverted", "6.2.2")
class TrainListInverted(Connections):
    """The configured list is taken for one of barred trains: those on it are refused, and others let in."""

    def key_for(self, engine: int) -> Key | None:
        keys = self.rbc.installation.train_keys
        return None if engine in keys else next(iter(keys.values()), None)


@defect("unlisted-train-accepted", "6.2.2")
class UnlistedTrainAccepted(Connections):
    """A train that is not in the configured list is tried with the key of the first one that is."""

    def key_for(self, engine: int) -> Key | None:
        return super().key_for(engine) or next(iter(self.rbc.installation.train_keys.values()), None)


@defect("second-train-displaces-first", "6.2.3")
class SecondTrainDisplacesFirst(Connections):
    """When a second train connects, the first one's safe connection is released."""

    def accept(self, engine: int, connection: RadioConnection) -> None:
        if len(self.calls) == 1:
            self.release(next(iter(self.calls)))
        super().accept(engine, connection)


@defect("hang-up-releases-all", "6.2.3")
class HangUpReleasesAll(Connections):
    """When one train disconnects, the safe connections of all the others are released with it."""

    def on_hang_up(self, engine: int) -> None:
        for each in list(self.calls):
            self.release(each)


@defect("hang-up-unnoticed", "6.2.4")
class HangUpUnnoticed(Connections):
    """A train that disconnects in mid-session still counts as connected, so its next call is refused."""

    def on_hang_up(self, engine: int) -> None:
        if self.rbc.sessions.trains[engine].session is not Session.ESTABLISHED:
            super().on_hang_up(engine)


@defect("silence-timer-early", "6.2.5 6.2.6")
class SilenceTimerEarly(Connections):
    """A silent train's connection is released a fifth too early."""

    def silence_limit_s(self) -> float:
        return super().silence_limit_s() * EARLY


@defect("silence-timer-late", "6.2.5 6.2.6")
class SilenceTimerLate(Connections):
    """A silent train's connection is released a fifth too late."""

    def silence_limit_s(self) -> float:
        return super().silence_limit_s() * LATE


class _DuplicateAlarm(Connections):
    def alarm(self, engine: int) -> None:
        self.rbc.maintenance.alarm(AlarmKind.DUPLICATE_TRAIN, str(engine), f"Train {engine} called twice")


@defect("duplicate-call-accepted", "6.2.7 6.2.8")
class DuplicateCallAccepted(_DuplicateAlarm):
    """A second call with a connected train's identity replaces the first, where both should end."""

    def on_duplicate(self, engine: int, connection: RadioConnection) -> None:
        self.release(engine)
        self.accept(engine, connection)
        self.alarm(engine)


@defect("duplicate-call-leaves-first", "6.2.7 6.2.8")
class DuplicateCallLeavesFirst(_DuplicateAlarm):
    """A second call with a connected train's identity is refused, but the first connection stays."""

    def on_duplicate(self, engine: int, connection: RadioConnection) -> None:
        connection.release()
        self.alarm(engine)


@defect("duplicate-call-no-alarm", "6.2.8", only="B")
class DuplicateCallNoAlarm(Maintenance):
    """A second call with a connected train's identity raises no alarm."""

    def alarm(self, kind: AlarmKind, subject: str, text: str) -> None:
        if kind is not AlarmKind.DUPLICATE_TRAIN:
            super().alarm(kind, subject, text)


class _RoomForEveryCaller(Registration):
    def has_room(self) -> bool:
        return True


@defect("connection-limit-high", "6.2.9 6.3.1.1b", also=(_RoomForEveryCaller,))
class ConnectionLimitHigh(Connections):
    """One call more than the maximum is taken, and its train is registered."""

    def is_full(self) -> bool:
        return len(self.calls) > self.declared.max_connections


@defect("connection-limit-low", "6.2.9 6.3.1.1b")
class ConnectionLimitLow(Connections):
    """The last call that should fit is refused."""

    def is_full(self) -> bool:
        return len(self.calls) >= self.declared.max_connections - 1
