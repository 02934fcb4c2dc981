"""An invented vendor's application layers, as unlike rbclab's provisional ones as can be. Edit it into yours.

Numbers are little-endian, the codes are its own, and a CBI's states are packed into bits and sent on change.
Check it with `rbclab layers check`, and name it in the bench file as `layers`.
"""

import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache
from typing import Any

from construct import (
    Array,
    Const,
    Construct,
    GreedyBytes,
    Int8ul,
    Int16ul,
    Int24sl,
    Int24ul,
    Int32sl,
    Int32ul,
    Prefixed,
    PrefixedArray,
    Struct,
    Switch,
    this,
)
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

from rbc_core.alarms import AlarmKind
from rbc_core.line import Chainage, Direction, PointPosition
from rbc_core.links import Key
from rbc_core.wire.ground import cbi as c
from rbc_core.wire.ground import csm as m
from rbc_core.wire.ground import ctc as t
from rbc_core.wire.ground import tsrs as s
from rbc_core.wire.ground.layouts import (
    CbiArea,
    DecodeError,
    End,
    Flaw,
    Layout,
    LayoutCodec,
    coded,
    converted,
    record,
)

NAME = "example dialect 1"
INVENTED = True
"""Reports then say that no real equipment has these layouts. Remove it once they are your vendor's."""

# Common to all links

FORMAT = 0x21
ENVELOPE = Struct("type" / Int8ul, "format" / Const(FORMAT, Int8ul), "body" / Prefixed(Int16ul, GreedyBytes))
FLAG = coded({False: 0x3C, True: 0xC3})
TEXT = converted(
    Prefixed(Int16ul, GreedyBytes),
    lambda data: data.decode("utf-16-le"),
    lambda text: text.encode("utf-16-le"),
)


def _listed(item: Construct) -> Construct:
    return converted(PrefixedArray(Int16ul, item), tuple, list)


def _numbered(values: Sequence[object], first: int) -> Construct:
    return coded({value: first + 3 * index for index, value in enumerate(values)})


def _optional(number: Construct, none: int) -> Construct:
    return converted(number, lambda n: None if n == none else n, lambda n: none if n is None else n)


def _layout(code: int, sender: End, message_type: type, *fields: Construct) -> Layout:
    return Layout(code, sender, message_type, record(message_type, *fields))


# TSRS

CHAINAGE = record(Chainage, "long_chain" / FLAG, "metres" / Int32sl, "system" / TEXT)
EXTENTS = {
    s.MainLineExtent: record(s.MainLineExtent, "end" / CHAINAGE, "start" / CHAINAGE, "line_number" / Int8ul),
    s.SidingExtent: record(
        s.SidingExtent, "zone_number" / Int8ul, "station_number" / Int8ul, "region" / Int16ul
    ),
}
EXTENT = converted(
    Struct("kind" / _numbered(list(EXTENTS), 0x30), "place" / Switch(this.kind, EXTENTS)),
    lambda parsed: parsed.place,
    lambda extent: {"kind": type(extent), "place": extent},
)
RESTRICTION = record(
    s.Restriction,
    "extent" / EXTENT,
    "reason" / _numbered(list(s.TsrReason), 0x40),
    "speed_kmh" / Int16ul,
    "number" / Int32ul,
)
ORDER = ("stage" / _numbered(list(s.TsrStage), 0x70), "action" / _numbered(list(s.TsrAction), 0x60))
TSRS_LAYOUTS = [
    _layout(0x5A, End.PEER, s.TsrsLifeSign),
    _layout(0x51, End.PEER, s.TsrCommand, "restriction" / RESTRICTION, *ORDER),
    _layout(0x52, End.PEER, s.Initialise, "in_force" / _listed(Int32ul)),
    _layout(0x53, End.RBC, s.TsrStatus, "in_force" / _listed(Int32ul), "initialised" / FLAG),
    _layout(
        0x54, End.RBC, s.TsrReply, "result" / _numbered(list(s.TsrResult), 0x80), "number" / Int32ul, *ORDER
    ),
]


def tsrs(end: End) -> LayoutCodec[s.TsrsMessage]:
    return LayoutCodec("TSRS", end, ENVELOPE, TSRS_LAYOUTS)


# CTC

EPOCH = datetime(2000, 1, 1, tzinfo=UTC)
TICK = timedelta(milliseconds=10)
TIME = "time" / converted(
    Array(2, Int24ul),
    lambda day_and_ticks: EPOCH + timedelta(days=day_and_ticks[0]) + day_and_ticks[1] * TICK,
    lambda time: [(time - EPOCH).days, (time - EPOCH) % timedelta(days=1) // TICK],
)
ALARM = "kind" / _numbered(list(AlarmKind), 0x90)
ENGINE, COMMAND, RUNNING_NUMBER = "engine" / Int32ul, "command" / Int32ul, "running_number" / Int32ul
DISTANCE = _optional(Int24sl, 0x7FFFFF)
CTC_LAYOUTS = [
    _layout(0x61, End.PEER, t.ClockTime, TIME),
    _layout(0x62, End.PEER, t.StopTrain, ENGINE, COMMAND),
    _layout(0x63, End.PEER, t.LiftStop, ENGINE, COMMAND),
    _layout(0x64, End.PEER, t.TextForDriver, "text" / TEXT, ENGINE, COMMAND),
    _layout(0x65, End.RBC, t.RbcStatus, "registered" / _listed(Int24ul), TIME),
    _layout(
        0x66, End.RBC, t.TrainEvent, RUNNING_NUMBER, ENGINE, "change" / _numbered(list(t.TrainChange), 0x10)
    ),
    _layout(
        0x67,
        End.RBC,
        t.TrainReport,
        *("authority_end_m" / DISTANCE, "front_m" / DISTANCE, "lrbg" / Int24ul, "speed_kmh" / Int16ul),
        *("mode" / Int8ul, "level" / Int8ul, "length_m" / Int16ul, RUNNING_NUMBER, ENGINE),
    ),
    _layout(0x68, End.RBC, t.CommandFeedback, "result" / _numbered(list(t.CommandResult), 0x20), COMMAND),
    _layout(0x69, End.RBC, t.RbcAlarm, "subject" / TEXT, ALARM),
]


def ctc(end: End) -> LayoutCodec[t.CtcMessage]:
    return LayoutCodec("CTC", end, ENVELOPE, CTC_LAYOUTS)


# CBI: an image of all states, each in a few bits. A codec may keep state, as each connection has its own.

IMAGE_EVERY = 4
"""In cycles. In between only the bytes that have changed are sent, so a lost change heals within 2 s."""
FLAGS = (False, True)
DIRECTIONS = (Direction.DOWN, Direction.UP, None)
ROUTE_STATES = (
    c.RouteState.NOT_SET,
    c.RouteState.CALL_ON,
    c.RouteState.NORMAL,
    c.RouteState.IN_USE,
    c.RouteState.UNAVAILABLE,
)
SECTIONS = tuple(c.SectionAuthority(direction, occupied) for direction in DIRECTIONS for occupied in FLAGS)
Table = tuple[str, tuple[str, ...], Sequence[object]]
"""A field of the message, its elements, and the states in the order of their codes."""


@dataclass(frozen=True)
class Image:
    data_version: int
    packed: bytes


@dataclass(frozen=True)
class Changes:
    data_version: int
    check: int
    """The CRC-32 of the image that results."""
    changed: tuple[tuple[int, int], ...]
    """The place and the new value of each byte."""


CHANGE = converted(
    Struct("at" / Int16ul, "value" / Int8ul),
    lambda each: (each.at, each.value),
    lambda each: {"at": each[0], "value": each[1]},
)
CBI_LAYOUTS = [
    _layout(0x41, End.PEER, Image, "data_version" / Int32ul, "packed" / GreedyBytes),
    _layout(
        0x42, End.PEER, Changes, "data_version" / Int32ul, "check" / Int32ul, "changed" / _listed(CHANGE)
    ),
    _layout(
        0x43, End.RBC, c.TrainInformation, "speed_kmh" / Int16ul, "length_m" / Int16ul, RUNNING_NUMBER, ENGINE
    ),
]


def _tables(rbc_type: str, area: CbiArea) -> tuple[Table, ...]:
    both: tuple[Table, ...] = (
        ("routes", area.routes, ROUTE_STATES),
        ("disasters_active", area.disaster_areas, FLAGS),
    )
    if rbc_type == "A":
        return (("sections", area.blocks, SECTIONS), *both)
    return (
        ("signals", area.signals, (c.Aspect.CALL_ON, c.Aspect.STOP, c.Aspect.PROCEED)),
        ("points", area.points, (PointPosition.REVERSE, PointPosition.NORMAL, None)),
        ("blocks_occupied", area.blocks, FLAGS),
        ("circuits_occupied", area.circuits, FLAGS),
        ("line_directions", area.stretches, DIRECTIONS),
        *both,
    )


@cache
def _bits(count: int) -> int:
    return (count - 1).bit_length()


class CbiCodec:
    def __init__(self, end: End, rbc_type: str, area: CbiArea) -> None:
        self._wire: LayoutCodec[Any] = LayoutCodec("CBI", end, ENVELOPE, CBI_LAYOUTS)
        self._message_type: Callable[..., c.CbiMessage] = c.Authorities if rbc_type == "A" else c.RawStates
        self._tables = _tables(rbc_type, area)
        self._version = zlib.adler32(" ".join(name for _, ids, _ in self._tables for name in ids).encode())
        self._size = (sum(len(ids) * _bits(len(states)) for _, ids, states in self._tables) + 7) // 8
        self._packed = b""
        self._states: c.CbiMessage | None = None
        self._cycle = 0

    def encode(self, message: c.CbiTraffic) -> Sequence[bytes]:
        if isinstance(message, c.TrainInformation):
            return self._wire.encode(message)
        before = self._packed
        if message != self._states:
            self._packed, self._states = self._pack(message), message
        self._cycle += 1
        if self._cycle % IMAGE_EVERY == 1:
            return self._wire.encode(Image(self._version, self._packed))
        changed = tuple((at, value) for at, value in enumerate(self._packed) if value != before[at])
        return self._wire.encode(Changes(self._version, zlib.crc32(self._packed), changed))

    def decode(self, data: bytes) -> Sequence[c.CbiTraffic]:
        """Even a message without changes gives the whole state, as that is the CBI's sign of life."""
        (message,) = self._wire.decode(data)
        if isinstance(message, c.TrainInformation):
            return [message]
        if message.data_version != self._version:
            raise DecodeError("CBI", "data_version", 4, "the two ends have different line data")
        packed = message.packed if isinstance(message, Image) else self._changed(message)
        if packed != self._packed or self._states is None:
            self._states, self._packed = self._unpack(packed), packed
        return [self._states]

    def _changed(self, changes: Changes) -> bytes:
        new = dict(changes.changed)
        packed = bytes(new.get(at, value) for at, value in enumerate(self._packed))
        if self._states is None or zlib.crc32(packed) != changes.check:
            raise DecodeError("CBI", "check", 8, "an earlier change is missing")
        return packed

    def _pack(self, message: c.CbiMessage) -> bytes:
        """The first element is in the lowest bits."""
        number = shift = 0
        for field, ids, states in self._tables:
            for name in ids:
                number |= states.index(getattr(message, field)[name]) << shift
                shift += _bits(len(states))
        return number.to_bytes(self._size, "little")

    def _unpack(self, packed: bytes) -> c.CbiMessage:
        if len(packed) != self._size:
            raise DecodeError("CBI", "image", 8, f"it has {len(packed)} bytes, not {self._size}")
        number, shift = int.from_bytes(packed, "little"), 0
        fields: dict[str, dict[str, object]] = {field: {} for field, _, _ in self._tables}
        for field, ids, states in self._tables:
            for name in ids:
                code = number >> shift & (1 << _bits(len(states))) - 1
                if code >= len(states):
                    raise DecodeError(
                        "CBI", f"{field} '{name}'", 8 + shift // 8, f"{code} is not a defined code"
                    )
                fields[field][name] = states[code]
                shift += _bits(len(states))
        return self._message_type(**fields)


def cbi(end: End, rbc_type: str, area: CbiArea) -> CbiCodec:
    return CbiCodec(end, rbc_type, area)


# CSM: on a serial line the codec does the framing too. A frame is a line of hexadecimal digits with a CRC-32.

PEER_STATE = record(m.PeerState, "connected" / FLAG, "peer" / TEXT)
CSM_LAYOUTS = [
    _layout(0x71, End.PEER, m.Poll, "alarms_through" / _optional(Int32sl, -1)),
    _layout(
        0x72,
        End.RBC,
        m.EquipmentState,
        *("peers" / _listed(PEER_STATE), "newest_alarm" / Int32ul),
        *("second_half_on" / FLAG, "first_half_on" / FLAG, "in_service" / FLAG),
    ),
    _layout(0x73, End.RBC, m.AlarmReport, "subject" / TEXT, ALARM, "serial" / Int32ul),
]
LONGEST_LINE = 4096


class CsmCodec:
    def __init__(self, end: End) -> None:
        self._wire: LayoutCodec[m.CsmMessage] = LayoutCodec("CSM", end, ENVELOPE, CSM_LAYOUTS)
        self._pending = b""

    def encode(self, message: m.CsmMessage) -> Sequence[bytes]:
        return [b":%s\n" % (data + _crc(data)).hex().encode() for data in self._wire.encode(message)]

    def frames(self, received: bytes) -> Sequence[bytes]:
        *lines, rest = (self._pending + received).split(b"\n")
        self._pending = rest[-LONGEST_LINE:]
        return [line[line.rindex(b":") :] + b"\n" for line in lines if b":" in line]

    def decode(self, data: bytes) -> Sequence[m.CsmMessage]:
        try:
            plain = bytes.fromhex(data[1:-1].decode())
        except ValueError:
            raise DecodeError("CSM", "line", 0, "it is not in hexadecimal") from None
        if plain[-4:] != _crc(plain[:-4]):
            raise DecodeError("CSM", "CRC", len(data) - 9, "it does not suit the line")
        return self._wire.decode(plain[:-4])


def _crc(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(4, "little")


def csm(end: End) -> CsmCodec:
    return CsmCodec(end)


# How the scenarios on invalid messages spoil one. None would say that the format has no such field.


def _changing(index: int, bits: int) -> Callable[[bytes], bytes]:
    return lambda data: data[:index] + bytes([data[index] ^ bits]) + data[index + 1 :]


CTC_FLAWS: Mapping[Flaw, Callable[[bytes], bytes]] = {
    Flaw.FORMAT_VERSION: _changing(1, 0x02),
    Flaw.LENGTH: _changing(2, 0x01),
}
CBI_FLAWS = {**CTC_FLAWS, Flaw.UNDEFINED_CODE: _changing(0, 0x0C), Flaw.DATA_VERSION: _changing(4, 0x01)}

# A round trip cannot show that a layout is the vendor's. Bytes from its documents or from a capture can.

VECTORS = [
    ("ctc", End.PEER, "62 21 0800 e9030000 07000000", t.StopTrain(command=7, engine=1001)),
    ("tsrs", End.RBC, "53 21 0700 0100 2c010000 c3", s.TsrStatus(initialised=True, in_force=(300,))),
]


def sm4_mac(key: Key, ra: bytes, rb: bytes) -> Callable[[bytes], bytes]:
    """From the shared key and the two random numbers, the session's function from data to 8 bytes of MAC."""
    session_key = Cipher(algorithms.SM4(bytes(key)), modes.ECB()).encryptor().update(rb + ra)

    def mac(data: bytes) -> bytes:
        chain = Cipher(algorithms.SM4(session_key), modes.CBC(bytes(16))).encryptor()
        return chain.update(data + b"\x80" + bytes(-(len(data) + 1) % 16))[-8:]

    return mac
