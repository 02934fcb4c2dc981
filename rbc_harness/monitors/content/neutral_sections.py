"""The neutral sections within an MA (6.8)."""

from collections.abc import Iterator
from functools import partial

from rbc_harness.monitors.base import Finding, Record, monitor
from rbc_harness.monitors.content.description import first_gap
from rbc_harness.monitors.content.holdings import Holding, holdings_of
from rbc_harness.monitors.content.lasting import Fault, lasting
from rbc_harness.monitors.content.offers import Offers
from rbc_harness.monitors.track.authority import ROUNDING_M


@monitor("neutral-sections")
def neutral_sections_are_announced(record: Record) -> Iterator[Finding]:
    """All of each neutral section between a train and the end of its MA has been given as powerless."""
    for holdings in record.derived(holdings_of):
        yield from lasting(record, holdings, partial(_faults, record))


def _faults(record: Record, holding: Holding, at_s: float) -> Iterator[Fault]:
    due = [
        (f"neutral section {area.id}", near_m, min(far_m, holding.own_m[1]))
        for near_m, far_m, area in record.line.neutral_sections_on(holding.authority.path)
    ]
    offers = record.derived(Offers).behind(holding)
    for zone in offers[-1].description.powerless if offers else ():
        if not any(
            first_gap(each.description.powerless, zone.from_m, zone.to_m, ROUNDING_M) for each in offers
        ):
            due.append(("the neighbour's neutral section", max(zone.from_m, offers[-1].from_m), zone.to_m))
    for name, near_m, far_m in due:
        from_m, to_m = holding.ahead(at_s)
        within = max(near_m, from_m), min(far_m, to_m)
        if gap := first_gap(holding.description.powerless, *within, ROUNDING_M):
            expected = f"{holding.train} to be told of {name}, in its MA {holding.stretch(*within)}"
            yield Fault(name, "6.8", expected, f"no powerless section {holding.stretch(*gap)}")
