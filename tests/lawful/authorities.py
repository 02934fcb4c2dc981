"""Other lawful ways to give, extend and shorten an authority."""

from rbc_core.wire.radio import Mode
from rbc_reference.authorities import Authorities
from rbc_reference.emergency import Emergency
from rbc_reference.location import Leg
from rbc_reference.on_sight import OnSight
from rbc_reference.supervision import Supervision
from rbc_reference.train import StopCause


class NothingInStandBy(OnSight):
    """6.4.5a is a necessary condition, not a sufficient one."""

    def first_leg(self, train, location):
        return [] if train.mode == Mode.SB else super().first_leg(train, location)


class UnaskedInStandBy(OnSight):
    """6.4.6b and 6.4.7b: a position report is occasion enough."""

    def first_leg(self, train, location):
        leg = self.own_leg(train, location)
        return [leg] if leg else []


class CallOnToEndOfBlockSection(OnSight):
    """On open line, FS begins with the next section. 6.4.12 and 6.4.14 speak only of stations."""

    def rest_is_clear(self, train, location, own):
        return own.segment.is_route and super().rest_is_clear(train, location, own)

    def on_confirmation(self, train):
        super().on_confirmation(train)
        self.rbc.authorities.repeat(train)

    def leg_after(self, previous, section):
        if previous.segment.is_route:
            return super().leg_after(previous, section)
        call_on = self.rbc.conditions.is_call_on(section)
        return Leg(section, previous.end_m, on_sight=call_on, call_on=call_on)


class OnSightIntoNextSection(OnSight):
    """On open line, Type A gives nothing until it has seen the train run into a section."""

    def first_leg(self, train, location):
        legs = super().first_leg(train, location)
        if not legs or legs[0].segment.is_route or train.mode == Mode.SN:
            return legs
        following = self.rbc.conditions.section_after(legs[0].segment)
        if following and self.rbc.conditions.is_call_on(following):
            return legs  # 6.4.10
        first_seen_in = vars(train).setdefault("first_seen_in", legs[0].segment)
        if legs[0].segment == first_seen_in:
            return []
        legs[0].on_sight = False
        return legs


class FullSupervisionBeyondSignal(OnSight):
    """Type B gives CO to the signal and FS beyond. The rest of its own section still needs 6.4.14."""

    def leg_after(self, previous, section):
        call_on = self.rbc.conditions.is_call_on(section)
        return Leg(section, previous.end_m, on_sight=call_on, call_on=call_on)


class EarlyTrackAheadFree(OnSight):
    """6.4.14: the request comes first, and the train then runs into the stretch where it shows."""

    taf_distance_m = 600.0
    shown_m = 60

    def compose_taf_request(self, train):
        request = super().compose_taf_request(train)
        if request is None or request["L_TAFDISPLAY"] <= self.shown_m:
            return request
        start_m = request["D_TAFDISPLAY"] + request["L_TAFDISPLAY"] - self.shown_m
        return request.replace(D_TAFDISPLAY=start_m, L_TAFDISPLAY=self.shown_m)


class TypeAAsksToo(OnSight):
    """Nothing says when Type A may ask whether the track ahead is free."""

    def taf_section(self, train, location):
        return self.own_leg(train, location) if train.mode in (Mode.SB, Mode.OS) else None


class OnlyOnWordFromTrain(Authorities):
    """6.4.6 and 6.4.7 name a change on the ground only as an occasion to shorten."""

    def on_ground_change(self):
        for train in self.rbc.sessions.trains.values():
            self.review(train, may_extend=False)
            self.rbc.outbox.wake(train)
        self.rbc.route_offers.on_ground_change()

    def on_request(self, train):
        train.wants_authority = True
        self.review(train)

    def on_newer_lrbg(self, train):
        pass


class RepeatsAtEveryReport(Authorities):
    """And asks for acknowledgement only where 6.4.8 demands it."""

    def on_report(self, train, before):
        super().on_report(train, before)
        if "authority" not in train.queue and "authority" not in train.unacknowledged:
            self.repeat(train)

    def repeat(self, train):
        if train.legs and not train.stops and self.may_have_authority(train):
            changes_level = len({leg.segment.level for leg in train.legs}) > 1 or train.entry is not None
            self.send(train, needs_ack=changes_level or bool(self.rbc.restriction_notices.due(train)))


class ShortensByConditionalStop(Supervision):
    """For a route. 6.4.22 asks for a shorter authority where a block section is occupied."""

    def cut_at(self, train, kept, failed):
        if failed.segment.is_route and not self.rbc.emergency.has_stop_at(train, failed.segment):
            self.rbc.emergency.stop_conditionally(train, failed.segment)
            train.legs = kept
        return kept


class StopsAsWellAsShortens(Supervision):
    """A conditional stop goes ahead of each shorter authority, but for the exception in 6.10.6."""

    def cut_at(self, train, kept, failed):
        excepted = self.is_beyond_boundary(kept[-1], failed)
        if not excepted and not self.rbc.emergency.has_stop_at(train, failed.segment):
            self.rbc.emergency.stop_conditionally(train, failed.segment)
        return kept


class StopStandsUntilClear(Emergency):
    def is_spent(self, train, stop):
        if stop.section and self.stop_location_m(train, stop.section) is not None:
            usable = self.rbc.conditions.is_clear(stop.section)
            return usable and super().is_spent(train, stop)
        return super().is_spent(train, stop)


class ShortensByUnconditionalStop(Supervision):
    """6.4.17 leaves the safety measure to Type A. 6.5.3b and 6.10.8 do not."""

    def cut_at(self, train, kept, failed):
        if failed.segment.level < kept[-1].segment.level or not self.rbc.conditions.is_free_of_disaster(
            failed.segment
        ):
            return kept
        self.rbc.emergency.stop_unconditionally(train, StopCause.ROUTE_FAILED)
        train.legs = kept
        return kept
