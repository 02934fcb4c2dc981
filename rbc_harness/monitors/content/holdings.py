"""What each train has been given at each moment. Use `record.derived(holdings_of)`."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from rbc_core.line import BaliseGroup, Direction
from rbc_core.wire.radio import Message, Packet, ToTrack, TrackPacket
from rbc_harness.monitors.base import Record
from rbc_harness.monitors.content.description import DESCRIBING, Description
from rbc_harness.monitors.track.authority import BOTH_DIRECTIONS, Authority
from rbc_harness.monitors.track.standing import authorities_of
from rbc_harness.monitors.track.trains import Heard, Train, trains_of

CTCS_3 = 3
_MISSION_LIMITS = (ToTrack.START_OF_MISSION_REPORT, ToTrack.END_OF_MISSION)


class Holding(NamedTuple):
    """A time in which neither the MA nor its description changes. Metres are offsets of that MA."""

    at_s: float
    until_s: float
    frame: int
    train: Train
    authority: Authority
    end_m: float
    """Less than the MA's length after a conditional stop."""
    description: Description
    own_m: tuple[float, float]
    """The track for which the device's own data answers."""

    def ahead(self, at_s: float) -> tuple[float, float]:
        """The part of the MA that the train has yet to run over in CTCS-3."""
        report = self.train.report_at(at_s)
        front_m = self.authority.offset_of(report.place) if report else None
        if report and report.place and front_m is not None:
            front_m += report.place.max_front_m - report.place.front_m
        elif at_s > self.authority.at_s and report and report.at_s > self.authority.at_s:
            front_m = math.inf
        return max(front_m or 0, self.own_m[0]), self.end_m

    def stretch(self, from_m: float, to_m: float) -> str:
        return f"from {self.authority.describe(from_m)} to {self.authority.describe(to_m)}"


def packets_for(message: Message, group: BaliseGroup | None, direction: Direction) -> list[Packet]:
    """Those that describe the track for a train that runs this way. Without an LRBG, only revocations."""
    valid = (BOTH_DIRECTIONS, int(direction is group.nominal)) if group else (BOTH_DIRECTIONS,)
    kinds = DESCRIBING if group else (TrackPacket.TSR_REVOCATION,)
    return [packet for packet in message.packets if packet.nid in kinds and packet["Q_DIR"] in valid]


def shift_between(earlier: Authority, later: Authority) -> float | None:
    """What to add to an offset of the one to get that of the other."""
    if earlier.direction is not later.direction:
        return None
    if (group_m := earlier.offset_of_group(later.group)) is not None:
        return later.group_m - group_m
    group_m = later.offset_of_group(earlier.group)
    return None if group_m is None else group_m - earlier.group_m


def holdings_of(record: Record) -> list[list[Holding]]:
    """For each train, in order."""
    given = record.derived(authorities_of)
    return [list(_holdings(record, train, given[name])) for name, train in record.derived(trains_of).items()]


def _holdings(record: Record, train: Train, authorities: list[Authority]) -> Iterator[Holding]:
    described: dict[Authority, list[tuple[float, int, Description]]] = {each: [] for each in authorities}
    for authority, heard, description in _descriptions(record, train, authorities):
        described[authority].append((heard.at_s, heard.frame, description))
    for authority, versions in described.items():
        own_m = _own_track(record, authority)
        replaced_s = [*(at_s for at_s, _, _ in versions[1:]), record.end_s]
        for from_s, until_s, end_m in authority.reaches():
            for (at_s, frame, description), next_s in zip(versions, replaced_s, strict=True):
                times = max(from_s, at_s), min(until_s, next_s)
                if times[0] <= times[1]:
                    yield Holding(*times, frame, train, authority, end_m, description, own_m)


def _descriptions(
    record: Record, train: Train, authorities: list[Authority]
) -> Iterator[tuple[Authority, Heard, Description]]:
    """After each message that changes it while an MA stands. A unit keeps it until its mission ends."""
    by_message = {id(authority.message): authority for authority in authorities}
    description, early = Description(), list[Heard]()
    last: Authority | None = None

    def read(heard: Heard, authority: Authority, into: Description) -> Description:
        group = record.line.group(heard.message["NID_LRBG"])
        origin_m = authority.offset_of_group(group) if group else None
        if heard.message is authority.message:
            origin_m = 0.0
        packets = packets_for(heard.message, None if origin_m is None else group, authority.direction)
        return into.with_packets(packets, origin_m or 0.0, group.nid_c if group else 0, heard.frame)

    for at_s, frame, _, from_peer, message in train.observations:
        if not isinstance(message, Message):
            continue
        heard = Heard(at_s, frame, message)
        if from_peer:
            if message.nid in _MISSION_LIMITS:
                description, early, last = Description(), [], None
        elif authority := by_message.get(id(message)):
            shift_m = shift_between(last, authority) if last else None
            description = Description() if shift_m is None else description.moved(shift_m)
            for each in (*early, heard):
                description = read(each, authority, description)
            early, last = [], authority
            yield authority, heard, description
        elif any(packet.nid in DESCRIBING for packet in message.packets):
            if last and at_s < last.until_s:
                description = read(heard, last, description)
                yield last, heard, description
            else:
                early.append(heard)


def _own_track(record: Record, authority: Authority) -> tuple[float, float]:
    """From where the MA enters the device's CTCS-3 area, to where it leaves its area or is lost."""
    from_m, entered = 0.0, False
    for section in authority.sections:
        if entered and section.segment.rbc != record.rbc:
            return from_m, section.from_m
        entered = entered or (section.segment.rbc == record.rbc and section.segment.level == CTCS_3)
        if not entered:
            from_m = section.to_m
    return from_m, authority.path.length_m
