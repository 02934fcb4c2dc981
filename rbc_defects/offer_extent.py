"""Faults in where the accepting RBC's route information begins and ends (6.4.2, 6.6.9)."""

from dataclasses import replace

from rbc_core.wire.radio import Message
from rbc_defects.defect import defect
from rbc_reference.description import LONGEST_M
from rbc_reference.handover.accepting import Arrival
from rbc_reference.handover.route_offers import RouteOffers
from rbc_reference.location import Leg


@defect("first-section-always-offered", "6.4.2")
class FirstSectionAlwaysOffered(RouteOffers):
    """The first section beyond the border is offered even if another train is in it."""

    def extended(self, arrival: Arrival, request: Message, kept: list[Leg]) -> list[Leg]:
        crossing = arrival.crossing
        sections = self.line.segments_at(crossing.border.position, crossing.direction)
        first = [Leg(each, -crossing.group_m) for each in sections if not each.is_route]
        return super().extended(arrival, request, kept or first[:1])


@defect("requested-distance-unread", "6.6.9")
class RequestedDistanceUnread(RouteOffers):
    """Route information is as long as an MA may be, whatever distance was asked for."""

    def on_request(self, arrival: Arrival, request: Message) -> None:
        longest_m = min(int(self.declared.max_authority_m), LONGEST_M)
        super().on_request(arrival, request.replace(D_REMAINDISTANCE=longest_m))


@defect("call-on-offered-as-through-route", "6.4.10")
class CallOnOfferedAsThroughRoute(RouteOffers):
    """A call-on route is offered for full supervision if the route after it is set."""

    def extended(self, arrival: Arrival, request: Message, kept: list[Leg]) -> list[Leg]:
        legs = super().extended(arrival, request, kept)
        return [
            replace(leg, on_sight=False)
            if leg.call_on and self.rbc.conditions.section_after(leg.segment)
            else leg
            for leg in legs
        ]
