"""Each train that talks to the device, as its radio link shows it. Use `record.derived(trains_of)`."""

import math
from bisect import bisect_right
from dataclasses import dataclass, field
from typing import NamedTuple

from rbc_core.line import BaliseGroup, Direction, Line
from rbc_core.wire.radio import Level, Message, Mode, Packet, ToTrack, TrainPacket
from rbc_harness.monitors.base import Observation, Record
from rbc_stubs.events import Calls, LinkDown, LinkUp

REVERSE, NOMINAL = 0, 1
SPARE_SCALE = 3
VALID_POSITION = 1
MAX_ACCELERATION_MS2 = 1.0
SPEED_STEP_KMH = 5


class Heard(NamedTuple):
    at_s: float
    frame: int
    message: Message


class Place(NamedTuple):
    """Metres count from the LRBG, the way the cab faces. `Authority.offset_of` puts them on a path."""

    group: BaliseGroup
    direction: Direction
    front_m: float
    min_front_m: float
    max_front_m: float


class Report(NamedTuple):
    at_s: float
    frame: int
    lrbg: int
    """NID_LRBG as reported."""
    mode: int
    level: int
    speed_kmh: int
    place: Place | None
    """None if the position is unknown or invalid, or names no group of the line."""

    @property
    def is_supervised(self) -> bool:
        return self.level == Level.CTCS3 and self.mode in (Mode.FS, Mode.CO)

    def run_m(self, until_s: float) -> float:
        """The furthest that the train can have run since."""
        age_s = max(until_s - self.at_s, 0)
        return ((self.speed_kmh + SPEED_STEP_KMH) / 3.6 + MAX_ACCELERATION_MS2 * age_s / 2) * age_s


@dataclass
class Connection:
    """A safe connection. `from_s` and `until_s` bound it; the session's stages lie within."""

    from_s: float
    until_s: float = math.inf
    established_s: float = math.inf
    """Message 159."""
    ended_s: float = math.inf
    """Message 156."""


@dataclass(eq=False)
class Train:
    name: str
    """The peer in the trace."""
    engine: int
    observations: list[Observation] = field(default_factory=list)
    """Everything on its link with the device."""
    connections: list[Connection] = field(default_factory=list)
    reports: list[Report] = field(default_factory=list)
    received: list[Heard] = field(default_factory=list)
    """From the device."""
    lengths: list[tuple[float, float]] = field(default_factory=list)
    """When it sent train data, and L_TRAIN in metres."""

    def __str__(self) -> str:
        return f"{self.name} (engine {self.engine})"

    def report_at(self, at_s: float) -> Report | None:
        index = bisect_right(self.reports, at_s, key=lambda each: each.at_s)
        return self.reports[index - 1] if index else None

    def reports_during(self, from_s: float, until_s: float) -> list[Report]:
        """The one that held at the start, and those that came later."""
        first, last = (
            bisect_right(self.reports, at_s, key=lambda each: each.at_s) for at_s in (from_s, until_s)
        )
        return self.reports[max(first - 1, 0) : last]

    def length_m(self, at_s: float) -> float:
        """0 until it has sent train data."""
        return next((length_m for sent_s, length_m in reversed(self.lengths) if sent_s <= at_s), 0.0)


def trains_of(record: Record) -> dict[str, Train]:
    """By peer. Spoiled messages, and those under another engine's identity, tell nothing."""
    device = record.line.rbcs[record.rbc].identity
    trains: dict[str, Train] = {}
    invalid_lrbgs: dict[str, int | None] = {}
    for observation in record.observations:
        at_s, frame, peer, from_peer, content = observation
        if isinstance(content, Calls) and content.rbc == device:
            trains.setdefault(peer, Train(peer, content.engine)).engine = content.engine
        if (train := trains.get(peer)) is None:
            continue
        train.observations.append(observation)
        if isinstance(content, LinkUp):
            train.connections.append(Connection(at_s))
        elif isinstance(content, LinkDown) and train.connections:
            train.connections[-1].until_s = min(train.connections[-1].until_s, at_s)
        elif isinstance(content, Message) and not from_peer:
            train.received.append(Heard(at_s, frame, content))
        elif isinstance(content, Message) and content["NID_ENGINE"] == train.engine:
            _note_session(train, at_s, content)
            if packet := _position_in(content):
                lrbg = packet["NID_LRBG"]
                if content.nid == ToTrack.START_OF_MISSION_REPORT:
                    invalid_lrbgs[peer] = None if content["Q_STATUS"] == VALID_POSITION else lrbg
                place = None if invalid_lrbgs.get(peer) == lrbg else _place(record.line, packet)
                state = packet["M_MODE"], packet["M_LEVEL"], packet["V_TRAIN"] * SPEED_STEP_KMH
                train.reports.append(Report(at_s, frame, lrbg, *state, place))
    return trains


def _note_session(train: Train, at_s: float, message: Message) -> None:
    if message.nid == ToTrack.SESSION_ESTABLISHED and train.connections:
        train.connections[-1].established_s = min(train.connections[-1].established_s, at_s)
    elif message.nid == ToTrack.SESSION_END and train.connections:
        train.connections[-1].ended_s = min(train.connections[-1].ended_s, at_s)
    elif message.nid == ToTrack.TRAIN_DATA and (data := message.packet(TrainPacket.TRAIN_DATA)):
        train.lengths.append((at_s, data["L_TRAIN"]))


def _position_in(message: Message) -> Packet | None:
    return message.packet(TrainPacket.POSITION_REPORT) or message.packet(
        TrainPacket.TWO_GROUP_POSITION_REPORT
    )


def _place(line: Line, packet: Packet) -> Place | None:
    group, facing, side = line.group(packet["NID_LRBG"]), packet["Q_DIRLRBG"], packet["Q_DLRBG"]
    if group is None or packet["Q_SCALE"] == SPARE_SCALE or max(facing, side) > NOMINAL:
        return None
    nominal = group.nominal
    if packet.nid == TrainPacket.TWO_GROUP_POSITION_REPORT:
        previous = line.group(packet["NID_PRVBG"])
        if previous is None or (passed := _direction_between(line, previous, group)) is None:
            return None
        nominal = passed
    distance_m, over_m = packet.metres("D_LRBG"), packet.metres("L_DOUBTOVER")
    under_m = packet.metres("L_DOUBTUNDER")
    if distance_m is None or over_m is None or under_m is None:
        return None
    front_m = distance_m if side == facing else -distance_m
    direction = nominal if facing == NOMINAL else nominal.opposite
    return Place(group, direction, front_m, front_m - over_m, front_m + under_m)


def _direction_between(line: Line, first: BaliseGroup, second: BaliseGroup) -> Direction | None:
    """Of two groups that a train passes one after the other."""
    if first.position.track == second.position.track:
        gap_m = second.position.at_m - first.position.at_m
        return None if not gap_m else Direction.DOWN if gap_m > 0 else Direction.UP
    for direction in Direction:
        for segment in line.segments_at(first.position, direction):
            from_m = segment.path.offset_of(first.position) or 0
            for path in (segment.path, *(segment.path + each.path for each in line.successors(segment))):
                if (path.offset_of(second.position) or 0) > from_m:
                    return direction
    return None
