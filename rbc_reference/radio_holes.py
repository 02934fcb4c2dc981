"""Stretches without radio coverage, where a train's silence is no fault."""

from rbc_core.line import Area, Extent, Path
from rbc_reference.function import Function
from rbc_reference.train import Train

REPORT_GAP_S = 8.0
SLOWEST_MPS = 5.0
RECONNECTION_S = 10.0
MAX_GRACE_S = 300.0


class RadioHoles(Function):
    def announced_on(self, path: Path) -> list[Extent[Area]]:
        return self.line.radio_holes_on(path) if "radio_holes" in self.declared.options else []

    def grace_s(self, train: Train) -> float:
        """How much longer than usual the train may be silent: its time through a hole that it is about at."""
        location, report = train.location, train.report
        if not (self.line.radio_holes and train.legs and location and report):
            return 0.0
        way, speed_mps = location.way_over(train.legs), report.speed_kmh / 3.6
        for from_m, to_m, _ in self.announced_on(way.path):
            left_m = way.start_m + to_m - location.min_rear_m
            if left_m > 0 and way.start_m + from_m <= location.max_front_m + speed_mps * REPORT_GAP_S:
                return min(left_m / max(speed_mps, SLOWEST_MPS) + RECONNECTION_S, MAX_GRACE_S)
        return 0.0
