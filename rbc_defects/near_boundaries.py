"""Faults with a train at a border or a level boundary, or that starts its mission in an odd place."""

from rbc_core.line import Position, Segment
from rbc_defects.defect import defect
from rbc_reference.handover.accepting import Accepting
from rbc_reference.handover.transaction import Crossing
from rbc_reference.location import Leg, Location
from rbc_reference.on_sight import OnSight
from rbc_reference.supervision import Supervision
from rbc_reference.train import Train


@defect("takeover-from-border-group-only", "6.6.19")
class TakeoverFromBorderGroupOnly(Accepting):
    """A train is taken over only from a report that has the border between its LRBG or rear and its front."""

    def has_passed_border(self, location: Location, crossing: Crossing) -> bool:
        in_sight = self.rbc.positions.border_m(location, crossing) is not None
        return in_sight and super().has_passed_border(location, crossing)


@defect("boundary-doubt-never-settled", "6.5.1b 6.5.2c 6.5.3b")
class BoundaryDoubtNeverSettled(Supervision):
    """An occupation beyond a level boundary that may at first be the train's own is taken to stay so."""

    def install(self) -> None:
        self.doubted: set[tuple[Train, Segment]] = set()

    def may_have_crossed(self, train: Train, location: Location, leg: Leg) -> bool:
        if super().may_have_crossed(train, location, leg):
            self.doubted.add((train, leg.segment))
        return (train, leg.segment) in self.doubted and self.is_taken(leg.segment, leg.call_on)


@defect("mission-starts-towards-disaster", "6.10.8")
class MissionStartsTowardsDisaster(OnSight):
    """A first authority runs to the end of the train's section, though a disaster area there is active."""

    def own_leg(self, train: Train, location: Location) -> Leg | None:
        disasters = self.rbc.disasters
        active, disasters.active = disasters.active, []
        try:
            return super().own_leg(train, location)
        finally:
            disasters.active = active


@defect("route-of-new-mission-unwatched", "6.4.15 6.4.16")
class RouteOfNewMissionUnwatched(OnSight):
    """A train that starts its mission within a route is taken to stand on a platform track with none."""

    def section_at(self, front: Position, location: Location) -> tuple[Segment | None, bool]:
        section, _ = super().section_at(front, location)
        return section, section is not None and section.is_route
