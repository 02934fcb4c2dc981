"""Faults in checking the content of a train's messages (7.1.5 to 7.1.7)."""

from contextlib import suppress

from rbc_core.line import BaliseGroup
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.radio import Direction, Message, Packet, ToTrack, ToTrain, decode, encode
from rbc_core.wire.radio.variables import BY_KEY
from rbc_defects.defect import defect
from rbc_reference.connections import Call, Connections
from rbc_reference.location import Location
from rbc_reference.positions import Positions
from rbc_reference.train import Train

CLAUSES = "7.1.5 7.1.6 7.1.7"
SPEED_BITS = 7


def _with_field(data: bytes, offset: int, width: int, value: int) -> bytes:
    shift = len(data) * 8 - offset - width
    return (int.from_bytes(data) & ~((1 << width) - 1 << shift) | value << shift).to_bytes(len(data))


@defect("spare-speed-taken", CLAUSES)
class SpareSpeedTaken(Connections):
    """A spare value of V_TRAIN is read as a standstill."""

    def receive(self, engine: int, call: Call, data: bytes) -> None:
        try:
            decode(data, Direction.TO_TRACK)
        except DecodeError as error:
            if error.field == "V_TRAIN":
                data = _with_field(data, error.offset, SPEED_BITS, 0)
        super().receive(engine, call, data)


@defect("train-message-length-unchecked", CLAUSES)
class TrainMessageLengthUnchecked(Connections):
    """L_MESSAGE is not compared with the length of a train's message."""

    def receive(self, engine: int, call: Call, data: bytes) -> None:
        super().receive(engine, call, _with_field(data, 8, 10, len(data)))


@defect("engine-identity-unchecked", CLAUSES)
class EngineIdentityUnchecked(Connections):
    """A message counts as the caller's, whichever engine it names."""

    def receive(self, engine: int, call: Call, data: bytes) -> None:
        with suppress(DecodeError):
            data = encode(decode(data, Direction.TO_TRACK).replace(NID_ENGINE=engine), Direction.TO_TRACK)
        super().receive(engine, call, data)


@defect("message-number-masked", CLAUSES)
class MessageNumberMasked(Connections):
    """Only the low six bits of NID_MESSAGE are looked at, so unknown numbers pass for known ones."""

    def receive(self, engine: int, call: Call, data: bytes) -> None:
        super().receive(engine, call, bytes([data[0] & 0x3F | 0x80]) + data[1:])


@defect("impossible-position-taken", CLAUSES)
class ImpossiblePositionTaken(Positions):
    """A train that reports a place off the line is taken to stand just past its LRBG."""

    def locate(self, train: Train, group: BaliseGroup, packet: Packet) -> Location | None:
        return super().locate(train, group, packet) or super().locate(
            train, group, packet.replace(Q_SCALE=1, D_LRBG=50)
        )


def without_spare_value(data: bytes, direction: Direction) -> bytes:
    """The first spare value becomes the highest that is defined below it."""
    try:
        decode(data, direction)
    except DecodeError as error:
        if (variable := BY_KEY.get(error.field)) and "spare" in error.cause:
            return _with_field(data, error.offset, variable.width, max(min(variable.spare) - 1, 0))
    return data


@defect("refused-train-data-acknowledged", "6.13.3")
class RefusedTrainDataAcknowledged(Connections):
    """Train data with a spare value is not accepted, but acknowledged all the same."""

    def receive(self, engine: int, call: Call, data: bytes) -> None:
        readable = without_spare_value(data, Direction.TO_TRACK)
        if readable != data and data[0] == ToTrack.TRAIN_DATA:
            with suppress(DecodeError):
                stamp = decode(readable, Direction.TO_TRACK)["T_TRAIN"]
                answer = Message(ToTrain.TRAIN_DATA_ACK, T_TRAIN_ANSWERED=stamp)
                self.rbc.outbox.post(self.rbc.sessions.trains[engine], "train data", answer, needs_ack=True)
        super().receive(engine, call, data)
