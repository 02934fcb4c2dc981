"""Disaster areas (6.10.7 to 6.10.10). The conditions of an authority keep trains out of them."""

from collections.abc import Mapping

from rbc_core.line import Path
from rbc_reference.function import Function
from rbc_reference.train import StopCause, Train

WARNING_TEXT = "灾害区"


class Disasters(Function):
    def install(self) -> None:
        self.active: list[str] = []
        """An area stays active while its CBI is lost."""

    def clear(self) -> None:
        self.active.clear()  # 6.1.2a, 6.1.3a

    def take_states(self, states: Mapping[str, bool]) -> None:
        if "disaster_areas" in self.declared.functions:
            others = [area for area in self.active if area not in states]
            self.active = others + [area for area, active in states.items() if active]

    def active_on(self, path: Path) -> list[str]:
        return [area for area in self.active if path.overlaps(self.line.disaster_areas[area].spans)]

    def protect(self, train: Train) -> None:
        """6.10.7. An area further on in the train's own section counts too: no MA could end short of it."""
        if train.disasters_told:
            train.disasters_told = [area for area in train.disasters_told if area in self.active]
        location = train.location
        if self.active and location and train.registered:
            way = location.way_over(train.legs_reached)
            path = way.between(location.rear_m, way.end_m)
            if self.active_on(path):
                self.rbc.emergency.stop_unconditionally(train, StopCause.DISASTER)
                self.warn(train, path)
                return
        self.rbc.emergency.lift(train, StopCause.DISASTER)

    def warn(self, train: Train, path: Path) -> None:
        """6.10.9, 6.10.10"""
        if new := [area for area in self.active_on(path) if area not in train.disasters_told]:
            train.disasters_told += new
            self.rbc.outbox.post_text(train, WARNING_TEXT)
