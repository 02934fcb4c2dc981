"""Emergency stops that go wrong for one kind, in one place, or the second time round (6.10)."""

from rbc_core.line import Segment
from rbc_core.wire.radio import Message, Mode
from rbc_defects.defect import LATE, defect
from rbc_reference.emergency import IDENTITIES, Emergency
from rbc_reference.location import Leg, Location
from rbc_reference.outbox import CEM_TOPIC, Outbox
from rbc_reference.restriction_notices import ORDER_TOPIC
from rbc_reference.supervision import Supervision
from rbc_reference.train import Report, Stop, StopCause, Train


@defect("restriction-between-repeats", "6.10.3")
class RestrictionBetweenRepeats(Outbox):
    """New restrictions are still sent while an unconditional stop is being repeated."""

    def next_topic(self, train: Train) -> str | None:
        if ORDER_TOPIC in train.queue and self.rbc.emergency.is_repeating_uem(train):
            return ORDER_TOPIC
        return super().next_topic(train)


@defect("stop-queues-behind-authority", "6.10.6")
class StopQueuesBehindAuthority(Outbox):
    """Messages go in the order in which they fell due, so an MA that was held back precedes a stop."""

    def next_topic(self, train: Train) -> str | None:
        topic = super().next_topic(train)
        return next(iter(train.queue)) if topic and topic.startswith(CEM_TOPIC) else topic


@defect("acknowledgement-of-repeat-ignored", "6.10.4")
class AcknowledgementOfRepeatIgnored(Emergency):
    """An acknowledgement ends the repeats only if it comes before the first of them."""

    repeated: frozenset[Stop] = frozenset()

    def compose(self, train: Train, stop: Stop) -> Message | None:
        if stop.sent:
            self.repeated |= {stop}
        return super().compose(train, stop)

    def on_answer(self, train: Train, message: Message) -> None:
        if not any(stop in self.repeated and stop.nid_em == message["NID_EM"] for stop in train.stops):
            super().on_answer(train, message)


class _ShortensUnasked(Supervision):
    def skips_stop(self, train: Train, previous: Leg, leg: Leg) -> bool:
        return False

    def may_have_entered(self, train: Train, location: Location, previous: Leg, leg: Leg) -> bool:
        skipped = self.skips_stop(train, previous, leg)
        return not skipped and super().may_have_entered(train, location, previous, leg)


@defect("one-conditional-stop-for-each-session", "6.10.6")
class OneConditionalStopForEachSession(_ShortensUnasked):
    """After a train's first emergency stop, an occupied next section only shortens its MA."""

    def skips_stop(self, train: Train, previous: Leg, leg: Leg) -> bool:
        return bool(train.last_nid_em) or super().skips_stop(train, previous, leg)


@defect("no-conditional-stop-for-loop", "6.10.20", only="B")
class NoConditionalStopForLoop(_ShortensUnasked):
    """An occupied diverging route in front of the train brings a shorter MA, and no conditional stop."""

    def skips_stop(self, train: Train, previous: Leg, leg: Leg) -> bool:
        return leg.segment.diverging or super().skips_stop(train, previous, leg)


@defect("second-ctc-stop-not-sent", "6.10.11 6.10.12")
class SecondCtcStopNotSent(Emergency):
    """A train's mark as stopped by CTC outlasts the cancellation, so a second stop is only confirmed."""

    marked: frozenset[Train] = frozenset()

    def order(self, train: Train, cause: StopCause, section: Segment | None) -> None:
        if cause is StopCause.DISPATCHER:
            if train in self.marked:
                return
            self.marked |= {train}
        super().order(train, cause, section)


@defect("one-ctc-stop-at-a-time", "6.10.11 6.10.12")
class OneCtcStopAtATime(Emergency):
    """While one train is stopped by CTC, a stop for another is confirmed but not sent."""

    def stop_unconditionally(self, train: Train, cause: StopCause) -> None:
        taken = any(stop.cause is cause for each in self.rbc.sessions.trains.values() for stop in each.stops)
        if cause is not StopCause.DISPATCHER or not taken:
            super().stop_unconditionally(train, cause)


@defect("conditional-stop-repeated-late", "6.10.15 6.10.16")
class ConditionalStopRepeatedLate(Emergency):
    """A conditional stop is repeated a fifth too late, and an unconditional one on time."""

    factor = 1.0

    def send(self, train: Train, stop: Stop) -> None:
        self.factor = LATE if stop.section else 1.0
        super().send(train, stop)

    def repeat_s(self) -> float:
        return super().repeat_s() * self.factor


@defect("stop-repeated-a-tenth-late", "6.10.15 6.10.16")
class StopRepeatedATenthLate(Emergency):
    """An emergency stop is repeated a tenth too late."""

    def repeat_s(self) -> float:
        return super().repeat_s() * 1.1


@defect("conditional-repeat-takes-new-identifier", "6.10.17")
class ConditionalRepeatTakesNewIdentifier(Emergency):
    """A conditional stop is composed afresh for each repeat, under the next identifier."""

    def compose(self, train: Train, stop: Stop) -> Message | None:
        if stop.sent and stop.section:
            stop.nid_em = stop.nid_em % IDENTITIES + 1
        return super().compose(train, stop)


@defect("conditional-stop-ends-with-call", "6.10.6")
class ConditionalStopEndsWithCall(Emergency):
    """A conditional stop that has been sent counts as delivered once its connection has ended."""

    def on_disconnected(self, train: Train) -> None:
        for stop in train.stops:
            if stop.section and stop.sent:
                self.settle(train, stop)
        super().on_disconnected(train)


@defect("trip-exit-recognised-once", "6.10.18 6.10.19")
class TripExitRecognisedOnce(Emergency):
    """Only the first exit from trip in a session is recognised."""

    recognised: frozenset[Train] = frozenset()

    def on_report(self, train: Train, before: Report | None) -> None:
        super().on_report(train, train.report if train in self.recognised else before)
        if train.mode == Mode.PT:
            self.recognised |= {train}
