"""Faults in the extent of CO, and in the way from it to full supervision (6.4.10 to 6.4.14, 6.4.23)."""

from dataclasses import replace

from rbc_core.line import Segment
from rbc_defects.defect import defect
from rbc_reference.description import Description, Entry, Scope
from rbc_reference.location import Leg, Location
from rbc_reference.on_sight import OnSight
from rbc_reference.train import Train

MISPLACED_M = 100


@defect("call-on-begins-late", "6.4.10")
class CallOnBeginsLate(Description):
    """The CO profile over a call-on route begins 100 m inside the home signal."""

    def modes(self, scope: Scope) -> list[Entry]:
        entries = super().modes(scope)
        if entries and entries[0]["D_MAMODE"] and scope.legs[-1].call_on and not scope.legs[0].on_sight:
            entries[0]["D_MAMODE"] += MISPLACED_M
            entries[0]["L_MAMODE"] -= MISPLACED_M
        return entries


@defect("call-on-only-in-first-authority", "6.4.10")
class CallOnOnlyInFirstAuthority(Description):
    """An MA that is sent again from a later LRBG lacks the CO profile of the call-on route ahead."""

    def install(self) -> None:
        super().install()
        self.first_lrbg: dict[Leg, int] = {}

    def modes(self, scope: Scope) -> list[Entry]:
        lrbg, front_m = scope.location.group.nid_lrbg, scope.location.front_m
        legs = [
            replace(leg, on_sight=False)
            if leg.call_on and leg.start_m > front_m and self.first_lrbg.setdefault(leg, lrbg) != lrbg
            else leg
            for leg in scope.legs
        ]
        return super().modes(replace(scope, legs=legs))


@defect("loop-reception-given-as-co", "6.4.11")
class LoopReceptionGivenAsCo(Description):
    """A train in FS is given a CO profile over a normal route into a loop."""

    def modes(self, scope: Scope) -> list[Entry]:
        front_m = scope.location.front_m
        legs = [
            replace(leg, on_sight=True) if leg.segment.diverging and leg.start_m > front_m else leg
            for leg in scope.legs
        ]
        return super().modes(replace(scope, legs=legs))


@defect("fs-distance-a-little-short", "6.4.12", only="A")
class FsDistanceALittleShort(OnSight):
    """A train not in FS gets an FS authority only within 215 m of the starting signal."""

    near_signal_m = 215.0


@defect("fs-distance-a-little-long", "6.4.13", only="A")
class FsDistanceALittleLong(OnSight):
    """A train not in FS gets an FS authority as far as 285 m from the starting signal."""

    near_signal_m = 285.0


@defect("taf-confirmation-outlasts-mission", "6.4.14", only="B")
class TafConfirmationOutlastsMission(OnSight):
    """A TAF confirmation is kept with the track, so the next mission there gets FS without one."""

    def install(self) -> None:
        super().install()
        self.confirmed: set[Segment] = set()

    def rest_is_clear(self, train: Train, location: Location, own: Leg) -> bool:
        if super().rest_is_clear(train, location, own):
            self.confirmed.add(own.segment)
        return own.segment in self.confirmed


@defect("taf-distance-a-little-long", "6.4.23", only="B")
class TafDistanceALittleLong(OnSight):
    """The TAF request shows to the driver 230 m before the end of the section."""

    taf_distance_m = 230.0


@defect("taf-distance-a-little-short", "6.4.23", only="B")
class TafDistanceALittleShort(OnSight):
    """The TAF request comes only 170 m before the end of the section."""

    taf_distance_m = 170.0
