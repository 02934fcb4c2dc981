"""Timers that die with the power."""

import math
from collections.abc import Callable

from rbc_core.runtime.base import Runtime, Timer


class Timers:
    def __init__(self, runtime: Runtime) -> None:
        self.now = runtime.now
        self._runtime = runtime
        self._life = 0

    def at(self, when: float, action: Callable[[], object]) -> Timer:
        life = self._life
        return self._runtime.call_at(when, lambda: life == self._life and action())

    def after(self, delay_s: float, action: Callable[[], object]) -> Timer:
        return self.at(self.now() + delay_s, action)

    def every(self, period_s: float, action: Callable[[], object]) -> None:
        def tick(due: float) -> None:
            self.at(due + period_s, lambda: tick(due + period_s))
            action()

        first = self.now() + period_s
        self.at(first, lambda: tick(first))

    def stop_all(self) -> None:
        self._life += 1


class Watchdog:
    """Runs its action unless it is set again in time. Putting it off costs no new timer."""

    def __init__(self, timers: Timers, action: Callable[[], object]) -> None:
        self._timers = timers
        self._action = action
        self._timer: Timer | None = None
        self._armed_for = self._deadline = math.inf

    def set(self, delay_s: float) -> None:
        self._deadline = self._timers.now() + delay_s
        if self._deadline < self._armed_for:
            self._arm()

    def cancel(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._armed_for = math.inf

    def _arm(self) -> None:
        self.cancel()
        self._armed_for = self._deadline
        self._timer = self._timers.at(self._deadline, self._check)

    def _check(self) -> None:
        if self._deadline > self._armed_for:
            self._arm()
        else:
            self._armed_for = math.inf
            self._action()
