"""A supervised link to a CBI, the TSRS, CTC or a neighbour, which carries whole messages (7.1.5 to 7.1.8)."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Generic

from rbc_core.links import LinkSettings, SafeLink
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.ground.layers import Codec, MessageT
from rbc_reference.timers import Watchdog

if TYPE_CHECKING:
    from rbc_reference.rbc import ReferenceRbc


class GroundLink(Generic[MessageT]):
    """It starts at once. Only a valid message is a sign of life; without a time-out, none is needed."""

    def __init__(
        self,
        rbc: "ReferenceRbc",
        settings: LinkSettings,
        new_codec: Callable[[], Codec[MessageT]],
        timeout_s: float | None,
        on_message: Callable[[MessageT], None],
        on_silence: Callable[[], None],
        subject: str = "",
    ) -> None:
        self.on_up: Callable[[], None] = lambda: None
        self.on_down: Callable[[], None] = lambda: None
        self.on_cycle: Callable[[], None] = lambda: None
        self._maintenance = rbc.maintenance
        self._new_codec = new_codec
        self._codec: Codec[MessageT] | None = None
        self._timeout_s = timeout_s
        self._on_message = on_message
        self._subject = subject
        self._silence = Watchdog(rbc.timers, on_silence)
        if timeout_s:
            self._silence.set(rbc.installation.declaration.startup_s)
        self.safe_link = SafeLink(rbc.runtime, settings, rbc.rng)
        self.safe_link.on_up = self._come_up
        self.safe_link.on_down = lambda release: self.on_down()
        self.safe_link.on_cycle = lambda: self.on_cycle()
        self.safe_link.on_data = self._receive
        self.safe_link.start()

    @property
    def up(self) -> bool:
        return self.safe_link.up

    def stop(self) -> None:
        self.safe_link.abort()

    def send(self, message: MessageT) -> None:
        """The message is lost if the link is down."""
        if self._codec and self.safe_link.up:
            self._maintenance.exchanged(self._subject, message, sent=True)
            for data in self._codec.encode(message):
                self.safe_link.send(data)

    def _come_up(self) -> None:
        self._codec = self._new_codec()
        self.on_up()

    def _receive(self, data: bytes) -> None:
        try:
            messages = self._codec.decode(data) if self._codec else ()
        except DecodeError as error:
            self._maintenance.invalid_message(self._subject, str(error))
            return
        for message in messages:
            self._maintenance.exchanged(self._subject, message, sent=False)
            if self._timeout_s:
                self._silence.set(self._timeout_s)
            self._on_message(message)
