"""SAI in EC mode: each side counts its cycles, and watches that the peer's count keeps pace."""

from rbc_core.wire.safety.numbering import ahead32
from rbc_core.wire.safety.sai import ROUNDING, Sai, sai_fault
from rbc_core.wire.safety.sai_messages import (
    EC_DATA,
    EC_DATA_WANTING_ACK,
    EC_DATA_WITH_ACK,
    EC_HEADER,
    EC_START,
    EC_START_BODY,
    EC_VERSION,
    SaiMessage,
)
from rbc_core.wire.safety.sai_settings import SaiSettings


class PeerPace:
    """The peer's counter against the one we expect, which is kept in milliseconds so that it is exact."""

    def __init__(self, settings: SaiSettings, peer_cycle_ms: int, first_counter: int) -> None:
        self.state = 0
        self._settings = settings
        self._own_ms = settings.cycle_ms
        self._peer_ms = peer_cycle_ms
        self._counter = first_counter
        self._latest = 0
        self._expected_ms = 0
        self._excused_ms = 0
        self._heard = False
        self._state_since = 0.0

    @property
    def lag(self) -> int:
        return (self._expected_ms - self._excused_ms) // self._peer_ms - self._latest

    def hear(self, counter: int) -> None:
        self._latest += ahead32(counter, self._counter)
        self._counter = counter
        self._heard = True

    def end_cycles(self, now: float, count: int, late_ms: int) -> bool:
        """Judge the peer. True if a lasting lag was put down to drift, which a delay test must confirm."""
        settings = self._settings
        # Cycles that we slept through are not held against the peer until it has been heard again.
        missed_ms = (count - 1) * self._own_ms
        self._expected_ms += missed_ms
        behind_ms = max(self._expected_ms - self._latest * self._peer_ms, 0)
        self._excused_ms = min(self._excused_ms + missed_ms, behind_ms)
        lag = self.lag
        if lag >= settings.ec_alarm:
            raise sai_fault(f"EC alarm: the peer's messages are {lag} of its cycles late or missing")
        if self._heard and not missed_ms:
            self._excused_ms = 0
        self._heard = False
        # What the peer sent while we were late to look is no lead.
        if (self._expected_ms + late_ms) // self._peer_ms - self._latest <= -settings.ec_lead_limit:
            self._expected_ms = self._latest * self._peer_ms - late_ms
        if max(lag, 0) != self.state:
            self.state, self._state_since = max(lag, 0), now
        drifted = self.state > 0 and now - self._state_since + ROUNDING >= settings.ec_drift_s
        if drifted:
            self._expected_ms -= self._peer_ms
            self.state, self._state_since = self.state - 1, now
        self._expected_ms += self._own_ms
        return drifted


class EcSai(Sai):
    def __init__(
        self, settings: SaiSettings, initiator: bool, now: float, first_sequence: int, first_counter: int
    ) -> None:
        super().__init__(settings, initiator, now, first_sequence)
        self.pace: PeerPace | None = None
        self._first_counter = first_counter
        self._peer_cycle_ms = 0
        self._started_in_cycle = 0
        self._paced_from_cycle = 0
        self._received: list[bytes] = []
        self._on_time = True
        self._ack_owed = False
        self._test_wanted = False
        self._next_test = now + settings.ec_delay_test_s
        self._await(EC_START, now)
        if initiator:
            self._send_start(now)

    def wrap(self, data: bytes, now: float) -> bytes:
        kind = EC_DATA
        if self._ack_owed:
            kind, self._ack_owed = EC_DATA_WITH_ACK, False
        elif self._test_wanted:
            kind, self._test_wanted = EC_DATA_WANTING_ACK, False
            self._start(self._answer, now + self._settings.answer_s)
        return self._header(kind, now) + data

    def take_data(self) -> list[bytes]:
        # Data that would raise the alarm is held: fresher data in this cycle frees it, the alarm drops it.
        if not (self.up and self._on_time):
            return []
        received, self._received = self._received, []
        return received

    def filler(self, now: float) -> bytes | None:
        # A responder that still waits for first data is already being supervised by the initiator.
        return None if self._awaited == EC_START else self.wrap(b"", now)

    def _header(self, kind: int, now: float) -> bytes:
        counter = (self._first_counter + self._cycle_at(now)) & 0xFFFFFFFF
        return EC_HEADER.pack(kind, self._take_sequence(), 0, 0, 0, counter)

    def _send_start(self, now: float) -> None:
        self._started_in_cycle = self._cycle_at(now)
        body = EC_START_BODY.pack(EC_VERSION, self._settings.cycle_ms)
        self.outbox.append(self._header(EC_START, now) + body)

    def _start_up(self, message: SaiMessage, now: float) -> None:
        if self._awaited == EC_START:
            self._take_start(message, now)
            return
        self._begin_pacing(message, now)
        self._take(message, now)
        self._await(None, now)
        self.up = self._cycle > self._started_in_cycle

    def _begin_pacing(self, message: SaiMessage, now: float) -> None:
        self.pace = PeerPace(self._settings, self._peer_cycle_ms, message.counter)
        self._paced_from_cycle = self._cycle_at(now)

    def _take_start(self, message: SaiMessage, now: float) -> None:
        if message.kind != EC_START:
            raise self._unexpected(message)
        version, self._peer_cycle_ms = EC_START_BODY.unpack(message.body)
        if version != EC_VERSION:
            raise sai_fault(f"the peer's SAI version is {version}, ours {EC_VERSION}")
        if not self._peer_cycle_ms:
            raise sai_fault("the peer announces an EC period of 0 ms")
        self._peer_cycle_s = self._peer_cycle_ms / 1000
        if self._initiator:
            self._begin_pacing(message, now)
            self._await(None, now)
            self.up = True
            # The responder's start-up timer runs until our first data message.
            self.outbox.append(self.wrap(b"", now))
        else:
            self._send_start(now)
            self._await(EC_DATA, now)

    def _take(self, message: SaiMessage, now: float) -> str | None:
        pace, kind = self.pace, message.kind
        if kind < EC_DATA or pace is None:
            raise self._unexpected(message)
        pace.hear(message.counter)
        self._on_time = pace.lag < self._settings.ec_alarm
        if kind == EC_DATA_WANTING_ACK:
            self._ack_owed = True
        elif kind == EC_DATA_WITH_ACK and self._answer.running:
            self._pass_test()
        if message.body:
            self._received.append(message.body)
        return None

    def _supervise(self, now: float, cycles_ended: int) -> None:
        if not cycles_ended or self.pace is None:
            return
        self.up = self.up or self._cycle > self._started_in_cycle
        cycles_ended = min(cycles_ended, self._cycle - self._paced_from_cycle)
        if not cycles_ended:
            return
        late_ms = round((now - self._origin) * 1000) - self._cycle * self._settings.cycle_ms
        drifted = self.pace.end_cycles(now, cycles_ended, late_ms)
        self._on_time = True
        if (drifted or now + ROUNDING >= self._next_test) and not self._answer.running:
            self._test_wanted = True
            self._next_test = now + self._settings.ec_delay_test_s

    def _repeat_test(self, now: float) -> None:
        self._count_failed_test("EC delay test")
        self._test_wanted = True
