"""Serial lines for the wall-clock runtime: a port opened with pyserial, and a pty that stands in for one."""

import contextlib
import os
import selectors
import socket
import sys
import threading

import serial

from rbc_core.runtime.base import Stream
from rbc_core.runtime.tcp import MAX_UNSENT_BYTES, READ_BYTES, TcpStream

READ_TIMEOUT_WALL_S = 0.05
CLOSE_WALL_S = 1.0


class _Terminal(Stream):
    """A serial device that pyserial has opened, served by the runtime's own loop."""

    def __init__(self, selector: selectors.BaseSelector, descriptor: int) -> None:
        super().__init__()
        self._selector = selector
        self._descriptor = descriptor
        self._unsent = bytearray()
        self._open = True
        selector.register(descriptor, selectors.EVENT_READ, self._ready)

    def write(self, data: bytes) -> None:
        if self._open and len(self._unsent) < MAX_UNSENT_BYTES:
            self._unsent += data
            self._flush()

    def close(self) -> None:
        if self._open:
            self._open = False
            self._selector.unregister(self._descriptor)

    def _flush(self) -> None:
        # A port that has failed shows at the next read.
        with contextlib.suppress(OSError):
            del self._unsent[: os.write(self._descriptor, self._unsent)]
        wanted = selectors.EVENT_READ | (selectors.EVENT_WRITE if self._unsent else 0)
        self._selector.modify(self._descriptor, wanted, self._ready)

    def _ready(self, events: int) -> None:
        if self._open and events & selectors.EVENT_WRITE:
            self._flush()
        if not (self._open and events & selectors.EVENT_READ):
            return
        try:
            data = os.read(self._descriptor, READ_BYTES)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        if data:
            self.on_data(data)
        else:
            self.close()
            self.on_close()


class SerialPort:
    """A port that cannot be selected on is joined by two threads to a socket that can."""

    def __init__(self, selector: selectors.BaseSelector, name: str, baud_rate: int) -> None:
        try:
            self._port = serial.serial_for_url(name, baudrate=baud_rate, timeout=READ_TIMEOUT_WALL_S)
        except (ValueError, OverflowError, NotImplementedError) as error:
            raise OSError(str(error)) from None
        self._threads: list[threading.Thread] = []
        if sys.platform != "win32" and isinstance(self._port, serial.Serial):
            self.stream: Stream = _Terminal(selector, self._port.fileno())
            return
        near, self._far = socket.socketpair()
        self.stream = TcpStream(selector, near)
        self._closing = threading.Event()
        self._threads = [
            threading.Thread(target=pump, name="rbclab serial", daemon=True)
            for pump in (self._read, self._write)
        ]
        for thread in self._threads:
            thread.start()

    def close(self) -> None:
        if not self._threads:
            self.stream.close()
            self._port.close()
            return
        self._hang_up()
        if cancel_write := getattr(self._port, "cancel_write", None):
            cancel_write()
        for thread in self._threads:
            thread.join(CLOSE_WALL_S)
        self._far.close()
        self._port.close()

    def _hang_up(self) -> None:
        self._closing.set()
        with contextlib.suppress(OSError):
            self._far.shutdown(socket.SHUT_RDWR)

    def _read(self) -> None:
        with contextlib.suppress(OSError):
            while not self._closing.is_set():
                if data := self._port.read(self._port.in_waiting or 1):
                    self._far.sendall(data)
        self._hang_up()

    def _write(self) -> None:
        with contextlib.suppress(OSError):
            while not self._closing.is_set() and (data := self._far.recv(READ_BYTES)):
                self._port.write(data)
        self._hang_up()


class Pty(Stream):
    """The equipment's end of a line whose other end any program can open, close and open again."""

    def __init__(self, selector: selectors.BaseSelector) -> None:
        super().__init__()
        if sys.platform == "win32":
            raise OSError("this system has no pseudo-terminals")
        import tty

        self._selector = selector
        # Our own hold on the other end keeps the line up between two of its users.
        self._ours, self._theirs = os.openpty()
        tty.setraw(self._theirs)
        os.set_blocking(self._ours, False)
        self.port = os.ttyname(self._theirs)
        self._open = True
        selector.register(self._ours, selectors.EVENT_READ, self._ready)

    def write(self, data: bytes) -> None:
        # As on a real line, what nobody reads is lost.
        if self._open:
            with contextlib.suppress(OSError):
                os.write(self._ours, data)

    def close(self) -> None:
        if self._open:
            self._open = False
            self._selector.unregister(self._ours)
            os.close(self._ours)
            os.close(self._theirs)

    def _ready(self, events: int) -> None:
        try:
            data = os.read(self._ours, READ_BYTES)
        except BlockingIOError:
            return
        self.on_data(data)
