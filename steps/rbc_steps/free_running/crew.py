"""A driver who keeps going if at all possible, whatever the RBC does and whatever befalls the train."""

import math
from enum import Enum, auto

from rbc_core.wire.radio import Level, Mode, ToTrack
from rbc_harness.bench.rig import Rig
from rbc_steps.free_running.lookout import (
    room_by_signals_m,
    room_to_next_train_m,
    segment_under,
    stopping_way,
)
from rbc_stubs.train.session import Stage
from rbc_stubs.train.train import Train

STOPS_SHORT_M = 60
ASKS_EVERY_S = 12.0
CALLS_EVERY_S = 8.0
GOES_ON_SIGHT_AFTER_S = 15.0
BEARS_NO_SESSION_S = 15.0
BEARS_SILENCE_S = 70.0
BEARS_POST_TRIP_S = 60.0
_ACKNOWLEDGEMENTS = (ToTrack.ACK, ToTrack.EMERGENCY_STOP_ACK)


class Mishap(Enum):
    NO_RADIO = auto()
    DEAD_BEARER = auto()
    SILENT = auto()
    NO_ACKNOWLEDGEMENTS = auto()
    STOPPED_BY_CTC = auto()
    REFUSED_BY_NEIGHBOUR = auto()
    HELD = auto()
    SWITCHED_OFF = auto()
    OUT_OF_SERVICE = auto()
    SHUNTING = auto()
    IN_CTCS2 = auto()
    ON_SIGHT = auto()


_PARKED = (Mishap.SWITCHED_OFF, Mishap.OUT_OF_SERVICE, Mishap.SHUNTING)
_BEGUN_AT_A_STAND = (*_PARKED, Mishap.IN_CTCS2, Mishap.ON_SIGHT)


class Crew:
    def __init__(self, rig: Rig, train: Train) -> None:
        self.train = train
        self.unit = train.unit
        self.mishaps: set[Mishap] = set()
        self._rig = rig
        self._begun: Mishap | None = None
        self._must_start_afresh = False
        self._asked_s = self._called_s = -math.inf
        self._in_session_s = self._ready_s = rig.runtime.now()
        train.driver.confirms_track_free = True
        self.unit.radio.conduct.withhold = lambda message: (
            Mishap.SILENT in self.mishaps
            or (Mishap.NO_ACKNOWLEDGEMENTS in self.mishaps and message.nid in _ACKNOWLEDGEMENTS)
        )

    def start_mission(self) -> None:
        """In the level of the place, and with its RBC."""
        rig, unit = self._rig, self.unit
        self._in_session_s = self._ready_s = rig.runtime.now()
        unit.restart_contact_time()
        place = segment_under(rig.world, unit.body)
        rbc = rig.setup.line.rbc_at(unit.body.front, unit.body.direction.opposite)
        if place and place.level != 3:
            unit.enter_level(Level.CTCS2)
            unit.enter_mode(Mode.SN)
            if rbc == rig.setup.rbc:
                unit.call(unit.supervising)
        elif rbc == rig.setup.rbc or rbc in rig.neighbours:
            unit.supervising = rig.setup.line.rbcs[rbc].identity
            unit.in_charge.session.go_to(Stage.REGISTERED)

    def attend(self) -> None:
        has_radio = self._work_radio()
        due = next((each for each in _BEGUN_AT_A_STAND if each in self.mishaps), None)
        if self._begun and self._begun is not due:
            self._must_start_afresh |= self._begun is not Mishap.ON_SIGHT
            self._begun, self.train.reception.overriding = None, False
        if not self.unit.body.speed_mps:
            if due and not self._begun:
                self._begin(due)
            elif self._must_start_afresh and has_radio and not due:
                self._must_start_afresh = False
                self.unit.restart()
                self.start_mission()
        if not due and not self._must_start_afresh and self.unit.level is Level.CTCS3:
            self._seek_authority()
        must_stand = self._must_start_afresh or due is not self._begun or due in _PARKED
        self._drive(must_stand or Mishap.HELD in self.mishaps)

    def _work_radio(self) -> bool:
        """Whether there is a network to call on."""
        rig, unit, now_s = self._rig, self.unit, self._rig.runtime.now()
        has_radio = self.mishaps.isdisjoint((Mishap.NO_RADIO, Mishap.DEAD_BEARER))
        unit.calls_as_far_as = Stage.REGISTERED if has_radio else Stage.OFF
        for contact in unit.contacts:
            radio, session = contact.radio, contact.session
            if Mishap.DEAD_BEARER in self.mishaps and (connection := radio.abandon()):
                rig.undo.append(connection.abort)
            elif not has_radio:
                radio.hang_up(announce=False)
            if radio.in_call or session.stage is Stage.OFF:
                continue
            if not session.established:
                session.drop()
            elif has_radio and now_s - self._called_s >= CALLS_EVERY_S and not self._is_in_radio_hole():
                self._called_s = now_s
                session.reconnect()
        return has_radio and not self._is_in_radio_hole()

    def _is_in_radio_hole(self) -> bool:
        return any(hole.contains(self.unit.body.front) for hole in self._rig.setup.line.radio_holes.values())

    def _begin(self, mishap: Mishap) -> None:
        unit, self._begun = self.unit, mishap
        in_session = unit.in_charge.session.established
        if mishap is Mishap.SWITCHED_OFF:
            unit.contacts.drop_all(announce=False)
            unit.restart()
        elif mishap is Mishap.OUT_OF_SERVICE and in_session:
            unit.end_mission()
        elif mishap is Mishap.SHUNTING and in_session:
            unit.request_shunting()
        elif mishap is Mishap.IN_CTCS2 and unit.mode is not Mode.TR:
            unit.enter_level(Level.CTCS2)
            unit.enter_mode(Mode.SN)
        elif mishap is Mishap.ON_SIGHT and unit.level is Level.CTCS3 and unit.mode in (Mode.FS, Mode.CO):
            self.train.reception.overriding = True
            unit.enter_mode(Mode.OS)

    def _seek_authority(self) -> None:
        unit, now_s = self.unit, self._rig.runtime.now()
        session = unit.in_charge.session
        if session.stage is Stage.REGISTERED:
            self._in_session_s = now_s
        in_mode_s = now_s - max(self._ready_s, unit.mode_changes[-1][0] if unit.mode_changes else 0.0)
        if (
            now_s - self._in_session_s > BEARS_NO_SESSION_S
            or unit.radio_silence_s > BEARS_SILENCE_S
            or (unit.mode is Mode.PT and in_mode_s > BEARS_POST_TRIP_S)
        ):
            self._must_start_afresh = True
        elif session.stage is Stage.REGISTERED and session.established:
            unit.start_after_trip()
            if unit.mode is Mode.SB and in_mode_s > GOES_ON_SIGHT_AFTER_S:
                unit.enter_mode(Mode.OS)
            wants_more = unit.mode in (Mode.SB, Mode.OS, Mode.CO) or (
                unit.mode is Mode.FS and not unit.body.speed_mps
            )
            if wants_more and now_s - self._asked_s >= ASKS_EVERY_S:
                self._asked_s = now_s
                unit.request_authority()

    def _drive(self, must_stand: bool) -> None:
        """Signals count only where there is no authority. But no driver runs into another train."""
        rig, unit, driver = self._rig, self.unit, self.train.driver
        body, way = unit.body, stopping_way(rig.world, unit.body)
        room_m = min(way.length_m, room_to_next_train_m(rig.world, body, way))
        driver.max_kmh = math.inf
        if unit.mode in (Mode.OS, Mode.SN):
            room_m = min(room_m, room_by_signals_m(rig, body, way, on_sight=unit.mode is Mode.OS))
            driver.max_kmh = min((step.value for step in body.line.speeds_on(way)), default=0)
        may_run = not must_stand and unit.mode in (Mode.FS, Mode.CO, Mode.OS, Mode.SN)
        driver.stop_at_m = body.odometer_m + (room_m - STOPS_SHORT_M if may_run else 0.0)
