"""The on-board unit's state, and what it does at the driver's word."""

from collections.abc import Callable
from random import Random

from rbc_core.links import Identity
from rbc_core.runtime.base import Runtime
from rbc_core.wire.radio import Level, Message, Mode, Packet, ToTrack
from rbc_stubs.recording import Received, Recorder
from rbc_stubs.train.contacts import Contact, Contacts
from rbc_stubs.train.odometry import Accuracy, Odometry
from rbc_stubs.train.orders import HandoverOrder, LevelOrder
from rbc_stubs.train.radio import Radio, RadioSettings, TrainClock
from rbc_stubs.train.reporting import ReportSchedule, RequestSchedule
from rbc_stubs.train.session import Session, Stage, TrainData
from rbc_stubs.train.supervision import SUPERVISED_MODES, Supervision
from rbc_stubs.world import Body

_RUNNING_MODES = (Mode.FS, Mode.CO, Mode.OS, Mode.SN)


class OnBoardUnit:
    def __init__(
        self,
        name: str,
        runtime: Runtime,
        body: Body,
        settings: RadioSettings,
        data: TrainData,
        accuracy: Accuracy,
        recorder: Recorder,
        rng: Random,
    ) -> None:
        self.name = name
        self.body = body
        self.data = data
        self.mode = Mode.SB
        self.level = Level.CTCS3
        self.mode_changes: list[tuple[float, Mode]] = []
        self.wants_authority = False
        self.track_free_window: tuple[float, float] | None = None
        """Where the driver is asked to confirm that the track ahead is free."""
        self.level_changes: list[tuple[float, Level]] = []
        self.supervising = settings.rbc.number
        """The identity of the RBC that it obeys."""
        self.handover: HandoverOrder | None = None
        self.level_order: LevelOrder | None = None
        """These two are the orders that it has yet to carry out."""
        self.switches_level = True
        """Else it ignores level orders, from the RBC and from balises alike."""
        self.radios = 2
        self.calls_as_far_as = Stage.REGISTERED
        """How far it takes a call that it is ordered to make. At OFF the call waits."""
        self.on_message: Callable[[Contact, Received[Message]], None] = lambda contact, received: None
        self.odometry = Odometry(body, accuracy)
        self._runtime = runtime
        self._recorder = recorder
        self._settings = settings
        self._rng = rng
        self.clock = TrainClock(runtime, rng)
        self._contact_time_from_s = runtime.now()
        self.contacts = Contacts(self._new_contact)
        device = self.contact(settings.rbc)
        self.radio, self.session = device.radio, device.session
        """Towards the device under test, whichever role it has."""
        self._forget_mission()

    @property
    def engine(self) -> int:
        return self.radio.settings.engine

    @property
    def in_charge(self) -> Contact:
        """Towards the supervising RBC."""
        return self.contacts[self.supervising]

    @property
    def min_rear_m(self) -> float:
        return self.odometry.min_front_m - self.data.length_m

    @property
    def radio_silence_s(self) -> float:
        return self._runtime.now() - max(self.in_charge.radio.last_heard_s, self._contact_time_from_s)

    @property
    def is_asked_if_track_is_free(self) -> bool:
        window = self.track_free_window
        return window is not None and window[0] <= self.odometry.front_m <= window[1]

    def contact(self, rbc: int | Identity) -> Contact:
        return self.contacts[rbc.number if isinstance(rbc, Identity) else rbc]

    def call(self, rbc: int) -> bool:
        """Open a session in mid-mission, as soon as a radio is free. False if no such RBC can be reached."""
        if rbc != self._settings.rbc.number and rbc not in self._settings.others:
            self._recorder.note(self.name, f"cannot call RBC {rbc}, which is not on the bench")
            return False
        self.contacts.order_call(rbc)
        self.contacts.make_due_calls(self.radios, self.calls_as_far_as)
        return True

    def restart_contact_time(self) -> None:
        self._contact_time_from_s = self._runtime.now()

    def position(self) -> Packet:
        """The position packet of a message that is about to be sent."""
        self.reports.reported(self._runtime.now())
        return self.odometry.report(self.mode, self.level)

    def report_position(self) -> None:
        for contact in self.contacts:
            if contact.session.established:
                contact.radio.send(ToTrack.POSITION_REPORT, self.position())

    def request_authority(self) -> None:
        self.wants_authority = self.supervision.authority is None
        self.requests.requested(self._runtime.now())
        self.in_charge.radio.send(ToTrack.MA_REQUEST, self.position(), Q_TRACKDEL=0)

    def request_shunting(self) -> None:
        self.in_charge.radio.send(ToTrack.SHUNTING_REQUEST, self.position())

    def confirm_track_free(self) -> None:
        self.track_free_window = None
        self.in_charge.radio.send(ToTrack.TRACK_AHEAD_FREE_GRANTED, self.position())

    def end_mission(self) -> None:
        self._change(Mode.SB)
        self.wants_authority = False
        self.handover = self.level_order = None
        for contact in self.contacts:
            if contact is self.in_charge or contact.session.established:
                contact.radio.send(ToTrack.END_OF_MISSION, self.position())

    def start_after_trip(self) -> bool:
        """On sight, once the RBC has recognised the exit from trip and revoked every stop."""
        may_start = self.mode is Mode.PT and not (self.awaits_trip_exit or self.supervision.emergency_stops)
        if may_start:
            self.enter_mode(Mode.OS)
        return may_start

    def enter_mode(self, mode: Mode) -> None:
        if mode is not self.mode:
            self._change(mode)
            self.report_position()

    def enter_level(self, level: Level) -> None:
        """A change by the driver, at standstill. CTCS-2 takes control; CTCS-3 begins without an authority."""
        self._change_level(level)
        if self.mode is not Mode.SB:
            self._change(Mode.SN if level is Level.CTCS2 else Mode.OS)
        self.report_position()

    def switch_level(self, level: Level) -> None:
        """A change at a boundary. Entering CTCS-3 trips a train that has no authority."""
        self._change_level(level)
        supervision = self.supervision
        if self.mode in _RUNNING_MODES and level is Level.CTCS2:
            self._change(Mode.SN)
        elif self.mode is Mode.SN:
            self._change(supervision.mode_here if supervision.authority else Mode.TR)
        self.report_position()

    def restart(self) -> None:
        """Back to stand-by with nothing stored but the position."""
        self.contacts.drop_all()
        self._change(Mode.SB)
        self.level = Level.CTCS3
        self.wants_authority = False
        self._forget_mission()

    def _new_contact(self, identity: int) -> Contact:
        is_device = identity == self._settings.rbc.number
        rbcs = self.body.line.rbcs.values()
        rbc = next((each.id for each in rbcs if each.identity == identity), identity)
        name = self.name if is_device else f"{self.name} with {rbc}"
        settings = self._settings.towards(identity)
        radio = Radio(name, self._runtime, settings, self.clock, self._recorder, self._rng)
        session = Session(self._runtime, radio, self.odometry, self.data, self.position)
        if not is_device:
            session.redials = self.session.redials
        contact = Contact(identity, radio, session)
        radio.on_message = lambda received: self.on_message(contact, received)
        return contact

    def _change_level(self, level: Level) -> None:
        self.level, self.level_order = level, None
        self.level_changes.append((self._runtime.now(), level))
        self._recorder.note(self.name, f"level {level.name}")
        if level is Level.CTCS2:
            self.handover, self.wants_authority = None, False

    def _change(self, mode: Mode) -> None:
        if mode is not self.mode:
            self.mode = mode
            self.mode_changes.append((self._runtime.now(), mode))
            self._recorder.note(self.name, f"mode {mode.name}")
            self.awaits_trip_exit = mode in (Mode.TR, Mode.PT)
        if mode not in SUPERVISED_MODES:
            self.supervision.forget_track()
        if mode not in (Mode.CO, Mode.OS):
            self.track_free_window = None

    def _forget_mission(self) -> None:
        self.supervising = self._settings.rbc.number
        self.handover = self.level_order = None
        self.awaits_trip_exit = False
        self.supervision = Supervision(self.odometry, self.data.length_m)
        self.reports = ReportSchedule(self.odometry, self.data.length_m)
        self.requests = RequestSchedule()
