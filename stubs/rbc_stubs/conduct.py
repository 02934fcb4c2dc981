"""How a peer can be told to misbehave: stay silent, answer late or send something wrong."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Generic

from rbc_core.runtime.base import Runtime
from rbc_stubs.recording import MessageT


class Conduct(Generic[MessageT]):
    """Applies to application messages. The safe connection beneath them carries on."""

    def __init__(self, runtime: Runtime) -> None:
        self._runtime = runtime
        self._insisting = False
        self.spoiled = 0
        """How often `garble` has changed something."""
        self.behave()

    def behave(self) -> None:
        self.silent = False
        self.delay_s = 0.0
        self.withhold: Callable[[MessageT], bool] = lambda message: False
        self.alter: Callable[[MessageT], MessageT] = lambda message: message
        self.garble: Callable[[bytes], bytes] = lambda data: data

    @contextmanager
    def insisting(self) -> Iterator[None]:
        """Let through what would be withheld, for a message that a scenario orders."""
        self._insisting = True
        try:
            yield
        finally:
            self._insisting = False

    def garbled(self, data: bytes) -> bytes:
        sent = self.garble(data)
        self.spoiled += sent != data
        return sent

    def pass_on(self, message: MessageT, transmit: Callable[[MessageT], None]) -> None:
        if not self._insisting and (self.silent or self.withhold(message)):
            return
        altered = self.alter(message)
        if self.delay_s:
            self._runtime.call_later(self.delay_s, lambda: transmit(altered))
        else:
            transmit(altered)
