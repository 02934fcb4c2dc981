"""Faults that show only in message 33, whose distances count from a place behind the LRBG (6.13.5)."""

from collections.abc import Sequence
from dataclasses import replace

from rbc_core.wire.radio import Packet
from rbc_defects.defect import defect
from rbc_reference.description import Description, Entry, Scope
from rbc_reference.handover.route_requests import RouteRequests
from rbc_reference.levels import Levels
from rbc_reference.location import Leg, Location
from rbc_reference.restriction_notices import RestrictionNotices
from rbc_reference.train import Train


@defect("level-order-not-shifted", "6.13.5")
class LevelOrderNotShifted(Levels):
    """The order to change level counts from the LRBG, even in message 33."""

    def orders(self, train: Train, location: Location, origin_m: int) -> list[Packet]:
        return super().orders(train, location, 0)


@defect("transition-order-not-shifted", "6.13.5")
class TransitionOrderNotShifted(RouteRequests):
    """The order to change RBC counts from the LRBG, even in message 33."""

    def orders(self, train: Train, location: Location, origin_m: int) -> list[Packet]:
        return super().orders(train, location, 0)


@defect("restriction-ahead-not-shifted", "6.13.5")
class RestrictionAheadNotShifted(RestrictionNotices):
    """A restriction ahead of the LRBG counts from that group, even in message 33."""

    def packets(self, location: Location, legs: Sequence[Leg], origin_m: int) -> list[Packet]:
        return [
            each.replace(D_TSR=each["D_TSR"] + origin_m) if each["D_TSR"] + origin_m > 0 else each
            for each in super().packets(location, legs, origin_m)
        ]


@defect("mode-profile-not-shifted", "6.13.5")
class ModeProfileNotShifted(Description):
    """The mode profile counts from the LRBG, even in message 33."""

    def modes(self, scope: Scope) -> list[Entry]:
        return super().modes(replace(scope, origin_m=0))
