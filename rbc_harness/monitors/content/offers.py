"""What the neighbours have said of the track beyond a border. Use `record.derived(Offers)`."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from rbc_core.wire.radio import BetweenRbcs, Message, Packet, TrackPacket, join_lrbg
from rbc_harness.monitors.base import Record
from rbc_harness.monitors.content.description import Description
from rbc_harness.monitors.content.holdings import Holding, packets_for
from rbc_harness.monitors.track.authority import COARSEST_SCALE_M, length_of

_RESTRICTIONS = (TrackPacket.TSR, TrackPacket.TSR_REVOCATION)


@dataclass
class _Offer:
    message: Message
    from_s: float
    frame: int
    until_s: float = math.inf


class Offered(NamedTuple):
    """In offsets of the MA."""

    from_m: float
    at_s: float
    description: Description


class Offers:
    """The wire does not show whether route information was accepted, so any that could be in use counts.

    It is taken to be superseded only by the same again with other restrictions that the device must accept.
    """

    def __init__(self, record: Record) -> None:
        self._record = record
        self._offers: dict[int, list[_Offer]] = defaultdict(list)
        requests: dict[int, Message] = {}
        for at_s, frame, peer, from_peer, message in record.observations:
            if peer not in record.line.rbcs or not isinstance(message, Message):
                continue
            engine = message["NID_ENGINE"]
            if message.nid == BetweenRbcs.ROUTE_INFO_REQUEST and not from_peer:
                requests[engine] = message
            elif message.nid == BetweenRbcs.CANCELLATION:
                for offer in self._offers[engine]:
                    offer.until_s = min(offer.until_s, at_s)
            elif message.nid == BetweenRbcs.ROUTE_INFO and from_peer and engine in requests:
                self._add(_Offer(message, at_s, frame), requests[engine])

    def changes_s(self, engine: int) -> list[float]:
        return [offer.from_s for offer in self._offers.get(engine, ())]

    def behind(self, holding: Holding) -> list[Offered]:
        """Those on which an MA that crosses a border may rest."""
        authority, found = holding.authority, []
        for offer in self._offers.get(holding.train.engine, ()) if holding.end_m > holding.own_m[1] else ():
            message = offer.message
            group = self._record.line.group(join_lrbg(message["NID_C_BORDER"], message["NID_BG"]))
            if group is None or not offer.from_s <= holding.at_s < offer.until_s:
                continue
            origin_m, extent = (
                authority.offset_of_group(group),
                message.packet(TrackPacket.MOVEMENT_AUTHORITY),
            )
            if (
                origin_m is None
                or not extent
                or origin_m + length_of(extent) < holding.end_m - COARSEST_SCALE_M
            ):
                continue
            packets = packets_for(message, group, authority.direction)
            description = Description().with_packets(packets, origin_m, group.nid_c, offer.frame)
            found.append(Offered(max(origin_m, holding.own_m[1]), offer.from_s, description))
        return found

    def _add(self, new: _Offer, request: Message) -> None:
        offers = self._offers[new.message["NID_ENGINE"]]
        standing = [offer for offer in offers if offer.until_s == math.inf]
        if any(offer.message.packets == new.message.packets for offer in standing):
            return
        if self._restrictions_are_acceptable(new.message, request):
            for offer in standing:
                if _track(offer.message) == _track(new.message):
                    offer.until_s = new.from_s
        offers.append(new)

    def _restrictions_are_acceptable(self, message: Message, request: Message) -> bool:
        """6.6.17, 6.7.17, 6.7.18"""
        first, last = self._record.declaration.tsr_identities
        packets = [packet for packet in message.packets if packet.nid in _RESTRICTIONS]
        room_m = request.metres("D_REMAINDISTANCE")
        return len(packets) <= request["N_REMAINTSR"] and not any(
            first <= packet["NID_TSR"] <= last
            or (
                packet.nid == TrackPacket.TSR
                and room_m is not None
                and packet.metres("D_TSR") + packet.metres("L_TSR") > room_m
            )
            for packet in packets
        )


def _track(message: Message) -> tuple[int, int, list[Packet]]:
    others = [packet for packet in message.packets if packet.nid not in _RESTRICTIONS]
    return message["NID_C_BORDER"], message["NID_BG"], others
