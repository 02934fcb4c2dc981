"""Interfaces that connect but do not do their job (7.1.1, 7.1.2, 7.5.1.2, 7.5.2.2, 7.5.2.3)."""

from functools import partial
from typing import Any

from rbc_core.links import RadioListener
from rbc_core.wire.ground.cbi import CbiMessage
from rbc_core.wire.ground.csm import CsmMessage
from rbc_core.wire.ground.ctc import ClockTime, CtcMessage
from rbc_core.wire.ground.tsrs import TsrCommand, TsrsMessage
from rbc_core.wire.radio import Message, Mode, ToTrack, ToTrain, TrackPacket
from rbc_defects.defect import defect
from rbc_reference.connections import Call, Connections
from rbc_reference.interlockings import Interlockings
from rbc_reference.monitoring import Monitoring
from rbc_reference.neighbours import Neighbours
from rbc_reference.outbox import Outbox
from rbc_reference.restrictions import Restrictions
from rbc_reference.sessions import Sessions
from rbc_reference.traffic_control import TrafficControl
from rbc_reference.train import Session, Train

LAN_SET_UP_S = 0.07
FLOOD_PERIOD_S = 0.05


@defect("cbi-heard-only-without-authorities", "7.1.1a 7.1.2a")
class CbiHeardOnlyWithoutAuthorities(Interlockings):
    """Once a train has an authority, the CBIs' reports only keep their links alive."""

    def receive(self, cbi: str, message: CbiMessage) -> None:
        if not any(train.legs for train in self.rbc.sessions.trains.values()):
            super().receive(cbi, message)


@defect("tsrs-commands-unheard", "7.1.1b 7.1.2b")
class TsrsCommandsUnheard(Restrictions):
    """The TSRS can initialise the RBC, but none of its commands is taken."""

    def receive(self, message: TsrsMessage) -> None:
        if not isinstance(message, TsrCommand):
            super().receive(message)


@defect("neighbours-unheard", "7.1.1c 7.1.2c")
class NeighboursUnheard(Neighbours):
    """The links to the neighbours come up, but their messages are not read."""

    def on_message(self, name: str, message: Message) -> None:
        pass


@defect("trains-unheard", "7.1.1d 7.1.2d")
class TrainsUnheard(Connections):
    """A train's call is accepted, but its messages are not read."""

    def receive(self, engine: int, call: Call, data: bytes) -> None:
        pass


@defect("ctc-commands-unheard", "7.1.1e 7.1.2e")
class CtcCommandsUnheard(TrafficControl):
    """Of what CTC sends, only the time is taken."""

    def receive(self, message: CtcMessage) -> None:
        if isinstance(message, ClockTime):
            super().receive(message)


@defect("csm-told-nothing", "7.1.2f", only="B")
class CsmToldNothing(Monitoring):
    """Nothing is written to CSM's serial line."""

    def send(self, message: CsmMessage) -> None:
        pass


class _ListenerForFastBearers(RadioListener):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments, establish_s=LAN_SET_UP_S)


@defect("set-up-timed-for-a-lan", "7.5.1.2")
class SetUpTimedForALan(Connections):
    """A train has less time to authenticate itself than the messages take at 4800 bit/s."""

    listener_type: type[RadioListener] = _ListenerForFastBearers


@defect("bearer-flooded", "7.5.1.2")
class BearerFlooded(Outbox):
    """A train with an authority is sent it again twenty times a second."""

    def start(self) -> None:
        super().start()
        self.rbc.timers.every(FLOOD_PERIOD_S, self.flood)

    def flood(self) -> None:
        for train in self.rbc.sessions.trains.values():
            if train.legs and train.session is Session.ESTABLISHED:
                self.post(train, "flood", partial(self.rbc.authorities.compose, train))


@defect("restrictions-not-radioed", "7.5.2.2")
class RestrictionsNotRadioed(Connections):
    """Packet 65 is left out of every message to a train."""

    def send(self, engine: int, message: Message) -> None:
        packets = [packet for packet in message.packets if packet.nid != TrackPacket.TSR]
        super().send(engine, message.replace(packets=packets))


@defect("emergency-stops-not-radioed", "7.5.2.2")
class EmergencyStopsNotRadioed(Connections):
    """Emergency stops never leave the RBC."""

    def send(self, engine: int, message: Message) -> None:
        if message.nid not in (ToTrain.CONDITIONAL_EMERGENCY_STOP, ToTrain.UNCONDITIONAL_EMERGENCY_STOP):
            super().send(engine, message)


@defect("position-reports-unheard", "7.5.2.3")
class PositionReportsUnheard(Sessions):
    """Message 136 from a train in full supervision only keeps its session alive."""

    def on_position_message(self, train: Train, message: Message) -> None:
        supervised = train.report is not None and train.report.mode == Mode.FS
        if not (supervised and message.nid == ToTrack.POSITION_REPORT):
            super().on_position_message(train, message)


@defect("stop-acknowledgements-unheard", "7.5.2.3")
class StopAcknowledgementsUnheard(Sessions):
    """Message 147 is dropped."""

    def receive(self, engine: int, message: Message) -> None:
        if message.nid != ToTrack.EMERGENCY_STOP_ACK:
            super().receive(engine, message)
