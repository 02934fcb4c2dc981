"""All the safe connections between the halves of the RBC and those of one peer, used as one."""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from random import Random
from typing import Generic

from rbc_core.links.channel import Tap, ignore
from rbc_core.links.copies import Copies
from rbc_core.links.settings import MAIN, PAIRINGS, LinkSettings, Pairing
from rbc_core.links.trackside import SafeLink
from rbc_core.runtime.base import Runtime
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.ground.layers import Codec, MessageT
from rbc_core.wire.safety.release import Release

LINKS_PER_CONNECTION = 2


class Interface(Generic[MessageT]):
    """It is up while any connection is. A message goes out on all, and is delivered from the first.

    `on_joined` and `on_left` tell of a connection that comes or goes while another is up. The tap
    numbers the links through: 0 and 1 for the first of `PAIRINGS`, 2 and 3 for the second, and so on.
    """

    def __init__(
        self,
        runtime: Runtime,
        settings: LinkSettings,
        new_codec: Callable[[], Codec[MessageT]],
        rng: Random,
        tap: Tap | None = None,
        link_type: type[SafeLink] = SafeLink,
    ) -> None:
        self.on_up: Callable[[], None] = ignore
        self.on_down: Callable[[Release], None] = ignore
        self.on_joined: Callable[[Pairing], None] = ignore
        self.on_left: Callable[[Pairing, Release], None] = ignore
        self.on_message: Callable[[MessageT], None] = ignore
        self.on_copy: Callable[[MessageT], None] = ignore
        self.on_unreadable: Callable[[str], None] = ignore
        self.on_cycle: Callable[[], None] = ignore
        self.on_fault: Callable[[str], None] = ignore
        self.connections: dict[Pairing, SafeLink] = {}
        self.in_use = frozenset(settings.connections())
        self._runtime = runtime
        self._settings = settings
        self._new_codec = new_codec
        self._started = False
        self._codecs: dict[Pairing, Codec[MessageT]] = {}
        """Of the connections that are up, the oldest first."""
        self._latest = MAIN
        sai = settings.sai
        oldest_s = sai.ec_alarm * sai.cycle_s if sai.mode == "EC" else sai.max_age_s
        self.copies = Copies(self.in_use, oldest_s + sai.cycle_s, sai.cycle_s / 2)
        for pairing, own_settings in settings.connections().items():
            link = link_type(runtime, own_settings, rng, tap and _numbered_through(tap, pairing))
            link.on_up = partial(self._came_up, pairing)
            link.on_down = partial(self._went_down, pairing)
            link.on_data = partial(self._receive, pairing)
            link.on_cycle = partial(self._cycle, pairing)
            link.on_fault = partial(self._fault, pairing)
            self.connections[pairing] = link

    @property
    def settings(self) -> LinkSettings:
        """A new key or cipher that is set here holds from each connection's next call."""
        return self._settings

    @settings.setter
    def settings(self, settings: LinkSettings) -> None:
        self._settings = settings
        for pairing, own_settings in settings.connections().items():
            self.connections[pairing].settings = own_settings

    @property
    def up(self) -> bool:
        return bool(self._codecs)

    @property
    def pairings_up(self) -> list[Pairing]:
        return list(self._codecs)

    @property
    def last_release(self) -> Release | None:
        return self.connections[self._latest].last_release

    def start(self) -> None:
        """Raises OSError if a responder cannot have its addresses."""
        self._started = True
        for pairing, link in self.connections.items():
            if pairing in self.in_use:
                link.start()

    def stop(self) -> None:
        self._shut_down(SafeLink.stop)

    def abort(self) -> None:
        self._shut_down(SafeLink.abort)

    def use(self, pairings: Collection[Pairing]) -> None:
        """Keep to these connections. The others end without notice, as when a half loses power."""
        before, self.in_use = self.in_use, frozenset(pairings).intersection(self.connections)
        for pairing, link in self.connections.items():
            if pairing in before - self.in_use:
                link.abort()
                if pairing in self._codecs:
                    self._went_down(pairing, Release("user", "switched off"))
            elif self._started and pairing in self.in_use - before:
                link.start()

    def encode(self, message: MessageT, pairing: Pairing) -> Sequence[bytes]:
        """For a connection that is up."""
        return self._codecs[pairing].encode(message)

    def send(self, message: MessageT, garble: Callable[[bytes], bytes] = bytes) -> None:
        """The message is lost if no connection is up."""
        for pairing, codec in tuple(self._codecs.items()):
            for data in codec.encode(message):
                self.connections[pairing].send(garble(data))

    def _shut_down(self, end: Callable[[SafeLink], None]) -> None:
        self._started = False
        self._codecs.clear()
        self.copies.clear()
        for link in self.connections.values():
            end(link)

    def _came_up(self, pairing: Pairing) -> None:
        was_up = self.up
        self._codecs[pairing] = self._new_codec()
        if was_up:
            self.on_joined(pairing)
        else:
            self.on_up()

    def _went_down(self, pairing: Pairing, release: Release) -> None:
        self._codecs.pop(pairing, None)
        if self.up:
            self.on_left(pairing, release)
        else:
            self._latest = pairing
            self.copies.clear()
            self.on_down(release)

    def _cycle(self, pairing: Pairing) -> None:
        if pairing == next(iter(self._codecs), None):
            self.on_cycle()

    def _fault(self, pairing: Pairing, text: str) -> None:
        self.on_fault(text if pairing == MAIN else f"{pairing}: {text}")

    def _receive(self, pairing: Pairing, data: bytes) -> None:
        try:
            messages = self._codecs[pairing].decode(data)
        except DecodeError as error:
            if self._is_new(data, pairing):
                self.on_unreadable(str(error))
            return
        for message in messages:
            if self._is_new(message, pairing):
                self.on_message(message)
            else:
                self.on_copy(message)

    def _is_new(self, contents: object, pairing: Pairing) -> bool:
        if len(self.in_use) == 1:
            return True
        return self.copies.is_new(contents, pairing, self._runtime.now(), self._codecs)


def _numbered_through(tap: Tap, pairing: Pairing) -> Tap:
    first = PAIRINGS.index(pairing) * LINKS_PER_CONNECTION
    return (lambda ours, link, packet: tap(ours, first + link, packet)) if first else tap
