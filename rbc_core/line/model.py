"""The things a line is made of. They name each other by id."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from types import MappingProxyType
from typing import NamedTuple

from rbc_core.line.chainage import ChainageRun
from rbc_core.line.geometry import Direction, Path, Position, Span


class TrackKind(StrEnum):
    MAIN = "main"
    SIDING = "siding"
    CONNECTION = "connection"


class PointPosition(StrEnum):
    NORMAL = "normal"
    REVERSE = "reverse"


class SignalKind(StrEnum):
    HOME = "home"
    STARTING = "starting"
    INTERMEDIATE = "intermediate"


class SegmentKind(StrEnum):
    BLOCK = "block"
    RECEPTION = "reception"
    DEPARTURE = "departure"


class DisasterKind(StrEnum):
    INTRUSION = "intrusion"
    EARTHQUAKE = "earthquake"


class Step(NamedTuple):
    """A speed in km/h or a gradient in per mille, between two offsets of a path."""

    from_m: float
    to_m: float
    value: float


@dataclass(frozen=True, slots=True)
class Track:
    """`speeds` and `gradients` are by running direction, each in rising metres and without turnouts."""

    id: str
    name: str
    kind: TrackKind
    length_m: int
    line_number: int | None
    chainage: tuple[ChainageRun, ...] = field(repr=False, hash=False)
    speeds: Mapping[Direction, tuple[Step, ...]] = field(repr=False, hash=False)
    gradients: Mapping[Direction, tuple[Step, ...]] = field(repr=False, hash=False)


@dataclass(frozen=True, slots=True)
class Point:
    """A set of points. A train running `facing` may turn on to the track `branch` at `position`."""

    id: str
    station: str
    cbi: str | None
    position: Position
    facing: Direction
    branch: str
    kmh: int
    length_m: int
    to_branch: PointPosition

    @property
    def straight_on(self) -> PointPosition:
        return PointPosition.NORMAL if self.to_branch is PointPosition.REVERSE else PointPosition.REVERSE


@dataclass(frozen=True, slots=True)
class Circuit:
    """A track circuit, in either a block section or a station. Over points it has several spans."""

    id: str
    spans: tuple[Span, ...] = field(hash=False)
    block: str | None
    station: str | None
    cbi: str | None
    rbc: str | None


@dataclass(frozen=True, slots=True)
class Signal:
    id: str
    kind: SignalKind
    position: Position
    direction: Direction
    station: str
    cbi: str | None


@dataclass(frozen=True, slots=True, repr=False)
class Segment:
    """The unit of authority: a block section in one direction, or a station route.

    Two segments are equal when `id` and `direction` are. `speeds` is empty unless a route gives its own.
    """

    id: str
    direction: Direction
    kind: SegmentKind = field(compare=False)
    path: Path = field(compare=False)
    circuits: tuple[str, ...] = field(compare=False)
    cbi: str | None = field(compare=False)
    rbc: str | None = field(compare=False)
    level: int = field(compare=False)
    stretch: str | None = field(default=None, compare=False)
    station: str | None = field(default=None, compare=False)
    signal: str | None = field(default=None, compare=False)
    points: Mapping[str, PointPosition] = field(default_factory=lambda: MappingProxyType({}), compare=False)
    diverging: bool = field(default=False, compare=False)
    siding_zone: str | None = field(default=None, compare=False)
    speeds: tuple[Step, ...] = field(default=(), compare=False)

    @property
    def length_m(self) -> float:
        return self.path.length_m

    @property
    def is_route(self) -> bool:
        return self.kind is not SegmentKind.BLOCK

    def __repr__(self) -> str:
        return f"<{self.kind} {self.id} {self.direction}>"


@dataclass(frozen=True, slots=True)
class Block:
    """A block section. `span` and `circuits` run down; `Line.segment` gives it a direction."""

    id: str
    stretch: str
    span: Span
    circuits: tuple[str, ...]
    cbi: str | None
    rbc: str | None
    level: int


@dataclass(frozen=True, slots=True)
class Stretch:
    """One track between two stations, with one line direction. `blocks` run down."""

    id: str
    track: str
    normal_direction: Direction
    blocks: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Station:
    """`number` is unique within the region `nid_c`."""

    id: str
    name: str
    nid_c: int
    number: int
    cbi: str | None
    rbc: str | None
    level: int
    circuits: tuple[str, ...]
    signals: tuple[str, ...]
    points: tuple[str, ...]
    routes: tuple[str, ...]
    siding_zones: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class SidingZone:
    """The sidings that one TSR names, by station and `number`."""

    id: str
    station: str
    number: int
    spans: tuple[Span, ...]


@dataclass(frozen=True, slots=True)
class BaliseGroup:
    """The group of a border belongs to both sides: one is `rbc`, the other `shared_with`."""

    id: str
    nid_c: int
    nid_bg: int
    position: Position
    nominal: Direction
    balises: int
    rbc: str | None
    shared_with: str | None = None

    @property
    def nid_lrbg(self) -> int:
        return self.nid_c << 14 | self.nid_bg

    def lies_in(self, rbc: str) -> bool:
        return rbc in (self.rbc, self.shared_with)


@dataclass(frozen=True, slots=True)
class Area:
    """A neutral section, shunting area or radio hole."""

    id: str
    spans: tuple[Span, ...]

    def contains(self, position: Position) -> bool:
        return any(span.contains(position) for span in self.spans)


@dataclass(frozen=True, slots=True)
class DisasterArea(Area):
    kind: DisasterKind
    cbi: str | None


@dataclass(frozen=True, slots=True)
class Cbi:
    """An interlocking and what it reports, in file order. `circuits` are those of its stations."""

    id: str
    identity: int
    rbc: str | None
    stations: tuple[str, ...]
    circuits: tuple[str, ...]
    blocks: tuple[str, ...]
    stretches: tuple[str, ...]
    routes: tuple[str, ...]
    points: tuple[str, ...]
    signals: tuple[str, ...]
    disaster_areas: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Rbc:
    """`regions` holds the NID_C of every balise group in its area."""

    id: str
    nid_c: int
    nid_rbc: int
    phone: str
    regions: frozenset[int]
    cbis: tuple[str, ...]

    @property
    def identity(self) -> int:
        return self.nid_c << 14 | self.nid_rbc


@dataclass(frozen=True, slots=True)
class Border:
    """Where two RBCs meet on one track: `up_side` has the lower metres."""

    id: str
    position: Position
    up_side: str
    down_side: str
    group: str

    def rbc_before(self, direction: Direction) -> str:
        return self.up_side if direction is Direction.DOWN else self.down_side

    def rbc_beyond(self, direction: Direction) -> str:
        return self.rbc_before(direction.opposite)


@dataclass(frozen=True, slots=True)
class LevelBoundary:
    """A train running `direction` enters CTCS-3 here. The groups are ids; at `entry_call` it calls `rbc`."""

    id: str
    position: Position
    direction: Direction
    rbc: str
    entry_call: str | None
    entry_announcement: str
    entry_execution: str
    exit_announcement: str
    exit_execution: str
