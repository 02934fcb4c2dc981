"""Faults in the form and the headers of the RBC's messages, which the monitors are there to find."""

from dataclasses import replace

from rbc_core.links import SafeLink
from rbc_core.wire.ground.csm import AlarmReport, CsmMessage
from rbc_core.wire.ground.tsrs import TsrsMessage, TsrStatus
from rbc_core.wire.radio import UNKNOWN_LRBG, UNKNOWN_TIME, BetweenRbcs, Direction, Message, ToTrain, encode
from rbc_core.wire.safety import sapdu
from rbc_core.wire.safety.mac import MAC_BYTES
from rbc_defects.coordinates import Altering
from rbc_defects.defect import defect
from rbc_reference import messages
from rbc_reference.connections import Connections
from rbc_reference.handover.transaction import Transaction
from rbc_reference.monitoring import Monitoring
from rbc_reference.neighbours import Neighbours
from rbc_reference.positions import NOMINAL
from rbc_reference.restrictions import Restrictions
from rbc_reference.train import Train

TICKS_PER_S = 100
STATUSES_BETWEEN_FAULTS = 16


@defect("general-stamps-in-seconds", "7.1.4")
class GeneralStampsInSeconds(Connections):
    """General messages are stamped in whole seconds, and so may seem older than the message before."""

    def send(self, engine: int, message: Message) -> None:
        if message.nid == ToTrain.GENERAL:
            message = message.replace(T_TRAIN=message["T_TRAIN"] // TICKS_PER_S * TICKS_PER_S)
        super().send(engine, message)


@defect("version-without-time", "7.1.4")
class VersionWithoutTime(Connections):
    """The system version is stamped 'unknown', although the train has given its time."""

    def send(self, engine: int, message: Message) -> None:
        early = message.nid == ToTrain.SYSTEM_VERSION
        super().send(engine, message.replace(T_TRAIN=UNKNOWN_TIME) if early else message)


@defect("session-end-asks-for-ack", "7.1.4")
class SessionEndAsksForAck(Connections):
    """The last message of a session asks for an acknowledgement."""

    def send(self, engine: int, message: Message) -> None:
        super().send(engine, message.replace(M_ACK=1) if message.nid == ToTrain.SESSION_END_ACK else message)


@defect("packet-in-session-end", "7.1.4")
class PacketInSessionEnd(Connections):
    """The order to end the session is repeated in message 39, which carries no packets."""

    def send(self, engine: int, message: Message) -> None:
        if message.nid == ToTrain.SESSION_END_ACK:
            loaded = message.replace(packets=[messages.end_session(self.area)])
            self.calls[engine].connection.send(encode(loaded, Direction.TO_TRAIN, strict=False))
        else:
            super().send(engine, message)


@defect("life-sign-without-data", "7.1.4")
class LifeSignWithoutData(Connections):
    """A life sign is a data frame of the safety layer with nothing in it."""

    def send(self, engine: int, message: Message) -> None:
        if message.nid == ToTrain.GENERAL and not message.packets:
            empty = sapdu.header(sapdu.Kind.DT, from_responder=True) + bytes(MAC_BYTES)
            self.calls[engine].connection._connection.send_sealed(empty)
        else:
            super().send(engine, message)


class _SpoilsNowAndThen(Restrictions):
    """Sends the TSRS a faulty frame on one connection, after every so many statuses."""

    statuses = 0

    def spoil(self, link: SafeLink) -> None:
        raise NotImplementedError

    def send(self, message: TsrsMessage) -> None:
        super().send(message)
        self.statuses += isinstance(message, TsrStatus)
        if self.statuses >= STATUSES_BETWEEN_FAULTS and self.link and self.link.up:
            self.statuses, interface = 0, self.link.interface
            self.spoil(interface.connections[interface.pairings_up[-1]])


@defect("stray-bytes-to-tsrs", "7.1.3")
class StrayBytesToTsrs(_SpoilsNowAndThen):
    """Now and then the TSRS is sent the remains of a buffer as a message."""

    def spoil(self, link: SafeLink) -> None:
        link.send(b"\xff" * 5)


@defect("wrong-mac-to-tsrs", "7.1.3")
class WrongMacToTsrs(_SpoilsNowAndThen):
    """Now and then a frame goes to the TSRS before its MAC has been filled in."""

    def spoil(self, link: SafeLink) -> None:
        link.send_sealed(link.seal(b"")[:-MAC_BYTES] + bytes(MAC_BYTES))


@defect("short-sai-header-to-tsrs", "7.1.3")
class ShortSaiHeaderToTsrs(_SpoilsNowAndThen):
    """Now and then a frame to the TSRS ends in the middle of its SAI header."""

    def spoil(self, link: SafeLink) -> None:
        link.send_sealed(link.seal(b"", lambda message: message[:5]))


@defect("alarm-report-garbled", "7.7.2", only="B")
class AlarmReportGarbled(Monitoring):
    """The last byte but one of an alarm for CSM is overwritten."""

    def send(self, message: CsmMessage) -> None:
        if isinstance(message, AlarmReport) and self.serial_line:
            for frame in self.codec.encode(message):
                self.serial_line.write(frame[:-2] + bytes([frame[-2] ^ 1]) + frame[-1:])
        else:
            super().send(message)


@defect("stop-without-lrbg", "6.13.4")
class StopWithoutLrbg(Altering):
    """A conditional stop leaves its LRBG unknown, as an unconditional one may."""

    def altered(self, train: Train, message: Message) -> Message:
        stops = message.nid == ToTrain.CONDITIONAL_EMERGENCY_STOP
        return message.replace(NID_LRBG=UNKNOWN_LRBG) if stops else message


@defect("stop-always-nominal", "6.13.5")
class StopAlwaysNominal(Altering):
    """A conditional stop is for the nominal direction of the LRBG, whichever way the train passed it."""

    def altered(self, train: Train, message: Message) -> Message:
        stops = message.nid == ToTrain.CONDITIONAL_EMERGENCY_STOP
        return message.replace(Q_DIR=NOMINAL) if stops else message


@defect("neighbours-ack-asks-for-ack", "7.1.3")
class NeighboursAckAsksForAck(Neighbours):
    """An acknowledgement to a neighbour copies M_ACK from the message that it answers."""

    def transmit(self, transaction: Transaction, message: Message, needs_ack: bool) -> int:
        return super().transmit(transaction, message, needs_ack or message.nid == BetweenRbcs.ACK)


@defect("neighbour-stamps-repeat", "7.1.3")
class NeighbourStampsRepeat(Neighbours):
    """Messages to a neighbour in the same 10 ms have the same time stamp."""

    def transmit(self, transaction: Transaction, message: Message, needs_ack: bool) -> int:
        self.last_ticks -= 1
        return super().transmit(transaction, message, needs_ack)


@defect("border-group-without-region", "7.1.3")
class BorderGroupWithoutRegion(Neighbours):
    """A route information request names the border's balise group without its region."""

    def transmit(self, transaction: Transaction, message: Message, needs_ack: bool) -> int:
        if message.nid == BetweenRbcs.ROUTE_INFO_REQUEST:
            crossing = replace(transaction.crossing, group=replace(transaction.crossing.group, nid_c=0))
            transaction = Transaction(crossing, transaction.engine, quiet=transaction.quiet)
        return super().transmit(transaction, message, needs_ack)


@defect("route-information-without-ack", "6.6.22 6.6.23")
class RouteInformationWithoutAck(Neighbours):
    """Route information is repeated until it is acknowledged, but does not ask for that."""

    def transmit(self, transaction: Transaction, message: Message, needs_ack: bool) -> int:
        return super().transmit(transaction, message, needs_ack and message.nid != BetweenRbcs.ROUTE_INFO)
