"""No MA reaches further beyond a border than the neighbour allows."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from rbc_core.line import Border
from rbc_core.wire.radio import BetweenRbcs, Message, TrackPacket
from rbc_harness.monitors.base import Finding, Record, monitor
from rbc_harness.monitors.track.authority import ROUNDING_M, Authority, length_of
from rbc_harness.monitors.track.contact import overdue_s
from rbc_harness.monitors.track.holdings import account_of, title_of
from rbc_harness.monitors.track.offers import border_group_in
from rbc_harness.monitors.track.standing import authorities_of
from rbc_harness.monitors.track.trains import SPARE_SCALE


@dataclass
class _Leave:
    """Route information, or the neighbour's cancellation."""

    at_s: float
    stamp: int
    length_m: float | None
    """From the border's balise group. None for a cancellation."""
    acknowledged: bool = False
    """If not, the device may have discarded it as invalid, and the one before still holds."""


@monitor("within-route-information")
def within_route_information(record: Record) -> Iterator[Finding]:
    """Beyond a border, an MA reaches no further than the neighbour's route information."""
    for authorities in record.derived(authorities_of).values():
        for authority in authorities:
            if all(section.segment.rbc == record.rbc for section in authority.sections):
                continue
            for border in record.line.borders.values():
                border_m = authority.path.offset_of(border.position)
                if border_m is not None and border.rbc_before(authority.direction) == record.rbc:
                    yield from _breaches(record, authority, border, border_m)


def _breaches(record: Record, authority: Authority, border: Border, border_m: float) -> Iterator[Finding]:
    assert authority.train
    group, neighbour = record.line.balise_groups[border.group], border.rbc_beyond(authority.direction)
    group_m = border_m + (group.position.at_m - border.position.at_m) * authority.direction
    leaves = record.derived(_leaves)[neighbour, authority.train.engine, group.nid_lrbg]
    for from_s, until_s, end_m in authority.reaches():
        if end_m <= border_m + ROUNDING_M:
            continue
        for since, granted_s in _times_without(leaves, end_m - group_m - ROUNDING_M):
            at_s = max(overdue_s(record, authority, since.at_s), from_s) if since else from_s
            front = authority.front_at(authority.train.report_at(at_s))
            has_crossed = since is not None and (front is None or front.max_m >= border_m)
            if at_s < min(until_s, granted_s, record.end_s) and not has_crossed:
                if since is None:
                    limit = f"{neighbour} had offered no track that far"
                elif since.length_m is None:
                    limit = f"{neighbour} cancelled the handover at {since.at_s:.1f} s"
                else:
                    place = authority.describe(group_m + since.length_m)
                    limit = (
                        f"the route information that {neighbour} sent at {since.at_s:.1f} s ends at {place}"
                    )
                expected = f"{title_of(authority)} to reach less far beyond border {border.id}, as {limit}"
                yield Finding("6.6.7", expected, account_of(authority, end_m, at_s), at_s, authority.frame)


def _times_without(leaves: list[_Leave], needed_m: float) -> Iterator[tuple[_Leave | None, float]]:
    """Each time without leave to go that far: what began it, if not the start, and when it ended."""
    since: _Leave | None = None
    allowed = False
    for leave in leaves:
        if leave.length_m is not None and leave.length_m >= needed_m:
            if not allowed:
                yield since, leave.at_s
            allowed = True
        elif leave.acknowledged and allowed:
            since, allowed = leave, False
    if not allowed:
        yield since, math.inf


def _leaves(record: Record) -> dict[tuple[str, int, int], list[_Leave]]:
    """By neighbour, engine and border group."""
    leaves: dict[tuple[str, int, int], list[_Leave]] = defaultdict(list)
    for at_s, _, peer, from_peer, message in record.observations:
        if peer not in record.line.rbcs or not isinstance(message, Message):
            continue
        known = leaves[peer, message["NID_ENGINE"], border_group_in(message)]
        if from_peer and message.nid == BetweenRbcs.CANCELLATION:
            known.append(_Leave(at_s, message["T_RBC"], None))
        elif from_peer and message.nid == BetweenRbcs.ROUTE_INFO:
            for packet in message.all_packets(TrackPacket.MOVEMENT_AUTHORITY):
                if packet["Q_SCALE"] != SPARE_SCALE:
                    known.append(_Leave(at_s, message["T_RBC"], length_of(packet)))
        elif not from_peer and message.nid == BetweenRbcs.ACK:
            for leave in known:
                leave.acknowledged |= leave.stamp == message["T_RBCACK"]
    return leaves
