"""Faults in the management of shunting (6.9)."""

from rbc_core.wire.ground import ctc
from rbc_core.wire.radio import Message, Mode, ToTrack
from rbc_defects.defect import defect
from rbc_reference.shunting import Shunting
from rbc_reference.traffic_control import TrafficControl
from rbc_reference.train import Train


@defect("shunting-area-judged-by-lrbg", "6.9.1")
class ShuntingAreaJudgedByLrbg(Shunting):
    """A train may shunt as long as its LRBG lies in a shunting area."""

    def may_shunt(self, train: Train) -> bool:
        location, areas = train.location, self.line.shunting_areas.values()
        return location is not None and any(area.contains(location.group.position) for area in areas)


@defect("shunting-in-whole-station", "6.9.1")
class ShuntingInWholeStation(Shunting):
    """A train may shunt on any track of a station that has a shunting area."""

    def may_shunt(self, train: Train) -> bool:
        location = train.location
        circuit = self.line.circuit_at(location.body.end, location.direction) if location else None
        return circuit is not None and any(
            route.station == circuit.station and route.path.overlaps(area.spans)
            for route in self.line.routes.values()
            for area in self.line.shunting_areas.values()
        )


@defect("shunting-without-position", "6.9.1")
class ShuntingWithoutPosition(Shunting):
    """Shunting is refused only to a train that is known to be outside the area."""

    def may_shunt(self, train: Train) -> bool:
        return train.location is None or super().may_shunt(train)


@defect("authority-request-taken-for-shunting", "6.9.2")
class AuthorityRequestTakenForShunting(Shunting):
    """An MA request in stand-by is answered like a request to shunt."""

    def on_message(self, train: Train, message: Message) -> None:
        if message.nid == ToTrack.MA_REQUEST and train.mode == Mode.SB:
            message = Message(ToTrack.SHUNTING_REQUEST, T_TRAIN=message["T_TRAIN"])
        super().on_message(train, message)


@defect("shunting-answer-to-every-train", "6.9.2")
class ShuntingAnswerToEveryTrain(Shunting):
    """One train's request to shunt is answered to every registered train."""

    def on_message(self, train: Train, message: Message) -> None:
        asks = message.nid == ToTrack.SHUNTING_REQUEST
        for each in self.rbc.registration.registered if asks else [train]:
            super().on_message(each, message)


@defect("shunting-not-announced", "6.9.3")
class ShuntingNotAnnounced(TrafficControl):
    """CTC hears nothing of a train that has gone into SH mode."""

    def announce(self, change: ctc.TrainChange, train: Train) -> None:
        if change is not ctc.TrainChange.SHUNTING:
            super().announce(change, train)

    def report(self, train: Train) -> None:
        if train.mode != Mode.SH:
            super().report(train)


@defect("shunting-announced-on-request", "6.9.3")
class ShuntingAnnouncedOnRequest(Shunting):
    """CTC is told that a train is shunting as soon as it asks to."""

    def on_message(self, train: Train, message: Message) -> None:
        if message.nid == ToTrack.SHUNTING_REQUEST:
            self.rbc.traffic_control.announce(ctc.TrainChange.SHUNTING, train)
        super().on_message(train, message)


@defect("shunting-anywhere", "6.9.1")
class ShuntingAnywhere(Shunting):
    """Any train whose position is known may shunt."""

    def may_shunt(self, train: Train) -> bool:
        return train.location is not None


@defect("shunting-judged-by-any-train", "6.9.1")
class ShuntingJudgedByAnyTrain(Shunting):
    """A train may shunt if any registered train is in a shunting area."""

    def may_shunt(self, train: Train) -> bool:
        return any(map(super().may_shunt, self.rbc.registration.registered))
