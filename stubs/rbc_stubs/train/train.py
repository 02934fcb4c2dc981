"""A whole train as time passes: the driver drives, the on-board unit supervises and reports."""

import math
from dataclasses import dataclass

from rbc_core.runtime.base import Runtime
from rbc_core.wire.radio import Mode
from rbc_stubs.train import dynamics
from rbc_stubs.train.onboard import OnBoardUnit
from rbc_stubs.train.reception import Reception
from rbc_stubs.train.session import Stage
from rbc_stubs.train.supervision import SERVICE_BRAKE, SUPERVISED_MODES, TRIP

STEP_S = 0.2
STOPS_SHORT_OF_AUTHORITY_M = 2.0
TRIP_ACKNOWLEDGED_AFTER_S = 3.0
REDIAL_AFTER_CONTACT_LOST_S = 60.0


@dataclass
class Driver:
    """The train stands until it is given somewhere to go."""

    stop_at_m: float = 0.0
    max_kmh: float = math.inf
    confirms_track_free: bool = True
    acknowledges_trip: bool = True


class Train:
    def __init__(self, runtime: Runtime, unit: OnBoardUnit) -> None:
        self.unit = unit
        self.driver = Driver()
        self.reception = Reception(unit)
        self.reports_from = Stage.POSITION_REPORTED
        """The stage of its start of mission from which it reports by itself."""
        self.reacts_to_silence = True
        self._runtime = runtime
        self._moved_s = runtime.now()
        self._timer = runtime.call_every(STEP_S, self._step)

    @property
    def contact_lost(self) -> bool:
        unit = self.unit
        return unit.mode in SUPERVISED_MODES and unit.radio_silence_s > unit.supervision.national.contact_s

    def _owes_to_silence(self, reaction: int) -> bool:
        national = self.unit.supervision.national
        return self.contact_lost and self.reacts_to_silence and national.contact_reaction == reaction

    def halt(self) -> None:
        """Stand at once, as no real train can."""
        self.unit.body.speed_mps = 0.0
        self.driver.stop_at_m = self.unit.body.odometer_m

    def remove(self) -> None:
        self._timer.cancel()
        self.unit.contacts.drop_all(announce=False)
        self.unit.body.remove()

    def _step(self) -> None:
        body = self.unit.body
        if body.speed_mps or self.driver.stop_at_m - body.odometer_m > 0.001:
            self._move()
        self.reception.crossings.follow()
        self._supervise()
        self._attend_to_cab()
        if any(
            each.session.established and each.session.stage >= self.reports_from and each.radio.up
            for each in self.unit.contacts
        ):
            self._keep_rbc_informed()

    def _move(self) -> None:
        unit, body, supervision = self.unit, self.unit.body, self.unit.supervision
        limit_mps = supervision.limit_mps(unit.mode, min(self.driver.max_kmh, unit.data.max_kmh))
        if self._owes_to_silence(SERVICE_BRAKE):
            limit_mps = 0.0
        stop_in_m = self.driver.stop_at_m - body.odometer_m
        if unit.mode in SUPERVISED_MODES:
            stop_in_m = min(stop_in_m, supervision.room_m - STOPS_SHORT_OF_AUTHORITY_M)
        braking = dynamics.EMERGENCY_BRAKING if unit.mode is Mode.TR else dynamics.SERVICE_BRAKING
        was_moving = body.speed_mps > 0
        body.speed_mps, distance_m = dynamics.run(body.speed_mps, limit_mps, stop_in_m, braking, STEP_S)
        if distance_m:
            self._moved_s = self._runtime.now()
            passed = body.advance(distance_m)
            for at_m, group in passed:
                unit.odometry.pass_group(at_m, group, group.nid_lrbg in supervision.track.linked_groups)
                self.reception.crossings.pass_group(at_m, group)
            if passed and unit.reports.at_every_group and body.speed_mps:
                unit.report_position()
        if was_moving and not body.speed_mps:
            unit.report_position()

    def _supervise(self) -> None:
        unit, supervision = self.unit, self.unit.supervision
        if unit.mode not in SUPERVISED_MODES:
            return
        if supervision.has_overrun or self._owes_to_silence(TRIP):
            unit.enter_mode(Mode.TR)
        elif supervision.authority:
            unit.enter_mode(supervision.mode_here)
        silent_too_long = unit.radio_silence_s > supervision.national.contact_s + REDIAL_AFTER_CONTACT_LOST_S
        radio = unit.in_charge.radio
        if silent_too_long and unit.in_charge.session.redials and radio.up:
            since_call_s = self._runtime.now() - radio.calls[-1].began_s
            if since_call_s > REDIAL_AFTER_CONTACT_LOST_S:
                radio.hang_up()
                radio.dial()

    def _attend_to_cab(self) -> None:
        unit = self.unit
        if self.driver.confirms_track_free and unit.is_asked_if_track_is_free:
            unit.confirm_track_free()
        if unit.mode is Mode.TR and self.driver.acknowledges_trip:
            standing_s = self._runtime.now() - max(self._moved_s, unit.mode_changes[-1][0])
            if standing_s >= TRIP_ACKNOWLEDGED_AFTER_S:
                unit.enter_mode(Mode.PT)

    def _keep_rbc_informed(self) -> None:
        unit, now_s = self.unit, self._runtime.now()
        if unit.requests.may_repeat(now_s) and (unit.wants_authority or self._nears_braking_point()):
            unit.request_authority()
        elif unit.reports.is_due(now_s):
            unit.report_position()

    def _nears_braking_point(self) -> bool:
        speed_mps, lead_s = self.unit.body.speed_mps, self.unit.requests.lead_s
        if lead_s is None or self.unit.mode not in SUPERVISED_MODES:
            return False
        needed_m = (
            dynamics.braking_distance_m(speed_mps) + lead_s * speed_mps + 2 * STOPS_SHORT_OF_AUTHORITY_M
        )
        return self.unit.supervision.room_m <= needed_m
