"""Shunting (6.9)."""

from rbc_core.wire.ground.ctc import TrainChange
from rbc_core.wire.radio import Message, Mode, ToTrack, ToTrain
from rbc_reference.function import Function
from rbc_reference.location import HAIR_M
from rbc_reference.train import Train


class Shunting(Function):
    def on_message(self, train: Train, message: Message) -> None:
        if message.nid == ToTrack.SHUNTING_REQUEST:  # 6.9.2
            answer = ToTrain.SHUNTING_AUTHORISED if self.may_shunt(train) else ToTrain.SHUNTING_REFUSED
            self.rbc.outbox.post(train, "shunting", Message(answer, T_TRAIN_ANSWERED=message["T_TRAIN"]))
        elif train.mode == Mode.SH:
            self.rbc.traffic_control.announce(TrainChange.SHUNTING, train)  # 6.9.3
            self.rbc.sessions.order_end(train)

    def may_shunt(self, train: Train) -> bool:
        """6.9.1: the whole train must be in the area."""
        if train.location is None or train.stops:
            return False
        body = train.location.body
        spans = [span for area in self.line.shunting_areas.values() for span in area.spans]
        inside_m = sum(to_m - from_m for from_m, to_m in body.overlaps(spans))
        return inside_m > 0 and inside_m >= body.length_m - HAIR_M
