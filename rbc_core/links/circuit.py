"""A data call as a stream of ALE packets, so that all above the transport is the same on every bearer."""

import math
from collections.abc import Callable

from rbc_core.links.channel import ignore
from rbc_core.runtime.base import Runtime, Stream, Timer
from rbc_core.wire.circuit import t70, tpdu
from rbc_core.wire.circuit.frames import Deframer
from rbc_core.wire.circuit.hdlc import Hdlc, HdlcSettings, State
from rbc_core.wire.circuit.tpdu import Kind, Selector, Tpdu
from rbc_core.wire.circuit.transport import Transport
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.safety import ale
from rbc_core.wire.safety.identity import APP_ATP

_DR_REASONS = {ale.CALLED_UNKNOWN: tpdu.UNKNOWN_ADDRESS, ale.CALLED_UNAVAILABLE: tpdu.NO_USER_ATTACHED}
_REFUSALS = {reason: bytes([ale.REFUSAL_REASON, refusal]) for refusal, reason in _DR_REASONS.items()}


class CircuitStream(Stream):
    """CR, CC, DT and DI become the TPDUs of that name, and back. No ALE header goes on the line.

    `on_ready` comes once HDLC is up, `on_fault` says why the stack gave a call up, and `on_frame` shows each
    HDLC frame and whether it is ours.
    """

    def __init__(
        self, runtime: Runtime, line: Stream, settings: HdlcSettings, caller: bool, reference: int = 1
    ) -> None:
        super().__init__()
        self.on_ready: Callable[[], None] = ignore
        self.on_fault: Callable[[str], None] = ignore
        self.on_frame: Callable[[bool, bytes], None] = ignore
        self.ready = False
        self.clearing = False
        """The user has closed it, or has been told that it is closed."""
        self._runtime = runtime
        self._line = line
        self._settings = settings
        self._hdlc = Hdlc(settings, caller, runtime.now())
        self._transport = Transport(reference)
        self._packets, self._frames, self._segments = ale.Framer(), Deframer(), t70.Reassembly()
        self._packets_given = 0
        self._awaits_dc = self._owes_dc = self._ended = False
        self._timer: Timer | None = None
        self._timer_due = self._clear_by_s = math.inf
        line.on_data, line.on_close = self._read, self._end
        runtime.call_later(0, self._settle)

    @property
    def delivered(self) -> bool:
        """Whether the far end has acknowledged all that was written."""
        return self._ended or (self._hdlc.drained and self._transport.drained)

    def write(self, data: bytes) -> None:
        if self.clearing:
            return
        try:
            for packet in self._packets.feed(data):
                self._send(ale.decode_packet(packet))
        except DecodeError:
            # What is no ALE packet has no form on this bearer.
            self._packets = ale.Framer()
        self._runtime.call_later(0, self._settle)

    def close(self) -> None:
        """Without a DI before it, the call is cut as soon as all that was written has arrived."""
        if not self.clearing:
            self.clearing = True
            self._clear_by_s = self._runtime.now() + self._settings.answer_s * (self._settings.retries + 1)
            if self._owes_dc:
                self._transport.confirm_release()
            self._runtime.call_later(0, self._settle)

    def _send(self, packet: ale.Packet) -> None:
        transport, application = self._transport, packet.application_type
        match packet.kind:
            case ale.CR:
                calling, called, _, au1 = ale.decode_request(packet.body)
                transport.request(Selector(application, calling), Selector(application, called), au1)
            case ale.CC:
                responding, au2 = ale.decode_confirm(packet.body)
                transport.confirm(Selector(application, responding), au2)
            case ale.DT:
                transport.send(packet.body)
            case ale.HIGH_PRIORITY:
                self._hdlc.send_urgent(packet.body)
            case ale.DI if not transport.released:
                self._awaits_dc = True
                if len(packet.body) == 2 and packet.body[0] == ale.REFUSAL_REASON:
                    transport.release(_DR_REASONS.get(packet.body[1], tpdu.NO_USER_ATTACHED), b"")
                else:
                    transport.release(tpdu.NORMAL_RELEASE, packet.body)

    def _read(self, data: bytes) -> None:
        for frame in self._frames.feed(data):
            self.on_frame(False, frame)
            self._hdlc.receive(frame, self._runtime.now())
        self._settle()

    def _take(self, received: Tpdu) -> None:
        match received:
            case Tpdu(Kind.CR, calling=Selector() as calling, called=Selector() as called):
                request = ale.ConnectRequest(calling.identity, called.identity, ale.CLASS_A, received.data)
                self._give(ale.CR, ale.encode_request(request), called.application_type)
            case Tpdu(Kind.CC, called=Selector() as called):
                confirm = ale.ConnectConfirm(called.identity, received.data)
                self._give(ale.CC, ale.encode_confirm(confirm), called.application_type)
            case Tpdu(Kind.DT):
                self._give(ale.DT, received.data)
            case Tpdu(Kind.DR):
                # The DC waits for the user to close, so that it shows that the release was heeded.
                self._owes_dc, self._awaits_dc = not self._awaits_dc, False
                if self.clearing and self._owes_dc:
                    self._transport.confirm_release()
                self._give(ale.DI, received.data or _REFUSALS.get(received.reason, b""))
            case Tpdu(Kind.DC) if self._awaits_dc:
                self._awaits_dc = False
                self._tell_closed()

    def _give(self, kind: int, body: bytes, application_type: int = APP_ATP) -> None:
        if not self.clearing:
            self._packets_given += 1
            number = (self._packets_given - 1) & 0xFFFF
            self.on_data(ale.encode_packet(0, application_type, number, 1, kind, body))

    def _tell_closed(self) -> None:
        if not self.clearing:
            self.close()
            self.on_close()

    def _deliver(self) -> None:
        hdlc = self._hdlc
        if hdlc.state is State.UP and not self.ready:
            self.ready = True
            self.on_ready()
        while hdlc.urgent:
            self._give(ale.HIGH_PRIORITY, hdlc.urgent.pop(0))
        while hdlc.delivered:
            try:
                whole = self._segments.take(hdlc.delivered.pop(0))
                received = None if whole is None else self._transport.receive(whole)
            except DecodeError as error:
                hdlc.delivered.clear()
                hdlc.disconnect(self._runtime.now(), str(error))
                return
            if received:
                self._take(received)

    def _settle(self) -> None:
        if self._ended:
            return
        hdlc, transport, now = self._hdlc, self._transport, self._runtime.now()
        hdlc.poll(now)
        self._deliver()
        for each in transport.output():
            for segment in t70.segments(each, self._settings.information_bytes):
                hdlc.send(segment)
        finished = self.delivered and not self._awaits_dc
        if self.clearing and finished and transport.released:
            hdlc.disconnect(now)
        for frame in hdlc.output(now):
            self._line.write(frame)
            self.on_frame(True, frame)
        cut = self.clearing and finished and not transport.released
        if hdlc.state is State.DOWN or cut or now >= self._clear_by_s:
            self._line.close()
            self._end()
        elif (due := min(hdlc.deadline, self._clear_by_s)) < self._timer_due:
            if self._timer:
                self._timer.cancel()
            self._timer, self._timer_due = self._runtime.call_at(due, self._wake), due

    def _wake(self) -> None:
        self._timer_due = math.inf
        self._settle()

    def _end(self) -> None:
        if not self._ended:
            self._ended = True
            if self._hdlc.fault and not self.clearing:
                self.on_fault(self._hdlc.fault)
            self._tell_closed()
