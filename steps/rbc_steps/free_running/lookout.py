"""What a driver or a signaller can see of the real track, whatever the RBC says."""

import math
from collections.abc import Iterator

from rbc_core.line import Path, Segment
from rbc_core.wire.ground.cbi import RouteState
from rbc_harness.bench.rig import Rig
from rbc_stubs.train.dynamics import braking_distance_m
from rbc_stubs.world import Body, World

MARGIN_M = 300
"""Beyond the braking distance: more than any train runs between two looks."""
SIGNAL_CLEAR = (RouteState.NORMAL, RouteState.CALL_ON)


def track_under(world: World, body: Body) -> Path:
    return world.walk(body.front, body.direction.opposite, body.length_m)


def stopping_way(world: World, body: Body) -> Path:
    return world.walk(body.front, body.direction, braking_distance_m(body.speed_mps) + MARGIN_M)


def segment_under(world: World, body: Body) -> Segment | None:
    """That of its front. On a platform track several routes end together, and any will do."""
    choices = world.line.segments_at(body.front, body.direction)
    lying = [each for each in choices if each.points.items() <= world.points.items()]
    if not lying and len({each.path.end for each in choices}) == 1:
        return choices[0]
    return lying[0] if lying else None


def room_to_next_train_m(world: World, body: Body, way: Path) -> float:
    """Two trains that run towards each other have half each."""

    def rooms_m() -> Iterator[float]:
        for other in world.bodies:
            if other is not body and (shared := way.overlaps(track_under(world, other).spans)):
                nearing = other.speed_mps and other.direction is not body.direction
                yield shared[0][0] / (2 if nearing else 1)

    return min(rooms_m(), default=math.inf)


def room_by_signals_m(rig: Rig, body: Body, way: Path, on_sight: bool) -> float:
    """To the first signal at stop. On sight a train may go on into an occupied block section."""
    world = rig.world

    def is_open(segment: Segment) -> bool:
        if segment.stretch:
            is_free = on_sight or world.occupied.isdisjoint(segment.circuits)
            return is_free and world.line_directions[segment.stretch] is segment.direction
        cbi = rig.cbis.get(segment.cbi or "")
        return cbi is not None and cbi.interlocking.state(segment.id) in SIGNAL_CLEAR

    segment = segment_under(world, body)
    if segment is None:
        return 0.0
    room_m = segment.length_m - (segment.path.offset_of(body.front) or 0.0)
    while room_m < way.length_m and (segment := next(filter(is_open, world.line.successors(segment)), None)):
        room_m += segment.length_m
    return room_m
