"""Faults in the time stamps and coding of the radio link (5.1.5, 7.1.4)."""

from rbc_core.wire.radio import Direction, Message, ToTrain, encode
from rbc_defects.defect import defect
from rbc_reference.connections import Connections
from rbc_reference.sessions import Sessions

LEAD_TICKS = 3000
CLOCK_WRAP = 1 << 32


@defect("train-stamp-order-unchecked", "5.1.5")
class TrainStampOrderUnchecked(Sessions):
    """A train's message is used even if its time stamp is older than the one before."""

    def receive(self, engine: int, message: Message) -> None:
        self.trains[engine].clock._newest = None
        super().receive(engine, message)


@defect("stamps-ahead-of-train", "7.1.4")
class StampsAheadOfTrain(Connections):
    """Time stamps run 30 s ahead of the train's clock."""

    def send(self, engine: int, message: Message) -> None:
        super().send(engine, message.replace(T_TRAIN=(message["T_TRAIN"] + LEAD_TICKS) % CLOCK_WRAP))


@defect("general-message-too-long", "7.1.4")
class GeneralMessageTooLong(Connections):
    """A general message without packets has a byte more than its length says."""

    def send(self, engine: int, message: Message) -> None:
        if message.nid == ToTrain.GENERAL and not message.packets:
            self.calls[engine].connection.send(encode(message, Direction.TO_TRAIN) + b"\0")
        else:
            super().send(engine, message)
