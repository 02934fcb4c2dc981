"""Faults in the clock and the log (6.11.1, 6.11.2, 6.11.7 to 6.11.9, 7.6.2.5, 8.1.7, 8.2.7)."""

from dataclasses import replace
from datetime import datetime, timedelta

from rbc_core.alarms import AlarmKind
from rbc_core.maintenance.analyser import CSM
from rbc_core.maintenance.log import Category, Grade, LogEntry, LogQuery, Tally
from rbc_core.wire.ground.tsrs import TsrReply
from rbc_core.wire.radio import Message
from rbc_defects.defect import defect
from rbc_reference.maintenance import Maintenance
from rbc_reference.traffic_control import TIME_AT_POWER_ON, TrafficControl


@defect("clock-set-once", "7.6.2.5")
class ClockSetOnce(TrafficControl):
    """The clock is set from CTC at start-up, and never corrected."""

    def set_clock(self, time: datetime) -> None:
        if self.clock_set[0] is TIME_AT_POWER_ON:
            super().set_clock(time)


@defect("clock-never-put-back", "7.6.2.5")
class ClockNeverPutBack(TrafficControl):
    """The clock is only ever corrected forwards."""

    def set_clock(self, time: datetime) -> None:
        super().set_clock(max(time, self.time()))


@defect("log-on-own-clock", "6.11.1")
class LogOnOwnClock(Maintenance):
    """The maintenance unit takes CTC's time once, and stamps the log by its own clock from then on."""

    offset: timedelta | None = None

    def time(self) -> datetime:
        uptime = TIME_AT_POWER_ON + timedelta(seconds=self.rbc.timers.now())
        if self.offset is None and self.rbc.traffic_control.clock_set[0] is not TIME_AT_POWER_ON:
            self.offset = super().time() - uptime
        return uptime + (self.offset or timedelta())


@defect("log-clock-lost-with-ctc", "6.11.1")
class LogClockLostWithCtc(Maintenance):
    """The alarm for a lost CTC is stamped with the time since power-on."""

    ctc_is_lost = False

    def alarm(self, kind: AlarmKind, subject: str, text: str) -> None:
        self.ctc_is_lost = kind is AlarmKind.CTC_LOST
        super().alarm(kind, subject, text)
        self.ctc_is_lost = False

    def time(self) -> datetime:
        return (
            TIME_AT_POWER_ON + timedelta(seconds=self.rbc.timers.now())
            if self.ctc_is_lost
            else super().time()
        )


@defect("log-omits-messages-to-trains", "6.11.2")
class LogOmitsMessagesToTrains(Maintenance):
    """Of the messages to trains, only those that ask for acknowledgement are logged."""

    def exchanged(self, peer: str, message: object, sent: bool) -> None:
        if not (sent and peer.isdecimal() and isinstance(message, Message)) or message["M_ACK"]:
            super().exchanged(peer, message, sent)


@defect("log-omits-replies", "6.11.2")
class LogOmitsReplies(Maintenance):
    """Replies to the TSRS are not logged."""

    def exchanged(self, peer: str, message: object, sent: bool) -> None:
        if not isinstance(message, TsrReply):
            super().exchanged(peer, message, sent)


@defect("log-omits-neighbours", "6.11.2")
class LogOmitsNeighbours(Maintenance):
    """Messages from neighbouring RBCs are not logged."""

    def exchanged(self, peer: str, message: object, sent: bool) -> None:
        if sent or peer not in self.line.rbcs:
            super().exchanged(peer, message, sent)


@defect("log-folds-changes", "6.11.2")
class LogFoldsChanges(Maintenance):
    """Every message from a CBI is taken for a repeat, so its changes are not logged."""

    def exchanged(self, peer: str, message: object, sent: bool) -> None:
        fold = self.folds.get((peer, sent, type(message)))
        super().exchanged(peer, fold.gist if fold and peer in self.area.cbis else message, sent)


@defect("log-cleared-by-restart", "6.11.2")
class LogClearedByRestart(Maintenance):
    """What was logged before a restart is lost."""

    lost_through = 0

    def clear(self) -> None:
        self.lost_through = self.journal.last_serial

    def search(self, query: LogQuery) -> list[LogEntry]:
        return super().search(replace(query, after_serial=max(query.after_serial, self.lost_through)))


@defect("alarms-all-one-grade", "6.11.7")
class AlarmsAllOneGrade(Maintenance):
    """Every alarm and event is shown as information."""

    def grade_of(self, kind: AlarmKind) -> Grade:
        return Grade.INFO

    def event(self, code: str, source: str, text: str, grade: Grade = Grade.INFO) -> None:
        super().event(code, source, text)


@defect("grade-filter-ignored", "6.11.7")
class GradeFilterIgnored(Maintenance):
    """Whichever grade is chosen, all are shown."""

    def search(self, query: LogQuery) -> list[LogEntry]:
        return super().search(replace(query, grade=None))


@defect("source-search-skips-events", "6.11.8")
class SourceSearchSkipsEvents(Maintenance):
    """A search by source finds alarms, but no events."""

    def search(self, query: LogQuery) -> list[LogEntry]:
        return [each for each in super().search(query) if not query.source or each.category != Category.EVENT]


@defect("code-search-by-suffix", "6.11.8")
class CodeSearchBySuffix(Maintenance):
    """A search by code compares only the last four characters."""

    def search(self, query: LogQuery) -> list[LogEntry]:
        if query.code is None:
            return super().search(query)
        return [
            each for each in super().search(replace(query, code=None)) if each.code[-4:] == query.code[-4:]
        ]


@defect("keyword-only-at-start", "6.11.8")
class KeywordOnlyAtStart(Maintenance):
    """A keyword is found only at the start of a text."""

    def search(self, query: LogQuery) -> list[LogEntry]:
        return [each for each in super().search(query) if each.text.startswith(query.keyword or "")]


@defect("analysis-counts-alarms-once", "6.11.9")
class AnalysisCountsAlarmsOnce(Maintenance):
    """The analysis counts an alarm once, however often it was raised."""

    def analyse(self, query: LogQuery) -> list[Tally]:
        return [
            replace(each, count=1) if each.category is Category.ALARM else each
            for each in super().analyse(query)
        ]


@defect("log-kept-29-days", "8.1.7 8.2.7")
class LogKept29Days(Maintenance):
    """Entries are dropped a day too soon."""

    def search(self, query: LogQuery) -> list[LogEntry]:
        return [each for each in super().search(query) if (self.time() - each.time).days < 29]


@defect("messages-kept-a-week", "8.1.7 8.2.7")
class MessagesKeptAWeek(Maintenance):
    """Alarms and events are kept for 30 days, but messages for only 7."""

    def search(self, query: LogQuery) -> list[LogEntry]:
        return [each for each in super().search(query) if each.grade or (self.time() - each.time).days < 7]


@defect("csm-messages-not-logged", "6.11.2", only="B")
class CsmMessagesNotLogged(Maintenance):
    """What passes on the serial line to CSM is left out of the log."""

    def exchanged(self, peer: str, message: object, sent: bool) -> None:
        if peer != CSM:
            super().exchanged(peer, message, sent)
