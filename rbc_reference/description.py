"""An authority as a radio message, with the description of its track (6.4.9, 6.7.2, 6.8, 6.13.5)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from rbc_core.line import Path, Step
from rbc_core.wire.errors import EncodeError
from rbc_core.wire.radio import (
    END_OF_GRADIENT_PROFILE,
    END_OF_SPEED_PROFILE,
    NO_TIME_LIMIT,
    Direction,
    Message,
    Packet,
    ToTrain,
    TrackPacket,
    encode,
)
from rbc_reference.function import Function
from rbc_reference.location import Leg, Location
from rbc_reference.messages import KMH_40, METRES

LONGEST_M = 32_766
MOST_ENTRIES = {"sections": 5, "links": 30, "gradients": 32, "speeds": 32, "conditions": 20, "modes": 3}
MAX_TSRS = 10  # 6.7.11
CO_ACKNOWLEDGEMENT_M = 400
_UNTIL_REAR_HAS_LEFT = 0
_NO_REACTION = 2
_OPEN_MAIN_SWITCH = 9
_CO = 0

Entry = dict[str, int]


@dataclass(frozen=True)
class Scope:
    """What one message describes. Its distances count from `origin_m`, where `path` begins."""

    location: Location
    legs: Sequence[Leg]
    origin_m: int
    path: Path
    length_m: int

    def packet(self, nid: int, **fields: Any) -> Packet:
        return Packet(nid, Q_DIR=self.location.q_dir, Q_SCALE=METRES, **fields)


class Description(Function):
    def of(self, location: Location, legs: Sequence[Leg]) -> Message | None:
        """None if one message cannot hold it."""
        origin_m, end_m = self.origin_m(location, legs), self.end_m(legs)
        if end_m <= origin_m:
            return None
        path = location.way_over(legs).between(origin_m, end_m)
        scope = Scope(location, legs, origin_m, path, end_m - origin_m)
        tsrs = self.rbc.restriction_notices.packets(location, legs, origin_m)
        lists = [
            (TrackPacket.LINKING, "links", self.links(scope), {}),
            (TrackPacket.GRADIENT_PROFILE, "gradients", self.gradients(scope), {}),
            (TrackPacket.STATIC_SPEED_PROFILE, "speeds", self.speeds(scope), {}),
            (TrackPacket.TRACK_CONDITION, "conditions", self.neutral_sections(scope), {"Q_TRACKINIT": 0}),
            (TrackPacket.MODE_PROFILE, "modes", self.modes(scope), {}),
        ]
        if len(tsrs) > MAX_TSRS or any(len(entries) > MOST_ENTRIES[name] for _, name, entries, _ in lists):
            return None
        if scope.length_m > (MOST_ENTRIES["sections"] + 1) * LONGEST_M:
            return None
        packets = [scope.packet(nid, **more, **{name: rows}) for nid, name, rows, more in lists if rows]
        message = self.message(scope, [self.authority(scope), *packets, *tsrs])
        try:
            encode(message.replace(T_TRAIN=0, M_ACK=0), Direction.TO_TRAIN)
        except EncodeError:
            return None
        return message

    def end_m(self, legs: Sequence[Leg]) -> int:
        return round(legs[-1].end_m)  # 6.4.1

    def origin_m(self, location: Location, legs: Sequence[Leg]) -> int:
        """The LRBG, unless the front is short of it or the train stands in a lower limit behind it."""
        rear_m = max(math.floor(location.min_rear_m), math.ceil(location.behind.start_m))
        if rear_m >= 0:
            return 0
        if location.front_m < 0:
            return rear_m
        steps = self.speed_steps(location.behind.between(rear_m, location.front_m), legs)
        past_lrbg = [step.value for step in steps if rear_m + step.to_m > 0] or [math.inf]
        slower = any(step.value < past_lrbg[0] for step in steps if rear_m + step.to_m <= 0)
        restricted = any(tsr.to_m <= 0 for tsr in self.rbc.restriction_notices.along(location, legs))
        return rear_m if slower or restricted else 0

    def message(self, scope: Scope, packets: list[Packet]) -> Message:
        lrbg = scope.location.group.nid_lrbg
        if not scope.origin_m:
            return Message(ToTrain.MOVEMENT_AUTHORITY, NID_LRBG=lrbg, packets=packets)
        shift_m = scope.origin_m if scope.location.q_dir else -scope.origin_m
        return Message(
            ToTrain.SHIFTED_MOVEMENT_AUTHORITY, NID_LRBG=lrbg, Q_SCALE=METRES, D_REF=shift_m, packets=packets
        )

    def authority(self, scope: Scope) -> Packet:
        whole, rest_m = divmod(scope.length_m - 1, LONGEST_M)
        return scope.packet(
            TrackPacket.MOVEMENT_AUTHORITY,
            V_LOA=0,
            T_LOA=NO_TIME_LIMIT,
            sections=[{"L_SECTION": LONGEST_M, "Q_SECTIONTIMER": 0}] * whole,
            L_ENDSECTION=rest_m + 1,
            Q_SECTIONTIMER=0,
            Q_ENDTIMER=0,
            Q_DANGERPOINT=0,
            Q_OVERLAP=0,
        )

    def links(self, scope: Scope) -> list[Entry]:
        entries = []
        last_m, region = 0, scope.location.group.nid_c
        passed_m = min(scope.location.front_m, 0) - scope.origin_m
        for offset_m, group in self.line.groups_on(scope.path):
            if offset_m > passed_m:
                entries.append(
                    {
                        "D_LINK": round(offset_m) - last_m,
                        "Q_NEWCOUNTRY": int(group.nid_c != region),
                        **({"NID_C": group.nid_c} if group.nid_c != region else {}),
                        "NID_BG": group.nid_bg,
                        "Q_LINKORIENTATION": int(group.nominal is scope.location.direction),
                        "Q_LINKREACTION": _NO_REACTION,
                        "Q_LOCACC": 5,
                    }
                )
                last_m, region = round(offset_m), group.nid_c
        return entries

    def gradients(self, scope: Scope) -> list[Entry]:
        """Rounded towards downhill."""
        steps = [step._replace(value=math.floor(step.value)) for step in self.line.gradients_on(scope.path)]
        return [
            {"D_GRADIENT": gap_m, "Q_GDIR": int(permille >= 0), "G_A": abs(permille)}
            for gap_m, permille in _changes(steps, scope.length_m, END_OF_GRADIENT_PROFILE)
        ]

    def speed_steps(self, path: Path, legs: Sequence[Leg]) -> list[Step]:
        return self.line.speeds_on(path, [leg.segment for leg in legs if not leg.routeless])

    def speeds(self, scope: Scope) -> list[Entry]:
        steps = [step._replace(value=step.value // 5) for step in self.speed_steps(scope.path, scope.legs)]
        return [
            {"D_STATIC": gap_m, "V_STATIC": speed, "Q_FRONT": _UNTIL_REAR_HAS_LEFT}
            for gap_m, speed in _changes(steps, scope.length_m, END_OF_SPEED_PROFILE)
        ]

    def neutral_sections(self, scope: Scope) -> list[Entry]:
        """6.8. One that the authority only enters is given whole."""
        entries, last_m = [], 0
        for from_m, to_m, area in self.line.neutral_sections_on(scope.path):
            whole_m = sum(span.length_m for span in area.spans)
            length_m = whole_m if to_m >= scope.length_m and from_m > 0 else to_m - from_m
            entries.append(
                {
                    "D_TRACKCOND": round(from_m) - last_m,
                    "L_TRACKCOND": round(length_m),
                    "M_TRACKCOND": _OPEN_MAIN_SWITCH,
                }
            )
            last_m = round(from_m)
        return entries

    def modes(self, scope: Scope) -> list[Entry]:
        """6.4.9: CO over the on-sight legs that the front has not left, and FS elsewhere."""
        entries: list[Entry] = []
        last_m = 0
        for leg in scope.legs:
            from_m, to_m = max(round(leg.start_m) - scope.origin_m, 0), round(leg.end_m) - scope.origin_m
            left = leg.end_m < scope.location.front_m and leg is not scope.legs[-1]
            if left or not leg.on_sight or to_m <= 0:
                continue
            if entries and last_m + entries[-1]["L_MAMODE"] == from_m:
                entries[-1]["L_MAMODE"] = to_m - last_m
                continue
            entries.append(
                {
                    "D_MAMODE": from_m - last_m,
                    "M_MAMODE": _CO,
                    "V_MAMODE": KMH_40,
                    "L_MAMODE": to_m - from_m,
                    "L_ACKMAMODE": CO_ACKNOWLEDGEMENT_M,
                }
            )
            last_m = from_m
        return entries


def _changes(steps: Sequence[Step], length_m: int, end_mark: int) -> Iterator[tuple[int, int]]:
    """Each new value with its distance from the one before. A gap too long for its field is split."""
    last_m, last = 0, None
    for from_m, _, value in (*steps, Step(length_m, length_m, end_mark)):
        if value != last:
            while last is not None and round(from_m) - last_m > LONGEST_M:
                yield LONGEST_M, last
                last_m += LONGEST_M
            yield round(from_m) - last_m, int(value)
            last_m, last = round(from_m), int(value)
