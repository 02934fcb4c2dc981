"""Declared alarms and events that are missing, or name nobody (6.11.2)."""

from rbc_core.alarms import AlarmKind
from rbc_core.maintenance.log import Grade
from rbc_defects.defect import defect
from rbc_reference.maintenance import OWN, Maintenance


class _DropsAlarms(Maintenance):
    dropped: tuple[AlarmKind, ...]

    def alarm(self, kind: AlarmKind, subject: str, text: str) -> None:
        if kind not in self.dropped:
            super().alarm(kind, subject, text)


@defect("invalid-message-alarm-anonymous", "6.11.2")
class InvalidMessageAlarmAnonymous(Maintenance):
    """The alarm for an invalid message does not say who sent it."""

    def invalid_message(self, subject: str, cause: str) -> None:
        super().invalid_message("", cause)


@defect("failed-handover-no-alarm", "6.11.2")
class FailedHandoverNoAlarm(_DropsAlarms):
    """A failed handover raises no alarm."""

    dropped = (AlarmKind.HANDOVER_FAILED,)


@defect("lost-redundancy-no-alarm", "6.11.2")
class LostRedundancyNoAlarm(_DropsAlarms):
    """The loss of a half, or of one connection, goes unnoticed until the last one fails."""

    dropped = (AlarmKind.HALF_LOST, AlarmKind.CONNECTION_LOST)


@defect("failed-self-test-no-alarm", "6.11.2")
class FailedSelfTestNoAlarm(_DropsAlarms):
    """After a failed self-test the RBC stays out of service, and does not say why."""

    dropped = (AlarmKind.SELF_TEST_FAILED,)


@defect("events-under-own-name", "6.11.2")
class EventsUnderOwnName(Maintenance):
    """Every event has the RBC for its source, whichever train it is about."""

    def event(self, code: str, source: str, text: str, grade: Grade = Grade.INFO) -> None:
        super().event(code, OWN, text, grade)


@defect("events-without-code", "6.11.2")
class EventsWithoutCode(Maintenance):
    """Events have a text, but no code."""

    def event(self, code: str, source: str, text: str, grade: Grade = Grade.INFO) -> None:
        super().event("", source, text, grade)
