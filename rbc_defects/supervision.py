"""Faults in the reaction to failed track inside an authority (6.4.15 to 6.4.18, 6.4.22)."""

from rbc_core.line import Direction, SegmentKind
from rbc_core.wire.ground.cbi import RouteState
from rbc_defects.defect import defect
from rbc_reference.authorities import Authorities
from rbc_reference.location import Leg
from rbc_reference.supervision import Supervision
from rbc_reference.train import Train


@defect("own-route-failure-ignored", "6.4.15 6.4.16")
class OwnRouteFailureIgnored(Supervision):
    """A train gets no emergency stop when the route that it is in fails."""

    def on_own_route_failed(self, train: Train, leg: Leg) -> None:
        pass


@defect("own-departure-failure-ignored", "6.4.15 6.4.16")
class OwnDepartureFailureIgnored(Supervision):
    """A train is stopped when its reception route fails under it, but not when its departure route does."""

    def on_own_route_failed(self, train: Train, leg: Leg) -> None:
        if leg.segment.kind is not SegmentKind.DEPARTURE:
            super().on_own_route_failed(train, leg)


@defect("release-and-failure-confused", "6.4.15 6.4.16")
class ReleaseAndFailureConfused(Supervision):
    """Two route states are confused: a train is stopped when its route is released, but not when it fails."""

    def check_own_route(self, train: Train) -> None:
        for leg in train.legs_reached:
            watched = leg.segment.is_route and not leg.routeless and leg in train.legs_in_use
            if watched and self.rbc.interlockings.route_state(leg.segment) is RouteState.NOT_SET:
                self.on_own_route_failed(train, leg)


@defect("failed-route-ahead-ignored", "6.4.17 6.4.18")
class FailedRouteAheadIgnored(Supervision):
    """An MA is not shortened when a route within it becomes unavailable."""

    def is_still_clear(self, train: Train, leg: Leg) -> bool:
        section = leg.segment
        failed = section.is_route and self.rbc.interlockings.route_state(section) is RouteState.UNAVAILABLE
        return failed or super().is_still_clear(train, leg)


def _first_lost(train: Train, legs: list[Leg]) -> Leg | None:
    """The leg at whose start an authority is being shortened."""
    return train.legs[len(legs)] if len(legs) < len(train.legs) else None


@defect("shortened-to-end-of-failed-route", "6.4.17 6.4.18")
class ShortenedToEndOfFailedRoute(Authorities):
    """When a route ahead fails, the MA is shortened to its end, not to its signal."""

    def grant(self, train: Train, legs: list[Leg]) -> None:
        lost = _first_lost(train, legs)
        legs = [*legs, lost] if lost and lost.segment.is_route else legs
        if not lost or legs != train.legs:
            super().grant(train, legs)


class _IgnoresOccupiedBlock(Supervision):
    def is_still_clear(self, train: Train, leg: Leg) -> bool:
        occupied = not leg.segment.is_route and self.is_taken(leg.segment)
        return (occupied and self.overlooks(train, leg)) or super().is_still_clear(train, leg)

    def overlooks(self, train: Train, leg: Leg) -> bool:
        return False


@defect("occupation-ahead-ignored", "6.4.22", only="B")
class OccupationAheadIgnored(_IgnoresOccupiedBlock):
    """An MA is not shortened when a block section further ahead becomes occupied."""

    def overlooks(self, train: Train, leg: Leg) -> bool:
        return True


@defect("occupation-ahead-ignored-up", "6.4.22", only="B")
class OccupationAheadIgnoredUp(_IgnoresOccupiedBlock):
    """For up trains only, an MA is not shortened when a block section further ahead becomes occupied."""

    def overlooks(self, train: Train, leg: Leg) -> bool:
        return leg.segment.direction is Direction.UP or super().overlooks(train, leg)


@defect("occupation-ahead-first-train-only", "6.4.22", only="B")
class OccupationAheadFirstTrainOnly(_IgnoresOccupiedBlock):
    """Only the first registered train has its MA shortened for an occupied block section further ahead."""

    def overlooks(self, train: Train, leg: Leg) -> bool:
        return train not in self.rbc.registration.registered[:1] or super().overlooks(train, leg)


@defect("shortened-one-section-late", "6.4.22", only="B")
class ShortenedOneSectionLate(Authorities):
    """The MA is shortened to the end of the occupied block section, not to its start."""

    def grant(self, train: Train, legs: list[Leg]) -> None:
        lost = _first_lost(train, legs)
        legs = [*legs, lost] if lost and not lost.segment.is_route else legs
        if not lost or legs != train.legs:
            super().grant(train, legs)


@defect("shortened-one-section-early", "6.4.22", only="B")
class ShortenedOneSectionEarly(Authorities):
    """The MA is shortened to the start of the section before the occupied one."""

    def grant(self, train: Train, legs: list[Leg]) -> None:
        lost = _first_lost(train, legs)
        spare = len(legs) > len(train.legs_reached)
        super().grant(train, legs[:-1] if lost and spare and not lost.segment.is_route else legs)
