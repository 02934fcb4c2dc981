"""One TCP connection carrying ALE packets, with the tap and the fault filter on it."""

from collections.abc import Callable, Iterable
from typing import Protocol

from rbc_core.runtime.base import Runtime, Stream, Timer
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.safety.ale import Framer, is_one_packet
from rbc_core.wire.safety.release import Release

Tap = Callable[[bool, int, bytes], None]
"""Sent by us, link index, whole ALE packet (or received bytes that make none)."""

OutgoingFilter = Callable[[int, bytes], Iterable[bytes]]
"""Link index and whole ALE packet to the packets that are really sent."""


class Hooks(Protocol):
    tap: Tap | None
    outgoing_filter: OutgoingFilter | None


def ignore(*_: object) -> None:
    """The callback of those who have set none."""


class Channel:
    def __init__(self, stream: Stream, index: int, hooks: Hooks) -> None:
        self.index = index
        self.hooks = hooks
        self.open = True
        self.confirmed = False
        """CR and CC have both passed on it."""
        self.in_step = False
        """It is known to carry the connection's packets, with none missing."""
        self.held: list[tuple[int, bytes]] = []
        """Sequence numbers and bodies that wait until it is in step."""
        self.on_packet: Callable[[Channel, bytes], None] = ignore
        self.on_lost: Callable[[Channel, Release], None] = ignore
        self._stream = stream
        self._framer = Framer()
        self._time_limit: Timer | None = None
        stream.on_data = self._read
        stream.on_close = lambda: self.fail(Release("TCP", "the far end closed the connection", "transport"))

    def send(self, packet: bytes) -> None:
        outgoing_filter = self.hooks.outgoing_filter
        if outgoing_filter is None:
            self.write(packet)
        elif self.open:
            for replacement in outgoing_filter(self.index, packet):
                self.write(replacement)

    def write(self, packet: bytes) -> None:
        if self.open:
            self._stream.write(packet)
            if self.hooks.tap:
                self.hooks.tap(True, self.index, packet)

    def confirm_within(self, runtime: Runtime, limit_s: float, awaited: str) -> None:
        late = Release("ALE", f"no {awaited} within {limit_s:g} s")
        self._time_limit = runtime.call_later(limit_s, lambda: self.fail(late))

    def confirm(self) -> None:
        self.confirmed = True
        if self._time_limit:
            self._time_limit.cancel()

    def close(self) -> None:
        self.open = False
        self._stream.close()
        if self._time_limit:
            self._time_limit.cancel()

    def fail(self, release: Release) -> None:
        """Close, and tell whoever uses the channel."""
        if self.open:
            self.close()
            self._tap_leftover()
            self.on_lost(self, release)

    def _tap_leftover(self) -> None:
        leftover, self._framer.pending = self._framer.pending, b""
        if leftover and self.hooks.tap:
            self.hooks.tap(False, self.index, leftover)

    def _read(self, data: bytes) -> None:
        if not self._framer.pending and is_one_packet(data):
            self._deliver(data)
        else:
            self._cut_and_deliver(data)

    def _deliver(self, packet: bytes) -> None:
        if self.hooks.tap:
            self.hooks.tap(False, self.index, packet)
        if self.open:
            self.on_packet(self, packet)

    def _cut_and_deliver(self, data: bytes) -> None:
        # Cut first: a DecodeError that a user's callback raises must not pass for one of the stream's.
        packets: list[bytes] = []
        broken: Release | None = None
        try:
            for packet in self._framer.feed(data):
                packets.append(packet)
        except DecodeError as error:
            broken = unreadable(error)
        for packet in packets:
            self._deliver(packet)
        if broken:
            self.fail(broken)
        if not self.open:
            self._tap_leftover()


def unreadable(error: DecodeError) -> Release:
    return Release("ALE", f"{error.field} at byte {error.offset}: {error.cause}", ill_formed=True)
