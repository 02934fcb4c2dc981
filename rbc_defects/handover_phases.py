"""Faults of the handing-over RBC that show in one phase, or with a later train (6.6.5 to 6.6.29)."""

from dataclasses import replace

from rbc_core.wire.radio import BetweenRbcs, Message
from rbc_defects.defect import defect
from rbc_reference.handover.handing_over import HandingOver, Handover
from rbc_reference.handover.route_info import RouteInfo
from rbc_reference.handover.route_requests import RouteRequests
from rbc_reference.handover.transaction import Crossing
from rbc_reference.location import Leg, Location
from rbc_reference.neighbours import Neighbours, Unacknowledged
from rbc_reference.outbox import Outbox
from rbc_reference.restriction_notices import ORDER_TOPIC
from rbc_reference.train import Train


@defect("border-busy-after-takeover", "6.6.5")
class BorderBusyAfterTakeover(HandingOver):
    """A border is freed by a cancellation but not by a takeover, so the next train is not pre-announced."""

    used: frozenset[str] = frozenset()

    def clear(self) -> None:
        super().clear()
        self.used = frozenset()

    def on_taken_over(self, handover: Handover) -> None:
        self.used |= {handover.crossing.border.id}
        super().on_taken_over(handover)

    def is_border_free(self, crossing: Crossing) -> bool:
        return crossing.border.id not in self.used and super().is_border_free(crossing)


@defect("request-one-section-too-long", "6.6.6")
class RequestOneSectionTooLong(RouteRequests):
    """The way to the border is counted without its last section, so the request asks for too much."""

    def distance_m(self, location: Location, last: Leg) -> int:
        return super().distance_m(location, replace(last, start_m=last.start_m - last.segment.length_m))


@defect("route-information-frozen-by-announcement", "6.6.7")
class RouteInformationFrozenByAnnouncement(RouteRequests):
    """Once the train is announced, route information is acknowledged but no longer passed on."""

    def take(self, handover: Handover, info: RouteInfo, message: Message) -> None:
        if handover.announced_at is None:
            super().take(handover, info, message)


@defect("neighbours-gradients-inverted", "6.6.7")
class NeighboursGradientsInverted(RouteRequests):
    """The neighbour's gradients are passed on with uphill and downhill exchanged."""

    def take(self, handover: Handover, info: RouteInfo, message: Message) -> None:
        gradients = tuple(step._replace(value=-step.value) for step in info.gradients)
        super().take(handover, replace(info, gradients=gradients), message)


@defect("neighbours-neutral-sections-dropped", "6.8")
class NeighboursNeutralSectionsDropped(RouteRequests):
    """The track conditions in route information are not passed on."""

    def take(self, handover: Handover, info: RouteInfo, message: Message) -> None:
        super().take(handover, replace(info, conditions=()), message)


@defect("cancellation-sent-once", "6.6.22 6.6.23")
class CancellationSentOnce(Neighbours):
    """A cancellation asks for acknowledgement, but its repeats go with the handover's other data."""

    def send_until_acknowledged(self, waiting: Unacknowledged) -> None:
        if waiting.message.nid != BetweenRbcs.CANCELLATION or not waiting.attempts:
            super().send_until_acknowledged(waiting)


@defect("route-information-prolongs-handover", "6.6.25e", only="B")
class RouteInformationProlongsHandover(HandingOver):
    """The 90 s for the takeover begin again with each route information."""

    def receive(self, handover: Handover, message: Message) -> None:
        if message.nid == BetweenRbcs.ROUTE_INFO and "completion" in handover.timers:
            self.set_timer(handover, "completion", self.hold_s(), self.on_not_taken_over)
        super().receive(handover, message)


@defect("restriction-despite-neighbour-loss", "6.6.28 6.6.29")
class RestrictionDespiteNeighbourLoss(Outbox):
    """A train whose neighbour is lost still gets new restrictions, which restart its contact time."""

    def next_topic(self, train: Train) -> str | None:
        if ORDER_TOPIC in train.queue and self.rbc.handing_over.is_silent_to(train):
            return ORDER_TOPIC
        return super().next_topic(train)
