"""The description of the track that a series of messages adds up to."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from rbc_core.wire.radio import (
    END_OF_GRADIENT_PROFILE,
    IRREVOCABLE_TSR,
    Packet,
    Record,
    TrackPacket,
    join_lrbg,
)

POWERLESS = (3, 9)
"""M_TRACKCOND."""
KEPT_BEHIND_M = 1000
DESCRIBING = frozenset(
    (
        TrackPacket.STATIC_SPEED_PROFILE,
        TrackPacket.GRADIENT_PROFILE,
        TrackPacket.LINKING,
        TrackPacket.TRACK_CONDITION,
        TrackPacket.TSR,
        TrackPacket.TSR_REVOCATION,
    )
)


class Zone(NamedTuple):
    from_m: float
    to_m: float
    value: float
    frame: int = 0
    """That of the message which gave it."""
    front_only: bool = False
    """Q_FRONT: the train may speed up once its front has left."""


class Link(NamedTuple):
    at_m: float
    group: int
    orientation: int
    accuracy_m: int
    frame: int


@dataclass(frozen=True)
class Description:
    speeds: Sequence[Zone] = ()
    gradients: Sequence[Zone] = ()
    powerless: Sequence[Zone] = ()
    links: Sequence[Link] = ()
    restrictions: Mapping[object, Zone] = field(default_factory=dict)
    revoked: Mapping[object, Zone] = field(default_factory=dict)
    """Each with the frame of its revocation."""

    def with_packets(
        self, packets: Iterable[Packet], origin_m: float, region: int, frame: int
    ) -> "Description":
        """A list replaces the stored one from its own start on. `region` is the NID_C of the LRBG."""
        speeds, gradients, powerless, links = self.speeds, self.gradients, self.powerless, self.links
        restrictions, revoked = dict(self.restrictions), dict(self.revoked)
        # A message may revoke an identity and use it again.
        for packet in sorted(packets, key=lambda each: each.nid != TrackPacket.TSR_REVOCATION):
            if packet.nid == TrackPacket.STATIC_SPEED_PROFILE:
                speeds = _overlaid(speeds, packet.entries("speeds"), "D_STATIC", origin_m, frame)
            elif packet.nid == TrackPacket.GRADIENT_PROFILE:
                gradients = _overlaid(gradients, packet.entries("gradients"), "D_GRADIENT", origin_m, frame)
            elif packet.nid == TrackPacket.TRACK_CONDITION:
                powerless = _with_conditions(powerless, packet, origin_m, frame)
            elif packet.nid == TrackPacket.LINKING:
                links = list(_links(packet.entries("links"), origin_m, region, frame))
            elif packet.nid == TrackPacket.TSR:
                from_m, number = origin_m + packet.metres("D_TSR"), packet["NID_TSR"]
                to_m, front_only = from_m + packet.metres("L_TSR"), bool(packet["Q_FRONT"])
                zone = Zone(from_m, to_m, packet.kmh("V_TSR"), frame, front_only)
                restrictions[zone if number == IRREVOCABLE_TSR else number] = zone
                revoked.pop(number, None)
            elif packet.nid == TrackPacket.TSR_REVOCATION and packet["NID_TSR"] in restrictions:
                revoked[packet["NID_TSR"]] = restrictions.pop(packet["NID_TSR"])._replace(frame=frame)
        return Description(speeds, gradients, powerless, links, restrictions, revoked)

    def moved(self, by_m: float) -> "Description":
        """What then lies far behind is dropped."""

        def zones(stored: Iterable[Zone]) -> list[Zone]:
            return [_moved(zone, by_m) for zone in stored if zone.to_m + by_m > -KEPT_BEHIND_M]

        def numbered(stored: Mapping[object, Zone]) -> dict[object, Zone]:
            return {key: kept for key, zone in stored.items() for kept in zones([zone])}

        links = [Link(link.at_m + by_m, *link[1:]) for link in self.links]
        profiles = zones(self.speeds), zones(self.gradients), zones(self.powerless)
        return Description(*profiles, links, numbered(self.restrictions), numbered(self.revoked))


def first_gap(
    zones: Iterable[Zone], from_m: float, to_m: float, slack_m: float
) -> tuple[float, float] | None:
    """The first part of this stretch that no zone covers and that is longer than the slack."""
    for zone in sorted(zones):
        if min(zone.from_m, to_m) - from_m > slack_m:
            return from_m, min(zone.from_m, to_m)
        from_m = max(from_m, zone.to_m)
    return (from_m, to_m) if to_m - from_m > slack_m else None


def _moved(zone: Zone, by_m: float) -> Zone:
    return Zone(zone.from_m + by_m, zone.to_m + by_m, zone.value, zone.frame, zone.front_only)


def _starts(entries: Sequence[Record], distance: str, origin_m: float) -> list[float]:
    return list(accumulate((entry.metres(distance) for entry in entries), initial=origin_m))[1:]


def _cut(zones: Iterable[Zone], at_m: float) -> list[Zone]:
    return [zone if zone.to_m <= at_m else zone._replace(to_m=at_m) for zone in zones if zone.from_m < at_m]


def _value(entry: Record) -> float | None:
    """None for the end mark."""
    if "V_STATIC" in entry:
        return entry.kmh("V_STATIC")
    return None if entry["G_A"] == END_OF_GRADIENT_PROFILE else entry["G_A"] * (1 if entry["Q_GDIR"] else -1)


def _overlaid(
    stored: Sequence[Zone], entries: Sequence[Record], distance: str, origin_m: float, frame: int
) -> list[Zone]:
    starts = _starts(entries, distance, origin_m)
    zones = _cut(stored, starts[0])
    for from_m, to_m, entry in zip(starts, [*starts[1:], math.inf], entries, strict=True):
        if (value := _value(entry)) is None:
            break
        zones.append(Zone(from_m, to_m, value, frame, bool(entry.fields.get("Q_FRONT"))))
    return zones


def _with_conditions(stored: Sequence[Zone], packet: Packet, origin_m: float, frame: int) -> Sequence[Zone]:
    if packet["Q_TRACKINIT"]:
        return _cut(stored, origin_m + packet.metres("D_TRACKINIT"))
    entries = packet.entries("conditions")
    new = [
        Zone(from_m, from_m + entry.metres("L_TRACKCOND"), entry["M_TRACKCOND"], frame)
        for from_m, entry in zip(_starts(entries, "D_TRACKCOND", origin_m), entries, strict=True)
        if entry["M_TRACKCOND"] in POWERLESS
    ]
    return [*_cut(stored, new[0].from_m), *new] if new else stored


def _links(entries: Sequence[Record], origin_m: float, region: int, frame: int) -> Iterator[Link]:
    for at_m, entry in zip(_starts(entries, "D_LINK", origin_m), entries, strict=True):
        region = entry.get("NID_C", region)
        group = join_lrbg(region, entry["NID_BG"])
        yield Link(at_m, group, entry["Q_LINKORIENTATION"], entry["Q_LOCACC"], frame)
