"""Faults in asking the neighbour for route information, and in using it (6.6.6, 6.6.7, 6.6.17, 6.7.8)."""

from dataclasses import replace

from rbc_core.wire.radio import BetweenRbcs, Message, Packet, TrackPacket
from rbc_defects.defect import defect
from rbc_reference.handover import limits
from rbc_reference.handover.handing_over import HandingOver, Handover
from rbc_reference.handover.route_info import RouteInfo
from rbc_reference.handover.route_requests import NATIONAL_VALUES_TOPIC, RouteRequests
from rbc_reference.handover.transaction import Crossing
from rbc_reference.location import Leg, Location
from rbc_reference.restriction_notices import RestrictionNotices
from rbc_reference.train import Train

ASSUMED_FREE_M = 1000
EXTENDED, SHORTENED = 2, 3
"""Q_RRIMACHANGE."""
EARLY_BY_M = 200


@defect("request-ignores-way-to-border", "6.6.6")
class RequestIgnoresWayToBorder(RouteRequests):
    """The request asks for the longest MA, without taking off the way to the border."""

    def distance_m(self, location: Location, last: Leg) -> int:
        return super().distance_m(location, replace(last, start_m=location.front_m - last.segment.length_m))


@defect("request-ignores-own-restrictions", "6.6.6")
class RequestIgnoresOwnRestrictions(RouteRequests):
    """The request allows the full number of TSRs, though the MA holds some already."""

    def room(self, location: Location, legs: list[Leg]) -> dict[str, int] | None:
        room = super().room(location, legs)
        return room and room | {"N_REMAINTSR": self.rbc.description.tsr_limit()}


@defect("first-route-information-kept", "6.6.7")
class FirstRouteInfoKept(RouteRequests):
    """Later route information is acknowledged, but the MA keeps the length of the first."""

    def take(self, handover: Handover, info: RouteInfo, message: Message) -> None:
        held = handover.route_info
        super().take(handover, held if held and held.length_m != info.length_m else info, message)


@defect("route-information-outlives-cancellation", "6.6.7", service="F7")
class RouteInfoOutlivesCancellation(RouteRequests):
    """A handover that begins anew goes by the route information of the one that was cancelled."""

    def install(self) -> None:
        super().install()
        self.outdated: dict[int, RouteInfo] = {}

    def withdraw_order(self, handover: Handover) -> None:
        if handover.route_info and handover.train.registered:
            self.outdated[handover.engine] = handover.route_info
        super().withdraw_order(handover)

    def take(self, handover: Handover, info: RouteInfo, message: Message) -> None:
        old = self.outdated.pop(handover.engine, None)
        super().take(handover, old if old and old.crossing is info.crossing else info, message)


@defect("authority-waits-at-the-border", "6.6.7", service="F7")
class AuthorityWaitsAtBorder(RouteRequests):
    """An MA that leads through a station is not extended across the border."""

    def joined(self, train: Train, location: Location, legs: list[Leg], may_extend: bool) -> list[Leg]:
        through_station = any(leg.segment.is_route for leg in legs)
        return super().joined(train, location, legs, may_extend and not through_station)


@defect("neighbours-speeds-from-own-data", "6.6.7")
class NeighboursSpeedsFromOwnData(RouteRequests):
    """Beyond the border the MA has the speeds of the RBC's line data, not those that the neighbour gave."""

    def take(self, handover: Handover, info: RouteInfo, message: Message) -> None:
        crossing = handover.crossing
        beyond = self.line.walk(crossing.border.position, crossing.direction, info.length_m, lambda _: None)
        super().take(handover, replace(info, speeds=tuple(self.line.speeds_on(beyond))), message)


@defect("neighbours-cancellation-keeps-authority", "6.6.7")
class NeighboursCancellationKeepsAuthority(HandingOver):
    """When the neighbour cancels, the RBC acknowledges that and leaves the MA across the border."""

    def receive(self, handover: Handover, message: Message) -> None:
        if message.nid == BetweenRbcs.CANCELLATION:
            self.rbc.neighbours.acknowledge(handover, message)
        else:
            super().receive(handover, message)


@defect("route-information-length-unchecked", "6.6.17")
class RouteInfoLengthUnchecked(RouteRequests):
    """Route information that reaches further than was asked for is used."""

    def limit_exceeded(self, handover: Handover, message: Message) -> str | None:
        limit = super().limit_exceeded(handover, message)
        return None if limit == "D_REMAINDISTANCE" else limit


@defect("only-first-route-information-checked", "6.6.17")
class OnlyFirstRouteInfoChecked(RouteRequests):
    """Once route information has been accepted, later messages are not held to the request."""

    def limit_exceeded(self, handover: Handover, message: Message) -> str | None:
        return None if handover.route_info else super().limit_exceeded(handover, message)


@defect("route-information-limit-off-by-one", "6.6.17")
class RouteInfoLimitOffByOne(RouteRequests):
    """Route information with exactly as many TSRs as were allowed is refused."""

    def limit_exceeded(self, handover: Handover, message: Message) -> str | None:
        request = handover.request
        if request and len(message.all_packets(TrackPacket.TSR)) == request["N_REMAINTSR"]:
            return "N_REMAINTSR"
        return super().limit_exceeded(handover, message)


@defect("route-information-direction-unchecked", "7.1.5 7.1.6 7.1.7")
class RouteInfoDirectionUnchecked(RouteRequests):
    """Route information for the opposite direction is used like any other."""

    def on_route_info(self, handover: Handover, message: Message) -> None:
        packets = [each.replace(Q_DIR=handover.crossing.q_dir) for each in message.packets]
        super().on_route_info(handover, message.replace(packets=packets))


@defect("route-information-engine-unchecked", "7.1.5 7.1.6 7.1.7")
class RouteInfoEngineUnchecked(HandingOver):
    """A neighbour's message is matched to a handover by its border alone."""

    def find(self, crossing: Crossing, engine: int) -> Handover | None:
        return self.by_border.get(crossing.border.id)


@defect("neighbours-parameters-unacknowledged", "6.6.18")
class NeighboursParametersUnacknowledged(RouteRequests):
    """The neighbour's configuration parameters go to the train without asking for acknowledgement."""

    def pass_on_national_values(self, handover: Handover) -> None:
        self.rbc.outbox.post(
            handover.train, NATIONAL_VALUES_TOPIC, lambda: self.compose_national_values(handover)
        )


@defect("neighbours-parameters-sent-once", "6.6.18")
class NeighboursParametersSentOnce(RouteRequests):
    """Only the configuration parameters of the first route information go to the train."""

    def pass_on_national_values(self, handover: Handover) -> None:
        if handover.route_info is None:
            super().pass_on_national_values(handover)


@defect("transition-order-left-standing", "6.6.26")
class TransitionOrderLeftStanding(RouteRequests):
    """A cancelled handover leaves the train with its order to change RBC."""

    def withdraw_order(self, handover: Handover) -> None:
        handover.ordered = False
        super().withdraw_order(handover)


@defect("transition-order-at-wrong-place", "6.6.4 6.6.44")
class TransitionOrderAtWrongPlace(RouteRequests):
    """The order to change RBC names a place 200 m before the border."""

    def orders(self, train: Train, location: Location, origin_m: int) -> list[Packet]:
        orders = super().orders(train, location, origin_m)
        return [each.replace(D_RBCTR=max(each["D_RBCTR"] - EARLY_BY_M, 0)) for each in orders]


@defect("shortening-needs-its-flag", "6.6.39", service="F10")
class ShorteningNeedsItsFlag(RouteRequests):
    """Shorter route information counts only if Q_RRIMACHANGE says so."""

    def take(self, handover: Handover, info: RouteInfo, message: Message) -> None:
        held = handover.route_info
        if not (held and info.length_m < held.length_m) or message["Q_RRIMACHANGE"] == SHORTENED:
            super().take(handover, info, message)


@defect("extension-needs-its-flag", "6.6.39", service="F10")
class ExtensionNeedsItsFlag(RouteRequests):
    """Longer route information counts only if Q_RRIMACHANGE says so."""

    def take(self, handover: Handover, info: RouteInfo, message: Message) -> None:
        held = handover.route_info
        if not (held and info.length_m > held.length_m) or message["Q_RRIMACHANGE"] == EXTENDED:
            super().take(handover, info, message)


@defect("neighbours-later-restrictions-dropped", "6.7.8")
class NeighboursLaterRestrictionsDropped(RouteRequests):
    """Route information of unchanged length is taken for a repeat, so a new TSR in it is lost."""

    def take(self, handover: Handover, info: RouteInfo, message: Message) -> None:
        held = handover.route_info
        same = held and held.length_m == info.length_m
        super().take(handover, replace(info, tsrs=held.tsrs) if held and same else info, message)


@defect("neighbours-revocations-dropped", "6.7.9")
class NeighboursRevocationsDropped(RestrictionNotices):
    """Only TSRs with the RBC's own identities are revoked for a train."""

    def send_revocations(self, train: Train) -> None:
        first, last = self.declared.tsr_identities
        train.tsrs_to_revoke = [each for each in train.tsrs_to_revoke if first <= each <= last]
        super().send_revocations(train)


@defect("last-restriction-identity-unchecked", "6.7.17 6.7.18", service="F10")
class LastIdentityUnchecked(RouteRequests):
    """The check on the neighbour's TSR identities misses the last of the RBC's own range."""

    def has_own_tsr_identity(self, message: Message) -> bool:
        others = [each for each in message.packets if each.get("NID_TSR") != self.declared.tsr_identities[1]]
        return super().has_own_tsr_identity(message.replace(packets=others))


@defect("clashing-restriction-only-discarded", "6.7.18", only="B")
class ClashOnlyDiscarded(RouteRequests):
    """Route information with a clashing TSR identity is discarded, and the train keeps its MA."""

    def discard(self, handover: Handover, cause: str, distrust: bool) -> None:
        super().discard(handover, cause, distrust=False)


@defect("neighbours-parameters-always-nominal", "6.6.18")
class NeighboursParametersAlwaysNominal(RouteRequests):
    """The neighbour's parameters go out for the nominal direction, whichever way the train runs."""

    def compose_national_values(self, handover: Handover) -> Message | None:
        message = super().compose_national_values(handover)
        return message and message.replace(packets=[each.replace(Q_DIR=1) for each in message.packets])


@defect("neighbours-call-on-dropped", "6.6.7")
class NeighboursCallOnDropped(RouteRequests):
    """The neighbour's mode profile is not passed on, so its call-on track is given for full supervision."""

    def take(self, handover: Handover, info: RouteInfo, message: Message) -> None:
        super().take(handover, replace(info, modes=()), message)


@defect("distrusted-route-information-comes-back", "6.7.18", only="B")
class DistrustedRouteInfoComesBack(RouteRequests):
    """The authority is cut back for a clashing identity, but the next one uses the old route information."""

    def discard(self, handover: Handover, cause: str, distrust: bool) -> None:
        held = handover.route_info
        super().discard(handover, cause, distrust)
        handover.route_info = held


@defect("authority-before-route-information", "6.6.7")
class AuthorityBeforeRouteInfo(RouteRequests):
    """Until route information comes, the MA runs 1000 m beyond the border on the RBC's own line data."""

    def update(self, handover: Handover) -> None:
        super().update(handover)
        if handover.route_info is None:
            crossing, line = handover.crossing, self.line
            beyond = line.walk(crossing.border.position, crossing.direction, ASSUMED_FREE_M, lambda _: None)
            gradients, speeds = tuple(line.gradients_on(beyond)), tuple(line.speeds_on(beyond))
            handover.route_info = RouteInfo(
                crossing, beyond.length_m, gradients, speeds, (), (), (), (), None
            )
            self.review_train(handover)


@defect("neighbours-surplus-restrictions-dropped", "6.6.17")
class NeighboursSurplusRestrictionsDropped(RouteRequests):
    """Route information with more TSRs than were allowed is used, without the surplus."""

    def on_route_info(self, handover: Handover, message: Message) -> None:
        allowed = handover.request["N_REMAINTSR"] if handover.request else 0
        surplus = list(message.all_packets(TrackPacket.TSR))[allowed:]
        super().on_route_info(
            handover, message.replace(packets=[p for p in message.packets if p not in surplus])
        )


@defect("route-information-distance-off-by-one", "6.6.17")
class RouteInfoDistanceOffByOne(RouteRequests):
    """Route information that reaches exactly as far as was asked for is refused."""

    def limit_exceeded(self, handover: Handover, message: Message) -> str | None:
        if handover.request and limits.reach_m(message) == handover.request["D_REMAINDISTANCE"]:
            return "D_REMAINDISTANCE"
        return super().limit_exceeded(handover, message)


@defect("flag-alone-shortens", "6.6.39", service="F10")
class FlagAloneShortens(RouteRequests):
    """Route information that is flagged as shortened takes the MA back to the border."""

    def take(self, handover: Handover, info: RouteInfo, message: Message) -> None:
        flagged = message["Q_RRIMACHANGE"] == SHORTENED
        super().take(handover, replace(info, length_m=0) if flagged else info, message)


@defect("only-neighbours-first-restriction", "6.7.8")
class OnlyNeighboursFirstRestriction(RouteRequests):
    """Of the TSRs in route information, only the first is passed on."""

    def take(self, handover: Handover, info: RouteInfo, message: Message) -> None:
        super().take(handover, replace(info, tsrs=info.tsrs[:1]), message)


@defect("first-restriction-identity-unchecked", "6.7.17 6.7.18", service="F10")
class FirstIdentityUnchecked(RouteRequests):
    """The check on the neighbour's TSR identities misses the first of the RBC's own range."""

    def has_own_tsr_identity(self, message: Message) -> bool:
        others = [each for each in message.packets if each.get("NID_TSR") != self.declared.tsr_identities[0]]
        return super().has_own_tsr_identity(message.replace(packets=others))
