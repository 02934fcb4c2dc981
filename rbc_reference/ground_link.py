"""A supervised link to a CBI, the TSRS, CTC or a neighbour, which carries whole messages (7.1.5 to 7.1.8)."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Generic

from rbc_core.links import Interface, Key, LinkSettings
from rbc_core.wire.ground.layers import Codec, MessageT
from rbc_reference.timers import Watchdog

if TYPE_CHECKING:
    from rbc_reference.rbc import ReferenceRbc


class GroundLink(Generic[MessageT]):
    """It starts at once. Only a valid message is a sign of life; without a time-out, none is needed.

    It is up while any of its connections is.
    """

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
        self.on_silence = on_silence
        self.name = subject or ("TSRS" if settings.remote == rbc.installation.tsrs_link.remote else "CTC")
        self._maintenance = rbc.maintenance
        self._halves = rbc.halves
        self._timeout_s = timeout_s
        self._on_message = on_message
        self._silence = Watchdog(rbc.timers, on_silence)
        if timeout_s:
            self._silence.set(rbc.installation.declaration.startup_s)
        self.interface = interface = Interface(
            rbc.runtime,
            settings,
            new_codec,
            rbc.rng,
            rbc.mirror.tap(self.name),
            rbc.halves.link_type(self.name),
        )
        interface.on_up = lambda: self.on_up()
        interface.on_down = lambda release: self.on_down()
        interface.on_cycle = lambda: self.on_cycle()
        interface.on_left = lambda pairing, release: rbc.halves.lose_connection(self, pairing)
        interface.on_message = self._receive
        interface.on_copy = lambda message: self._hear()
        interface.on_unreadable = lambda cause: rbc.maintenance.invalid_message(self.name, cause)
        rbc.halves.attach(self)
        interface.start()
        rbc.keys.attach(self.name, self)

    @property
    def up(self) -> bool:
        return self.interface.up

    def stop(self) -> None:
        self._halves.detach(self)
        self.interface.abort()

    def use_key(self, key: Key | None) -> None:
        """Every connection ends. Without a key none is made again."""
        was_up = self.up
        self.interface.abort()
        if key:
            self.interface.settings = replace(self.interface.settings, key=key)
            self.interface.start()
        if was_up:
            self.on_down()

    def send(self, message: MessageT) -> None:
        """The message is lost if the link is down."""
        if self.up:
            self._maintenance.exchanged(self.name, message, sent=True)
            self.interface.send(message)

    def _hear(self) -> None:
        if self._timeout_s:
            self._silence.set(self._timeout_s)

    def _receive(self, message: MessageT) -> None:
        self._maintenance.exchanged(self.name, message, sent=False)
        self._hear()
        self._on_message(message)
