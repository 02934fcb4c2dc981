"""Faults in placing and numbering speed restrictions (6.7.12 to 6.7.19)."""

from collections.abc import Sequence
from dataclasses import replace

from rbc_core.line import Segment, SegmentKind, Span
from rbc_core.wire.ground.tsrs import MainLineExtent, Restriction, SidingExtent
from rbc_core.wire.radio import IRREVOCABLE_TSR
from rbc_defects.defect import defect
from rbc_reference.location import Leg, Location
from rbc_reference.restriction_notices import RestrictionNotices, TsrOnWay
from rbc_reference.restrictions import Restrictions, Tsr

Placed = tuple[tuple[Span, ...], str | None]


@defect("long-chain-flag-ignored", "6.7.12 6.7.13")
class LongChainFlagIgnored(Restrictions):
    """A chainage inside a long chain is taken for the same reading before it."""

    def place(self, restriction: Restriction) -> Placed:
        if isinstance(extent := restriction.extent, MainLineExtent):
            start, end = (replace(each, long_chain=False) for each in (extent.start, extent.end))
            restriction = replace(restriction, extent=replace(extent, start=start, end=end))
        return super().place(restriction)


@defect("tsr-length-from-chainages", "6.7.12 6.7.13")
class TsrLengthFromChainages(Restrictions):
    """A restriction is as long as the difference of its chainages, whatever breaks lie between."""

    def place(self, restriction: Restriction) -> Placed:
        spans, zone = super().place(restriction)
        extent = restriction.extent
        if spans and isinstance(extent, MainLineExtent) and extent.start.system == extent.end.system:
            length_m = abs(extent.end.metres - extent.start.metres)
            spans = (replace(spans[0], to_m=spans[0].from_m + length_m),)
        return spans, zone


@defect("two-chainage-systems-refused", "6.7.12 6.7.13")
class TwoChainageSystemsRefused(Restrictions):
    """A restriction whose ends lie in different chainage systems is refused."""

    def place(self, restriction: Restriction) -> Placed:
        extent = restriction.extent
        mixed = isinstance(extent, MainLineExtent) and extent.start.system != extent.end.system
        return ((), None) if mixed else super().place(restriction)


@defect("siding-zone-number-ignored", "6.7.12 6.7.13")
class SidingZoneNumberIgnored(Restrictions):
    """Every restriction in a siding goes to the station's first zone."""

    def place(self, restriction: Restriction) -> Placed:
        if isinstance(extent := restriction.extent, SidingExtent) and super().place(restriction)[0]:
            restriction = replace(restriction, extent=replace(extent, zone_number=1))
        return super().place(restriction)


@defect("siding-tsr-not-spread", "6.7.14 6.7.15")
class SidingTsrNotSpread(RestrictionNotices):
    """A restriction in a siding zone covers the siding, but not the rest of the route."""

    def touches(self, tsr: Tsr, route: Segment) -> bool:
        return not tsr.siding_zone and super().touches(tsr, route)


@defect("departure-route-not-spread", "6.7.14 6.7.15 6.7.19")
class DepartureRouteNotSpread(RestrictionNotices):
    """Only reception routes are restricted as a whole."""

    def touches(self, tsr: Tsr, route: Segment) -> bool:
        return route.kind is SegmentKind.RECEPTION and super().touches(tsr, route)


@defect("newest-tsr-spread", "6.7.14 6.7.15")
class NewestTsrSpread(RestrictionNotices):
    """Of several restrictions on a diverging route the newest covers it, not the lowest."""

    def touches(self, tsr: Tsr, route: Segment) -> bool:
        touches = super().touches
        return [each for each in self.rbc.restrictions.in_force.values() if touches(each, route)][-1:] == [
            tsr
        ]


@defect("tsr-identifiers-overrun", "6.7.16")
class TsrIdentifiersOverrun(Restrictions):
    """The identifiers run one past the configured range before they begin again."""

    def install(self) -> None:
        super().install()
        self.identities = range(self.identities.start, self.identities.stop + 1)


@defect("tsr-identifiers-unconfigured", "6.7.16")
class TsrIdentifiersUnconfigured(Restrictions):
    """The identifiers count from 0, whatever range is configured."""

    def install(self) -> None:
        super().install()
        self.identities = range(IRREVOCABLE_TSR)


@defect("straight-leg-tsr-ignored", "6.7.19", only="B")
class StraightLegTsrIgnored(RestrictionNotices):
    """A main-line restriction bears on a diverging route only where it lies on the route's own path."""

    def touches(self, tsr: Tsr, route: Segment) -> bool:
        return super().touches(tsr, route) and bool(tsr.siding_zone or route.path.overlaps(tsr.spans))


@defect("whole-route-tsr-leaves-station", "6.7.19", only="B")
class WholeRouteTsrLeavesStation(RestrictionNotices):
    """A restriction over a departure route runs 100 m on into the open line."""

    def along(self, location: Location, legs: Sequence[Leg]) -> list[TsrOnWay]:
        ends_m = [leg.end_m for leg in legs[:-1] if leg.segment.kind is SegmentKind.DEPARTURE]
        found = super().along(location, legs)
        return [each._replace(to_m=each.to_m + 100) if each.to_m in ends_m else each for each in found]


@defect("main-line-tsr-not-spread", "6.7.14 6.7.15 6.7.19")
class MainLineTsrNotSpread(RestrictionNotices):
    """Only a restriction in a siding zone holds for the whole of a diverging route."""

    def touches(self, tsr: Tsr, route: Segment) -> bool:
        return bool(tsr.siding_zone) and super().touches(tsr, route)


@defect("any-main-line-tsr-spread", "6.7.19", only="B")
class AnyMainLineTsrSpread(RestrictionNotices):
    """A restriction anywhere on the main line counts as bearing on the points of a diverging route."""

    def touches(self, tsr: Tsr, route: Segment) -> bool:
        tracks = {span.track for span in route.path.spans}
        on_main_line = not tsr.siding_zone and any(span.track in tracks for span in tsr.spans)
        return on_main_line or super().touches(tsr, route)


@defect("tsr-spread-on-straight-route", "6.7.14 6.7.15")
class TsrSpreadOnStraightRoute(RestrictionNotices):
    """A restriction on a straight route holds for the whole route, as on a diverging one."""

    def along(self, location: Location, legs: Sequence[Leg]) -> list[TsrOnWay]:
        legs = [replace(leg, segment=replace(leg.segment, diverging=leg.segment.is_route)) for leg in legs]
        return super().along(location, legs)
