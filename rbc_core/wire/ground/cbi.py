"""What an interlocking (CBI) reports. Elements go by their ids in the line file."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum

from rbc_core.line import Direction, PointPosition


class RouteState(Enum):
    NOT_SET = "not set"
    """Idle, or released in the ordinary way behind a train."""
    NORMAL = "normal"
    CALL_ON = "call-on"
    IN_USE = "in use"
    """A train has passed the signal, and the route is still locked for it."""
    UNAVAILABLE = "unavailable"
    """It was set and has failed: stray occupation, points undetected, cancelled or released by hand."""


class Aspect(Enum):
    STOP = "stop"
    PROCEED = "proceed"
    CALL_ON = "call-on"


@dataclass(frozen=True)
class SectionAuthority:
    direction: Direction | None
    """The direction in which the section may be entered; None while the line has none."""
    occupied: bool


@dataclass(frozen=True)
class Authorities:
    """To a Type A RBC: the CBI's own conclusion for each route and block section."""

    routes: Mapping[str, RouteState]
    sections: Mapping[str, SectionAuthority]
    disasters_active: Mapping[str, bool]


@dataclass(frozen=True)
class RawStates:
    """To a Type B RBC: seven kinds of state, which it checks against each other."""

    circuits_occupied: Mapping[str, bool]
    line_directions: Mapping[str, Direction | None]
    blocks_occupied: Mapping[str, bool]
    routes: Mapping[str, RouteState]
    disasters_active: Mapping[str, bool]
    points: Mapping[str, PointPosition | None]
    signals: Mapping[str, Aspect]


@dataclass(frozen=True)
class TrainInformation:
    """From a Type A RBC, of a train in the CBI's area. `running_number` is NID_OPERATIONAL."""

    engine: int
    running_number: int
    length_m: int
    speed_kmh: int


CbiMessage = Authorities | RawStates
CbiTraffic = CbiMessage | TrainInformation
"""What the link carries, in either direction."""
