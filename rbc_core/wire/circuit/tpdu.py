"""The TPDUs of X.224 class 2, in the normal formats."""

import struct
from enum import IntEnum
from typing import NamedTuple

from rbc_core.wire.errors import DecodeError
from rbc_core.wire.safety.identity import Identity

MAX_DATA_BYTES = 123
NORMAL_RELEASE, NO_USER_ATTACHED, UNKNOWN_ADDRESS = 0x80, 2, 3

_CLASS_2 = 0x20
_CALLING, _CALLED, _PRIORITY = 0xC1, 0xC2, 0x87
_ATP_PRIORITY = 1
_END_OF_MESSAGE = 0x80


class Kind(IntEnum):
    CR = 0xE0
    CC = 0xD0
    DT = 0xF0
    AK = 0x60
    DR = 0x80
    DC = 0xC0
    ER = 0x70


_FIXED_BYTES = {Kind.CR: 6, Kind.CC: 6, Kind.DT: 4, Kind.AK: 4, Kind.DR: 6, Kind.DC: 5, Kind.ER: 4}


class Selector(NamedTuple):
    application_type: int
    identity: Identity


class Tpdu(NamedTuple):
    """Fields that a kind does not have keep their defaults."""

    kind: Kind
    destination: int = 0
    source: int = 0
    credit: int = 0
    number: int = 0
    """Of a DT, or the next that an AK expects."""
    last: bool = False
    reason: int = 0
    calling: Selector | None = None
    called: Selector | None = None
    data: bytes = b""


def encode_tpdu(tpdu: Tpdu) -> bytes:
    header = struct.pack(">BH", tpdu.kind | tpdu.credit, tpdu.destination)
    match tpdu.kind:
        case Kind.CR | Kind.CC:
            header += struct.pack(">HB", tpdu.source, _CLASS_2)
            for code, selector in ((_CALLING, tpdu.calling), (_CALLED, tpdu.called)):
                if selector:
                    kind, number = selector.identity.kind, selector.identity.number
                    header += bytes([code, 5, selector.application_type, kind]) + number.to_bytes(3)
            header += struct.pack(">BBH", _PRIORITY, 2, _ATP_PRIORITY)
        case Kind.DT | Kind.AK:
            header += bytes([_END_OF_MESSAGE * tpdu.last | tpdu.number])
        case Kind.DR:
            header += struct.pack(">HB", tpdu.source, tpdu.reason)
        case Kind.DC:
            header += tpdu.source.to_bytes(2)
        case Kind.ER:
            header += bytes([tpdu.reason])
    return bytes([len(header)]) + header + tpdu.data


def decode_tpdu(data: bytes) -> Tpdu:
    if len(data) < 2 or len(data) <= data[0]:
        raise DecodeError("X.224", "length indicator", 0, "the TPDU ends inside its header")
    try:
        kind = Kind(data[1] & 0xF0)
    except ValueError:
        raise DecodeError("X.224", "code", 1, f"{data[1]:#04x} is no TPDU of this profile") from None
    if data[0] < _FIXED_BYTES[kind]:
        raise DecodeError("X.224", "length indicator", 0, f"{data[0]} is too little for {kind.name}")
    header, source = data[: data[0] + 1], int.from_bytes(data[4:6])
    tpdu = Tpdu(kind, int.from_bytes(data[2:4]), credit=data[1] & 0x0F, data=data[len(header) :])
    match kind:
        case Kind.CR | Kind.CC:
            if header[6] != _CLASS_2:
                raise DecodeError("X.224", "class", 6, f"{header[6]:#04x} is not class 2 in normal formats")
            selectors = _selectors(header)
            return tpdu._replace(
                source=source, calling=selectors.get(_CALLING), called=selectors.get(_CALLED)
            )
        case Kind.DT | Kind.AK:
            return tpdu._replace(number=data[4] & ~_END_OF_MESSAGE, last=bool(data[4] & _END_OF_MESSAGE))
        case Kind.DR:
            return tpdu._replace(source=source, reason=data[6])
        case Kind.DC:
            return tpdu._replace(source=source)
        case Kind.ER:
            return tpdu._replace(reason=data[4])


def _selectors(header: bytes) -> dict[int, Selector]:
    found, at = {}, 1 + _FIXED_BYTES[Kind.CR]
    while at < len(header):
        if at + 2 > len(header) or at + 2 + header[at + 1] > len(header):
            raise DecodeError("X.224", "parameter", at, "it runs past the header")
        code, value = header[at], header[at + 2 : at + 2 + header[at + 1]]
        if code in (_CALLING, _CALLED):
            if len(value) != 5:
                raise DecodeError("X.224", "selector", at, f"it has {len(value)} bytes, not 5")
            found[code] = Selector(value[0], Identity(value[1], int.from_bytes(value[2:])))
        at += 2 + len(value)
    return found
