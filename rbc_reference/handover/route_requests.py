"""Asking the accepting RBC for the track beyond the border, and giving that to the train (6.6.6, 6.6.7)."""

import math
from dataclasses import replace
from functools import partial

from rbc_core.wire.radio import BetweenRbcs, Message, Packet, TrackPacket
from rbc_reference import messages
from rbc_reference.description import LONGEST_M, MOST_ENTRIES
from rbc_reference.function import Function
from rbc_reference.handover import limits
from rbc_reference.handover.handing_over import Handover
from rbc_reference.handover.route_info import RouteInfo, UnusableRouteInfo, packets_for
from rbc_reference.location import Leg, Location
from rbc_reference.train import Session, Train

NATIONAL_VALUES_TOPIC = "neighbour's national values"
WITHDRAWAL_TOPIC = "handover withdrawn"
WORTH_ASKING_M = 1000
ONE_SECTION_M = 3000
_MOST_LINKS = 29


class RouteRequests(Function):
    def update(self, handover: Handover) -> None:
        """Ask again when there is less room in the train's MA, or much more."""
        train, last = handover.train, handover.request
        if train.location is None or not train.legs or (last and handover.announced_at is not None):
            return
        if (basis := self.rbc.restriction_notices.basis(train)) == handover.request_basis:
            return
        handover.request_basis = basis
        room = self.room(train.location, train.legs)
        if room and (last is None or self.has_changed(last, room)):
            handover.request = Message(BetweenRbcs.ROUTE_INFO_REQUEST, **room)
            on_ack = partial(self.rbc.handing_over.on_request_acknowledged, handover)
            self.rbc.neighbours.send(handover, handover.request, True, on_ack)

    def has_changed(self, last: Message, room: dict[str, int]) -> bool:
        gained_m = room["D_REMAINDISTANCE"] - last["D_REMAINDISTANCE"]
        less = any(value < last[name] for name, value in room.items() if name != "D_REMAINDISTANCE")
        return less or gained_m >= WORTH_ASKING_M or room["N_REMAINTSR"] != last["N_REMAINTSR"]

    def room(self, location: Location, legs: list[Leg]) -> dict[str, int] | None:
        """6.6.6: what one MA can hold beside this RBC's own part."""
        own = self.rbc.description.of(location, [*legs[:-1], replace(legs[-1], onward=None)])
        if own is None:
            return None
        used = limits.counts(own)
        most = {
            limit: MOST_ENTRIES[name] - (limit in limits.PROFILES)
            for limit, (_, name) in limits.LISTS.items()
        }
        most |= {"N_REMAINLINKEDBG": _MOST_LINKS, "N_REMAINTSR": self.rbc.description.tsr_limit()}
        return {
            **dict.fromkeys((*limits.PERMISSIONS, "Q_REMAINLOADINGGAUGE", "Q_REMAINTRACTION"), 0),
            **{limit: max(count - used[limit], 0) for limit, count in most.items()},
            "D_REMAINDISTANCE": self.distance_m(location, legs[-1]),
            "N_REMAINEOAINTERVALS": limits.ANY_NUMBER_OF_INTERVALS,
            "Q_ADDRESTRICTIONS": 1,
            "N_REMAINMASECTION": MOST_ENTRIES["sections"] + 1,
            "Q_REMAINLEVELTRANSITION": 1,
        }

    def distance_m(self, location: Location, last: Leg) -> int:
        """However low the limit, a train can have the section after its own."""
        left_m = self.declared.max_authority_m - max(last.end_m - location.front_m, 0)
        return min(
            max(math.floor(left_m), ONE_SECTION_M if last.start_m < location.front_m else 0), LONGEST_M
        )

    def on_route_info(self, handover: Handover, message: Message) -> None:
        try:
            info = RouteInfo.read(handover.crossing, message)
        except UnusableRouteInfo as error:
            self.discard(handover, str(error), distrust=False)
            return
        if self.has_own_tsr_identity(message):
            self.discard(handover, "it uses one of this RBC's TSR identities", distrust=True)
        elif limit := self.limit_exceeded(handover, message):
            self.discard(handover, f"it exceeds {limit}", self.tells_of_danger(handover.route_info, info))
        else:
            self.rbc.neighbours.acknowledge(handover, message)
            self.take(handover, info, message)

    def has_own_tsr_identity(self, message: Message) -> bool:
        """6.7.17, 6.7.18"""
        first, last = self.declared.tsr_identities
        return any(first <= packet["NID_TSR"] <= last for packet in message.packets if "NID_TSR" in packet)

    def limit_exceeded(self, handover: Handover, message: Message) -> str | None:
        """6.6.17"""
        if handover.request is None:
            return "what was asked for, which is nothing yet"
        slack_m = max(-handover.crossing.group_m, 0)
        return limits.exceeded(handover.request, message, slack_m, first_value_is_free=True)

    def tells_of_danger(self, held: RouteInfo | None, new: RouteInfo) -> bool:
        """Whether the route information in use may no longer be safe."""
        if held is None:
            return False
        unknown = [tsr for tsr in new.tsrs if tsr not in held.tsrs and tsr.from_m < held.length_m]
        return new.length_m < held.length_m or bool(unknown)

    def discard(self, handover: Handover, cause: str, distrust: bool) -> None:
        """The safe reaction of 6.7.18 is to take the authority back to the border."""
        self.rbc.maintenance.invalid_message(handover.crossing.neighbour.id, cause)
        if distrust:
            handover.route_info = None
            self.review_train(handover)

    def take(self, handover: Handover, info: RouteInfo, message: Message) -> None:
        for packet in packets_for(handover.crossing, message, TrackPacket.NATIONAL_VALUES):
            if packet != handover.national_values:
                handover.national_values = packet
                self.pass_on_national_values(handover)
        if info != handover.route_info:
            handover.route_info = info
            self.review_train(handover)

    def review_train(self, handover: Handover) -> None:
        if handover.train.registered:
            self.rbc.authorities.review(handover.train)

    def pass_on_national_values(self, handover: Handover) -> None:
        compose = partial(self.compose_national_values, handover)
        self.rbc.outbox.post(handover.train, NATIONAL_VALUES_TOPIC, compose, needs_ack=True)  # 6.6.18

    def compose_national_values(self, handover: Handover) -> Message | None:
        train, packet = handover.train, handover.national_values
        if not (packet and train.location and train.legs):
            return None
        at_m = train.legs[-1].end_m + handover.crossing.group_m + packet.metres("D_VALIDNV")
        unit_m = 1 if at_m <= LONGEST_M else 10
        distances = {"D_VALIDNV": min(round(max(at_m, 0) / unit_m), LONGEST_M)}
        for name in ("D_NVROLL", "D_NVOVTRP", "D_NVPOTRP", "D_NVSTFF"):
            if packet[name] <= LONGEST_M:
                distances[name] = min(int((packet.metres(name) or 0) / unit_m), LONGEST_M)
        scale = messages.METRES if unit_m == 1 else messages.TENS_OF_METRES
        moved = packet.replace(Q_DIR=train.location.q_dir, Q_SCALE=scale, **distances)
        return messages.general(moved).replace(NID_LRBG=train.location.group.nid_lrbg)

    def joined(self, train: Train, location: Location, legs: list[Leg], may_extend: bool) -> list[Leg]:
        """6.6.7: the legs, the last of them with the track beyond the border as it is now known."""
        handover = self.rbc.handing_over.of(train)
        if not legs or not (handover or legs[-1].onward):
            return legs
        last, info = legs[-1], handover.route_info if handover else None
        if info and (not info.length_m or last.segment.path.end != info.crossing.border.position):
            info = None
        if info and not may_extend:
            held_m = last.reach_m - last.end_m
            info = replace(info, length_m=min(info.length_m, held_m)) if held_m else None
        if info == last.onward:
            return legs
        whole = [*legs[:-1], replace(last, onward=info)]
        if info is None or self.rbc.description.of(location, whole):
            return whole
        return [*legs[:-1], replace(last, onward=None)] if last.onward else legs

    def orders(self, train: Train, location: Location, origin_m: int) -> list[Packet]:
        """The order to change RBC goes with each MA that crosses the border."""
        handover, last = self.rbc.handing_over.of(train), train.legs[-1]
        if handover is None or last.onward is None or handover.announced_at is not None:
            return []
        handover.ordered = True
        self.rbc.outbox.withdraw(train, WITHDRAWAL_TOPIC)
        return [messages.rbc_transition(handover.crossing.neighbour, location.q_dir, last.end_m - origin_m)]

    def withdraw_order(self, handover: Handover) -> None:
        """6.6.26: a new order, which names this RBC, replaces the one that the train holds."""
        train = handover.train

        def compose() -> Message | None:
            if train.location is None or train.session is not Session.ESTABLISHED:
                return None
            at_m = train.legs[-1].end_m if train.legs else train.location.front_m
            order = messages.rbc_transition(self.area, train.location.q_dir, at_m)
            return messages.general(order).replace(NID_LRBG=train.location.group.nid_lrbg)

        self.rbc.outbox.withdraw(train, NATIONAL_VALUES_TOPIC)
        if handover.ordered:
            self.rbc.outbox.post(train, WITHDRAWAL_TOPIC, compose, needs_ack=True)
