"""Non-blocking TCP streams on a selector, for the wall-clock runtime."""

import contextlib
import selectors
import socket
from collections.abc import Callable

from rbc_core.runtime.base import Address, Stream

MAX_UNSENT_BYTES = 4 << 20
READ_BYTES = 65536


def new_socket(host: str) -> socket.socket:
    made = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    made.setblocking(False)
    return made


class TcpStream(Stream):
    def __init__(self, selector: selectors.BaseSelector, connected: socket.socket) -> None:
        super().__init__()
        self._selector = selector
        self._socket = connected
        self._unsent = bytearray()
        self._open = True
        connected.setblocking(False)
        with contextlib.suppress(OSError):
            connected.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            connected.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        selector.register(connected, selectors.EVENT_READ, self._ready)

    def write(self, data: bytes) -> None:
        if self._open:
            self._unsent += data
            self._flush()

    def close(self) -> None:
        if self._open:
            self._open = False
            self._flush()

    def _flush(self) -> None:
        if self._socket.fileno() < 0:
            return
        try:
            if self._unsent:
                del self._unsent[: self._socket.send(self._unsent)]
        except BlockingIOError:
            pass
        except OSError:
            self._break()
        if len(self._unsent) > MAX_UNSENT_BYTES:
            self._break()
        if self._open or self._unsent:
            wanted = selectors.EVENT_READ | (selectors.EVENT_WRITE if self._unsent else 0)
            self._selector.modify(self._socket, wanted, self._ready)
        else:
            self._discard()

    def _break(self) -> None:
        # The next read then reports the end, so that a write never calls back.
        self._unsent.clear()
        with contextlib.suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)

    def _discard(self) -> None:
        self._selector.unregister(self._socket)
        # Closing over unread data resets the connection, and the far end could lose our last frame.
        with contextlib.suppress(OSError):
            self._socket.recv(READ_BYTES)
        self._socket.close()

    def _ready(self, events: int) -> None:
        if events & selectors.EVENT_WRITE and self._socket.fileno() >= 0:
            self._flush()
        if events & selectors.EVENT_READ and self._socket.fileno() >= 0:
            self._read()

    def _read(self) -> None:
        try:
            data = self._socket.recv(READ_BYTES)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        if data:
            if self._open:
                self.on_data(data)
            return
        was_open, self._open = self._open, False
        self._discard()
        if was_open:
            self.on_close()


class TcpPort:
    """A listening socket. While nobody takes its calls it hangs up on them, and so keeps its port."""

    def __init__(self, selector: selectors.BaseSelector, address: Address) -> None:
        self._selector = selector
        self._socket = new_socket(address.host)
        try:
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            self._socket.bind(address)
            self._socket.listen(256)
        except OSError:
            self._socket.close()
            raise
        self.address = Address(address.host, self._socket.getsockname()[1])
        self.on_accept: Callable[[Stream], None] | None = None
        selector.register(self._socket, selectors.EVENT_READ, self._ready)

    def _ready(self, events: int) -> None:
        try:
            accepted, _ = self._socket.accept()
        except OSError:
            return
        if self.on_accept is None:
            accepted.close()
        else:
            self.on_accept(TcpStream(self._selector, accepted))


class TcpListener:
    """One turn at taking a port's calls. Closing it late does not end the next listener's turn."""

    def __init__(self, port: TcpPort, on_accept: Callable[[Stream], None]) -> None:
        self._port: TcpPort | None = port
        port.on_accept = on_accept

    def close(self) -> None:
        if self._port:
            self._port.on_accept = None
        self._port = None
