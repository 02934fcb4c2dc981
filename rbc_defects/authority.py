"""Faults in giving and extending authorities (6.4.1 to 6.4.8, 6.4.24)."""

from collections.abc import Sequence
from dataclasses import replace

from rbc_core.line import Path, Segment, SegmentKind
from rbc_core.wire.ground.cbi import RouteState
from rbc_core.wire.radio import Message, Mode
from rbc_defects.defect import defect
from rbc_reference.allocation import Allocation
from rbc_reference.authorities import TOPIC, Authorities
from rbc_reference.conditions import Conditions
from rbc_reference.description import Description
from rbc_reference.location import Leg, Location
from rbc_reference.outbox import Outbox
from rbc_reference.restriction_notices import ORDER_TOPIC, REVOCATION_TOPIC
from rbc_reference.train import Dispatch, Report, Train


@defect("authority-ends-inside-section", "6.4.1")
class AuthorityEndsInsideSection(Description):
    """An MA that is limited by its length alone ends in the middle of its last block section."""

    def end_m(self, legs: Sequence[Leg]) -> int:
        last = legs[-1]
        if last.segment.is_route or last.on_sight or not self.rbc.conditions.section_after(last.segment):
            return super().end_m(legs)
        return round(last.end_m - last.segment.length_m / 2)


@defect("section-given-twice", "6.4.2")
class SectionGivenTwice(Allocation):
    """A free section is given to a train although another train's MA covers it."""

    def is_free_for(self, train: Train, section: Segment) -> bool:
        return not self.has_other_train(train, section)

    def rest_is_free_for(self, train: Train, section: Segment, rest: Path) -> bool:
        return True


@defect("sections-never-freed", "6.4.2")
class SectionsNeverFreed(Allocation):
    """The sections of an MA stay allocated after the train has been deregistered."""

    def update(self, train: Train) -> None:
        if train.legs or train not in self.claims:
            super().forget(train)
            super().update(train)

    def forget(self, train: Train) -> None:
        pass


@defect("route-direction-unchecked", "6.4.3 6.4.4")
class RouteDirectionUnchecked(Conditions):
    """A route counts as set when one in the opposite direction is set from or to its signal."""

    def is_clear(self, section: Segment) -> bool:
        if super().is_clear(section):
            return True
        return section.is_route and any(
            route.direction is not section.direction
            and route.path.end == section.path.start
            and set(route.circuits) <= set(section.circuits)
            and self.route_is_set(route)
            for route in self.line.routes.values()
        )


@defect("line-direction-unchecked", "6.4.3 6.4.4")
class LineDirectionUnchecked(Conditions):
    """An MA is extended against the direction of the line."""

    def direction_agrees(self, block: Segment) -> bool:
        return self.rbc.interlockings.line_direction(block) is not None


@defect("missing-line-direction-accepted", "6.4.3 6.4.4")
class MissingLineDirectionAccepted(Conditions):
    """An MA is extended over a line that has no direction set."""

    def direction_agrees(self, block: Segment) -> bool:
        return self.rbc.interlockings.line_direction(block) is not block.direction.opposite


@defect("block-state-unchecked", "6.4.3 6.4.4")
class BlockStateUnchecked(Conditions):
    """An MA is extended into an occupied block section, unless a registered train is known to be there."""

    def block_is_free(self, block: Segment) -> bool:
        return True


@defect("route-state-unchecked", "6.4.3 6.4.4")
class RouteStateUnchecked(Conditions):
    """With no route set at a home signal, the MA runs on to the main platform track."""

    def section_after(self, section: Segment) -> Segment | None:
        unset = (each for each in self.line.successors(section) if self.is_taken_for_set(each))
        return super().section_after(section) or next(unset, None)

    def is_taken_for_set(self, route: Segment) -> bool:
        main = route.kind is SegmentKind.RECEPTION and not route.diverging and self.is_in_area(route)
        return main and self.rbc.interlockings.route_state(route) is RouteState.NOT_SET


@defect("disaster-unchecked", "6.4.4", only="B")
class DisasterUnchecked(Conditions):
    """An MA is extended into an active disaster area."""

    def is_free_of_disaster(self, section: Segment) -> bool:
        return True


@defect("points-unchecked", "6.4.4", only="B")
class PointsUnchecked(Conditions):
    """An MA is extended over a set route whose points lie wrong or are not detected."""

    def points_agree(self, route: Segment) -> bool:
        return True


@defect("signal-unchecked", "6.4.4", only="B")
class SignalUnchecked(Conditions):
    """An MA is extended over a set route whose signal shows the wrong aspect."""

    def signal_agrees(self, route: Segment) -> bool:
        return True


@defect("station-circuits-unchecked", "6.4.4", only="B")
class StationCircuitsUnchecked(Conditions):
    """An MA is extended over a set route with an occupied track circuit."""

    def circuits_are_free(self, route: Segment) -> bool:
        return True


@defect("authority-after-trip", "6.4.5a")
class AuthorityAfterTrip(Authorities):
    """A train in TR or PT is given an MA."""

    def mode_allows(self, train: Train) -> bool:
        return super().mode_allows(train) or (train.mode in (Mode.TR, Mode.PT) and train.wants_authority)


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


@defect("request-not-evaluated", "6.4.6a 6.4.7a")
class RequestNotEvaluated(Authorities):
    """An MA request is only noted. The answer waits for the next position report."""

    def on_request(self, train: Train) -> None:
        train.wants_authority = True


@defect("report-not-evaluated", "6.4.6b 6.4.7b")
class ReportNotEvaluated(Authorities):
    """An MA does not move on with the train's position reports, only with its requests."""

    asked = False

    def on_request(self, train: Train) -> None:
        self.asked = True
        super().on_request(train)
        self.asked = False

    def on_report(self, train: Train, before: Report | None) -> None:
        self.review(train, may_extend=False)

    def extended(self, train: Train, location: Location, legs: list[Leg]) -> list[Leg]:
        """The train's own movement changes the CBI's states, which must not stand in for its report."""
        longer = super().extended(train, location, legs)
        only_reach_grew = bool(longer) and self.next_section(train, longer[-1].segment) is not None
        return legs if only_reach_grew and train.mode == Mode.FS and not self.asked else longer


@defect("ground-change-not-evaluated", "6.4.6c 6.4.7d")
class GroundChangeNotEvaluated(Authorities):
    """News from the CBI or the TSRS acts on an MA only at the train's next message."""

    def on_ground_change(self) -> None:
        pass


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
