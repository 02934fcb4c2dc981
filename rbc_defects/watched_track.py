"""Failures within an authority that are missed in some places or phases (6.4.15 to 6.4.18, 6.4.22)."""

from rbc_core.line import SegmentKind
from rbc_core.wire.radio import Mode
from rbc_defects.defect import defect
from rbc_reference.authorities import TOPIC, Authorities
from rbc_reference.location import Leg
from rbc_reference.supervision import Supervision
from rbc_reference.train import Train


@defect("own-route-failure-ignored-in-co", "6.4.15 6.4.16")
class OwnRouteFailureIgnoredInCo(Supervision):
    """A train in CO gets no emergency stop when the route that it is in fails."""

    def on_own_route_failed(self, train: Train, leg: Leg) -> None:
        if train.mode != Mode.CO:
            super().on_own_route_failed(train, leg)


@defect("own-diverging-route-unwatched", "6.4.15 6.4.16")
class OwnDivergingRouteUnwatched(Supervision):
    """A train gets no emergency stop when a diverging route fails under it."""

    def on_own_route_failed(self, train: Train, leg: Leg) -> None:
        if not leg.segment.diverging:
            super().on_own_route_failed(train, leg)


@defect("train-off-authority-runs-on", "6.4.15 6.4.16")
class TrainOffAuthorityRunsOn(Supervision):
    """A train that turns up in a route that has failed meanwhile is struck off, but not stopped."""

    def on_outside_authority(self, train: Train) -> None:
        self.rbc.authorities.withdraw(train)


class _Overlooks(Supervision):
    def overlooks(self, train: Train, leg: Leg) -> bool:
        return False

    def is_still_clear(self, train: Train, leg: Leg) -> bool:
        return self.overlooks(train, leg) or super().is_still_clear(train, leg)

    def is_occupied_block(self, leg: Leg) -> bool:
        return not leg.segment.is_route and self.is_taken(leg.segment)


@defect("departure-ahead-unwatched", "6.4.17 6.4.18")
class DepartureAheadUnwatched(_Overlooks):
    """An MA through a station is not shortened when the departure route fails."""

    def overlooks(self, train: Train, leg: Leg) -> bool:
        return leg.segment.kind is SegmentKind.DEPARTURE or super().overlooks(train, leg)


@defect("routes-unwatched-in-handover", "6.4.17 6.4.18")
class RoutesUnwatchedInHandover(_Overlooks):
    """While a train is being handed over, a route that fails before the border stays in its MA."""

    def overlooks(self, train: Train, leg: Leg) -> bool:
        handing_over = self.rbc.handing_over.of(train) is not None
        return (handing_over and leg.segment.is_route) or super().overlooks(train, leg)


@defect("last-section-unwatched", "6.4.22", only="B")
class LastSectionUnwatched(_Overlooks):
    """The search for occupied block sections stops one short of the end of the MA."""

    def overlooks(self, train: Train, leg: Leg) -> bool:
        last = bool(train.legs) and leg is train.legs[-1]
        return (last and self.is_occupied_block(leg)) or super().overlooks(train, leg)


@defect("second-section-unwatched", "6.4.22", only="B")
class SecondSectionUnwatched(_Overlooks):
    """The search for occupied block sections begins one too far on, with the third ahead."""

    def overlooks(self, train: Train, leg: Leg) -> bool:
        second = leg in train.legs[len(train.legs_reached) + 1 :][:1]
        return (second and self.is_occupied_block(leg)) or super().overlooks(train, leg)


@defect("sections-beyond-station-unwatched", "6.4.22", only="B")
class SectionsBeyondStationUnwatched(_Overlooks):
    """The search for occupied block sections ends at the first route ahead."""

    def overlooks(self, train: Train, leg: Leg) -> bool:
        ahead = train.legs[len(train.legs_reached) :]
        beyond = any(each.segment.is_route and each.start_m < leg.start_m for each in ahead)
        return (beyond and self.is_occupied_block(leg)) or super().overlooks(train, leg)


@defect("shortening-waits-for-acknowledgement", "6.4.22", only="B")
class ShorteningWaitsForAcknowledgement(Authorities):
    """A shortened MA is held back while the one before is unacknowledged, and goes as its repeat."""

    def send_shortened(self, train: Train) -> None:
        if TOPIC not in train.unacknowledged:
            super().send_shortened(train)
