"""All that the RBC knows about one train. A new session starts from a new record."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto

from rbc_core.line import PointPosition, Position, Segment
from rbc_core.wire.radio import UNKNOWN_LRBG, UNKNOWN_RUNNING_NUMBER, Level, Message, Mode, Packet
from rbc_reference.location import Leg, Location
from rbc_reference.timers import Watchdog
from rbc_reference.train_clock import TrainClock


class Session(Enum):
    NONE = auto()
    OPENING = auto()
    ESTABLISHED = auto()
    ENDING = auto()
    """The train has been ordered to end it."""
    CLOSED = auto()


@dataclass(frozen=True)
class TrainData:
    running_number: int
    length_m: int
    stamp: int
    """Of the message that brought them."""
    packet: Packet

    @classmethod
    def read(cls, packet: Packet, stamp: int) -> "TrainData | None":
        """None for a train with no length or no speed."""
        valid = packet["L_TRAIN"] and packet["V_MAXTRAIN"]
        return cls(packet["NID_OPERATIONAL"], packet["L_TRAIN"], stamp, packet) if valid else None


@dataclass(frozen=True)
class Report:
    time: float
    level: int
    mode: int
    speed_kmh: int
    lrbg: int
    """Unknown while the train has no valid position."""


@dataclass(eq=False)
class Dispatch:
    """A message to send. It is composed each time it goes, from the newest position (6.13.4)."""

    compose: Callable[[], Message | None]
    needs_ack: bool
    on_ack: Callable[["Dispatch"], None] | None = None
    stamps: list[int] = field(default_factory=list)
    sent_at: float = 0.0


class StopCause(Enum):
    SECTION_AHEAD = auto()
    """The only conditional one."""
    ROUTE_FAILED = auto()
    OUTSIDE_AUTHORITY = auto()
    NO_AUTHORITY_FITS = auto()
    DISASTER = auto()
    DISPATCHER = auto()


@dataclass(eq=False)
class Stop:
    """An emergency stop that has not been revoked."""

    nid_em: int
    cause: StopCause
    section: Segment | None = None
    """A conditional stop lies at its start."""
    sent: bool = False
    answered: bool = False


@dataclass(eq=False)
class Entry:
    """A transition into CTCS-3 that the train has been told of."""

    boundary: Position
    ordered: bool = True
    """False once it has been told to stay in CTCS-2."""
    passed: bool = False


@dataclass(eq=False)
class Train:
    engine: int
    clock: TrainClock = field(default_factory=TrainClock)
    session: Session = Session.NONE
    expiry: Watchdog | None = None
    silence: Watchdog | None = None
    reported_lost: bool = False
    in_contact: bool = False
    """It has spoken on its present connection. Until then the caller may be starting afresh."""
    last_heard_at: float = 0.0

    data: TrainData | None = None
    registered: bool = False
    awaits_acceptance: bool = False
    has_parameters: bool = False
    has_national_values: bool = False

    report: Report | None = None
    location: Location | None = None
    invalid_lrbg: int | None = None
    has_been_inside: bool = False
    """Its front has been where this RBC governs in CTCS-3."""

    entry: Entry | None = None
    from_neighbour: bool = False
    """It has been taken over, and may still name the neighbour's last balise group."""
    handed_over: bool = False
    no_handover_before: float = 0.0

    wants_authority: bool = False
    legs: list[Leg] = field(default_factory=list)
    """Its authority, in running order. Empty if it has none."""
    is_owed_authority: bool = False
    """It holds its authority from the neighbour alone."""
    repeated_at: float | None = None
    """When a request was last answered with an unchanged authority."""
    taf_asked: Segment | None = None
    taf_asked_at: float = 0.0
    taf_confirmed: Segment | None = None
    tsrs_due: tuple[tuple[object, ...], dict[int, object]] = field(default_factory=lambda: ((), {}))
    tsrs_told: dict[int, object] = field(default_factory=dict)
    tsrs_to_revoke: list[int] = field(default_factory=list)
    disasters_told: list[str] = field(default_factory=list)
    stops: list[Stop] = field(default_factory=list)
    last_nid_em: int = 0

    queue: dict[str, Dispatch] = field(default_factory=dict)
    unacknowledged: dict[str, Dispatch] = field(default_factory=dict)
    sending: bool = False
    last_sent_at: float = 0.0

    points_passed: dict[str, PointPosition | None] = field(default_factory=dict)
    """How they lay between its front and its LRBG or rear, when it was last located."""
    is_adrift: bool = False
    """Its last report fits no known way from its LRBG, so `location` may be an older one."""

    @property
    def mode(self) -> int | None:
        return self.report.mode if self.report else None

    @property
    def level(self) -> int | None:
        return self.report.level if self.report else None

    @property
    def lrbg(self) -> int:
        return self.report.lrbg if self.report else UNKNOWN_LRBG

    @property
    def running_number(self) -> int:
        return self.data.running_number if self.data else UNKNOWN_RUNNING_NUMBER

    @property
    def is_supervised(self) -> bool:
        """In a mode that runs on an authority."""
        return self.level == Level.CTCS3 and self.mode in (Mode.FS, Mode.CO)

    @property
    def legs_in_use(self) -> list[Leg]:
        """Those that its rear has not left."""
        rear_m = self.location.rear_m if self.location else 0
        return [leg for leg in self.legs if leg.end_m > rear_m]

    @property
    def legs_reached(self) -> list[Leg]:
        """Up to the one that its front is in."""
        front_m = self.location.front_m if self.location else 0
        reached = [index for index, leg in enumerate(self.legs) if leg.entered or leg.start_m < front_m]
        return self.legs[: max(reached, default=0) + 1]
