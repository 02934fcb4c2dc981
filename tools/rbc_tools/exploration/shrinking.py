"""Making an episode as short and plain as it can be while the same thing still goes wrong."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

from rbc_tools.exploration.episode import Episode, Event

SHORTEST_WAIT_S = 4
"""No shorter one is worth a run."""

Test = Callable[[Episode], float | None]
"""When the fault shows in an episode, if it does."""


class Shrinker:
    def __init__(self, episode: Episode, at_s: float, test: Test, most_runs: int) -> None:
        self.best = episode
        """Always one that has been seen to show the fault."""
        self.runs = 0
        self._at_s = at_s
        self._test = test
        self._most_runs = most_runs
        self._tried: set[Episode] = set()

    def shrink(self) -> None:
        """The moves that save most come first, as the budget may end anywhere."""
        self._cut_tail()
        before = None
        while before != self.best:
            before = self.best
            self._drop_trains()
            self._drop_events()
            self._shorten_waits()
            self._make_plain()
            self._cut_tail()

    def _cut_tail(self) -> None:
        """A monitor may date a violation back to its cause, so more than that may be needed."""
        for spare_s in (0, 10, 40):
            end_s = math.ceil(self._at_s) + spare_s
            events = [each for each in self.best.events if each.at_s <= end_s]
            if end_s >= self.best.end_s or self._try(events, end_s):
                return

    def _drop_trains(self) -> None:
        trains = sorted({each.train for each in self.best.events})
        for group in (trains[len(trains) // 2 :], trains[: len(trains) // 2], *([each] for each in trains)):
            self._try(each for each in self.best.events if each.train not in group)

    def _drop_events(self) -> None:
        size = len(self.best.events)
        while size > 1:
            size = (size + 1) // 2
            for end in range(len(self.best.events), 0, -size):
                events = self.best.events
                self._try((*events[: max(end - size, 0)], *events[end:]))

    def _shorten_waits(self) -> None:
        for index in range(len(self.best.events)):
            for share in (0.0, 0.5):
                events = self.best.events
                wait_s = events[index].at_s - (events[index - 1].at_s if index else 0)
                saved_s = wait_s - int(wait_s * share)
                earlier = [replace(each, at_s=each.at_s - saved_s) for each in events[index:]]
                if saved_s >= SHORTEST_WAIT_S:
                    self._try((*events[:index], *earlier), self.best.end_s - saved_s)

    def _make_plain(self) -> None:
        for index, event in enumerate(self.best.events):
            if event.plainer:
                events, plain = self.best.events, replace(event, text=event.plainer, plainer=None)
                self._try((*events[:index], plain, *events[index + 1 :]))

    def _try(self, events: Iterable[Event], end_s: int | None = None) -> bool:
        candidate = Episode(self.best.id, tuple(events), self.best.end_s if end_s is None else end_s)
        if candidate == self.best or candidate in self._tried or self.runs >= self._most_runs:
            return False
        self._tried.add(candidate)
        self.runs += 1
        at_s = self._test(candidate)
        if at_s is not None:
            self.best, self._at_s = candidate, at_s
        return at_s is not None
