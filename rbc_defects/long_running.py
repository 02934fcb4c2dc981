"""Faults that show only once a train has been served for a long time (5.1.1).

Each is entered for one type, as the journeys that catch them are long.
"""

from collections.abc import Sequence

from rbc_core.line import Path, Segment, SegmentKind, Step
from rbc_core.wire.ground.cbi import RouteState
from rbc_core.wire.radio import Packet
from rbc_defects.defect import defect
from rbc_reference.description import Description, Scope
from rbc_reference.function import Function
from rbc_reference.interlockings import Interlockings
from rbc_reference.location import Leg, Location
from rbc_reference.outbox import Outbox
from rbc_reference.restriction_notices import RestrictionNotices
from rbc_reference.train import Train

WEARS_OUT_S = 200.0


def _is_worn(function: Function) -> bool:
    """Some train has been registered without a break for that long."""
    outbox = function.rbc.outbox
    assert isinstance(outbox, _Uptime)
    return outbox.busy_s >= WEARS_OUT_S


class _Uptime(Outbox):
    busy_s = 0.0

    def tend(self) -> None:
        self.busy_s = self.busy_s + 1 if self.rbc.registration.registered else 0.0
        super().tend()


def _with_uptime() -> tuple[type[Function], ...]:
    """A class of its own for each defect, so that they can be fitted together."""
    return (type("Uptime", (_Uptime,), {}),)


@defect("neutral-sections-lost-in-time", "5.1.1", only="B", also=_with_uptime())
class NeutralSectionsLostInTime(Description):
    """After some minutes of serving a train, its authorities come without neutral sections."""

    def neutral_sections(self, scope: Scope) -> list[Step]:
        return [] if _is_worn(self) else super().neutral_sections(scope)


@defect("restrictions-lost-in-time", "5.1.1", only="B", also=_with_uptime())
class RestrictionsLostInTime(RestrictionNotices):
    """After some minutes of serving a train, it is sent no more restrictions."""

    def packets(self, location: Location, legs: Sequence[Leg], origin_m: int) -> list[Packet]:
        return [] if _is_worn(self) else super().packets(location, legs, origin_m)


@defect("turnout-speeds-lost-in-time", "5.1.1", only="A", also=_with_uptime())
class TurnoutSpeedsLostInTime(Description):
    """After some minutes of serving a train, its authorities give their highest speed throughout."""

    def speed_steps(self, path: Path, legs: Sequence[Leg]) -> list[Step]:
        steps = super().speed_steps(path, legs)
        if not _is_worn(self):
            return steps
        return [step._replace(value=max(each.value for each in steps)) for step in steps]


@defect("departure-assumed-in-time", "5.1.1", only="A", also=_with_uptime())
class DepartureAssumedInTime(Interlockings):
    """After some minutes of serving a train, a departure route from a loop counts as set when it is not."""

    def route_state(self, route: Segment) -> RouteState:
        state = super().route_state(route)
        is_next = route.kind is SegmentKind.DEPARTURE and route.siding_zone is not None
        return RouteState.NORMAL if is_next and state is RouteState.NOT_SET and _is_worn(self) else state


@defect("radio-dies-in-time", "5.1.1", only="B")
class RadioDiesInTime(_Uptime):
    """After some minutes of serving a train, nothing more is sent to it."""

    def next_topic(self, train: Train) -> str | None:
        return None if _is_worn(self) else super().next_topic(train)
