"""Faults in ending the session at a level boundary (6.3.2.4 to 6.3.2.6)."""

from rbc_core.wire.radio import Level, Packet
from rbc_defects.defect import EARLY, LATE, defect
from rbc_reference.levels import Levels
from rbc_reference.location import Location
from rbc_reference.sessions import Sessions
from rbc_reference.train import Report, Train

SHORT_BY_M = 50

_MISSED_ENTRY = "6.3.2.4e 6.3.2.5e"


@defect("entry-time-early", _MISSED_ENTRY, should="6.3.2.4e")
class EntryTimeEarly(Levels):
    """A train that stays in CTCS-2 past the execution point is dismissed too soon."""

    def entry_limit_s(self) -> float:
        return super().entry_limit_s() * EARLY


@defect("entry-time-late", _MISSED_ENTRY, should="6.3.2.4e")
class EntryTimeLate(Levels):
    """A train that stays in CTCS-2 past the execution point is dismissed too late."""

    def entry_limit_s(self) -> float:
        return super().entry_limit_s() * LATE


@defect("entry-distance-short", _MISSED_ENTRY, should="6.3.2.4e")
class EntryDistanceShort(Levels):
    """A train in CTCS-2 may run too short a way past the execution point."""

    def entry_limit_m(self) -> float:
        return super().entry_limit_m() * EARLY


@defect("entry-distance-long", _MISSED_ENTRY, should="6.3.2.4e")
class EntryDistanceLong(Levels):
    """A train in CTCS-2 may run too far past the execution point."""

    def entry_limit_m(self) -> float:
        return super().entry_limit_m() * LATE


@defect("entry-timer-not-stopped", "6.3.2.5e", only="B")
class EntryTimerNotStopped(Levels):
    """A train that changes to CTCS-3 late, but in time, is dismissed all the same."""

    def has_missed_entry(self, train: Train) -> bool:
        was_running = train.entry is not None and train.entry.passed
        missed = super().has_missed_entry(train)
        if not was_running and train.entry is not None and train.entry.passed:
            self.rbc.timers.after(self.entry_limit_s(), lambda: self.rbc.sessions.order_end(train))
        return missed


@defect("order-to-stay-ends-session", "6.3.2.6b", only="B")
class OrderToStayEndsSession(Levels):
    """A train that is kept in CTCS-2 is dismissed as well."""

    def order_to_stay(self, train: Train, location: Location, origin_m: int) -> list[Packet]:
        self.rbc.timers.after(0.0, lambda: self.rbc.sessions.order_end(train))
        return super().order_to_stay(train, location, origin_m)


@defect("exit-waits-for-rear", "6.3.2.4d 6.3.2.5d")
class ExitWaitsForRear(Sessions):
    """A change to CTCS-2 on the move is no reason to end the session until the rear has passed too."""

    def has_left_level_3(self, report: Report, before: Report | None) -> bool:
        return not report.speed_kmh and super().has_left_level_3(report, before)


@defect("exit-judged-by-front", "6.3.2.4c 6.3.2.5c")
class ExitJudgedByFront(Sessions):
    """A train is taken to have left the area as soon as its front has."""

    def rear_m(self, location: Location) -> float:
        return location.front_m


@defect("exit-needs-level-report", "6.3.2.4c 6.3.2.5c")
class ExitNeedsLevelReport(Sessions):
    """A train that still reports CTCS-3 is never taken to have left over a level boundary."""

    def has_left_area(self, train: Train) -> bool:
        return (train.level != Level.CTCS3 or train.handed_over) and super().has_left_area(train)


@defect("entry-timer-starts-short-of-boundary", "6.3.2.5e", only="B")
class EntryTimerStartsShortOfBoundary(Levels):
    """The time for the change to CTCS-3 runs from 50 m before the boundary."""

    def has_missed_entry(self, train: Train) -> bool:
        entry, location = train.entry, train.location
        if entry and location and not entry.passed and self.past_boundary_m(entry, location) > -SHORT_BY_M:
            entry.passed = True
            self.rbc.timers.after(self.entry_limit_s(), lambda: self.on_entry_overdue(train, entry))
        return super().has_missed_entry(train)


@defect("entry-judged-by-estimated-front", "6.3.2.4c 6.3.2.5c")
class EntryJudgedByEstimatedFront(Sessions):
    """A train whose estimated front is set back over the boundary is taken to have left the area."""

    def has_left_area(self, train: Train) -> bool:
        if train.location and self.rbc.conditions.governs(train.location.front, train.location.direction):
            train.has_been_inside = True
        return super().has_left_area(train)
