"""The device's route information: what it says of the track, and how it lengthens an authority."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rbc_core.line import BaliseGroup, Direction
from rbc_core.wire.radio import (
    END_OF_GRADIENT_PROFILE,
    END_OF_SPEED_PROFILE,
    Message,
    Packet,
    Record,
    TrackPacket,
)
from rbc_stubs.neighbour.description import KMH_PER_STEP, LONGEST_M, Description
from rbc_stubs.train.odometry import NOMINAL, REVERSE, Fix
from rbc_stubs.train.track_data import Reference, TrackDescription, Zone, read_authority

MOST_CHANGES = 31


@dataclass(frozen=True)
class RouteInfo:
    """Distances run from the border's balise group. Packets for the other direction do not count."""

    message: Message
    reference: Reference
    end_m: float
    modes: tuple[Zone, ...]
    track: TrackDescription

    @classmethod
    def read(cls, message: Message, group: BaliseGroup, direction: Direction) -> "RouteInfo":
        reference = Reference(Fix(group.nid_lrbg, 0.0, NOMINAL if group.nominal is direction else REVERSE), 0)
        track = TrackDescription()
        track.read(message, reference)
        authority = read_authority(message, reference)
        end_m, modes = (authority.end_m, authority.modes) if authority else (0.0, ())
        return cls(message, reference, end_m, modes, track)

    def packets(self, nid: int) -> list[Packet]:
        return self.reference.packets(self.message, nid)

    @property
    def revoked(self) -> set[int]:
        return {packet["NID_TSR"] for packet in self.packets(TrackPacket.TSR_REVOCATION)}


def joined(own: Description, info: RouteInfo, shift_m: int) -> list[Packet]:
    """One authority from both. The border's group lies `shift_m` beyond the one that `own` measures from."""
    ours = TrackDescription()
    ours.read(
        Message(0, packets=[own.speeds(), own.gradients()]),
        Reference(Fix(own.group.nid_lrbg, 0.0, own.q_dir), 0),
    )
    speeds = _joined_zones(ours.speeds, info.track.speeds, own.length_m, shift_m)
    gradients = _joined_zones(ours.gradients, info.track.gradients, own.length_m, shift_m)
    end_m = math.floor(min(shift_m + info.end_m, speeds[-1].to_m, gradients[-1].to_m)) if info.end_m else 0
    speed_entries = [
        {
            "D_STATIC": step_m,
            "Q_FRONT": 0,
            "V_STATIC": END_OF_SPEED_PROFILE if kmh is None else kmh // KMH_PER_STEP,
        }
        for step_m, kmh in _steps(speeds)
    ]
    gradient_entries = [
        {"D_GRADIENT": step_m, "Q_GDIR": 0, "G_A": END_OF_GRADIENT_PROFILE}
        if slope is None
        else {"D_GRADIENT": step_m, "Q_GDIR": int(slope >= 0), "G_A": abs(slope)}
        for step_m, slope in _steps(gradients)
    ]
    return [
        own.authority().replace(L_ENDSECTION=max(end_m, own.length_m)),
        own.gradients().replace(gradients=gradient_entries),
        own.speeds().replace(speeds=speed_entries),
        *filter(None, [own.linking()]),
        *_passed_on(info, own.q_dir, shift_m),
    ]


def _joined_zones(ours: Sequence[Zone], theirs: Sequence[Zone], border_m: int, shift_m: int) -> list[Zone]:
    """As far as the device's profile follows on without a gap, and one packet can hold it."""
    zones = list(ours)
    if shift_m > border_m:  # The device's profile cannot begin before the border's group.
        zones[-1] = zones[-1]._replace(to_m=shift_m)
    for from_m, to_m, value in theirs:
        start_m, end_m = max(from_m + shift_m, border_m), min(to_m + shift_m, LONGEST_M)
        if start_m > zones[-1].to_m + 1 or len(zones) == MOST_CHANGES:
            break
        if end_m > start_m:
            zones.append(Zone(start_m, end_m, value))
    return zones


def _steps(zones: Sequence[Zone]) -> Iterator[tuple[int, int | None]]:
    before_m = 0
    for zone in zones:
        yield round(zone.from_m) - before_m, int(zone.value)
        before_m = round(zone.from_m)
    yield math.ceil(zones[-1].to_m) - before_m, None


def _passed_on(info: RouteInfo, q_dir: int, shift_m: int) -> Iterator[Packet]:
    """National values, restrictions, their revocations and the mode profile."""
    for packet in info.packets(TrackPacket.TSR_REVOCATION):
        yield packet.replace(Q_DIR=q_dir)
    for nid, start in ((TrackPacket.NATIONAL_VALUES, "D_VALIDNV"), (TrackPacket.TSR, "D_TSR")):
        for packet in info.packets(nid):
            yield packet.replace(Q_DIR=q_dir, Q_SCALE=1, **_in_metres(packet, start, shift_m))
    for packet in info.packets(TrackPacket.MODE_PROFILE):
        modes = [
            entry.fields | _in_metres(entry, "D_MAMODE", 0 if index else shift_m)
            for index, entry in enumerate(packet.entries("modes"))
        ]
        yield packet.replace(Q_DIR=q_dir, Q_SCALE=1, modes=modes)


def _in_metres(record: Record, start: str, shift_m: int) -> dict[str, int]:
    distances = {name: record.metres(name) for name in record.fields if name.startswith(("D_", "L_"))}
    return {
        name: min(round(metres) + (shift_m if name == start else 0), LONGEST_M)
        for name, metres in distances.items()
        if metres is not None
    }
