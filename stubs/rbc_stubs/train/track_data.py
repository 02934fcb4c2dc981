"""What the RBC's packets mean on the track ahead: the authority, and the description that goes with it."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from rbc_core.wire.radio import (
    END_OF_GRADIENT_PROFILE,
    IRREVOCABLE_TSR,
    Message,
    Packet,
    Record,
    TrackPacket,
    join_lrbg,
    split_lrbg,
)
from rbc_stubs.train.odometry import BOTH_DIRECTIONS, NOMINAL, Fix

COARSEST_SCALE_M = 10
CALL_ON_PROFILE = 0
"""M_MAMODE."""
RADIO_HOLE = 4
POWERLESS = (3, 9)
"""M_TRACKCOND."""


class Zone(NamedTuple):
    from_m: float
    to_m: float
    value: float


@dataclass(frozen=True)
class Authority:
    end_m: float
    modes: tuple[Zone, ...]
    """Where it is not full supervision; the value is M_MAMODE."""
    lrbg: int
    end_kmh: int = 0
    """V_LOA: the speed at which the train may reach the end."""


class Reference(NamedTuple):
    """The place and direction from which a message measures."""

    fix: Fix
    origin_m: float

    @classmethod
    def of(cls, message: Message, fix: Fix) -> "Reference":
        shift_m = message.metres("D_REF") if "D_REF" in message else 0.0
        return cls(fix, fix.at_m + (shift_m if fix.facing == NOMINAL else -shift_m))

    def is_ahead(self, record: Record) -> bool:
        return record["Q_DIR"] in (self.fix.facing, BOTH_DIRECTIONS)

    def packets(self, message: Message, nid: int) -> list[Packet]:
        return [packet for packet in message.all_packets(nid) if self.is_ahead(packet)]

    def starts(self, entries: Iterable[Record], distance: str) -> list[float]:
        return list(accumulate((entry.metres(distance) for entry in entries), initial=self.origin_m))[1:]


def read_authority(message: Message, reference: Reference) -> Authority | None:
    """None if the message holds none for the train's direction."""
    packets = reference.packets(message, TrackPacket.MOVEMENT_AUTHORITY)
    if not packets:
        return None
    sections_m = sum(section.metres("L_SECTION") for section in packets[0].entries("sections"))
    modes = []
    for profile in reference.packets(message, TrackPacket.MODE_PROFILE):
        entries = profile.entries("modes")
        for start_m, entry in zip(reference.starts(entries, "D_MAMODE"), entries, strict=True):
            length_m = entry.metres("L_MAMODE")
            modes.append(
                Zone(start_m, math.inf if length_m is None else start_m + length_m, entry["M_MAMODE"])
            )
    end_m = reference.origin_m + sections_m + packets[0].metres("L_ENDSECTION")
    return Authority(end_m, tuple(modes), reference.fix.nid, packets[0].kmh("V_LOA"))


class TrackDescription:
    def __init__(self) -> None:
        self.speeds: list[Zone] = []
        self.gradients: list[Zone] = []
        self.restrictions: dict[int, Zone] = {}
        """Temporary ones, by NID_TSR; those that cannot be revoked get negative numbers."""
        self.for_front_only: dict[int, bool] = {}
        """Q_FRONT of each, under the same numbers."""
        self.linked_groups: dict[int, float] = {}
        self.conditions: list[Zone] = []
        """The value is M_TRACKCOND."""

    def conditions_of(self, *kinds: int) -> list[Zone]:
        return [zone for zone in self.conditions if zone.value in kinds]

    def read(self, message: Message, reference: Reference) -> None:
        for packet in reference.packets(message, TrackPacket.STATIC_SPEED_PROFILE):
            self.speeds = _overlaid(self.speeds, packet.entries("speeds"), "D_STATIC", _speed, reference)
        for packet in reference.packets(message, TrackPacket.GRADIENT_PROFILE):
            entries = packet.entries("gradients")
            self.gradients = _overlaid(self.gradients, entries, "D_GRADIENT", _gradient, reference)
        for packet in reference.packets(message, TrackPacket.LINKING):
            self._read_linking(packet.entries("links"), reference)
        for packet in reference.packets(message, TrackPacket.TRACK_CONDITION):
            self._read_conditions(packet, reference)
        for packet in reference.packets(message, TrackPacket.TSR_REVOCATION):
            self.restrictions.pop(packet["NID_TSR"], None)
        for packet in reference.packets(message, TrackPacket.TSR):
            number = packet["NID_TSR"]
            if number == IRREVOCABLE_TSR:
                number = min(0, *self.restrictions, 0) - 1
            start_m = reference.origin_m + packet.metres("D_TSR")
            self.restrictions[number] = Zone(start_m, start_m + packet.metres("L_TSR"), packet.kmh("V_TSR"))
            self.for_front_only[number] = bool(packet["Q_FRONT"])

    def gap(self, from_m: float, to_m: float) -> str | None:
        """The profile that does not cover this stretch, if there is one."""
        for name, zones in (("speed profile", self.speeds), ("gradient profile", self.gradients)):
            if not covers(zones, from_m, to_m):
                return name
        return None

    def _read_conditions(self, packet: Packet, reference: Reference) -> None:
        """Each kind replaces what is stored of that kind from its own start on."""
        if packet["Q_TRACKINIT"]:
            self.conditions = _cut(self.conditions, reference.origin_m + packet.metres("D_TRACKINIT"))
            return
        entries = packet.entries("conditions")
        new = [
            Zone(start_m, start_m + entry.metres("L_TRACKCOND"), entry["M_TRACKCOND"])
            for start_m, entry in zip(reference.starts(entries, "D_TRACKCOND"), entries, strict=True)
        ]
        firsts_m = {zone.value: zone.from_m for zone in reversed(new)}
        kept = [part for zone in self.conditions for part in _cut([zone], firsts_m.get(zone.value, math.inf))]
        self.conditions = sorted(kept + new)

    def _read_linking(self, links: list[Record], reference: Reference) -> None:
        region, _ = split_lrbg(reference.fix.nid)
        self.linked_groups = {}
        for at_m, link in zip(reference.starts(links, "D_LINK"), links, strict=True):
            region = link.get("NID_C", region)
            self.linked_groups[join_lrbg(region, link["NID_BG"])] = at_m


def restates(old: Mapping[int, Zone], new: Mapping[int, Zone]) -> bool:
    """Whether the same restrictions were only measured afresh. What the train has passed may be cut off."""
    return old.keys() == new.keys() and all(
        zone.value == old[number].value
        and zone.from_m > old[number].from_m - COARSEST_SCALE_M
        and abs(zone.to_m - old[number].to_m) < COARSEST_SCALE_M
        for number, zone in new.items()
    )


def covers(zones: Iterable[Zone], from_m: float, to_m: float) -> bool:
    reached_m = from_m
    for zone in sorted(zones):
        if zone.from_m <= reached_m + 0.01:
            reached_m = max(reached_m, zone.to_m)
    return reached_m >= to_m - 0.01


def _cut(zones: list[Zone], at_m: float) -> list[Zone]:
    return [zone._replace(to_m=min(zone.to_m, at_m)) for zone in zones if zone.from_m < at_m - 0.01]


def _speed(entry: Record) -> float | None:
    return entry.kmh("V_STATIC")


def _gradient(entry: Record) -> float | None:
    if entry["G_A"] == END_OF_GRADIENT_PROFILE:
        return None
    return entry["G_A"] if entry["Q_GDIR"] else -entry["G_A"]


def _overlaid(
    stored: list[Zone],
    entries: list[Record],
    distance: str,
    value_of: Callable[[Record], float | None],
    reference: Reference,
) -> list[Zone]:
    """A new profile replaces the stored one from its own start on."""
    starts = reference.starts(entries, distance)
    zones = _cut(stored, starts[0])
    for from_m, to_m, entry in zip(starts, [*starts[1:], math.inf], entries, strict=True):
        value = value_of(entry)
        if value is None:
            break
        zones.append(Zone(from_m, to_m, value))
    return zones
