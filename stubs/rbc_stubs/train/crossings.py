"""What the on-board unit does at RBC borders, level boundaries and radio holes."""

from collections.abc import Callable

from rbc_core.line import BaliseGroup
from rbc_core.wire.radio import Level
from rbc_stubs.train.contacts import Contact
from rbc_stubs.train.onboard import OnBoardUnit
from rbc_stubs.train.orders import HandoverOrder, LevelOrder
from rbc_stubs.train.track_data import RADIO_HOLE

ROUNDING_M = 2.0
"""A report is in whole metres, and must still show that the place has been passed."""


class Crossings:
    def __init__(self, unit: OnBoardUnit, on_new_supervisor: Callable[[Contact], None]) -> None:
        self._unit = unit
        self._on_new_supervisor = on_new_supervisor
        self._border_reported = False
        self._rear_marks_m: list[float] = []
        self._cut_off: list[Contact] = []

    def take_handover_order(self, order: HandoverOrder) -> None:
        """It replaces the one before. One that names the supervising RBC only withdraws that."""
        unit = self._unit
        if unit.handover and unit.handover.rbc != order.rbc:
            unit.contacts.end_session(unit.handover.rbc)
            unit.handover = None
        if order.rbc != unit.supervising and unit.call(order.rbc):
            self._border_reported = self._border_reported and unit.handover is not None
            unit.handover = order

    def take_level_order(self, order: LevelOrder) -> None:
        """It replaces the one before, so one for the present level is an order to stay."""
        unit = self._unit
        unit.level_order = None if order.level is unit.level else order
        if order.level is Level.CTCS3 and order.at_m is not None:
            unit.supervision.entry_m = order.at_m

    def pass_group(self, at_m: float, group: BaliseGroup) -> None:
        """Obey what the balises of a level boundary tell."""
        unit, line = self._unit, self._unit.body.line
        for boundary in line.level_boundaries.values():
            entering = boundary.direction is unit.body.direction
            if entering and group.id == boundary.entry_call and unit.level is Level.CTCS2:
                rbc = line.rbcs[boundary.rbc].identity
                if unit.call(rbc):
                    unit.supervising = rbc
            elif not entering and group.id == boundary.exit_execution and unit.level is Level.CTCS3:
                unit.level_order = unit.level_order or LevelOrder(Level.CTCS2, at_m)

    def follow(self) -> None:
        unit = self._unit
        if unit.level_order and unit.switches_level:
            self._approach_level_boundary(unit.level_order)
        if unit.handover:
            self._approach_border(unit.handover)
        if self._rear_marks_m and min(self._rear_marks_m) + ROUNDING_M <= unit.min_rear_m:
            self._rear_marks_m.remove(min(self._rear_marks_m))
            unit.report_position()
        self._follow_radio_holes()
        unit.contacts.make_due_calls(unit.radios, unit.calls_as_far_as)

    def _approach_level_boundary(self, order: LevelOrder) -> None:
        unit = self._unit
        if order.at_m is None or unit.odometry.front_m >= order.at_m:
            if order.at_m is not None:
                self._rear_marks_m.append(order.at_m)
            unit.switch_level(order.level)

    def _approach_border(self, order: HandoverOrder) -> None:
        unit = self._unit
        if unit.odometry.max_front_m < order.border_m + ROUNDING_M:
            return
        accepting = unit.contact(order.rbc)
        takes_over = accepting.session.established and accepting.radio.up
        if takes_over or not self._border_reported:
            unit.report_position()
        if not self._border_reported:
            self._border_reported = True
            self._rear_marks_m.append(order.border_m)
        if takes_over:
            unit.in_charge.superseded = True
            unit.supervising, unit.handover = order.rbc, None
            unit.restart_contact_time()
            self._on_new_supervisor(accepting)

    def _follow_radio_holes(self) -> None:
        unit = self._unit
        holes = unit.supervision.track.conditions_of(RADIO_HOLE)
        if any(hole.from_m <= unit.odometry.max_front_m and unit.min_rear_m <= hole.to_m for hole in holes):
            unit.restart_contact_time()
        if any(hole.from_m <= unit.body.odometer_m <= hole.to_m for hole in holes):
            for contact in unit.contacts:
                if contact.session.established and contact.radio.in_call:
                    contact.radio.hang_up(announce=False)
                    self._cut_off.append(contact)
        else:
            while self._cut_off:
                self._cut_off.pop().session.reconnect()
