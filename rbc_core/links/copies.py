"""Telling a new message from the copy of one that another connection has already brought."""

from collections import deque
from collections.abc import Collection
from dataclasses import dataclass

from rbc_core.links.settings import Pairing


@dataclass(slots=True)
class _Original:
    at_s: float
    message: object
    awaited: set[Pairing]
    """The connections that may still bring a copy."""
    expected: frozenset[Pairing]
    """Those that were up when it came."""


class Copies:
    """No message has a number common to the connections, so a copy is known by its contents and its order.

    What one connection brings twice counts twice.
    """

    def __init__(self, pairings: Collection[Pairing], window_s: float, race_s: float) -> None:
        """Copies come at most `window_s` apart, and at most `race_s` on a connection that has been idle."""
        self._pairings = frozenset(pairings)
        self._window_s = window_s
        self._race_s = race_s
        self._originals: deque[_Original] = deque()
        self._idle: set[Pairing] = set()

    def clear(self) -> None:
        self._originals.clear()
        self._idle.clear()

    def is_new(self, message: object, pairing: Pairing, now: float, up: Collection[Pairing]) -> bool:
        originals = self._originals
        while originals and originals[0].at_s < now - self._window_s:
            expired = originals.popleft()
            self._idle |= expired.awaited & expired.expected
        if pairing in self._idle:
            # The sender uses one connection at a time, and has changed over: this one is not catching up.
            self._idle.discard(pairing)
            self._pass_over(pairing, now - self._race_s)
        for index, original in enumerate(originals):
            if pairing in original.awaited and original.message == message:
                for passed in range(index + 1):
                    originals[passed].awaited.discard(pairing)
                return False
        originals.append(_Original(now, message, set(self._pairings - {pairing}), frozenset(up)))
        return True

    def _pass_over(self, pairing: Pairing, before_s: float) -> None:
        for original in self._originals:
            if original.at_s < before_s:
                original.awaited.discard(pairing)
