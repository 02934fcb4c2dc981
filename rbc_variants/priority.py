"""What the reference does differently on a circuit-switched bearer."""

from rbc_core.wire.radio import Direction, Message, ToTrain, encode
from rbc_reference.connections import Connections

STOPS = (ToTrain.CONDITIONAL_EMERGENCY_STOP, ToTrain.UNCONDITIONAL_EMERGENCY_STOP)


class UrgentStops(Connections):
    """Emergency stops go as high-priority data."""

    def send(self, engine: int, message: Message) -> None:
        if message.nid in STOPS:
            self.rbc.maintenance.exchanged(str(engine), message, sent=True)
            self.calls[engine].connection.send_priority(encode(message, Direction.TO_TRAIN))
        else:
            super().send(engine, message)
