"""Faults in giving authorities (6.4.1, 6.4.2, 6.4.5 to 6.4.8, 6.4.24)."""

from collections.abc import Sequence
from dataclasses import replace

from rbc_core.line import Path, Segment
from rbc_core.wire.radio import Level, Message, Mode
from rbc_defects.defect import defect
from rbc_reference.allocation import Allocation
from rbc_reference.authorities import TOPIC, Authorities
from rbc_reference.description import Description
from rbc_reference.location import Leg
from rbc_reference.outbox import Outbox
from rbc_reference.restriction_notices import ORDER_TOPIC, REVOCATION_TOPIC
from rbc_reference.shunting import Shunting
from rbc_reference.train import Dispatch, Report, Train


@defect("authority-ends-inside-section", "6.4.1")
class AuthorityEndsInsideSection(Description):
    """An MA that is limited by its length alone ends in the middle of its last block section."""

    def end_m(self, legs: Sequence[Leg]) -> int:
        last = legs[-1]
        if last.segment.is_route or last.on_sight or not self.rbc.conditions.section_after(last.segment):
            return super().end_m(legs)
        return round(last.end_m - last.segment.length_m / 2)


@defect("authority-includes-overlap", "6.4.1")
class AuthorityIncludesOverlap(Description):
    """The end of authority is put at the end of a 50 m overlap, inside the next section or route."""

    def end_m(self, legs: Sequence[Leg]) -> int:
        return super().end_m(legs) + 50


@defect("section-given-twice", "6.4.2")
class SectionGivenTwice(Allocation):
    """Any section that the CBI shows free is given to a train, even if another train holds it."""

    def is_free_for(self, train: Train, section: Segment) -> bool:
        return True

    def rest_is_free_for(self, train: Train, section: Segment, rest: Path) -> bool:
        return True

    def has_other_train(self, train: Train, section: Segment) -> bool:
        return False


@defect("sections-never-freed", "6.4.2")
class SectionsNeverFreed(Allocation):
    """The sections of an MA stay allocated after the train has been deregistered."""

    def update(self, train: Train) -> None:
        if train.legs or train not in self.claims:
            super().forget(train)
            super().update(train)

    def forget(self, train: Train) -> None:
        pass


@defect("authority-after-trip", "6.4.5a")
class AuthorityAfterTrip(Authorities):
    """A train in TR or PT is given an MA."""

    def mode_allows(self, train: Train) -> bool:
        return super().mode_allows(train) or (train.mode in (Mode.TR, Mode.PT) and train.wants_authority)


class _ShuntingKeepsSession(Shunting):
    def on_message(self, train: Train, message: Message) -> None:
        if train.mode != Mode.SH:
            super().on_message(train, message)


@defect("mode-unchecked", "6.4.5a", also=(_ShuntingKeepsSession,))
class ModeUnchecked(Authorities):
    """The reported mode is not looked at: any train in CTCS-3 keeps its session and is given an MA."""

    def mode_allows(self, train: Train) -> bool:
        return train.report is not None and train.report.level == Level.CTCS3


@defect("authority-without-train-data", "6.4.5b")
class AuthorityWithoutTrainData(Authorities):
    """A train is given an MA before it has sent valid train data."""

    def has_train_data(self, train: Train) -> bool:
        return True


@defect("authority-before-initialisation", "6.4.5c")
class AuthorityBeforeInitialisation(Authorities):
    """A train that has sent its data is given an MA before the TSRS has initialised the RBC."""

    def has_train_data(self, train: Train) -> bool:
        return train.data is not None

    def is_initialised(self) -> bool:
        return True


class _ExtendsOnlyWhenTrainSpeaks(Authorities):
    """This is lawful. An RBC that extends unasked would hide that it ignores a request or a report."""

    def on_ground_change(self) -> None:
        for train in self.rbc.sessions.trains.values():
            self.review(train, may_extend=False)
            self.rbc.outbox.wake(train)


@defect("request-not-evaluated", "6.4.6a 6.4.7a")
class RequestNotEvaluated(_ExtendsOnlyWhenTrainSpeaks):
    """An MA request is only noted. A new or longer MA waits for the next position report."""

    def on_request(self, train: Train) -> None:
        train.wants_authority = True


@defect("report-not-evaluated", "6.4.6b 6.4.7b")
class ReportNotEvaluated(_ExtendsOnlyWhenTrainSpeaks):
    """An MA does not move on with the train's position reports, only with its requests."""

    def on_report(self, train: Train, before: Report | None) -> None:
        self.review(train, may_extend=False)


@defect("ground-change-not-evaluated", "6.4.6c 6.4.7d")
class GroundChangeNotEvaluated(Authorities):
    """News from the CBI or the TSRS acts on an MA only at the train's next message."""

    def on_ground_change(self) -> None:
        pass


@defect("extension-without-ack", "6.4.8")
class ExtensionWithoutAck(Authorities):
    """An MA asks for acknowledgement only if it is shortened, even when it brings a TSR."""

    def send(self, train: Train, needs_ack: bool = True) -> None:
        super().send(train, needs_ack=False)

    def send_shortened(self, train: Train) -> None:
        super().send(train, needs_ack=True)


@defect("shortening-without-ack", "6.4.8")
class ShorteningWithoutAck(Authorities):
    """A shortened MA asks for no acknowledgement."""

    def send_shortened(self, train: Train) -> None:
        self.send(train, needs_ack=False)


def _without_ack(topic: str, faulty_topic: str, dispatch: Dispatch) -> Dispatch:
    return replace(dispatch, needs_ack=False) if topic == faulty_topic else dispatch


@defect("tsr-without-ack", "6.4.8")
class TsrWithoutAck(Outbox):
    """A new TSR within an MA is sent with no request for acknowledgement."""

    def send(self, train: Train, topic: str, dispatch: Dispatch) -> None:
        super().send(train, topic, _without_ack(topic, ORDER_TOPIC, dispatch))


@defect("tsr-revocation-without-ack", "6.4.8")
class TsrRevocationWithoutAck(Outbox):
    """The revocation of a TSR asks for no acknowledgement."""

    def send(self, train: Train, topic: str, dispatch: Dispatch) -> None:
        super().send(train, topic, _without_ack(topic, REVOCATION_TOPIC, dispatch))


@defect("national-values-without-ack", "6.4.8")
class NationalValuesWithoutAck(Outbox):
    """The configuration parameters ask for no acknowledgement."""

    def send(self, train: Train, topic: str, dispatch: Dispatch) -> None:
        super().send(train, topic, _without_ack(topic, "national values", dispatch))


@defect("newer-lrbg-unused", "6.4.24", only="B")
class NewerLrbgUnused(Authorities):
    """An unchanged MA is not sent again from a newer LRBG, although the vendor declares that it is."""

    def on_newer_lrbg(self, train: Train) -> None:
        pass


@defect("newer-lrbg-old-distances", "6.4.24", only="B")
class NewerLrbgOldDistances(Authorities):
    """An unchanged MA is sent again under the newer LRBG, with the distances from the one before."""

    def install(self) -> None:
        super().install()
        self.last_sent: dict[int, Message | None] = {}

    def compose(self, train: Train) -> Message | None:
        self.last_sent[train.engine] = super().compose(train)
        return self.last_sent[train.engine]

    def on_newer_lrbg(self, train: Train) -> None:
        if train.legs and TOPIC not in train.queue and (old := self.last_sent.get(train.engine)):
            self.rbc.outbox.post(train, TOPIC, old.replace(NID_LRBG=train.lrbg), needs_ack=True)
