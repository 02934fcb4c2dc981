"""What the on-board unit does with each message from the RBC."""

from collections.abc import Callable

from rbc_core.wire.radio import LAST_KNOWN_RBC, Level, Message, Mode, ToTrack, ToTrain, TrackPacket, join_lrbg
from rbc_stubs.recording import Received
from rbc_stubs.train.dynamics import SERVICE_BRAKING, braking_distance_m
from rbc_stubs.train.onboard import OnBoardUnit
from rbc_stubs.train.supervision import NationalValues
from rbc_stubs.train.track_data import Authority, Reference, read_authority

AUTHORITY_MESSAGES = (
    ToTrain.MOVEMENT_AUTHORITY,
    ToTrain.SHIFTED_MOVEMENT_AUTHORITY,
    ToTrain.SHORTEN_MA_REQUEST,
)
_MODES_TAKING_AUTHORITY = (Mode.FS, Mode.CO, Mode.OS, Mode.SB)
_LOCATED_PACKETS = (TrackPacket.MOVEMENT_AUTHORITY, TrackPacket.TSR)
STOP_TAKEN, STOP_IGNORED, STOP_UNCONDITIONAL = 0, 1, 2
"""Q_EMERGENCYSTOP."""


def orders_session_end(message: Message, rbc_identity: int) -> bool:
    return any(
        packet["Q_RBC"] == 0
        and (
            packet["NID_RBC"] == LAST_KNOWN_RBC
            or join_lrbg(packet["NID_C"], packet["NID_RBC"]) == rbc_identity
        )
        for packet in message.all_packets(TrackPacket.SESSION_MANAGEMENT)
    )


class Reception:
    def __init__(self, unit: OnBoardUnit) -> None:
        self.authorities: list[Received[Authority]] = []
        """Every authority for the train's direction, whether or not the unit took it."""
        self.changes: list[tuple[Received[Message], Authority | None]] = []
        """Each message that gave, shortened or withdrew the authority, and what the train then held."""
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
        unit.radio.on_message = self._receive

    @property
    def last_change(self) -> Received[Message] | None:
        return self.changes[-1][0] if self.changes else None

    def _receive(self, received: Received[Message]) -> None:
        unit, message = self._unit, received.message
        if not unit.session.ending:
            if message["M_ACK"]:
                unit.radio.send(ToTrack.ACK, T_TRAIN_ANSWERED=message["T_TRAIN"])
            fix = unit.odometry.fix(message["NID_LRBG"])
            reference = Reference.of(message, fix) if fix else None
            self._take_parameters(message, reference)
            if reference:
                unit.supervision.track.read(message, reference)
                if handler := self._handlers.get(message.nid):
                    handler(received, reference)
            elif message.nid in self._handlers or any(map(message.packet, _LOCATED_PACKETS)):
                received.refusal = "it measures from a balise group that the train has not passed"
            self._obey_orders(received)
        unit.session.receive(message)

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
        elif message.nid == ToTrain.EMERGENCY_STOP_REVOCATION:
            unit.supervision.emergency_stops.discard(message["NID_EM"])
        elif message.nid == ToTrain.SHUNTING_AUTHORISED:
            unit.enter_mode(Mode.SH)
        if orders_session_end(message, unit.radio.settings.rbc.number):
            unit.session.end()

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
            unit.radio.send(answer, unit.position(), T_TRAIN_ANSWERED=message["T_TRAIN"])
        if received.refusal is None:
            previous, unit.supervision.authority = unit.supervision.authority, authority
            self.changes.append((received, authority))
            unit.wants_authority = False
            if previous is None or authority.end_m > previous.end_m:
                unit.requests.answered()
            unit.enter_mode(unit.supervision.mode_here)

    def _objection(self, message: Message, authority: Authority) -> str | None:
        unit = self._unit
        if self.overriding:
            return "the driver is overriding"
        if unit.mode not in _MODES_TAKING_AUTHORITY or unit.level is not Level.CTCS3:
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
        unit.radio.send(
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
