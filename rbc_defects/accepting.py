"""Faults in the course of a handover, on the accepting side (6.6, 7.4.3)."""

from dataclasses import replace

from rbc_core.wire.radio import BetweenRbcs, Message, Mode, Packet
from rbc_defects.defect import EARLY, LATE, defect
from rbc_reference.handover.accepting import Accepting, Arrival
from rbc_reference.handover.transaction import Crossing, Transaction
from rbc_reference.location import Location
from rbc_reference.neighbours import Neighbours
from rbc_reference.train import Session, Train, TrainData


@defect("arrivals-survive-restart", "6.1.2c 6.1.3d")
class ArrivalsSurviveRestart(Accepting):
    """A train that was being accepted is still expected after a restart."""

    def clear(self) -> None:
        for arrival in self.by_border.values():
            arrival.timers.clear()


@defect("any-arrival-excuses-every-train", "6.3.2.4b 6.3.2.5b")
class AnyArrivalExcusesEveryTrain(Accepting):
    """While one train is being accepted, any other may report from outside the area too."""

    def expects(self, train: Train) -> bool:
        return bool(self.by_border)


@defect("arriving-train-dismissed", "6.3.2.4b 6.3.2.5b")
class ArrivingTrainDismissed(Accepting):
    """A pre-announced train that reports from outside the area is sent away like any other."""

    def expects(self, train: Train) -> bool:
        return False


@defect("cancelled-arrival-keeps-session", "6.3.2.4f 6.3.2.5f")
class CancelledArrivalKeepsSession(Accepting):
    """After a cancellation the train is left in session until it next reports."""

    def dismiss(self, engine: int) -> None:
        pass


@defect("accepts-one-train-in-all", "6.6.2")
class AcceptsOneTrainInAll(Accepting):
    """A pre-announcement clashes with any other from the same neighbour, whatever its border."""

    def rivals(self, crossing: Crossing, engine: int) -> list[Arrival]:
        return self.shared_with(crossing.neighbour.id)


@defect("second-arrival-at-one-border", "6.6.2")
class SecondArrivalAtOneBorder(Accepting):
    """A second train is accepted at a border that is in use, and the first is never cancelled."""

    def rivals(self, crossing: Crossing, engine: int) -> list[Arrival]:
        return [each for each in self.by_border.values() if each.engine == engine]


@defect("accepts-against-own-handover", "6.6.2")
class AcceptsAgainstOwnHandover(Accepting):
    """A pre-announcement is checked against other arrivals only, not against a train that is leaving."""

    def is_handing_over_at(self, crossing: Crossing) -> bool:
        return False


@defect("no-accepting-while-handing-over", "6.6.3")
class NoAcceptingWhileHandingOver(Accepting):
    """No train is accepted while another is being handed over at any border."""

    def on_pre_announcement(self, crossing: Crossing, message: Message) -> None:
        if not self.rbc.handing_over.by_border:
            super().on_pre_announcement(crossing, message)


@defect("arrival-needs-two-radios", "6.6.4")
class ArrivalNeedsTwoRadios(Accepting):
    """The handover is given up if the train has not called by the time it is announced."""

    def on_announcement(self, arrival: Arrival) -> None:
        super().on_announcement(arrival)
        if arrival.engine not in self.rbc.sessions.trains:
            self.on_no_report(arrival)


@defect("accepts-before-initialisation", "6.6.11", only="B")
class AcceptsBeforeInitialisation(Accepting):
    """The neighbour is answered before the TSRS has initialised the RBC."""

    def is_out_of_service(self) -> bool:
        return False


@defect("session-with-arrival-before-initialisation", "6.6.11", only="B")
class SessionWithArrivalBeforeInitialisation(Accepting):
    """Before initialisation the neighbour is ignored, but its train is given a session."""

    def is_silent_to(self, train: Train) -> bool:
        return self.awaits_train_data(train)


@defect("takeover-by-estimated-front", "6.6.19")
class TakeoverByEstimatedFront(Accepting):
    """The takeover waits for the estimated front."""

    def has_passed_border(self, location: Location, crossing: Crossing) -> bool:
        return super().has_passed_border(replace(location, max_front_m=location.front_m), crossing)


@defect("takeover-early", "6.6.19")
class TakeoverEarly(Accepting):
    """The confidence interval is added to the front twice."""

    def has_passed_border(self, location: Location, crossing: Crossing) -> bool:
        too_far_m = 2 * location.max_front_m - location.front_m
        return super().has_passed_border(replace(location, max_front_m=too_far_m), crossing)


@defect("takeover-whichever-way", "6.6.19")
class TakeoverWhicheverWay(Accepting):
    """A border that lies behind a train counts as passed, whichever way the train faces."""

    def has_passed_border(self, location: Location, crossing: Crossing) -> bool:
        return location.direction is not crossing.direction or super().has_passed_border(location, crossing)


@defect("takeover-not-told-in-reverse", "6.6.19 7.4.2.2")
class TakeoverNotToldInReverse(Accepting):
    """No takeover message goes out for a train that passes the border's group in reverse."""

    def send_taking_over(self, arrival: Arrival) -> None:
        if arrival.crossing.q_dir:
            super().send_taking_over(arrival)


@defect("announcement-not-acknowledged", "6.6.21")
class AnnouncementNotAcknowledged(Neighbours):
    """An announcement is acted on, but not acknowledged."""

    def acknowledge(self, transaction: Transaction, message: Message) -> None:
        if message.nid != BetweenRbcs.ANNOUNCEMENT:
            super().acknowledge(transaction, message)


@defect("route-information-not-repeated", "6.6.22 6.6.23")
class RouteInformationNotRepeated(Neighbours):
    """Route information asks for acknowledgement, but is sent only once."""

    def transmit(self, transaction: Transaction, message: Message, needs_ack: bool) -> int:
        if message.nid == BetweenRbcs.ROUTE_INFO:
            self.forget(transaction)
        return super().transmit(transaction, message, needs_ack)


@defect("late-acknowledgement-of-route-information", "6.6.37 6.6.38")
class LateAcknowledgementOfRouteInformation(Neighbours):
    """While a train is being accepted, an acknowledgement counts however late it is."""

    def ack_limit_s(self) -> float:
        return float("inf") if self.rbc.accepting.by_border else super().ack_limit_s()


@defect("cancellation-only-acknowledged", "6.6.27")
class CancellationOnlyAcknowledged(Accepting):
    """A cancellation is acknowledged and the train dismissed, but the handover stays open."""

    def on_cancellation(self, arrival: Arrival) -> None:
        self.dismiss(arrival.engine)


@defect("cancellation-hits-any-arrival", "6.6.27")
class CancellationHitsAnyArrival(Accepting):
    """A cancellation ends the handover at its border, whichever train it names."""

    def receive(self, crossing: Crossing, message: Message) -> None:
        arrival = self.by_border.get(crossing.border.id)
        if arrival and message.nid == BetweenRbcs.CANCELLATION:
            message = message.replace(NID_ENGINE=arrival.engine)
        super().receive(crossing, message)


@defect("neighbours-train-data-unchecked", "6.6.30 7.1.5")
class NeighboursTrainDataUnchecked(Accepting):
    """The train data in a pre-announcement is taken as it comes."""

    def checked_data(self, crossing: Crossing, packet: Packet) -> TrainData | None:
        return TrainData(packet["NID_OPERATIONAL"], packet["L_TRAIN"], 0, packet)


@defect("neighbours-train-data-prevails", "6.6.31")
class NeighboursTrainDataPrevails(Accepting):
    """The neighbour's length and running number overwrite the train's own."""

    def prevailing_data(self, train: Train, arrival: Arrival) -> TrainData | None:
        return train.data and replace(arrival.data, stamp=train.data.stamp)


@defect("wait-for-report-short", "6.6.32 6.6.33")
class WaitForReportShort(Accepting):
    """An announced train is given up a fifth too early."""

    def report_limit_s(self) -> float:
        return super().report_limit_s() * EARLY


@defect("wait-for-report-long", "6.6.32 6.6.33")
class WaitForReportLong(Accepting):
    """An announced train is given up a fifth too late."""

    def report_limit_s(self) -> float:
        return super().report_limit_s() * LATE


@defect("wait-for-report-outlives-takeover", "6.6.32 6.6.33")
class WaitForReportOutlivesTakeover(Accepting):
    """The timer that the announcement starts is not stopped by the takeover."""

    def on_announcement(self, arrival: Arrival) -> None:
        super().on_announcement(arrival)
        self.rbc.timers.after(self.report_limit_s(), lambda: self.send_cancellation(arrival))

    def take_over(self, arrival: Arrival, train: Train, location: Location) -> None:
        if arrival.announced_at is None:
            self.on_announcement(arrival)
        super().take_over(arrival, train, location)


@defect("radio-loss-ends-arrival", "6.6.36", only="A")
class RadioLossEndsArrival(Accepting):
    """The handover is cancelled as soon as the train's connection is lost."""

    def on_heard(self, neighbour: str) -> None:
        super().on_heard(neighbour)
        for arrival in self.shared_with(neighbour):
            train = self.rbc.sessions.trains.get(arrival.engine)
            if train and train.session is Session.ESTABLISHED and not train.in_contact:
                self.fail(arrival, "the train's connection is lost")


@defect("speaks-before-train-data", "6.6.40", service="F10")
class SpeaksBeforeTrainData(Accepting):
    """An arriving train gets its parameters and life signs before it has sent its train data."""

    def awaits_train_data(self, train: Train) -> bool:
        return False


@defect("speaks-before-train-data-beyond-border", "6.6.40")
class SpeaksBeforeTrainDataBeyondBorder(Accepting):
    """The silence before the train data ends with the takeover."""

    def awaits_train_data(self, train: Train) -> bool:
        return self.expects(train) and super().awaits_train_data(train)


@defect("call-on-arrival-refused", "6.6.45", only="B")
class CallOnArrivalRefused(Accepting):
    """Only a train in full supervision can be pre-announced."""

    def takes_mode(self, mode: int) -> bool:
        return mode == Mode.FS


@defect("stop-skips-arriving-train", "6.10.21", only="B")
class StopSkipsArrivingTrain(Accepting):
    """CTC's stop is confirmed, but a train that has yet to be taken over is sent nothing."""

    def is_silent_to(self, train: Train) -> bool:
        arrival = self.of(train.engine)
        return bool(arrival and (arrival.stopped_by_ctc or train.stops)) or super().is_silent_to(train)


@defect("neighbours-sender-unchecked", "7.1.5 7.1.6 7.1.7")
class NeighboursSenderUnchecked(Neighbours):
    """Whichever RBC a message names as its sender, it counts as the neighbour's."""

    def header_fault(self, name: str, message: Message) -> str | None:
        sender = self.line.rbcs[name]
        return super().header_fault(name, message.replace(NID_C=sender.nid_c, NID_RBC=sender.nid_rbc))


@defect("any-border-from-any-neighbour", "7.1.5 7.1.6 7.1.7")
class AnyBorderFromAnyNeighbour(Neighbours):
    """A neighbour may pre-announce a train at the border of another."""

    def header_fault(self, name: str, message: Message) -> str | None:
        known = any(each.group.nid_bg == message["NID_BG"] for each in self.outward.values())
        fault = super().header_fault(name, message)
        return None if known and fault and "border" in fault else fault


@defect("accepting-time-out-short", "7.4.3.2 7.4.3.3")
class AcceptingTimeOutShort(Accepting):
    """A silent neighbour is taken for lost a fifth too early, and for good."""

    def timeout_s(self) -> float:
        return super().timeout_s() * EARLY

    def on_contact(self, arrival: Arrival) -> None:
        pass


@defect("accepting-time-out-long", "7.4.3.2 7.4.3.3")
class AcceptingTimeOutLong(Accepting):
    """A silent neighbour is taken for lost a fifth too late."""

    def timeout_s(self) -> float:
        return super().timeout_s() * LATE


@defect("takeover-told-after-time-out", "7.4.3.6")
class TakeoverToldAfterTimeOut(Accepting):
    """A neighbour that has timed out is still told of the takeover."""

    def send_taking_over(self, arrival: Arrival) -> None:
        arrival.quiet = False
        super().send_taking_over(arrival)


@defect("cancelled-arrival-keeps-track", "6.6.27")
class CancelledArrivalKeepsTrack(Accepting):
    """After a cancellation the track that was offered stays reserved for that train."""

    def on_cancellation(self, arrival: Arrival) -> None:
        super().on_cancellation(arrival)
        self.rbc.allocation.update(arrival.stand_in)


@defect("arrival-needs-one-radio", "6.6.4")
class ArrivalNeedsOneRadio(Accepting):
    """Only a train's first report can bring a takeover, so one that calls before the border gets none."""

    def take_over(self, arrival: Arrival, train: Train, location: Location) -> None:
        if not train.has_parameters:
            super().take_over(arrival, train, location)
