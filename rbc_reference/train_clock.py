"""The RBC's estimate of a train's clock, from which it stamps its messages."""

from rbc_core.wire.radio import UNKNOWN_TIME

TICK_S = 0.01
_WRAP = 1 << 32
# Counting a little slowly keeps the estimate behind a train whose clock drifts.
_TICKS_PER_S = 0.999 / TICK_S


class TrainClock:
    """Ticks are counted on without wrapping, and wrapped when they are sent."""

    def __init__(self) -> None:
        self._newest: int | None = None
        self._known_ticks = 0
        self._known_at = 0.0
        self._last_given = -1

    def observe(self, stamp: int, now: float) -> bool:
        """False for a stamp that is no newer than one seen before, or unknown."""
        if stamp == UNKNOWN_TIME:
            return False
        if self._newest is None:
            self._newest = self._known_ticks = stamp
            self._known_at = now
            return True
        advance = (stamp - self._newest) % _WRAP
        if not 0 < advance < _WRAP // 2:
            return False
        self._newest += advance
        if self._newest > self._estimate(now):
            self._known_ticks, self._known_at = self._newest, now
        return True

    def is_ready(self, now: float) -> bool:
        """Stamps must rise, so only one message can go in each tick."""
        ticks = self._estimate(now)
        return self._newest is not None and ticks > self._last_given and ticks % _WRAP != UNKNOWN_TIME

    def take_stamp(self, now: float) -> int:
        self._last_given = self._estimate(now)
        return self._last_given % _WRAP

    def _estimate(self, now: float) -> int:
        return self._known_ticks + int((now - self._known_at) * _TICKS_PER_S)
