"""What an interface analyser records, and the states in which a bench can put it."""

from dataclasses import dataclass
from enum import StrEnum

RADIO = "radio"
CSM = "CSM"


class AnalyserState(StrEnum):
    DETACHED = "detached"
    WORKING = "working"
    STALLED = "stalled"
    """Still connected, but it takes nothing in."""
    FAILED = "failed"
    """Its connection has broken without notice."""


@dataclass(frozen=True)
class Captured:
    interface: str
    """The id of a link in the bench file, `RADIO` or `CSM`."""
    from_rbc: bool
    digits: str
    """The raw bytes in hexadecimal: a whole ALE packet, or any piece of the serial stream."""
