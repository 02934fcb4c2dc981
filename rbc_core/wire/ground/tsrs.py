"""What the speed restriction server (TSRS) and the RBC tell each other."""

from dataclasses import dataclass
from enum import Enum

from rbc_core.line import Chainage


class TsrAction(Enum):
    SET = "set"
    CANCEL = "cancel"


class TsrStage(Enum):
    VERIFY = "verify"
    EXECUTE = "execute"


class TsrResult(Enum):
    DONE = "done"
    NOT_VERIFIED = "not verified"
    BAD_LOCATION = "bad location"
    BAD_SPEED = "bad speed"
    CONFLICT = "conflict"
    """The number is in force with other contents."""
    NO_ROOM = "no room"


class TsrReason(Enum):
    UNKNOWN = "unknown"
    WORKS = "works"
    WEATHER = "weather"
    DISASTER = "disaster"


@dataclass(frozen=True)
class MainLineExtent:
    line_number: int
    start: Chainage
    end: Chainage


@dataclass(frozen=True)
class SidingExtent:
    region: int
    """The station's NID_C, within which its number is unique."""
    station_number: int
    zone_number: int


@dataclass(frozen=True)
class Restriction:
    number: int
    speed_kmh: int
    extent: MainLineExtent | SidingExtent
    reason: TsrReason = TsrReason.WORKS


@dataclass(frozen=True)
class TsrsLifeSign:
    """From the TSRS, every cycle."""


@dataclass(frozen=True)
class TsrCommand:
    """From the TSRS: first to verify, then again to execute. A repeat is answered like the first."""

    action: TsrAction
    stage: TsrStage
    restriction: Restriction


@dataclass(frozen=True)
class Initialise:
    """From the TSRS, once it has repeated the restrictions in force. No others exist."""

    in_force: tuple[int, ...]


@dataclass(frozen=True)
class TsrReply:
    """From the RBC, for each command."""

    action: TsrAction
    stage: TsrStage
    number: int
    result: TsrResult


@dataclass(frozen=True)
class TsrStatus:
    """From the RBC, every cycle."""

    initialised: bool
    in_force: tuple[int, ...]


TsrsMessage = TsrsLifeSign | TsrCommand | Initialise | TsrReply | TsrStatus
