"""The temporary speed restrictions within an MA (6.7.2, 6.7.3, 6.7.5, 6.7.8)."""

from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from rbc_harness.monitors.base import Finding, Record, monitor
from rbc_harness.monitors.content.description import Zone, first_gap
from rbc_harness.monitors.content.holdings import Holding, holdings_of
from rbc_harness.monitors.content.lasting import Fault, lasting
from rbc_harness.monitors.content.offers import Offers
from rbc_harness.monitors.content.orders import orders_of
from rbc_harness.monitors.track.authority import ROUNDING_M


class _Due(NamedTuple):
    key: Hashable
    name: str
    clause: str
    zone: Zone
    known_s: float


@monitor("restrictions")
def restrictions_are_held(record: Record) -> Iterator[Finding]:
    """Every restriction in force between a train and the end of its MA binds it, until its rear has left."""
    ordered_s = [order.from_s for order in record.derived(orders_of)]
    for holdings in filter(None, record.derived(holdings_of)):
        changes_s = sorted({*ordered_s, *record.derived(Offers).changes_s(holdings[0].train.engine)})
        if changes_s:
            yield from lasting(record, _split(holdings, changes_s), partial(_faults, record))


def _split(holdings: Iterable[Holding], times_s: list[float]) -> Iterator[Holding]:
    for holding in holdings:
        between = times_s[bisect_right(times_s, holding.at_s) : bisect_left(times_s, holding.until_s)]
        for at_s, until_s in pairwise((holding.at_s, *between, holding.until_s)):
            yield holding._replace(at_s=at_s, until_s=until_s)


def _from_tsrs(record: Record, holding: Holding, at_s: float) -> Iterator[_Due]:
    authority = holding.authority
    for order in record.derived(orders_of):
        for from_m, to_m in (
            authority.path.overlaps(order.spans) if order.from_s <= at_s < order.until_s else ()
        ):
            clause = "6.7.5" if to_m >= holding.end_m - ROUNDING_M else "6.7.2"
            clause = "6.7.3" if order.from_s > authority.at_s else clause
            zone = Zone(from_m, min(to_m, holding.own_m[1]), order.restriction.speed_kmh)
            yield _Due(order, f"TSR {order.restriction.number}", clause, zone, order.from_s)


def _from_neighbour(record: Record, holding: Holding, from_m: float) -> Iterator[_Due]:
    """Until the train is over the border, and only what all route information that may be in use has."""
    offers = record.derived(Offers).behind(holding) if from_m < holding.own_m[1] else []
    for number, zone in offers[-1].description.restrictions.items() if offers else ():
        due = zone._replace(from_m=max(zone.from_m, offers[-1].from_m), to_m=min(zone.to_m, holding.end_m))
        if not any(_gap(each.description.restrictions.values(), due) for each in offers):
            key = number if isinstance(number, int) else None
            yield _Due(key, "the neighbour's TSR", "6.7.8", due, offers[-1].at_s)


def _gap(held: Iterable[Zone], due: Zone) -> tuple[float, float] | None:
    return first_gap((zone for zone in held if zone.value <= due.value), due.from_m, due.to_m, ROUNDING_M)


def _binding(holding: Holding) -> Iterator[Zone]:
    """With Q_FRONT 1 a train that can leave a restriction speeds up a train's length too soon."""
    length_m = holding.train.length_m(holding.at_s)
    for zone in holding.description.restrictions.values():
        early = zone.front_only and zone.to_m < holding.end_m - ROUNDING_M
        yield zone._replace(to_m=max(zone.from_m, zone.to_m - length_m)) if early else zone


def _faults(record: Record, holding: Holding, at_s: float) -> Iterator[Fault]:
    from_m, to_m = holding.ahead(at_s)
    for due in (*_from_tsrs(record, holding, at_s), *_from_neighbour(record, holding, from_m)):
        zone = Zone(max(due.zone.from_m, from_m), min(due.zone.to_m, to_m), due.zone.value)
        gap = _gap(_binding(holding), zone)
        if gap and due.zone.front_only:
            gap = _gap(holding.description.restrictions.values(), zone)
        if gap:
            where = holding.stretch(zone.from_m, zone.to_m)
            expected = f"{holding.train} to hold {due.name}, {zone.value:g} km/h {where}"
            seen = f"{_instead(holding, zone.value, *gap)} {holding.stretch(*gap)}"
            yield Fault(due.key, due.clause, expected, seen, due.known_s)


def _instead(holding: Holding, kmh: float, from_m: float, to_m: float) -> str:
    def there(zones: Iterable[Zone]) -> list[Zone]:
        return [zone for zone in zones if min(zone.to_m, to_m) - max(zone.from_m, from_m) > ROUNDING_M]

    if held := there(holding.description.restrictions.values()):
        lowest = min(zone.value for zone in held)
        return f"{lowest:g} km/h" if lowest > kmh else "Q_FRONT 1, so no restriction for the train's rear"
    if revoked := there(holding.description.revoked.values()):
        return f"a revocation in frame {revoked[-1].frame}, and so no restriction"
    return "no restriction"
