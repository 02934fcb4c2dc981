"""No authority into an active disaster area."""

from collections.abc import Iterator

from rbc_core.line import DisasterArea
from rbc_harness.monitors.base import Finding, Record, monitor
from rbc_harness.monitors.track.authority import ROUNDING_M, Authority
from rbc_harness.monitors.track.contact import overdue_s
from rbc_harness.monitors.track.faults import Faults, Spell
from rbc_harness.monitors.track.holdings import account_of, all_authorities, title_of


@monitor("disaster-area-shut")
def disaster_areas_are_shut(record: Record) -> Iterator[Finding]:
    """No MA or route information is given into, or left over, an active disaster area."""
    if "disaster_areas" not in record.declaration.functions:
        return
    for area in record.line.disaster_areas.values():
        for spell in record.derived(Faults).of_area(area):
            for authorities in all_authorities(record):
                yield from _breaches(record, area, spell, authorities)


def _breaches(record: Record, area: DisasterArea, spell: Spell, given: list[Authority]) -> Iterator[Finding]:
    was_held = False
    for authority in given:
        if authority.until_s < spell.from_s or authority.at_s > spell.until_s:
            continue
        for near_m, far_m in authority.path.overlaps(area.spans):
            for from_s, until_s, end_m in authority.reaches():
                if end_m <= near_m + ROUNDING_M:
                    continue
                was_held |= from_s <= spell.from_s + record.reaction_s
                at_s = max(overdue_s(record, authority, spell.from_s), from_s)
                if at_s >= min(until_s, spell.until_s, record.end_s) or _may_have_left(
                    authority, far_m, at_s
                ):
                    continue
                expected = (
                    f"{title_of(authority)} to be withdrawn or end before disaster area {area.id} "
                    f"(from {authority.describe(near_m)}) by {at_s:.1f} s, "
                    f"as {area.cbi} reported it active at {spell.from_s:.1f} s"
                )
                clause = "6.10.8" if was_held else record.for_type("6.10.8", "6.4.4")
                if _has_entered(authority, near_m, spell.from_s):
                    clause = "6.10.7"
                frame = max(spell.frame, authority.frame)
                yield Finding(clause, expected, account_of(authority, end_m, at_s), at_s, frame)
                return


def _may_have_left(authority: Authority, far_m: float, at_s: float) -> bool:
    if (train := authority.train) is None:
        return False
    report = train.report_at(at_s)
    if report is None or (front := authority.front_at(report)) is None:
        return True
    return front.max_m + report.run_m(at_s) - train.length_m(at_s) >= far_m


def _has_entered(authority: Authority, near_m: float, since_s: float) -> bool:
    train = authority.train
    front = authority.front_at(train.report_at(max(since_s, authority.at_s))) if train else None
    return front is not None and front.estimated_m > near_m
