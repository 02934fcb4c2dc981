"""Faults in deregistration and in the ending of sessions (6.3.2)."""

from rbc_core.wire.radio import UNKNOWN_LRBG, Level, Message, Mode
from rbc_defects.defect import EARLY, LATE, defect
from rbc_reference.sessions import Sessions
from rbc_reference.train import Report, Train


@defect("session-end-not-announced", "6.3.2.1")
class SessionEndNotAnnounced(Sessions):
    """A train that ends its session is deregistered without a word to CTC."""

    def on_session_end(self, train: Train) -> None:
        train.registered = False
        super().on_session_end(train)


@defect("expiry-not-announced", "6.3.2.2 6.3.2.3")
class ExpiryNotAnnounced(Sessions):
    """A train that is out of contact is deregistered without a word to CTC."""

    def on_expiry(self, train: Train) -> None:
        train.registered = False
        super().on_expiry(train)


@defect("deregistration-timer-early", "6.3.2.2 6.3.2.3")
class DeregistrationTimerEarly(Sessions):
    """A train that is out of contact is deregistered a fifth too early."""

    def expiry_s(self) -> float:
        return super().expiry_s() * EARLY


@defect("deregistration-timer-late", "6.3.2.2 6.3.2.3")
class DeregistrationTimerLate(Sessions):
    """A train that is out of contact is deregistered a fifth too late."""

    def expiry_s(self) -> float:
        return super().expiry_s() * LATE


@defect("reconnection-leaves-timer-running", "6.3.2.2", only="A")
class ReconnectionLeavesTimerRunning(Sessions):
    """A train that lost its connection is deregistered on time even though it has called again."""

    def on_connected(self, engine: int) -> None:
        self.trains.setdefault(engine, Train(engine))


@defect("end-of-mission-ignored", "6.3.2.4a 6.3.2.5a")
class EndOfMissionIgnored(Sessions):
    """End of mission brings no order to end the session."""

    def ends_mission(self, message: Message) -> bool:
        return False


@defect("foreign-lrbg-tolerated", "6.3.2.4b 6.3.2.5b")
class ForeignLrbgTolerated(Sessions):
    """A train whose LRBG is outside the RBC's area keeps its session."""

    def is_outside_area(self, report: Report) -> bool:
        return False


@defect("foreign-lrbg-no-text", "6.3.2.4b 6.3.2.5b", should="6.3.2.4b")
class ForeignLrbgNoText(Sessions):
    """A train outside the RBC's area is ordered to end its session, but its driver is not told why."""

    def order_end(self, train: Train, text: str | None = None) -> None:
        super().order_end(train)


@defect("change-to-ctcs2-ignored", "6.3.2.4d 6.3.2.5d")
class ChangeToCtcs2Ignored(Sessions):
    """A train that changes from CTCS-3 to CTCS-2 keeps its session."""

    def has_left_level_3(self, report: Report, before: Report | None) -> bool:
        return False


class _EndsWithoutCause(Sessions):
    def consider_ending(self, train: Train, message: Message, report: Report, before: Report | None) -> None:
        if self.is_unwanted(report):
            self.order_end(train)
        else:
            super().consider_ending(train, message, report, before)

    def is_unwanted(self, report: Report) -> bool:
        return False


@defect("lost-position-ends-session", "6.3.2.6a", only="B")
class LostPositionEndsSession(_EndsWithoutCause):
    """In OS, TR or PT, an unknown LRBG is taken for one outside the area, and the session is ended."""

    def is_unwanted(self, report: Report) -> bool:
        lost = report.mode in (Mode.OS, Mode.TR, Mode.PT) and report.lrbg == UNKNOWN_LRBG
        return lost or super().is_unwanted(report)


@defect("post-trip-ends-session", "6.3.2.6a", only="B")
class PostTripEndsSession(_EndsWithoutCause):
    """A train that reports PT is ordered to end its session."""

    def is_unwanted(self, report: Report) -> bool:
        return report.mode == Mode.PT or super().is_unwanted(report)


@defect("on-sight-or-trip-ends-session", "6.3.2.6a", only="B")
class OnSightOrTripEndsSession(_EndsWithoutCause):
    """A train that reports OS or TR is taken to have left RBC control, and is ordered to end its session."""

    def is_unwanted(self, report: Report) -> bool:
        return report.mode in (Mode.OS, Mode.TR) or super().is_unwanted(report)


@defect("ctcs2-ends-session", "6.3.2.6b", only="B")
class Ctcs2EndsSession(_EndsWithoutCause):
    """Any report in CTCS-2 ends the session, even if the train was never in CTCS-3."""

    def is_unwanted(self, report: Report) -> bool:
        return report.level == Level.CTCS2 or super().is_unwanted(report)
