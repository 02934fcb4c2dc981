"""Provisional CSM layouts, and their frames on the serial line."""

import re
from binascii import crc_hqx
from collections.abc import Sequence

from construct import Int32ub

from rbc_core.wire.errors import DecodeError
from rbc_core.wire.ground import csm
from rbc_core.wire.ground.layers import End
from rbc_core.wire.ground.provisional.containers import Counted
from rbc_core.wire.ground.provisional.ctc import ALARM
from rbc_core.wire.ground.provisional.fields import YES_NO, converted, record, text
from rbc_core.wire.ground.provisional.framing import MAX_MESSAGE_BYTES, FramedCodec, Layout

FLAG, ESCAPE = b"\x7e", b"\x7d"
ESCAPED = {ESCAPE: ESCAPE + b"\x5d", FLAG: ESCAPE + b"\x5e"}
CHECK_BYTES = 2
MAX_FRAME_BYTES = 2 * (MAX_MESSAGE_BYTES + CHECK_BYTES)
NO_SERIAL = 0xFFFFFFFF

_STRAY_ESCAPE = re.compile(rb"\x7d(?![\x5d\x5e])")
_SERIAL_OR_NONE = converted(
    Int32ub,
    lambda serial: None if serial == NO_SERIAL else serial,
    lambda serial: NO_SERIAL if serial is None else serial,
)
_STATE = (
    "in_service" / YES_NO,
    "first_half_on" / YES_NO,
    "second_half_on" / YES_NO,
    "newest_alarm" / Int32ub,
    "peers" / Counted(record(csm.PeerState, "peer" / text("utf-8"), "connected" / YES_NO)),
)

LAYOUTS = [
    Layout(code, sender, message_type, record(message_type, *fields))
    for code, sender, message_type, fields in (
        (0x30, End.PEER, csm.Poll, ("alarms_through" / _SERIAL_OR_NONE,)),
        (0xB0, End.RBC, csm.EquipmentState, _STATE),
        (0xB1, End.RBC, csm.AlarmReport, ("serial" / Int32ub, "kind" / ALARM, "subject" / text("utf-8"))),
    )
]


class FlaggedCodec:
    def __init__(self, end: End) -> None:
        self._messages: FramedCodec[csm.CsmMessage] = FramedCodec("CSM", end, LAYOUTS)
        self._pending: bytes | None = None
        """None until a flag has come: a port may be opened in the middle of a frame."""

    def encode(self, message: csm.CsmMessage) -> Sequence[bytes]:
        return [_framed(data) for data in self._messages.encode(message)]

    def frames(self, received: bytes) -> Sequence[bytes]:
        if self._pending is None:
            _, flag, received = received.partition(FLAG)
            if not flag:
                return []
        *whole, rest = ((self._pending or b"") + received).split(FLAG)
        self._pending = rest if len(rest) <= MAX_FRAME_BYTES else None
        return [FLAG + each + FLAG for each in whole if each]

    def decode(self, data: bytes) -> Sequence[csm.CsmMessage]:
        if stray := _STRAY_ESCAPE.search(data):
            raise DecodeError("CSM", "escape", stray.start(), "7D is followed by neither 5D nor 5E")
        plain = data[1:-1].replace(ESCAPED[FLAG], FLAG).replace(ESCAPED[ESCAPE], ESCAPE)
        message, check = plain[:-CHECK_BYTES], plain[-CHECK_BYTES:]
        if check != _check(message):
            raise DecodeError("CSM", "checksum", len(message), f"{check.hex()} does not suit the frame")
        return self._messages.decode(message)


def _check(data: bytes) -> bytes:
    return crc_hqx(data, 0xFFFF).to_bytes(CHECK_BYTES)


def _framed(data: bytes) -> bytes:
    return FLAG + (data + _check(data)).replace(ESCAPE, ESCAPED[ESCAPE]).replace(FLAG, ESCAPED[FLAG]) + FLAG
