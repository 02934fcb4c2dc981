"""When a train gets a movement authority (MA), and how far it reaches (6.4.1 to 6.4.8, 6.4.24)."""

from dataclasses import replace

from rbc_core.line import Segment
from rbc_core.wire.radio import Level, Message, Mode, Packet, ToTrack
from rbc_reference.function import Function
from rbc_reference.location import Leg, Location
from rbc_reference.train import Report, Session, StopCause, Train

TOPIC = "authority"
REPEAT_GAP_S = 1.0


class Authorities(Function):
    def on_message(self, train: Train, message: Message, before: Report | None) -> None:
        """Any message with a position."""
        if self.has_given_up_authority(train, before):
            self.withdraw(train)
        self.rbc.restriction_notices.forget_passed(train)
        self.rbc.allocation.update(train)
        if message.nid == ToTrack.MA_REQUEST:
            self.on_request(train)
        elif message.nid == ToTrack.TRACK_AHEAD_FREE_GRANTED:
            self.rbc.on_sight.on_confirmation(train)  # 6.4.7c
        else:
            self.on_report(train, before)

    def on_request(self, train: Train) -> None:
        """6.4.6a, 6.4.7a. An unchanged MA is repeated, but not to a train that asks again at once."""
        train.wants_authority = True
        self.review(train)
        now = self.rbc.timers.now()
        if TOPIC not in train.queue and (train.repeated_at is None or now - train.repeated_at > REPEAT_GAP_S):
            train.repeated_at = now
            self.repeat(train)

    def on_report(self, train: Train, before: Report | None) -> None:
        """6.4.6b, 6.4.7b"""
        self.review(train)
        moved_on = before is not None and before.lrbg != train.lrbg
        if moved_on and self.type_b and "authority_from_newer_lrbg" in self.declared.functions:
            self.on_newer_lrbg(train)

    def on_newer_lrbg(self, train: Train) -> None:
        if TOPIC not in train.queue:
            self.repeat(train)  # 6.4.24

    def on_ground_change(self) -> None:
        """6.4.6c, 6.4.7d"""
        for train in self.rbc.sessions.trains.values():
            self.review(train)
            self.rbc.outbox.wake(train)
        self.rbc.route_offers.on_ground_change()

    def has_given_up_authority(self, train: Train, before: Report | None) -> bool:
        """A tripped train keeps its track until it stands."""
        report = train.report
        if report is None or before is None:
            return False
        if report.mode == Mode.TR:
            return report.speed_kmh == 0
        return (report.level, report.mode) != (before.level, before.mode) and not train.is_supervised

    def withdraw(self, train: Train) -> None:
        train.legs = []
        train.wants_authority = train.is_owed_authority = False
        train.taf_asked = train.taf_confirmed = None
        self.rbc.outbox.withdraw(train, TOPIC)
        self.rbc.allocation.update(train)

    def may_have_authority(self, train: Train) -> bool:
        """6.4.5"""
        in_session = train.session is Session.ESTABLISHED and not train.handed_over
        return in_session and self.mode_allows(train) and self.has_train_data(train) and self.is_initialised()

    def mode_allows(self, train: Train) -> bool:
        """6.4.5a"""
        if train.level == Level.CTCS3:
            return train.mode in (Mode.FS, Mode.CO, Mode.OS, Mode.SB)
        return self.rbc.levels.is_entering(train)

    def has_train_data(self, train: Train) -> bool:
        return train.registered  # 6.4.5b

    def is_initialised(self) -> bool:
        return self.rbc.restrictions.initialised  # 6.4.5c

    def review(self, train: Train, may_extend: bool = True) -> None:
        """Bring the train's authority into line with all that is known now."""
        rbc, location = self.rbc, train.location
        rbc.disasters.protect(train)
        rbc.emergency.revoke_spent_stops(train)
        if location and self.may_have_authority(train) and not rbc.interlockings.is_blind_to(train):
            self.revise(train, location, may_extend)
        rbc.handing_over.review(train)

    def revise(self, train: Train, location: Location, may_extend: bool) -> None:
        rbc = self.rbc
        rbc.supervision.check_own_route(train)
        held = train.legs
        legs, doubted = rbc.supervision.still_safe(train, location)
        mode_changed = False
        # A train refuses an MA while it is under an emergency stop.
        may_extend = may_extend and not (train.stops or doubted or train.is_adrift)
        if may_extend:
            legs = legs or rbc.on_sight.first_leg(train, location)
            mode_changed = rbc.on_sight.lift(train, location, legs)
            legs = self.extended(train, location, legs)
        legs = rbc.route_requests.joined(train, location, legs, may_extend)
        if legs != held or rbc.restriction_notices.has_news_for(train):
            legs = self.fitted(train, location, legs)
        if legs != held or mode_changed:
            self.grant(train, legs)
        elif TOPIC not in train.queue and (train.is_owed_authority or rbc.levels.has_news_for(train)):
            self.repeat(train)
        for section in doubted:
            rbc.emergency.stop_conditionally(train, section)
        rbc.restriction_notices.update(train)
        rbc.on_sight.consider_taf_request(train, location)

    def extended(self, train: Train, location: Location, legs: list[Leg]) -> list[Leg]:
        legs = list(legs)
        if train.legs and self.has_train_ahead(train, location):
            return legs
        while legs and (section := self.next_section(train, legs[-1].segment)):
            leg = self.rbc.on_sight.leg_after(legs[-1], section)
            # However low the limit, a train can have the section after its own.
            if leg is None or (legs[-1].start_m >= location.front_m and self.is_too_far(location, leg)):
                break
            legs.append(leg)
        return legs if train.legs or self.rbc.on_sight.may_start_with(train, location, legs) else []

    def has_train_ahead(self, train: Train, location: Location) -> bool:
        """6.4.2: one that has since registered in this train's own section, where no track circuit tells."""
        own = train.legs_reached[-1]
        return not self.rbc.allocation.rest_is_free_for(train, own.segment, location.rest_of(own))

    def next_section(self, train: Train, section: Segment) -> Segment | None:
        following = self.rbc.conditions.section_after(section)  # 6.4.3, 6.4.4
        if following is None or not self.rbc.levels.may_pass(train, section, following):
            return None
        return following if self.rbc.allocation.is_free_for(train, following) else None  # 6.4.2

    def is_too_far(self, location: Location, leg: Leg) -> bool:
        return leg.end_m - location.front_m > self.declared.max_authority_m

    def fitted(self, train: Train, location: Location, legs: list[Leg]) -> list[Leg]:
        """Without as many whole sections as one message has no room for (6.7.10, 6.7.11)."""
        if legs and legs[-1].onward and not self.rbc.description.of(location, legs):
            legs = [*legs[:-1], replace(legs[-1], onward=None)]
        reached = min(len(train.legs_reached), len(legs))
        for count in range(len(legs), max(reached, 1) - 1, -1):
            if self.rbc.description.of(location, legs[:count]):
                return legs[:count]
        if train.legs:
            self.rbc.emergency.stop_unconditionally(train, StopCause.NO_AUTHORITY_FITS)
        return legs[:reached]

    def grant(self, train: Train, legs: list[Leg]) -> None:
        shortened = bool(train.legs) and legs[-1].reach_m < train.legs[-1].reach_m
        train.legs = legs
        self.rbc.allocation.update(train)
        if shortened:
            self.send_shortened(train)
        else:
            self.send(train)

    def repeat(self, train: Train) -> None:
        if train.legs and not train.stops and self.may_have_authority(train):
            self.send(train)

    def send(self, train: Train, needs_ack: bool = True) -> None:
        train.is_owed_authority = False
        self.rbc.outbox.post(train, TOPIC, lambda: self.compose(train), needs_ack)
        self.rbc.restriction_notices.on_authority_sent(train)

    def send_shortened(self, train: Train) -> None:
        self.send(train, needs_ack=True)  # 6.4.8

    def compose(self, train: Train) -> Message | None:
        if not (train.location and train.legs and self.may_have_authority(train)):
            return None
        # Seen from a newer LRBG, the same authority can need a longer message.
        if (message := self.rbc.description.of(train.location, train.legs)) is None:
            train.legs = self.fitted(train, train.location, train.legs)
            message = self.rbc.description.of(train.location, train.legs)
        return message and message.replace(packets=[*message.packets, *self.orders(train, train.location)])

    def orders(self, train: Train, location: Location) -> list[Packet]:
        """To change level or RBC."""
        rbc, origin_m = self.rbc, self.rbc.description.origin_m(location, train.legs)
        return [
            *rbc.levels.orders(train, location, origin_m),
            *rbc.route_requests.orders(train, location, origin_m),
        ]
