"""The tables of a line file, with the checks that need no other entry."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, PlainValidator, StrictBool, model_validator

from rbc_core.files.toml import Table
from rbc_core.line.chainage import Chainage
from rbc_core.line.geometry import Direction, Position, Span
from rbc_core.line.model import DisasterKind, PointPosition, SignalKind, TrackKind

FORMAT = 1
MAX_METRES = 10_000_000
MAX_LIST = 200

_REGION = r"([0-9]{3})-([0-9])"


def _name(text: str) -> str:
    if text != text.strip() or not text.isprintable():
        raise ValueError("must not begin or end with a blank, or hold characters that do not print")
    return text


def _title(text: str) -> str:
    if re.search(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", text):
        raise ValueError("must be one line, without control characters")
    return text


def _direction(value: object) -> Direction:
    if value not in ("down", "up"):
        raise ValueError("must be 'down' or 'up'")
    return Direction.DOWN if value == "down" else Direction.UP


def _chainage(value: object) -> Chainage:
    return Chainage.parse(value if isinstance(value, str) else "")


def _nid_c(value: object) -> int:
    found = re.fullmatch(_REGION, value) if isinstance(value, str) else None
    if not found or not 1 <= int(found[1]) <= 127 or int(found[2]) > 7:
        raise ValueError("a region is written like 105-3: 001 to 127, then a zone from 0 to 7")
    return int(found[1]) << 3 | int(found[2])


def group_numbers(id: str) -> tuple[int, int]:
    """NID_C and NID_BG of a balise group's number."""
    found = re.fullmatch(_REGION + r"-([0-9]{2})-([0-9]{3})", id)
    if not found:
        raise ValueError("a balise group is numbered like 105-3-04-005: region, zone, station, group")
    station, group = int(found[3]), int(found[4])
    if station > 63 or group > 255:
        raise ValueError("station numbers end at 63, and group numbers at 255")
    if (station, group) == (63, 255):
        raise ValueError("station 63 with group 255 is reserved for an unknown group")
    return _nid_c(id[:5]), station << 8 | group


def _group_id(id: str) -> str:
    group_numbers(id)
    return id


Name = Annotated[str, Field(min_length=1, max_length=80), AfterValidator(_name)]
Title = Annotated[str, Field(min_length=1, max_length=80), AfterValidator(_title)]
Names = Annotated[list[Name], Field(max_length=MAX_LIST)]
Metres = Annotated[int, Field(strict=True, ge=0, le=MAX_METRES)]
Length = Annotated[int, Field(strict=True, ge=1, le=MAX_METRES)]
Kmh = Annotated[int, Field(strict=True, ge=5, le=600)]
Level = Annotated[int, Field(strict=True, ge=2, le=3)]
Way = Annotated[Direction, PlainValidator(_direction)]
Region = Annotated[int, PlainValidator(_nid_c)]


class Place(Table):
    track: Name
    at_m: Metres

    @property
    def position(self) -> Position:
        return Position(self.track, self.at_m)


class Range(Table):
    from_m: Metres
    to_m: Metres

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.from_m >= self.to_m:
            raise ValueError("from_m must be less than to_m")
        return self


class SpanEntry(Range):
    track: Name

    @property
    def span(self) -> Span:
        return Span(self.track, self.from_m, self.to_m)


class ChainageEntry(Table):
    at_m: Metres
    reads: Annotated[Chainage, PlainValidator(_chainage)]
    falling: StrictBool = False


class CircuitEntry(Range):
    id: Name


class SpeedEntry(Range):
    kmh: Kmh
    direction: Way | None = None


class GradientEntry(Range):
    permille: Annotated[float, Field(strict=True, ge=-254, le=254)]
    direction: Way | None = None


class TrackEntry(Table):
    id: Name
    name: Title | None = None
    kind: TrackKind
    length_m: Length
    line_number: Annotated[int, Field(strict=True, ge=1, le=255)] | None = None
    chainage: list[ChainageEntry] = Field(default=[], max_length=1000)
    circuits: list[CircuitEntry]
    speeds: list[SpeedEntry]
    gradients: list[GradientEntry]


class BlockEntry(Table):
    id: Name
    circuits: Annotated[Names, Field(min_length=1)]
    cbi: Name | None = None
    level: Level = 3


class StretchEntry(Table):
    id: Name
    track: Name
    normal_direction: Way
    blocks: list[BlockEntry] = Field(min_length=1)


class SignalEntry(Place):
    id: Name
    kind: SignalKind
    direction: Way


class PointEntry(Place):
    id: Name
    facing: Way
    branch: Name
    kmh: Kmh
    length_m: Length = 69
    to_branch: PointPosition = PointPosition.REVERSE


class RouteSpeedEntry(Table):
    kmh: Kmh
    length_m: Length


class RouteEntry(Table):
    id: Name
    kind: Literal["reception", "departure"]
    signal: Name
    to: Name | None = None
    end: Place | None = None
    normal: Names = Field(default=[])
    reverse: Names = Field(default=[])
    siding_zone: Name | None = None
    speeds: list[RouteSpeedEntry] = Field(default=[], max_length=MAX_LIST)

    @model_validator(mode="after")
    def _has_one_end(self) -> Self:
        if (self.to is None) == (self.end is None):
            raise ValueError("give either 'to' (a signal) or 'end' (a place)")
        return self


class SidingZoneEntry(Table):
    id: Name
    number: Annotated[int, Field(strict=True, ge=1, le=255)]
    tracks: Names


class StationEntry(Table):
    id: Name
    name: Title | None = None
    region: Region
    number: Annotated[int, Field(strict=True, ge=0, le=63)]
    cbi: Name | None = None
    level: Level = 3
    circuits: list[Name]
    siding_zones: list[SidingZoneEntry] = Field(default=[])
    signals: list[SignalEntry] = Field(default=[])
    points: list[PointEntry] = Field(default=[])
    # Required though it may be empty, so that a file cut short is noticed.
    routes: list[RouteEntry]


class GroupEntry(Place):
    id: Annotated[str, AfterValidator(_group_id)]
    nominal: Way
    balises: Annotated[int, Field(strict=True, ge=1, le=8)]


class AreaEntry(Table):
    id: Name
    spans: list[SpanEntry] = Field(min_length=1, max_length=MAX_LIST)


class DisasterAreaEntry(AreaEntry):
    kind: DisasterKind
    cbi: Name | None = None


class RbcEntry(Table):
    id: Name
    region: Region
    number: Annotated[int, Field(strict=True, ge=0, le=16382)]
    phone: Annotated[str, Field(pattern=r"^[0-9]{1,16}$")]


class CbiEntry(Table):
    id: Name
    identity: Annotated[int, Field(strict=True, ge=0, lt=(1 << 24) - 1)]
    rbc: Name | None = None


class BorderEntry(Place):
    id: Name
    up_side: Name
    down_side: Name
    group: Name


class LevelBoundaryEntry(Place):
    id: Name
    direction: Way
    entry_call: Name | None = None
    entry_announcement: Name
    entry_execution: Name
    exit_announcement: Name
    exit_execution: Name


class LineFile(Table):
    format: int
    name: Title
    rbcs: list[RbcEntry] = Field(min_length=1)
    cbis: list[CbiEntry]
    borders: list[BorderEntry] = Field(default=[])
    level_boundaries: list[LevelBoundaryEntry] = Field(default=[])
    neutral_sections: list[AreaEntry] = Field(default=[])
    disaster_areas: list[DisasterAreaEntry] = Field(default=[])
    shunting_areas: list[AreaEntry] = Field(default=[])
    radio_holes: list[AreaEntry] = Field(default=[])
    balise_groups: list[GroupEntry] = Field(min_length=1)
    unplaced_balises: tuple[Name, ...] = ()
    tracks: list[TrackEntry] = Field(min_length=1)
    stretches: list[StretchEntry] = Field(default=[])
    stations: list[StationEntry] = Field(default=[])
