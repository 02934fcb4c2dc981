"""The emulated CSM: it polls the RBC over a serial line, and keeps the state and alarms that it is given."""

from functools import partial

from rbc_core.runtime.base import Runtime, Stream
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.ground.csm import AlarmReport, CsmMessage, EquipmentState, Poll
from rbc_core.wire.ground.layers import ApplicationLayers, End
from rbc_core.wire.ground.words import plain
from rbc_stubs.conduct import Conduct
from rbc_stubs.events import Unreadable
from rbc_stubs.recording import Received, Recorder

POLL_S = 1.0


class Csm:
    name = "CSM"

    def __init__(self, runtime: Runtime, line: Stream, layers: ApplicationLayers, recorder: Recorder) -> None:
        self.conduct: Conduct[CsmMessage] = Conduct(runtime)
        self.state: Received[EquipmentState] | None = None
        """The latest."""
        self.alarms: list[Received[AlarmReport]] = []
        self.last_sent_s = runtime.now()
        self.line_broken = False
        """The port has failed at our end."""
        self._runtime = runtime
        self._line = line
        self._recorder = recorder
        self._codec = layers.csm(End.PEER)
        self._alarms_through: int | None = None
        line.on_data = self._read
        line.on_close = self._break
        runtime.call_every(POLL_S, self.poll)

    def poll(self) -> None:
        self.conduct.pass_on(Poll(self._alarms_through), self._transmit)

    def forget_history(self) -> None:
        """Alarms that the RBC has raised by its next report are not asked for."""
        self.alarms.clear()
        self.state = self._alarms_through = None

    def unplug(self) -> None:
        self.line_broken = True
        self._line.close()

    def _break(self) -> None:
        self.line_broken = True
        self._recorder.note(self.name, "the serial port has failed")

    def _transmit(self, message: CsmMessage) -> None:
        for frame in self._codec.encode(message):
            sent = self.conduct.garble(frame)
            self._line.write(sent)
            self._recorder.frame(self.name, True, 0, sent)
            if sent == frame:
                self.last_sent_s = self._runtime.now()

    def _read(self, received: bytes) -> None:
        for frame in self._codec.frames(received):
            self._recorder.frame(self.name, False, 0, frame)
            try:
                messages = self._codec.decode(frame)
            except DecodeError as error:
                # Noise on a line that carries nothing vital casts no doubt on other verdicts.
                self._recorder.note(self.name, f"drops a frame: {error}", Unreadable(str(error)))
                continue
            for message in messages:
                self._receive(message)

    def _receive(self, message: CsmMessage) -> None:
        at = (self._runtime.now(), self._recorder.last_frame)
        if isinstance(message, EquipmentState):
            previous, self.state = self.state, Received(*at, message)
            if self._alarms_through is None or message.newest_alarm < self._alarms_through:
                self._alarms_through = message.newest_alarm
            if previous and previous.message == message:
                return
        elif isinstance(message, AlarmReport):
            if self._alarms_through is None or message.serial <= self._alarms_through:
                return
            self._alarms_through = message.serial
            self.alarms.append(Received(*at, message))
        self._recorder.message(self.name, False, partial(plain, message), message)
