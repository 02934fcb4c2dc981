"""Watching what the peers receive: what must come, what must not, and what must come on time."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from rbc_harness.bench.rig import Rig
from rbc_harness.verdicts import Failure, Inconclusive
from rbc_stubs.recording import Received

T = TypeVar("T")
Find = Callable[[], Received[T] | None]
SHORTEST_STALL_S = 0.05
"""Every host is this late now and then, whatever the tolerance."""


class Witness:
    """A `Then` looks at all that came since the latest run of `When` steps began, or else since the start."""

    def __init__(self, rig: Rig) -> None:
        self.window_frame = rig.recorder.last_frame
        self.window_s = self.stimulus_s = rig.runtime.now()
        self.latest_match: Received[Any] | None = None
        self.unproven_silence: str | None = None
        """A silence after which the device has not yet been seen to answer."""
        self.worst_stall_s = 0.0
        self._rig = rig
        self._runtime = rig.runtime
        self._tolerance_s = rig.setup.file.tolerance.time_s
        self._silence_frame = 0
        self._take_stall_s()

    def open_window(self) -> None:
        """Answers still on their way belong to the steps before. A running train cannot wait for them."""
        trains = self._rig.trains
        if any(each.unit.radio.up for each in trains) and not any(
            each.unit.body.speed_mps for each in trains
        ):
            self.await_answers()
        self.window_frame, self.window_s = self._rig.recorder.last_frame, self._runtime.now()

    def await_answers(self) -> None:
        """Let the rest of the reaction time pass."""
        self._runtime.run_for(max(self.stimulus_s + self._rig.patience_s - self._runtime.now(), 0.0))

    def stimulus_given(self) -> None:
        self.stimulus_s = self._runtime.now()

    def first(
        self, inbox: Sequence[Received[T]], matches: Callable[[Received[T]], object], ever: bool = False
    ) -> Find[T]:
        """Searches a growing inbox, each entry once. `ever` goes back to the scenario's start."""
        after_frame = -1 if ever else self.window_frame
        index = 0

        def find() -> Received[T] | None:
            nonlocal index
            while index < len(inbox):
                if inbox[index].frame > after_frame and matches(inbox[index]):
                    return inbox[index]
                index += 1
            return None

        return find

    def expect(
        self,
        expected: str,
        find: Find[T],
        seen: Callable[[], str],
        extra_s: float = 0.0,
        since: Callable[[], float] | None = None,
    ) -> Received[T]:
        """It must come within the declared reaction time of the stimulus, or of the match before it.

        Where `find` gives the latest word on a state, `since` says when that began: a repeat is not late.
        """
        allowed_s = self._rig.patience_s + extra_s
        deadline_s = self.stimulus_s + allowed_s
        self._runtime.run_until(find, deadline_s - self._runtime.now())
        found = find()
        if found is None:
            raise self.failure(f"{expected} within {allowed_s:g} s", seen())
        came_s = min(since(), found.at_s) if since else found.at_s
        if came_s > deadline_s:
            raise self.failure(
                f"{expected} within {allowed_s:g} s", f"it after {came_s - self.stimulus_s:.1f} s", found
            )
        self._matched(found)
        return found

    def expect_timer(
        self,
        event: str,
        find: Find[T],
        start_s: float,
        period_s: float,
        extra_s: float = 0.0,
        may_be_early: bool = False,
        since: str = "its last message",
    ) -> None:
        """A timer that began at `start_s`, with `since`. `extra_s` is what the news may take on its way."""
        limit = "at most " if may_be_early else ""
        expected = f"{event} {limit}{period_s:g} s (±{self._tolerance_s:g} s) after {since}"
        earliest_s = 0.0 if may_be_early else period_s - self._tolerance_s
        latest_s = period_s + self._tolerance_s + extra_s
        self._runtime.run_until(find, start_s + latest_s - self._runtime.now())
        found = find()
        if found is None:
            raise self.failure(expected, f"it had not happened after {latest_s:g} s")
        if not earliest_s <= found.at_s - start_s <= latest_s:
            raise self.failure(expected, f"it happened after {found.at_s - start_s:.1f} s", found)
        if stall := self.stall():
            raise Inconclusive(f"the time cannot be judged: {stall}")
        self._matched(found)

    def forbid(
        self, expected: str, find: Find[T], seen: Callable[[Received[T]], str], duration_s: float
    ) -> None:
        """Watch for the stated time, and never for less than the device may take to answer twice."""
        duration_s = max(duration_s, 2 * self._rig.patience_s)
        self._refuse(f"{expected} for {duration_s:g} s", find, seen, duration_s)
        self.unproven_silence, self._silence_frame = expected, self._rig.recorder.last_frame

    def confirm_lasting(self, expected: str, find: Find[T], seen: Callable[[Received[T]], str]) -> None:
        """The answer just seen must not be taken back straight away."""
        self._refuse(expected, find, seen, self._rig.patience_s)

    def failure(self, expected: str, seen: str, evidence: Received[Any] | None = None) -> Failure:
        at_s = evidence.at_s if evidence else self._runtime.now()
        recorder = self._rig.recorder
        frame = evidence.frame if evidence else recorder.last_frame
        return Failure(expected, seen, at_s - recorder.trace.start_s, frame)

    def stall(self) -> str | None:
        self.worst_stall_s = max(self.worst_stall_s, self._take_stall_s())
        if self.worst_stall_s > max(self._tolerance_s, SHORTEST_STALL_S):
            return f"this host fell {self.worst_stall_s:.1f} s behind, more than the tolerance"
        return None

    def _take_stall_s(self) -> float:
        return max(self._rig.device.take_stall_s(), self._runtime.take_worst_lateness())

    def _refuse(
        self, expected: str, find: Find[T], seen: Callable[[Received[T]], str], duration_s: float
    ) -> None:
        self._runtime.run_until(find, duration_s)
        if found := find():
            raise self.failure(expected, seen(found), found)

    def _matched(self, found: Received[Any]) -> None:
        self.latest_match = found
        self.stimulus_s = max(self.stimulus_s, found.at_s)
        if found.frame > self._silence_frame:
            self.unproven_silence = None
