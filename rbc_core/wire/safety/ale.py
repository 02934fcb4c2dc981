"""ALE packets: their header, the bodies of CR and CC, and cutting them from a byte stream."""

import struct
from binascii import crc_hqx
from collections.abc import Iterator
from typing import NamedTuple

from rbc_core.wire.errors import DecodeError, EncodeError
from rbc_core.wire.safety.identity import Identity

CR, CC, DT, DI = 1, 2, 3, 4
SWITCH_TO_REDUNDANT, SWITCH_TO_NORMAL, KEEP_ALIVE_STANDBY, KEEP_ALIVE_ACTIVE = 251, 253, 254, 255
HIGH_PRIORITY = 200
"""No packet of ALE's. Within rbclab it stands for the high-priority data of a circuit-switched call."""
CLASS_A, CLASS_D = 0x00, 0x03

HEADER_BYTES = 10
# 65000 bytes of user data behind the addresses of a CR.
MAX_BODY_BYTES = 65009

REFUSAL_REASON = 6
WRONG_APPLICATION, CALLED_UNKNOWN, CALLED_UNAVAILABLE = 1, 2, 3
REFUSALS = {
    WRONG_APPLICATION: "application type not supported",
    CALLED_UNKNOWN: "called user unknown",
    CALLED_UNAVAILABLE: "called user unavailable",
}

_CHECKED = struct.Struct(">HBBHBB")
_HEADER = struct.Struct(">HBBHBBH")


class Packet(NamedTuple):
    version: int
    application_type: int
    sequence: int
    normal_link: int
    kind: int
    body: bytes


class ConnectRequest(NamedTuple):
    calling: Identity
    called: Identity
    service_class: int
    au1: bytes


class ConnectConfirm(NamedTuple):
    responding: Identity
    au2: bytes


def encode_packet(
    version: int, application_type: int, sequence: int, normal_link: int, kind: int, body: bytes
) -> bytes:
    if len(body) > MAX_BODY_BYTES:
        raise EncodeError("ALE", "body", f"{len(body)} bytes, at most {MAX_BODY_BYTES} fit")
    try:
        header = _CHECKED.pack(8 + len(body), version, application_type, sequence, normal_link, kind)
    except struct.error as error:
        raise EncodeError("ALE", "header", str(error)) from None
    return header + crc_hqx(header, 0xFFFF).to_bytes(2) + body


def _packet_size(data: bytes) -> int:
    """Checks the header before its length is believed, so that noise cannot leave a reader waiting."""
    length, _, _, _, _, kind, checksum = _HEADER.unpack_from(data)
    expected = crc_hqx(data[:8], 0xFFFF)
    if checksum != expected and not (kind >= KEEP_ALIVE_STANDBY and length == 8):
        raise DecodeError("ALE", "checksum", 8, f"{checksum:04x}, expected {expected:04x}")
    if not 8 <= length <= 8 + MAX_BODY_BYTES:
        raise DecodeError("ALE", "length", 0, f"{length} is outside 8 to {8 + MAX_BODY_BYTES}")
    return int(length) + 2


def is_one_packet(data: bytes) -> bool:
    try:
        return len(data) >= HEADER_BYTES and _packet_size(data) == len(data)
    except DecodeError:
        return False


def first_header(data: bytes) -> int:
    """Where the first header with a good checksum begins; else where too little is left to tell."""
    last = len(data) - HEADER_BYTES
    sound = (at for at in range(last + 1) if crc_hqx(data[at : at + HEADER_BYTES], 0xFFFF) == 0)
    return next(
        (at for at in sound if 8 <= int.from_bytes(data[at : at + 2]) <= 8 + MAX_BODY_BYTES), max(last + 1, 0)
    )


def decode_packet(data: bytes) -> Packet:
    """One whole packet. A type that we do not know is left to the service class to drop."""
    if len(data) < HEADER_BYTES:
        raise DecodeError("ALE", "header", len(data), f"ends after {len(data)} of {HEADER_BYTES} bytes")
    size = _packet_size(data)
    if size != len(data):
        raise DecodeError("ALE", "length", 0, f"announces a packet of {size} bytes, found {len(data)}")
    return Packet._make((*_CHECKED.unpack_from(data)[1:], data[HEADER_BYTES:]))


class Framer:
    """Cuts whole packets from a stream. `pending` holds what is left, after an error too."""

    def __init__(self) -> None:
        self.pending = b""

    def feed(self, data: bytes) -> Iterator[bytes]:
        self.pending += data
        return self._packets()

    def _packets(self) -> Iterator[bytes]:
        while len(pending := self.pending) >= HEADER_BYTES:
            size = _packet_size(pending)
            if len(pending) < size:
                return
            self.pending = pending[size:]
            yield pending[:size]


def _encode_address(identity: Identity) -> bytes:
    return (identity.kind << 24 | identity.number).to_bytes(4)


def _decode_address(body: bytes, at: int, field: str) -> Identity:
    if len(body) < at + 4:
        raise DecodeError("ALE", field, HEADER_BYTES + at, "the packet ends inside it")
    return Identity(body[at], int.from_bytes(body[at + 1 : at + 4]))


def encode_request(request: ConnectRequest) -> bytes:
    addresses = _encode_address(request.calling) + _encode_address(request.called)
    return addresses + bytes([request.service_class]) + request.au1


def decode_request(body: bytes) -> ConnectRequest:
    calling, called = _decode_address(body, 0, "calling address"), _decode_address(body, 4, "called address")
    if len(body) < 9:
        raise DecodeError("ALE", "service class", HEADER_BYTES + 8, "the packet ends before it")
    return ConnectRequest(calling, called, body[8], body[9:])


def encode_confirm(confirm: ConnectConfirm) -> bytes:
    return _encode_address(confirm.responding) + confirm.au2


def decode_confirm(body: bytes) -> ConnectConfirm:
    return ConnectConfirm(_decode_address(body, 0, "responding address"), body[4:])
