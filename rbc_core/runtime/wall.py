"""The wall clock and real sockets. `speed` makes the clock run faster, for a served reference RBC."""

import errno
import gc
import heapq
import os
import selectors
import socket
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rbc_core.runtime.base import Address, Listener, Runtime, Stream
from rbc_core.runtime.serial_line import Pty, SerialPort
from rbc_core.runtime.tcp import TcpListener, TcpPort, TcpStream, new_socket

CONNECT_TIMEOUT_WALL_S = 5.0
LONGEST_SLEEP_WALL_S = 0.05
HAND_BACK_WALL_S = 0.005


def collect_garbage() -> None:
    """For when a pause does no harm, so that none falls amid a timer. What is left is not searched again."""
    gc.collect()
    gc.freeze()


class WallRuntime(Runtime):
    def __init__(self, speed: float = 1.0) -> None:
        super().__init__()
        self._speed = speed
        self._origin = time.monotonic()
        self._selector = selectors.DefaultSelector()
        self._ports: dict[Address, TcpPort] = {}
        self._holders: list[socket.socket] = []
        self._ptys: dict[str, Pty] = {}
        self._serial_ports: list[SerialPort] = []
        self._worst_lateness = 0.0

    def now(self) -> float:
        return (time.monotonic() - self._origin) * self._speed

    def reserve(self, host: str, port: int = 0) -> Address:
        address = Address(host, port)
        if address in self._ports:
            return address
        opened = TcpPort(self._selector, address)
        self._ports[opened.address] = opened
        return opened.address

    def reserve_for_peer(self, host: str) -> Address:
        holder = new_socket(host)
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind((host, 0))
        address = Address(host, holder.getsockname()[1])
        # Linux lets another process listen beside a socket that does not, and gives the port to no caller.
        if sys.platform == "linux":
            self._holders.append(holder)
        else:
            holder.close()
        return address

    def listen(self, address: Address, on_accept: Callable[[Stream], None]) -> Listener:
        port = self._ports[self.reserve(*address)]
        if port.on_accept is not None:
            raise OSError(errno.EADDRINUSE, f"{address} is in use")
        return TcpListener(port, on_accept)

    def connect(
        self,
        address: Address,
        on_open: Callable[[Stream], None],
        on_fail: Callable[[str], None],
        bind_host: str | None = None,
    ) -> None:
        calling = new_socket(address.host)
        try:
            if bind_host:
                calling.bind((bind_host, 0))
            calling.connect(address)
        except BlockingIOError:
            pass
        except OSError as error:
            calling.close()
            cause = str(error.strerror or error).lower()
            self.call_later(0, lambda: on_fail(cause))
            return

        def finish(code: int) -> None:
            timeout.cancel()
            self._selector.unregister(calling)
            if code:
                calling.close()
                on_fail(os.strerror(code).lower())
            else:
                on_open(TcpStream(self._selector, calling))

        def answered(events: int) -> None:
            finish(calling.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR))

        timeout = self.call_later(CONNECT_TIMEOUT_WALL_S * self._speed, lambda: finish(errno.ETIMEDOUT))
        self._selector.register(calling, selectors.EVENT_WRITE, answered)

    def new_serial_line(self) -> str:
        pty = Pty(self._selector)
        self._ptys[pty.port] = pty
        return pty.port

    def serve_serial(self, port: str) -> Stream:
        return self._ptys[port]

    def open_serial(self, port: str, baud_rate: int) -> Stream:
        self._serial_ports.append(SerialPort(self._selector, port, baud_rate))
        return self._serial_ports[-1].stream

    def run_until(self, condition: Callable[[], object], timeout: float) -> bool:
        deadline = self.now() + timeout
        while not condition():
            left = deadline - self.now()
            self._turn(min(left / self._speed, LONGEST_SLEEP_WALL_S))
            if left <= 0:
                return bool(condition())
        return True

    def _turn(self, longest_wall_s: float) -> None:
        timers = self._timers
        if timers:
            longest_wall_s = min(longest_wall_s, (timers[0][0] - self.now()) / self._speed)
        # Streams come first: after a stall, what the peer sent in time must be read before it is missed.
        for key, events in self._selector.select(max(longest_wall_s, 0.0)):
            key.data(events)
        if timers and timers[0][0] <= (now := self.now()):
            when, _, timer = heapq.heappop(timers)
            if timer.action is not None:
                self._worst_lateness = max(self._worst_lateness, now - when)
                timer.action()

    @contextmanager
    def unattended(self) -> Iterator[None]:
        done = threading.Event()
        crashes: list[Exception] = []

        def serve() -> None:
            try:
                while not done.is_set():
                    self._turn(HAND_BACK_WALL_S)
            except Exception as crash:
                crashes.append(crash)

        thread = threading.Thread(target=serve, name="rbclab links", daemon=True)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()
        if crashes:
            raise crashes[0]

    def take_worst_lateness(self) -> float:
        worst, self._worst_lateness = self._worst_lateness, 0.0
        return worst

    def close(self) -> None:
        super().close()
        while self._serial_ports:
            self._serial_ports.pop().close()
        for pty in self._ptys.values():
            pty.close()
        for holder in self._holders:
            holder.close()
        for key in list((self._selector.get_map() or {}).values()):
            if isinstance(key.fileobj, socket.socket):
                key.fileobj.close()
        self._selector.close()
