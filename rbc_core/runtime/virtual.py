"""Virtual time: the clock jumps to the next event, and streams are queues with a fixed delay."""

import errno
import gc
import heapq
import itertools
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

from rbc_core.runtime.base import Address, Listener, Runtime, Stream

TRANSIT_S = 0.002
OBJECTS_BETWEEN_COLLECTIONS = 100_000


@contextmanager
def collecting_garbage_seldom() -> Iterator[None]:
    """A simulation keeps much of what it makes until its end, and in virtual time no pause does harm.

    Let go of it within this, and one search finds it all.
    """
    usual = gc.get_threshold()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


class _VirtualStream(Stream):
    far_end: "_VirtualStream"

    def __init__(self, runtime: "VirtualRuntime") -> None:
        super().__init__()
        self._runtime = runtime
        self._open = True

    def write(self, data: bytes) -> None:
        if self._open:
            self._runtime.carry(partial(self.far_end._arrive, data))

    def close(self) -> None:
        if self._open:
            self._open = False
            self._runtime.carry(self.far_end._hang_up)

    def _arrive(self, data: bytes) -> None:
        if self._open:
            self.on_data(data)

    def _hang_up(self) -> None:
        if self._open:
            self._open = False
            self.on_close()


@dataclass(eq=False)
class _VirtualListener:
    listeners: "dict[Address, _VirtualListener]"
    address: Address
    on_accept: Callable[[Stream], None]

    def close(self) -> None:
        if self.listeners.get(self.address) is self:
            del self.listeners[self.address]


class VirtualRuntime(Runtime):
    def __init__(self) -> None:
        super().__init__()
        self._now = 0.0
        self._listeners: dict[Address, _VirtualListener] = {}
        self._free_ports = itertools.count(40000)
        self._serial_lines: dict[str, tuple[Stream, Stream]] = {}

    def now(self) -> float:
        return self._now

    def carry(self, arrive: Callable[[], object]) -> None:
        self.call_at(self._now + TRANSIT_S, arrive)

    def reserve(self, host: str, port: int = 0) -> Address:
        return Address(host, port or next(self._free_ports))

    def listen(self, address: Address, on_accept: Callable[[Stream], None]) -> Listener:
        if address in self._listeners:
            raise OSError(errno.EADDRINUSE, f"{address} is in use")
        self._listeners[address] = _VirtualListener(self._listeners, address, on_accept)
        return self._listeners[address]

    def connect(
        self,
        address: Address,
        on_open: Callable[[Stream], None],
        on_fail: Callable[[str], None],
        bind_host: str | None = None,
    ) -> None:
        def arrive() -> None:
            listener = self._listeners.get(address)
            if listener is None:
                on_fail("connection refused")
                return
            caller, called = self._pair()
            listener.on_accept(called)
            on_open(caller)

        self.carry(arrive)

    def new_serial_line(self) -> str:
        return f"virtual line {next(self._free_ports)}"

    def serve_serial(self, port: str) -> Stream:
        return self._serial_lines.setdefault(port, self._pair())[0]

    def open_serial(self, port: str, baud_rate: int) -> Stream:
        return self._serial_lines.setdefault(port, self._pair())[1]

    def _pair(self) -> tuple[Stream, Stream]:
        one, other = _VirtualStream(self), _VirtualStream(self)
        one.far_end, other.far_end = other, one
        return one, other

    def run_until(self, condition: Callable[[], object], timeout: float) -> bool:
        deadline = self._now + max(timeout, 0.0)
        timers = self._timers
        while not condition():
            if not timers or timers[0][0] > deadline:
                self._now = deadline
                return bool(condition())
            when, _, timer = heapq.heappop(timers)
            if timer.action is not None:
                if when > self._now:
                    self._now = when
                timer.action()
        return True
