"""An authority as a radio message, with the description of its track (6.4.9, 6.7.2, 6.8, 6.13.5)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from rbc_core.line import Area, Extent, Path, Step
from rbc_core.wire.errors import EncodeError
from rbc_core.wire.radio import (
    END_OF_GRADIENT_PROFILE,
    END_OF_SPEED_PROFILE,
    INFINITE_DISTANCE,
    MAX_MESSAGE_BYTES,
    NO_TIME_LIMIT,
    Direction,
    Message,
    Packet,
    ToTrain,
    TrackPacket,
    encode,
)
from rbc_reference import messages
from rbc_reference.function import Function
from rbc_reference.handover.route_info import RouteInfo
from rbc_reference.location import Leg, Location, Way
from rbc_reference.messages import KMH_40, METRES

LONGEST_M = messages.LONGEST_M
MOST_ENTRIES = {"sections": 5, "links": 30, "gradients": 32, "speeds": 32, "conditions": 20, "modes": 3}
MAX_TSRS = 10  # 6.7.11
CO_ACKNOWLEDGEMENT_M = 400
ORDERS_BYTES = 26
"""Left free for packets 41 and 131."""
_UNTIL_REAR_HAS_LEFT = 0
_NO_REACTION = 2
_OPEN_MAIN_SWITCH = 9
_RADIO_HOLE = 4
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
    """More than that of `path` if the authority goes on beyond a border."""

    @property
    def onward(self) -> RouteInfo | None:
        return self.legs[-1].onward if self.legs else None

    @property
    def border_m(self) -> float:
        return self.legs[-1].end_m - self.origin_m

    def beyond(self, steps: Sequence[Step]) -> list[Step]:
        """The neighbour's steps, from where our own description ends."""
        own_m, shift_m = self.path.length_m, self.border_m
        return [
            Step(max(shift_m + from_m, own_m), shift_m + to_m, value)
            for from_m, to_m, value in steps
            if shift_m + to_m > own_m and shift_m + from_m < self.length_m
        ]

    def packet(self, nid: int, **fields: Any) -> Packet:
        return Packet(nid, Q_DIR=self.location.q_dir, Q_SCALE=METRES, **fields)


class Description(Function):
    def of(self, location: Location, legs: Sequence[Leg]) -> Message | None:
        """None if one message cannot hold it."""
        return self.counted_from(self.origin_m(location, legs), location, legs, ORDERS_BYTES)

    def counted_from(
        self, origin_m: int, location: Location, legs: Sequence[Leg], spare_bytes: int
    ) -> Message | None:
        end_m = self.end_m(legs)
        if end_m <= origin_m:
            return None
        path = self.own_track(location, legs, origin_m, end_m)
        scope = Scope(location, legs, origin_m, path, end_m - origin_m)
        tsrs = self.rbc.restriction_notices.packets(location, legs, origin_m)
        lists = [
            (TrackPacket.LINKING, "links", self.links(scope), {}),
            (TrackPacket.GRADIENT_PROFILE, "gradients", self.gradients(scope), {}),
            (TrackPacket.STATIC_SPEED_PROFILE, "speeds", self.speeds(scope), {}),
            (TrackPacket.TRACK_CONDITION, "conditions", self.conditions(scope), {"Q_TRACKINIT": 0}),
            (TrackPacket.MODE_PROFILE, "modes", self.modes(scope), {}),
        ]
        if len(tsrs) > self.tsr_limit() or any(
            len(entries) > MOST_ENTRIES[name] for _, name, entries, _ in lists
        ):
            return None
        if scope.length_m > (MOST_ENTRIES["sections"] + 1) * LONGEST_M:
            return None
        packets = [scope.packet(nid, **more, **{name: rows}) for nid, name, rows, more in lists if rows]
        message = self.message(scope, [self.authority(scope), *packets, *tsrs])
        try:
            encoded = encode(message.replace(T_TRAIN=0, M_ACK=0), Direction.TO_TRAIN)
        except EncodeError:
            return None
        return message if len(encoded) + spare_bytes <= MAX_MESSAGE_BYTES else None

    def tsr_limit(self) -> int:
        return MAX_TSRS if self.type_b else min(self.declared.max_tsrs_in_authority, MAX_TSRS)  # 6.7.10

    def own_track(self, location: Location, legs: Sequence[Leg], origin_m: int, end_m: int) -> Path:
        """The neighbour's description begins at the border, or at its balise group if that lies beyond."""
        way, last = location.way_over(legs), legs[-1]
        if last.onward is None:
            return way.between(origin_m, end_m)
        joint_m = last.end_m + max(last.onward.crossing.group_m, 0)
        gap = self.line.walk(way.path.end, location.direction, max(joint_m - way.end_m, 0), lambda _: None)
        return Way(way.path + gap, way.start_m).between(origin_m, joint_m)

    def end_m(self, legs: Sequence[Leg]) -> int:
        return round(legs[-1].reach_m)  # 6.4.1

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
        for at_m, link in self.linked_groups(scope):
            entry = link | {"D_LINK": round(at_m) - last_m, "Q_NEWCOUNTRY": int(link["NID_C"] != region)}
            last_m, region = round(at_m), link["NID_C"]
            if not entry["Q_NEWCOUNTRY"]:
                del entry["NID_C"]
            entries.append(entry)
        return entries

    def linked_groups(self, scope: Scope) -> Iterator[tuple[float, Entry]]:
        passed_m = min(scope.location.front_m, 0) - scope.origin_m
        for offset_m, group in self.line.groups_on(scope.path):
            if offset_m > passed_m:
                yield (
                    offset_m,
                    {
                        "NID_C": group.nid_c,
                        "NID_BG": group.nid_bg,
                        "Q_LINKORIENTATION": int(group.nominal is scope.location.direction),
                        "Q_LINKREACTION": _NO_REACTION,
                        "Q_LOCACC": 5,
                    },
                )
        for at_m, link in scope.onward.links if scope.onward else ():
            if scope.path.length_m + 0.5 < scope.border_m + at_m <= scope.length_m:
                yield scope.border_m + at_m, link.fields

    def gradients(self, scope: Scope) -> list[Entry]:
        """Rounded towards downhill."""
        steps = [step._replace(value=math.floor(step.value)) for step in self.line.gradients_on(scope.path)]
        steps += scope.beyond(scope.onward.gradients) if scope.onward else []
        return [
            {"D_GRADIENT": gap_m, "Q_GDIR": int(permille >= 0), "G_A": abs(permille)}
            for gap_m, permille in _changes(steps, scope.length_m, END_OF_GRADIENT_PROFILE)
        ]

    def speed_steps(self, path: Path, legs: Sequence[Leg]) -> list[Step]:
        return self.line.speeds_on(path, [leg.segment for leg in legs if not leg.routeless])

    def speeds(self, scope: Scope) -> list[Entry]:
        steps = self.speed_steps(scope.path, scope.legs)
        steps += scope.beyond(scope.onward.speeds) if scope.onward else []
        steps = [step._replace(value=step.value // 5) for step in steps]
        return [
            {"D_STATIC": gap_m, "V_STATIC": speed, "Q_FRONT": _UNTIL_REAR_HAS_LEFT}
            for gap_m, speed in _changes(steps, scope.length_m, END_OF_SPEED_PROFILE)
        ]

    def conditions(self, scope: Scope) -> list[Entry]:
        """Each is given whole, even where the authority only enters it, and only once over a border."""
        steps = [*self.neutral_sections(scope), *self.radio_holes(scope)]
        for step in scope.beyond(scope.onward.conditions) if scope.onward else ():
            if not any(own.value == step.value and own.to_m >= step.to_m for own in steps):
                steps.append(step)
        entries, last_m = [], 0
        for from_m, to_m, kind in sorted(steps):
            entries.append(
                {
                    "D_TRACKCOND": round(from_m) - last_m,
                    "L_TRACKCOND": round(to_m - from_m),
                    "M_TRACKCOND": int(kind),
                }
            )
            last_m = round(from_m)
        return entries

    def neutral_sections(self, scope: Scope) -> list[Step]:
        """6.8"""
        return [_whole(scope, each, _OPEN_MAIN_SWITCH) for each in self.line.neutral_sections_on(scope.path)]

    def radio_holes(self, scope: Scope) -> list[Step]:
        return [_whole(scope, each, _RADIO_HOLE) for each in self.rbc.radio_holes.announced_on(scope.path)]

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
        for at_m, mode in scope.onward.modes if scope.onward else ():
            from_m, length_m = max(round(scope.border_m + at_m), last_m), mode.metres("L_MAMODE")
            if from_m < scope.length_m:
                distances = {
                    "D_MAMODE": from_m - last_m,
                    "L_MAMODE": INFINITE_DISTANCE if length_m is None else math.ceil(length_m),
                    "L_ACKMAMODE": round(mode.metres("L_ACKMAMODE")),
                }
                entries.append(mode.fields | distances)
                last_m = from_m
        return entries


def _whole(scope: Scope, extent: Extent[Area], kind: int) -> Step:
    from_m, to_m, area = extent
    end, way = scope.path.end, scope.path.direction
    rest_m = [
        max((span.from_m - end.at_m) * way, (span.to_m - end.at_m) * way)
        for span in area.spans
        if span.contains(end) and to_m >= scope.path.length_m - 0.5
    ]
    return Step(from_m, to_m + max(rest_m, default=0), kind)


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
