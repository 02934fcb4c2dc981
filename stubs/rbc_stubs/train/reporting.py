"""When the on-board unit reports its position and asks for an authority, as packets 57 and 58 order."""

import math

from rbc_core.wire.radio import Packet
from rbc_stubs.train.odometry import Odometry
from rbc_stubs.train.track_data import Reference

OFF = 255
DEFAULT_REQUEST_CYCLE_S = 60.0
DEFAULT_REPORT_CYCLE_S = 6.0
"""Until the RBC orders otherwise, so that it never takes a waiting train for a silent one."""
REPORT_NOW, AT_EVERY_GROUP, NOT_AT_GROUPS = 0, 1, 2
"""M_LOC."""


class ReportSchedule:
    def __init__(self, odometry: Odometry, train_length_m: float) -> None:
        self.at_every_group = True
        self._odometry = odometry
        self._train_length_m = train_length_m
        self._cycle_s, self._cycle_m = DEFAULT_REPORT_CYCLE_S, math.inf
        self._last_s, self._last_m = -math.inf, 0.0
        self._ordered = False
        self._front_marks_m: list[float] = []
        self._rear_marks_m: list[float] = []

    def read(self, packet: Packet, reference: Reference | None) -> None:
        self._cycle_s = math.inf if packet["T_CYCLOC"] == OFF else packet["T_CYCLOC"]
        self._cycle_m = packet.metres("D_CYCLOC") or math.inf
        self._ordered = packet["M_LOC"] == REPORT_NOW
        if packet["M_LOC"] in (AT_EVERY_GROUP, NOT_AT_GROUPS):
            self.at_every_group = packet["M_LOC"] == AT_EVERY_GROUP
        entries = packet.entries("locations")
        marks = list(zip(reference.starts(entries, "D_LOC"), entries, strict=True)) if reference else []
        self._front_marks_m = [at_m for at_m, entry in marks if entry["Q_LGTLOC"]]
        self._rear_marks_m = [at_m for at_m, entry in marks if not entry["Q_LGTLOC"]]

    def reported(self, now_s: float) -> None:
        self._last_s, self._last_m, self._ordered = now_s, self._odometry.front_m, False
        self._front_marks_m = [at_m for at_m in self._front_marks_m if at_m > self._odometry.max_front_m]
        self._rear_marks_m = [at_m for at_m in self._rear_marks_m if at_m > self._min_rear_m]

    def is_due(self, now_s: float) -> bool:
        return (
            self._ordered
            or (self._cycle_s < math.inf and now_s - self._last_s >= self._cycle_s)
            or self._odometry.front_m - self._last_m >= self._cycle_m
            or any(at_m <= self._odometry.max_front_m for at_m in self._front_marks_m)
            or any(at_m <= self._min_rear_m for at_m in self._rear_marks_m)
        )

    @property
    def _min_rear_m(self) -> float:
        return self._odometry.min_front_m - self._train_length_m


class RequestSchedule:
    def __init__(self) -> None:
        self.lead_s: float | None = None
        """How long before it must brake the train asks for more."""
        self._cycle_s = DEFAULT_REQUEST_CYCLE_S
        self._last_s = -math.inf

    def read(self, packet: Packet) -> None:
        self.lead_s = None if packet["T_MAR"] == OFF else packet["T_MAR"]
        self._cycle_s = math.inf if packet["T_CYCRQST"] == OFF else packet["T_CYCRQST"]

    def requested(self, now_s: float) -> None:
        self._last_s = now_s

    def answered(self) -> None:
        self._last_s = -math.inf

    def may_repeat(self, now_s: float) -> bool:
        return now_s - self._last_s >= self._cycle_s
