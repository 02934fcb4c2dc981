"""Faults in the order to leave CTCS-3 (6.5.3a)."""

from collections.abc import Sequence

from rbc_core.wire.radio import Packet
from rbc_defects.defect import defect
from rbc_reference.levels import Levels
from rbc_reference.location import Leg, Location


@defect("exit-order-in-normal-direction-only", "6.5.3a")
class ExitOrderInNormalDirectionOnly(Levels):
    """A train that leaves CTCS-3 against the normal direction of its track gets no order."""

    def exit_order(self, location: Location, legs: Sequence[Leg], origin_m: int) -> list[Packet]:
        stretch = self.line.stretches.get(legs[-1].segment.stretch or "")
        reverse = stretch is not None and stretch.normal_direction is not location.direction
        return [] if reverse else super().exit_order(location, legs, origin_m)


@defect("exit-order-from-front", "6.5.3a")
class ExitOrderFromFront(Levels):
    """The distance in the order for CTCS-2 is measured from the train's front, not from its LRBG."""

    def exit_order(self, location: Location, legs: Sequence[Leg], origin_m: int) -> list[Packet]:
        return super().exit_order(location, legs, max(round(location.front_m), origin_m))
