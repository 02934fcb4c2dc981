"""The route information that the accepting RBC gives (6.4.19, 6.4.20, 6.6.9 to 6.6.16, 6.6.41, 6.6.42)."""

from dataclasses import replace

from rbc_core.line import Path
from rbc_core.wire.radio import (
    END_OF_GRADIENT_PROFILE,
    END_OF_SPEED_PROFILE,
    BetweenRbcs,
    Message,
    Packet,
    TrackPacket,
)
from rbc_reference import messages
from rbc_reference.description import MAX_TSRS, Scope
from rbc_reference.function import Function
from rbc_reference.handover import limits
from rbc_reference.handover.accepting import Arrival
from rbc_reference.handover.transaction import Crossing
from rbc_reference.location import Leg, Location, Way

TYPE_B_OCCUPATION_S = 13.0
LONGEST_OFFER_M = 100_000
SPARE_BYTES = 120
"""For the longer header, and packets 3, 41 and 66."""
LEADING_PACKETS = (
    TrackPacket.MOVEMENT_AUTHORITY,
    TrackPacket.GRADIENT_PROFILE,
    TrackPacket.STATIC_SPEED_PROFILE,
)
SAME, CREATED, EXTENDED, SHORTENED = range(4)
"""Q_RRIMACHANGE."""


class RouteOffers(Function):
    def location_at(self, crossing: Crossing) -> Location:
        """6.6.12: all is described as for a train whose front is on the border."""
        border_m, group = -crossing.group_m, crossing.group
        if border_m > 0:
            behind = Way(self.line.walk(group.position, crossing.direction, border_m, lambda _: None), 0)
        else:
            behind = Way(Path.at(crossing.border.position, crossing.direction), border_m)
        return Location(group, crossing.direction, border_m, border_m, border_m, 0, behind)

    def on_request(self, arrival: Arrival, request: Message) -> None:
        """One that asks for no acknowledgement is a sign of life, answered only if there is news."""
        arrival.request = request
        waiting = self.rbc.neighbours.awaits_ack(arrival, BetweenRbcs.ROUTE_INFO)
        self.review(arrival, repeat=bool(request["M_ACK"]) and not waiting)

    def on_ground_change(self) -> None:
        """6.6.13, 6.6.14"""
        for arrival in self.rbc.accepting.by_border.values():
            self.review(arrival)

    def is_initialised(self) -> bool:
        return self.rbc.restrictions.initialised  # 6.6.10

    def review(self, arrival: Arrival, repeat: bool = False) -> None:
        stand_in, request = arrival.stand_in, arrival.request
        if request is None or stand_in.location is None or not self.is_initialised():
            return
        kept = self.still_safe(arrival)
        legs = self.extended(arrival, request, kept)
        while (
            offer := self.fitting(arrival, request, stand_in.location, legs, len(legs) > len(kept))
        ) is None:
            legs = legs[:-1]
        if (doubted := self.first_in_doubt(legs)) is not None:
            while (offer := self.fitting(arrival, request, stand_in.location, legs[:doubted], False)) is None:
                doubted -= 1
        stand_in.legs = legs
        self.rbc.allocation.update(stand_in)
        due = self.rbc.restriction_notices.due(stand_in)
        stand_in.tsrs_told, stand_in.tsrs_to_revoke = due, self.revoked(arrival, set(due))
        if repeat or arrival.offered is None or offer.packets != arrival.offered.packets:
            self.send(arrival, offer)

    def first_in_doubt(self, legs: list[Leg]) -> int | None:
        """6.6.13: a later section that the train may have reached is kept for it, but no longer offered."""
        return next(
            (index for index, leg in enumerate(legs) if index and leg.occupied_since is not None), None
        )

    def still_safe(self, arrival: Arrival) -> list[Leg]:
        kept: list[Leg] = []
        for leg in arrival.stand_in.legs:
            if self.rbc.supervision.is_still_clear(arrival.stand_in, leg):
                leg.occupied_since = None
            elif not self.may_be_the_train(arrival, kept, leg):
                if train := self.rbc.sessions.trains.get(arrival.engine):
                    self.rbc.disasters.warn(train, leg.segment.path)
                break
            kept.append(leg)
        return kept

    def may_be_the_train(self, arrival: Arrival, before: list[Leg], leg: Leg) -> bool:
        supervision, now = self.rbc.supervision, self.rbc.timers.now()
        if not supervision.is_taken(leg.segment, leg.call_on) or supervision.has_failed(leg):
            return False
        if self.rbc.allocation.has_other_train(arrival.stand_in, leg.segment):
            return False
        since = leg.occupied_since = now if leg.occupied_since is None else leg.occupied_since
        if arrival.announced_at is not None and (leg.entered or not before):
            leg.entered = True
        elif before:
            leg.entered = self.could_have_reached(arrival, before[-1], leg)  # else 6.6.13
        elif (left_s := since + self.occupation_delay_s() - now) > 0.001:
            self.rbc.accepting.set_timer(arrival, "occupation", left_s, self.review)
            return True
        return leg.entered

    def occupation_delay_s(self) -> float:
        """How long the announcement may follow the occupation of the first section (6.4.20, 6.4.19)."""
        return TYPE_B_OCCUPATION_S if self.type_b else self.declared.border_occupation_s

    def could_have_reached(self, arrival: Arrival, previous: Leg, leg: Leg) -> bool:
        """A train with one radio runs on for a while before it reports."""
        if arrival.announced_at is None or not previous.entered:
            return False
        running_s = self.rbc.timers.now() - arrival.announced_at
        return leg.start_m <= running_s * arrival.data.packet.kmh("V_MAXTRAIN") / 3.6

    def extended(self, arrival: Arrival, request: Message, kept: list[Leg]) -> list[Leg]:
        stand_in, crossing, legs = arrival.stand_in, arrival.crossing, list(kept)
        if not self.may_extend(arrival, kept):
            return legs
        if not legs:
            for section in self.line.segments_at(crossing.border.position, crossing.direction):
                if self.rbc.conditions.is_clear(section) and self.rbc.allocation.is_free_for(
                    stand_in, section
                ):
                    call_on = self.rbc.conditions.is_call_on(section)
                    legs = [Leg(section, -crossing.group_m, on_sight=call_on, call_on=call_on)]
        limit_m = request.metres("D_REMAINDISTANCE")
        limit_m = min(self.declared.max_authority_m, LONGEST_OFFER_M) if limit_m is None else limit_m
        while legs and (following := self.rbc.authorities.next_section(stand_in, legs[-1].segment)):
            leg = self.rbc.on_sight.leg_after(legs[-1], following)
            if leg is None or leg.end_m > limit_m:
                break
            legs.append(leg)
        return legs

    def may_extend(self, arrival: Arrival, kept: list[Leg]) -> bool:
        """Not while an occupation is in doubt, nor for a train that could not register."""
        if kept and kept[0].occupied_since is not None and not kept[0].entered:
            return False
        train = self.rbc.sessions.trains.get(arrival.engine)
        return (train is not None and train.registered) or self.rbc.registration.has_room()

    def fitting(
        self, arrival: Arrival, request: Message, location: Location, legs: list[Leg], is_longer: bool
    ) -> Message | None:
        """None if these legs are too much. Revocations give way to TSRs, but not to more track."""
        packets = self.described(location, legs)
        if packets is None:
            return None
        tsrs = {each["NID_TSR"] for each in packets if each.nid == TrackPacket.TSR}
        revoked = self.revoked(arrival, tsrs)
        if not is_longer:
            revoked = revoked[: max(min(request["N_REMAINTSR"], MAX_TSRS) - len(tsrs), 0)]
        packets += self.national_values(location)
        packets += [Packet(TrackPacket.TSR_REVOCATION, Q_DIR=location.q_dir, NID_TSR=nid) for nid in revoked]
        packets.sort(key=lambda packet: packet.nid not in LEADING_PACKETS)
        offer = Message(BetweenRbcs.ROUTE_INFO, Q_MATIMER=0, packets=packets)
        return offer if not legs or self.is_within(arrival, request, offer, legs) else None

    def is_within(self, arrival: Arrival, request: Message, offer: Message, legs: list[Leg]) -> bool:
        """6.6.9"""
        intervals = request["N_REMAINEOAINTERVALS"]
        if intervals != limits.ANY_NUMBER_OF_INTERVALS and len(legs) > intervals:
            return False
        slack_m = -max(arrival.crossing.group_m, 0)
        return limits.exceeded(request, offer, slack_m, first_value_is_free=False) is None

    def described(self, location: Location, legs: list[Leg]) -> list[Packet] | None:
        description = self.rbc.description
        if legs:
            message = description.counted_from(0, location, legs, SPARE_BYTES)
            return [*message.packets, *self.rbc.levels.exit_order(location, legs, 0)] if message else None
        scope = Scope(location, (), 0, location.behind.path, max(round(location.front_m), 0))
        return [
            description.authority(replace(scope, length_m=1)).replace(L_ENDSECTION=scope.length_m),
            scope.packet(
                TrackPacket.GRADIENT_PROFILE,
                gradients=[{"D_GRADIENT": scope.length_m, "Q_GDIR": 1, "G_A": END_OF_GRADIENT_PROFILE}],
            ),
            scope.packet(
                TrackPacket.STATIC_SPEED_PROFILE,
                speeds=[{"D_STATIC": scope.length_m, "V_STATIC": END_OF_SPEED_PROFILE, "Q_FRONT": 0}],
            ),
        ]

    def national_values(self, location: Location) -> list[Packet]:
        """6.6.15, 6.6.16"""
        packet = messages.national_values(self.rbc.registration.regions())
        return [packet.replace(Q_DIR=location.q_dir, D_VALIDNV=max(round(location.front_m), 0))]

    def revoked(self, arrival: Arrival, due: set[int]) -> list[int]:
        """6.6.41, 6.6.42, 6.7.9: each TSR that was once given and is not now, the latest first."""
        stand_in = arrival.stand_in
        return [nid for nid in (*stand_in.tsrs_told, *stand_in.tsrs_to_revoke) if nid not in due]

    def send(self, arrival: Arrival, offer: Message) -> None:
        """A shortening, or any other change, is flagged until the neighbour has acknowledged it."""

        def acknowledged() -> None:
            arrival.unconfirmed_shortening = arrival.unconfirmed_change = False

        last, end_m = arrival.offered, limits.reach_m(offer)
        arrival.unconfirmed_shortening |= end_m < arrival.offered_m
        arrival.unconfirmed_change |= last is not None and offer.packets[1:] != last.packets[1:]
        if last is None or arrival.unconfirmed_shortening or end_m > arrival.offered_m:
            change = CREATED if last is None else SHORTENED if arrival.unconfirmed_shortening else EXTENDED
            flagged = offer.replace(Q_RRIMACHANGE=change)
        else:
            flagged = offer.replace(Q_RRIMACHANGE=SAME, Q_TDCHANGE=int(arrival.unconfirmed_change))
        arrival.offered, arrival.offered_m = offer, end_m
        self.rbc.neighbours.send(arrival, flagged, True, acknowledged)
