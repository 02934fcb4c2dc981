"""What is kept of a failure for its diagrams: `NAME.picture.json` beside its trace."""

from pathlib import Path
from typing import Literal, NamedTuple

from pydantic import BaseModel, ConfigDict, ValidationError

from rbc_core.drawing.state import TrackState

MAX_PICTURE_BYTES = 4 << 20


class Arrow(NamedTuple):
    """A message, or with no direction a note."""

    at_s: float
    frame: int
    peer: str
    to_rbc: bool | None
    text: str
    times: int = 1
    """How many like it in a row it stands for."""
    marked: bool = False


class Curve(NamedTuple):
    kind: Literal["front", "authority", "offer"]
    label: str
    points: list[tuple[float, float]]
    """Seconds and metres."""


class Band(NamedTuple):
    kind: Literal["occupied", "route", "restriction"]
    label: str
    from_s: float
    to_s: float
    low_m: float
    high_m: float


class Picture(BaseModel):
    """Metres are of a scale that all the line's tracks share."""

    model_config = ConfigDict(allow_inf_nan=False)

    format: Literal[1] = 1
    line: str
    at_s: float
    from_s: float
    to_s: float
    arrows: list[Arrow]
    folded_frames: int = 0
    offends: bool = False
    """Whether the marked message is the fault. If not, it is the last that the train concerned was sent."""
    fields: list[tuple[str, str, str, str]] = []
    """Of the marked message: name, raw value, reading and meaning."""
    curves: list[Curve] = []
    bands: list[Band] = []
    posts: list[tuple[float, str]] = []
    """The ends of block sections and routes, with their chainage."""
    state: TrackState = TrackState()


def read_picture(path: Path) -> Picture | None:
    """None if it is missing or damaged, which `rbclab verify` reports."""
    try:
        with path.open("rb") as file:
            return Picture.model_validate_json(file.read(MAX_PICTURE_BYTES))
    except (OSError, ValidationError):
        return None
