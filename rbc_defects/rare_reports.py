"""Faults with what a train seldom says: a group ahead of it, no direction, new data, an unasked answer."""

from collections.abc import Sequence

from rbc_core.line import BaliseGroup, Direction, Position, Segment
from rbc_core.wire.radio import NO_TIME_LIMIT, UNKNOWN_TIME, Message, Packet, ToTrain, TrackPacket
from rbc_defects.defect import defect
from rbc_reference.description import Description
from rbc_reference.location import Leg, Location
from rbc_reference.on_sight import OnSight
from rbc_reference.positions import UNKNOWN_SIDE, Positions
from rbc_reference.registration import Registration
from rbc_reference.sessions import Sessions
from rbc_reference.train import Train


@defect("side-of-group-ignored", "7.6.2.3 7.6.2.4")
class SideOfGroupIgnored(Positions):
    """A train that stands short of its LRBG is taken to stand as far beyond it."""

    def locate(self, train: Train, group: BaliseGroup, packet: Packet) -> Location | None:
        return super().locate(train, group, packet.replace(Q_DLRBG=packet["Q_DIRLRBG"]))


@defect("turn-in-session-missed", "6.4.3 6.4.4")
class TurnInSessionMissed(Positions):
    """The way that a train faces is read from its first report, and kept for the session."""

    def locate(self, train: Train, group: BaliseGroup, packet: Packet) -> Location | None:
        location = super().locate(train, group, packet)
        if location and train.location and location.direction is not train.location.direction:
            return super().locate(train, group, packet.replace(Q_DIRLRBG=1 - packet["Q_DIRLRBG"]))
        return location


@defect("shift-from-group-inverted", "6.13.5")
class ShiftFromGroupInverted(Description):
    """For a train short of its LRBG, D_REF has the sign of the train's direction and not the group's."""

    def of(self, location: Location, legs: Sequence[Leg]) -> Message | None:
        message = super().of(location, legs)
        if message and "D_REF" in message and location.front_m < 0 and not location.q_dir:
            return message.replace(D_REF=-round(message.metres("D_REF")))
        return message


@defect("unknown-direction-guessed", "7.1.7")
class UnknownDirectionGuessed(Positions):
    """A train that cannot tell its direction is taken to face the way that the line is set."""

    def locate(self, train: Train, group: BaliseGroup, packet: Packet) -> Location | None:
        for side in range(UNKNOWN_SIDE) if packet["Q_DIRLRBG"] == UNKNOWN_SIDE else ():
            guess = super().locate(train, group, packet.replace(Q_DIRLRBG=side, Q_DLRBG=side))
            if guess and self.rbc.on_sight.section_at(guess.front, guess)[0]:
                return guess
        return super().locate(train, group, packet)


@defect("unknown-distance-taken-for-zero", "7.1.7")
class UnknownDistanceTakenForZero(Positions):
    """A train that cannot tell its distance from its LRBG is taken to stand on it."""

    def locate(self, train: Train, group: BaliseGroup, packet: Packet) -> Location | None:
        known = packet.metres("D_LRBG") is not None
        return super().locate(train, group, packet if known else packet.replace(D_LRBG=0))


@defect("unknown-confidence-taken-for-zero", "7.1.7")
class UnknownConfidenceTakenForZero(Positions):
    """A train that cannot bound the error of its position is taken to have none."""

    def locate(self, train: Train, group: BaliseGroup, packet: Packet) -> Location | None:
        unknown = [name for name in ("L_DOUBTOVER", "L_DOUBTUNDER") if packet.metres(name) is None]
        return super().locate(train, group, packet.replace(**dict.fromkeys(unknown, 0)))


@defect("unknown-side-taken-for-beyond", "7.1.7")
class UnknownSideTakenForBeyond(Positions):
    """A train that cannot tell on which side of its LRBG it stands is taken to have passed it."""

    def locate(self, train: Train, group: BaliseGroup, packet: Packet) -> Location | None:
        side = packet["Q_DIRLRBG" if packet["Q_DLRBG"] == UNKNOWN_SIDE else "Q_DLRBG"]
        return super().locate(train, group, packet.replace(Q_DLRBG=side))


@defect("train-of-no-length-accepted", "6.4.5b")
class TrainOfNoLengthAccepted(Registration):
    """Train data with a length of zero is accepted, and a default length used."""

    def take_train_data(self, train: Train, message: Message) -> bool:
        position, data, *rest = message.packets
        data = data.replace(L_TRAIN=data["L_TRAIN"] or 200)
        return super().take_train_data(train, message.replace(packets=[position, data, *rest]))


@defect("first-running-number-kept", "7.6.2.3 7.6.2.4")
class FirstRunningNumberKept(Registration):
    """A running number that the driver changes in mid-mission is acknowledged, but CTC gets the old one."""

    def take_train_data(self, train: Train, message: Message) -> bool:
        position, data, *rest = message.packets
        if train.data:
            data = data.replace(NID_OPERATIONAL=train.data.running_number)
        return super().take_train_data(train, message.replace(packets=[position, data, *rest]))


@defect("train-data-unanswered-in-handover", "6.13.3")
class TrainDataUnansweredInHandover(Registration):
    """New train data is passed to the neighbour during a handover, but not acknowledged."""

    def acknowledge_train_data(self, train: Train) -> None:
        if not self.rbc.handing_over.of(train):
            super().acknowledge_train_data(train)


@defect("unasked-confirmation-taken", "6.4.14", only="B")
class UnaskedConfirmationTaken(OnSight):
    """A track-ahead-free confirmation counts even if none was asked for."""

    def on_confirmation(self, train: Train) -> None:
        if train.location and (own := self.own_leg(train, train.location)):
            train.taf_asked = own.segment
        super().on_confirmation(train)


@defect("session-end-unanswered", "7.1.4")
class SessionEndUnanswered(Sessions):
    """The session is closed when the train ends it, but message 39 is not sent."""

    def on_session_end(self, train: Train) -> None:
        self.close(train)


@defect("own-section-direction-unchecked", "6.4.3 6.4.4")
class OwnSectionDirectionUnchecked(OnSight):
    """The line direction is checked for the sections ahead, but not for the one in which a mission starts."""

    def section_at(self, front: Position, location: Location) -> tuple[Segment | None, bool]:
        sections = self.line.segments_at(front, location.direction)
        if sections and not sections[0].is_route:
            return sections[0], False
        return super().section_at(front, location)

    def rest_is_clear(self, train: Train, location: Location, own: Leg) -> bool:
        opposed = not own.segment.is_route and not self.rbc.conditions.direction_agrees(own.segment)
        return opposed or super().rest_is_clear(train, location, own)


@defect("direction-guessed-from-one-group", "6.13.2 7.1.7")
class DirectionGuessedFromOneGroup(Positions):
    """A report from two groups that names no usable second one is taken to run the nominal way."""

    def nominal_of_report(self, train: Train, group: BaliseGroup, packet: Packet) -> Direction | None:
        if (found := super().nominal_of_report(train, group, packet)) is None:
            assignment = Message(ToTrain.COORDINATE_ASSIGNMENT, NID_LRBG=group.nid_lrbg, Q_ORIENTATION=1)
            self.rbc.outbox.post(train, "co-ordinates", assignment)
        return found or group.nominal


@defect("unknown-stamp-taken-for-now", "7.1.5 7.1.6 7.1.7")
class UnknownStampTakenForNow(Sessions):
    """A message with the time stamp "unknown" is taken to follow the one before."""

    def install(self) -> None:
        super().install()
        self.stamps: dict[int, int] = {}

    def receive(self, engine: int, message: Message) -> None:
        if message["T_TRAIN"] == UNKNOWN_TIME:
            message = message.replace(T_TRAIN=self.stamps.get(engine, 0) + 1)
        self.stamps[engine] = message["T_TRAIN"]
        super().receive(engine, message)


@defect("taf-without-position-gives-authority", "6.4.21", only="B")
class TafWithoutPositionGivesAuthority(OnSight):
    """A train of unknown position that confirms the track ahead is sent an authority of 100 m."""

    def on_confirmation(self, train: Train) -> None:
        if train.location is None:
            short = Packet(
                TrackPacket.MOVEMENT_AUTHORITY,
                Q_DIR=2,
                Q_SCALE=1,
                V_LOA=0,
                T_LOA=NO_TIME_LIMIT,
                L_ENDSECTION=100,
                Q_SECTIONTIMER=0,
                Q_ENDTIMER=0,
                Q_DANGERPOINT=0,
                Q_OVERLAP=0,
            )
            self.rbc.outbox.post(train, "authority", Message(ToTrain.MOVEMENT_AUTHORITY, packets=[short]))
        super().on_confirmation(train)
