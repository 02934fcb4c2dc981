"""The communication session and the start of mission, taken as far as the driver wants."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

from rbc_core.runtime.base import Runtime, Timer
from rbc_core.wire.radio import (
    VERSION_1_0,
    Message,
    Packet,
    ToTrack,
    ToTrain,
    TrainPacket,
    encode_running_number,
)
from rbc_stubs.train.odometry import Odometry, PositionStatus
from rbc_stubs.train.radio import Radio

REDIALS = 3
REDIAL_AFTER_S = 2.0
ANSWER_WITHIN_S = 15.0


class Stage(IntEnum):
    OFF = 0
    CALLING = 1
    CONNECTED = 2
    OPENING = 3
    VERSION_KNOWN = 4
    IN_SESSION = 5
    REPORTING = 6
    POSITION_REPORTED = 7
    SENDING_DATA = 8
    REGISTERED = 9


@dataclass(frozen=True)
class TrainData:
    running_number: str
    length_m: int = 210
    max_kmh: int = 350

    def packet(self) -> Packet:
        return Packet(
            TrainPacket.TRAIN_DATA,
            NID_OPERATIONAL=encode_running_number(self.running_number),
            NC_TRAIN=0,
            L_TRAIN=self.length_m,
            V_MAXTRAIN=self.max_kmh // 5,
            M_LOADINGGAUGE=0,
            M_AXLELOAD=34,
            M_AIRTIGHT=0,
        )


class Session:
    def __init__(
        self,
        runtime: Runtime,
        radio: Radio,
        odometry: Odometry,
        data: TrainData,
        position: Callable[[], Packet],
    ) -> None:
        self.stage = Stage.OFF
        self.ending = False
        """The train has asked to end the session, and now heeds nothing but the answer."""
        self.redials = True
        self.under_way = False
        """The train calls in the middle of its mission, so it sends no start-of-mission report."""
        self._reconnecting = False
        self._goal = Stage.OFF
        self._runtime = runtime
        self._radio = radio
        self._odometry = odometry
        self._data = data
        self._position = position
        self._redials_left = REDIALS
        self._timer: Timer | None = None
        radio.on_up = self._connected
        radio.on_down = self._disconnected

    @property
    def established(self) -> bool:
        return self.stage >= Stage.IN_SESSION and not self.ending

    def go_to(self, goal: Stage) -> None:
        self._goal = goal
        self._enter(self.stage)

    def send_train_data(self, changed: TrainData | None = None) -> None:
        self._data = changed or self._data
        self._goal, self.stage = Stage.REGISTERED, Stage.SENDING_DATA
        self._radio.send(ToTrack.TRAIN_DATA, self._position(), self._data.packet())

    def reconnect(self) -> None:
        """Call again within the session, and try a few times."""
        if self.established and not self._radio.in_call:
            self._reconnecting, self._redials_left = True, REDIALS
            self._radio.dial()

    def end(self) -> None:
        if self._radio.up and self.stage >= Stage.OPENING and not self.ending:
            self.ending = True
            self._radio.send(ToTrack.SESSION_END)
            self._wait(ANSWER_WITHIN_S, self.drop)

    def drop(self, announce: bool = True) -> None:
        """Forget the session and hang up."""
        self._radio.hang_up(announce)
        self._radio.forget_rbc_clock()
        self.ending = self.under_way = self._reconnecting = False
        self._goal = Stage.OFF
        self._enter(Stage.OFF)

    def receive(self, message: Message) -> None:
        match message.nid, self.stage:
            case ToTrain.SESSION_END_ACK, _ if self.ending:
                self.drop()
            case _ if self.ending:
                pass
            case ToTrain.SYSTEM_VERSION, Stage.OPENING if message["M_VERSION"] >> 4 == VERSION_1_0 >> 4:
                self._enter(Stage.VERSION_KNOWN)
            case ToTrain.SYSTEM_VERSION, Stage.OPENING:
                self._radio.send(ToTrack.NO_COMPATIBLE_VERSION)
                self.end()
            case ToTrain.POSITION_CONFIRMED, Stage.REPORTING if self._odometry.lrbg:
                self._odometry.status = PositionStatus.VALID
                self._enter(Stage.POSITION_REPORTED)
            case ToTrain.TRAIN_ACCEPTED, Stage.REPORTING:
                self._carry_on_unconfirmed()
            case ToTrain.TRAIN_REJECTED, _:
                self.end()
            case ToTrain.TRAIN_DATA_ACK, Stage.SENDING_DATA:
                self._enter(Stage.REGISTERED)

    def _enter(self, stage: Stage) -> None:
        if self._timer and stage is not self.stage:
            self._timer.cancel()
        self.stage = stage
        if stage >= self._goal:
            return
        match stage:
            case Stage.OFF:
                self.stage = Stage.CALLING
                self._radio.dial()
            case Stage.CONNECTED:
                self.stage = Stage.OPENING
                self._radio.send(ToTrack.SESSION_START)
            case Stage.VERSION_KNOWN:
                self._radio.send(ToTrack.SESSION_ESTABLISHED)
                self._enter(Stage.IN_SESSION)
            case Stage.IN_SESSION if self.under_way and self._goal > Stage.POSITION_REPORTED:
                self.send_train_data()
            case Stage.IN_SESSION if self.under_way:
                self._radio.send(ToTrack.POSITION_REPORT, self._position())
                self._enter(Stage.POSITION_REPORTED)
            case Stage.IN_SESSION:
                self._report_start_of_mission()
            case Stage.POSITION_REPORTED:
                self.send_train_data()

    def _report_start_of_mission(self) -> None:
        self._radio.send(ToTrack.START_OF_MISSION_REPORT, self._position(), Q_STATUS=self._odometry.status)
        if self._odometry.status is PositionStatus.VALID:
            self._enter(Stage.POSITION_REPORTED)
        else:
            self.stage = Stage.REPORTING

    def _carry_on_unconfirmed(self) -> None:
        if self._odometry.status is PositionStatus.INVALID:
            self._odometry.forget()
        self._enter(Stage.POSITION_REPORTED)

    def _connected(self) -> None:
        self._reconnecting, self._redials_left = False, REDIALS
        if self.established:
            self._radio.send(ToTrack.POSITION_REPORT, self._position())
        else:
            self._enter(Stage.CONNECTED)

    def _disconnected(self) -> None:
        if not self.established:
            self.drop()
        elif (self.redials or self._reconnecting) and self._redials_left:
            self._redials_left -= 1
            self._wait(REDIAL_AFTER_S, self._radio.dial)

    def _wait(self, delay_s: float, then: Callable[[], None]) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = self._runtime.call_later(delay_s, then)
