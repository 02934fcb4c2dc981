"""Provisional CBI layouts: one byte for each element, in the order of the line file."""

import zlib

from construct import Const, Int16ub, Int24ub, Int32ub

from rbc_core.declaration import RbcType
from rbc_core.line import Direction, PointPosition
from rbc_core.wire.ground.cbi import (
    Aspect,
    Authorities,
    RawStates,
    RouteState,
    SectionAuthority,
    TrainInformation,
)
from rbc_core.wire.ground.layers import CbiArea, End
from rbc_core.wire.ground.provisional.containers import Table
from rbc_core.wire.ground.provisional.fields import YES_NO, coded, record
from rbc_core.wire.ground.provisional.framing import Layout

DIRECTION = coded({None: 0, Direction.UP: 1, Direction.DOWN: 2})
POINTS = coded({None: 0, PointPosition.NORMAL: 1, PointPosition.REVERSE: 2})
ASPECT = coded({Aspect.STOP: 0, Aspect.PROCEED: 1, Aspect.CALL_ON: 2})
ROUTE = coded(
    {
        RouteState.UNAVAILABLE: 0,
        RouteState.NORMAL: 1,
        RouteState.IN_USE: 2,
        RouteState.CALL_ON: 3,
        RouteState.NOT_SET: 4,
    }
)
SECTION = record(SectionAuthority, "direction" / DIRECTION, "occupied" / YES_NO)
TRAIN = record(
    TrainInformation,
    "engine" / Int24ub,
    "running_number" / Int32ub,
    "length_m" / Int16ub,
    "speed_kmh" / Int16ub,
)


def data_version(area: CbiArea) -> int:
    """Differs when two ends index the elements differently."""
    lists = (
        area.circuits,
        area.stretches,
        area.blocks,
        area.routes,
        area.disaster_areas,
        area.points,
        area.signals,
    )
    return zlib.crc32("\n".join("\t".join(ids) for ids in lists).encode())


def layouts(rbc_type: RbcType, area: CbiArea) -> list[Layout]:
    version = "data_version" / Const(data_version(area), Int32ub)
    routes = "routes" / Table(area.routes, ROUTE)
    disasters = "disasters_active" / Table(area.disaster_areas, YES_NO)
    if rbc_type == "A":
        sections = "sections" / Table(area.blocks, SECTION, state_bytes=2)
        body = record(Authorities, version, routes, sections, disasters)
        return [Layout(0x01, End.PEER, Authorities, body), Layout(0x81, End.RBC, TrainInformation, TRAIN)]
    body = record(
        RawStates,
        version,
        "circuits_occupied" / Table(area.circuits, YES_NO),
        "line_directions" / Table(area.stretches, DIRECTION),
        "blocks_occupied" / Table(area.blocks, YES_NO),
        routes,
        disasters,
        "points" / Table(area.points, POINTS),
        "signals" / Table(area.signals, ASPECT),
    )
    return [Layout(0x02, End.PEER, RawStates, body)]
