"""What traffic control (CTC) and the RBC tell each other. Trains go by their NID_ENGINE."""

from dataclasses import dataclass
from datetime import datetime
from enum import Enum

from rbc_core.alarms import AlarmKind


class TrainChange(Enum):
    REGISTERED = "registered"
    DEREGISTERED = "deregistered"
    SHUNTING = "shunting"


class CommandResult(Enum):
    DONE = "done"
    UNKNOWN_TRAIN = "unknown train"
    REFUSED = "refused"


@dataclass(frozen=True)
class ClockTime:
    """From CTC, about once a second."""

    time: datetime


@dataclass(frozen=True)
class StopTrain:
    """From CTC. The stop holds until it is lifted."""

    command: int
    engine: int


@dataclass(frozen=True)
class LiftStop:
    """From CTC."""

    command: int
    engine: int


@dataclass(frozen=True)
class TextForDriver:
    """From CTC."""

    command: int
    engine: int
    text: str


@dataclass(frozen=True)
class RbcStatus:
    """From the RBC, about once a second."""

    time: datetime
    registered: tuple[int, ...]


@dataclass(frozen=True)
class TrainEvent:
    """From the RBC. `running_number` is NID_OPERATIONAL as the train gave it."""

    change: TrainChange
    engine: int
    running_number: int


@dataclass(frozen=True)
class TrainReport:
    """From the RBC. Level and mode are radio codes; distances run from the LRBG in its nominal direction."""

    engine: int
    running_number: int
    length_m: int
    level: int
    mode: int
    speed_kmh: int
    lrbg: int
    front_m: int | None
    authority_end_m: int | None


@dataclass(frozen=True)
class CommandFeedback:
    """From the RBC, for each command."""

    command: int
    result: CommandResult


@dataclass(frozen=True)
class RbcAlarm:
    """From a Type A RBC."""

    kind: AlarmKind
    subject: str


CtcMessage = (
    ClockTime
    | StopTrain
    | LiftStop
    | TextForDriver
    | RbcStatus
    | TrainEvent
    | TrainReport
    | CommandFeedback
    | RbcAlarm
)
