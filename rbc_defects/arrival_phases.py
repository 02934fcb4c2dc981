"""Faults of the accepting RBC that show in one phase or place (6.4.19, 6.4.20, 6.6.12 to 6.6.42)."""

from rbc_core.wire.radio import BetweenRbcs, Message, Mode, TrackPacket
from rbc_defects.defect import defect
from rbc_reference.handover.accepting import Accepting, Arrival
from rbc_reference.handover.route_offers import RouteOffers
from rbc_reference.location import Leg, Location
from rbc_reference.train import Train


@defect("border-delay-not-restarted", "6.4.19 6.4.20")
class BorderDelayNotRestarted(RouteOffers):
    """The delay for the first section runs from its first occupation, although it has cleared since."""

    def install(self) -> None:
        super().install()
        self.first_occupied: dict[Arrival, float] = {}

    def may_be_the_train(self, arrival: Arrival, before: list[Leg], leg: Leg) -> bool:
        if not before:
            leg.occupied_since = self.first_occupied.setdefault(arrival, self.rbc.timers.now())
        return super().may_be_the_train(arrival, before, leg)


@defect("border-delay-a-tenth-long", "6.4.19 6.4.20")
class BorderDelayATenthLong(RouteOffers):
    """An occupation of the first section is judged a tenth too late."""

    def occupation_delay_s(self) -> float:
        return super().occupation_delay_s() * 1.1


@defect("offer-gives-restriction-once", "6.6.12")
class OfferGivesRestrictionOnce(RouteOffers):
    """A restriction is left out of route information once the neighbour has acknowledged it."""

    def send(self, arrival: Arrival, offer: Message) -> None:
        last = arrival.offered
        settled = last and not self.rbc.neighbours.awaits_ack(arrival, BetweenRbcs.ROUTE_INFO)
        known = last.all_packets(TrackPacket.TSR) if last and settled else []
        super().send(arrival, offer.replace(packets=[each for each in offer.packets if each not in known]))
        arrival.offered = offer


@defect("last-offered-section-unwatched", "6.6.13")
class LastOfferedSectionUnwatched(RouteOffers):
    """The watch on the offered track stops one section short of its end."""

    def still_safe(self, arrival: Arrival) -> list[Leg]:
        offered, kept = arrival.stand_in.legs, super().still_safe(arrival)
        if not kept or len(kept) != len(offered) - 1:
            return kept
        offered[-1].occupied_since = None
        return list(offered)


@defect("offered-revocation-waits-for-request", "6.6.14")
class OfferedRevocationWaitsForRequest(RouteOffers):
    """A new restriction goes to the neighbour at once, but a cancellation only with the next answer."""

    is_answering = False

    def on_request(self, arrival: Arrival, request: Message) -> None:
        self.is_answering = bool(request["M_ACK"])
        super().on_request(arrival, request)
        self.is_answering = False

    def send(self, arrival: Arrival, offer: Message) -> None:
        def news(message: Message) -> list[object]:
            return [each for each in message.packets if each.nid != TrackPacket.TSR_REVOCATION]

        last = arrival.offered
        if self.is_answering or last is None or any(each not in news(last) for each in news(offer)):
            super().send(arrival, offer)


@defect("offer-parameters-only-at-first", "6.6.15 6.6.16")
class OfferParametersOnlyAtFirst(RouteOffers):
    """Only the first route information of a handover holds the configuration parameters."""

    def send(self, arrival: Arrival, offer: Message) -> None:
        kept = [each for each in offer.packets if each.nid != TrackPacket.NATIONAL_VALUES]
        super().send(arrival, offer.replace(packets=kept) if arrival.offered else offer)
        arrival.offered = offer


@defect("takeover-only-in-full-supervision", "6.6.19")
class TakeoverOnlyInFullSupervision(Accepting):
    """A train that passes the border in any mode but FS is not taken over."""

    def take_over(self, arrival: Arrival, train: Train, location: Location) -> None:
        if train.mode == Mode.FS:
            super().take_over(arrival, train, location)


@defect("any-report-prolongs-arrival", "6.6.32 6.6.33")
class AnyReportProlongsArrival(Accepting):
    """The wait for a report from beyond the border begins again with each report from before it."""

    def on_report(self, train: Train) -> None:
        if (arrival := self.of(train.engine)) and arrival.announced_at is not None:
            self.set_timer(arrival, "completion", self.report_limit_s(), self.on_no_report)
        super().on_report(train)


@defect("lost-arrival-stays-registered", "6.6.32", only="A")
class LostArrivalStaysRegistered(Accepting):
    """A train whose handover has run out of time stays registered until it ends its session."""

    def on_no_report(self, arrival: Arrival) -> None:
        self.fail(arrival, "the train has not reported from beyond the border")


@defect("life-sign-before-train-data", "6.6.40")
class LifeSignBeforeTrainData(Accepting):
    """An arriving train that is slow to send its train data gets life signs meanwhile."""

    def is_silent_to(self, train: Train) -> bool:
        return list(train.queue) != ["life sign"] and super().is_silent_to(train)


@defect("offer-revokes-only-cancellations", "6.6.42", only="B")
class OfferRevokesOnlyCancellations(RouteOffers):
    """A restriction that a shortening takes out of the route information is not revoked."""

    def revoked(self, arrival: Arrival, due: set[int]) -> list[int]:
        in_force = {tsr.nid_tsr for tsr in self.rbc.restrictions.in_force.values()}
        return [nid for nid in super().revoked(arrival, due) if nid not in in_force]
