"""HDLC frames, modulo 128, on a start/stop line: their coding, and cutting them from a byte stream."""

from binascii import crc_hqx
from enum import Enum
from typing import NamedTuple

from rbc_core.wire.errors import DecodeError

FLAG, ESCAPE = b"\x7e", b"\x7d"
CALLER, CALLED = 0x03, 0x01
"""The two addresses. A command bears its receiver's, and a response its sender's."""
MODULUS = 128
MAX_FRAME_BYTES = 128
"""From the address to the FCS: the 1024 bits that every receiver must take."""
MAX_LINE_BYTES = 4 * MAX_FRAME_BYTES
"""Between two flags. Escapes may double a frame, and one that is too long must still be told from noise."""

_REVERSED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))
_UNNUMBERED_POLL = 0x10


class Kind(Enum):
    INFO = 0x00
    RR = 0x01
    RNR = 0x05
    REJ = 0x09
    SREJ = 0x0D
    UI = 0x03
    DM = 0x0F
    DISC = 0x43
    UA = 0x63
    SABME = 0x6F
    FRMR = 0x87

    @property
    def numbered(self) -> bool:
        return self.value & 3 != 3


class Frame(NamedTuple):
    address: int
    kind: Kind
    poll: bool = False
    """P in a command, and F in a response."""
    sent: int = 0
    """N(S)"""
    received: int = 0
    """N(R)"""
    information: bytes = b""

    @property
    def control(self) -> bytes:
        if not self.kind.numbered:
            return bytes([self.kind.value | _UNNUMBERED_POLL * self.poll])
        return bytes([self.kind.value | self.sent << 1, self.received << 1 | self.poll])


class UnknownControl(DecodeError):
    """The frame came whole, so it is not noise."""

    def __init__(self, address: int, control: bytes) -> None:
        super().__init__("HDLC", "control", 1, f"{control.hex()} is no frame of this profile")
        self.address = address
        self.control = control


def fcs(data: bytes) -> bytes:
    """CRC-16/X-25, low byte first. It is the CCITT CRC with every byte mirrored."""
    return (crc_hqx(data.translate(_REVERSED), 0xFFFF) ^ 0xFFFF).to_bytes(2).translate(_REVERSED)


def encode_frame(frame: Frame) -> bytes:
    plain = bytes([frame.address]) + frame.control + frame.information
    return FLAG + (plain + fcs(plain)).replace(ESCAPE, b"\x7d\x5d").replace(FLAG, b"\x7d\x5e") + FLAG


def decode_frame(on_line: bytes) -> Frame:
    """With its flags."""
    first, *escaped = on_line[1:-1].split(ESCAPE)
    if not all(escaped):
        raise DecodeError("HDLC", "escape", len(first) + 1, "the frame was aborted")
    plain = first + b"".join(bytes([each[0] ^ 0x20]) + each[1:] for each in escaped)
    plain, check = plain[:-2], plain[-2:]
    if len(plain) < 2:
        raise DecodeError("HDLC", "frame", len(plain), "it is too short")
    if check != fcs(plain):
        raise DecodeError("HDLC", "FCS", len(plain), f"{check.hex()}, expected {fcs(plain).hex()}")
    address, control = plain[:2]
    numbered = control & 3 != 3
    try:
        kind = Kind(control & ~_UNNUMBERED_POLL if not numbered else control if control & 1 else 0)
    except ValueError:
        raise UnknownControl(address, plain[1 : 2 + numbered]) from None
    if not numbered:
        return Frame(address, kind, bool(control & _UNNUMBERED_POLL), information=plain[2:])
    if len(plain) < 3:
        raise DecodeError("HDLC", "control", 2, "its second byte is missing")
    sent = control >> 1 if kind is Kind.INFO else 0
    return Frame(address, kind, bool(plain[2] & 1), sent, plain[2] >> 1, plain[3:])


def is_numbered(on_line: bytes) -> bool:
    """Whether the link would make up for its loss."""
    try:
        return decode_frame(on_line).kind.numbered
    except DecodeError:
        return False


class Deframer:
    """Frames may share a flag. Bytes before the first flag, and runs too long for a frame, are dropped."""

    def __init__(self) -> None:
        self._pending: bytes | None = None

    def feed(self, data: bytes) -> list[bytes]:
        if self._pending is None:
            _, flag, data = data.partition(FLAG)
            if not flag:
                return []
        *whole, rest = ((self._pending or b"") + data).split(FLAG)
        self._pending = rest if len(rest) <= MAX_LINE_BYTES else None
        return [FLAG + each + FLAG for each in whole if 0 < len(each) <= MAX_LINE_BYTES]
