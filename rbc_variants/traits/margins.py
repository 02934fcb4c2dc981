"""Descriptions of the track that err on the safe side, or say more than they need."""

import math
from collections.abc import Sequence
from itertools import accumulate

from rbc_core.line import Step
from rbc_core.wire.radio import NO_TIME_LIMIT, Message, Packet, TrackPacket
from rbc_reference.description import Description, Entry, Scope
from rbc_reference.location import Leg, Location
from rbc_reference.restriction_notices import RestrictionNotices
from rbc_variants.trait import trait

NATIONAL_RELEASE_SPEED = 127
LOWER_PANTOGRAPH = 3
CROSS_WIND = 2
MARGIN_M = 240


@trait("danger-point")
class WithDangerPoint(Description):
    """An authority has a danger point and an overlap, both at its end."""

    def authority(self, scope: Scope) -> Packet:
        overlap = {"D_STARTOL": 0, "T_OL": NO_TIME_LIMIT, "D_OL": 0, "V_RELEASEOL": 0}
        return (
            super()
            .authority(scope)
            .replace(Q_DANGERPOINT=1, D_DP=0, V_RELEASEDP=NATIONAL_RELEASE_SPEED, Q_OVERLAP=1, **overlap)
        )


@trait("merged-gradients")
class MergedGradients(Description):
    """Gradients are merged in pairs, at the lower value."""

    def gradients(self, scope: Scope) -> list[Entry]:
        *rows, end = super().gradients(scope)
        starts_m = list(accumulate(row["D_GRADIENT"] for row in (*rows, end)))
        merged = [min(rows[index : index + 2], key=_permille) for index in range(0, len(rows), 2)]
        marks_m = [*starts_m[:-1:2], starts_m[-1]]
        gaps_m = [far - near for near, far in zip([0, *marks_m], marks_m, strict=False)]
        return [row | {"D_GRADIENT": gap_m} for row, gap_m in zip((*merged, end), gaps_m, strict=True)]


def _permille(row: Entry) -> int:
    return row["G_A"] if row["Q_GDIR"] else -row["G_A"]


@trait("wide-neutral-sections")
class WideNeutralSections(Description):
    """A neutral section is given 240 m longer at each end, as one in which to lower the pantograph."""

    def neutral_sections(self, scope: Scope) -> list[Step]:
        return [
            Step(max(from_m - MARGIN_M, 0), to_m + MARGIN_M, LOWER_PANTOGRAPH)
            for from_m, to_m, _ in super().neutral_sections(scope)
        ]


@trait("wide-tsrs")
class WideRestrictions(RestrictionNotices):
    """A TSR is up to 240 m longer at each end, but not in an authority over a diverging route (6.7.19)."""

    def packets(self, location: Location, legs: Sequence[Leg], origin_m: int) -> list[Packet]:
        packets, widened = super().packets(location, legs, origin_m), []
        if any(leg.segment.diverging for leg in legs):
            return packets
        for packet in packets:
            start_m, end_m = packet["D_TSR"], packet["D_TSR"] + packet["L_TSR"]
            end_m = max(min(end_m + MARGIN_M, math.floor(legs[-1].reach_m) - origin_m), end_m)
            start_m = max(start_m - MARGIN_M, 0)
            widened.append(packet.replace(D_TSR=start_m, L_TSR=end_m - start_m))
        return widened


@trait("tsrs-for-the-front")
class RestrictionsForTheFront(RestrictionNotices):
    """A TSR binds only the train's front, and is a train's length longer instead."""

    def packets(self, location: Location, legs: Sequence[Leg], origin_m: int) -> list[Packet]:
        packets, length_m = super().packets(location, legs, origin_m), round(location.length_m)
        if not length_m or any(leg.segment.diverging for leg in legs):
            return packets
        return [each.replace(Q_FRONT=1, L_TSR=each["L_TSR"] + length_m) for each in packets]


@trait("speeds-by-category")
class SpeedsByCategory(Description):
    """The speed profile has lower speeds besides, for trains that are sensitive to cross wind."""

    def message(self, scope: Scope, packets: list[Packet]) -> Message:
        return super().message(scope, [*map(_with_category, packets)])


def _with_category(packet: Packet) -> Packet:
    if packet.nid != TrackPacket.STATIC_SPEED_PROFILE:
        return packet
    *rows, end = packet.entries("speeds")
    slower = ({"NC_DIFF": CROSS_WIND, "V_DIFF": row["V_STATIC"] // 2} for row in rows)
    speeds = [row.fields | {"categories": [each]} for row, each in zip(rows, slower, strict=True)]
    return packet.replace(speeds=[*speeds, end])
