"""An initiator's attempts to open one TCP link."""

from collections.abc import Callable

from rbc_core.runtime.base import Address, Connect, Runtime, Stream, Timer
from rbc_core.wire.safety.release import Release


class Dialler:
    def __init__(
        self,
        runtime: Runtime,
        address: Address,
        bind_host: str | None,
        on_open: Callable[[Stream], None],
        on_fail: Callable[[Release], None],
        connect: Connect | None = None,
    ) -> None:
        self.failures = 0
        """Calls in a row that were not picked up."""
        self._runtime = runtime
        self._open = connect or runtime.connect
        self._address = address
        self._bind_host = bind_host
        self._on_open = on_open
        self._on_fail = on_fail
        self._attempt: Timer | None = None

    def dial(self, delay_s: float = 0.0) -> None:
        """One attempt, unless one is already on its way."""
        if self._attempt is None:
            self._attempt = self._runtime.call_later(delay_s, self._connect)

    def cancel(self) -> None:
        if self._attempt:
            self._attempt.cancel()
        self._attempt = None

    def _connect(self) -> None:
        attempt = self._attempt

        def opened(stream: Stream) -> None:
            if self._attempt is not attempt:
                stream.close()
                return
            self._attempt, self.failures = None, 0
            self._on_open(stream)

        def failed(cause: str) -> None:
            if self._attempt is attempt:
                self._attempt = None
                self.failures += 1
                self._on_fail(Release("TCP", f"cannot reach {self._address}: {cause}", "transport"))

        self._open(self._address, opened, failed, self._bind_host)
