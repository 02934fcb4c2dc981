"""Faults in co-ordinates (6.13.2 to 6.13.5), neutral sections (6.8) and reverse running (5.1.2)."""

from dataclasses import replace

from rbc_core.line import BaliseGroup, Direction, Segment, Step
from rbc_core.wire.radio import Message, Packet, ToTrain, TrackPacket
from rbc_defects.defect import defect
from rbc_defects.restrictions import changed
from rbc_reference.conditions import Conditions
from rbc_reference.description import Description, Entry, Scope
from rbc_reference.outbox import Outbox
from rbc_reference.positions import NOMINAL, Positions
from rbc_reference.train import Dispatch, Report, Train

SLIP_M = 50


class Altering(Outbox):
    """Changes each message as it goes out."""

    def altered(self, train: Train, message: Message) -> Message:
        return message

    def send(self, train: Train, topic: str, dispatch: Dispatch) -> None:
        compose = dispatch.compose
        dispatch.compose = lambda: (message := compose()) and self.altered(train, message)
        super().send(train, topic, dispatch)
        dispatch.compose = compose


@defect("no-reverse-running", "5.1.2")
class NoReverseRunning(Conditions):
    """A block section counts only in the normal direction of its track."""

    def direction_agrees(self, block: Segment) -> bool:
        normal = self.line.stretches[block.stretch or ""].normal_direction
        return block.direction is normal and super().direction_agrees(block)


@defect("neutral-section-not-sent", "6.8")
class NeutralSectionNotSent(Description):
    """A train that runs up is told of no neutral section."""

    def neutral_sections(self, scope: Scope) -> list[Step]:
        return super().neutral_sections(scope) if scope.location.direction is Direction.DOWN else []


@defect("entered-neutral-section-left-out", "6.8")
class EnteredNeutralSectionLeftOut(Description):
    """A neutral section is sent only once the authority covers all of it."""

    def neutral_sections(self, scope: Scope) -> list[Step]:
        return [each for each in super().neutral_sections(scope) if each.to_m < scope.length_m]


@defect("neutral-section-begins-late", "6.8")
class NeutralSectionBeginsLate(Description):
    """Neutral sections are sent as beginning 50 m too far on."""

    def neutral_sections(self, scope: Scope) -> list[Step]:
        return [each._replace(from_m=each.from_m + SLIP_M) for each in super().neutral_sections(scope)]


@defect("coordinates-not-assigned", "6.13.2")
class CoordinatesNotAssigned(Positions):
    """A report from two balise groups is understood, but not answered."""

    def nominal_of_report(self, train: Train, group: BaliseGroup, packet: Packet) -> Direction | None:
        nominal = super().nominal_of_report(train, group, packet)
        self.rbc.outbox.withdraw(train, "co-ordinates")
        return nominal


@defect("coordinates-always-nominal", "6.13.2")
class CoordinatesAlwaysNominal(Altering):
    """A train is told that it passed the balise in its nominal direction, whichever way it went."""

    def altered(self, train: Train, message: Message) -> Message:
        assigns = message.nid == ToTrain.COORDINATE_ASSIGNMENT
        return message.replace(Q_ORIENTATION=NOMINAL) if assigns else message


@defect("train-data-ack-unconfirmed", "6.13.3")
class TrainDataAckUnconfirmed(Outbox):
    """The acknowledgement of train data does not ask to be acknowledged."""

    def send(self, train: Train, topic: str, dispatch: Dispatch) -> None:
        super().send(train, topic, replace(dispatch, needs_ack=False) if topic == "train data" else dispatch)


@defect("train-data-ack-misquotes", "6.13.3")
class TrainDataAckMisquotes(Altering):
    """The acknowledgement of train data quotes a time stamp of 0, not that of the data."""

    def altered(self, train: Train, message: Message) -> Message:
        return message.replace(T_TRAIN_ANSWERED=0) if message.nid == ToTrain.TRAIN_DATA_ACK else message


@defect("lrbg-not-followed", "6.13.4")
class LrbgNotFollowed(Positions):
    """A train with an authority is still addressed from its old LRBG after it has reported a new one."""

    def take(self, train: Train, message: Message) -> Report:
        moved_on = train.legs and message.packets[0]["NID_LRBG"] != train.lrbg
        return train.report if moved_on and train.report else super().take(train, message)


@defect("direction-always-nominal", "6.13.5")
class DirectionAlwaysNominal(Altering):
    """Linking is marked for the nominal direction of the LRBG, whichever way the train passed it."""

    def altered(self, train: Train, message: Message) -> Message:
        packets = [changed(p, Q_DIR=NOMINAL) if p.nid == TrackPacket.LINKING else p for p in message.packets]
        return message.replace(packets=packets)


@defect("link-orientation-from-track", "6.13.5")
class LinkOrientationFromTrack(Description):
    """Linking says that every balise group is passed in its nominal direction."""

    def links(self, scope: Scope) -> list[Entry]:
        return [{**entry, "Q_LINKORIENTATION": NOMINAL} for entry in super().links(scope)]


@defect("linking-from-front", "6.13.5")
class LinkingFromFront(Description):
    """Linking is measured from the train's front, not from the LRBG."""

    def links(self, scope: Scope) -> list[Entry]:
        return _moved(super().links(scope), "D_LINK", -round(scope.location.front_m))


@defect("gradients-for-down-trains", "6.13.5")
class GradientsForDownTrains(Description):
    """A train that runs up gets the gradients with the signs of the down direction."""

    def gradients(self, scope: Scope) -> list[Entry]:
        flip = int(scope.location.direction is Direction.UP)
        return [{**entry, "Q_GDIR": entry["Q_GDIR"] ^ flip} for entry in super().gradients(scope)]


@defect("speed-profile-shifted", "6.13.5")
class SpeedProfileShifted(Description):
    """Each change of line speed is sent 50 m too far on."""

    def speeds(self, scope: Scope) -> list[Entry]:
        first, *rest = super().speeds(scope)
        return [first, *_moved(rest, "D_STATIC", SLIP_M)]


def _moved(entries: list[Entry], distance: str, by_m: int) -> list[Entry]:
    """Each distance counts from the entry before, so the first moves them all."""
    return [{**entry, distance: max(entry[distance] + by_m, 0)} for entry in entries[:1]] + entries[1:]


class _RunsOneWay(Conditions):
    way: Direction

    def direction_agrees(self, block: Segment) -> bool:
        return block.direction is self.way and super().direction_agrees(block)


@defect("runs-down-only", "5.1.2")
class RunsDownOnly(_RunsOneWay):
    """A block section counts only in the down direction, on either track."""

    way = Direction.DOWN


@defect("runs-up-only", "5.1.2")
class RunsUpOnly(_RunsOneWay):
    """A block section counts only in the up direction, on either track."""

    way = Direction.UP


@defect("tsr-from-another-trains-lrbg", "6.13.4")
class TsrFromAnotherTrainsLrbg(Altering):
    """A new restriction goes to every train under the LRBG of the first that is registered."""

    def altered(self, train: Train, message: Message) -> Message:
        if message.all_packets(TrackPacket.TSR) and (trains := self.rbc.registration.registered):
            return message.replace(NID_LRBG=trains[0].lrbg)
        return message
