"""Other ways to a train's first authority, and from there to full supervision."""

from weakref import WeakKeyDictionary

from rbc_core.line import Segment
from rbc_core.wire.radio import Message, Mode
from rbc_reference.location import Leg, Location
from rbc_reference.on_sight import OnSight
from rbc_reference.train import Train
from rbc_variants.trait import trait


@trait("nothing-in-stand-by")
class NothingInStandBy(OnSight):
    """A train in SB gets no authority: 6.4.5a is a necessary condition, not a sufficient one."""

    def first_leg(self, train: Train, location: Location) -> list[Leg]:
        return [] if train.mode == Mode.SB else super().first_leg(train, location)


@trait("unasked-in-stand-by")
class UnaskedInStandBy(OnSight):
    """A train in SB gets an authority on a position report, without asking (6.4.6b, 6.4.7b)."""

    def first_leg(self, train: Train, location: Location) -> list[Leg]:
        leg = self.own_leg(train, location)
        return [leg] if leg else []


@trait("call-on-to-end-of-section")
class CallOnToEndOfBlockSection(OnSight):
    """On open line, FS begins only with the next section. 6.4.12 and 6.4.14 speak of stations alone."""

    def rest_is_clear(self, train: Train, location: Location, own: Leg) -> bool:
        return own.segment.is_route and super().rest_is_clear(train, location, own)

    def on_confirmation(self, train: Train) -> None:
        super().on_confirmation(train)
        self.rbc.authorities.repeat(train)

    def leg_after(self, previous: Leg, section: Segment) -> Leg | None:
        if previous.segment.is_route:
            return super().leg_after(previous, section)
        return _leg_as_signalled(self, previous, section)


@trait("os-into-next-section", only="A")
class OnSightIntoNextSection(OnSight):
    """On open line, a train gets no authority until it has been seen to run into a section."""

    def install(self) -> None:
        super().install()
        self.first_seen_in: WeakKeyDictionary[Train, Segment] = WeakKeyDictionary()

    def first_leg(self, train: Train, location: Location) -> list[Leg]:
        legs = super().first_leg(train, location)
        if not legs or legs[0].segment.is_route or train.mode == Mode.SN:
            return legs
        following = self.rbc.conditions.section_after(legs[0].segment)
        if following and self.rbc.conditions.is_call_on(following):
            return legs  # 6.4.10
        if legs[0].segment == self.first_seen_in.setdefault(train, legs[0].segment):
            return []
        legs[0].on_sight = False
        return legs


@trait("fs-beyond-signal", only="B")
class FullSupervisionBeyondSignal(OnSight):
    """It gives CO to the signal and FS beyond. The rest of the train's own section still needs 6.4.14."""

    def leg_after(self, previous: Leg, section: Segment) -> Leg | None:
        return _leg_as_signalled(self, previous, section)


@trait("early-taf", only="B")
class EarlyTrackAheadFree(OnSight):
    """The track-ahead-free request comes early, and shows only over the last 60 m (6.4.14)."""

    taf_distance_m = 600.0
    shown_m = 60

    def compose_taf_request(self, train: Train) -> Message | None:
        request = super().compose_taf_request(train)
        if request is None or request["L_TAFDISPLAY"] <= self.shown_m:
            return request
        start_m = request["D_TAFDISPLAY"] + request["L_TAFDISPLAY"] - self.shown_m
        return request.replace(D_TAFDISPLAY=start_m, L_TAFDISPLAY=self.shown_m)


@trait("type-a-asks-too", only="A")
class TypeAAsksToo(OnSight):
    """It asks a train in SB or OS whether the track ahead is free, which no clause forbids Type A."""

    def taf_section(self, train: Train, location: Location) -> Leg | None:
        return self.own_leg(train, location) if train.mode in (Mode.SB, Mode.OS) else None


def _leg_as_signalled(function: OnSight, previous: Leg, section: Segment) -> Leg:
    call_on = function.rbc.conditions.is_call_on(section)
    return Leg(section, previous.end_m, on_sight=call_on, call_on=call_on)
