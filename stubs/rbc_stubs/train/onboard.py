"""The on-board unit's state, and what it does at the driver's word."""

from random import Random

from rbc_core.runtime.base import Runtime
from rbc_core.wire.radio import Level, Mode, Packet, ToTrack
from rbc_stubs.recording import Recorder
from rbc_stubs.train.odometry import Accuracy, Odometry
from rbc_stubs.train.radio import Radio, RadioSettings
from rbc_stubs.train.reporting import ReportSchedule, RequestSchedule
from rbc_stubs.train.session import Session, TrainData
from rbc_stubs.train.supervision import SUPERVISED_MODES, Supervision
from rbc_stubs.world import Body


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
        self.odometry = Odometry(body, accuracy)
        self.radio = Radio(name, runtime, settings, recorder, rng)
        self.session = Session(runtime, self.radio, self.odometry, data, self.position)
        self._runtime = runtime
        self._recorder = recorder
        self._forget_mission()

    @property
    def engine(self) -> int:
        return self.radio.settings.engine

    @property
    def is_asked_if_track_is_free(self) -> bool:
        window = self.track_free_window
        return window is not None and window[0] <= self.odometry.front_m <= window[1]

    def position(self) -> Packet:
        """The position packet of a message that is about to be sent."""
        self.reports.reported(self._runtime.now())
        return self.odometry.report(self.mode, self.level)

    def report_position(self) -> None:
        if self.session.established:
            self.radio.send(ToTrack.POSITION_REPORT, self.position())

    def request_authority(self) -> None:
        self.wants_authority = self.supervision.authority is None
        self.requests.requested(self._runtime.now())
        self.radio.send(ToTrack.MA_REQUEST, self.position(), Q_TRACKDEL=0)

    def request_shunting(self) -> None:
        self.radio.send(ToTrack.SHUNTING_REQUEST, self.position())

    def confirm_track_free(self) -> None:
        self.track_free_window = None
        self.radio.send(ToTrack.TRACK_AHEAD_FREE_GRANTED, self.position())

    def end_mission(self) -> None:
        self._change(Mode.SB)
        self.wants_authority = False
        self.radio.send(ToTrack.END_OF_MISSION, self.position())

    def enter_mode(self, mode: Mode) -> None:
        if mode is not self.mode:
            self._change(mode)
            self.report_position()

    def enter_level(self, level: Level) -> None:
        """A change by the driver, at standstill. CTCS-2 takes control; CTCS-3 begins without an authority."""
        self.level = level
        if self.mode is not Mode.SB:
            self._change(Mode.SN if level is Level.CTCS2 else Mode.OS)
        self.report_position()

    def restart(self) -> None:
        """Back to stand-by with nothing stored but the position."""
        self.session.drop()
        self._change(Mode.SB)
        self.level = Level.CTCS3
        self.wants_authority = False
        self._forget_mission()

    def _change(self, mode: Mode) -> None:
        if mode is not self.mode:
            self.mode = mode
            self.mode_changes.append((self._runtime.now(), mode))
            self._recorder.note(self.name, f"mode {mode.name}")
        if mode not in SUPERVISED_MODES:
            self.supervision.forget_track()
        if mode not in (Mode.CO, Mode.OS):
            self.track_free_window = None

    def _forget_mission(self) -> None:
        self.supervision = Supervision(self.odometry, self.data.length_m)
        self.reports = ReportSchedule(self.odometry, self.data.length_m)
        self.requests = RequestSchedule()
