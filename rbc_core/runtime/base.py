"""What every runtime offers: a clock, timers and byte streams, all served by one thread at a time."""

import heapq
import itertools
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, Protocol


class Address(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


class Timer:
    __slots__ = ("action",)

    def __init__(self, action: Callable[[], object]) -> None:
        self.action: Callable[[], object] | None = action

    def cancel(self) -> None:
        self.action = None


class Stream(ABC):
    """An open TCP connection or serial line, or its virtual twin. Its owner sets both callbacks at once."""

    def __init__(self) -> None:
        self.on_data: Callable[[bytes], None] = lambda data: None
        self.on_close: Callable[[], None] = lambda: None

    @abstractmethod
    def write(self, data: bytes) -> None:
        """Never blocks, raises or calls back. Data for a closed stream is lost."""

    @abstractmethod
    def close(self) -> None:
        """Flush and close. Only the far end gets `on_close`; no callback follows at this end."""


Connect = Callable[[Address, Callable[[Stream], None], Callable[[str], None], str | None], None]
"""`Runtime.connect`, or another way to the same address."""


class Listener(Protocol):
    def close(self) -> None: ...


class Runtime(ABC):
    """Times are seconds. Callbacks run from the loop only, never inside the call that set them up."""

    def __init__(self) -> None:
        self._timers: list[tuple[float, int, Timer]] = []
        self._order = itertools.count()

    @abstractmethod
    def now(self) -> float: ...

    def call_at(self, when: float, action: Callable[[], object]) -> Timer:
        timer = Timer(action)
        heapq.heappush(self._timers, (when, next(self._order), timer))
        return timer

    def call_later(self, delay: float, action: Callable[[], object]) -> Timer:
        return self.call_at(self.now() + delay, action)

    def call_every(self, period: float, action: Callable[[], object]) -> Timer:
        """Repeat without drift, first after one period, until the timer is cancelled."""
        timer = Timer(action)

        def tick(due: float) -> None:
            if timer.action is not None:
                self.call_at(due + period, lambda: tick(due + period))
                action()

        first = self.now() + period
        self.call_at(first, lambda: tick(first))
        return timer

    @abstractmethod
    def reserve(self, host: str, port: int = 0) -> Address:
        """An address that stays ours while nobody listens on it. Port 0 picks a free one."""

    def reserve_for_peer(self, host: str) -> Address:
        """A free address on which the far end is to listen, perhaps in another process."""
        return self.reserve(host)

    @abstractmethod
    def listen(self, address: Address, on_accept: Callable[[Stream], None]) -> Listener:
        """Raises OSError if the address cannot be had."""

    @abstractmethod
    def connect(
        self,
        address: Address,
        on_open: Callable[[Stream], None],
        on_fail: Callable[[str], None],
        bind_host: str | None = None,
    ) -> None:
        """Exactly one of the callbacks follows."""

    @abstractmethod
    def new_serial_line(self) -> str:
        """The name of the port at its far end. Raises OSError if this system cannot make one."""

    @abstractmethod
    def serve_serial(self, port: str) -> Stream:
        """The equipment's end of a line that `new_serial_line` made."""

    @abstractmethod
    def open_serial(self, port: str, baud_rate: int) -> Stream:
        """Raises OSError if the port cannot be had."""

    @abstractmethod
    def run_until(self, condition: Callable[[], object], timeout: float) -> bool:
        """Serve timers and streams until the condition holds (True) or the time is up (False)."""

    def run_for(self, duration: float) -> None:
        self.run_until(lambda: False, duration)

    @contextmanager
    def unattended(self) -> Iterator[None]:
        """Keep the links alive while the caller does something slow that touches no peer."""
        yield

    def take_worst_lateness(self) -> float:
        """How late a timer has run, at worst, since the last call."""
        return 0.0

    def close(self) -> None:
        self._timers.clear()
