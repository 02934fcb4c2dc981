"""Faults of the accepting RBC with requests and trains that seldom come (6.6.9, 6.6.19, 6.6.30, 7.4.3.6)."""

from rbc_core.line import Segment
from rbc_core.wire.radio import BetweenRbcs, Message, Mode
from rbc_defects.defect import defect
from rbc_reference.allocation import Allocation
from rbc_reference.description import MAX_TSRS
from rbc_reference.handover.accepting import Accepting, Arrival
from rbc_reference.handover.route_offers import RouteOffers
from rbc_reference.location import Leg, Location
from rbc_reference.train import Session, Train


@defect("zero-limit-means-none", "6.6.9")
class ZeroLimitMeansNone(RouteOffers):
    """A limit of 0 on restrictions or mode profiles is taken for no limit."""

    def on_request(self, arrival: Arrival, request: Message) -> None:
        zero = (name for name in ("N_REMAINTSR", "N_REMAINMODEPROFILE") if request.get(name) == 0)
        super().on_request(arrival, request.replace(**dict.fromkeys(zero, MAX_TSRS)))


@defect("unlimited-request-unanswered", "6.6.9 6.6.12")
class UnlimitedRequestUnanswered(RouteOffers):
    """The value for "no limit" on the distance is taken for a distance of 0."""

    def on_request(self, arrival: Arrival, request: Message) -> None:
        unlimited = request.metres("D_REMAINDISTANCE") is None
        super().on_request(arrival, request.replace(D_REMAINDISTANCE=0) if unlimited else request)


@defect("revocations-not-counted", "6.6.9")
class RevocationsNotCounted(RouteOffers):
    """Revocations are added to route information that already has all the restrictions allowed."""

    def fitting(
        self, arrival: Arrival, request: Message, location: Location, legs: list[Leg], is_longer: bool
    ) -> Message | None:
        revoked = len(
            self.revoked(arrival, {each.nid_tsr for each in self.rbc.restrictions.in_force.values()})
        )
        wider = request.replace(N_REMAINTSR=request["N_REMAINTSR"] + revoked)
        return super().fitting(arrival, wider, location, legs, is_longer)


@defect("offers-trust-track-circuits", "6.4.2")
class OffersTrustTrackCircuits(Allocation):
    """Track is offered to a neighbour if the CBI shows it free, even with a registered train on it."""

    def is_free_for(self, train: Train, section: Segment) -> bool:
        return train.session is Session.NONE or super().is_free_for(train, section)

    def has_other_train(self, train: Train, section: Segment) -> bool:
        return train.session is not Session.NONE and super().has_other_train(train, section)


@defect("no-takeover-on-sight", "6.6.19")
class NoTakeoverOnSight(Accepting):
    """A train that passes the border in OS is not taken over."""

    def take_over(self, arrival: Arrival, train: Train, location: Location) -> None:
        if train.mode != Mode.OS:
            super().take_over(arrival, train, location)


@defect("revocation-lost-at-takeover", "6.7.4")
class RevocationLostAtTakeover(Accepting):
    """A revocation that the neighbour could no longer pass on is not made up for at the takeover."""

    def take_over(self, arrival: Arrival, train: Train, location: Location) -> None:
        arrival.stand_in.tsrs_to_revoke = []
        super().take_over(arrival, train, location)


@defect("kept-stop-never-cancelled", "6.10.12", only="B")
class KeptStopNeverCancelled(Accepting):
    """CTC's stop for a train that has yet to register is sent even though it has been cancelled."""

    def take_stop(self, engine: int, stop: bool) -> bool:
        return super().take_stop(engine, stop) if stop else self.of(engine) is not None


@defect("later-train-data-unchecked", "6.6.30")
class LaterTrainDataUnchecked(Accepting):
    """Train data that follows the pre-announcement is acknowledged without a check."""

    def on_message(self, arrival: Arrival, message: Message) -> None:
        if message.nid == BetweenRbcs.TRAIN_DATA:
            self.rbc.neighbours.acknowledge(arrival, message)
        super().on_message(arrival, message)


@defect("cancels-to-silent-neighbour", "7.4.3.6")
class CancelsToSilentNeighbour(Accepting):
    """Long after the neighbour has timed out, it is sent a cancellation."""

    def on_neighbour_gone(self, arrival: Arrival) -> None:
        arrival.quiet = False
        super().on_neighbour_gone(arrival)
