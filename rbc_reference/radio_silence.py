"""The alarm for a train that is no longer heard (7.5.3)."""

from functools import partial

from rbc_core.alarms import AlarmKind
from rbc_reference.function import Function
from rbc_reference.timers import Watchdog
from rbc_reference.train import Session, Train


class RadioSilence(Function):
    def limit_s(self, train: Train) -> float:
        return self.declared.radio_timeout_s + self.rbc.radio_holes.grace_s(train)

    def on_heard_from(self, train: Train) -> None:
        train.reported_lost = False
        train.silence = train.silence or Watchdog(self.rbc.timers, partial(self.on_silence, train))
        train.silence.set(self.limit_s(train))

    def on_silence(self, train: Train) -> None:
        current = self.rbc.sessions.trains.get(train.engine) is train
        if current and train.session in (Session.ESTABLISHED, Session.ENDING):
            self.report_lost(train, "is silent")

    def on_disconnected(self, train: Train) -> None:
        if not self.rbc.radio_holes.grace_s(train):
            self.report_lost(train, "is out of contact")

    def report_lost(self, train: Train, how: str) -> None:
        """Once, until it is heard again."""
        if not train.reported_lost:
            train.reported_lost = True
            self.rbc.maintenance.alarm(AlarmKind.TRAIN_LOST, str(train.engine), f"Train {train.engine} {how}")
