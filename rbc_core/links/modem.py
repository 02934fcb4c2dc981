"""A modem or ISDN terminal adapter on a serial port, driven by AT commands."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from rbc_core.links.channel import ignore
from rbc_core.runtime.base import Runtime, Stream, Timer

ESCAPE = b"+++"
NO_CARRIER = b"\r\nNO CARRIER\r\n"
REFUSALS = ("NO CARRIER", "BUSY", "NO ANSWER")
"""The answers to a call that say something of the far end. Any other is the bench's own trouble."""
SETTLE_S = 0.1
"""NO CARRIER is the modem's word only if nothing follows it, as the data may hold the same letters."""
_LONGEST_ANSWER_BYTES = 512
_RESULT = re.compile(
    rb"(?:^|[\r\n])(OK|CONNECT[^\r\n]*|ERROR|\+CME ERROR[^\r\n]*|NO CARRIER|BUSY|NO ANSWER|NO DIAL ?TONE)\r\n"
)


@dataclass(frozen=True)
class Dialling:
    number: str
    init: Sequence[str] = ("ATE0",)
    guard_s: float = 1.0
    """The silence that the modem wants on each side of +++."""
    answer_s: float = 5.0
    connect_s: float = 40.0


class _DataCall(Stream):
    def __init__(self, port: Stream, hang_up: Callable[[], None]) -> None:
        super().__init__()
        self.open = True
        self._port = port
        self._hang_up = hang_up

    def write(self, data: bytes) -> None:
        if self.open:
            self._port.write(data)

    def close(self) -> None:
        if self.open:
            self.open = False
            self._hang_up()


class Modem:
    """It first ends any call left standing, and initialises. `on_free` follows that, and each call."""

    def __init__(self, runtime: Runtime, port: Stream, dialling: Dialling) -> None:
        self.free = False
        self.fault: str | None = None
        """Why it cannot be used. `reset` tries again."""
        self.on_free: Callable[[], None] = ignore
        self.on_fault: Callable[[str], None] = ignore
        self._runtime = runtime
        self._port = port
        self._dialling = dialling
        self._call: _DataCall | None = None
        self._heard = b""
        self._awaiting: Callable[[str | None], None] | None = None
        self._timer: Timer | None = None
        port.on_data, port.on_close = self._read, self._lose_port
        self.reset()

    @property
    def in_call(self) -> bool:
        return self._call is not None

    def reset(self) -> None:
        self.fault = None
        self._hang_up(self._dialling.init)

    def dial(self, on_open: Callable[[Stream], None], on_fail: Callable[[str], None]) -> None:
        """It must be free. Exactly one of the callbacks follows."""

        def answered(result: str | None) -> None:
            if result and result.startswith("CONNECT"):
                self._call = _DataCall(self._port, self._hang_up)
                early, self._heard = self._heard, b""
                on_open(self._call)
                self._read(early)
                return
            if result in REFUSALS:
                self._run(())
            elif result is None and not self.fault:
                self._hang_up()
            else:
                self._fail(f"it says {result} to ATD")
            on_fail(result or f"no connection within {self._dialling.connect_s:g} s")

        self.free = False
        self._ask(f"ATD{self._dialling.number}\r".encode(), self._dialling.connect_s, answered)

    def _hang_up(self, then: Sequence[str] = ()) -> None:
        def escape() -> None:
            # A modem that is not in a call says nothing to this.
            self._ask(ESCAPE, 2 * guard_s, lambda _: self._run(("\rATH", *then)))

        self.free, self._call, self._awaiting, guard_s = False, None, None, self._dialling.guard_s
        self._after(guard_s * 1.25, escape)

    def _run(self, commands: Sequence[str]) -> None:
        def answered(result: str | None) -> None:
            command = commands[0].strip()
            if result == "OK" or (command == "ATH" and result in REFUSALS):
                # A late answer must not be taken for that to the next command.
                self._after(SETTLE_S, partial(self._run, commands[1:]))
            else:
                # Only the command's name, as its value may be a PIN.
                self._fail(f"it says {result or 'nothing'} to {command.partition('=')[0]}")

        if commands:
            self._ask(f"{commands[0]}\r".encode(), self._dialling.answer_s, answered)
        else:
            self.free = True
            self._after(0, self.on_free)

    def _ask(self, request: bytes, limit_s: float, then: Callable[[str | None], None]) -> None:
        self._heard, self._awaiting = b"", then
        self._port.write(request)
        self._after(limit_s, partial(self._answer, None))

    def _answer(self, result: str | None) -> None:
        awaiting, self._awaiting = self._awaiting, None
        self._after(0, ignore)
        if awaiting:
            awaiting(result)

    def _after(self, delay_s: float, action: Callable[[], None]) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = self._runtime.call_later(delay_s, action)

    def _read(self, data: bytes) -> None:
        heard = self._heard + data
        self._heard = heard[-_LONGEST_ANSWER_BYTES:]
        if self._call and data:
            if heard.endswith(NO_CARRIER):
                self._after(SETTLE_S, self._lose_carrier)
            elif self._timer:
                self._timer.cancel()
            self._call.on_data(data)
        elif self._awaiting and (found := _RESULT.search(heard)):
            self._heard = heard[found.end() :]
            self._answer(found[1].decode(errors="replace"))

    def _lose_carrier(self) -> None:
        self._run(())
        self._drop_call()

    def _drop_call(self) -> None:
        call, self._call = self._call, None
        if call:
            call.open = False
            call.on_close()

    def _lose_port(self) -> None:
        self._fail("its serial port has failed")
        self._drop_call()
        self._answer(None)

    def _fail(self, cause: str) -> None:
        self.free, self.fault = False, self.fault or cause
        self.on_fault(self.fault)
