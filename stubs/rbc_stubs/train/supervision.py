"""The authority that the train holds, the emergency stops against it, and the speeds that follow."""

import math
from dataclasses import dataclass, replace

from rbc_core.wire.radio import Mode, Packet
from rbc_stubs.train.dynamics import KMH_PER_MPS, braking_distance_m, permitted_mps
from rbc_stubs.train.odometry import Odometry
from rbc_stubs.train.track_data import CALL_ON_PROFILE, Authority, TrackDescription, Zone

SUPERVISED_MODES = (Mode.FS, Mode.CO)
ON_SIGHT_KMH = 40
CTCS2_KMH = 300
TRIP, SERVICE_BRAKE = 0, 1
"""M_NVCONTACT."""
NO_CONTACT_LIMIT = 255
UNDER_EMERGENCY_STOP = "an emergency stop has not been revoked"


def aim_m(authority: Authority) -> float:
    return authority.end_m + braking_distance_m(authority.end_kmh / KMH_PER_MPS)


@dataclass(frozen=True)
class NationalValues:
    call_on_kmh: int = ON_SIGHT_KMH
    on_sight_kmh: int = ON_SIGHT_KMH
    shunting_kmh: int = ON_SIGHT_KMH
    contact_s: float = 20.0
    contact_reaction: int = SERVICE_BRAKE
    regions: frozenset[int] = frozenset()

    @classmethod
    def read(cls, packet: Packet) -> "NationalValues":
        return cls(
            call_on_kmh=packet.kmh("V_NVONSIGHT"),
            on_sight_kmh=packet.kmh("V_NVSTFF"),
            shunting_kmh=packet.kmh("V_NVSHUNT"),
            contact_s=math.inf if packet["T_NVCONTACT"] == NO_CONTACT_LIMIT else packet["T_NVCONTACT"],
            contact_reaction=packet["M_NVCONTACT"],
            regions=frozenset(region["NID_C"] for region in packet.entries("regions")),
        )


class Supervision:
    def __init__(self, odometry: Odometry, train_length_m: float) -> None:
        self.authority: Authority | None = None
        self.track = TrackDescription()
        self.national = NationalValues()
        self.emergency_stops: set[int] = set()
        self.entry_m = -math.inf
        """Where CTCS-3 begins for a train that is to enter it. The track before it needs no description."""
        self._odometry = odometry
        self._train_length_m = train_length_m

    @property
    def mode_here(self) -> Mode:
        """FS, or CO wherever the front may be within a call-on stretch."""
        odometry = self._odometry
        within = (
            zone.from_m <= odometry.max_front_m and odometry.min_front_m < zone.to_m for zone in self._call_on
        )
        return Mode.CO if any(within) else Mode.FS

    @property
    def has_overrun(self) -> bool:
        return self.authority is not None and self._odometry.min_front_m > self.authority.end_m

    @property
    def room_m(self) -> float:
        """To where the train aims to stop, which lies beyond an end that may be reached at speed."""
        return aim_m(self.authority) - self._odometry.max_front_m if self.authority else math.inf

    def objection(self, authority: Authority) -> str | None:
        if self.emergency_stops:
            return UNDER_EMERGENCY_STOP
        gap = self.track.gap(max(self._odometry.front_m, self.entry_m), authority.end_m)
        return f"the {gap} does not cover the authority" if gap else None

    def stop_at(self, number: int, location_m: float) -> bool:
        """A conditional stop, which is ignored if the front has surely passed the place."""
        if self._odometry.min_front_m > location_m:
            return False
        self.emergency_stops.add(number)
        if self.authority and location_m < self.authority.end_m:
            self.authority = replace(self.authority, end_m=location_m, end_kmh=0)
        return True

    def forget_track(self) -> None:
        self.authority = None
        self.track = TrackDescription()

    def limit_mps(self, mode: Mode, max_kmh: float) -> float:
        national = self.national
        mode_kmh = {
            Mode.FS: max_kmh,
            Mode.CO: national.call_on_kmh,
            Mode.OS: national.on_sight_kmh,
            Mode.SH: national.shunting_kmh,
            Mode.SN: CTCS2_KMH,
        }.get(mode, 0)
        limits = [Zone(-math.inf, math.inf, min(mode_kmh, max_kmh))]
        if mode in SUPERVISED_MODES:
            limits += [*self.track.speeds, *self.track.restrictions.values()]
            limits += [zone._replace(value=national.call_on_kmh) for zone in self._call_on]
        return permitted_mps(
            limits, self._odometry.min_front_m - self._train_length_m, self._odometry.max_front_m
        )

    @property
    def _call_on(self) -> list[Zone]:
        return (
            [zone for zone in self.authority.modes if zone.value == CALL_ON_PROFILE] if self.authority else []
        )
