"""Whether route information keeps within the request for it."""

from collections.abc import Sequence

from rbc_core.wire.radio import Message, Packet, TrackPacket

NO_INTERVAL_LIMIT = 31
_LIST_LIMITS = {
    TrackPacket.LINKING: ("links", "N_REMAINLINKEDBG"),
    TrackPacket.GRADIENT_PROFILE: ("gradients", "N_REMAINGRADIENTCHANGE"),
    TrackPacket.STATIC_SPEED_PROFILE: ("speeds", "N_REMAINSPEEDCHANGE"),
    TrackPacket.TRACK_CONDITION: ("conditions", "N_REMAINTRACKCONDITION"),
    TrackPacket.MODE_PROFILE: ("modes", "N_REMAINMODEPROFILE"),
}


def keeps_within(request: Message, packets: Sequence[Packet], length_m: int, sections: int) -> bool:
    """Every element of a list counts, its end mark too: the strictest way to read the limits."""
    intervals = request["N_REMAINEOAINTERVALS"]
    restrictions = sum(packet.nid in (TrackPacket.TSR, TrackPacket.TSR_REVOCATION) for packet in packets)
    return (
        length_m <= request["D_REMAINDISTANCE"]
        and (intervals == NO_INTERVAL_LIMIT or sections <= intervals)
        and restrictions <= request["N_REMAINTSR"]
        and all(
            len(packet.entries(entries)) <= request.get(limit, 31)
            for nid, (entries, limit) in _LIST_LIMITS.items()
            for packet in packets
            if packet.nid == nid
        )
    )
