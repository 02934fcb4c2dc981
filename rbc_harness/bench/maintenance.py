"""Looking at the maintenance unit through the device adapter."""

from collections.abc import Callable

from rbc_core.alarms import Alarm
from rbc_harness.bench.rig import Rig
from rbc_harness.verdicts import Inconclusive
from rbc_stubs.recording import Received

SHORTEST_PAUSE_S = 0.1
LOOKS_PER_TOLERANCE = 4
ANSWERS_TO_SHOW = 2
"""One for the RBC to act, and one for its maintenance unit to follow."""


class MaintenanceWatch:
    def __init__(self, rig: Rig) -> None:
        self.seen: list[Received[Alarm]] = []
        """Each is stamped with the time at which it was first looked at."""
        self.absent_at_s: dict[int, float] = {}
        """By serial: when the look before that one began."""
        self.pause_s = max(rig.setup.file.tolerance.time_s / LOOKS_PER_TOLERANCE, SHORTEST_PAUSE_S)
        self._rig = rig
        self._newest_serial: int | None = None
        self._looked_s = 0.0

    def begin(self) -> None:
        self._looked_s = self._rig.runtime.now()
        self._newest_serial = max((alarm.serial for alarm in self._rig.device.alarms()), default=-1)

    def look(self) -> None:
        rig = self._rig
        if self._newest_serial is None:
            raise Inconclusive("no earlier step has begun to watch the maintenance unit")
        before_s, self._looked_s = self._looked_s, rig.runtime.now()
        for alarm in rig.device.alarms():
            if alarm.serial > self._newest_serial:
                self._newest_serial = alarm.serial
                self.absent_at_s[alarm.serial] = before_s
                self.seen.append(Received(rig.runtime.now(), rig.recorder.last_frame, alarm))
                rig.recorder.note("maintenance unit", f"shows {alarm.kind}: {self.quote(alarm.text)}")

    def quote(self, text: str) -> str:
        """A device's own words, fit for a report even if it gives a key away."""
        return self._rig.setup.keys.hidden_in(text)

    def await_shown(self, fault: Callable[[], str | None], extra_s: float = 0.0) -> str | None:
        """Look until nothing is wrong with what is shown. Returns what still is when the time is up."""
        runtime = self._rig.runtime
        deadline_s = runtime.now() + ANSWERS_TO_SHOW * self._rig.patience_s + extra_s
        while True:
            last_look = runtime.now() >= deadline_s
            if not (found := fault()) or last_look:
                return found and self.quote(found)
            runtime.run_for(self.pause_s * LOOKS_PER_TOLERANCE)

    def follow(self, done: Callable[[], object], until_s: float) -> None:
        """Look again and again. Unless `done` comes first, the last look begins at `until_s` or later."""
        runtime = self._rig.runtime
        self.look()
        while not done() and self._looked_s < until_s - 1e-6:
            runtime.run_for(max(min(self.pause_s, until_s - runtime.now()), 0.0))
            self.look()
