"""The packets that describe a run of sections, measured from a balise group."""

import math
import operator
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

from rbc_core.line import BaliseGroup, Direction, Path, Position, Segment, Span, Step
from rbc_core.wire.radio import (
    END_OF_GRADIENT_PROFILE,
    END_OF_SPEED_PROFILE,
    INFINITE_DISTANCE,
    NATIONAL_SPEED,
    NO_TIME_LIMIT,
    Packet,
    TrackPacket,
    Value,
)
from rbc_stubs.world import World

LONGEST_M = 32_000
"""All distances are in metres, which fifteen bits limit."""
MOST_LINKS = 30
KMH_PER_STEP = 5
SERVICE_BRAKE = 1
OPEN_MAIN_SWITCH, RADIO_HOLE = 9, 4
"""M_TRACKCOND."""


class Restriction(NamedTuple):
    spans: tuple[Span, ...]
    kmh: int


def sections_ahead(
    world: World, rbc: str, start: Position, direction: Direction, blocked: Collection[str]
) -> Iterator[Segment]:
    """From the section at `start`, as the points lie, up to a blocked track circuit or the area's end."""
    line = world.line
    choices = line.segments_at(start, direction)
    while lying := [each for each in choices if each.points.items() <= world.points.items()]:
        segment = lying[0]
        if segment.rbc != rbc or any(circuit in blocked for circuit in segment.circuits):
            return
        yield segment
        choices = line.successors(segment)


class Description:
    """The group lies on the sections or behind them. With no sections, the authority ends at the group."""

    def __init__(
        self, world: World, group: BaliseGroup, direction: Direction, sections: Sequence[Segment]
    ) -> None:
        self.group = group
        self.sections = tuple(sections)
        self.path = Path.at(group.position, direction)
        if sections:
            run = reduce(operator.add, (each.path for each in sections))
            run = world.walk(run.start, direction.opposite, LONGEST_M).reversed() + run
            origin_m = run.offset_of(group.position)
            if origin_m is None:
                raise ValueError(f"balise group {group.id} is not on the way to {sections[-1].id}")
            self.path = run.slice(origin_m, run.length_m)
        self.length_m = math.floor(self.path.length_m)
        self.q_dir = int(group.nominal is direction)
        self._line = world.line
        # A profile needs one element even where the authority has no length.
        self._profiled = self.path if self.length_m else world.walk(group.position, direction, 1)

    def packets(self) -> list[Packet]:
        """The authority, and all that the line data has to say of it."""
        found = (self.authority(), self.gradients(), self.speeds(), self.linking(), self.track_conditions())
        return [packet for packet in found if packet]

    def authority(self) -> Packet:
        return self._packet(
            TrackPacket.MOVEMENT_AUTHORITY,
            V_LOA=0,
            T_LOA=NO_TIME_LIMIT,
            L_ENDSECTION=self.length_m,
            Q_SECTIONTIMER=0,
            Q_ENDTIMER=0,
            Q_DANGERPOINT=1,
            D_DP=0,
            V_RELEASEDP=NATIONAL_SPEED,
            Q_OVERLAP=0,
        )

    def gradients(self) -> Packet:
        entries = [
            {"D_GRADIENT": step_m, "Q_GDIR": 0, "G_A": END_OF_GRADIENT_PROFILE}
            if slope is None
            else {"D_GRADIENT": step_m, "Q_GDIR": int(slope >= 0), "G_A": abs(slope)}
            for step_m, slope in _changes(self._line.gradients_on(self._profiled), 1)
        ]
        return self._packet(TrackPacket.GRADIENT_PROFILE, gradients=entries)

    def speeds(self) -> Packet:
        entries = [
            {"D_STATIC": step_m, "V_STATIC": END_OF_SPEED_PROFILE if speed is None else speed, "Q_FRONT": 0}
            for step_m, speed in _changes(self._line.speeds_on(self._profiled, self.sections), KMH_PER_STEP)
        ]
        return self._packet(TrackPacket.STATIC_SPEED_PROFILE, speeds=entries)

    def linking(self) -> Packet | None:
        links, before_m, region = [], 0, self.group.nid_c
        for at_m, group in self._line.groups_on(self.path):
            if group is not self.group:
                links.append(
                    {
                        "D_LINK": round(at_m) - before_m,
                        "Q_NEWCOUNTRY": int(group.nid_c != region),
                        **({"NID_C": group.nid_c} if group.nid_c != region else {}),
                        "NID_BG": group.nid_bg,
                        "Q_LINKORIENTATION": int(group.nominal is self.path.direction),
                        "Q_LINKREACTION": 2,
                        "Q_LOCACC": 5,
                    }
                )
                before_m, region = round(at_m), group.nid_c
        return self._packet(TrackPacket.LINKING, links=links[:MOST_LINKS]) if links else None

    def track_conditions(self) -> Packet | None:
        line = self._line
        found = [(*each[:2], OPEN_MAIN_SWITCH) for each in line.neutral_sections_on(self.path)]
        found += [(*each[:2], RADIO_HOLE) for each in line.radio_holes_on(self.path)]
        entries, before_m = [], 0
        for from_m, to_m, kind in sorted(found):
            start_m, length_m = self._extent(from_m, to_m)
            entries.append({"D_TRACKCOND": start_m - before_m, "L_TRACKCOND": length_m, "M_TRACKCOND": kind})
            before_m = start_m
        if not entries:
            return None
        return self._packet(TrackPacket.TRACK_CONDITION, Q_TRACKINIT=0, conditions=entries)

    def national_values(self, regions: Iterable[int], **changes: int) -> Packet:
        """The usual ones of CTCS-3, valid from the group on."""
        usual = {
            **dict.fromkeys(("V_NVSHUNT", "V_NVSTFF", "V_NVONSIGHT", "V_NVSUPOVTRP"), 8),
            **dict.fromkeys(("V_NVUNFIT", "V_NVREL", "V_NVALLOWOVTRP", "D_NVPOTRP", "D_VALIDNV"), 0),
            **dict.fromkeys(("Q_NVEMRRLS", "M_NVDERUN", "Q_NVDRIVER_ADHES"), 0),
            **dict.fromkeys(("D_NVOVTRP", "D_NVSTFF"), INFINITE_DISTANCE),
            "D_NVROLL": 5,
            "Q_NVSRBKTRG": 1,
            "T_NVOVTRP": 60,
            "M_NVCONTACT": SERVICE_BRAKE,
            "T_NVCONTACT": 20,
        }
        listed = [{"NID_C": region} for region in sorted(regions)]
        return self._packet(TrackPacket.NATIONAL_VALUES, regions=listed, **(usual | changes))

    def restrictions(self, by_identity: Mapping[int, Restriction]) -> list[Packet]:
        """The part of each that lies within the authority."""
        packets = []
        for identity, (spans, kmh) in by_identity.items():
            if parts := self.path.overlaps(spans):
                start_m, length_m = self._extent(parts[0][0], parts[-1][1])
                fields = {"NID_TSR": identity, "D_TSR": start_m, "L_TSR": length_m, "Q_FRONT": 0}
                packets.append(self._packet(TrackPacket.TSR, **fields, V_TSR=kmh // KMH_PER_STEP))
        return packets

    def revocations(self, identities: Iterable[int]) -> list[Packet]:
        return [Packet(TrackPacket.TSR_REVOCATION, Q_DIR=self.q_dir, NID_TSR=each) for each in identities]

    def call_on(self, from_m: float, to_m: float) -> Packet:
        return call_on_profile(self.q_dir, *self._extent(from_m, to_m))

    def _extent(self, from_m: float, to_m: float) -> tuple[int, int]:
        return math.floor(from_m), min(math.ceil(to_m), self.length_m) - math.floor(from_m)

    def _packet(self, nid: int, **fields: Value) -> Packet:
        return Packet(nid, Q_DIR=self.q_dir, Q_SCALE=1, **fields)


def call_on_profile(q_dir: int, start_m: int, length_m: int) -> Packet:
    mode = {"D_MAMODE": start_m, "M_MAMODE": 0, "V_MAMODE": 8, "L_MAMODE": length_m, "L_ACKMAMODE": 400}
    return Packet(TrackPacket.MODE_PROFILE, Q_DIR=q_dir, Q_SCALE=1, modes=[mode])


def _changes(steps: Sequence[Step], unit: int) -> Iterator[tuple[int, int | None]]:
    """Each as the distance from the one before, rounded down to whole units. None ends the profile."""
    before_m, before = 0, None
    for step in steps:
        if (value := math.floor(step.value / unit)) != before:
            yield round(step.from_m) - before_m, value
            before_m, before = round(step.from_m), value
    yield math.floor(steps[-1].to_m) - before_m, None
