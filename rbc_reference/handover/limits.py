"""Route information against the limits of the request for it (6.6.9, 6.6.17)."""

from rbc_core.wire.radio import END_OF_GRADIENT_PROFILE, END_OF_SPEED_PROFILE, Message, TrackPacket

ANY_NUMBER_OF_INTERVALS = 31
LISTS = {
    "N_REMAINLINKEDBG": (TrackPacket.LINKING, "links"),
    "N_REMAINGRADIENTCHANGE": (TrackPacket.GRADIENT_PROFILE, "gradients"),
    "N_REMAINSPEEDCHANGE": (TrackPacket.STATIC_SPEED_PROFILE, "speeds"),
    "N_REMAINTRACKCONDITION": (TrackPacket.TRACK_CONDITION, "conditions"),
    "N_REMAINMODEPROFILE": (TrackPacket.MODE_PROFILE, "modes"),
}
PROFILES = ("N_REMAINGRADIENTCHANGE", "N_REMAINSPEEDCHANGE")
PERMISSIONS = {
    "N_REMAINASP": TrackPacket.AXLE_LOAD_PROFILE,
    "Q_REMAINAXLELOAD": TrackPacket.ROUTE_SUITABILITY,
    "Q_REMAINLEVELTRANSITION": TrackPacket.LEVEL_TRANSITION,
    "Q_REMAINTRACTIONSYSTEMCHANGE": TrackPacket.TRACTION_CHANGE,
}


def counts(message: Message) -> dict[str, int]:
    """What an MA or route information holds of each thing that a request can limit."""
    found = {limit: len(message.all_packets(nid)) for limit, nid in PERMISSIONS.items()}
    for limit, (nid, name) in LISTS.items():
        found[limit] = sum(
            entry.get("G_A") != END_OF_GRADIENT_PROFILE and entry.get("V_STATIC") != END_OF_SPEED_PROFILE
            for packet in message.all_packets(nid)
            for entry in packet.entries(name)
        )
    found["N_REMAINMASECTION"] = len(message.packets[0].entries("sections")) + 1
    found["N_REMAINTSR"] = sum(
        packet.nid in (TrackPacket.TSR, TrackPacket.TSR_REVOCATION) for packet in message.packets
    )
    return found


def reach_m(message: Message) -> float:
    """Danger point and overlap included."""
    authority = message.packets[0]
    sections_m = sum(each.metres("L_SECTION") for each in authority.entries("sections"))
    beyond_m = max(authority.metres(name) if name in authority else 0 for name in ("D_DP", "D_OL"))
    return sections_m + authority.metres("L_ENDSECTION") + beyond_m


def exceeded(request: Message, route_info: Message, slack_m: float, first_value_is_free: bool) -> str | None:
    """The first limit that is broken. It is open whether the first value of a profile is a "change"."""
    limit_m = request["D_REMAINDISTANCE"]
    if request.metres("D_REMAINDISTANCE") is not None and reach_m(route_info) > limit_m + slack_m:
        return "D_REMAINDISTANCE"
    for limit, count in counts(route_info).items():
        if limit in request and count > request[limit] + (first_value_is_free and limit in PROFILES):
            return limit
    return None
