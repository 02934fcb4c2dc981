"""What a maintenance unit displays (6.11.5, 6.11.6). Things on the line go by their ids in the line file."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from rbc_core.line import Position, Span
from rbc_core.wire.ground.cbi import RouteState


class RunState(StrEnum):
    OUT_OF_SERVICE = "out of service"
    """Off, testing itself, or stopped by a fault."""
    AWAITING_INITIALISATION = "awaiting initialisation"
    IN_SERVICE = "in service"


@dataclass(frozen=True)
class ProductIdentity:
    identifier: str
    """What tells this RBC from every other."""
    version: str


@dataclass(frozen=True)
class TrackView:
    """A block section, or a track circuit of a station."""

    id: str
    station: str | None
    spans: tuple[Span, ...]
    occupied: bool | None
    """None if the RBC is not told."""


@dataclass(frozen=True)
class TrainView:
    """Level and mode are radio codes."""

    engine: int
    running_number: str | None
    level: int | None
    mode: int | None
    speed_kmh: int | None
    front: Position | None
    authority_end: Position | None


@dataclass(frozen=True)
class RestrictionView:
    number: int
    """As the TSRS gave it."""
    speed_kmh: int
    spans: tuple[Span, ...]


@dataclass(frozen=True)
class Anomaly:
    source: str
    """As in the log, or the id of a route."""
    text: str
    since: datetime | None = None


@dataclass(frozen=True)
class View:
    identity: ProductIdentity
    time: datetime
    state: RunState
    links: dict[str, bool]
    """Whether the RBC is in touch with each ground peer, by its id in the bench file."""
    track: tuple[TrackView, ...]
    trains: tuple[TrainView, ...]
    routes: dict[str, RouteState]
    restrictions: tuple[RestrictionView, ...]
    anomalies: tuple[Anomaly, ...]
