"""How the trains' calls reach the RBC: over TCP or through a pool of modems, impaired or not."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from random import Random

from rbc_core.links.circuit import CircuitStream
from rbc_core.links.modem import REFUSALS, Dialling, Modem
from rbc_core.runtime.base import Address, Runtime, Stream
from rbc_core.wire.circuit.hdlc import HdlcSettings
from rbc_stubs.impairment import ImpairedStream, Impairment
from rbc_stubs.recording import Recorder

OnOpen = Callable[[Stream], None]
OnFail = Callable[[str], None]


class Bearer:
    """TCP. Calls to any address but the device's, which are to emulated neighbours, go straight there."""

    def __init__(
        self,
        runtime: Runtime,
        device: Address,
        bind_host: str | None,
        impairment: Impairment,
        recorder: Recorder,
        rng: Random,
    ) -> None:
        self.faults: list[str] = []
        """What went wrong below the safety layer in this scenario. None of it is held against the RBC."""
        self.shortage: str | None = None
        """The scenario needed more calls at once than the bench can make."""
        self.free_since_s = 0.0
        """When it last finished setting up or clearing a call."""
        self._runtime = runtime
        self._device = device
        self._bind_host = bind_host
        self._impairment = impairment
        self._recorder = recorder
        self._rng = rng
        self._streams: list[ImpairedStream] = []

    @property
    def busy(self) -> bool:
        """It is setting up or clearing a call, which is not the RBC's time."""
        return False

    @property
    def delivered(self) -> bool:
        """Whether all that the trains have sent has arrived, as far as this end can tell."""
        return all(each.delivered for each in self._streams)

    def connect(
        self, address: Address, on_open: OnOpen, on_fail: OnFail, bind_host: str | None = None
    ) -> None:
        if address == self._device:
            self._call_device(on_open, on_fail)
        else:
            self._runtime.connect(address, on_open, on_fail, bind_host)

    def unrest(self) -> str | None:
        """Why no call could be made now."""
        return None

    def forget_history(self) -> None:
        self.faults, self.shortage = [], None

    def revive(self) -> None:
        """Try again what has failed."""

    def _call_device(self, on_open: OnOpen, on_fail: OnFail) -> None:
        self._runtime.connect(
            self._device,
            lambda stream: on_open(self._impaired(stream, serial=False)),
            on_fail,
            self._bind_host,
        )

    def _impaired(self, stream: Stream, serial: bool) -> Stream:
        if self._impairment == Impairment():
            return stream
        impaired = ImpairedStream(self._runtime, stream, self._impairment, self._rng, serial)
        impaired.on_loss = partial(self._recorder.note, "bearer", "loses a frame")
        self._streams = [*(each for each in self._streams if each.open or not each.delivered), impaired]
        return impaired


@dataclass(eq=False)
class Port:
    name: str
    """In the trace."""
    device: str
    modem: Modem
    call: CircuitStream | None = None
    dialling: bool = False
    """Until HDLC is up."""

    @property
    def clearing(self) -> bool:
        if self.modem.fault or self.modem.free or self.dialling:
            return False
        return not (self.modem.in_call and self.call and not self.call.clearing)


class SerialBearer(Bearer):
    """Each call takes a modem. It waits for any that is hanging up, as the same train's radio would."""

    def __init__(
        self,
        runtime: Runtime,
        device: Address,
        lines: Sequence[tuple[str, Stream]],
        dialling: Dialling,
        hdlc: HdlcSettings,
        impairment: Impairment,
        recorder: Recorder,
        rng: Random,
    ) -> None:
        super().__init__(runtime, device, None, impairment, recorder, rng)
        self.ports = [
            Port(f"modem {number}", name, Modem(runtime, line, dialling))
            for number, (name, line) in enumerate(lines, 1)
        ]
        self._hdlc = hdlc
        self._waiting: deque[tuple[OnOpen, OnFail]] = deque()
        for port in self.ports:
            port.modem.on_free = self._serve
            port.modem.on_fault = partial(self._note_fault, port)

    @property
    def busy(self) -> bool:
        return bool(self._waiting) or any(port.dialling or port.clearing for port in self.ports)

    @property
    def delivered(self) -> bool:
        return all(port.call is None or port.call.delivered for port in self.ports)

    def unrest(self) -> str | None:
        if all(port.modem.fault for port in self.ports):
            return f"the modem on {self.ports[0].device} cannot be used: {self.ports[0].modem.fault}"
        return "a modem has yet to hang up" if self.busy else None

    def revive(self) -> None:
        for port in self.ports:
            if port.modem.fault:
                port.modem.reset()

    def _call_device(self, on_open: OnOpen, on_fail: OnFail) -> None:
        self._waiting.append((on_open, on_fail))
        self._runtime.call_later(0, self._serve)

    def _serve(self) -> None:
        self.free_since_s = self._runtime.now()
        while self._waiting and not any(port.clearing for port in self.ports):
            on_open, on_fail = self._waiting.popleft()
            if port := next((each for each in self.ports if each.modem.free), None):
                self._recorder.note(port.name, "dials")
                port.call, port.dialling = None, True
                port.modem.dial(
                    partial(self._connected, port, on_open, on_fail), partial(self._failed, port, on_fail)
                )
            else:
                working = sum(not each.modem.fault for each in self.ports)
                self.shortage = f"it needs more calls at once than the bench has working modems ({working})"
                on_fail("no modem is free")

    def _connected(self, port: Port, on_open: OnOpen, on_fail: OnFail, line: Stream) -> None:
        call = port.call = CircuitStream(self._runtime, self._impaired(line, serial=True), self._hdlc, True)

        def ready() -> None:
            port.dialling = False
            on_open(call)
            self._serve()

        call.on_ready = ready
        call.on_close = partial(self._failed, port, on_fail, REFUSALS[0])
        call.on_fault = partial(self._note_fault, port)
        call.on_frame = lambda ours, frame: self._recorder.frame(port.name, ours, 0, frame)

    def _failed(self, port: Port, on_fail: OnFail, cause: str) -> None:
        port.dialling = False
        if cause not in REFUSALS and not port.modem.fault:
            self._note_fault(port, cause)
        on_fail(cause)

    def _note_fault(self, port: Port, cause: str) -> None:
        self.faults.append(f"the bearer on {port.device} failed: {cause}")
        self._recorder.note(port.name, f"fails: {cause}")
        self._runtime.call_later(0, self._serve)
