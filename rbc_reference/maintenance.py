"""The maintenance unit, which has its own power supply."""

from rbc_core.alarms import Alarm, AlarmKind
from rbc_reference.function import Function

MAX_ALARMS = 1000


class Maintenance(Function):
    def install(self) -> None:
        self.alarms: tuple[Alarm, ...] = ()

    def alarm(self, kind: AlarmKind, subject: str, text: str) -> None:
        serial = self.alarms[-1].serial + 1 if self.alarms else 1
        self.alarms = (*self.alarms[1 - MAX_ALARMS :], Alarm(serial, kind, subject, text))
        self.rbc.traffic_control.pass_on_alarm(kind, subject)

    def invalid_message(self, subject: str, cause: str) -> None:
        """7.1.7: the caller drops the message."""
        self.alarm(AlarmKind.INVALID_MESSAGE, subject, f"A message was dropped: {cause}")

    def exchanged(self, peer: str, message: object, sent: bool) -> None:
        """6.11.2: every message that goes or comes passes here."""
