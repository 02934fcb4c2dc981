"""What both modes of SAI share: sequence numbers, error counters, the cycle and the timers."""

import math
from abc import ABC, abstractmethod

from rbc_core.wire.errors import DecodeError
from rbc_core.wire.safety.numbering import ahead16
from rbc_core.wire.safety.release import SAI_ERROR, Release, Released
from rbc_core.wire.safety.sai_messages import NAMES, SaiMessage, decode_sai
from rbc_core.wire.safety.sai_settings import SaiSettings

# Keeps a moment that is exactly on a boundary from being rounded to just before it.
ROUNDING = 1e-6


def sai_fault(cause: str, ill_formed: bool = False) -> Released:
    return Released(Release("SAI", cause, "us", *SAI_ERROR, ill_formed=ill_formed))


class Timeout:
    """A limit on the peer. If we stall it is stretched, but only once, so that it always runs out."""

    def __init__(self) -> None:
        self.due = math.inf
        self._stretched = False

    @property
    def running(self) -> bool:
        return self.due != math.inf

    def start(self, due: float) -> None:
        self.due, self._stretched = due, False

    def stop(self) -> None:
        self.due = math.inf

    def stretch(self, until: float) -> None:
        if self.due < until and not self._stretched:
            self.due, self._stretched = until, True


class Sai(ABC):
    """Send what appears in `outbox` at once, and call `poll` at `deadline`. Any call may raise `Released`.

    `faults` collects, in words, the errors that the connection has survived.
    """

    def __init__(self, settings: SaiSettings, initiator: bool, now: float, first_sequence: int) -> None:
        self.up = False
        self.outbox: list[bytes] = []
        self.faults: list[str] = []
        self.deadline = now + settings.cycle_s
        self._settings = settings
        self._initiator = initiator
        self._origin = now
        self._cycle = 0
        self._peer_cycle_s = 0.0
        self._next_sequence = first_sequence
        self._peer_sequence: int | None = None
        self._errors = 0
        self._failed_tests = 0
        self._awaited: int | None = None
        self._answer = Timeout()
        self._silence = Timeout()

    @abstractmethod
    def wrap(self, data: bytes, now: float) -> bytes:
        """The message that carries this application data. Only while `up`."""

    @abstractmethod
    def take_data(self) -> list[bytes]:
        """The application messages that have passed every check since the last call."""

    @abstractmethod
    def filler(self, now: float) -> bytes | None:
        """What to send in a cycle in which the application has nothing."""

    def receive(self, data: bytes, now: float) -> None:
        try:
            message = decode_sai(data)
        except DecodeError as error:
            raise sai_fault(f"{error.field} at byte {error.offset}: {error.cause}", ill_formed=True) from None
        step = 1 if self._peer_sequence is None else ahead16(message.sequence, self._peer_sequence)
        if step != 1:
            self._check_step(step, message.sequence)
            if step < 1:
                return
        self._peer_sequence = message.sequence
        if self._awaited is not None:
            self._start_up(message, now)
            return
        error_found = self._take(message, now)
        if step == 1:
            if error_found:
                self._count_error(error_found)
            else:
                self._errors = 0
        elif error_found:
            self.faults.append(f"SAI: {error_found}")

    def poll(self, now: float) -> bool:
        """Serve the timers. True if a new cycle has begun; cycles that were missed are not made up."""
        cycle_s = self._settings.cycle_s
        if now - self.deadline > cycle_s / 2:
            # We were stalled, and a peer on the same machine with us: it needs its turn before it is judged.
            for timeout in (self._answer, self._silence):
                timeout.stretch(now + 2 * max(cycle_s, self._peer_cycle_s))
        if now >= self._answer.due:
            self._answer.stop()
            if self._awaited is not None:
                raise sai_fault(f"no {NAMES[self._awaited]} within {self._settings.answer_s:g} s at start-up")
            self._repeat_test(now)
        elapsed = self._cycle_at(now) - self._cycle
        self._cycle += elapsed
        self._supervise(now, elapsed)
        next_cycle = self._origin + (self._cycle + 1) * cycle_s
        self.deadline = min(next_cycle, self._answer.due, self._silence.due)
        return elapsed > 0

    @abstractmethod
    def _start_up(self, message: SaiMessage, now: float) -> None: ...

    @abstractmethod
    def _take(self, message: SaiMessage, now: float) -> str | None:
        """Handle a message after start-up; say why if it has to be dropped."""

    @abstractmethod
    def _supervise(self, now: float, cycles_ended: int) -> None: ...

    @abstractmethod
    def _repeat_test(self, now: float) -> None:
        """A delay test or an offset refresh got no answer."""

    def _cycle_at(self, now: float) -> int:
        return int((now - self._origin) / self._settings.cycle_s + ROUNDING)

    def _take_sequence(self) -> int:
        sequence = self._next_sequence
        self._next_sequence = (sequence + 1) & 0xFFFF
        return sequence

    def _start(self, timeout: Timeout, due: float) -> None:
        timeout.start(due)
        self.deadline = min(self.deadline, due)

    def _await(self, kind: int | None, now: float) -> None:
        self._awaited = kind
        if kind is None:
            self._answer.stop()
        else:
            self._start(self._answer, now + self._settings.answer_s)

    def _unexpected(self, message: SaiMessage) -> Released:
        wanted = f"{self._settings.mode} data" if self._awaited is None else NAMES[self._awaited]
        return sai_fault(f"{NAMES[message.kind]} came instead of {wanted}")

    def _check_step(self, step: int, sequence: int) -> None:
        found = f"sequence number {sequence} after {self._peer_sequence}"
        if self._awaited is not None:
            raise sai_fault(f"{found} at start-up")
        if step > self._settings.sequence_window:
            raise sai_fault(f"{found}: a step of more than {self._settings.sequence_window}")
        self._count_error(f"{found}: {'messages were lost' if step > 1 else 'repeated or out of order'}")

    def _count_error(self, cause: str) -> None:
        self._errors += 1
        self._survive(cause, self._errors)

    def _count_failed_test(self, test: str) -> None:
        self._failed_tests += 1
        self._survive(f"{test} not answered within {self._settings.answer_s:g} s", self._failed_tests)

    def _pass_test(self) -> None:
        self._answer.stop()
        self._failed_tests = 0

    def _survive(self, cause: str, in_a_row: int) -> None:
        if in_a_row >= self._settings.successive_errors:
            raise sai_fault(f"{cause} (error {in_a_row} in a row)")
        self.faults.append(f"SAI: {cause}")
