"""Safe connections as an onlooker sees them: links joined, copies dropped, MACs checked."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from hmac import compare_digest
from typing import NamedTuple

from rbc_core.links import APP_ATP, Identity, Key
from rbc_core.runtime.base import Address
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.safety import ale, sapdu
from rbc_core.wire.safety import sai_messages as sai
from rbc_core.wire.safety.mac import MAC_BYTES, SessionMac, mac_for_key
from rbc_core.wire.safety.masl import peer_release
from rbc_tools.capture.framing import Cut, cut_packets
from rbc_tools.capture.tcp import Stream

COPIES_REMEMBERED = 256
_SAI_DATA = (sai.TTS_DATA, sai.EC_DATA, sai.EC_DATA_WANTING_ACK, sai.EC_DATA_WITH_ACK)
_CARRIERS = (ale.DT, ale.SWITCH_TO_NORMAL, ale.SWITCH_TO_REDUNDANT, ale.HIGH_PRIORITY)


class What(StrEnum):
    CALL = "call"
    SET_UP = "set-up"
    UP = "up"
    DATA = "data"
    IDLE = "idle"
    COPY = "copy"
    RELEASE = "release"
    CLOSED = "closed"
    FAULT = "fault"
    GAP = "gap"


class Mac(StrEnum):
    GOOD = "good"
    BAD = "bad"
    UNCHECKED = "unchecked"


@dataclass(eq=False)
class Session:
    """One safe connection, on one TCP stream or two."""

    number: int
    streams: list[Stream] = field(default_factory=list)
    callers: set[Address] = field(default_factory=set)
    """The calling end of each stream."""
    application_type: int = 0
    request: ale.ConnectRequest | None = None
    """None if the capture began after the call."""
    responder: Identity | None = None
    mac: SessionMac | None = None
    no_key_fits: bool = False
    ended: bool = False
    _randoms: tuple[bytes, bytes] = (b"", b"")
    _seen: dict[tuple[bool, int, bytes], set[Stream]] = field(default_factory=dict)

    @property
    def is_radio(self) -> bool:
        return self.application_type == APP_ATP

    @property
    def listeners(self) -> list[Address]:
        return [end for stream in self.streams for end in stream.flows if end not in self.callers]

    def is_copy(self, stream: Stream, from_caller: bool, packet: ale.Packet) -> bool:
        """What one link brings twice counts twice."""
        streams = self._seen.setdefault((from_caller, packet.kind, packet.body), set())
        if len(self._seen) > COPIES_REMEMBERED:
            del self._seen[next(iter(self._seen))]
        copy = bool(streams) and stream not in streams
        streams.add(stream)
        return copy

    def confirm(self, confirm: ale.ConnectConfirm, keys: Sequence[Key]) -> Mac:
        """The key is the one under which AU2 is authentic."""
        self.responder, au2 = confirm.responding, sapdu.decode_sapdu(confirm.au2)
        if self.request is None or not keys:
            return Mac.UNCHECKED
        rb, caller = sapdu.decode_sapdu(self.request.au1).random, self.request.calling
        if len(rb) != 8 or len(au2.random) != 8:
            return Mac.BAD
        self._randoms = rb, au2.random
        covered = sapdu.mac_input(caller, confirm.au2[:-MAC_BYTES] + rb + caller.number.to_bytes(3))
        macs = (mac_for_key(key, au2.random, rb) for key in keys)
        self.mac = next((mac for mac in macs if compare_digest(mac(covered), au2.mac)), None)
        self.no_key_fits = self.mac is None
        return Mac.GOOD if self.mac else Mac.BAD

    def check(self, pdu: bytes, from_caller: bool) -> Mac:
        if not (self.mac and self.request and self.responder):
            return Mac.UNCHECKED
        also = b"".join(self._randoms) if sapdu.kind_of(pdu) is sapdu.Kind.AU3 else b""
        covered = sapdu.mac_input(
            self.responder if from_caller else self.request.calling, pdu[:-MAC_BYTES] + also
        )
        return Mac.GOOD if compare_digest(self.mac(covered), pdu[-MAC_BYTES:]) else Mac.BAD


class Event(NamedTuple):
    at_s: float
    number: int
    """Of the packet in the file."""
    session: Session
    link: int
    from_caller: bool
    what: What
    packet: bytes = b""
    text: str = ""
    mac: Mac | None = None
    data: bytes = b""
    """The application's."""
    sequence: int | None = None
    """SAI's."""


Pairing = Callable[[Address], object | None]
"""For an address on which a bench listens or calls, something that the links of one connection share."""


class Onlooker:
    def __init__(self, keys: Sequence[Key] = (), connection_at: Pairing = lambda address: None) -> None:
        self.sessions: list[Session] = []
        self._keys, self._connection_at = keys, connection_at
        self._of_stream: dict[Stream, Session] = {}
        self._by_name: dict[object, Session] = {}

    def events(self, streams: Sequence[Stream]) -> Iterator[Event]:
        """In order of time. A stream without one sound ALE packet is of another protocol, and passed over."""
        found: list[tuple[Cut, Stream, Address]] = []
        for stream in streams:
            cuts = [
                (cut, stream, end)
                for end, flow in stream.flows.items()
                for cut in cut_packets(flow.chunks(), flow.first_sequence is not None)
            ]
            if any(cut.packet for cut, _, _ in cuts):
                found += cuts
                if closing := stream.closing:
                    found.append((Cut(closing.at_s, closing.number), stream, closing.by))
        found.sort(key=lambda each: (each[0].at_s, each[0].number))
        closed: set[Stream] = set()
        for cut, stream, end in found:
            packet = ale.decode_packet(cut.packet) if cut.packet else None
            if (session := self._session_of(stream, end, packet)) is None:
                continue
            event = Event(
                cut.at_s,
                cut.number,
                session,
                session.streams.index(stream) % 2,
                end in session.callers,
                What.IDLE,
                cut.packet,
            )
            if packet:
                yield self._read(event, stream, packet)
            elif cut.missed:
                yield event._replace(what=What.GAP, text=f"the capture lacks {cut.missed} bytes")
            elif cut.fault:
                yield event._replace(what=What.FAULT, text=cut.fault)
            else:
                closed.add(stream)
                how = "resets" if stream.closing and stream.closing.reset else "closes"
                last = closed.issuperset(session.streams) and not session.ended
                session.ended |= last
                yield event._replace(what=What.CLOSED if last else What.IDLE, text=f"{how} TCP")

    def _session_of(self, stream: Stream, end: Address, packet: ale.Packet | None) -> Session | None:
        known = self._of_stream.get(stream)
        calls = packet is not None and packet.kind == ale.CR
        if packet is None or (known and not calls):
            return known
        caller = end if calls else self._caller_in(stream, end, packet)
        connection = self._connection_at(stream.other_end(caller))
        name = packet.body if calls else self._twin(end == caller, packet) or connection or stream
        session = name if isinstance(name, Session) else self._by_name.get(name)
        if session is None or session.ended:
            session = self._by_name[name] = Session(
                len(self.sessions) + 1, application_type=packet.application_type
            )
            self.sessions.append(session)
        if stream not in session.streams:
            session.streams.append(stream)
            session.callers.add(caller)
        self._of_stream[stream] = session
        return session

    def _twin(self, from_caller: bool, packet: ale.Packet) -> Session | None:
        """The connection whose other link has just brought the same."""
        key = (from_caller, packet.kind, packet.body)
        live = (each for each in reversed(self.sessions) if not each.ended)
        return (
            next((each for each in live if key in each._seen), None) if len(packet.body) > MAC_BYTES else None
        )

    def _caller_in(self, stream: Stream, end: Address, packet: ale.Packet) -> Address:
        """Without the SYN or the call, MASL's direction flag tells, or else the higher port."""
        if stream.caller:
            return stream.caller
        if packet.kind == ale.CC or (packet.kind in _CARRIERS and packet.body):
            return stream.other_end(end) if packet.kind == ale.CC or packet.body[0] & 1 else end
        return max(stream.flows, key=lambda each: (not self._connection_at(each), each.port))

    def _read(self, event: Event, stream: Stream, packet: ale.Packet) -> Event:
        session = event.session
        if packet.kind in (ale.KEEP_ALIVE_ACTIVE, ale.KEEP_ALIVE_STANDBY) or not (
            packet.body or packet.kind == ale.DI
        ):
            return event._replace(text="keep-alive")
        if session.is_copy(stream, event.from_caller, packet):
            return event._replace(what=What.COPY)
        try:
            if packet.kind == ale.CR:
                request = session.request = ale.decode_request(packet.body)
                return event._replace(what=What.CALL, text=f"{request.calling} calls {request.called}")
            if packet.kind == ale.CC:
                mac = session.confirm(ale.decode_confirm(packet.body), self._keys)
                return event._replace(what=What.SET_UP, text=f"AU2 from {session.responder}", mac=mac)
            if packet.kind == ale.DI or sapdu.kind_of(packet.body) is sapdu.Kind.DI:
                what, session.ended = What.COPY if session.ended else What.RELEASE, True
                return event._replace(what=what, text=_release_words(packet.body))
            if packet.kind not in _CARRIERS:
                return event._replace(text=f"ALE packet of the unknown type {packet.kind}")
            if packet.kind == ale.HIGH_PRIORITY:
                return event._replace(what=What.DATA, text="high-priority data", data=packet.body)
            return _safe_message(event, packet.body)
        except DecodeError as error:
            return event._replace(what=What.FAULT, text=str(error))


def _release_words(body: bytes) -> str:
    if len(body) == 2 and body[0] == ale.REFUSAL_REASON:
        return f"refuses the call: {ale.REFUSALS.get(body[1], body[1])}"
    return f"releases the connection: {peer_release(body).cause}"


def _safe_message(event: Event, body: bytes) -> Event:
    pdu = sapdu.decode_sapdu(body)
    event = event._replace(mac=event.session.check(body, event.from_caller))
    if pdu.kind is not sapdu.Kind.DT:
        return event._replace(what=What.UP if pdu.kind is sapdu.Kind.AR else What.SET_UP, text=pdu.kind.name)
    if event.session.is_radio:
        return event._replace(what=What.DATA, data=pdu.data)
    message = sai.decode_sai(pdu.data)
    data = message.body if message.kind in _SAI_DATA else b""
    what = What.DATA if data else What.IDLE if message.kind in _SAI_DATA else What.SET_UP
    return event._replace(what=what, text=sai.NAMES[message.kind], data=data, sequence=message.sequence)
