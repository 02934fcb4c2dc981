"""Faults in the radio safety layer (5.1.5, 6.2, 6.3.1.1a, 6.12.5). Each brings its own listener."""

from collections.abc import Callable

from rbc_core.links import ID_ENGINE, MAX_RADIO_BYTES, Identity, Key, RadioConnection, RadioListener
from rbc_core.links.channel import Channel
from rbc_core.links.connection import Connection
from rbc_core.links.reception import Reception
from rbc_core.runtime.base import Stream
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.radio import Direction, decode
from rbc_core.wire.safety import ale
from rbc_core.wire.safety.identity import KeyAlgorithm
from rbc_core.wire.safety.mac import MAC_BYTES, SessionMac, mac_for_key, tdes
from rbc_core.wire.safety.masl import MaslResponder, State
from rbc_core.wire.safety.sapdu import Kind, SaPdu, encode_sapdu, kind_of, mac_input
from rbc_defects.defect import PROMPT_AFTER_S, defect
from rbc_reference.connections import Connections

ANY_TRAIN = Identity(ID_ENGINE, 0xFFFFFF)


class _ImpatientReception(Reception):
    def admit(self, stream: Stream, link_index: int = 0) -> None:
        super().admit(stream, link_index)
        channel = self._waiting[-1]
        self._runtime.call_later(PROMPT_AFTER_S, lambda: self._call(channel))

    def _call(self, channel: Channel) -> None:
        if channel in self._waiting:
            au1 = encode_sapdu(SaPdu(Kind.AU1, False, self._local, random=bytes(8)))
            request = ale.ConnectRequest(self._local, ANY_TRAIN, self._profile.service_class, au1)
            channel.send(self._profile.packet(channel.index, 0, ale.CR, ale.encode_request(request)))


class _CallingListener(RadioListener):
    def start(self) -> None:
        self._reception = _ImpatientReception(self._runtime, self._profile, self._local, self, self._answer)
        super().start()


@defect("rbc-asks-for-connection", "6.2.1")
class RbcAsksForConnection(Connections):
    """If a caller opens the bearer and says nothing for 2 s, the RBC itself asks for a safe connection."""

    listener_type = _CallingListener


class _ListenerDeafToRelease(RadioListener):
    def _answer(self, channel: Channel, request: ale.ConnectRequest) -> None:
        super()._answer(channel, request)
        deliver = channel.on_packet

        def receive(channel: Channel, packet: bytes) -> None:
            if ale.decode_packet(packet).kind != ale.DI:
                deliver(channel, packet)

        channel.on_packet = receive


@defect("disconnect-request-ignored", "6.2.4")
class DisconnectRequestIgnored(Connections):
    """A train's disconnect request is ignored. The connection stays until the bearer clears."""

    listener_type = _ListenerDeafToRelease


class _ListenerBlindToMacs(RadioListener):
    """Puts the right MAC on all data before the safety layer checks it."""

    def start(self) -> None:
        self._mac = self._new_session_mac
        self._newest: SessionMac | None = None
        super().start()

    def _new_session_mac(self, key: Key, ra: bytes, rb: bytes) -> SessionMac:
        self._newest = tdes(key, ra, rb)
        return self._newest

    def _answer(self, channel: Channel, request: ale.ConnectRequest) -> None:
        super()._answer(channel, request)
        deliver, mac = channel.on_packet, self._newest

        def receive(channel: Channel, packet: bytes) -> None:
            if mac and _is_data(packet):
                unsigned = packet[:-MAC_BYTES]
                packet = unsigned + mac(mac_input(self._local, unsigned[ale.HEADER_BYTES :]))
            deliver(channel, packet)

        channel.on_packet = receive


def _is_data(packet: bytes) -> bool:
    parsed = ale.decode_packet(packet)
    return parsed.kind == ale.DT and kind_of(parsed.body) is Kind.DT and len(parsed.body) > 1 + MAC_BYTES


@defect("mac-unchecked", "5.1.5 6.3.1.1a")
class MacUnchecked(Connections):
    """Once a connection is set up, messages are accepted whatever their MAC."""

    listener_type = _ListenerBlindToMacs


class _KeylessMasl(MaslResponder):
    def skip_handshake(self) -> None:
        self._mac = lambda _: bytes(MAC_BYTES)
        self.state = State.AWAIT_USER

    def is_authentic_data(self, pdu: bytes) -> bool:
        return kind_of(pdu) is Kind.DT


class _BareConnection(Connection):
    def take_over(self, channel: Channel) -> None:
        self._adopt(channel)
        channel.confirm()


class _TrustingReception(Reception):
    on_bare_data: Callable[[Channel, bytes], None]

    def _receive(self, channel: Channel, data: bytes) -> None:
        if _is_data(data):
            self._waiting.remove(channel)
            self.on_bare_data(channel, data)
        else:
            super()._receive(channel, data)


class _ListenerWithoutHandshake(RadioListener):
    def start(self) -> None:
        self._reception = _TrustingReception(self._runtime, self._profile, self._local, self, self._answer)
        self._reception.on_bare_data = self._take_bare_call
        super().start()

    def _take_bare_call(self, channel: Channel, packet: bytes) -> None:
        try:
            message = decode(packet[ale.HEADER_BYTES + 1 : -MAC_BYTES], Direction.TO_TRACK)
        except DecodeError:
            channel.close()
            return
        caller = Identity(ID_ENGINE, message["NID_ENGINE"])
        masl = _KeylessMasl(self._local, caller, lambda _: None, self._rng, max_data_bytes=MAX_RADIO_BYTES)
        masl.skip_handshake()
        connection = _BareConnection(self._runtime, self._profile, masl)
        connection.take_over(channel)
        call = RadioConnection(connection, self.tap)
        call._on_gone = lambda: self._calls.remove(call)
        self._calls.append(call)
        self._on_request(call)
        if channel.open:
            channel.on_packet(channel, packet)


@defect("handshake-not-required", "6.3.1.1a")
class HandshakeNotRequired(Connections):
    """A caller that sends its messages without setting up a safe connection is served like any train."""

    listener_type = _ListenerWithoutHandshake


class _ListenerBlindToSm4Macs(_ListenerBlindToMacs):
    def _new_session_mac(self, key: Key, ra: bytes, rb: bytes) -> SessionMac:
        mac = mac_for_key(key, ra, rb)
        self._newest = None if key.algorithm is KeyAlgorithm.TDES else mac
        return mac


@defect("sm4-mac-unchecked", "6.12.5", only="B")
class Sm4MacUnchecked(Connections):
    """SM4 serves to set up a connection, but the MACs of its messages are not checked."""

    listener_type = _ListenerBlindToSm4Macs
