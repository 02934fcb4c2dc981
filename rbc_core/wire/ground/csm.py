"""What passes between a Type B RBC's maintenance unit and CSM, the central signalling monitor (7.7)."""

from dataclasses import dataclass

from rbc_core.alarms import AlarmKind


@dataclass(frozen=True)
class Poll:
    """CSM's sign of life, which also asks for the alarms that it lacks."""

    alarms_through: int | None
    """The serial number of the newest alarm that it has, or None if it wants none yet."""


@dataclass(frozen=True)
class PeerState:
    peer: str
    """Its id in the bench file."""
    connected: bool


@dataclass(frozen=True)
class EquipmentState:
    in_service: bool
    first_half_on: bool
    second_half_on: bool
    newest_alarm: int
    peers: tuple[PeerState, ...]


@dataclass(frozen=True)
class AlarmReport:
    serial: int
    kind: AlarmKind
    subject: str


CsmMessage = Poll | EquipmentState | AlarmReport
