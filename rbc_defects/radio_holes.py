"""Faults around radio holes."""

from rbc_core.line import Area, Direction, Extent, Path
from rbc_defects.defect import defect
from rbc_reference.outbox import Outbox
from rbc_reference.radio_holes import MAX_GRACE_S, RadioHoles
from rbc_reference.sessions import Sessions
from rbc_reference.train import Train


@defect("radio-hole-in-one-direction", "7.5.2.2")
class RadioHoleInOneDirection(RadioHoles):
    """A radio hole is announced to down trains only."""

    def announced_on(self, path: Path) -> list[Extent[Area]]:
        return super().announced_on(path) if path.direction is Direction.DOWN else []


@defect("news-lost-in-radio-hole", "6.4.6c 6.4.7d 6.7.3 6.7.4")
class NewsLostInRadioHole(Outbox):
    """What falls due while a train is in a radio hole counts as sent."""

    def wake(self, train: Train, delay_s: float = 0.0) -> None:
        if not train.in_contact and self.rbc.radio_holes.grace_s(train):
            train.queue.clear()
        super().wake(train, delay_s)


@defect("radio-hole-ends-registration", "6.4.6a 6.4.7a 6.10.11 6.10.12")
class RadioHoleEndsRegistration(Sessions):
    """A train whose bearer goes in an announced radio hole is forgotten at once."""

    def on_disconnected(self, engine: int) -> None:
        train = self.trains[engine]
        if self.rbc.radio_holes.grace_s(train):
            self.close(train)
        else:
            super().on_disconnected(engine)


@defect("radio-holes-unannounced", "7.5.2.2")
class RadioHolesUnannounced(RadioHoles):
    """No radio hole is announced."""

    def announced_on(self, path: Path) -> list[Extent[Area]]:
        return []


@defect("radio-hole-excuses-all-silence", "7.5.3")
class RadioHoleExcusesAllSilence(RadioHoles):
    """Once a train has been told of a radio hole, it may be silent for longer wherever it is."""

    def install(self) -> None:
        self.told: set[Train] = set()

    def grace_s(self, train: Train) -> float:
        if train.location and self.announced_on(train.location.way_over(train.legs).path):
            self.told.add(train)
        return MAX_GRACE_S if train in self.told else 0.0
