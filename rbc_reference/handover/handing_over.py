"""The course of a handover, as the RBC that the train leaves (6.6.5 to 6.6.8, 6.6.20 to 6.6.46, 7.4.3)."""

from dataclasses import dataclass
from functools import partial

from rbc_core.line import Segment
from rbc_core.wire.radio import BetweenRbcs, Level, Message, Mode, Packet
from rbc_reference.handover.role import TYPE_B_COMPLETION_S, Role
from rbc_reference.handover.route_info import RouteInfo
from rbc_reference.handover.transaction import Crossing, Transaction
from rbc_reference.train import Session, Train

RETRY_S = 10.0
_SHORTENING_REFUSED = 1


@dataclass(eq=False, kw_only=True)
class Handover(Transaction):
    train: Train
    request: Message | None = None
    """The latest request for route information."""
    request_basis: tuple[object, ...] = ()
    route_info: RouteInfo | None = None
    national_values: Packet | None = None
    ordered: bool = False
    """The train has been sent the order to change RBC."""
    given_up: bool = False


class HandingOver(Role[Handover]):
    def of(self, train: Train) -> Handover | None:
        return next((each for each in self.by_border.values() if each.train is train), None)

    def exit_after(self, section: Segment) -> Crossing | None:
        """Only towards a neighbour that can be reached."""
        crossing = self.rbc.neighbours.exits.get((section.path.end, section.direction))
        return crossing if crossing and self.rbc.neighbours.is_up(crossing.neighbour.id) else None

    def review(self, train: Train) -> None:
        """After each review of the train's authority."""
        if handover := self.of(train):
            if self.must_cancel(handover):
                self.cancel(handover)
            elif handover.request:
                self.rbc.route_requests.update(handover)
        elif (crossing := self.border_reached(train)) and self.may_begin(train, crossing):
            self.begin(train, crossing)

    def border_reached(self, train: Train) -> Crossing | None:
        """6.6.5: by an authority in full supervision."""
        return self.exit_after(train.legs[-1].segment) if train.legs and not train.legs[-1].on_sight else None

    def may_begin(self, train: Train, crossing: Crossing) -> bool:
        now = self.rbc.timers.now()
        if train.location is None or train.location.front_m > train.legs[-1].end_m:
            return False
        in_touch = train.in_contact and now - train.last_heard_at < self.radio_loss_s(train)
        ready = train.is_supervised and self.rbc.authorities.may_have_authority(train)
        return ready and in_touch and now >= train.no_handover_before and self.is_border_free(crossing)

    def is_border_free(self, crossing: Crossing) -> bool:
        border = crossing.border.id
        return border not in self.by_border and border not in self.rbc.accepting.by_border  # 6.6.2

    def begin(self, train: Train, crossing: Crossing) -> None:
        handover = Handover(crossing, train.engine, train=train)
        self.open(handover)
        packets = [train.data.packet] if train.data else []
        message = Message(BetweenRbcs.PRE_ANNOUNCEMENT, M_MODE=train.mode or Mode.FS, packets=packets)
        # A 201 that is repeated after a 202 would cancel the handover, so the request waits.
        self.rbc.neighbours.send(handover, message, True, partial(self.on_pre_announced, handover))
        self.watch_train(handover)
        if self.type_b:
            self.set_timer(handover, "start", self.start_limit_s(), self.on_start_timeout)
        else:
            self.watch_neighbour(handover)

    def on_pre_announced(self, handover: Handover) -> None:
        if self.declared.handover_start_check == "pre_announcement":
            handover.stop_timer("start")  # 6.6.46a
        self.rbc.route_requests.update(handover)

    def on_request_acknowledged(self, handover: Handover) -> None:
        handover.stop_timer("start")  # 6.6.46b

    def start_limit_s(self) -> float:
        return self.declared.handover_start_s

    def on_start_timeout(self, handover: Handover) -> None:
        """6.6.46: nothing more goes to the train or to the neighbour."""
        handover.given_up = handover.quiet = True
        self.report_failure(handover, "the neighbour has not answered")

    def send_life_sign(self, handover: Handover) -> None:
        """This role has no message for that, so it repeats its request (6.6.34)."""
        if handover.request and not self.rbc.neighbours.awaits_ack(handover, handover.request.nid):
            self.rbc.neighbours.send(handover, handover.request)

    def receive(self, handover: Handover, message: Message) -> None:
        neighbours = self.rbc.neighbours
        if message.nid == BetweenRbcs.CANCELLATION:
            neighbours.acknowledge(handover, message)
            self.report_failure(handover, "the neighbour has cancelled it")
            self.call_off(handover, RETRY_S)
        elif handover.given_up:
            return
        elif message.nid == BetweenRbcs.ROUTE_INFO:
            self.rbc.route_requests.on_route_info(handover, message)
        else:
            neighbours.acknowledge(handover, message)
            if message.nid == BetweenRbcs.TAKING_OVER:
                self.on_taken_over(handover)
            elif message.nid == BetweenRbcs.ROUTE_INFO_CONFIRMATION_REQUEST:
                answer = {"T_RBCCONF": message["T_RBC"], "Q_RRICONFSTATUS": _SHORTENING_REFUSED}
                neighbours.send(handover, Message(BetweenRbcs.ROUTE_INFO_CONFIRMATION, **answer))

    def on_taken_over(self, handover: Handover) -> None:
        """6.6.20. The train keeps its track here, and its session until its rear has left."""
        handover.train.handed_over = True
        self.close(handover)
        self.rbc.authorities.on_ground_change()

    def on_heard_from(self, train: Train) -> None:
        if handover := self.of(train):
            self.watch_train(handover)

    def on_train_data(self, train: Train) -> None:
        if (handover := self.of(train)) and train.data:
            message = Message(BetweenRbcs.TRAIN_DATA, packets=[train.data.packet])
            self.rbc.neighbours.send(handover, message, needs_ack=True)

    def on_report(self, train: Train) -> None:
        handover = self.of(train)
        if handover and handover.announced_at is None and self.has_passed_border(handover):
            self.announce(handover)

    def has_passed_border(self, handover: Handover) -> bool:
        """6.6.8: with its max safe front."""
        train, crossing = handover.train, handover.crossing
        group = self.line.group(train.lrbg)
        if group and group is not crossing.group and group.rbc == crossing.neighbour.id:
            return True
        border_m = self.rbc.positions.border_m(train.location, crossing) if train.location else None
        return train.location is not None and border_m is not None and train.location.max_front_m > border_m

    def announce(self, handover: Handover) -> None:
        handover.announced_at = self.rbc.timers.now()
        handover.stop_timer("train")
        self.rbc.neighbours.send(handover, Message(BetweenRbcs.ANNOUNCEMENT), needs_ack=True)
        if self.type_b:
            self.set_timer(handover, "completion", self.hold_s(), self.on_not_taken_over)

    def hold_s(self) -> float:
        return TYPE_B_COMPLETION_S if self.type_b else self.declared.handover_hold_s  # 6.6.35, 6.6.34

    def on_not_taken_over(self, handover: Handover) -> None:
        self.report_failure(handover, "the neighbour has not taken over")
        if self.type_b:
            self.cancel(handover)  # 6.6.25e
        else:
            self.call_off(handover)

    def on_deregistered(self, train: Train) -> None:
        """After the announcement this is how a train with one radio goes on (6.6.4)."""
        handover = self.of(train)
        if handover and handover.announced_at is None:
            self.on_left_unannounced(handover)
        elif handover and not self.type_b:
            self.set_timer(handover, "completion", self.hold_s(), self.on_not_taken_over)

    def on_left_unannounced(self, handover: Handover) -> None:
        self.cancel(handover)  # 6.6.24a, 6.6.25a

    def must_cancel(self, handover: Handover) -> bool:
        """6.6.24, 6.6.25"""
        if self.is_in_ctcs2(handover.train):
            return self.cancels_for_ctcs2()
        going_on = handover.announced_at is None and handover.train.session is Session.ESTABLISHED
        return going_on and self.ends_short_of_border(handover)

    def is_in_ctcs2(self, train: Train) -> bool:
        return train.level == Level.CTCS2

    def cancels_for_ctcs2(self) -> bool:
        return True  # item b

    def ends_short_of_border(self, handover: Handover) -> bool:
        legs = handover.train.legs
        return not legs or legs[-1].segment.path.end != handover.crossing.border.position  # item c

    def radio_loss_s(self, train: Train) -> float:
        return self.declared.handover_radio_loss_s + self.rbc.radio_holes.grace_s(train)

    def watch_train(self, handover: Handover) -> None:
        if handover.announced_at is None:
            silent_s = self.rbc.timers.now() - handover.train.last_heard_at
            self.set_timer(
                handover, "train", self.radio_loss_s(handover.train) - silent_s, self.on_radio_loss
            )

    def on_radio_loss(self, handover: Handover) -> None:
        self.report_failure(handover, "nothing is heard from the train")
        self.cancel(handover, retry_s=0.1)  # 6.6.24d, 6.6.25d

    def cancel(self, handover: Handover, retry_s: float = 0.0) -> None:
        self.call_off(handover, retry_s)
        handover.quiet = False
        self.send_cancellation(handover)

    def call_off(self, handover: Handover, retry_s: float = 0.0) -> None:
        """The train's authority goes back to the border. Whoever waits for that border is seen to next."""
        handover.train.no_handover_before = self.rbc.timers.now() + retry_s
        self.close(handover)
        self.rbc.route_requests.withdraw_order(handover)
        self.rbc.timers.after(0, self.rbc.authorities.on_ground_change)

    def on_link_lost(self, neighbour: str) -> None:
        for handover in self.shared_with(neighbour):
            handover.out_of_contact = True  # 6.6.28, 6.6.29

    def on_contact(self, handover: Handover) -> None:
        """Only a word about this very train shows that the neighbour still holds its track."""
        if handover.out_of_contact:
            handover.out_of_contact = False
            self.rbc.outbox.wake(handover.train)

    def is_silent_to(self, train: Train) -> bool:
        """6.6.28, 6.6.29, 6.6.46, 7.4.3.4, 7.4.3.5. A train in SB has no authority to lose."""
        handover = self.of(train)
        return (
            handover is not None and (handover.out_of_contact or handover.given_up) and train.mode != Mode.SB
        )
