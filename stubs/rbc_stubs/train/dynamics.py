"""How fast a train may go, and how it gets there."""

import math
from collections.abc import Iterable

from rbc_stubs.train.track_data import Zone

ACCELERATION = 0.5
PLANNED_BRAKING = 0.55
SERVICE_BRAKING = 0.8
EMERGENCY_BRAKING = 1.1
"""All in m/s²."""
CRAWL_MPS = 1.5
KMH_PER_MPS = 3.6


def braking_distance_m(speed_mps: float, braking: float = PLANNED_BRAKING) -> float:
    return speed_mps**2 / (2 * braking)


def approach_speed_mps(distance_m: float, final_mps: float = 0.0) -> float:
    return math.sqrt(final_mps**2 + 2 * PLANNED_BRAKING * max(distance_m, 0.0))


def permitted_mps(limits_kmh: Iterable[Zone], rear_m: float, front_m: float) -> float:
    """The lowest limit under the train, or braking curve to one ahead."""
    return min(
        (
            approach_speed_mps(zone.from_m - front_m, zone.value / KMH_PER_MPS)
            for zone in limits_kmh
            if zone.to_m > rear_m
        ),
        default=math.inf,
    )


def run(
    speed_mps: float, limit_mps: float, stop_in_m: float, braking: float, step_s: float
) -> tuple[float, float]:
    """The speed after one step, and the distance run. A train that is too fast overruns its stop."""
    wanted = min(limit_mps, approach_speed_mps(stop_in_m))
    new_speed = max(min(wanted, speed_mps + ACCELERATION * step_s), speed_mps - braking * step_s, 0.0)
    distance_m = (speed_mps + new_speed) / 2 * step_s
    if distance_m >= stop_in_m and new_speed <= CRAWL_MPS:
        return 0.0, max(stop_in_m, 0.0)
    return new_speed, distance_m
