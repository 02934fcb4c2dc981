"""A trace as a pcapng file. A trace holds ALE packets, so the TCP around them is made up."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from rbc_core.links.interface import LINKS_PER_CONNECTION
from rbc_core.runtime.base import Address
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.safety import ale
from rbc_harness.results.text import one_line
from rbc_harness.setup.setup import Setup
from rbc_tools.capture.parties import Parties

CALLER, OTHER_LISTENER = "192.0.2.1", Address("192.0.2.2", 30993)
"""Of the range that is kept for documentation."""
SERIAL_PORT = 9
FIRST_PORT, PORTS = 20_000, 10_000
SEGMENT_BYTES = 1400

Record = dict[str, Any]


@dataclass
class _Wire:
    ends: tuple[Address, Address]
    """The peer's and the RBC's."""
    sent: list[int]


class Export:
    def __init__(self, setup: Setup | None, start_s: float) -> None:
        """With the bench's set-up, its addresses are used, so that the analyser knows who is who."""
        logging.getLogger("scapy").setLevel(logging.ERROR)
        self._setup, self._start_s = setup, start_s
        self._parties = Parties(setup) if setup else None
        self._wires: dict[tuple[str, int], _Wire] = {}
        self._numbers = count()

    def write(self, records: Iterable[Record], path: Path) -> int:
        from scapy.utils import PcapNgWriter

        listed, written = list(records), 0
        said = {each["in_frame"]: each["message"] for each in listed if "message" in each}
        with PcapNgWriter(str(path)) as writer:
            writer.linktype = 1
            writer.write_header(None)
            for record in listed:
                for packet in self._packets(record):
                    packet.time = self._start_s + record["t"]
                    if packet.haslayer("Raw") and "frame" in record:
                        words = f"frame {record['frame']}, {record['peer']}: {said.get(record['frame'], '')}"
                        packet.comments = [one_line(words.removesuffix(": ")).encode()]
                    writer.write(packet)
                    written += 1
        return written

    def _packets(self, record: Record) -> Iterator[Any]:
        peer = record["peer"]
        if record.get("event") == "LinkDown":
            for key in [key for key in self._wires if key[0] == peer]:
                yield from self._close(key, by_rbc=record["by_far_end"])
        if "hex" not in record:
            return
        data, key, from_peer = bytes.fromhex(record["hex"]), (peer, record["link"]), record["to_rbc"]
        kind = data[7] if ale.is_one_packet(data) else None
        if kind is None and key not in self._wires:
            ends = (Address(CALLER, SERIAL_PORT), Address(OTHER_LISTENER.host, SERIAL_PORT))
            yield _frame(ends[not from_peer], ends[from_peer], None) / data
            return
        if kind == ale.CR and key in self._wires:
            yield from self._close(key, by_rbc=not from_peer)
        if key not in self._wires:
            yield from self._open(key, data if kind == ale.CR else None, from_peer)
        for at in range(0, len(data), SEGMENT_BYTES):
            yield self._segment(self._wires[key], not from_peer, "PA", data[at : at + SEGMENT_BYTES])

    def _open(self, key: tuple[str, int], call: bytes | None, from_peer: bool) -> Iterator[Any]:
        """One that was up before the scenario began gets no handshake."""
        listener, peer_calls = self._listener(*key, call)
        peer_calls = from_peer if call else peer_calls
        number = next(self._numbers)
        caller = Address("2001:db8::1" if ":" in listener.host else CALLER, FIRST_PORT + number % PORTS)
        ends = (caller, listener) if peer_calls else (listener, caller)
        wire = self._wires[key] = _Wire(ends, [number << 16 & 0xFFFFFFFF] * 2)
        if call:
            for by_caller, flags in ((True, "S"), (False, "SA"), (True, "A")):
                yield self._segment(wire, by_caller != peer_calls, flags)

    def _listener(self, peer: str, link: int, call: bytes | None) -> tuple[Address, bool]:
        connection, index = divmod(link, LINKS_PER_CONNECTION)
        for party, own in self._parties.connections.items() if self._parties else ():
            if party[:2] == (peer, connection) and index < len(own.addresses):
                return _routable(own.addresses[index]), party.calls
        try:
            called = ale.decode_request(ale.decode_packet(call).body).called if call else None
        except DecodeError:
            called = None
        own_radio = self._setup and called == self._setup.rbc_identity and self._setup.file.radio.address
        return _routable(self._setup.radio_address) if self._setup and own_radio else OTHER_LISTENER, True

    def _close(self, key: tuple[str, int], by_rbc: bool) -> Iterator[Any]:
        wire = self._wires.pop(key)
        yield from (self._segment(wire, side, "FA") for side in (by_rbc, not by_rbc))

    def _segment(self, wire: _Wire, from_rbc: bool, flags: str, data: bytes = b"") -> Any:
        sequence, acknowledged = wire.sent[from_rbc], 0 if flags == "S" else wire.sent[not from_rbc]
        wire.sent[from_rbc] = (sequence + len(data) + (flags[0] in "SF")) & 0xFFFFFFFF
        packet = _frame(wire.ends[from_rbc], wire.ends[not from_rbc], (flags, sequence, acknowledged))
        return packet / data if data else packet


def _routable(address: Address) -> Address:
    return address._replace(host="127.0.0.1") if address.host == "localhost" else address


def _frame(source: Address, destination: Address, tcp: tuple[str, int, int] | None) -> Any:
    """Both hardware addresses are given, or scapy would ask the network for them."""
    from scapy.layers.inet import IP, TCP, UDP
    from scapy.layers.inet6 import IPv6
    from scapy.layers.l2 import Ether

    ports: dict[str, Any] = {"sport": source.port, "dport": destination.port}
    transport = TCP(flags=tcp[0], seq=tcp[1], ack=tcp[2], window=0xFFFF, **ports) if tcp else UDP(**ports)
    network = (IPv6 if ":" in source.host else IP)(src=source.host, dst=destination.host)
    hardware = ["02:00:00:00:00:01", "02:00:00:00:00:02"][:: 1 if source < destination else -1]
    return Ether(src=hardware[0], dst=hardware[1]) / network / transport
