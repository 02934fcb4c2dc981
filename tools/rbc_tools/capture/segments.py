"""The TCP segments in a pcap or pcapng file."""

import logging
import os
import struct
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from ipaddress import ip_address
from pathlib import Path
from typing import Any, NamedTuple, cast

from rbc_core.errors import InputError
from rbc_core.runtime.base import Address

MAX_CAPTURE_BYTES = 1 << 30
MAX_PACKET_BYTES = 1 << 18
FIN, SYN, RST, ACK = 0x01, 0x02, 0x04, 0x10

_ETHERNET, _COOKED, _COOKED_2 = 1, 113, 276
_HEADER_BYTES = {0: 4, 108: 4, 12: 0, 14: 0, 101: 0, 228: 0, 229: 0}
"""Of the link types that carry IP with no more said."""
_TYPE_AND_START = {_ETHERNET: (12, 14), _COOKED: (14, 16), _COOKED_2: (0, 20)}
_VLAN_TAGS = (b"\x81\x00", b"\x88\xa8", b"\x91\x00")
_IP_TYPES = (b"\x08\x00", b"\x86\xdd")
_TCP = struct.Struct(">HHIIBB")


class Segment(NamedTuple):
    at_s: float
    number: int
    """Of its packet in the file, from 1, as Wireshark counts."""
    source: Address
    destination: Address
    sequence: int
    acknowledged: int
    flags: int
    data: bytes
    length: int
    """More than that of `data` if the capture has cut it short."""


class CaptureFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.first_s = self.last_s = 0.0
        self.packets = 0
        self.remarks: Counter[str] = Counter()

    def segments(self) -> Iterator[Segment]:
        """Raises InputError. Of a file that is cut short, all before the cut is read."""
        for at_s, link_type, frame in self._frames():
            self.packets += 1
            self.first_s = min(self.first_s, at_s) if self.packets > 1 else at_s
            self.last_s = max(self.last_s, at_s)
            if segment := self._segment(at_s, self._ip_in(link_type, frame)):
                yield segment

    def _frames(self) -> Iterator[tuple[float, int, bytes]]:
        with _scapy_complaints() as complaints:
            from scapy.utils import RawPcapReader

            try:
                if self.path.stat().st_size > MAX_CAPTURE_BYTES:
                    cause = (
                        f"is larger than the limit of {MAX_CAPTURE_BYTES >> 30} GiB; split it with editcap"
                    )
                    raise InputError.at(self.path, None, cause)
                file = self.path.open("rb")
            except OSError as error:
                raise InputError.at(self.path, None, f"cannot be read: {error.strerror}") from None
            with file:
                if file.peek(2)[:2] == b"\x1f\x8b":
                    raise InputError.at(self.path, None, "is compressed; unpack it first")
                try:
                    reader: Any = RawPcapReader(cast(Any, _Bounded(file)))
                except Exception:
                    raise InputError.at(self.path, None, "is no pcap or pcapng file") from None
                whole_to = file.tell()
                try:
                    while True:
                        frame, about = reader._read_packet(size=MAX_PACKET_BYTES)
                        if len(frame) < getattr(about, "caplen", 0):
                            break
                        whole_to = file.tell()
                        yield (
                            _time_of(reader, about),
                            getattr(about, "linktype", None) or _own_type(reader),
                            frame,
                        )
                except EOFError:
                    if not complaints and _ends_whole(file, whole_to, reader):
                        return
                except Exception as error:
                    # scapy has no one kind of exception for a damaged file.
                    complaints.append(str(error))
                self.remarks[f"the file is cut short or damaged after packet {self.packets}"] = 1

    def _ip_in(self, link_type: int, frame: bytes) -> bytes:
        if link_type in _HEADER_BYTES:
            return frame[_HEADER_BYTES[link_type] :]
        if link_type not in _TYPE_AND_START:
            self.remarks[f"packets of link type {link_type} are not read"] += 1
            return b""
        type_at, start = _TYPE_AND_START[link_type]
        while frame[type_at : type_at + 2] in _VLAN_TAGS:
            type_at, start = start + 2, start + 4
        return frame[start:] if frame[type_at : type_at + 2] in _IP_TYPES else b""

    def _segment(self, at_s: float, ip: bytes) -> Segment | None:
        if len(ip) >= 20 and ip[0] >> 4 == 4 and ip[9] == 6:
            if int.from_bytes(ip[6:8]) & 0x3FFF:
                self.remarks["IP fragments are not put together"] += 1
                return None
            # A network card that segments by itself leaves the length 0.
            start, end, hosts = (ip[0] & 15) * 4, int.from_bytes(ip[2:4]) or len(ip), (ip[12:16], ip[16:20])
        elif len(ip) >= 40 and ip[0] >> 4 == 6 and ip[6] == 6:
            start, end, hosts = 40, 40 + int.from_bytes(ip[4:6]), (ip[8:24], ip[24:40])
        else:
            return None
        if min(len(ip), end) < start + 20:
            return None
        *ports, sequence, acknowledged, offset, flags = _TCP.unpack_from(ip, start)
        start += max(offset >> 4, 5) * 4
        if end > len(ip) and end > start:
            self.remarks["packets are cut short; capture with a greater snap length"] += 1
        source, destination = map(_address, hosts, ports)
        return Segment(
            at_s,
            self.packets,
            source,
            destination,
            sequence,
            acknowledged,
            flags,
            ip[start:end],
            max(end - start, 0),
        )


@lru_cache(4096)
def _address(host: bytes, port: int) -> Address:
    return Address(str(ip_address(host)), port)


def _ends_whole(file: Any, last_packet_end: int, reader: Any) -> bool:
    """pcapng may end with blocks that hold no packet."""
    at, size = last_packet_end, file.seek(0, os.SEEK_END)
    while hasattr(reader, "interfaces") and at + 12 <= size:
        file.seek(at + 4)
        at += max(struct.unpack(f"{reader.endian}I", file.read(4))[0], 12)
    return bool(at == size)


def _own_type(reader: Any) -> int:
    return int(getattr(reader, "linktype", 0)) & 0xFFFF


def _time_of(reader: Any, about: Any) -> float:
    if hasattr(about, "tshigh"):
        return float(((about.tshigh or 0) << 32 | (about.tslow or 0)) / about.tsresol)
    return float(about.sec + about.usec / (1e9 if reader.nano else 1e6))


class _Bounded:
    """A damaged length must not make the reader ask for gigabytes."""

    def __init__(self, file: Any) -> None:
        self._file = file
        self.close = file.close

    def read(self, size: int) -> bytes:
        return bytes(self._file.read(min(size, 4 * MAX_PACKET_BYTES)))


@contextmanager
def _scapy_complaints() -> Iterator[list[str]]:
    """It logs a damaged block and takes it for the file's end."""
    complaints: list[str] = []

    def keep(record: logging.LogRecord) -> bool:
        complaints.append(record.getMessage())
        return False

    logger = logging.getLogger("scapy.runtime")
    logger.filters.insert(0, keep)
    try:
        yield complaints
    finally:
        logger.removeFilter(keep)
