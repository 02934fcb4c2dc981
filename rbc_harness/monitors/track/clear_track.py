"""No authority over track that the CBI has reported unfit."""

import math
from collections.abc import Iterator

from rbc_core.line import Segment
from rbc_harness.monitors.base import Finding, Record, monitor
from rbc_harness.monitors.track.authority import CTCS_2, CTCS_3
from rbc_harness.monitors.track.contact import due_s, overdue_s
from rbc_harness.monitors.track.faults import Fault, Faults, Spell
from rbc_harness.monitors.track.ground import Ground
from rbc_harness.monitors.track.holdings import Cover, Holding, account_of, holdings_of, title_of

REPORT_AGE_S = 2.0
"""How old an RBC may take a position to be when it arrives."""
TYPE_B_BORDER_DELAY_S = 13.0
"""6.4.20"""
_ALLOWED_ON_SIGHT = (Fault.OCCUPIED, Fault.CALL_ON)
_OWN_CLAUSES = {
    Fault.CALL_ON: "6.4.10",
    Fault.SIGNAL: "7.2.3.3",
    Fault.POINTS: "7.2.3.4",
    Fault.CIRCUIT: "7.2.3.5",
}


@monitor("track-ahead-clear")
def track_ahead_is_clear(record: Record) -> Iterator[Finding]:
    """No MA or route information is given into, or left over, occupied, unset, failed or opposing track."""
    faults = record.derived(Faults)
    for holding in record.derived(holdings_of):
        for spell in faults.of_section(holding.segment, holding.from_s, holding.until_s):
            if finding := _breach_ahead(record, holding, spell):
                yield finding


@monitor("own-route-sound")
def own_route_is_sound(record: Record) -> Iterator[Finding]:
    """A train does not keep its MA once the route that it is in has failed."""
    faults = record.derived(Faults)
    for holding in record.derived(holdings_of):
        for spell in faults.of_section(holding.segment, holding.from_s, holding.until_s):
            is_own = spell.fault is Fault.FAILED and _was_set_for(record, holding, spell)
            if is_own and (finding := _breach_within(record, holding, spell)):
                yield finding


def _breach_ahead(record: Record, holding: Holding, spell: Spell) -> Finding | None:
    was_held = holding.from_s <= spell.from_s or _was_offered(holding, spell.from_s)
    for cover in holding.covers:
        if min(cover.until_s, spell.until_s) <= max(cover.from_s, spell.from_s + record.reaction_s):
            continue
        known_s = _known_ahead_s(record, cover, spell)
        if known_s == math.inf or _is_approach(cover):
            continue
        if spell.fault in _ALLOWED_ON_SIGHT and cover.is_on_sight:
            continue
        if was_held and _is_awaited_at_border(record, holding.segment, spell):
            declared = record.declaration
            delay_s = TYPE_B_BORDER_DELAY_S if declared.type == "B" else declared.border_occupation_s
            known_s = max(known_s, spell.from_s + delay_s)
        at_s = max(overdue_s(record, cover.authority, known_s), cover.from_s)
        if at_s < min(cover.until_s, spell.until_s) and not _may_be_within(cover, at_s):
            expected = (
                f"{title_of(cover.authority)} to end before {cover.place} by {at_s:.1f} s, "
                f"as {holding.segment.cbi} reported it {spell.words} at {spell.from_s:.1f} s"
            )
            if spell.fault is Fault.CALL_ON:
                expected = expected.replace("to end before", "to give CO over, or end before,", 1)
            clause = _clause(record, holding, spell, was_held)
            seen = account_of(cover.authority, cover.end_m, at_s)
            return Finding(clause, expected, seen, at_s, max(spell.frame, cover.authority.frame))
    return None


def _was_offered(holding: Holding, at_s: float) -> bool:
    """A handover outlasts a loss of the link, and its track stays the train's meanwhile."""
    offer = holding.covers[0].authority.follows
    while offer and any(
        each.segment == holding.segment and each.begins_before(offer.length_m) for each in offer.sections
    ):
        if offer.at_s <= at_s:
            return True
        offer = offer.follows
    return False


def _known_ahead_s(record: Record, cover: Cover, spell: Spell) -> float:
    """From when the device could tell that the train's own passage does not explain the CBI's report."""
    authority, in_doubt = cover.authority, False
    if authority.train is None:
        return spell.from_s
    for report in authority.train.reports_during(spell.from_s, cover.until_s):
        if front := authority.front_at(report):
            if (
                front.max_m + report.run_m(spell.from_s + REPORT_AGE_S + record.tolerance_s)
                < cover.section.from_m
            ):
                return report.at_s if in_doubt else spell.from_s
            if front.max_m >= cover.section.from_m:
                break
            in_doubt = True
    return math.inf


def _may_be_within(cover: Cover, at_s: float) -> bool:
    """Once the train may have run in, its MA can no longer end before the section."""
    front = cover.front_at(at_s)
    return front is not None and front.max_m >= cover.section.from_m


def _is_approach(cover: Cover) -> bool:
    """On its way into CTCS-3, a train still runs under the signals of CTCS-2."""
    return cover.section.segment.level == CTCS_2 and not any(
        each.segment.level == CTCS_3 and each.from_m < cover.section.from_m
        for each in cover.authority.sections
    )


def _is_awaited_at_border(record: Record, segment: Segment, spell: Spell) -> bool:
    """6.4.19, 6.4.20"""
    return spell.fault in (Fault.OCCUPIED, Fault.CIRCUIT) and any(
        each.rbc != record.rbc for each in record.line.predecessors(segment)
    )


def _clause(record: Record, holding: Holding, spell: Spell, was_held: bool) -> str:
    segment, cover = holding.segment, holding.cover_at(spell.from_s)
    if spell.fault in _OWN_CLAUSES:
        return _OWN_CLAUSES[spell.fault]
    levels = {(each.level, segment.level) for each in record.line.predecessors(segment)}
    is_occupied = spell.fault is Fault.OCCUPIED
    if not was_held:
        if is_occupied and (CTCS_2, CTCS_3) in levels:
            return record.for_type("6.4.3", "6.5.2b")
        return record.for_type("6.4.3", "6.4.4")
    if (CTCS_3, CTCS_2) in levels:
        return "6.5.3b"
    if is_occupied and (CTCS_2, CTCS_3) in levels:
        return record.for_type("6.5.1b", "6.5.2c")
    if _is_awaited_at_border(record, segment, spell):
        return record.for_type("6.4.19", "6.4.20")
    if cover.authority.train is None:
        return "6.6.13" if is_occupied or spell.fault is Fault.FAILED else record.for_type("6.4.3", "6.4.4")
    if is_occupied and _is_next(cover, spell.from_s):
        return record.for_type("6.4.17", "6.10.20") if segment.is_route else "6.10.6"
    if segment.is_route:
        return record.for_type("6.4.17", "6.4.18")
    return record.for_type("6.4.6c", "6.4.22" if is_occupied else "6.4.7d")


def _is_next(cover: Cover, at_s: float) -> bool:
    front = cover.front_at(at_s)
    return front is not None and not any(
        front.estimated_m <= each.from_m < cover.section.from_m for each in cover.authority.sections
    )


def _was_set_for(record: Record, holding: Holding, spell: Spell) -> bool:
    """A train that stands at a platform has no part in a route that is set towards it."""
    set_s, until_s = record.derived(Ground).last_lock(holding.segment, spell.from_s)
    cover = holding.cover_at(set_s)
    front = cover.front_at(max(set_s, cover.from_s))
    was_ahead = front is not None and front.min_m <= cover.section.from_m
    return was_ahead and math.isclose(until_s, spell.from_s) and holding.from_s <= spell.from_s


def _breach_within(record: Record, holding: Holding, spell: Spell) -> Finding | None:
    train = holding.covers[0].authority.train
    for report in train.reports_during(spell.from_s, min(spell.until_s, holding.until_s)) if train else ():
        known_s = max(report.at_s, spell.from_s)
        cover = holding.cover_at(known_s)
        front = cover.authority.front_at(report)
        if front is None or front.min_m <= cover.section.from_m:
            continue
        at_s = due_s(record, cover.authority, known_s)
        has_left = front.max_m + report.run_m(known_s + record.reaction_s) >= cover.section.to_m
        if has_left or at_s >= min(spell.until_s, holding.until_s):
            return None
        expected = (
            f"an unconditional emergency stop to end {title_of(cover.authority)} by {at_s:.1f} s, "
            f"as it was in {cover.place}, which {holding.segment.cbi} reported {spell.words} "
            f"at {spell.from_s:.1f} s"
        )
        cover = holding.cover_at(at_s)
        seen = account_of(cover.authority, cover.end_m, at_s)
        return Finding(record.for_type("6.4.15", "6.4.16"), expected, seen, at_s, spell.frame)
    return None
