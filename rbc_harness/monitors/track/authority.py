"""One authority laid on the line: a train's MA, or route information for a neighbour."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from rbc_core.line import BaliseGroup, Direction, Line, Path, PointPosition, Segment
from rbc_core.wire.radio import Message, Packet, TrackPacket
from rbc_harness.monitors.track.ground import Ground
from rbc_harness.monitors.track.trains import NOMINAL, REVERSE, Heard, Place, Report, Train

BOTH_DIRECTIONS = 2
CTCS_2, CTCS_3 = 2, 3
"""As the line gives levels."""
CALL_ON = 0
"""M_MAMODE."""
ROUNDING_M = 1.0
"""How far beyond a boundary an authority may end (6.4.1)."""
COARSEST_SCALE_M = 10.0
_HAIR_M = 0.01


class Section(NamedTuple):
    """A block section or route. Its offsets are the authority's, so it may begin before 0."""

    from_m: float
    to_m: float
    segment: Segment

    def begins_before(self, end_m: float) -> bool:
        return self.from_m + ROUNDING_M < end_m


class Front(NamedTuple):
    min_m: float
    estimated_m: float
    max_m: float


class Reach(NamedTuple):
    from_s: float
    end_m: float


@dataclass(eq=False)
class Authority:
    """Offsets count from the message's reference location: the LRBG, shifted by D_REF in message 33."""

    line: Line = field(repr=False)
    ground: Ground = field(repr=False)
    at_s: float
    frame: int
    message: Message
    group: BaliseGroup
    direction: Direction
    group_m: float
    """The offset of the LRBG."""
    length_m: float
    path: Path
    """From offset 0 towards the end. It stops short at a track end, or at points of unknown lie."""
    train: Train | None = None
    """None for route information."""
    until_s: float = math.inf
    ended_by: str = ""
    cuts: list[Reach] = field(default_factory=list)
    """Where it ends while a conditional stop is sent or accepted, and again if that is ignored."""
    follows: "Authority | None" = field(default=None, repr=False, compare=False)
    """For route information, the last before it in the same handover, even if that had lapsed."""

    @property
    def is_resolved(self) -> bool:
        return self.path.length_m >= self.length_m - _HAIR_M

    def packets(self, nid: int, message: Message | None = None) -> list[Packet]:
        """Those that hold for its direction, of its own message or of another from the same LRBG."""
        own = NOMINAL if self.direction is self.group.nominal else REVERSE
        found = (message or self.message).all_packets(nid)
        return [packet for packet in found if packet["Q_DIR"] in (own, BOTH_DIRECTIONS)]

    @cached_property
    def on_sight(self) -> list[tuple[float, float]]:
        """The stretches that its mode profile gives for CO."""
        stretches = []
        for profile in self.packets(TrackPacket.MODE_PROFILE):
            from_m = 0.0
            for entry in profile.entries("modes"):
                from_m += entry.metres("D_MAMODE")
                length_m = entry.metres("L_MAMODE")
                if entry["M_MAMODE"] == CALL_ON:
                    stretches.append((from_m, math.inf if length_m is None else from_m + length_m))
        return stretches

    def is_on_sight(self, from_m: float, to_m: float) -> bool:
        """Over all of this stretch that it covers, give or take the coarsest scale."""
        for start_m, end_m in self.on_sight:
            if start_m <= from_m + COARSEST_SCALE_M and end_m > from_m:
                if end_m >= min(to_m, self.length_m) - COARSEST_SCALE_M:
                    return True
                from_m = end_m
        return False

    @cached_property
    def sections(self) -> list[Section]:
        """In running order. Of routes that share the track, the one most recently set."""
        sections: list[Section] = []
        for _, _, segment in self.line.segments_on(self.path):
            if section := self._laid(segment):
                if not sections or section.from_m >= sections[-1].to_m - _HAIR_M:
                    sections.append(section)
                elif self._locked_until_s(section) > self._locked_until_s(sections[-1]):
                    sections[-1] = section
        return sections

    def offset_of_group(self, group: BaliseGroup) -> float | None:
        if group.id == self.group.id:
            return self.group_m
        if (offset_m := self.path.offset_of(group.position)) is not None:
            return offset_m
        start = self.path.start
        behind_m = (group.position.at_m - start.at_m) * self.direction
        return behind_m if group.position.track == start.track and behind_m < 0 else None

    def offset_of(self, place: Place | None) -> float | None:
        """Of a train's estimated front. None if it faces the other way, or its LRBG is off the path."""
        if place is None or place.direction is not self.direction:
            return None
        group_m = self.offset_of_group(place.group)
        return None if group_m is None else group_m + place.front_m

    def front_at(self, report: Report | None) -> Front | None:
        front_m = self.offset_of(report.place) if report else None
        if front_m is None or report is None or report.place is None:
            return None
        shift_m = front_m - report.place.front_m
        return Front(report.place.min_front_m + shift_m, front_m, report.place.max_front_m + shift_m)

    def reaches(self) -> Iterator[tuple[float, float, float]]:
        """From when, until when, and the offset at which it ended meanwhile."""
        steps = [Reach(self.at_s, self.length_m), *self.cuts]
        for step, until_s in zip(steps, [*(each.from_s for each in self.cuts), self.until_s], strict=True):
            yield step.from_s, until_s, step.end_m

    def describe(self, offset_m: float) -> str:
        known_m = min(max(offset_m, 0), self.path.length_m)
        chainage, off_m = self.line.describe(self.path.position_at(known_m)), offset_m - known_m
        if abs(off_m) < ROUNDING_M:
            return chainage
        return f"{abs(off_m):.0f} m {'beyond' if off_m > 0 else 'before'} {chainage}"

    def _laid(self, segment: Segment) -> Section | None:
        """None if the segment parts from the path."""
        from_m = self.path.offset_of(segment.path.start)
        if from_m is None:
            behind_m = segment.path.offset_of(self.path.start)
            if behind_m is None:
                return None
            from_m = -behind_m
        to_m = from_m + segment.length_m
        if segment.is_route:
            shared_m = sum(far - near for near, far in self.path.overlaps(segment.path.spans))
            if shared_m < min(to_m, self.path.length_m) - max(from_m, 0) - _HAIR_M:
                return None
        return Section(from_m, to_m, segment)

    def _locked_until_s(self, section: Section) -> float:
        return self.ground.locked_until_s(section.segment, self.at_s)


def length_of(packet: Packet) -> float:
    """Of the authority in packet 15."""
    return sum(each.metres("L_SECTION") for each in packet.entries("sections")) + packet.metres(
        "L_ENDSECTION"
    )


def lay(
    line: Line,
    ground: Ground,
    heard: Heard,
    group: BaliseGroup,
    facing: Direction | None,
    passed: Mapping[str, PointPosition],
) -> Authority | None:
    """`facing` decides what holds both ways. `passed` are the points that the train has run over."""
    at_s, frame, message = heard
    ways = {NOMINAL: group.nominal, REVERSE: group.nominal.opposite, BOTH_DIRECTIONS: facing}
    given = [(ways.get(each["Q_DIR"]), each) for each in message.all_packets(TrackPacket.MOVEMENT_AUTHORITY)]
    way, packet = max(given, key=lambda each: each[0] is facing, default=(None, None))
    if way is None or packet is None:
        return None
    direction = way

    def lie(point: str) -> PointPosition | None:
        return passed.get(point) or ground.lie(point, direction, at_s)

    shift_m = message.metres("D_REF") * direction * group.nominal if "D_REF" in message else 0.0
    length_m = length_of(packet)
    behind = line.walk(group.position, direction.opposite, max(-shift_m, 0), lie)
    onward = line.walk(group.position, direction, max(shift_m + length_m, 0), lie)
    if behind.length_m < -shift_m - _HAIR_M or onward.length_m < shift_m - _HAIR_M:
        return None
    path = onward
    if shift_m:
        path = (behind.reversed() + onward).slice(max(shift_m, 0), max(shift_m, 0) + length_m)
    return Authority(line, ground, at_s, frame, message, group, direction, -shift_m, length_m, path)


def name_of(segment: Segment) -> str:
    return f"{'route' if segment.is_route else 'block section'} {segment.id}"
