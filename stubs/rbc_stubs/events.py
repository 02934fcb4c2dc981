"""What an onlooker at a link sees besides sound messages. The trace keeps these for the monitors."""

from dataclasses import dataclass

from rbc_core.wire.radio import Message


@dataclass(frozen=True)
class Calls:
    """A train asks an RBC for a safe connection. That may be an emulated neighbour."""

    engine: int
    rbc: int


@dataclass(frozen=True)
class LinkUp:
    pass


@dataclass(frozen=True)
class LinkDown:
    by_far_end: bool
    """The RBC or the bearer ended it, not the peer."""


@dataclass(frozen=True)
class Slowed:
    """A train's bearer is so slow that every answer is allowed this much longer."""

    by_s: float


@dataclass(frozen=True)
class Silent:
    """A CBI's cyclic reports have stopped coming, though its link is up."""

    for_s: float


@dataclass(frozen=True)
class Resumed:
    """The reports of a silent CBI come again."""


@dataclass(frozen=True)
class Spoiled:
    """A peer's message that was garbled or forged on purpose, so the RBC should not have taken it."""

    message: object


@dataclass(frozen=True)
class Unreadable:
    """Something from the RBC that a peer had to drop unread."""

    cause: str


class Urgent(Message):
    """It came as high-priority data, so it may have overtaken others, and its time stamp is not checked."""

    __slots__ = ()
