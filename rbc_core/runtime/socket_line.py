"""The equipment's end of a serial line that pyserial reaches by a `socket://` URL."""

from rbc_core.runtime.base import Address, Runtime, Stream

SCHEME = "socket://"


class SocketLine(Stream):
    """The latest caller has the line. As on a wire, what nobody reads is lost."""

    def __init__(self, runtime: Runtime, address: Address) -> None:
        super().__init__()
        self._caller: Stream | None = None
        self._listener = runtime.listen(address, self._accept)

    def write(self, data: bytes) -> None:
        if self._caller:
            self._caller.write(data)

    def close(self) -> None:
        self._listener.close()
        if self._caller:
            self._caller.close()

    def _accept(self, caller: Stream) -> None:
        if self._caller:
            self._caller.close()
        self._caller = caller
        caller.on_data = lambda data: self.on_data(data)
