"""Faults in the protection against disasters (5.5.16, 6.10.7 to 6.10.10)."""

from collections.abc import Mapping

from rbc_core.line import DisasterArea, DisasterKind, Path
from rbc_defects.defect import defect
from rbc_reference.disasters import WARNING_TEXT, Disasters
from rbc_reference.location import Leg
from rbc_reference.outbox import Outbox
from rbc_reference.supervision import Supervision
from rbc_reference.train import StopCause, Train

LOOK_BACK_M = 5000
UNIT_LENGTH_M = 210


class _IgnoresSomeAreas(Disasters):
    def ignores(self, area: DisasterArea) -> bool:
        return True

    def take_states(self, states: Mapping[str, bool]) -> None:
        areas = self.line.disaster_areas
        super().take_states({id: active and not self.ignores(areas[id]) for id, active in states.items()})


@defect("earthquake-ignored", "5.5.16")
class EarthquakeIgnored(_IgnoresSomeAreas):
    """Only an intrusion counts as a disaster."""

    def ignores(self, area: DisasterArea) -> bool:
        return area.kind is DisasterKind.EARTHQUAKE


@defect("station-disaster-ignored", "5.5.16")
class StationDisasterIgnored(_IgnoresSomeAreas):
    """Disaster areas are looked for on block sections, and not on routes."""

    def ignores(self, area: DisasterArea) -> bool:
        return any(route.path.overlaps(area.spans) for route in self.line.routes.values())


@defect("disaster-states-unread", "7.2.2.1 7.2.2.2", should="7.2.2.1")
class DisasterStatesUnread(_IgnoresSomeAreas):
    """What the CBI says of disaster areas is not read."""


@defect("disaster-stops-only-supervised-trains", "6.10.7")
class DisasterStopsOnlySupervisedTrains(Disasters):
    """A train in a disaster area is stopped only if it has an MA."""

    def protect(self, train: Train) -> None:
        if train.legs or train.stops:
            super().protect(train)


class _JudgesFrontPart(Disasters):
    judged_m: int

    def protect(self, train: Train) -> None:
        if at := train.location:
            way = at.way_over(train.legs_reached)
            if train.stops or self.active_on(way.between(at.front_m - self.judged_m, way.end_m)):
                super().protect(train)


@defect("disaster-judged-by-front", "6.10.7")
class DisasterJudgedByFront(_JudgesFrontPart):
    """A train counts as out of a disaster area as soon as its front is."""

    judged_m = 1


@defect("disaster-judged-for-one-unit", "6.10.7")
class DisasterJudgedForOneUnit(_JudgesFrontPart):
    """Whether a train is still in a disaster area is judged as if it were a single unit."""

    judged_m = UNIT_LENGTH_M


@defect("disaster-in-own-section-missed", "6.10.8")
class DisasterInOwnSectionMissed(Disasters):
    """A disaster area ahead of a train, but in the section that it is in, neither stops nor holds it."""

    def protect(self, train: Train) -> None:
        if train.stops or (train.location and self.active_on(train.location.body)):
            super().protect(train)


@defect("disaster-ahead-not-shortened", "6.10.8")
class DisasterAheadNotShortened(Supervision):
    """An active disaster area keeps an MA from being extended, but shortens none."""

    def is_still_clear(self, train: Train, leg: Leg) -> bool:
        return not self.rbc.conditions.is_free_of_disaster(leg.segment) or super().is_still_clear(train, leg)


@defect("disaster-ahead-trips-train", "6.10.8")
class DisasterAheadTripsTrain(Supervision):
    """A train with a disaster area anywhere in its MA is stopped as if it were inside."""

    def cut_at(self, train: Train, kept: list[Leg], failed: Leg) -> list[Leg]:
        if not self.rbc.conditions.is_free_of_disaster(failed.segment):
            self.rbc.emergency.stop_unconditionally(train, StopCause.ROUTE_FAILED)
        return super().cut_at(train, kept, failed)


@defect("no-disaster-text-inside", "6.10.9 6.10.10")
class NoDisasterTextInside(Disasters):
    """A train that is stopped inside a disaster area gets no text."""

    def warn(self, train: Train, path: Path) -> None:
        if not train.stops:
            super().warn(train, path)


@defect("no-disaster-text-ahead", "6.10.9 6.10.10")
class NoDisasterTextAhead(Disasters):
    """A train whose MA is shortened for a disaster area gets no text."""

    def warn(self, train: Train, path: Path) -> None:
        if train.stops:
            super().warn(train, path)


@defect("disaster-text-only-once", "6.10.10", only="B")
class DisasterTextOnlyOnce(Disasters):
    """A train is not told again when an area is activated a second time."""

    def protect(self, train: Train) -> None:
        told = list(train.disasters_told)
        super().protect(train)
        train.disasters_told = list(dict.fromkeys((*told, *train.disasters_told)))


@defect("disaster-text-in-other-words", "6.10.10", only="B")
class DisasterTextInOtherWords(Outbox):
    """The text for an active disaster area is the one that says it has been lifted."""

    def post_text(self, train: Train, text: str) -> bool:
        return super().post_text(train, f"{text}解除" if text == WARNING_TEXT else text)


@defect("intrusion-ignored", "5.5.16")
class IntrusionIgnored(_IgnoresSomeAreas):
    """Only an earthquake counts as a disaster."""

    def ignores(self, area: DisasterArea) -> bool:
        return area.kind is not DisasterKind.EARTHQUAKE


@defect("disaster-seen-only-as-it-begins", "5.5.16")
class DisasterSeenOnlyAsItBegins(Disasters):
    """An area counts only once it has been reported inactive, so one that outlasts a restart is missed."""

    def install(self) -> None:
        super().install()
        self.seen_inactive: set[str] = set()

    def clear(self) -> None:
        super().clear()
        self.seen_inactive.clear()

    def take_states(self, states: Mapping[str, bool]) -> None:
        self.seen_inactive.update(id for id, active in states.items() if not active)
        super().take_states({id: active and id in self.seen_inactive for id, active in states.items()})


@defect("disaster-stops-train-beyond-it", "5.5.16")
class DisasterStopsTrainBeyondIt(Disasters):
    """A train is stopped for a disaster area that it left up to 5 km ago."""

    def protect(self, train: Train) -> None:
        at = train.location
        if at and self.active_on(
            self.line.walk(at.front, at.direction.opposite, LOOK_BACK_M, lambda _: None)
        ):
            self.rbc.emergency.stop_unconditionally(train, StopCause.DISASTER)
        else:
            super().protect(train)
