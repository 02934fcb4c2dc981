"""What the on-board unit does with each message from the RBC."""

from collections.abc import Callable
from typing import TypeVar

from rbc_core.wire.radio import Level, Message, Mode, ToTrack, ToTrain, TrackPacket
from rbc_stubs.recording import Received
from rbc_stubs.train.contacts import Contact
from rbc_stubs.train.crossings import Crossings
from rbc_stubs.train.dynamics import SERVICE_BRAKING, braking_distance_m
from rbc_stubs.train.onboard import OnBoardUnit
from rbc_stubs.train.orders import (
    END_SESSION,
    OPEN_SESSION,
    HandoverOrder,
    LevelOrder,
    read_handover_order,
    read_level_order,
    session_orders,
)
from rbc_stubs.train.session import Stage
from rbc_stubs.train.supervision import NationalValues
from rbc_stubs.train.track_data import Authority, Reference, read_authority, restates

ContentT = TypeVar("ContentT")

AUTHORITY_MESSAGES = (
    ToTrain.MOVEMENT_AUTHORITY,
    ToTrain.SHIFTED_MOVEMENT_AUTHORITY,
    ToTrain.SHORTEN_MA_REQUEST,
)
_MODES_TAKING_AUTHORITY = (Mode.FS, Mode.CO, Mode.OS, Mode.SB)
_LOCATED_PACKETS = (TrackPacket.MOVEMENT_AUTHORITY, TrackPacket.TSR, TrackPacket.RBC_TRANSITION)
_SESSION_MESSAGES = (ToTrain.SYSTEM_VERSION, ToTrain.TRAIN_DATA_ACK, ToTrain.SESSION_END_ACK)
STOP_TAKEN, STOP_IGNORED, STOP_UNCONDITIONAL = 0, 1, 2
"""Q_EMERGENCYSTOP."""


def orders_session_end(message: Message, rbc_identity: int) -> bool:
    return rbc_identity in session_orders(message, END_SESSION, rbc_identity)


def _part(received: Received[Message], content: ContentT) -> Received[ContentT]:
    return Received(received.at_s, received.frame, content)


class Reception:
    def __init__(self, unit: OnBoardUnit) -> None:
        self.authorities: list[Received[Authority]] = []
        """Every authority for the train's direction, whether or not the unit took it."""
        self.changes: list[tuple[Received[Message], Authority | None]] = []
        """Each message that gave, shortened or withdrew the authority, and what the train then held."""
        self.restrictions_changed_s = 0.0
        self.texts: list[Received[str]] = []
        self.revocations: list[Received[int]] = []
        """Each NID_TSR that was revoked."""
        self.level_orders: list[Received[LevelOrder]] = []
        self.handover_orders: list[Received[HandoverOrder]] = []
        self.crossings = Crossings(unit, self._use_stored)
        self.track_free_request: Received[Message] | None = None
        self.overriding = False
        """The driver is passing the end of the authority on sight, and takes no new one meanwhile."""
        self._unit = unit
        self._handlers: dict[int, Callable[[Received[Message], Reference], None]] = {
            **dict.fromkeys(AUTHORITY_MESSAGES, self._take_authority),
            ToTrain.CONDITIONAL_EMERGENCY_STOP: self._take_conditional_stop,
            ToTrain.TRACK_AHEAD_FREE_REQUEST: self._take_track_free_request,
            ToTrain.COORDINATE_ASSIGNMENT: self._take_orientation,
        }
        unit.on_message = self._receive

    @property
    def last_change(self) -> Received[Message] | None:
        return self.changes[-1][0] if self.changes else None

    def _receive(self, contact: Contact, received: Received[Message]) -> None:
        unit, message, session = self._unit, received.message, contact.session
        starts_mission = message.nid == ToTrain.SYSTEM_VERSION and not session.under_way
        if starts_mission and unit.in_charge.session.stage is Stage.OFF:
            unit.supervising, contact.superseded = contact.identity, False
        if not session.ending:
            if message["M_ACK"]:
                contact.radio.send(ToTrack.ACK, T_TRAIN_ANSWERED=message["T_TRAIN"])
            dismissed = orders_session_end(message, contact.identity)
            if contact is unit.in_charge:
                self._use(received)
            elif not contact.superseded:
                contact.stored.append(received)
            elif not dismissed and message.nid not in _SESSION_MESSAGES:
                received.refusal = "another RBC has taken over"
            if dismissed:
                contact.stored.clear()
                session.end()
        session.receive(message)

    def _use_stored(self, contact: Contact) -> None:
        while contact.stored:
            self._use(contact.stored.pop(0))

    def _use(self, received: Received[Message]) -> None:
        unit, message = self._unit, received.message
        fix = unit.odometry.fix(message["NID_LRBG"])
        reference = Reference.of(message, fix) if fix else None
        self._take_parameters(message, reference)
        for packet in message.all_packets(TrackPacket.PLAIN_TEXT):
            self.texts.append(_part(received, packet.text))
        if level_order := read_level_order(message, reference):
            self.level_orders.append(_part(received, level_order))
            self.crossings.take_level_order(level_order)
        if reference:
            self._take_located(received, reference)
        elif message.nid in self._handlers or any(map(message.packet, _LOCATED_PACKETS)):
            received.refusal = "it measures from a balise group that the train has not passed"
        self._obey_orders(received)
        self._obey_session_orders(message)

    def _take_located(self, received: Received[Message], reference: Reference) -> None:
        unit, message = self._unit, received.message
        before = dict(unit.supervision.track.restrictions)
        unit.supervision.track.read(message, reference)
        if not restates(before, unit.supervision.track.restrictions):
            self.restrictions_changed_s = received.at_s
        for packet in reference.packets(message, TrackPacket.TSR_REVOCATION):
            self.revocations.append(_part(received, packet["NID_TSR"]))
        if handler := self._handlers.get(message.nid):
            handler(received, reference)
        if order := read_handover_order(message, reference, unit.supervising):
            self.handover_orders.append(_part(received, order))
            self.crossings.take_handover_order(order)

    def _obey_session_orders(self, message: Message) -> None:
        """Those about other RBCs. Ending the session with the accepting one withdraws the handover."""
        unit = self._unit
        for rbc in session_orders(message, END_SESSION, unit.supervising):
            if rbc != unit.supervising:
                unit.contacts.end_session(rbc)
            if unit.handover and unit.handover.rbc == rbc:
                unit.handover = None
        for rbc in session_orders(message, OPEN_SESSION, unit.supervising):
            unit.call(rbc)

    def _take_parameters(self, message: Message, reference: Reference | None) -> None:
        unit = self._unit
        for packet in message.packets:
            if reference and not reference.is_ahead(packet):
                continue
            if packet.nid == TrackPacket.NATIONAL_VALUES:
                unit.supervision.national = NationalValues.read(packet)
            elif packet.nid == TrackPacket.POSITION_REPORT_PARAMETERS:
                unit.reports.read(packet, reference)
            elif packet.nid == TrackPacket.MA_REQUEST_PARAMETERS:
                unit.requests.read(packet)

    def _obey_orders(self, received: Received[Message]) -> None:
        unit, message = self._unit, received.message
        if message.nid == ToTrain.UNCONDITIONAL_EMERGENCY_STOP:
            unit.supervision.emergency_stops.add(message["NID_EM"])
            self._acknowledge_stop(message, STOP_UNCONDITIONAL)
            if unit.mode in _MODES_TAKING_AUTHORITY and unit.level is Level.CTCS3:
                self.changes.append((received, None))
                unit.enter_mode(Mode.TR)
            elif unit.level is Level.CTCS2 and unit.level_order:
                self.changes.append((received, None))
                unit.supervision.authority = None
        elif message.nid == ToTrain.TRIP_EXIT_RECOGNISED and unit.mode is Mode.PT:
            unit.awaits_trip_exit = False
        elif message.nid == ToTrain.EMERGENCY_STOP_REVOCATION:
            unit.supervision.emergency_stops.discard(message["NID_EM"])
        elif message.nid == ToTrain.SHUNTING_AUTHORISED:
            unit.enter_mode(Mode.SH)

    def _take_authority(self, received: Received[Message], reference: Reference) -> None:
        unit, message = self._unit, received.message
        authority = read_authority(message, reference)
        if authority is None:
            received.refusal = "the authority is for the opposite direction"
            return
        received.refusal = self._objection(message, authority)
        self.authorities.append(Received(received.at_s, received.frame, authority, received.refusal))
        if message.nid == ToTrain.SHORTEN_MA_REQUEST:
            answer = ToTrack.SHORTEN_MA_REJECTED if received.refusal else ToTrack.SHORTEN_MA_GRANTED
            unit.in_charge.radio.send(answer, unit.position(), T_TRAIN_ANSWERED=message["T_TRAIN"])
        if received.refusal is None:
            previous, unit.supervision.authority = unit.supervision.authority, authority
            self.changes.append((received, authority))
            unit.wants_authority = False
            if previous is None or authority.end_m > previous.end_m:
                unit.requests.answered()
            if unit.level is Level.CTCS3:
                unit.enter_mode(unit.supervision.mode_here)

    def _objection(self, message: Message, authority: Authority) -> str | None:
        unit = self._unit
        if self.overriding:
            return "the driver is overriding"
        if unit.level is Level.CTCS2 and unit.mode in (Mode.SN, Mode.SB):
            return unit.supervision.objection(authority)  # It is only stored until the boundary.
        released = unit.mode is Mode.PT and not unit.awaits_trip_exit
        if not (unit.mode in _MODES_TAKING_AUTHORITY or released) or unit.level is not Level.CTCS3:
            return f"the train is in mode {unit.mode.name} of {unit.level.name}"
        room_m = authority.end_m - unit.odometry.max_front_m
        too_late = braking_distance_m(unit.body.speed_mps, SERVICE_BRAKING) > max(room_m, 0)
        if message.nid == ToTrain.SHORTEN_MA_REQUEST and too_late:
            return "the train could not stop in time"
        return unit.supervision.objection(authority)

    def _take_conditional_stop(self, received: Received[Message], reference: Reference) -> None:
        message = received.message
        if not reference.is_ahead(message):
            received.refusal = "the stop is for the opposite direction"
            return
        location_m = reference.origin_m + message.metres("D_EMERGENCYSTOP")
        supervision = self._unit.supervision
        before = supervision.authority
        taken = supervision.stop_at(message["NID_EM"], location_m)
        if supervision.authority != before:
            self.changes.append((received, supervision.authority))
        self._acknowledge_stop(message, STOP_TAKEN if taken else STOP_IGNORED)

    def _acknowledge_stop(self, message: Message, outcome: int) -> None:
        unit = self._unit
        unit.in_charge.radio.send(
            ToTrack.EMERGENCY_STOP_ACK, unit.position(), NID_EM=message["NID_EM"], Q_EMERGENCYSTOP=outcome
        )

    def _take_track_free_request(self, received: Received[Message], reference: Reference) -> None:
        message = received.message
        if not reference.is_ahead(message):
            received.refusal = "the request is for the opposite direction"
            return
        start_m = reference.origin_m + message.metres("D_TAFDISPLAY")
        self._unit.track_free_window = (start_m, start_m + message.metres("L_TAFDISPLAY"))
        self.track_free_request = received

    def _take_orientation(self, received: Received[Message], reference: Reference) -> None:
        reference.fix.facing, reference.fix.oriented = received.message["Q_ORIENTATION"], True
