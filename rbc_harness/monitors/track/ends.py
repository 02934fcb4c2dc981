"""Where an authority may end."""

from collections.abc import Iterator

from rbc_core.wire.radio import TrackPacket
from rbc_harness.monitors.base import Finding, Record, monitor
from rbc_harness.monitors.track.authority import CTCS_2, ROUNDING_M, Authority, Section, name_of
from rbc_harness.monitors.track.faults import Faults
from rbc_harness.monitors.track.holdings import all_authorities, title_of


@monitor("ends-on-boundary")
def authorities_end_on_boundaries(record: Record) -> Iterator[Finding]:
    """Within the device's area, an MA or route information ends where a block section or route ends."""
    for authorities in all_authorities(record):
        for authority in authorities:
            end_m = authority.length_m
            entered = [each for each in authority.sections if each.from_m + ROUNDING_M < end_m]
            if not (entered and authority.is_resolved) or (last := entered[-1]).segment.rbc != record.rbc:
                continue
            is_on_boundary = last.to_m - record.tolerance_m <= end_m <= last.to_m + ROUNDING_M
            if not is_on_boundary and not _may_end_within(record, authority, last):
                expected = f"{title_of(authority)} to end where a section does"
                seen = (
                    f"the one sent at {authority.at_s:.1f} s ends at {authority.describe(end_m)}, "
                    f"{_from_nearer_end(last, end_m)} of {name_of(last.segment)}"
                )
                clause = "6.4.1" if authority.train else "6.6.12"
                yield Finding(clause, expected, seen, authority.at_s, authority.frame)


def _from_nearer_end(section: Section, at_m: float) -> str:
    if at_m - section.from_m < section.to_m - at_m:
        return f"{at_m - section.from_m:.0f} m beyond the start"
    return f"{abs(section.to_m - at_m):.0f} m {'short of' if at_m < section.to_m else 'beyond'} the end"


def _may_end_within(record: Record, authority: Authority, last: Section) -> bool:
    """Before a disaster area that has been active (6.10.8), or at speed in CTCS-2 (6.5.3c)."""
    packets = authority.packets(TrackPacket.MOVEMENT_AUTHORITY)
    if last.segment.level == CTCS_2 and any(packet["V_LOA"] for packet in packets):
        return True
    return any(
        spell.from_s <= authority.at_s
        for _, _, area in record.line.disaster_areas_on(last.segment.path)
        for spell in record.derived(Faults).of_area(area)
    )
