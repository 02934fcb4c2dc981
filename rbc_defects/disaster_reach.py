"""Disaster protection that misses a train or an area (6.10.7, 6.10.8)."""

from collections.abc import Mapping

from rbc_core.line import Direction
from rbc_defects.defect import defect
from rbc_reference.disasters import Disasters
from rbc_reference.location import Leg
from rbc_reference.supervision import Supervision
from rbc_reference.train import StopCause, Train


@defect("one-disaster-at-a-time", "6.10.7")
class OneDisasterAtATime(Disasters):
    """While one disaster area is active, the activation of another is ignored."""

    def take_states(self, states: Mapping[str, bool]) -> None:
        before = self.active
        super().take_states(states)
        self.active = [area for area in self.active if area in before] or self.active


@defect("disaster-stops-one-train", "6.10.7")
class DisasterStopsOneTrain(Disasters):
    """The search for trains in a disaster area ends with the first that is found."""

    def protect(self, train: Train) -> None:
        others = [each for each in self.rbc.sessions.trains.values() if each is not train]
        if not any(stop.cause is StopCause.DISASTER for other in others for stop in other.stops):
            super().protect(train)


@defect("disaster-ahead-ignored-running-up", "6.10.8")
class DisasterAheadIgnoredRunningUp(Supervision):
    """An up train's MA is not shortened for a disaster area."""

    def is_still_clear(self, train: Train, leg: Leg) -> bool:
        struck = not self.rbc.conditions.is_free_of_disaster(leg.segment)
        return (struck and leg.segment.direction is Direction.UP) or super().is_still_clear(train, leg)
