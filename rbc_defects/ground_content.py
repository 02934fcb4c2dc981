"""Faults in the check of what a CBI or CTC sends (7.1.5 to 7.1.7)."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic

from rbc_core.declaration import RbcType
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.ground.cbi import CbiTraffic
from rbc_core.wire.ground.ctc import CtcMessage
from rbc_core.wire.ground.layers import CbiArea, Codec, End, MessageT
from rbc_core.wire.ground.provisional import ProvisionalLayers
from rbc_core.wire.ground.provisional.cbi import data_version
from rbc_core.wire.ground.provisional.framing import HEADER_BYTES, VERSION
from rbc_defects.defect import defect
from rbc_reference.interlockings import Interlockings

DATA_VERSION_BYTES = 4
RESTING_CODES = (b"\x00", b"\x55")
"""A signal at stop, or 'no'."""


@dataclass
class _Lenient(Generic[MessageT]):
    """Reads an invalid message as the first of its mended forms that is valid."""

    strict: Codec[MessageT]
    mend: Callable[[bytes], list[bytes]]

    def encode(self, message: MessageT) -> Sequence[bytes]:
        return self.strict.encode(message)

    def decode(self, data: bytes) -> Sequence[MessageT]:
        for form in (data, *self.mend(data)):
            with suppress(DecodeError):
                return self.strict.decode(form)
        return self.strict.decode(data)


class _SkipsACheck(Interlockings):
    def mend_cbi(self, area: CbiArea, data: bytes) -> list[bytes]:
        return []

    def mend_ctc(self, data: bytes) -> list[bytes]:
        return []

    def install(self) -> None:
        super().install()
        mend_cbi, mend_ctc = self.mend_cbi, self.mend_ctc

        class Layers(ProvisionalLayers):
            def cbi(self, end: End, rbc_type: RbcType, area: CbiArea) -> Codec[CbiTraffic]:
                return _Lenient(super().cbi(end, rbc_type, area), partial(mend_cbi, area))

            def ctc(self, end: End) -> Codec[CtcMessage]:
                return _Lenient(super().ctc(end), mend_ctc)

        self.rbc.installation = replace(self.rbc.installation, layers=Layers())


@defect("cbi-data-version-unchecked", "7.1.5 7.1.6 7.1.7")
class CbiDataVersionUnchecked(_SkipsACheck):
    """A CBI's message is used whatever its data version."""

    def mend_cbi(self, area: CbiArea, data: bytes) -> list[bytes]:
        version = data_version(area).to_bytes(DATA_VERSION_BYTES)
        return [data[:HEADER_BYTES] + version + data[HEADER_BYTES + DATA_VERSION_BYTES :]]


@defect("undefined-code-spares-message", "7.1.5 7.1.6 7.1.7")
class UndefinedCodeSparesMessage(_SkipsACheck):
    """An undefined code at the end of a CBI's message is read as a default, and the rest is used."""

    def mend_cbi(self, area: CbiArea, data: bytes) -> list[bytes]:
        return [data[:-1] + code for code in RESTING_CODES]


@defect("ctc-format-version-unchecked", "6.13.1 7.1.5 7.1.6 7.1.7")
class CtcFormatVersionUnchecked(_SkipsACheck):
    """CTC's commands are obeyed whatever their format version."""

    def mend_ctc(self, data: bytes) -> list[bytes]:
        return [bytes([VERSION]) + data[1:]]


def _with_true_length(data: bytes) -> bytes:
    body = data[HEADER_BYTES:]
    return data[: HEADER_BYTES - 2] + len(body).to_bytes(2) + body


@defect("cbi-format-version-unchecked", "7.1.5 7.1.6 7.1.7")
class CbiFormatVersionUnchecked(_SkipsACheck):
    """A CBI's message is used whatever its format version."""

    def mend_cbi(self, area: CbiArea, data: bytes) -> list[bytes]:
        return [bytes([VERSION]) + data[1:]]


@defect("cbi-length-unchecked", "7.1.5 7.1.6 7.1.7")
class CbiLengthUnchecked(_SkipsACheck):
    """A CBI's message is used whatever its length field says."""

    def mend_cbi(self, area: CbiArea, data: bytes) -> list[bytes]:
        return [_with_true_length(data)]


@defect("ctc-length-unchecked", "6.13.1 7.1.5 7.1.6 7.1.7")
class CtcLengthUnchecked(_SkipsACheck):
    """CTC's commands are obeyed whatever their length field says."""

    def mend_ctc(self, data: bytes) -> list[bytes]:
        return [_with_true_length(data)]
