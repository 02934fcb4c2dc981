"""The interface behind which a lab puts a vendor's own application layers."""

from collections.abc import Callable, Mapping, Sequence
from enum import Enum
from typing import Protocol, TypeVar

from rbc_core.declaration import RbcType
from rbc_core.wire.ground.cbi import CbiTraffic
from rbc_core.wire.ground.csm import CsmMessage
from rbc_core.wire.ground.ctc import CtcMessage
from rbc_core.wire.ground.tsrs import TsrsMessage

MessageT = TypeVar("MessageT")


class End(Enum):
    RBC = "RBC"
    PEER = "peer"


class Flaw(Enum):
    """A way in which a scenario makes a message invalid."""

    FORMAT_VERSION = "an unknown format version"
    LENGTH = "a wrong length"
    UNDEFINED_CODE = "an undefined code"
    DATA_VERSION = "a wrong data version"


Flaws = Mapping[Flaw, Callable[[bytes], bytes] | None]
"""How the data of one safe message gets each flaw. None says that the format has no such field."""


class Codec(Protocol[MessageT]):
    """One end of one connection. Each connection gets a new one, so it may keep state and send on change."""

    def encode(self, message: MessageT) -> Sequence[bytes]:
        """The data of any number of safe messages. Raises EncodeError."""

    def decode(self, data: bytes) -> Sequence[MessageT]:
        """The messages that this data completes. Raises DecodeError."""


class SerialCodec(Codec[MessageT], Protocol):
    """A serial line has no packets, so its codec does the framing too: its data are whole frames."""

    def frames(self, received: bytes) -> Sequence[bytes]:
        """The frames that these bytes complete."""


class CbiArea(Protocol):
    """The ids of what one CBI reports, in the order of the line file."""

    @property
    def circuits(self) -> tuple[str, ...]: ...
    @property
    def stretches(self) -> tuple[str, ...]: ...
    @property
    def blocks(self) -> tuple[str, ...]: ...
    @property
    def routes(self) -> tuple[str, ...]: ...
    @property
    def disaster_areas(self) -> tuple[str, ...]: ...
    @property
    def points(self) -> tuple[str, ...]: ...
    @property
    def signals(self) -> tuple[str, ...]: ...


class ApplicationLayers(Protocol):
    name: str
    provisional: bool
    """True if the byte layouts are not those of any real equipment. Reports then say so."""

    def cbi(self, end: End, rbc_type: RbcType, area: CbiArea) -> Codec[CbiTraffic]: ...
    def tsrs(self, end: End) -> Codec[TsrsMessage]: ...
    def ctc(self, end: End) -> Codec[CtcMessage]: ...
    def csm(self, end: End) -> SerialCodec[CsmMessage]: ...
