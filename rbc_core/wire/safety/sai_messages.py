"""SAI messages: the header of each mode, and the bodies of the start-up messages."""

import struct
from typing import NamedTuple

from rbc_core.wire.errors import DecodeError, EncodeError
from rbc_core.wire.safety.sapdu import MAX_TRACKSIDE_BYTES

OFFSET_START, OFFSET_ANSWER_1, OFFSET_ANSWER_2, OFFSET_ESTIMATE, OFFSET_END, TTS_DATA = 1, 2, 3, 4, 5, 6
EC_START, EC_DATA, EC_DATA_WANTING_ACK, EC_DATA_WITH_ACK = 0x81, 0x86, 0x87, 0x88
NAMES = {
    OFFSET_START: "OffsetStart",
    OFFSET_ANSWER_1: "OffsetAnsw1",
    OFFSET_ANSWER_2: "OffsetAnsw2",
    OFFSET_ESTIMATE: "OffsetEst",
    OFFSET_END: "OffsetEnd",
    TTS_DATA: "TTS data",
    EC_START: "EC start",
    EC_DATA: "EC data",
    EC_DATA_WANTING_ACK: "EC data wanting an acknowledgement",
    EC_DATA_WITH_ACK: "EC data with an acknowledgement",
}

TTS_HEADER = struct.Struct(">BHIII")
EC_HEADER = struct.Struct(">BHIIII")
EC_START_BODY = struct.Struct(">IH")
EC_VERSION = 1
STAMPS_PER_S = 100
MAX_APPLICATION_BYTES = MAX_TRACKSIDE_BYTES - EC_HEADER.size

_ESTIMATE = struct.Struct(">BIBI")
_BODY_BYTES = {
    OFFSET_START: 4,
    OFFSET_ANSWER_1: 4,
    OFFSET_ANSWER_2: 0,
    OFFSET_ESTIMATE: _ESTIMATE.size,
    OFFSET_END: 1,
    EC_START: EC_START_BODY.size,
}


class SaiMessage(NamedTuple):
    kind: int
    sequence: int
    sent_at: int
    peer_sent_at: int
    peer_received_at: int
    counter: int
    """The EC counter; 0 in TTS, whose header has none."""
    body: bytes


def encode_sai(message: SaiMessage) -> bytes:
    try:
        if message.kind & 0x80:
            return EC_HEADER.pack(*message[:6]) + message.body
        return TTS_HEADER.pack(*message[:5]) + message.body
    except struct.error as error:
        raise EncodeError("SAI", "header", str(error)) from None


def decode_sai(data: bytes) -> SaiMessage:
    if not data or data[0] not in NAMES:
        cause = f"{data[0]:#04x} is not defined" if data else "the message is empty"
        raise DecodeError("SAI", "message type", 0, cause)
    kind = data[0]
    size = EC_HEADER.size if kind & 0x80 else TTS_HEADER.size
    if len(data) < size:
        raise DecodeError("SAI", "header", len(data), f"ends after {len(data)} of {size} bytes")
    body = data[size:]
    if kind in _BODY_BYTES:
        _check_start_up_body(kind, body, size)
    if kind & 0x80:
        return tuple.__new__(SaiMessage, (*EC_HEADER.unpack_from(data), body))
    return tuple.__new__(SaiMessage, (*TTS_HEADER.unpack_from(data), 0, body))


def _check_start_up_body(kind: int, body: bytes, at: int) -> None:
    if len(body) != _BODY_BYTES[kind]:
        raise DecodeError("SAI", "body", at, f"{NAMES[kind]} has {_BODY_BYTES[kind]} bytes, not {len(body)}")
    if kind == OFFSET_END and body[0] > 1:
        raise DecodeError("SAI", "verdict", at, f"{body[0]} is neither 0 nor 1")
    if kind == OFFSET_ESTIMATE:
        for sign_at in (0, 5):
            if body[sign_at] > 1:
                raise DecodeError("SAI", "offset sign", at + sign_at, f"{body[sign_at]} is neither 0 nor 1")


def encode_estimate(minimum: int, maximum: int) -> bytes:
    return _ESTIMATE.pack(minimum < 0, abs(minimum), maximum < 0, abs(maximum))


def decode_estimate(message: SaiMessage) -> tuple[int, int]:
    minimum_negative, minimum, maximum_negative, maximum = _ESTIMATE.unpack(message.body)
    return -minimum if minimum_negative else minimum, -maximum if maximum_negative else maximum
