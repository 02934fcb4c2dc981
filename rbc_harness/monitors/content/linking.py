"""The linking of an MA (6.6.7, 6.13.5)."""

from collections.abc import Iterator, Sequence
from functools import partial

from rbc_harness.monitors.base import Finding, Record, monitor
from rbc_harness.monitors.content.description import Link
from rbc_harness.monitors.content.holdings import Holding, holdings_of
from rbc_harness.monitors.content.lasting import Fault, lasting
from rbc_harness.monitors.content.offers import Offers
from rbc_harness.monitors.radio.references import group_name, way_name
from rbc_harness.monitors.track.authority import ROUNDING_M

ANY_GROUP = 16383
"""NID_BG."""


@monitor("linking")
def linking_is_true(record: Record) -> Iterator[Finding]:
    """Each balise group that linking names within the MA lies where it says, and is passed that way round."""
    for holdings in record.derived(holdings_of):
        yield from lasting(record, holdings, partial(_faults, record))


def _faults(record: Record, holding: Holding, at_s: float) -> Iterator[Fault]:
    authority, own_to_m = holding.authority, holding.own_m[1]
    offers = record.derived(Offers).behind(holding)
    offered = [link for offer in offers for link in offer.description.links]
    for link in holding.description.links:
        if not 0 <= link.at_m <= holding.end_m or link.group & ANY_GROUP == ANY_GROUP:
            continue
        group = record.line.group(link.group)
        at_m = authority.offset_of_group(group) if group else None
        true = []
        if group and at_m is not None:
            true.append(Link(at_m, link.group, int(group.nominal is authority.direction), 0, 0))
        if link.at_m > own_to_m:
            if not offered:
                continue
            true = [*(each for each in offered if each.group == link.group), *true]
        if not any(_agree(link, each) for each in true):
            yield _fault(record, holding, link, true, "6.6.7" if link.at_m > own_to_m else "6.13.5")


def _agree(link: Link, true: Link) -> bool:
    near = abs(link.at_m - true.at_m) <= max(link.accuracy_m, ROUNDING_M)
    return near and link.orientation == true.orientation


def _fault(record: Record, holding: Holding, link: Link, true: Sequence[Link], clause: str) -> Fault:
    def placed(each: Link) -> str:
        name, where = group_name(record.line, each.group), holding.authority.describe(each.at_m)
        return f"{name} at {where}, passed in its {way_name(each.orientation)} direction"

    expected = f"to put {placed(true[0])}" if true else "to name only balise groups on its way"
    at_once = link.frame == holding.authority.frame
    return Fault(
        link.group, clause, f"the linking for {holding.train} {expected}", placed(link), at_once=at_once
    )
