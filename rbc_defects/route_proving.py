"""Gaps in Type B's check of a route against its signal, points and circuits (7.2.3.3 to 7.2.3.5)."""

from dataclasses import replace

from rbc_core.line import PointPosition, Segment, SegmentKind
from rbc_defects.defect import defect
from rbc_reference.conditions import Conditions


@defect("starting-signal-unchecked", "7.2.3.3", only="B")
class StartingSignalUnchecked(Conditions):
    """Home signals are checked against their routes, but starting signals are not."""

    def signal_agrees(self, route: Segment) -> bool:
        return route.kind is SegmentKind.DEPARTURE or super().signal_agrees(route)


@defect("undetected-points-agree", "7.2.3.4", only="B")
class UndetectedPointsAgree(Conditions):
    """Points disagree with a route only if they are detected in the other position."""

    def points_agree(self, route: Segment) -> bool:
        raw = self.rbc.interlockings.raw_states(route.cbi)
        detected = {point: lie for point, lie in route.points.items() if raw and raw.points.get(point)}
        return super().points_agree(replace(route, points=detected))


@defect("reverse-points-unchecked", "7.2.3.4", only="B")
class ReversePointsUnchecked(Conditions):
    """Of a route's points, only those that must lie normal are checked."""

    def points_agree(self, route: Segment) -> bool:
        normal = {point: lie for point, lie in route.points.items() if lie is PointPosition.NORMAL}
        return super().points_agree(replace(route, points=normal))


@defect("last-points-skipped", "7.2.3.4", only="B")
class LastPointsSkipped(Conditions):
    """The check of a route's points leaves out the last set."""

    def points_agree(self, route: Segment) -> bool:
        return super().points_agree(replace(route, points=dict(list(route.points.items())[:-1])))


@defect("departure-circuits-unchecked", "7.2.3.5", only="B")
class DepartureCircuitsUnchecked(Conditions):
    """The track circuits of a departure route are not looked at."""

    def occupied_circuits(self, route: Segment) -> list[str]:
        return [] if route.kind is SegmentKind.DEPARTURE else super().occupied_circuits(route)
