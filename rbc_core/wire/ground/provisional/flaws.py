"""How a provisional message is made invalid."""

from rbc_core.wire.ground.layers import Flaw, Flaws
from rbc_core.wire.ground.provisional.framing import HEADER_BYTES

UNDEFINED = b"\xff"
"""No code of a state, no version, and no byte of a GB18030 character."""


def _with_byte_flipped(data: bytes, index: int) -> bytes:
    return data[:index] + bytes([data[index] ^ 1]) + data[index + 1 :]


CTC_FLAWS: Flaws = {
    Flaw.FORMAT_VERSION: lambda data: UNDEFINED + data[1:],
    Flaw.LENGTH: lambda data: _with_byte_flipped(data, HEADER_BYTES - 1),
}
CBI_FLAWS: Flaws = {
    **CTC_FLAWS,
    Flaw.UNDEFINED_CODE: lambda data: data[:-1] + UNDEFINED,
    Flaw.DATA_VERSION: lambda data: _with_byte_flipped(data, HEADER_BYTES),
}
