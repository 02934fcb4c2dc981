"""Faults in the course of a handover, in the RBC that the train leaves (6.6, 7.4.3)."""

from rbc_core.wire.ground import ctc
from rbc_core.wire.radio import BetweenRbcs, Message, Mode, ToTrain, TrainPacket
from rbc_defects.defect import EARLY, LATE, defect
from rbc_reference.handover.handing_over import HandingOver, Handover
from rbc_reference.handover.transaction import Crossing, Transaction
from rbc_reference.location import Leg
from rbc_reference.messages import METRES
from rbc_reference.neighbours import Neighbours
from rbc_reference.sessions import Sessions
from rbc_reference.supervision import Supervision
from rbc_reference.traffic_control import TrafficControl
from rbc_reference.train import Train

GUESSED_LENGTH_M = 400


@defect("no-handover-against-normal-direction", "6.6.1 6.6.5 7.4.2.1")
class NoHandoverInReverse(HandingOver):
    """A train that runs against the normal direction is never pre-announced."""

    def may_begin(self, train: Train, crossing: Crossing) -> bool:
        stretch = self.line.stretches[train.legs[-1].segment.stretch or ""]
        return stretch.normal_direction is crossing.direction and super().may_begin(train, crossing)


@defect("handover-begins-a-section-early", "6.6.5")
class HandoverBeginsEarly(HandingOver):
    """The pre-announcement goes out when the MA is still one section short of the border."""

    def border_reached(self, train: Train) -> Crossing | None:
        ahead = self.line.successors(train.legs[-1].segment) if train.legs else ()
        return super().border_reached(train) or next(filter(None, map(self.exit_after, ahead)), None)


@defect("pre-announcement-with-default-length", "6.6.5")
class PreAnnouncementWithDefaultLength(Neighbours):
    """The pre-announcement gives a default length in place of the train's own."""

    def transmit(self, transaction: Transaction, message: Message, needs_ack: bool) -> int:
        if message.nid == BetweenRbcs.PRE_ANNOUNCEMENT and (data := message.packet(TrainPacket.TRAIN_DATA)):
            message = message.replace(packets=[data.replace(L_TRAIN=GUESSED_LENGTH_M)])
        return super().transmit(transaction, message, needs_ack)


@defect("one-handover-for-each-neighbour", "6.6.2")
class OneHandoverForEachNeighbour(HandingOver):
    """A handover at one border blocks every other border with the same neighbour."""

    def is_border_free(self, crossing: Crossing) -> bool:
        return not self.shared_with(crossing.neighbour.id) and super().is_border_free(crossing)


@defect("second-handover-at-a-busy-border", "6.6.2")
class SecondHandoverAtBusyBorder(HandingOver):
    """A border counts as free once its train has been announced, before any takeover."""

    def is_border_free(self, crossing: Crossing) -> bool:
        running = self.by_border.get(crossing.border.id)
        return running.announced_at is not None if running else super().is_border_free(crossing)

    def begin(self, train: Train, crossing: Crossing) -> None:
        if running := self.by_border.get(crossing.border.id):
            self.close(running)
        super().begin(train, crossing)


@defect("announced-by-estimated-front", "6.6.8")
class AnnouncedByEstimatedFront(HandingOver):
    """The announcement waits for the estimated front, not the max safe front."""

    def has_passed_border(self, handover: Handover) -> bool:
        location = handover.train.location
        border_m = self.rbc.positions.border_m(location, handover.crossing) if location else None
        return location is not None and border_m is not None and location.front_m > border_m


@defect("announced-in-the-last-section", "6.6.8")
class AnnouncedInLastSection(HandingOver):
    """The announcement goes out as soon as the train reports from the last section before the border."""

    def has_passed_border(self, handover: Handover) -> bool:
        train = handover.train
        return bool(train.legs and train.legs_reached == train.legs) or super().has_passed_border(handover)


@defect("takeover-ignored", "6.6.20")
class TakeoverIgnored(HandingOver):
    """The handover stays open after the neighbour has taken over."""

    def on_taken_over(self, handover: Handover) -> None:
        pass


@defect("deregistration-cancels-announced-handover", "6.6.4 6.6.24a 6.6.25a 6.6.34 6.6.35", service="F5")
class DeregistrationCancelsAnnounced(HandingOver):
    """A train with one radio loses its handover when it leaves to call the neighbour."""

    def on_deregistered(self, train: Train) -> None:
        if handover := self.of(train):
            self.cancel(handover)


@defect("border-stays-reserved", "6.6.24a 6.6.25a", service="F6")
class BorderStaysReserved(HandingOver):
    """A train that deregisters before the announcement keeps the border, and blocks the next train."""

    def on_left_unannounced(self, handover: Handover) -> None:
        handover.stop_timer("train")


@defect("handover-survives-ctcs2", "6.6.24b 6.6.25b")
class HandoverSurvivesCtcs2(HandingOver):
    """A report of CTCS-2 does not cancel the handover."""

    def cancels_for_ctcs2(self) -> bool:
        return False


@defect("handover-survives-shortening", "6.6.24c 6.6.25c")
class HandoverSurvivesShortening(HandingOver):
    """The handover is cancelled only when the MA is gone, not when it ends short of the border."""

    def ends_short_of_border(self, handover: Handover) -> bool:
        return not handover.train.legs


@defect("any-shortening-cancels-handover", "6.6.24c 6.6.25c")
class AnyShorteningCancels(HandingOver):
    """Shorter route information cancels the handover, though the MA still crosses the border."""

    def receive(self, handover: Handover, message: Message) -> None:
        before = handover.route_info
        super().receive(handover, message)
        after = handover.route_info
        if before and after and after.length_m < before.length_m and self.of(handover.train):
            self.cancel(handover)


@defect("handover-radio-loss-early", "6.6.24d 6.6.25d")
class RadioLossEarly(HandingOver):
    """The handover of a train that is not heard is cancelled a fifth too early."""

    def radio_loss_s(self, train: Train) -> float:
        return super().radio_loss_s(train) * EARLY


@defect("handover-radio-loss-late", "6.6.24d 6.6.25d")
class RadioLossLate(HandingOver):
    """The handover of a train that is not heard is cancelled a fifth too late."""

    def radio_loss_s(self, train: Train) -> float:
        return super().radio_loss_s(train) * LATE


@defect("handover-radio-loss-counted-afresh", "6.6.24d 6.6.25d")
class RadioLossCountedAfresh(HandingOver):
    """Silence before the handover began does not count towards its cancellation."""

    def watch_train(self, handover: Handover) -> None:
        if handover.announced_at is None:
            self.set_timer(handover, "train", self.radio_loss_s(handover.train), self.on_radio_loss)


@defect("handover-held-too-briefly", "6.6.25e 6.6.34 6.6.35")
class HeldTooBriefly(HandingOver):
    """An announced handover is let go a fifth too early."""

    def hold_s(self) -> float:
        return super().hold_s() * EARLY


@defect("handover-held-too-long", "6.6.25e", only="B")
class HeldTooLong(HandingOver):
    """With no takeover, the handover is cancelled after 108 s."""

    def hold_s(self) -> float:
        return super().hold_s() * LATE


@defect("lost-neighbour-link-ignored", "6.6.28 6.6.29")
class LostLinkIgnored(HandingOver):
    """The train is still served after the link to the neighbour has broken."""

    def on_link_lost(self, neighbour: str) -> None:
        for handover in self.shared_with(neighbour):
            handover.stop_timer("neighbour")


@defect("lost-neighbour-silences-all", "6.6.28 6.6.29")
class LostNeighbourSilencesAll(HandingOver):
    """While the link to a neighbour is down, trains that are in no handover get nothing either."""

    def is_silent_to(self, train: Train) -> bool:
        neighbours = self.rbc.neighbours
        lost = not all(map(neighbours.is_up, neighbours.links))
        return (lost and train.mode == Mode.FS) or super().is_silent_to(train)


@defect("silent-neighbour-only-alarmed", "7.4.3.4 7.4.3.5", service="F3")
class SilentNeighbourOnlyAlarmed(HandingOver):
    """When the neighbour times out, the train keeps its MA across the border and is still served."""

    def on_timeout(self, transaction: Handover) -> None:
        super().on_timeout(transaction)
        transaction.out_of_contact = False


@defect("accepting-neighbour-timed-out-early", "7.4.3.2 7.4.3.3")
class NeighbourTimedOutEarly(HandingOver):
    """The accepting neighbour's silence counts as a time-out a fifth too early."""

    def timeout_s(self) -> float:
        return super().timeout_s() * EARLY


@defect("accepting-neighbour-timed-out-late", "7.4.3.2 7.4.3.3")
class NeighbourTimedOutLate(HandingOver):
    """The accepting neighbour's silence counts as a time-out a fifth too late."""

    def timeout_s(self) -> float:
        return super().timeout_s() * LATE


@defect("life-signs-not-counted", "7.4.3.2 7.4.3.3")
class LifeSignsNotCounted(Neighbours):
    """A life sign does not restart the watch on the accepting neighbour."""

    def on_message(self, name: str, message: Message) -> None:
        if message.nid != BetweenRbcs.LIFE_SIGN:
            super().on_message(name, message)


@defect("handover-start-timed-out-late", "6.6.46", only="B")
class StartTimedOutLate(HandingOver):
    """The start of a handover is given up a fifth later than declared."""

    def start_limit_s(self) -> float:
        return super().start_limit_s() * LATE


@defect("failed-start-still-repeated", "6.6.46", only="B")
class FailedStartStillRepeated(HandingOver):
    """After the start has timed out the train gets nothing, but the neighbour still gets repeats."""

    def on_start_timeout(self, handover: Handover) -> None:
        super().on_start_timeout(handover)
        handover.quiet = False


@defect("restart-keeps-handing-over", "6.1.2c 6.1.3d")
class RestartKeepsHandingOver(HandingOver):
    """A handover from before a restart still holds its border."""

    def clear(self) -> None:
        pass


@defect("session-outlasts-the-border", "6.3.2.4c 6.3.2.5c 6.6.4")
class SessionOutlastsBorder(Sessions):
    """A train that is being handed over is not told to end its session until the takeover has come."""

    def has_left_area(self, train: Train) -> bool:
        return super().has_left_area(train) and self.rbc.handing_over.of(train) is None


@defect("ctc-stop-left-to-neighbour", "6.10.21", only="B")
class CtcStopLeftToNeighbour(TrafficControl):
    """CTC's emergency stop is confirmed but not sent once the train has been announced."""

    def obey(self, command: ctc.StopTrain | ctc.LiftStop | ctc.TextForDriver) -> ctc.CommandResult:
        announced = (each for each in self.rbc.handing_over.by_border.values() if each.announced_at)
        if isinstance(command, ctc.StopTrain) and any(each.engine == command.engine for each in announced):
            return ctc.CommandResult.DONE
        return super().obey(command)


@defect("no-conditional-stop-in-handover", "6.10.6")
class NoConditionalStopInHandover(Supervision):
    """The exception for the section beyond a border is applied to the one before it."""

    def is_beyond_boundary(self, previous: Leg, leg: Leg) -> bool:
        return bool(self.rbc.handing_over.exit_after(leg.segment)) or super().is_beyond_boundary(
            previous, leg
        )


@defect("conditional-stop-at-the-border", "6.10.6")
class ConditionalStopAtBorder(HandingOver):
    """A train that enters the first section beyond a border is sent a conditional stop there."""

    def announce(self, handover: Handover) -> None:
        super().announce(handover)
        location = handover.train.location
        if location and (border_m := self.rbc.positions.border_m(location, handover.crossing)) is not None:
            stop = Message(
                ToTrain.CONDITIONAL_EMERGENCY_STOP,
                NID_EM=1,
                Q_SCALE=METRES,
                Q_DIR=location.q_dir,
                D_EMERGENCYSTOP=max(round(border_m), 0),
                NID_LRBG=location.group.nid_lrbg,
            )
            self.rbc.outbox.post(handover.train, "stop at the border", stop)


@defect("neighbour-unwatched-after-announcement", "6.6.28 6.6.29 7.4.3.5")
class NeighbourUnwatchedAfterAnnouncement(HandingOver):
    """Once the train has been announced, the loss of the neighbour no longer stops the messages to it."""

    def is_silent_to(self, train: Train) -> bool:
        handover = self.of(train)
        return handover is not None and handover.announced_at is None and super().is_silent_to(train)
