"""Watching the track inside an authority that has been given (6.4.15 to 6.4.18, 6.4.22)."""

from rbc_core.line import Segment
from rbc_core.wire.ground.cbi import RouteState
from rbc_reference.function import Function
from rbc_reference.location import Leg, Location
from rbc_reference.train import Report, StopCause, Train

MAX_ACCELERATION_MS2 = 1.0
REPORT_DELAY_S = 2.0
REPORT_PATIENCE_S = 8.0


class Supervision(Function):
    def check_own_route(self, train: Train) -> None:
        reached = train.legs_reached
        for leg in train.legs_in_use:
            if leg in reached and leg.segment.is_route and not (leg.routeless or leg.released):
                state = self.rbc.interlockings.route_state(leg.segment)
                leg.released = state is RouteState.NOT_SET
                if state is RouteState.UNAVAILABLE:
                    self.on_own_route_failed(train, leg)

    def on_own_route_failed(self, train: Train, leg: Leg) -> None:
        self.rbc.emergency.stop_unconditionally(train, StopCause.ROUTE_FAILED)  # 6.4.15, 6.4.16

    def on_outside_authority(self, train: Train) -> None:
        self.rbc.authorities.withdraw(train)
        if train.is_supervised:
            self.rbc.emergency.stop_unconditionally(train, StopCause.OUTSIDE_AUTHORITY)

    def still_safe(self, train: Train, location: Location) -> tuple[list[Leg], list[Segment]]:
        """The legs that the train may keep, and the sections for which a CEM is now due."""
        kept = train.legs_reached
        doubted: list[Segment] = []
        chain_unbroken = True
        for leg in train.legs[len(kept) :]:
            in_doubt = self.rbc.emergency.has_stop_at(train, leg.segment)
            if self.is_beyond_boundary(kept[-1], leg):
                in_doubt = chain_unbroken and self.may_have_crossed(train, location, leg)  # 6.5.2c, 6.5.3b
            elif not in_doubt and chain_unbroken and self.may_have_entered(train, location, kept[-1], leg):
                in_doubt = True
                doubted.append(leg.segment)  # 6.10.6, 6.10.20
            if self.has_failed(leg) if in_doubt else not self.is_still_clear(train, leg):
                self.rbc.disasters.warn(train, leg.segment.path)
                return self.cut_at(train, kept, leg), doubted
            chain_unbroken = in_doubt
            kept.append(leg)
        return kept, doubted

    def cut_at(self, train: Train, kept: list[Leg], failed: Leg) -> list[Leg]:
        """6.4.17, 6.4.18, 6.4.22, 6.10.8: the authority ends where the failed section starts."""
        return kept

    def is_still_clear(self, train: Train, leg: Leg) -> bool:
        conditions = self.rbc.conditions
        return (
            conditions.is_clear(leg.segment)
            and conditions.is_call_on(leg.segment) == leg.call_on
            and not self.rbc.allocation.has_other_train(train, leg.segment)
        )

    def is_taken(self, section: Segment, call_on: bool = False) -> bool:
        """Whether the CBI shows a train in it. A call-on route may have had one from the start."""
        if not section.is_route:
            return self.rbc.interlockings.is_occupied(section)
        if self.rbc.interlockings.route_state(section) is RouteState.IN_USE:
            return True
        return not call_on and bool(self.rbc.conditions.occupied_circuits(section))

    def may_have_entered(self, train: Train, location: Location, previous: Leg, leg: Leg) -> bool:
        """The CBI sees a train move before its next report does. A CEM cannot lie behind the LRBG."""
        if train.report is None or leg.start_m < 0 or not self.is_taken(leg.segment, leg.call_on):
            return False
        if previous.start_m < location.front_m:
            return True
        return leg.start_m <= self.reach_m(train.report, location, self.rbc.timers.now())

    def reach_m(self, report: Report, location: Location, time: float) -> float:
        """The furthest that the front can have been at that time."""
        age_s = max(time - report.time + REPORT_DELAY_S, 0)
        return location.max_front_m + (report.speed_kmh / 3.6 + MAX_ACCELERATION_MS2 * age_s / 2) * age_s

    def is_beyond_boundary(self, previous: Leg, leg: Leg) -> bool:
        """6.10.6: no CEM is sent for the first section beyond a level boundary or a border."""
        return (previous.segment.level, previous.segment.rbc) != (leg.segment.level, leg.segment.rbc)

    def may_have_crossed(self, train: Train, location: Location, leg: Leg) -> bool:
        """With no CEM to ask, the train's reports must show whether it is the one in the section."""
        now = self.rbc.timers.now()
        if train.report is None or not self.is_taken(leg.segment, leg.call_on):
            leg.occupied_since = None
            return False
        if leg.occupied_since is None:
            leg.occupied_since = now
            self.rbc.timers.after(REPORT_PATIENCE_S, self.rbc.authorities.on_ground_change)
        overdue = train.report.time < leg.occupied_since <= now - REPORT_PATIENCE_S + 0.001
        return not overdue and leg.start_m <= self.reach_m(train.report, location, leg.occupied_since)

    def has_failed(self, leg: Leg) -> bool:
        """In a way that the train's own entry does not explain."""
        section, conditions = leg.segment, self.rbc.conditions
        if not conditions.is_free_of_disaster(section):
            return True
        if not section.is_route:
            return not conditions.direction_agrees(section)
        state = self.rbc.interlockings.route_state(section)
        if state is RouteState.NORMAL and (occupied := conditions.occupied_circuits(section)):
            return occupied[0] != section.circuits[0]  # 7.2.3.5
        return state is RouteState.UNAVAILABLE
