"""Between the bench's serial ports and the reference RBC: emulated modems, and the RBC's own ISDN server."""

import re
from collections.abc import Callable

from rbc_core.links.channel import ignore
from rbc_core.links.circuit import CircuitStream
from rbc_core.links.modem import ESCAPE, Dialling
from rbc_core.runtime.base import Address, Runtime, Stream, Timer
from rbc_core.wire.circuit.hdlc import HdlcSettings

CONNECT_S = 0.5
LONGEST_COMMAND_BYTES = 256
_DIAL = re.compile(rb"ATD[TP]?(.*)", re.IGNORECASE)


class _Carrier(Stream):
    def __init__(self, write: Callable[[bytes], None], lose: Callable[[], None]) -> None:
        super().__init__()
        self._write = write
        self._lose = lose

    def write(self, data: bytes) -> None:
        self._write(data)

    def close(self) -> None:
        self._lose()

    def cut(self) -> None:
        self._write = self._lose = ignore
        self.on_close()


class EmulatedModem:
    """It knows D, H, E and the escape, says OK to any other AT command, and has the RBC at one number."""

    def __init__(
        self, runtime: Runtime, port: Stream, dialling: Dialling, hdlc: HdlcSettings, rbc: Address
    ) -> None:
        self._runtime = runtime
        self._port = port
        self._dialling = dialling
        self._hdlc = hdlc
        self._rbc = rbc
        self._carrier: _Carrier | None = None
        self._online = False
        self._echoes = True
        self._typed = b""
        self._pending: Timer | None = None
        port.on_data = self._read

    def _read(self, data: bytes) -> None:
        if self._pending:
            self._pending.cancel()
        if self._online and self._carrier:
            self._typed = (self._typed + data)[-len(ESCAPE) :]
            if self._typed == ESCAPE:
                self._pending = self._runtime.call_later(self._dialling.guard_s, self._escape)
            self._carrier.on_data(data)
            return
        if self._echoes:
            self._port.write(data)
        *lines, self._typed = (self._typed + data)[-LONGEST_COMMAND_BYTES:].split(b"\r")
        for line in lines:
            if (at := line.upper().find(b"AT")) >= 0:
                self._obey(line[at:].upper().strip())

    def _escape(self) -> None:
        self._online, self._typed = False, b""
        self._say("OK")

    def _obey(self, command: bytes) -> None:
        if dialled := _DIAL.fullmatch(command):
            right = dialled[1].decode(errors="replace") == self._dialling.number.upper()
            self._pending = self._runtime.call_later(CONNECT_S, self._ring if right else self._refuse)
            return
        if command.startswith(b"ATH") and self._carrier:
            carrier, self._carrier = self._carrier, None
            carrier.cut()
        if command in (b"ATE0", b"ATE1"):
            self._echoes = command == b"ATE1"
        self._say("OK")

    def _ring(self) -> None:
        self._runtime.connect(self._rbc, self._put_through, lambda cause: self._refuse())

    def _refuse(self) -> None:
        self._say("NO CARRIER")

    def _put_through(self, rbc: Stream) -> None:
        self._carrier, self._online, self._typed = _Carrier(self._pass_back, self._lose_carrier), True, b""
        self._say("CONNECT 4800")
        call = CircuitStream(self._runtime, self._carrier, self._hdlc, caller=False, reference=2)
        call.on_data, call.on_close = rbc.write, rbc.close
        rbc.on_data, rbc.on_close = call.write, call.close

    def _pass_back(self, data: bytes) -> None:
        if self._online:
            self._port.write(data)

    def _lose_carrier(self) -> None:
        self._carrier, self._online, self._typed = None, False, b""
        self._say("NO CARRIER")

    def _say(self, result: str) -> None:
        self._port.write(f"\r\n{result}\r\n".encode())
