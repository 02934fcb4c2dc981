"""Faults in the route information that the accepting RBC gives (6.4.19, 6.4.20, 6.6, 6.7.8, 6.7.9)."""

from rbc_core.wire.radio import Message, Packet, TrackPacket
from rbc_defects.defect import EARLY, LATE, defect
from rbc_reference.handover.accepting import Arrival
from rbc_reference.handover.route_offers import RouteOffers
from rbc_reference.location import Leg, Location

NOMINAL, BOTH_DIRECTIONS = 1, 2


def _without(offer: Message, nid: int) -> Message:
    return offer.replace(packets=[each for each in offer.packets if each.nid != nid])


@defect("border-occupation-delay-short", "6.4.19 6.4.20")
class BorderOccupationDelayShort(RouteOffers):
    """An occupation of the first section is judged a fifth too early."""

    def occupation_delay_s(self) -> float:
        return super().occupation_delay_s() * EARLY


@defect("border-occupation-delay-long", "6.4.19 6.4.20")
class BorderOccupationDelayLong(RouteOffers):
    """An occupation of the first section is judged a fifth too late."""

    def occupation_delay_s(self) -> float:
        return super().occupation_delay_s() * LATE


@defect("own-occupation-shortens-offer", "6.4.19 6.4.20")
class OwnOccupationShortensOffer(RouteOffers):
    """The announcement does not explain the occupation of the first section."""

    def may_be_the_train(self, arrival: Arrival, before: list[Leg], leg: Leg) -> bool:
        announced_at, arrival.announced_at = arrival.announced_at, None
        answer = super().may_be_the_train(arrival, before, leg)
        arrival.announced_at = announced_at
        return answer


@defect("first-request-holds", "6.6.9")
class FirstRequestHolds(RouteOffers):
    """The limits of the first request hold for the whole handover."""

    def on_request(self, arrival: Arrival, request: Message) -> None:
        super().on_request(arrival, arrival.request or request)


@defect("offer-one-section-too-far", "6.6.9")
class OfferOneSectionTooFar(RouteOffers):
    """A section is offered if it begins within the distance asked for."""

    def on_request(self, arrival: Arrival, request: Message) -> None:
        distance_m = min(request["D_REMAINDISTANCE"] + 1500, 32767)
        super().on_request(arrival, request.replace(D_REMAINDISTANCE=distance_m))


@defect("only-distance-limits-offer", "6.6.9")
class OnlyDistanceLimitsOffer(RouteOffers):
    """Of a request's limits, only the distance is kept."""

    def is_within(self, arrival: Arrival, request: Message, offer: Message, legs: list[Leg]) -> bool:
        return legs[-1].end_m <= request["D_REMAINDISTANCE"]


@defect("offer-before-initialisation", "6.6.10", only="A")
class OfferBeforeInitialisation(RouteOffers):
    """Track is offered before the TSRS has initialised the RBC."""

    def is_initialised(self) -> bool:
        return True


@defect("later-offers-lack-first-stretch", "6.6.12")
class LaterOffersLackFirstStretch(RouteOffers):
    """Once the train is announced, the gradient profile starts 200 m beyond the border."""

    def send(self, arrival: Arrival, offer: Message) -> None:
        authority, gradients, *rest = offer.packets
        entries = [each.fields for each in gradients.entries("gradients")]
        if arrival.announced_at is not None:
            entries[0] = entries[0] | {"D_GRADIENT": entries[0]["D_GRADIENT"] + 200}
        super().send(arrival, offer.replace(packets=[authority, gradients.replace(gradients=entries), *rest]))


@defect("offer-keeps-first-speed", "6.6.12")
class OfferKeepsFirstSpeed(RouteOffers):
    """The speed at the border is given for all the track beyond it."""

    def described(self, location: Location, legs: list[Leg]) -> list[Packet] | None:
        packets = super().described(location, legs)
        return packets and [
            self.flattened(each) if each.nid == TrackPacket.STATIC_SPEED_PROFILE else each for each in packets
        ]

    def flattened(self, profile: Packet) -> Packet:
        *changes, end = (each.fields for each in profile.entries("speeds"))
        return profile.replace(speeds=[*(e | {"V_STATIC": changes[0]["V_STATIC"]} for e in changes), end])


@defect("second-section-delayed-too", "6.6.13")
class SecondSectionDelayedToo(RouteOffers):
    """The delay for the first section beyond the border is applied to the second as well."""

    def may_be_the_train(self, arrival: Arrival, before: list[Leg], leg: Leg) -> bool:
        return super().may_be_the_train(arrival, before if len(before) > 1 else [], leg)

    def first_in_doubt(self, legs: list[Leg]) -> int | None:
        doubted = super().first_in_doubt(legs[1:])
        return None if doubted is None else doubted + 1


@defect("offer-changes-only-on-request", "6.6.13 6.6.14")
class OfferChangesOnlyOnRequest(RouteOffers):
    """A change waits for the neighbour's next request."""

    def review(self, arrival: Arrival, repeat: bool = False) -> None:
        if repeat or arrival.offered is None:
            super().review(arrival, repeat)


@defect("offer-parameters-always-nominal", "6.6.15 6.6.16")
class OfferParametersAlwaysNominal(RouteOffers):
    """The configuration parameters are for the nominal direction, whichever way the train runs."""

    def national_values(self, location: Location) -> list[Packet]:
        return [each.replace(Q_DIR=NOMINAL) for each in super().national_values(location)]


@defect("offer-parameters-both-ways", "6.6.15 6.6.16")
class OfferParametersBothWays(RouteOffers):
    """The configuration parameters are for both directions, as they are towards a train."""

    def national_values(self, location: Location) -> list[Packet]:
        return [each.replace(Q_DIR=BOTH_DIRECTIONS) for each in super().national_values(location)]


@defect("revocation-offered-once", "6.6.41 6.6.42")
class RevocationOfferedOnce(RouteOffers):
    """A revocation is in the next route information only."""

    def revoked(self, arrival: Arrival, due: set[int]) -> list[int]:
        return [nid for nid in arrival.stand_in.tsrs_told if nid not in due]


@defect("offer-lacks-restrictions-in-reverse", "6.7.8")
class OfferLacksRestrictionsInReverse(RouteOffers):
    """Restrictions are left out for a train that passes the border's group in reverse."""

    def send(self, arrival: Arrival, offer: Message) -> None:
        super().send(arrival, offer if arrival.crossing.q_dir else _without(offer, TrackPacket.TSR))


@defect("offer-lacks-revocations", "6.7.9")
class OfferLacksRevocations(RouteOffers):
    """A cancelled restriction is merely left out of the route information."""

    def revoked(self, arrival: Arrival, due: set[int]) -> list[int]:
        return []


@defect("offer-lacks-straddling-restriction", "7.3.2.3")
class OfferLacksStraddlingRestriction(RouteOffers):
    """A restriction that begins before the border is accepted, but left out of the route information."""

    def described(self, location: Location, legs: list[Leg]) -> list[Packet] | None:
        packets = super().described(location, legs)
        return packets and [each for each in packets if each.nid != TrackPacket.TSR or each["D_TSR"]]


@defect("second-section-taken-for-arriving-train", "6.6.13")
class SecondSectionTakenForArrivingTrain(RouteOffers):
    """Any occupation that an announced train could have caused by now is taken for its own."""

    def first_in_doubt(self, legs: list[Leg]) -> int | None:
        return None


@defect("offer-frozen-during-delay", "6.6.13")
class OfferFrozenDuringDelay(RouteOffers):
    """While the occupation of the first section is in doubt, the others are not looked at."""

    def still_safe(self, arrival: Arrival) -> list[Leg]:
        return arrival.stand_in.legs if self.is_frozen(arrival) else super().still_safe(arrival)

    def is_frozen(self, arrival: Arrival) -> bool:
        first = next(iter(arrival.stand_in.legs), None)
        if first is None or first.occupied_since is None or first.entered:
            return False
        return self.may_be_the_train(arrival, [], first)


@defect("offer-waits-for-acknowledgement", "6.6.13")
class OfferWaitsForAcknowledgement(RouteOffers):
    """No new route information goes out while an earlier one is unacknowledged."""

    def send(self, arrival: Arrival, offer: Message) -> None:
        if not self.rbc.neighbours.awaits_ack(arrival, offer.nid):
            super().send(arrival, offer)


@defect("revocation-left-out-of-repeats", "6.6.41 6.6.42")
class RevocationLeftOutOfRepeats(RouteOffers):
    """Revocations go with each change, but not with the answer to a request when nothing has changed."""

    def send(self, arrival: Arrival, offer: Message) -> None:
        unchanged = arrival.offered is not None and offer.packets == arrival.offered.packets
        super().send(arrival, _without(offer, TrackPacket.TSR_REVOCATION) if unchanged else offer)
        arrival.offered = offer


@defect("offered-restrictions-for-front-only", "6.7.8")
class OfferedRestrictionsForFrontOnly(RouteOffers):
    """Restrictions in route information end as soon as the train's front has left them."""

    def described(self, location: Location, legs: list[Leg]) -> list[Packet] | None:
        packets = super().described(location, legs)
        return packets and [
            each.replace(Q_FRONT=1) if each.nid == TrackPacket.TSR else each for each in packets
        ]
