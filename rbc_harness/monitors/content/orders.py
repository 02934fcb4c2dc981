"""The restrictions that the device has confirmed to the TSRS. Use `record.derived(orders_of)`."""

import math
from dataclasses import dataclass

from rbc_core.line import Line, SidingZone, Span
from rbc_core.wire.ground.tsrs import (
    Initialise,
    MainLineExtent,
    Restriction,
    SidingExtent,
    TsrAction,
    TsrCommand,
    TsrReply,
    TsrResult,
    TsrStage,
)
from rbc_harness.monitors.base import Record


@dataclass(eq=False)
class Order:
    restriction: Restriction
    spans: tuple[Span, ...]
    from_s: float
    frame: int
    until_s: float = math.inf


def orders_of(record: Record) -> list[Order]:
    """Each holds from the device's "done" until it is told to cancel, unless it refuses that."""
    orders: list[Order] = []
    latest: dict[int, Order] = {}
    executing: dict[int, Restriction] = {}
    cancelling: dict[int, Order] = {}

    def end(number: int, at_s: float) -> Order | None:
        if order := latest.pop(number, None):
            order.until_s = at_s
        return order

    for at_s, frame, _, _, message in record.observations:
        if isinstance(message, Initialise):
            for number in latest.keys() - set(message.in_force):
                end(number, at_s)
        elif not isinstance(message, TsrCommand | TsrReply) or message.stage is not TsrStage.EXECUTE:
            continue
        elif isinstance(message, TsrCommand):
            number = message.restriction.number
            if message.action is TsrAction.SET:
                executing[number] = message.restriction
            elif order := end(number, at_s):
                cancelling[number] = order
        elif message.action is TsrAction.CANCEL:
            if (order := cancelling.pop(message.number, None)) and message.result is not TsrResult.DONE:
                latest[message.number], order.until_s = order, math.inf
        elif (restriction := executing.pop(message.number, None)) and message.result is TsrResult.DONE:
            held = latest.get(message.number)
            if held is None or held.restriction != restriction:
                end(message.number, at_s)
                orders.append(Order(restriction, spans_of(record.line, restriction.extent), at_s, frame))
                latest[message.number] = orders[-1]
    return orders


def naming(line: Line, zone: SidingZone) -> SidingExtent:
    station = line.stations[zone.station]
    return SidingExtent(station.nid_c, station.number, zone.number)


def zone_of(line: Line, extent: SidingExtent) -> SidingZone | None:
    return next((zone for zone in line.siding_zones.values() if naming(line, zone) == extent), None)


def spans_of(line: Line, extent: MainLineExtent | SidingExtent) -> tuple[Span, ...]:
    if isinstance(extent, SidingExtent):
        zone = zone_of(line, extent)
        return zone.spans if zone else ()
    start, end = (line.position_of(extent.line_number, each) for each in (extent.start, extent.end))
    return (Span(start.track, start.at_m, end.at_m),) if start and end else ()
