"""The overlay file: what the engineering tables lack. See docs/engineering-tables.md."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, PlainValidator, StrictBool

from rbc_core.files.text import read_text
from rbc_core.files.toml import Table, check_toml, parse_toml
from rbc_core.line import Chainage, DisasterKind
from rbc_core.line.schema import CbiEntry, Name, RbcEntry, Title, Way

OVERLAY_FORMAT = 1


def _chainage(value: object) -> Chainage:
    return Chainage.parse(value if isinstance(value, str) else "")


Reading = Annotated[Chainage, PlainValidator(_chainage)]


class Cbi(CbiEntry):
    areas: list[Name]
    """Stations and relay stations, as the signal tables name them."""


class Place(Table):
    id: Name
    track: Name
    at: Reading


class Border(Place):
    up_side: Name
    down_side: Name
    """The CBIs that meet here."""
    group: Name


class LevelBoundary(Place):
    direction: Way
    entry_call: Name | None = None
    entry_announcement: Name
    entry_execution: Name
    exit_announcement: Name
    exit_execution: Name


class Group(Place):
    nominal: Way
    balises: Annotated[int, Field(strict=True, ge=1, le=8)]


class Extent(Table):
    id: Name
    track: Name
    start: Reading = Field(alias="from")
    to: Reading


class DisasterArea(Extent):
    kind: DisasterKind


class ShuntingArea(Table):
    id: Name
    tracks: list[Name] = Field(min_length=1)


class SidingZone(Table):
    number: Annotated[int, Field(strict=True, ge=1, le=255)]
    tracks: list[Name] = Field(min_length=1)


class OverlayFile(Table):
    format: int
    proposed: StrictBool = False
    """Nobody has yet checked it against the RBC."""
    name: Title
    line_numbers: dict[Name, Annotated[int, Field(strict=True, ge=1, le=255)]]
    rbcs: list[RbcEntry] = Field(min_length=1)
    cbis: list[Cbi] = Field(min_length=1)
    borders: list[Border] = Field(default=[])
    level_boundaries: list[LevelBoundary] = Field(default=[])
    shunting_areas: list[ShuntingArea] = Field(default=[])
    siding_zones: list[SidingZone] = Field(default=[])
    radio_holes: list[Extent] = Field(default=[])
    disaster_areas: list[DisasterArea] = Field(default=[])
    balise_groups: list[Group] = Field(default=[])


def read_overlay(path: Path, text: str | None = None) -> OverlayFile:
    """`text` stands for a file that has yet to be written."""
    data: dict[str, Any] = parse_toml(path, read_text(path) if text is None else text)
    return check_toml(path, data, OverlayFile, OVERLAY_FORMAT)
