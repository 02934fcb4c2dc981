"""ALE class A: one link carries the connection, and the other is kept warm to take over."""

from rbc_core.links.channel import Channel
from rbc_core.links.connection import Connection, Profile
from rbc_core.runtime.base import Runtime, Timer
from rbc_core.wire.safety import ale
from rbc_core.wire.safety.masl import Masl
from rbc_core.wire.safety.release import Release

SILENT_PERIODS = 3
"""A link counts as failed when nothing has come on it for this many keep-alive periods."""
NORMAL_LINK_FIRST_S = 1.0
"""How long a caller that has only the redundant link waits for the normal one."""
SWITCHES = (ale.SWITCH_TO_NORMAL, ale.SWITCH_TO_REDUNDANT)
"""By the index of the link that is to become active."""


class ClassAConnection(Connection):
    def __init__(self, runtime: Runtime, profile: Profile, masl: Masl, keep_alive_s: float) -> None:
        super().__init__(runtime, profile, masl)
        self.active: Channel | None = None
        self._keep_alive_s = keep_alive_s
        self._heard_s: dict[Channel, float] = {}
        self._idle = True
        self._switching = False
        """We have asked for a switch, and have not yet seen the far end follow."""
        self._ticker: Timer | None = None

    def call(self, channel: Channel) -> None:
        self._adopt(channel)
        if self._confirm:
            self._warm(channel)
        elif channel.index == 0:
            self._call_on(channel)
        else:
            self._runtime.call_later(NORMAL_LINK_FIRST_S, lambda: self._call_on(channel))

    def answer(self, channel: Channel, request: ale.ConnectRequest) -> None:
        if self.active:
            channel.fail(Release("ALE", "a second CR came for a class A connection"))
            return
        self.active = channel
        super().answer(channel, request)
        self._begin()

    def join(self, channel: Channel, packet: bytes) -> bool:
        """As responder, take a link whose first packet is no CR. Only its address ties it to us."""
        if self.ended or not self._confirm or any(each.index == channel.index for each in self.channels):
            return False
        self._adopt(channel)
        self._warm(channel)
        self._receive(channel, packet)
        return True

    def close(self, release: Release | None = None) -> None:
        if self._ticker:
            self._ticker.cancel()
        super().close(release)

    def _adopt(self, channel: Channel) -> None:
        super()._adopt(channel)
        channel.in_step = True

    def _call_on(self, channel: Channel) -> None:
        if self.active is None and channel.open:
            self.active = channel
            self._put(channel, ale.CR, self.request)

    def _begin(self) -> None:
        """CR and CC have passed."""
        if not self.ended:
            self._ticker = self._runtime.call_every(self._keep_alive_s, self._tick)
            for channel in self.channels:
                self._warm(channel)

    def _warm(self, channel: Channel) -> None:
        channel.confirm()
        self._heard_s[channel] = self._runtime.now()
        if channel is not self.active:
            self._put(channel, ale.KEEP_ALIVE_STANDBY)

    def _tick(self) -> None:
        limit_s = SILENT_PERIODS * self._keep_alive_s
        # The other link is judged first, so that there is no switch to one that is as dead.
        for channel in sorted(self.channels, key=lambda each: each is self.active):
            if self._runtime.now() - self._heard_s[channel] > limit_s:
                channel.fail(Release("ALE", f"nothing came on the link for {limit_s:g} s", "transport"))
            elif channel is not self.active:
                self._put(channel, ale.KEEP_ALIVE_STANDBY)
            elif self._idle:
                self._put(channel, ale.KEEP_ALIVE_ACTIVE)
        self._idle = True

    def _put(self, channel: Channel, kind: int, body: bytes = b"") -> None:
        channel.send(self._profile.packet(channel.index, 0, kind, body))

    def _broadcast(self, kind: int, body: bytes) -> None:
        if self.active:
            self._idle = False
            self._put(self.active, kind, body)

    def _ask_for_switch(self, channel: Channel) -> None:
        self.active, self._switching = channel, True
        self._put(channel, SWITCHES[channel.index])

    def _lose(self, channel: Channel, release: Release) -> None:
        self._heard_s.pop(channel, None)
        others = [each for each in self.channels if each is not channel]
        if channel is self.active and not self._confirm:
            self._retire(others)
        elif channel is self.active and others:
            self._ask_for_switch(others[0])
        super()._lose(channel, release)

    def _receive(self, channel: Channel, packet: bytes) -> None:
        kind, body, active = packet[7], packet[ale.HEADER_BYTES :], self.active
        self._heard_s[channel] = self._runtime.now()
        if not self._confirm or active is None:
            if channel is active:
                super()._receive(channel, packet)
                if self._confirm:
                    self._begin()
            elif kind == ale.CC:
                self.end(Release("ALE", "the CC came on the link that did not carry the CR", ill_formed=True))
        elif kind == SWITCHES[channel.index]:
            # Where both ask at once for different links, the caller has its way.
            if channel is active or not (self._switching and self.masl.initiator):
                self.active, self._switching = channel, False
            if body:
                self._take(body)
        elif kind in (ale.DT, ale.KEEP_ALIVE_ACTIVE, ale.KEEP_ALIVE_STANDBY):
            if (channel is active) == (kind == ale.KEEP_ALIVE_STANDBY):
                self._ask_for_switch(active)
            elif channel is active:
                self._switching = False
            if kind == ale.DT:
                self._take(body)
        elif kind == ale.DI:
            super()._receive(channel, packet)
