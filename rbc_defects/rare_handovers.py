"""Faults that show only when a handover takes an unusual course."""

from dataclasses import replace

from rbc_core.line import Segment
from rbc_defects.defect import defect
from rbc_reference.allocation import Allocation
from rbc_reference.authorities import Authorities
from rbc_reference.handover.handing_over import HandingOver, Handover
from rbc_reference.handover.route_requests import RouteRequests
from rbc_reference.handover.transaction import Crossing
from rbc_reference.location import Leg, Location
from rbc_reference.neighbours import Neighbours, Unacknowledged
from rbc_reference.train import Session, StopCause, Train

MANY_ATTEMPTS = 8


@defect("announcement-only-from-border-group", "6.6.8")
class AnnouncementOnlyFromBorderGroup(HandingOver):
    """A report from a balise group beyond the border's own is not taken to lie beyond the border."""

    def has_passed_border(self, handover: Handover) -> bool:
        group, crossing = self.line.group(handover.train.lrbg), handover.crossing
        later = group is not None and group is not crossing.group and group.rbc == crossing.neighbour.id
        return not later and super().has_passed_border(handover)


class _ShutsBorders(HandingOver):
    def install(self) -> None:
        super().install()
        self.shut: set[str] = set()

    def clear(self) -> None:
        super().clear()
        self.shut.clear()

    def is_border_free(self, crossing: Crossing) -> bool:
        return crossing.border.id not in self.shut and super().is_border_free(crossing)


@defect("unanswered-cancellation-shuts-border", "6.6.5", also=(_ShutsBorders,))
class UnansweredCancellationShutsBorder(Neighbours):
    """A border at which a message has had to be repeated eight times is not used again."""

    def send_until_acknowledged(self, waiting: Unacknowledged) -> None:
        if waiting.attempts >= MANY_ATTEMPTS and isinstance(self.rbc.handing_over, _ShutsBorders):
            self.rbc.handing_over.shut.add(waiting.transaction.crossing.border.id)
        super().send_until_acknowledged(waiting)


class _KeepsLastSection(HandingOver):
    kept: Crossing | None = None

    def on_not_taken_over(self, handover: Handover) -> None:
        self.kept = handover.crossing
        super().on_not_taken_over(handover)


@defect("track-kept-after-holding-time", "6.4.6a 6.4.7a", also=(_KeepsLastSection,))
class TrackKeptAfterHoldingTime(Authorities):
    """If the neighbour never takes over, the last section before that border is given to no other train."""

    def next_section(self, train: Train, section: Segment) -> Segment | None:
        following, role = super().next_section(train, section), self.rbc.handing_over
        kept = role.kept if isinstance(role, _KeepsLastSection) else None
        return None if following and kept and following.path.end == kept.border.position else following


@defect("overfull-route-information-trips-train", "6.6.7")
class OverfullRouteInformationTripsTrain(RouteRequests):
    """Route information that is within the request, but too much for one message, stops the train."""

    def joined(self, train: Train, location: Location, legs: list[Leg], may_extend: bool) -> list[Leg]:
        handover = self.rbc.handing_over.of(train)
        info = handover.route_info if handover and legs else None
        if info and not self.rbc.description.of(location, [*legs[:-1], replace(legs[-1], onward=info)]):
            self.rbc.emergency.stop_unconditionally(train, StopCause.NO_AUTHORITY_FITS)
        return super().joined(train, location, legs, may_extend)


@defect("offer-outlasts-new-train", "6.4.2")
class OfferOutlastsNewTrain(Allocation):
    """Track that has been offered to a neighbour is not checked again for trains that register in it."""

    def has_other_train(self, train: Train, section: Segment) -> bool:
        return train.session is not Session.NONE and super().has_other_train(train, section)
