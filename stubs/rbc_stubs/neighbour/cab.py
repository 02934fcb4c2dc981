"""The neighbour's radio side: just enough of an RBC to keep a train running in its own area."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

from rbc_core.line import Segment
from rbc_core.links import ID_RBC, Identity, RadioConnection, RadioListener
from rbc_core.runtime.base import Timer
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.radio import (
    INFINITE_DISTANCE,
    NO_TIME_LIMIT,
    UNKNOWN_LRBG,
    VERSION_1_0,
    Direction,
    Level,
    Message,
    Mode,
    Packet,
    ToTrack,
    ToTrain,
    TrackPacket,
    TrainPacket,
    decode,
    encode,
    encode_phone_number,
)
from rbc_stubs.neighbour.description import Description, sections_ahead
from rbc_stubs.neighbour.whereabouts import Whereabouts
from rbc_stubs.train.odometry import BOTH_DIRECTIONS, PositionStatus
from rbc_stubs.train.radio import CLOCK_WRAP, TICKS_PER_SECOND
from rbc_stubs.world import Body

if TYPE_CHECKING:
    from rbc_stubs.neighbour.peer import Neighbour

TICK_S = 1.0
LIFE_SIGN_S = 5.0
AUTHORITY_M = 10_000
"""An authority ends with the first section that passes this."""
_PARAMETERS = (
    Packet(
        TrackPacket.MA_REQUEST_PARAMETERS,
        Q_DIR=BOTH_DIRECTIONS,
        T_MAR=60,
        T_TIMEOUTRQST=NO_TIME_LIMIT,
        T_CYCRQST=60,
    ),
    Packet(
        TrackPacket.POSITION_REPORT_PARAMETERS,
        Q_DIR=BOTH_DIRECTIONS,
        Q_SCALE=1,
        T_CYCLOC=6,
        D_CYCLOC=INFINITE_DISTANCE,
        M_LOC=1,
    ),
)


@dataclass
class CabTrain:
    """One session. It outlives a lost connection."""

    engine: int
    connection: RadioConnection
    report: Packet | None = None
    whereabouts: Whereabouts | None = None
    data: Packet | None = None
    call_on: bool = False
    """Its authorities in the neighbour's area are to be call-on."""
    dismissed: bool = False
    """It gets no more authorities."""
    asking: bool = False
    given: list[Packet] = field(default_factory=list)
    clock_origin: int = 0
    stamp: int = 0
    told_s: float = 0.0

    @property
    def mode(self) -> Mode | None:
        return Mode(self.report["M_MODE"]) if self.report else None

    @property
    def level(self) -> Level | None:
        return Level(self.report["M_LEVEL"]) if self.report else None


class Cab:
    def __init__(self, neighbour: "Neighbour") -> None:
        self.trains: dict[int, CabTrain] = {}
        self.on_report: list[Callable[[CabTrain], None]] = []
        self.across_border: Callable[[CabTrain], list[Packet] | None] = lambda train: None
        """The authority of a train that is being handed over, in place of the usual one."""
        self._neighbour = neighbour
        self._runtime = neighbour.runtime
        self._timer: Timer | None = None
        identity = Identity(ID_RBC, neighbour.area.identity)
        RadioListener(
            self._runtime, neighbour.radio_address, identity, neighbour.train_key, self._answer, neighbour.rng
        ).start()

    def refresh(self, train: CabTrain) -> None:
        """Send the authority if it has changed, or has been asked for."""
        running = train.mode in (Mode.FS, Mode.CO)
        if (
            train.dismissed
            or not train.data
            or train.level is not Level.CTCS3
            or not (running or train.asking)
        ):
            return
        packets = self.across_border(train)
        if packets is None and (own := self.own_run(train)):
            packets = self.authority_over(own, train)
        if packets and (train.asking or packets != train.given):
            parameters = () if train.given else _PARAMETERS
            train.given, train.asking = packets, False
            self.send(train, ToTrain.MOVEMENT_AUTHORITY, *packets, *parameters, ack=True)

    def own_run(self, train: CabTrain) -> Description | None:
        """The free sections from the max safe front on, if that is in the neighbour's area."""
        world, where = self._neighbour.world, train.whereabouts
        if where is None:
            return None
        own = _reporter(where, world.bodies)
        others = (body for body in world.bodies if body.shunts_track and body is not own)
        blocked = world.stray_occupations.union(*(body.circuits for body in others))
        sections: list[Segment] = []
        for section in sections_ahead(
            world, self._neighbour.area.id, where.max_front, where.direction, blocked
        ):
            sections.append(section)
            if sum(each.length_m for each in sections[1:]) > AUTHORITY_M:
                break
        return Description(world, where.group, where.direction, sections) if sections else None

    def authority_over(self, run: Description, train: CabTrain) -> list[Packet]:
        return [*run.packets(), *([run.call_on(0, run.length_m)] if train.call_on else [])]

    def dismiss(self, engine: int) -> None:
        """Order the train to end its session."""
        area = self._neighbour.area
        if train := self.trains.get(engine):
            train.dismissed = True
            order = Packet(
                TrackPacket.SESSION_MANAGEMENT,
                Q_DIR=BOTH_DIRECTIONS,
                Q_RBC=0,
                NID_C=area.nid_c,
                NID_RBC=area.nid_rbc,
                NID_RADIO=encode_phone_number(area.phone),
                Q_SLEEPSESSION=0,
            )
            self.send(train, ToTrain.GENERAL, order, ack=True)

    def send(self, train: CabTrain, nid: ToTrain, *packets: Packet, ack: bool = False, **fields: int) -> None:
        train.stamp = max(train.stamp + 1, self._ticks() + train.clock_origin)
        train.told_s = self._runtime.now()
        lrbg = train.whereabouts.group.nid_lrbg if train.whereabouts else UNKNOWN_LRBG
        header = {"T_TRAIN": train.stamp % CLOCK_WRAP, "M_ACK": int(ack), "NID_LRBG": lrbg}
        message = Message(nid, **header, **fields, packets=packets)
        train.connection.send(encode(message, Direction.TO_TRAIN, strict=False))

    def come_to_rest(self) -> None:
        """Trains that are still connected may take their leave."""
        self.trains = {engine: train for engine, train in self.trains.items() if train.connection.up}
        for train in self.trains.values():
            train.dismissed = True

    def _ticks(self) -> int:
        return int(self._runtime.now() * TICKS_PER_SECOND)

    def _answer(self, connection: RadioConnection) -> None:
        connection.on_data = partial(self._receive, connection)
        connection.accept()

    def _receive(self, connection: RadioConnection, data: bytes) -> None:
        try:
            message = decode(data, Direction.TO_TRACK)
        except DecodeError:
            return
        engine = connection.peer.number
        if message.nid == ToTrack.SESSION_START:
            self.trains[engine] = CabTrain(engine, connection, stamp=message["T_TRAIN"] - 1)
        if train := self.trains.get(engine):
            train.connection = connection
            train.clock_origin = message["T_TRAIN"] - self._ticks()
            self._timer = self._timer or self._runtime.call_every(TICK_S, self._tick)
            self._serve(train, message)

    def _serve(self, train: CabTrain, message: Message) -> None:
        earlier_mode = train.mode
        report = message.packet(TrainPacket.POSITION_REPORT) or message.packet(
            TrainPacket.TWO_GROUP_POSITION_REPORT
        )
        if report:
            train.report, train.whereabouts = report, Whereabouts.read(self._neighbour.world, report)
        match message.nid:
            case ToTrack.SESSION_START:
                self.send(train, ToTrain.SYSTEM_VERSION, M_VERSION=VERSION_1_0)
            case ToTrack.START_OF_MISSION_REPORT if message["Q_STATUS"] != PositionStatus.VALID:
                self.send(train, ToTrain.TRAIN_ACCEPTED)
            case ToTrack.TRAIN_DATA:
                train.data = message.packet(TrainPacket.TRAIN_DATA)
                self.send(train, ToTrain.TRAIN_DATA_ACK, T_TRAIN_ANSWERED=message["T_TRAIN"])
            case ToTrack.MA_REQUEST:
                train.asking = True
            case ToTrack.END_OF_MISSION:
                self.dismiss(train.engine)
            case ToTrack.SESSION_END:
                self.send(train, ToTrain.SESSION_END_ACK)
                del self.trains[train.engine]
        if report:
            if train.mode is Mode.PT and earlier_mode is not Mode.PT:
                self.send(train, ToTrain.TRIP_EXIT_RECOGNISED)
            for listener in self.on_report:
                listener(train)
            self.refresh(train)

    def _tick(self) -> None:
        connected = [train for train in self.trains.values() if train.connection.up]
        for train in connected:
            self.refresh(train)
            if train.data and self._runtime.now() - train.told_s >= LIFE_SIGN_S:
                self.send(train, ToTrain.GENERAL)
        if self._timer and not connected:
            self._timer.cancel()
            self._timer = None


def _reporter(where: Whereabouts, bodies: list[Body]) -> Body | None:
    """The train that has reported is the one nearest to its report."""
    if len(bodies) < 2:
        return next(iter(bodies), None)
    alike = [body for body in bodies if body.direction is where.direction]
    gaps_m = {
        body: abs(at_m - where.max_front_m)
        for body, at_m in zip(alike, where.distances_to(body.front for body in alike), strict=True)
        if at_m is not None
    }
    return min(gaps_m, key=gaps_m.__getitem__, default=bodies[0])
