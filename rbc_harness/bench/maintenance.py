"""Looking at the maintenance unit through the device adapter."""

from rbc_core.alarms import Alarm
from rbc_harness.bench.rig import Rig
from rbc_harness.verdicts import Inconclusive
from rbc_stubs.recording import Received


class MaintenanceWatch:
    def __init__(self, rig: Rig) -> None:
        self.seen: list[Received[Alarm]] = []
        """Each is stamped with the time at which it was first looked at."""
        self._rig = rig
        self._newest_serial: int | None = None

    def begin(self) -> None:
        self._newest_serial = max((alarm.serial for alarm in self._rig.device.alarms()), default=-1)

    def look(self) -> None:
        rig = self._rig
        if self._newest_serial is None:
            raise Inconclusive("no earlier step has begun to watch the maintenance unit")
        for alarm in rig.device.alarms():
            if alarm.serial > self._newest_serial:
                self._newest_serial = alarm.serial
                self.seen.append(Received(rig.runtime.now(), rig.recorder.last_frame, alarm))
                rig.recorder.note("maintenance unit", f"shows {alarm.kind}: {alarm.text}")
