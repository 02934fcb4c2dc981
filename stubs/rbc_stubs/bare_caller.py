"""A caller that has the bearer to the RBC but makes no safe connection on it."""

from rbc_core.links import APP_ATP
from rbc_core.runtime.base import Address, Connect, Runtime, Stream
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.safety import ale, sapdu
from rbc_stubs.recording import Received, Recorder

NO_MAC = bytes(8)


class BareCaller:
    def __init__(
        self,
        name: str,
        runtime: Runtime,
        address: Address,
        recorder: Recorder,
        connect: Connect | None = None,
    ) -> None:
        self.inbox: list[Received[bytes]] = []
        self.picked_up = False
        self._name = name
        self._runtime = runtime
        self._recorder = recorder
        self._stream: Stream | None = None
        self._wanted = True
        self._sequence = 0
        dial = connect or runtime.connect
        dial(address, self._opened, lambda cause: recorder.note(name, f"no bearer: {cause}"), None)

    def send(self, message: bytes) -> None:
        """A radio message framed like any other, with zeros for its MAC."""
        if self._stream:
            self._sequence += 1
            data = sapdu.header(sapdu.Kind.DT, from_responder=False) + message + NO_MAC
            packet = ale.encode_packet(0, APP_ATP, self._sequence, 1, ale.DT, data)
            self._stream.write(packet)
            self._recorder.frame(self._name, True, 0, packet)

    @staticmethod
    def is_refusal(data: bytes) -> bool:
        try:
            return ale.decode_packet(data).kind == ale.DI
        except DecodeError:
            return False

    def close(self) -> None:
        self._wanted = False
        if self._stream:
            self._stream.close()

    def _opened(self, stream: Stream) -> None:
        self._stream, self.picked_up = stream, True
        stream.on_data = self._receive
        stream.on_close = lambda: self._recorder.note(self._name, "the RBC clears the bearer")
        self._recorder.note(self._name, "opens the bearer, and asks for no safe connection")
        if not self._wanted:
            stream.close()

    def _receive(self, data: bytes) -> None:
        self._recorder.frame(self._name, False, 0, data)
        self.inbox.append(Received(self._runtime.now(), self._recorder.last_frame, data))
        self._recorder.message(self._name, False, lambda: f"bytes {data[:40].hex()}")
