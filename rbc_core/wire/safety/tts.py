"""SAI in TTS mode: the two clocks are compared at start-up, and then every message has an age."""

from rbc_core.wire.safety.numbering import ahead32
from rbc_core.wire.safety.sai import ROUNDING, Sai, sai_fault
from rbc_core.wire.safety.sai_messages import (
    OFFSET_ANSWER_1,
    OFFSET_ANSWER_2,
    OFFSET_END,
    OFFSET_ESTIMATE,
    OFFSET_START,
    STAMPS_PER_S,
    TTS_DATA,
    TTS_HEADER,
    SaiMessage,
    decode_estimate,
    encode_estimate,
)
from rbc_core.wire.safety.sai_settings import SaiSettings

_LONGEST_ECHO_S = 1.0


def _stamps(seconds: float) -> int:
    return round(seconds * STAMPS_PER_S)


class TtsSai(Sai):
    """Offsets are our clock minus the peer's, as plain differences of unsigned time stamps."""

    def __init__(
        self, settings: SaiSettings, initiator: bool, now: float, first_sequence: int, first_stamp: int
    ) -> None:
        super().__init__(settings, initiator, now, first_sequence)
        self.min_offset = 0
        self.max_offset = 0
        self._first_stamp = first_stamp
        self._max_age = _stamps(settings.max_age_s)
        self._extra_delay = _stamps(settings.extra_delay_s)
        self._peer_sent_at = 0
        self._peer_received_at = 0
        self._own_sent_at = 0
        self._requested_at: int | None = None
        self._replied_at: int | None = None
        self._next_refresh = now + settings.offset_refresh_s
        self._received: list[bytes] = []
        self._await(OFFSET_ANSWER_1 if initiator else OFFSET_START, now)
        if initiator:
            self._send(OFFSET_START, self._own_period(), now)

    def wrap(self, data: bytes, now: float) -> bytes:
        return self._header(TTS_DATA, now) + data

    def take_data(self) -> list[bytes]:
        received, self._received = self._received, []
        return received

    def filler(self, now: float) -> bytes | None:
        # Having announced a period we must keep it, and the only message without data is a refresh.
        if not (self.up and self._settings.announce_cycle) or self._requested_at is not None:
            return None
        return self._refresh_request(now)

    def _clock(self, now: float) -> int:
        return (self._first_stamp + int((now - self._origin) * STAMPS_PER_S + ROUNDING)) & 0xFFFFFFFF

    def _own_period(self) -> bytes:
        period = max(_stamps(self._settings.cycle_s), 1) if self._settings.announce_cycle else 0
        return period.to_bytes(4)

    def _header(self, kind: int, now: float) -> bytes:
        self._own_sent_at = self._clock(now)
        return TTS_HEADER.pack(
            kind, self._take_sequence(), self._own_sent_at, self._peer_sent_at, self._peer_received_at
        )

    def _send(self, kind: int, body: bytes, now: float) -> None:
        self.outbox.append(self._header(kind, now) + body)

    def _start_up(self, message: SaiMessage, now: float) -> None:
        kind = message.kind
        if kind != self._awaited:
            raise self._unexpected(message)
        self._peer_sent_at, self._peer_received_at = message.sent_at, self._clock(now)
        if kind in (OFFSET_START, OFFSET_ANSWER_1):
            self._peer_cycle_s = int.from_bytes(message.body) / STAMPS_PER_S
        if kind in (OFFSET_ANSWER_1, OFFSET_ANSWER_2):
            if message.peer_sent_at != self._own_sent_at:
                raise sai_fault("the peer's answer at start-up does not repeat our time stamp")
            self._measure_offsets(message)
        if kind == OFFSET_START:
            self._send(OFFSET_ANSWER_1, self._own_period(), now)
            self._await(OFFSET_ANSWER_2, now)
        elif kind == OFFSET_ANSWER_1:
            self._send(OFFSET_ANSWER_2, b"", now)
            self._await(OFFSET_ESTIMATE, now)
        elif kind == OFFSET_ANSWER_2:
            self._send(OFFSET_ESTIMATE, encode_estimate(self.min_offset, self.max_offset), now)
            self._await(OFFSET_END, now)
        else:
            self._finish_start_up(message, now)

    def _measure_offsets(self, reply: SaiMessage) -> None:
        self.min_offset = reply.peer_sent_at - reply.peer_received_at
        self.max_offset = self._peer_received_at - reply.sent_at

    def _finish_start_up(self, message: SaiMessage, now: float) -> None:
        if message.kind == OFFSET_ESTIMATE:
            peer_min, peer_max = decode_estimate(message)
            mismatch = ahead32(self.max_offset, -peer_min)
            error = abs(ahead32(self.min_offset, -peer_max))
            valid = mismatch == 0 and error < _stamps(self._settings.max_offset_error_s)
            self._send(OFFSET_END, bytes([valid]), now)
            if not valid:
                apart_s = (abs(mismatch) or error) / STAMPS_PER_S
                raise sai_fault(f"the two estimates of the clock offset are {apart_s:g} s apart")
        elif not message.body[0]:
            raise sai_fault("the peer found the estimates of the clock offset invalid")
        self._await(None, now)
        self.up = True
        self._watch_silence(now)

    def _take(self, message: SaiMessage, now: float) -> str | None:
        if message.kind != TTS_DATA:
            raise self._unexpected(message)
        self._peer_sent_at, self._peer_received_at = message.sent_at, self._clock(now)
        self._watch_silence(now)
        if not message.body and message.peer_sent_at == self._requested_at:
            # Its own timer bounds the age of a reply, which must get through to mend a drifted offset.
            self._measure_offsets(message)
            self._requested_at = None
            self._pass_test()
            return None
        age = ahead32(self._peer_received_at, message.sent_at - self._extra_delay + self.min_offset)
        if not 0 <= age <= self._max_age:
            return f"a message aged {age / STAMPS_PER_S:g} s, outside 0 to {self._settings.max_age_s:g} s"
        if message.body:
            self._received.append(message.body)
        elif not self._is_echo(message):
            self._send(TTS_DATA, b"", now)
            self._replied_at = self._own_sent_at
        return None

    def _is_echo(self, message: SaiMessage) -> bool:
        """Requests and replies look alike: answering the answer to our reply would never end.

        Only every other suspect is ignored, so that a true request succeeds when it is repeated.
        """
        if message.peer_sent_at != self._replied_at:
            return False
        held_s = ahead32(message.sent_at, message.peer_received_at) / STAMPS_PER_S
        longest_s = min(_LONGEST_ECHO_S, self._settings.offset_refresh_s / 2)
        if self._peer_cycle_s:
            longest_s = min(longest_s, self._peer_cycle_s / 2)
        if held_s >= longest_s:
            return False
        self._replied_at = None
        return True

    def _watch_silence(self, now: float) -> None:
        margin_s = self._settings.silence_margin_s
        if self._peer_cycle_s and margin_s is not None:
            self._start(self._silence, now + self._peer_cycle_s + margin_s)

    def _refresh_request(self, now: float) -> bytes:
        request = self.wrap(b"", now)
        self._requested_at = self._own_sent_at
        self._next_refresh = now + self._settings.offset_refresh_s
        self._start(self._answer, now + self._settings.answer_s)
        return request

    def _supervise(self, now: float, cycles_ended: int) -> None:
        if now >= self._silence.due:
            self._count_error(f"silence from a peer that announced a period of {self._peer_cycle_s:g} s")
            self._watch_silence(now)
        if self.up and self._requested_at is None and now + ROUNDING >= self._next_refresh:
            self.outbox.append(self._refresh_request(now))

    def _repeat_test(self, now: float) -> None:
        self._count_failed_test("offset refresh")
        self.outbox.append(self._refresh_request(now))
