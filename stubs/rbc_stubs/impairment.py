"""What the radio does to a call, emulated on any bearer: delay, loss, and a limit on the bit rate."""

from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from random import Random

from rbc_core.runtime.base import Runtime, Stream
from rbc_core.wire.circuit.frames import Deframer, is_numbered
from rbc_stubs.slow_bearer import BITS_PER_BYTE, Lane

START_STOP_BITS = 10
TCP_REPEAT_S = 1.0
"""How late a lost segment comes. TCP loses nothing for good."""
LOSSES_IN_WINDOW, LOSS_WINDOW_S = 2, 10.0
"""A call loses no more than this, so that the time which its repeats take has a bound."""


@dataclass(frozen=True)
class Impairment:
    delay_s: float = 0.0
    """Each way."""
    loss: float = 0.0
    """The share of frames, each way."""
    bit_rate: int | None = None


class _Inward(Stream):
    def __init__(self, outer: "ImpairedStream") -> None:
        super().__init__()
        self._outer = outer

    def write(self, data: bytes) -> None:
        if self._outer.open:
            self._outer.on_data(data)

    def close(self) -> None:
        if self._outer.open:
            self._outer.open = False
            self._outer.on_close()


class ImpairedStream(Stream):
    """On a serial line it drops numbered HDLC frames. The others are spared, as nothing repeats them."""

    def __init__(
        self, runtime: Runtime, inner: Stream, impairment: Impairment, rng: Random, serial: bool
    ) -> None:
        super().__init__()
        self.open = True
        self.on_loss: Callable[[], None] = lambda: None
        self._loss = impairment.loss
        self._lost_at_s = deque([-LOSS_WINDOW_S] * LOSSES_IN_WINDOW, LOSSES_IN_WINDOW)
        self._runtime = runtime
        self._rng = rng
        self._serial = serial
        bits = START_STOP_BITS if serial else BITS_PER_BYTE
        self._out = Lane(runtime, impairment.bit_rate, inner, impairment.delay_s, bits)
        inward = Lane(runtime, impairment.bit_rate, _Inward(self), impairment.delay_s, bits)
        cut: Callable[[bytes], Iterable[bytes]] = Deframer().feed if serial else lambda data: (data,)
        inner.on_data = lambda data: self._cross(inward, cut(data))
        inner.on_close = lambda: inward.carry(None)

    @property
    def delivered(self) -> bool:
        return self._out.empty

    def write(self, data: bytes) -> None:
        if self.open:
            self._cross(self._out, (data,))

    def close(self) -> None:
        if self.open:
            self.open = False
            self._out.carry(None)

    def _cross(self, lane: Lane, frames: Iterable[bytes]) -> None:
        for frame in frames:
            now_s = self._runtime.now()
            lost = self._rng.random() < self._loss and now_s - self._lost_at_s[0] >= LOSS_WINDOW_S
            if lost and (is_numbered(frame) or not self._serial):
                self._lost_at_s.append(now_s)
                self.on_loss()
                if not self._serial:
                    lane.carry(frame, TCP_REPEAT_S)
            else:
                lane.carry(frame)
