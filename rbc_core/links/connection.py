"""One safe connection, from CR to DI: a MASL machine on one or more channels."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from rbc_core.links.channel import Channel, ignore, unreadable
from rbc_core.runtime.base import Runtime
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.safety import ale
from rbc_core.wire.safety import release as codes
from rbc_core.wire.safety.masl import Masl, MaslInitiator, MaslResponder, State, peer_release
from rbc_core.wire.safety.numbering import Delivery, Numbering
from rbc_core.wire.safety.release import Rejected, Release, Released, masl_release

CATCH_UP_S = 0.5


@dataclass(frozen=True)
class Profile:
    """How ALE is used on a kind of link."""

    version: int
    application_type: int
    service_class: int
    delivery: Delivery
    establish_s: float
    checks_application_type: bool = False

    def packet(self, link_index: int, sequence: int, kind: int, body: bytes) -> bytes:
        return ale.encode_packet(self.version, self.application_type, sequence, link_index == 0, kind, body)


def _read_disconnect(body: bytes) -> Release:
    if len(body) == 2 and body[0] == ale.REFUSAL_REASON:
        return Release("ALE", ale.REFUSALS.get(body[1], "call refused"), "peer", body[0], body[1])
    return peer_release(body)


class Connection:
    """`on_end` follows every end but `close`. Any callback may send, close or end the connection."""

    def __init__(self, runtime: Runtime, profile: Profile, masl: Masl) -> None:
        self.masl = masl
        self.channels: tuple[Channel, ...] = ()
        self.ended = False
        self.request = b""
        """The body of the CR, which also names the connection when a link joins it."""
        self.on_authenticated: Callable[[], None] = ignore
        self.on_data: Callable[[bytes], None] = ignore
        self.on_priority_data: Callable[[bytes], None] = ignore
        self.on_fault: Callable[[str], None] = ignore
        self.on_link_lost: Callable[[int, Release], None] = ignore
        self.on_end: Callable[[Release], None] = ignore
        self._runtime = runtime
        self._profile = profile
        self._numbering = Numbering(profile.delivery)
        self._confirm = b""
        self._established = False
        self._time_limit = runtime.call_later(profile.establish_s, self._time_out)
        if isinstance(masl, MaslInitiator):
            request = ale.ConnectRequest(masl.local, masl.peer, profile.service_class, masl.au1)
            self.request = ale.encode_request(request)

    def call(self, channel: Channel) -> None:
        """As initiator, send the CR on a new channel: the same one on every link, at any time."""
        self._adopt(channel)
        if self.masl.state is not State.AWAIT_AU2:
            channel.confirm_within(self._runtime, self._profile.establish_s, "CC")
        channel.send(self._profile.packet(channel.index, 0, ale.CR, self.request))

    def answer(self, channel: Channel, request: ale.ConnectRequest) -> None:
        """As responder, take a channel that has brought this connection's CR."""
        self._adopt(channel)
        channel.confirm()
        if not self._confirm:
            self.request = ale.encode_request(request)
            try:
                au2 = self.masl.handshake(request.au1) or b""
            except Released as refusal:
                # This DI stands in for the CC, so it carries the CC's number.
                self._numbering.sent = 0xFFFF
                self.end(refusal.release)
                return
            self._confirm = ale.encode_confirm(ale.ConnectConfirm(self.masl.local, au2))
        channel.send(self._profile.packet(channel.index, 0, ale.CC, self._confirm))

    def accept(self) -> bool:
        """As responder, send AR to a caller that is authenticated and still waits."""
        if self.ended or not isinstance(self.masl, MaslResponder) or self.masl.state is not State.AWAIT_USER:
            return False
        self._establish()
        self._broadcast(ale.DT, self.masl.accept())
        return not self.ended

    def send(self, data: bytes) -> None:
        self._broadcast(ale.DT, self.masl.seal(data))

    def send_sealed(self, pdu: bytes) -> None:
        self._broadcast(ale.DT, pdu)

    def send_priority(self, data: bytes) -> None:
        for channel in self.channels:
            channel.send(self._profile.packet(channel.index, 0, ale.HIGH_PRIORITY, data))

    def close(self, release: Release | None = None) -> None:
        """End without a callback, and with a DI if there is a release of ours to announce."""
        if self.ended:
            return
        self.ended = True
        self._time_limit.cancel()
        if release and release.by == "us" and (farewell := self.masl.farewell(release)):
            self._broadcast(ale.DI, farewell)
        channels, self.channels = self.channels, ()
        for channel in channels:
            channel.close()

    def end(self, release: Release) -> None:
        if not self.ended:
            self.close(release)
            self.on_end(release)

    def _adopt(self, channel: Channel) -> None:
        waiting = [other for other in self.channels if other.index == channel.index and not other.in_step]
        self._retire(waiting)
        channel.in_step = not self._established
        channel.on_packet, channel.on_lost = self._receive, self._lose
        self.channels += (channel,)

    def _retire(self, channels: list[Channel]) -> None:
        self.channels = tuple(other for other in self.channels if other not in channels)
        for channel in channels:
            channel.close()

    def _establish(self) -> None:
        self._established = True
        self._time_limit.cancel()

    def _time_out(self) -> None:
        waited = f"waited {self._profile.establish_s:g} s for {self.masl.state.value}"
        self.end(masl_release(codes.SET_UP_TIMED_OUT, waited))

    def _broadcast(self, kind: int, body: bytes) -> None:
        sequence = self._numbering.take()
        for channel in self.channels:
            channel.send(self._profile.packet(channel.index, sequence, kind, body))

    def _lose(self, channel: Channel, release: Release) -> None:
        self._retire([channel])
        if self.channels:
            self.on_link_lost(channel.index, release)
            return
        if release.by == "transport" and not self._established:
            # An initiator that cannot verify AU2 hangs up without a word.
            hint = " (the two ends may hold different keys)" if self.masl.state is State.AWAIT_AU3 else ""
            release = replace(release, cause=f"{release.cause} before {self.masl.state.value}{hint}")
        self.end(release)

    def _receive(self, channel: Channel, packet: bytes) -> None:
        kind, body = packet[7], packet[ale.HEADER_BYTES :]
        profile = self._profile
        if profile.checks_application_type and packet[3] != profile.application_type:
            found = f"application type {packet[3]:#04x}, expected {profile.application_type:#04x}"
            channel.fail(Release("ALE", found, ill_formed=True))
        elif kind == ale.DT and channel.confirmed:
            sequence = packet[4] << 8 | packet[5]
            if not channel.in_step:
                self._catch_up(channel, sequence, body)
            elif self._numbering.admit(sequence):
                self._take(body)
        elif kind == ale.DT and self.masl.state is State.AWAIT_AU2:
            self.end(masl_release(codes.NOT_AU2))
        elif kind == ale.CC and self.masl.initiator and not channel.confirmed:
            self._take_confirm(channel, body)
        elif kind == ale.DI and channel.confirmed and channel.in_step:
            self.end(_read_disconnect(body))
        elif kind == ale.DI:
            channel.fail(_read_disconnect(body))
        elif kind == ale.HIGH_PRIORITY and self._established:
            self.on_priority_data(body)

    def _catch_up(self, channel: Channel, sequence: int, pdu: bytes) -> None:
        """A link that joined late counts once it brings authentic data: anybody can repeat a CR."""
        if not self.masl.is_authentic_data(pdu):
            return
        self._retire([old for old in self.channels if old.index == channel.index and old is not channel])
        channel.held.append((sequence, pdu))
        overtakes = self._numbering.skips(channel.held[0][0])
        if not (overtakes and any(other.in_step for other in self.channels)):
            self._fall_in(channel)
        elif len(channel.held) == 1:
            # The other link should still bring what is missing, unless it has died unnoticed.
            self._runtime.call_later(CATCH_UP_S, lambda: self._fall_in(channel))

    def _fall_in(self, channel: Channel) -> None:
        channel.in_step = True
        held, channel.held = channel.held, []
        for sequence, pdu in held:
            if not self.ended and self._numbering.admit(sequence):
                self._take(pdu)

    def _take_confirm(self, channel: Channel, body: bytes) -> None:
        if self._confirm:
            if body == self._confirm:
                channel.confirm()
            else:
                channel.fail(Release("ALE", "the CC on this link belongs to another connection"))
            return
        try:
            confirm = ale.decode_confirm(body)
        except DecodeError as error:
            channel.fail(unreadable(error))
            return
        if not self.masl.peer.is_met_by(confirm.responding):
            found = f"called {self.masl.peer}, answered by {confirm.responding}"
            self.end(masl_release(codes.WRONG_RESPONDER, found))
            return
        self._confirm = body
        channel.confirm()
        for other in self.channels:
            if not other.confirmed:
                other.confirm_within(self._runtime, self._profile.establish_s, "CC")
        self._take(confirm.au2)

    def _take(self, pdu: bytes) -> None:
        established = self._established
        try:
            result = self.masl.unseal(pdu) if established else self.masl.handshake(pdu)
        except Rejected as rejection:
            self.on_fault(str(rejection))
            return
        except Released as fault:
            self.end(fault.release)
            return
        if result is None:
            if self.masl.initiator:
                self._establish()
            self.on_authenticated()
        elif established:
            self.on_data(result)
        else:
            self._broadcast(ale.DT, result)
