"""The maintenance unit (6.11), which has its own power supply and so outlasts a restart."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Protocol

from rbc_core.alarms import Alarm, AlarmKind
from rbc_core.maintenance.journal import Journal, Record
from rbc_core.maintenance.log import Category, Grade, LogEntry, LogQuery, Tally, analyse
from rbc_core.maintenance.view import (
    Anomaly,
    View,
)
from rbc_core.wire.ground.ctc import ClockTime, RbcStatus
from rbc_core.wire.radio import Message
from rbc_reference import display
from rbc_reference.function import Function
from rbc_reference.traffic_control import TIME_AT_POWER_ON

OWN = "RBC"
MAX_ALARMS = 1000
CYCLIC_WITHIN_S = 2.5
LONGEST_FOLD_S = 600.0
CLOCK_STEP_S = 5.0
ANOMALY_SHOWN_S = 300.0

GRADES = {
    AlarmKind.SELF_TEST_FAILED: Grade.CRITICAL,
    AlarmKind.CBI_LOST: Grade.CRITICAL,
    AlarmKind.NEAR_CAPACITY: Grade.MINOR,
    AlarmKind.INVALID_MESSAGE: Grade.MINOR,
    AlarmKind.CONNECTION_LOST: Grade.MINOR,
    AlarmKind.CSM_LOST: Grade.MINOR,
}
"""Any other alarm is major."""
SOLE_PEERS = {AlarmKind.TSRS_LOST: "TSRS", AlarmKind.CTC_LOST: "CTC", AlarmKind.CSM_LOST: "CSM"}
SILENCES = (AlarmKind.CBI_LOST, *SOLE_PEERS)


class Link(Protocol):
    @property
    def up(self) -> bool: ...


@dataclass(slots=True)
class Fold:
    """A logged message, and its cyclic repeats since."""

    first: Record
    gist: object
    began_s: float
    last_s: float
    repeats: int = 0


class Maintenance(Function):
    def install(self) -> None:
        self.alarms: tuple[Alarm, ...] = ()
        self.journal = Journal()
        self.links: dict[str, Link] = {}
        self.silent_peers: dict[str, Anomaly] = {}
        self.recent_alarms: dict[tuple[AlarmKind, str], tuple[float, Anomaly]] = {}
        self.folds: dict[tuple[str, bool, type], Fold] = {}
        self.own_clock = (TIME_AT_POWER_ON, 0.0)
        self.running = False

    def start(self) -> None:
        self.running = True

    def stop(self) -> None:
        while self.folds:
            self.close_fold(self.folds.popitem()[1])
        if self.running:
            self.event("stopped", OWN, "The RBC has stopped", Grade.MAJOR)
        self.own_clock = (self.time(), self.rbc.timers.now())
        self.running = False
        self.silent_peers.clear()

    def time(self) -> datetime:
        """6.11.1. While the RBC waits for CTC's time, the unit counts on from the last that it knew."""
        if self.rbc.traffic_control.clock_set[0] is not TIME_AT_POWER_ON and self.running:
            return self.rbc.traffic_control.time()
        time, at = self.own_clock
        return time + timedelta(seconds=self.rbc.timers.now() - at)

    def grade_of(self, kind: AlarmKind) -> Grade:
        return GRADES.get(kind, Grade.MAJOR)  # 6.11.7

    def record(
        self, category: Category, grade: Grade | None, source: str, code: str, content: object, times: int = 1
    ) -> Record:
        record = Record(
            self.journal.last_serial + 1, self.time(), category, grade, source, code, content, times
        )
        self.journal.add(record)
        return record

    def alarm(self, kind: AlarmKind, subject: str, text: str) -> None:
        source = subject or SOLE_PEERS.get(kind, OWN)
        record = self.record(Category.ALARM, self.grade_of(kind), source, kind.value, text)
        serial = self.alarms[-1].serial + 1 if self.alarms else 1
        self.alarms = (*self.alarms[1 - MAX_ALARMS :], Alarm(serial, kind, subject, text))
        anomaly = Anomaly(source, text, record.time)
        if kind in SILENCES:
            self.silent_peers[source] = anomaly
        else:
            self.recent_alarms[kind, source] = (self.rbc.timers.now(), anomaly)
        self.rbc.traffic_control.pass_on_alarm(kind, subject)

    def invalid_message(self, subject: str, cause: str) -> None:
        """7.1.7: the caller drops the message."""
        self.alarm(AlarmKind.INVALID_MESSAGE, subject, f"A message was dropped: {cause}")

    def event(self, code: str, source: str, text: str, grade: Grade = Grade.INFO) -> None:
        self.record(Category.EVENT, grade, source, code, text)

    def exchanged(self, peer: str, message: object, sent: bool) -> None:
        """6.11.2: every message that goes or comes passes here. Cyclic repeats are only counted."""
        category = Category.SENT if sent else Category.RECEIVED
        if isinstance(message, Message):
            self.record(category, None, peer, str(int(message.nid)), message)
            return
        if not sent and peer in self.silent_peers:
            del self.silent_peers[peer]
            self.event("heard_again", peer, f"{peer} is heard again")
        now, stream, gist = self.rbc.timers.now(), (peer, sent, type(message)), self.gist_of(message)
        if fold := self.folds.get(stream):
            cyclic = now - fold.last_s <= CYCLIC_WITHIN_S and now - fold.began_s <= LONGEST_FOLD_S
            if cyclic and (gist is fold.gist or gist == fold.gist) and not _clock_steps(fold, message, now):
                fold.repeats += 1
                fold.last_s = now
                return
            self.close_fold(fold)
        self.folds[stream] = Fold(
            self.record(category, None, peer, stream[2].__name__, message), gist, now, now
        )

    def gist_of(self, message: object) -> object:
        """What a message says, apart from the time."""
        if isinstance(message, RbcStatus):
            return message.registered
        return None if isinstance(message, ClockTime) else message

    def close_fold(self, fold: Fold) -> None:
        if fold.repeats:
            first, lasted_s = fold.first, fold.last_s - fold.began_s
            text = f"Entry {first.serial} was repeated {fold.repeats} times in {lasted_s:.1f} s"
            self.record(first.category, None, first.source, first.code, text, fold.repeats)

    def search(self, query: LogQuery) -> list[LogEntry]:
        return self.journal.search(query)  # 6.11.7, 6.11.8

    def analyse(self, query: LogQuery) -> list[Tally]:
        return analyse(self.journal.matching(query))  # 6.11.9

    def anomalies(self) -> list[Anomaly]:
        oldest_s = self.rbc.timers.now() - ANOMALY_SHOWN_S
        found = [*self.silent_peers.values()]
        found += [anomaly for at_s, anomaly in self.recent_alarms.values() if at_s >= oldest_s]
        if self.journal.disk and self.journal.disk.fault:
            found.append(Anomaly(OWN, self.journal.disk.fault))
        return found

    def view(self) -> View:
        return display.view_of(self.rbc)  # 6.11.3, 6.11.5, 6.11.6


def _clock_steps(fold: Fold, message: object, now_s: float) -> bool:
    first = fold.first.content
    if isinstance(message, ClockTime | RbcStatus) and isinstance(first, ClockTime | RbcStatus):
        return abs((message.time - first.time).total_seconds() - (now_s - fold.began_s)) > CLOCK_STEP_S
    return False
