"""Where a train runs in CO, and how it comes to full supervision (6.4.9 to 6.4.14, 6.4.21, 6.4.23)."""

from functools import partial

from rbc_core.line import Position, Segment, SegmentKind
from rbc_core.wire.ground.cbi import RouteState
from rbc_core.wire.radio import Level, Message, Mode, ToTrain
from rbc_reference.function import Function
from rbc_reference.location import HAIR_M, Leg, Location
from rbc_reference.messages import METRES
from rbc_reference.train import Train

TAF_REPEAT_S = 15.0
TAF_TOPIC = "track ahead free"


class OnSight(Function):
    near_signal_m = 250.0  # 6.4.12, 6.4.13
    taf_distance_m = 200.0  # 6.4.23

    def own_leg(self, train: Train, location: Location) -> Leg | None:
        """The section that the front is in, if an authority can run over the rest of it."""
        if train.legs:
            return train.legs_reached[-1]
        at_m = max(location.front_m - HAIR_M, location.behind.start_m)
        front = location.behind.position_at(at_m)
        section, routeless = self.section_at(front, location)
        offset_m = section.path.offset_of(front) if section else None
        if section is None or offset_m is None or not self.rbc.conditions.is_in_area(section):
            return None
        if not self.rbc.levels.may_start_in(train, section):
            return None
        on_sight = train.level == Level.CTCS3 and train.mode != Mode.FS
        leg = Leg(section, round(at_m - offset_m, 3), on_sight=on_sight, routeless=routeless)
        rest = location.rest_of(leg)
        free = self.rbc.allocation.rest_is_free_for(train, section, rest)  # 6.4.2
        return leg if free and not self.rbc.disasters.active_on(rest) else None

    def section_at(self, front: Position, location: Location) -> tuple[Segment | None, bool]:
        """Also whether the train stands on a platform track with no route under it."""
        sections = self.line.segments_at(front, location.direction)
        if sections and not sections[0].is_route:
            return sections[0] if self.rbc.conditions.direction_agrees(sections[0]) else None, False
        states = [self.rbc.interlockings.route_state(route) for route in sections]
        if RouteState.IN_USE in states:
            return sections[states.index(RouteState.IN_USE)], False
        circuit = self.line.circuit_at(front, location.direction)
        if circuit and RouteState.UNAVAILABLE not in states:
            for route in sections:
                if route.kind is SegmentKind.RECEPTION and route.circuits[-1] == circuit.id:
                    return route, True
        return None, False

    def first_leg(self, train: Train, location: Location) -> list[Leg]:
        """In SB the driver must have asked."""
        leg = self.own_leg(train, location) if train.wants_authority or train.mode != Mode.SB else None
        return [leg] if leg else []

    def may_start_with(self, train: Train, location: Location, legs: list[Leg]) -> bool:
        if not legs or not self.rbc.levels.may_start_with(train, legs):
            return False
        if train.report and train.report.speed_kmh and location.max_front_m > legs[-1].end_m:
            return False
        # Type B leaves a train in OS until it confirms the track ahead, or has a call-on route.
        return not (self.type_b and train.mode == Mode.OS and legs[-1].on_sight and not legs[-1].call_on)

    def leg_after(self, previous: Leg, section: Segment) -> Leg | None:
        """6.4.10, 6.4.11, 6.4.13. Type B goes from CO to FS by track ahead free alone (6.4.14)."""
        call_on = self.rbc.conditions.is_call_on(section)
        if self.type_b and previous.on_sight and not call_on:
            return None
        return Leg(section, previous.end_m, on_sight=call_on, call_on=call_on)

    def lift(self, train: Train, location: Location, legs: list[Leg]) -> bool:
        """Turn the rest of the train's own section from CO to FS, if that is due."""
        own = next((leg for leg in reversed(legs) if leg.start_m < location.front_m), None)
        if own is None or not own.on_sight or not self.rest_is_clear(train, location, own):
            return False
        own.on_sight = False
        return True

    def rest_is_clear(self, train: Train, location: Location, own: Leg) -> bool:
        if self.type_b:
            return train.taf_confirmed == own.segment  # 6.4.14, 6.4.21
        if own.call_on and own is train.legs[-1] and not self.can_go_on(train, own):
            return False  # 6.4.10 holds until the train has a way on
        return own.end_m - location.front_m < self.near_signal_m  # 6.4.12, 6.4.13

    def taf_section(self, train: Train, location: Location) -> Leg | None:
        """6.4.23: the train's own section, if the request is due."""
        own = self.own_leg(train, location) if self.mode_needs_taf(train) and not train.stops else None
        if own is None or not own.on_sight or own.end_m <= 0:
            return None
        near = own.end_m - location.front_m <= self.taf_distance_m
        return own if near and self.can_go_on(train, own) else None

    def mode_needs_taf(self, train: Train) -> bool:
        return self.type_b and train.mode in (Mode.CO, Mode.OS)

    def can_go_on(self, train: Train, own: Leg) -> bool:
        """At a border, the neighbour is not asked until the train is in FS (6.6.5)."""
        section = own.segment
        return bool(
            self.rbc.authorities.next_section(train, section) or self.rbc.handing_over.exit_after(section)
        )

    def consider_taf_request(self, train: Train, location: Location) -> None:
        own, now = self.taf_section(train, location), self.rbc.timers.now()
        if own is None:
            train.taf_asked_at = -TAF_REPEAT_S
        elif own.segment != train.taf_asked or now - train.taf_asked_at >= TAF_REPEAT_S:
            train.taf_asked, train.taf_asked_at = own.segment, now
            self.rbc.outbox.post(train, TAF_TOPIC, partial(self.compose_taf_request, train))

    def compose_taf_request(self, train: Train) -> Message | None:
        location = train.location
        if location is None or (own := self.taf_section(train, location)) is None:
            return None
        start_m = round(max(own.end_m - self.taf_distance_m, own.start_m, 0))
        if start_m >= 1 << 15:
            return None
        return Message(
            ToTrain.TRACK_AHEAD_FREE_REQUEST,
            NID_LRBG=location.group.nid_lrbg,
            Q_SCALE=METRES,
            Q_DIR=location.q_dir,
            D_TAFDISPLAY=start_m,
            L_TAFDISPLAY=round(own.end_m) - start_m,
        )

    def on_confirmation(self, train: Train) -> None:
        """It counts only if it was asked for, and only for the section that the train is in (6.4.21)."""
        own = self.own_leg(train, train.location) if train.location else None
        if own and own.segment == train.taf_asked:
            train.taf_confirmed = own.segment
        self.rbc.authorities.review(train, may_extend=own is not None and self.answers_at_once(own))

    def answers_at_once(self, own: Leg) -> bool:
        """6.4.14, 6.4.21. Otherwise the MA follows the next report or request."""
        return own.segment.is_route or "authority_on_taf" in self.declared.functions
