"""The speed and gradient profiles of an MA (6.6.7, 6.13.5, 7.1.4)."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from rbc_core.line import Step
from rbc_harness.monitors.base import Finding, Record, monitor
from rbc_harness.monitors.content.description import Description, Zone, first_gap
from rbc_harness.monitors.content.holdings import Holding, holdings_of
from rbc_harness.monitors.content.lasting import Fault, lasting
from rbc_harness.monitors.content.offers import Offers

HAIR_M = 0.01


class _Kind(NamedTuple):
    name: str
    unit: str
    rounding: float

    def of(self, description: Description) -> Sequence[Zone]:
        return description.speeds if self is SPEED else description.gradients


SPEED, GRADIENT = _Kind("speed", "km/h", 0.001), _Kind("gradient", "per mille", 1)


@monitor("profiles")
def profiles_are_safe(record: Record) -> Iterator[Finding]:
    """Speeds and gradients cover the MA, and nowhere allow more than the line or the neighbour does."""
    for holdings in record.derived(holdings_of):
        yield from lasting(record, holdings, partial(_faults, record))


def _faults(record: Record, holding: Holding, at_s: float) -> Iterator[Fault]:
    authority, (from_m, to_m) = holding.authority, holding.ahead(at_s)
    routes = [
        section.segment
        for section in authority.sections
        if section.segment.speeds
        and authority.ground.locked_until_s(section.segment, authority.at_s) > -math.inf
    ]
    on_line = record.line.speeds_on(authority.path, routes), record.line.gradients_on(authority.path)
    offers = record.derived(Offers).behind(holding)
    for kind, steps in zip((SPEED, GRADIENT), on_line, strict=True):
        zones = kind.of(holding.description)
        if gap := first_gap(zones, from_m, to_m, HAIR_M):
            expected = (
                f"a {kind.name} profile for {holding.train} up to {authority.describe(to_m)}, its MA's end"
            )
            yield Fault((kind, "gap"), "7.1.4", expected, f"none {holding.stretch(*gap)}")
        for excess in _excesses(record, zones, steps, kind, from_m, min(to_m, holding.own_m[1])):
            yield _too_bold(holding, kind, "6.13.5", "the line has", *excess)
        beyond = [
            next(
                _excesses(record, zones, kind.of(offer.description), kind, max(from_m, offer.from_m), to_m),
                None,
            )
            for offer in offers
        ]
        if all(beyond) and (latest := beyond and beyond[-1]):
            yield _too_bold(holding, kind, "6.6.7", "the neighbour gave", *latest)
    yield from _early_releases(record, holding, on_line[0], from_m, to_m)


def _excesses(
    record: Record,
    zones: Sequence[Zone],
    steps: Sequence[Step | Zone],
    kind: _Kind,
    from_m: float,
    to_m: float,
) -> Iterator[tuple[Zone, float]]:
    """Each part of a zone that is above a step, with the value of that step."""
    for step in steps:
        limit = step.value + kind.rounding
        for zone in zones:
            if zone.value >= limit and zone.from_m < step.to_m and step.from_m < zone.to_m:
                near_m, far_m = max(zone.from_m, step.from_m, from_m), min(zone.to_m, step.to_m, to_m)
                if far_m - near_m > record.tolerance_m:
                    yield zone._replace(from_m=near_m, to_m=far_m), step.value


def _too_bold(holding: Holding, kind: _Kind, clause: str, source: str, zone: Zone, limit: float) -> Fault:
    where = holding.stretch(zone.from_m, zone.to_m)
    expected = f"a {kind.name} of at most {limit:g} {kind.unit} for {holding.train} {where}, as {source}"
    at_once = zone.frame == holding.authority.frame
    return Fault((kind, clause, limit), clause, expected, f"{zone.value:g} {kind.unit}", at_once=at_once)


def _early_releases(
    record: Record, holding: Holding, steps: Sequence[Step], from_m: float, to_m: float
) -> Iterator[Fault]:
    """A limit of the line binds the whole train, so one for the front only must go on for its length."""
    zones, length_m = holding.description.speeds, holding.train.length_m(holding.at_s)
    for zone in (each for each in zones if each.front_only and each.to_m <= holding.own_m[1]):
        for step in steps:
            if min(zone.to_m, step.to_m) - max(zone.from_m, step.from_m) <= record.tolerance_m:
                continue
            slow = [each for each in zones if each.value <= step.value]
            clear_m = min(min(zone.to_m, step.to_m) + length_m, to_m)
            if gap := first_gap(slow, max(zone.to_m, from_m), clear_m, record.tolerance_m):
                limit = f"the line's {step.value:g} km/h up to {holding.authority.describe(step.to_m)}"
                expected = f"{limit} to hold for {holding.train} until its rear has left"
                seen = f"Q_FRONT 1, so a higher speed {holding.stretch(*gap)}"
                yield Fault(
                    ("rear", step.value),
                    "6.13.5",
                    expected,
                    seen,
                    at_once=zone.frame == holding.authority.frame,
                )
