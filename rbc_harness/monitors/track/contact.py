"""By when the device must have told a train, given that it may lawfully be silent or out of reach."""

import math
from bisect import bisect_right
from itertools import pairwise

from rbc_core.wire.radio import Message
from rbc_harness.monitors.base import Record
from rbc_harness.monitors.track.authority import ROUNDING_M, Authority
from rbc_harness.monitors.track.ground import Ground
from rbc_harness.monitors.track.trains import Train, trains_of

CATCH_UP_S = 7.0
"""After a new connection, for what fell due while there was none."""


def due_s(record: Record, authority: Authority, from_s: float) -> float:
    """For news that the device had at `from_s`. Infinite if it never had to speak again."""
    train, by_s = authority.train, from_s + record.reaction_s
    if train is None:
        return by_s
    for lost_s, back_s in record.derived(_gaps)[train.name]:
        if lost_s <= by_s and back_s + CATCH_UP_S > from_s:
            by_s = max(by_s, back_s + CATCH_UP_S + record.reaction_s)
    if _may_be_silenced(record, authority, train, from_s, by_s):
        # Silence is a safe reaction, but only for as long as it lasts.
        return _next_word_s(train, by_s) + record.reaction_s
    return by_s


def overdue_s(record: Record, authority: Authority, known_s: float) -> float:
    """From when this authority is wrong. One that is sent in spite of the news is wrong at once."""
    if authority.at_s > known_s + record.reaction_s:
        return authority.at_s
    return due_s(record, authority, known_s)


def _gaps(record: Record) -> dict[str, list[tuple[float, float]]]:
    return {name: _gaps_of(record, train) for name, train in record.derived(trains_of).items()}


def _gaps_of(record: Record, train: Train) -> list[tuple[float, float]]:
    """From when the train had no connection or counted as lost (7.5.3), until it next reported."""
    heard = [each.at_s for each in train.observations if each.from_peer and isinstance(each.content, Message)]
    timeout_s = record.declaration.radio_timeout_s - record.tolerance_s
    losses = [each.until_s for each in train.connections if each.until_s < math.inf]
    losses += [last + timeout_s for last, then in pairwise([*heard, record.end_s]) if then - last > timeout_s]
    reported = [*(report.at_s for report in train.reports), math.inf]
    return [(lost_s, reported[bisect_right(reported, lost_s)]) for lost_s in sorted(losses)]


def _may_be_silenced(record: Record, authority: Authority, train: Train, from_s: float, by_s: float) -> bool:
    """By a lost CBI (7.2.3.1, 7.2.3.2) or, at a border, by the neighbour (6.6.28, 6.6.29, 6.6.46)."""
    outages = record.derived(Ground).outages
    for cbi in {section.segment.cbi for section in authority.sections}:
        if any(each.from_s <= by_s and _next_word_s(train, each.until_s) >= from_s for each in outages[cbi]):
            return True
    slack_m = record.tolerance_m + ROUNDING_M
    return any(
        segment.rbc != record.rbc
        or (
            to_m <= authority.length_m + slack_m
            and any(each.rbc != record.rbc for each in record.line.successors(segment))
        )
        for _, to_m, segment in authority.sections
    )


def _next_word_s(train: Train, after_s: float) -> float:
    index = bisect_right(train.received, after_s, key=lambda each: each.at_s)
    return train.received[index].at_s if index < len(train.received) else math.inf
