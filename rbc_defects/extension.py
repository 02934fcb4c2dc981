"""Faults in what is checked before an authority is extended (6.4.3, 6.4.4)."""

from rbc_core.line import Segment, SegmentKind
from rbc_core.wire.ground.cbi import RouteState
from rbc_defects.defect import defect
from rbc_reference.conditions import Conditions


@defect("route-direction-unchecked", "6.4.3 6.4.4")
class RouteDirectionUnchecked(Conditions):
    """A route counts as set when one in the opposite direction is set from or to its signal."""

    def is_clear(self, section: Segment) -> bool:
        if super().is_clear(section):
            return True
        return section.is_route and any(
            route.direction is not section.direction
            and route.path.end == section.path.start
            and set(route.circuits) <= set(section.circuits)
            and self.route_is_set(route)
            for route in self.line.routes.values()
        )


@defect("line-direction-unchecked", "6.4.3 6.4.4")
class LineDirectionUnchecked(Conditions):
    """An MA is extended against the direction of the line."""

    def direction_agrees(self, block: Segment) -> bool:
        return self.rbc.interlockings.line_direction(block) is not None


@defect("missing-line-direction-accepted", "6.4.3 6.4.4")
class MissingLineDirectionAccepted(Conditions):
    """An MA is extended over a line that has no direction set."""

    def direction_agrees(self, block: Segment) -> bool:
        return self.rbc.interlockings.line_direction(block) is not block.direction.opposite


@defect("departure-direction-inverted", "6.4.3 6.4.4")
class DepartureDirectionInverted(Conditions):
    """Beyond a departure route the line direction is misread, so the MA goes on only against it."""

    def section_after(self, section: Segment) -> Segment | None:
        if section.kind is not SegmentKind.DEPARTURE:
            return super().section_after(section)
        return next((each for each in self.line.successors(section) if self.seems_clear(each)), None)

    def seems_clear(self, block: Segment) -> bool:
        against = self.rbc.interlockings.line_direction(block) is block.direction.opposite
        return against and self.is_in_area(block) and self.block_is_free(block)


@defect("block-state-unchecked", "6.4.3 6.4.4")
class BlockStateUnchecked(Conditions):
    """An MA is extended into an occupied block section, unless a registered train is known to be there."""

    def block_is_free(self, block: Segment) -> bool:
        return True


@defect("route-state-unchecked", "6.4.3 6.4.4")
class RouteStateUnchecked(Conditions):
    """With no route set at a home signal, the MA runs on to the main platform track."""

    def section_after(self, section: Segment) -> Segment | None:
        unset = (each for each in self.line.successors(section) if self.is_taken_for_set(each))
        return super().section_after(section) or next(unset, None)

    def is_taken_for_set(self, route: Segment) -> bool:
        main = route.kind is SegmentKind.RECEPTION and not route.diverging and self.is_in_area(route)
        return main and self.rbc.interlockings.route_state(route) is RouteState.NOT_SET


@defect("failed-route-accepted", "6.4.3 6.4.4")
class FailedRouteAccepted(Conditions):
    """An MA is extended over a route that the CBI reports as unavailable, having failed or been cancelled."""

    def is_clear(self, section: Segment) -> bool:
        interlockings = self.rbc.interlockings
        reported = section.is_route and section.cbi in interlockings.states
        failed = reported and interlockings.route_state(section) is RouteState.UNAVAILABLE
        return failed or super().is_clear(section)


@defect("disaster-unchecked", "6.4.4", only="B")
class DisasterUnchecked(Conditions):
    """An MA is extended into an active disaster area."""

    def is_free_of_disaster(self, section: Segment) -> bool:
        return True


@defect("points-unchecked", "6.4.4", only="B")
class PointsUnchecked(Conditions):
    """An MA is extended over a set route whose points lie wrong or are not detected."""

    def points_agree(self, route: Segment) -> bool:
        return True


@defect("signal-unchecked", "6.4.4", only="B")
class SignalUnchecked(Conditions):
    """An MA is extended over a set route whose signal shows the wrong aspect."""

    def signal_agrees(self, route: Segment) -> bool:
        return True


@defect("station-circuits-unchecked", "6.4.4", only="B")
class StationCircuitsUnchecked(Conditions):
    """An MA is extended over a set route with an occupied track circuit."""

    def circuits_are_free(self, route: Segment) -> bool:
        return True
