"""The HDLC machine: a balanced link with selective repeats, as Euroradio profiles ISO 7776."""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

from rbc_core.wire.circuit.frames import (
    CALLED,
    CALLER,
    MAX_FRAME_BYTES,
    MODULUS,
    Frame,
    Kind,
    UnknownControl,
    decode_frame,
    encode_frame,
)
from rbc_core.wire.errors import DecodeError, EncodeError

FRAME_OVERHEAD_BYTES = 5
MAX_PRIORITY_BYTES = 25
LARGEST_WINDOW = 61
MOST_RETRIES = 20
_UNKNOWN_CONTROL, _NO_INFORMATION_ALLOWED, _TOO_LONG, _BAD_NUMBER = 0x01, 0x03, 0x04, 0x08


@dataclass(frozen=True)
class HdlcSettings:
    window: int = 20
    """k"""
    answer_s: float = 1.0
    """T1"""
    frame_bits: int = 312
    """N1"""
    retries: int = 5
    """N2"""
    idle_poll_s: float = 10.0
    """T4"""

    def __post_init__(self) -> None:
        for name, low, high in (
            ("window", 1, LARGEST_WINDOW),
            ("answer_s", 0.1, 60),
            ("frame_bits", 240, 8 * MAX_FRAME_BYTES),
            ("retries", 1, MOST_RETRIES),
            ("idle_poll_s", 1, 3600),
        ):
            if not low <= getattr(self, name) <= high:
                raise ValueError(f"{name} is {low} to {high}, not {getattr(self, name)}")

    @property
    def information_bytes(self) -> int:
        return self.frame_bits // 8 - FRAME_OVERHEAD_BYTES


class State(Enum):
    SETTING_UP = auto()
    UP = auto()
    CLOSING = auto()
    DOWN = auto()


def _ahead(number: int, reference: int) -> int:
    return (number - reference) % MODULUS


class Hdlc:
    """After any call: take `delivered` and `urgent`, send `output`, and call `poll` at `deadline`."""

    def __init__(self, settings: HdlcSettings, caller: bool, now: float) -> None:
        self.state = State.SETTING_UP
        self.fault: str | None = None
        """Why the link ended, unless one side asked for that."""
        self.delivered: list[bytes] = []
        self.urgent: list[bytes] = []
        self.deadline = now + settings.answer_s
        self._settings = settings
        self._caller = caller
        self._own, self._other = (CALLER, CALLED) if caller else (CALLED, CALLER)
        self._outbox: list[Frame] = []
        self._waiting: deque[bytes] = deque()
        self._unacknowledged: deque[bytes] = deque()
        self._oldest = 0
        """The number of the first of them."""
        self._expected = 0
        self._early: dict[int, bytes] = {}
        self._asked_for: set[int] = set()
        self._tries = 0
        self._polling = self._peer_busy = self._owes_acknowledgement = self._peer_has_begun = False
        if caller:
            self._command(Kind.SABME)

    @property
    def drained(self) -> bool:
        return not (self._waiting or self._unacknowledged)

    def send(self, information: bytes) -> None:
        self._waiting.append(information)

    def send_urgent(self, data: bytes) -> None:
        """It overtakes what waits, and is neither acknowledged nor repeated."""
        if not 1 <= len(data) <= MAX_PRIORITY_BYTES:
            raise EncodeError(
                "HDLC", "high-priority data", f"{len(data)} bytes, 1 to {MAX_PRIORITY_BYTES} fit"
            )
        if self.state is State.UP:
            self._outbox.insert(0, Frame(self._other, Kind.UI, information=data))

    def disconnect(self, now: float, fault: str | None = None) -> None:
        self.fault = self.fault or fault
        if self.state in (State.SETTING_UP, State.UP):
            self.state, self._tries, self.deadline = State.CLOSING, 0, now + self._settings.answer_s
            self._command(Kind.DISC)

    def output(self, now: float) -> list[bytes]:
        settings, held = self._settings, self._unacknowledged
        if self.state is State.UP:
            if self._waiting and not held and not self._polling:
                self.deadline = min(self.deadline, now + settings.answer_s)
            while self._waiting and len(held) < settings.window and not (self._polling or self._peer_busy):
                held.append(self._waiting.popleft())
                self._transmit(len(held) - 1)
            if self._owes_acknowledgement:
                self._respond(Kind.RR, False)
        frames, self._outbox = self._outbox, []
        return [encode_frame(frame) for frame in frames]

    def poll(self, now: float) -> None:
        if now < self.deadline:
            return
        self._tries += 1
        self.deadline = now + self._settings.answer_s
        if self._tries > self._settings.retries:
            self._give_up()
        elif self.state is State.UP:
            self._polling = True
            self._command(Kind.RR)
        elif self.state is State.CLOSING:
            self._command(Kind.DISC)
        elif self._caller:
            self._command(Kind.SABME)

    def receive(self, on_line: bytes, now: float) -> None:
        try:
            frame = decode_frame(on_line)
        except UnknownControl as unknown:
            if self.state is State.UP and unknown.address in (CALLER, CALLED):
                self._reject(unknown.address, unknown.control, _UNKNOWN_CONTROL, unknown.cause, now)
            return
        except DecodeError:
            return
        if frame.address not in (CALLER, CALLED) or self.state is State.DOWN:
            return
        if not frame.kind.numbered:
            self._take_unnumbered(frame, now)
        elif self.state is State.UP:
            self._peer_has_begun = True
            if objection := self._objection(frame):
                self._reject(frame.address, frame.control, *objection, now)
            else:
                self._take_numbered(frame, now)

    def _give_up(self) -> None:
        if self.state is State.SETTING_UP:
            self.fault = "no UA in answer to SABME" if self._caller else "no SABME came"
        elif self.state is State.UP:
            self.fault = f"{self._settings.retries} polls went unanswered"
            self._command(Kind.DISC)
        self._go_down()

    def _go_down(self) -> None:
        self.state, self.deadline = State.DOWN, math.inf

    def _come_up(self, now: float) -> None:
        self.state, self._tries, self.deadline = State.UP, 0, now + self._settings.idle_poll_s

    def _take_unnumbered(self, frame: Frame, now: float) -> None:
        match frame.kind, self.state:
            # Until the caller is heard from, a second SABME says only that our UA was lost.
            case Kind.SABME, State.SETTING_UP | State.UP if not (self._caller or self._peer_has_begun):
                self._respond(Kind.UA, frame.poll)
                self._come_up(now)
            case Kind.SABME, State.UP:
                self.disconnect(now, "SABME came on a running link")
            case Kind.UA, State.SETTING_UP if self._caller:
                self._come_up(now)
            case Kind.DISC, _:
                self._respond(Kind.DM if self.state is State.SETTING_UP else Kind.UA, frame.poll)
                self._go_down()
            case Kind.UA | Kind.DM, State.CLOSING:
                self._go_down()
            case Kind.DM, _:
                self.fault = "the far end says that the link is down (DM)"
                self._go_down()
            case Kind.FRMR, _:
                self.disconnect(now, f"the far end rejects a frame (FRMR {frame.information[:5].hex()})")
            case Kind.UI, State.UP if 1 <= len(frame.information) <= MAX_PRIORITY_BYTES:
                self.urgent.append(frame.information)

    def _objection(self, frame: Frame) -> tuple[int, str] | None:
        if frame.kind is Kind.REJ:
            return _UNKNOWN_CONTROL, "REJ is not part of this profile"
        if frame.information and frame.kind in (Kind.RR, Kind.RNR):
            return _NO_INFORMATION_ALLOWED, f"{frame.kind.name} has an information field"
        if len(frame.information) > MAX_FRAME_BYTES - FRAME_OVERHEAD_BYTES:
            return _TOO_LONG, f"a frame is longer than {MAX_FRAME_BYTES} bytes"
        if _ahead(frame.received, self._oldest) > len(self._unacknowledged):
            return _BAD_NUMBER, f"N(R) {frame.received} names a frame that is not outstanding"
        return None

    def _reject(self, address: int, control: bytes, flags: int, cause: str, now: float) -> None:
        next_number = (self._oldest + len(self._unacknowledged)) % MODULUS
        state = bytes([next_number << 1, self._expected << 1 | (address == self._other), flags])
        self._outbox.append(Frame(self._own, Kind.FRMR, information=control.ljust(2, b"\0") + state))
        self.disconnect(now, cause)

    def _take_numbered(self, frame: Frame, now: float) -> None:
        is_command, outstanding = frame.address == self._own, len(self._unacknowledged)
        if frame.kind is not Kind.SREJ or frame.poll:
            for _ in range(_ahead(frame.received, self._oldest)):
                self._unacknowledged.popleft()
            self._oldest = frame.received
        if frame.kind is Kind.INFO:
            self._take_information(frame)
        else:
            self._peer_busy = frame.kind is Kind.RNR
        answers_poll = self._polling and frame.poll and not is_command
        if frame.kind is Kind.SREJ:
            self._repeat(_numbers_in(frame))
        elif answers_poll and not self._peer_busy:
            self._repeat(iter(range(self._oldest, self._oldest + len(self._unacknowledged))))
        if is_command and frame.poll:
            self._respond(Kind.RR, True)
        if answers_poll:
            self._polling, self._tries = False, 0
        if not self._polling and (answers_poll or len(self._unacknowledged) < outstanding or self.drained):
            self.deadline = now + (self._settings.idle_poll_s if self.drained else self._settings.answer_s)

    def _take_information(self, frame: Frame) -> None:
        gap = _ahead(frame.sent, self._expected)
        self._owes_acknowledgement = True
        if gap >= LARGEST_WINDOW:
            return
        self._early[frame.sent] = frame.information
        numbers = ((self._expected + step) % MODULUS for step in range(gap))
        if missing := [each for each in numbers if each not in self._early and each not in self._asked_for]:
            self._asked_for.update(missing)
            # In batches that fit the shortest frame that may have been agreed.
            for at in range(0, len(missing), MAX_PRIORITY_BYTES):
                first, *others = missing[at : at + MAX_PRIORITY_BYTES]
                listed = bytes(each << 1 for each in others)
                self._outbox.append(Frame(self._own, Kind.SREJ, received=first, information=listed))
        while self._expected in self._early:
            self.delivered.append(self._early.pop(self._expected))
            self._asked_for.discard(self._expected)
            self._expected = (self._expected + 1) % MODULUS

    def _repeat(self, numbers: Iterator[int]) -> None:
        for number in numbers:
            if (index := _ahead(number, self._oldest)) < len(self._unacknowledged):
                self._transmit(index)

    def _transmit(self, index: int) -> None:
        number, self._owes_acknowledgement = (self._oldest + index) % MODULUS, False
        self._outbox.append(
            Frame(self._other, Kind.INFO, False, number, self._expected, self._unacknowledged[index])
        )

    def _command(self, kind: Kind) -> None:
        self._outbox.append(Frame(self._other, kind, True, received=self._expected))

    def _respond(self, kind: Kind, final: bool) -> None:
        self._owes_acknowledgement = False
        self._outbox.append(Frame(self._own, kind, final, received=self._expected))


def _numbers_in(reject: Frame) -> Iterator[int]:
    """Its N(R), then single numbers, and ranges whose two ends have the lowest bit set."""
    yield reject.received
    listed = iter(reject.information)
    for byte in listed:
        last = next(listed, byte) if byte & 1 else byte
        yield from range(byte >> 1, (byte >> 1) + _ahead(last >> 1, byte >> 1) + 1)
