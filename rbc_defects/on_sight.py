"""Faults in CO authorities and in the way to full supervision (6.4.9 to 6.4.14, 6.4.21, 6.4.23)."""

from dataclasses import replace

from rbc_core.line import SegmentKind
from rbc_core.wire.radio import Mode
from rbc_defects.defect import defect
from rbc_reference.description import Description, Entry, Scope
from rbc_reference.location import Leg, Location
from rbc_reference.on_sight import OnSight
from rbc_reference.train import Train


@defect("shunting-profile-for-co", "6.4.9")
class ShuntingProfileForCo(Description):
    """The mode profile of a CO authority orders shunting."""

    def modes(self, scope: Scope) -> list[Entry]:
        return [entry | {"M_MAMODE": 1} for entry in super().modes(scope)]


@defect("call-on-given-as-fs", "6.4.10")
class CallOnGivenAsFs(Description):
    """The MA over a call-on route has no CO profile."""

    def modes(self, scope: Scope) -> list[Entry]:
        legs = [replace(leg, on_sight=False) if leg.call_on else leg for leg in scope.legs]
        return super().modes(replace(scope, legs=legs))


@defect("reception-given-as-co", "6.4.11")
class ReceptionGivenAsCo(Description):
    """A train in FS is given a CO profile over a normal reception route ahead."""

    def modes(self, scope: Scope) -> list[Entry]:
        legs = [
            replace(leg, on_sight=True) if leg.segment.kind is SegmentKind.RECEPTION and index else leg
            for index, leg in enumerate(scope.legs)
        ]
        return super().modes(replace(scope, legs=legs))


@defect("fs-distance-short", "6.4.12", only="A")
class FsDistanceShort(OnSight):
    """A train not in FS gets an FS authority only within 150 m of the starting signal, not 250 m."""

    near_signal_m = 150.0


@defect("fs-distance-long", "6.4.13", only="A")
class FsDistanceLong(OnSight):
    """A train not in FS gets an FS authority as far as 400 m from the starting signal, not 250 m."""

    near_signal_m = 400.0


@defect("co-beyond-starting-signal", "6.4.13", only="A")
class CoBeyondStartingSignal(Description):
    """The CO profile up to the starting signal runs on over the departure route."""

    def modes(self, scope: Scope) -> list[Entry]:
        legs = [
            replace(leg, on_sight=True)
            if leg.segment.kind is SegmentKind.DEPARTURE and index and scope.legs[index - 1].on_sight
            else leg
            for index, leg in enumerate(scope.legs)
        ]
        return super().modes(replace(scope, legs=legs))


@defect("station-fs-without-taf", "6.4.14", only="B")
class StationFsWithoutTaf(OnSight):
    """In a station, the FS authority follows the TAF request without waiting for the confirmation."""

    def rest_is_clear(self, train: Train, location: Location, own: Leg) -> bool:
        asked = own.segment.is_route and train.taf_asked == own.segment
        return asked or super().rest_is_clear(train, location, own)


@defect("station-taf-ignored", "6.4.14", only="B")
class StationTafIgnored(OnSight):
    """In a station, a TAF confirmation brings no FS authority."""

    def rest_is_clear(self, train: Train, location: Location, own: Leg) -> bool:
        return not own.segment.is_route and super().rest_is_clear(train, location, own)


@defect("taf-not-evaluated", "6.4.7c", only="B")
class TafNotEvaluated(OnSight):
    """A TAF confirmation is only noted. The MA waits for the next report or request."""

    def answers_at_once(self, own: Leg) -> bool:
        return False


@defect("open-line-taf-not-evaluated", "6.4.21", only="B")
class OpenLineTafNotEvaluated(OnSight):
    """On open line a TAF confirmation brings no MA at once, although the vendor declares that it does."""

    def answers_at_once(self, own: Leg) -> bool:
        return own.segment.is_route


@defect("taf-distance-long", "6.4.23", only="B")
class TafDistanceLong(OnSight):
    """The TAF request comes 400 m before the end of the section, not 200 m."""

    taf_distance_m = 400.0


@defect("taf-distance-short", "6.4.23", only="B")
class TafDistanceShort(OnSight):
    """The TAF request comes only 100 m before the end of the section, not 200 m."""

    taf_distance_m = 100.0


@defect("taf-ignores-section-ahead", "6.4.23", only="B")
class TafIgnoresSectionAhead(OnSight):
    """The TAF request is sent although no MA could be given over the section ahead."""

    def can_go_on(self, train: Train, own: Leg) -> bool:
        return True


@defect("no-taf-in-os", "6.4.23", only="B")
class NoTafInOs(OnSight):
    """Only a train in CO gets a TAF request, never one in OS."""

    def mode_needs_taf(self, train: Train) -> bool:
        return train.mode != Mode.OS and super().mode_needs_taf(train)
