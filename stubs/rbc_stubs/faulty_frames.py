"""A peer's own frames, sent as a faulty network would deliver them: the threats of GB/T 24339."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from random import Random
from typing import Any, Generic

from rbc_core.links import Identity, Key, MacAlgorithm, RadioConnection, SafeLink
from rbc_core.wire.safety import ale
from rbc_core.wire.safety.mac import MAC_BYTES, SessionMac, mac_for_key
from rbc_core.wire.safety.sapdu import mac_input
from rbc_stubs.ground_peer import GroundPeer
from rbc_stubs.recording import MessageT
from rbc_stubs.train.radio import Radio

Send = Callable[[], None]


def another_key(key: Key) -> Key:
    # DES ignores the lowest bit of each byte.
    return Key(bytes(byte ^ 0xF0 for byte in bytes(key)), key.algorithm)


def _flip_last_bit(data: bytes) -> bytes:
    return data[:-1] + bytes([data[-1] ^ 1])


def _flip_back(pdu: bytes) -> bytes:
    """The RBC then reads a valid message, but not the one that the MAC was made for."""
    return _flip_last_bit(pdu[:-MAC_BYTES]) + pdu[-MAC_BYTES:]


def _signed_anew(pdu: bytes, receiver: Identity, mac: SessionMac) -> bytes:
    covered = pdu[:-MAC_BYTES]
    return covered + mac(mac_input(receiver, covered))


class GroundFrames(Generic[MessageT]):
    """Each method treats every connection alike, or a sound one would bring the message.

    ALE's numbers stay in order, as they are no safety measure and a gateway may renew them.
    """

    def __init__(self, peer: GroundPeer[MessageT], rng: Random) -> None:
        self._peer = peer
        self._link = peer.link
        self._spoiling = False
        self._rng = rng

    def proper(self, message: MessageT) -> Send:
        """Returns the means to send the very same frames again."""
        sealed = [(link, link.seal(data)) for link, data in self._data(message)]

        def send() -> None:
            for link, pdu in sealed:
                link.send_sealed(pdu)

        send()
        if sealed:
            self._peer.record(True, message, spoiled=self._spoiling)
        return send

    def corrupted(self, message: MessageT) -> None:
        for link, data in self._data(message):
            link.send_sealed(_flip_back(link.seal(_flip_last_bit(data))))

    def from_another_session(self, message: MessageT) -> None:
        for link, data in self._data(message):
            settings = link.settings
            mac = settings.mac(settings.key, self._rng.randbytes(8), self._rng.randbytes(8))
            link.send_sealed(_signed_anew(link.seal(data), settings.remote, mac))

    def after_a_gap(self, message: MessageT) -> None:
        """One frame more is lost than the agreed sequence window forgives."""
        for link, data in self._data(message):
            for _ in range(link.settings.sai.sequence_window):
                link.seal(b"")
            link.send_sealed(link.seal(data))

    def overtaken(self, message: MessageT) -> None:
        for link, data in self._data(message):
            first, second = link.seal(data), link.seal(b"")
            link.send_sealed(second)
            link.send_sealed(first)

    @contextmanager
    def held_up(self) -> Iterator[None]:
        """All that is sent meanwhile goes out at the end, in order, on the connections that have lasted."""
        queues: dict[SafeLink, list[tuple[int, bytes]]] = {}

        def hold(link: SafeLink, index: int, packet: bytes) -> list[bytes]:
            if not link.up:
                queues[link].clear()
                link.outgoing_filter = None
                return [packet]
            queues[link].append((index, packet))
            return []

        for pairing in self._link.pairings_up:
            link = self._link.connections[pairing]
            queues[link], link.outgoing_filter = [], partial(hold, link)
        self._spoiling = True
        try:
            yield
        finally:
            self._spoiling = False
            for link, queue in queues.items():
                link.outgoing_filter = None
                for index, packet in queue if link.up else ():
                    link.inject(index, packet)

    @contextmanager
    def signing_with_another_key(self) -> Iterator[list[bytes]]:
        """It connects anew, and does not give up as an honest peer would. Yields the MACs that it makes."""
        interface, proper = self._link, self._link.settings
        own_numbers = {each.local.number for each in proper.connections().values()}
        made: list[bytes] = []

        def algorithm(key: Key, ra: bytes, rb: bytes) -> SessionMac:
            right, wrong = proper.mac(key, ra, rb), proper.mac(another_key(key), ra, rb)

            def mac(data: bytes) -> bytes:
                if int.from_bytes(data[2:5]) in own_numbers:
                    return right(data)
                made.append(wrong(data))
                return made[-1]

            return mac

        def connect_with(mac: MacAlgorithm) -> None:
            interface.stop()
            interface.settings = replace(proper, mac=mac)
            interface.start()

        connect_with(algorithm)
        self._spoiling = True
        try:
            yield made
        finally:
            self._spoiling = False
            connect_with(proper.mac)

    def _data(self, message: Any) -> list[tuple[SafeLink, bytes]]:
        interface = self._link
        return [
            (interface.connections[pairing], data)
            for pairing in interface.pairings_up
            for data in interface.encode(message, pairing)
        ]


class RadioFrames:
    """`speak` makes the train send one message. Euroradio has no sequence numbers and no time limits."""

    def __init__(self, radio: Radio, connection: RadioConnection, rng: Random) -> None:
        self._radio = radio
        self._connection = connection
        self._rng = rng

    def proper(self, speak: Send) -> Send:
        send = partial(self._inject, self._capture(speak))
        send()
        return send

    def corrupted(self, speak: Send) -> None:
        conduct = self._radio.conduct
        usual, conduct.garble = conduct.garble, _flip_last_bit
        packet = self._capture(speak)
        conduct.garble = usual
        self._inject(_flip_back(packet))

    def signed_with(self, key: Key, speak: Send) -> None:
        """In another session than the present one, even if the key is the right one."""
        packet = self._capture(speak)
        mac = mac_for_key(key, self._rng.randbytes(8), self._rng.randbytes(8))
        pdu = _signed_anew(packet[ale.HEADER_BYTES :], self._connection.peer, mac)
        self._inject(packet[: ale.HEADER_BYTES] + pdu)

    def overtaken(self, speak: Send, speak_next: Send) -> None:
        packet = self._capture(speak)
        speak_next()
        self._inject(packet)

    def _inject(self, packet: bytes) -> None:
        self._connection.inject(packet)

    def _capture(self, speak: Send) -> bytes:
        packets: list[bytes] = []

        def keep(index: int, packet: bytes) -> list[bytes]:
            packets.append(packet)
            return []

        usual, self._connection.outgoing_filter = self._connection.outgoing_filter, keep
        try:
            speak()
        finally:
            self._connection.outgoing_filter = usual
        (packet,) = packets
        return packet
