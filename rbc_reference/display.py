"""What the maintenance unit displays (6.11.5, 6.11.6), as data."""

from collections.abc import Iterator
from functools import cache
from importlib import metadata
from typing import TYPE_CHECKING

from rbc_core.line import Direction
from rbc_core.maintenance.view import (
    Anomaly,
    ProductIdentity,
    RestrictionView,
    RunState,
    TrackView,
    TrainView,
    View,
)
from rbc_core.wire.ground.cbi import RouteState
from rbc_core.wire.radio import decode_running_number
from rbc_reference.train import Train

if TYPE_CHECKING:
    from rbc_reference.rbc import ReferenceRbc


def view_of(rbc: "ReferenceRbc") -> View:
    unit, running = rbc.maintenance, rbc.maintenance.running
    trains = rbc.registration.registered if running else []
    routes = {
        route.id: rbc.interlockings.route_state(route)
        for route in unit.line.routes.values()
        if route.cbi in unit.area.cbis
    }
    peers = (*rbc.installation.cbi_links, "TSRS", "CTC", *rbc.installation.neighbour_links)
    links = {name: link.up and name not in unit.silent_peers for name, link in unit.links.items()}
    return View(
        identity=identity_of(rbc),
        time=unit.time(),
        state=_state(rbc),
        links=dict.fromkeys(peers, False) | links,
        track=tuple(_track(rbc)),
        trains=tuple(map(_train, trains)),
        routes=routes,
        restrictions=tuple(
            RestrictionView(number, tsr.restriction.speed_kmh, tsr.spans)
            for number, tsr in rbc.restrictions.in_force.items()
        ),
        anomalies=(*unit.anomalies(), *_failed_routes(rbc, routes), *_stops(trains)),
    )


def identity_of(rbc: "ReferenceRbc") -> ProductIdentity:
    """6.11.3"""
    area, version = rbc.maintenance.area, _version()
    rbc_type = rbc.installation.declaration.type
    return ProductIdentity(f"rbclab-{rbc_type}-{area.nid_c}.{area.nid_rbc}-{version}", version)


@cache
def _version() -> str:
    return metadata.version("rbclab")


def _state(rbc: "ReferenceRbc") -> RunState:
    if not rbc.maintenance.running:
        return RunState.OUT_OF_SERVICE
    return RunState.IN_SERVICE if rbc.restrictions.initialised else RunState.AWAITING_INITIALISATION


def _track(rbc: "ReferenceRbc") -> Iterator[TrackView]:
    line, own, interlockings = rbc.installation.line, rbc.installation.rbc, rbc.interlockings
    for block in line.blocks.values():
        if block.rbc == own:
            occupied = interlockings.is_occupied(line.segment(block.id, Direction.DOWN))
            yield TrackView(
                block.id, None, (block.span,), occupied if block.cbi in interlockings.states else None
            )
    for circuit in line.circuits.values():
        if circuit.station and circuit.rbc == own:
            raw = interlockings.raw_states(circuit.cbi)
            yield TrackView(
                circuit.id,
                circuit.station,
                circuit.spans,
                raw.circuits_occupied.get(circuit.id) if raw else None,
            )


def _train(train: Train) -> TrainView:
    report = train.report
    return TrainView(
        engine=train.engine,
        running_number=decode_running_number(train.running_number),
        level=report.level if report else None,
        mode=report.mode if report else None,
        speed_kmh=report.speed_kmh if report else None,
        front=train.location.behind.path.end if train.location else None,
        authority_end=train.legs[-1].segment.path.end if train.legs else None,
    )


def _failed_routes(rbc: "ReferenceRbc", routes: dict[str, RouteState]) -> Iterator[Anomaly]:
    for route, state in routes.items():
        if (
            state is RouteState.UNAVAILABLE
            and rbc.installation.line.routes[route].cbi in rbc.interlockings.states
        ):
            yield Anomaly(route, f"Route {route} has failed")


def _stops(trains: list[Train]) -> Iterator[Anomaly]:
    for train in trains:
        for stop in train.stops:
            cause = stop.cause.name.lower().replace("_", " ")
            yield Anomaly(str(train.engine), f"Train {train.engine} has an emergency stop: {cause}")
