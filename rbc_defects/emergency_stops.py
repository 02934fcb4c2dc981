"""Faults in sending, repeating and revoking emergency stops (6.10)."""

from dataclasses import replace

from rbc_core.line import Direction, Segment, SegmentKind
from rbc_core.wire.radio import Message, Mode, ToTrain
from rbc_defects.defect import EARLY, LATE, defect
from rbc_reference.emergency import IDENTITIES, Emergency
from rbc_reference.location import Leg, Location
from rbc_reference.outbox import UEM_TOPIC, Outbox
from rbc_reference.supervision import Supervision
from rbc_reference.train import Dispatch, Report, Stop, StopCause, Train

MOST_COPIES = 3
MISPLACED_M = 50


@defect("only-unconditional-stops", "6.10.1 6.10.6")
class OnlyUnconditionalStops(Emergency):
    """Where a conditional stop is due, an unconditional one is sent."""

    def stop_conditionally(self, train: Train, section: Segment) -> None:
        self.stop_unconditionally(train, StopCause.SECTION_AHEAD)


@defect("revocation-names-next-stop", "6.10.2")
class RevocationNamesNextStop(Emergency):
    """A revocation takes a new identifier from the counter."""

    def revoke(self, train: Train, stop: Stop) -> None:
        self.settle(train, stop)
        stop.nid_em = stop.nid_em % IDENTITIES + 1
        super().revoke(train, stop)


@defect("revocation-names-first-stop", "6.10.2")
class RevocationNamesFirstStop(Emergency):
    """Every revocation carries the identifier of the train's first stop."""

    def revoke(self, train: Train, stop: Stop) -> None:
        self.settle(train, stop)
        stop.nid_em = 1
        super().revoke(train, stop)


class _LetsThroughDuringStop(Outbox):
    topic_begins = ""

    def next_topic(self, train: Train) -> str | None:
        usual = super().next_topic(train)
        if usual is None and self.rbc.emergency.is_repeating_uem(train):
            return next((topic for topic in train.queue if topic.startswith(self.topic_begins)), None)
        return usual


@defect("text-between-repeats", "6.10.3")
class TextBetweenRepeats(_LetsThroughDuringStop):
    """Texts are still forwarded while an unconditional stop is being repeated."""

    topic_begins = "text"


@defect("conditional-stop-between-repeats", "6.10.3")
class ConditionalStopBetweenRepeats(_LetsThroughDuringStop):
    """Conditional stops are still sent while an unconditional one is being repeated."""

    topic_begins = "CEM"


class _RepeatsAfterAnswer(Emergency):
    conditional = False

    def on_answer(self, train: Train, message: Message) -> None:
        named = [stop for stop in train.stops if stop.nid_em == message["NID_EM"]]
        if all(bool(stop.section) != self.conditional for stop in named):
            super().on_answer(train, message)


@defect("unconditional-acknowledgement-ignored", "6.10.4")
class UnconditionalAcknowledgementIgnored(_RepeatsAfterAnswer):
    """Only the report of a trip ends the repeats of an unconditional stop."""


@defect("conditional-acknowledgement-ignored", "6.10.4")
class ConditionalAcknowledgementIgnored(_RepeatsAfterAnswer):
    """A conditional stop is repeated although the train has acknowledged it."""

    conditional = True


class _RepeatsInMode(Emergency):
    mode = Mode.TR

    def on_report(self, train: Train, before: Report | None) -> None:
        stops = train.stops
        if train.mode == self.mode:
            train.stops = []
        super().on_report(train, before)
        train.stops = stops


@defect("repeats-go-on-in-trip", "6.10.5")
class RepeatsGoOnInTrip(_RepeatsInMode):
    """A report in TR does not end the repeats."""


@defect("repeats-go-on-in-post-trip", "6.10.5")
class RepeatsGoOnInPostTrip(_RepeatsInMode):
    """A report in PT does not end the repeats."""

    mode = Mode.PT


@defect("next-section-shortened-unasked", "6.10.6")
class NextSectionShortenedUnasked(Supervision):
    """Running up, an occupied next block section brings a shorter MA, and no conditional stop."""

    def may_have_entered(self, train: Train, location: Location, previous: Leg, leg: Leg) -> bool:
        forgotten = not leg.segment.is_route and leg.segment.direction is Direction.UP
        return not forgotten and super().may_have_entered(train, location, previous, leg)


@defect("conditional-stop-inside-section", "6.10.6 6.10.20")
class ConditionalStopInsideSection(Emergency):
    """A conditional stop lies 50 m inside the occupied section."""

    def stop_location_m(self, train: Train, section: Segment) -> int | None:
        at_m = super().stop_location_m(train, section)
        return None if at_m is None else at_m + MISPLACED_M


@defect("own-occupation-taken-for-stray", "6.10.6 6.10.20")
class OwnOccupationTakenForStray(Emergency):
    """A train that answers that it has already passed the place of a conditional stop is tripped."""

    def on_conditional_answer(self, train: Train, stop: Stop, ignored: bool) -> None:
        super().on_conditional_answer(train, stop, ignored)
        if ignored:
            self.stop_unconditionally(train, StopCause.SECTION_AHEAD)


@defect("stop-lost-out-of-contact", "6.4.15 6.4.16 6.10.6 6.10.7 6.10.11 6.10.12")
class StopLostOutOfContact(Emergency):
    """A stop that falls due while the train has no connection counts as delivered."""

    def send(self, train: Train, stop: Stop) -> None:
        if not train.in_contact:
            self.settle(train, stop)
        super().send(train, stop)


@defect("stop-waits-for-acknowledgement", "6.10.6 6.10.11 6.10.12")
class StopWaitsForAcknowledgement(Outbox):
    """An emergency stop queues behind a message that the train has not acknowledged."""

    def send(self, train: Train, topic: str, dispatch: Dispatch) -> None:
        if not (train.unacknowledged and topic.startswith((UEM_TOPIC, "CEM"))):
            super().send(train, topic, dispatch)


@defect("stop-repeated-early", "6.10.15 6.10.16")
class StopRepeatedEarly(Emergency):
    """An emergency stop is repeated a fifth too early."""

    def repeat_s(self) -> float:
        return super().repeat_s() * EARLY


@defect("stop-repeated-late", "6.10.15 6.10.16")
class StopRepeatedLate(Emergency):
    """An emergency stop is repeated a fifth too late."""

    def repeat_s(self) -> float:
        return super().repeat_s() * LATE


@defect("stop-given-up", "6.10.15 6.10.16")
class StopGivenUp(Emergency):
    """An emergency stop is sent three times, and then no more."""

    def send(self, train: Train, stop: Stop) -> None:
        super().send(train, stop)
        self.rbc.timers.after((MOST_COPIES - 0.5) * self.repeat_s(), lambda: self.settle(train, stop))


@defect("any-acknowledgement-ends-repeats", "6.10.15 6.10.16")
class AnyAcknowledgementEndsRepeats(Emergency):
    """The identifier in the acknowledgement of an emergency stop is not looked at."""

    def on_answer(self, train: Train, message: Message) -> None:
        for stop in list(train.stops):
            super().on_answer(train, message.replace(NID_EM=stop.nid_em))


@defect("repeat-takes-new-identifier", "6.10.17")
class RepeatTakesNewIdentifier(Emergency):
    """Each repeat of an emergency stop takes the next identifier."""

    def compose(self, train: Train, stop: Stop) -> Message | None:
        if stop.sent:
            stop.nid_em = stop.nid_em % IDENTITIES + 1
        return super().compose(train, stop)


class _RecognisesOtherwise(Emergency):
    def recognises(self, train: Train, before: Report) -> bool:
        raise NotImplementedError

    def on_report(self, train: Train, before: Report | None) -> None:
        if before and not self.recognises(train, before):
            before = replace(before, mode=Mode.PT)
        super().on_report(train, before)


@defect("trip-exit-only-after-stop", "6.10.18 6.10.19")
class TripExitOnlyAfterStop(_RecognisesOtherwise):
    """The exit from trip is recognised only if the RBC itself had stopped the train."""

    def recognises(self, train: Train, before: Report) -> bool:
        return bool(train.stops)


@defect("trip-exit-only-after-trip-report", "6.10.18 6.10.19")
class TripExitOnlyAfterTripReport(_RecognisesOtherwise):
    """The exit from trip is recognised only if the report before was in TR."""

    def recognises(self, train: Train, before: Report) -> bool:
        return before.mode == Mode.TR


@defect("no-conditional-stop-at-starting-signal", "6.10.20", only="B")
class NoConditionalStopAtStartingSignal(Supervision):
    """An occupied departure route in front of the train brings a shorter MA, and no conditional stop."""

    def may_have_entered(self, train: Train, location: Location, previous: Leg, leg: Leg) -> bool:
        departure = leg.segment.kind is SegmentKind.DEPARTURE
        return not departure and super().may_have_entered(train, location, previous, leg)


@defect("one-stop-for-each-train", "6.10.1")
class OneStopForEachTrain(Emergency):
    """A train that is under a conditional stop is sent no unconditional one."""

    def stop_unconditionally(self, train: Train, cause: StopCause) -> None:
        if not train.stops:
            super().stop_unconditionally(train, cause)


@defect("conditional-repeats-go-on-in-trip", "6.10.5")
class ConditionalRepeatsGoOnInTrip(Emergency):
    """A conditional stop is repeated from a stored copy until it is acknowledged, even after a trip."""

    def install(self) -> None:
        super().install()
        self.copies: dict[Train, Message | None] = {}

    def compose(self, train: Train, stop: Stop) -> Message | None:
        message = super().compose(train, stop)
        if stop.section:
            message = self.copies[train] = message or self.copies.get(train)
            stop.sent = False
        return message

    def is_spent(self, train: Train, stop: Stop) -> bool:
        return stop.answered and super().is_spent(train, stop)


@defect("trip-exit-recognised-in-trip", "6.10.18 6.10.19")
class TripExitRecognisedInTrip(Emergency):
    """The exit from trip is recognised as soon as the train reports TR."""

    def on_report(self, train: Train, before: Report | None) -> None:
        super().on_report(train, before)
        if train.mode == Mode.TR:
            self.rbc.outbox.post(train, "trip exit", Message(ToTrain.TRIP_EXIT_RECOGNISED), needs_ack=True)


@defect("no-trip-exit-under-ctc-stop", "6.10.18 6.10.19")
class NoTripExitUnderCtcStop(Emergency):
    """The exit from trip is not recognised while CTC's stop stands."""

    def on_report(self, train: Train, before: Report | None) -> None:
        ordered = any(stop.cause is StopCause.DISPATCHER for stop in train.stops)
        super().on_report(train, train.report if ordered else before)
