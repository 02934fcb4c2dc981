"""The course of a handover, as the RBC that the train comes to (6.6.11, 6.6.19 to 6.6.45, 7.4.3.6)."""

from dataclasses import dataclass, replace

from rbc_core.wire.radio import BetweenRbcs, Message, Mode, Packet
from rbc_reference.handover.role import TYPE_B_COMPLETION_S, Role
from rbc_reference.handover.transaction import Crossing, Transaction
from rbc_reference.location import Leg, Location
from rbc_reference.train import Session, StopCause, Train, TrainData

MODES_HANDED_OVER = (Mode.FS, Mode.CO, Mode.OS, Mode.TR, Mode.PT, Mode.SE)
GIVE_UP_S = 90.0
CROSSED_IN_THE_POST_S = 3.0


@dataclass(eq=False, kw_only=True)
class Arrival(Transaction):
    data: TrainData
    """As the neighbour gave them."""
    stand_in: Train
    """It waits at the border, and holds the train's track and TSRs until the train itself is there."""
    request: Message | None = None
    offered: Message | None = None
    """The latest route information."""
    offered_m: float = 0.0
    unconfirmed_shortening: bool = False
    unconfirmed_change: bool = False
    stopped_by_ctc: bool = False


class Accepting(Role[Arrival]):
    def install(self) -> None:
        super().install()
        self.completed: dict[str, Arrival] = {}
        """The last at each border."""
        self.too_early: dict[str, int] = {}
        """By border, the train that was pre-announced before initialisation."""

    def clear(self) -> None:
        super().clear()
        self.completed.clear()
        self.too_early.clear()

    def of(self, engine: int) -> Arrival | None:
        return next((each for each in self.by_border.values() if each.engine == engine), None)

    def expects(self, train: Train) -> bool:
        return self.of(train.engine) is not None

    def is_out_of_service(self) -> bool:
        return self.type_b and not self.rbc.restrictions.initialised  # 6.6.11

    def is_silent_to(self, train: Train) -> bool:
        if train.session is Session.OPENING:
            return self.is_out_of_service() and train.engine in self.too_early.values()  # 6.6.11
        return self.awaits_train_data(train)

    def awaits_train_data(self, train: Train) -> bool:
        """6.6.40"""
        arriving = train.from_neighbour or self.expects(train)
        return arriving and train.session is Session.ESTABLISHED and train.data is None

    def receive(self, crossing: Crossing, message: Message) -> None:
        engine = message["NID_ENGINE"]
        if self.is_out_of_service():
            if message.nid == BetweenRbcs.PRE_ANNOUNCEMENT:
                self.too_early[crossing.border.id] = engine
        elif message.nid == BetweenRbcs.PRE_ANNOUNCEMENT:
            self.on_pre_announcement(crossing, message)
        elif arrival := self.find(crossing, engine):
            self.on_contact(arrival)
            self.on_message(arrival, message)
        elif message.nid == BetweenRbcs.CANCELLATION:
            self.rbc.neighbours.acknowledge(Transaction(crossing, engine), message)
        elif (done := self.completed.get(crossing.border.id)) and done.engine == engine:
            self.on_late_message(done, message)

    def on_pre_announcement(self, crossing: Crossing, message: Message) -> None:
        engine, data = message["NID_ENGINE"], None
        if self.takes_mode(message["M_MODE"]):
            data = self.checked_data(crossing, message.packets[0])
        if data is None or self.is_handing_over_at(crossing):
            return
        arrival = self.find(crossing, engine)
        if arrival is None or arrival.request:
            if rivals := self.rivals(crossing, engine):
                # The neighbour has lost count. Its repeat of the message begins afresh.
                for rival in rivals:
                    self.fail(rival, "another pre-announcement has come")
                return
            stand_in = Train(engine, location=self.rbc.route_offers.location_at(crossing))
            arrival = Arrival(crossing, engine, data=data, stand_in=stand_in)
            self.completed.pop(crossing.border.id, None)
            self.open(arrival)
        self.on_contact(arrival)
        self.rbc.neighbours.acknowledge(arrival, message)

    def is_handing_over_at(self, crossing: Crossing) -> bool:
        return crossing.border.id in self.rbc.handing_over.by_border  # 6.6.2

    def takes_mode(self, mode: int) -> bool:
        return mode in MODES_HANDED_OVER  # 6.6.45

    def checked_data(self, crossing: Crossing, packet: Packet) -> TrainData | None:
        """6.6.30"""
        data = TrainData.read(packet, stamp=0)
        if data is None:
            self.rbc.maintenance.invalid_message(crossing.neighbour.id, "the train has no length or no speed")
        return data

    def rivals(self, crossing: Crossing, engine: int) -> list[Arrival]:
        """6.6.2: one train at a border, and one border for a train."""
        return [
            each for each in self.by_border.values() if each.crossing is crossing or each.engine == engine
        ]

    def on_message(self, arrival: Arrival, message: Message) -> None:
        if message.nid == BetweenRbcs.TRAIN_DATA:
            if (data := self.checked_data(arrival.crossing, message.packets[0])) is None:
                return
            arrival.data = data
        self.rbc.neighbours.acknowledge(arrival, message)
        match message.nid:
            case BetweenRbcs.ROUTE_INFO_REQUEST:
                self.rbc.route_offers.on_request(arrival, message)
            case BetweenRbcs.TRAIN_DATA:
                self.rbc.route_offers.review(arrival, repeat=True)
            case BetweenRbcs.ANNOUNCEMENT if arrival.announced_at is None:
                self.on_announcement(arrival)
            case BetweenRbcs.CANCELLATION:
                self.on_cancellation(arrival)

    def on_late_message(self, done: Arrival, message: Message) -> None:
        """A neighbour that keeps asking has missed the taking over."""
        self.on_contact(done)
        missed = self.rbc.timers.now() - done.last_sent_at > CROSSED_IN_THE_POST_S
        self.rbc.neighbours.acknowledge(done, message)
        if missed and message.nid == BetweenRbcs.ROUTE_INFO_REQUEST:
            self.send_taking_over(done)

    def on_announcement(self, arrival: Arrival) -> None:
        arrival.announced_at = self.rbc.timers.now()
        self.set_timer(arrival, "completion", self.report_limit_s(), self.on_no_report)

    def report_limit_s(self) -> float:
        return TYPE_B_COMPLETION_S if self.type_b else self.declared.handover_report_s  # 6.6.33, 6.6.32

    def on_no_report(self, arrival: Arrival) -> None:
        self.fail(arrival, "the train has not reported from beyond the border")
        if not self.type_b and (train := self.rbc.sessions.trains.get(arrival.engine)):
            self.rbc.registration.deregister(train)  # 6.6.32

    def on_cancellation(self, arrival: Arrival) -> None:
        self.call_off(arrival)  # 6.6.27

    def fail(self, arrival: Arrival, cause: str) -> None:
        self.report_failure(arrival, cause)
        self.call_off(arrival)
        self.send_cancellation(arrival)

    def call_off(self, arrival: Arrival) -> None:
        self.close(arrival)
        self.dismiss(arrival.engine)
        self.rbc.authorities.on_ground_change()

    def close(self, arrival: Arrival) -> None:
        super().close(arrival)
        self.rbc.allocation.forget(arrival.stand_in)

    def dismiss(self, engine: int) -> None:
        train = self.rbc.sessions.trains.get(engine)
        if train and train.session is Session.ESTABLISHED:
            self.rbc.sessions.order_end(train)  # 6.3.2.4f, 6.3.2.5f

    def send_life_sign(self, arrival: Arrival) -> None:
        self.rbc.route_offers.review(arrival)  # another train may have left track free
        if arrival.last_sent_at < self.rbc.timers.now():
            self.rbc.neighbours.send(arrival, Message(BetweenRbcs.LIFE_SIGN))

    def on_timeout(self, arrival: Arrival) -> None:
        """The track stays reserved for a while, for the train may be on its way."""
        super().on_timeout(arrival)
        arrival.quiet = True  # 7.4.3.6
        if arrival.announced_at is None:
            self.set_timer(arrival, "give up", GIVE_UP_S, self.on_neighbour_gone)

    def on_neighbour_gone(self, arrival: Arrival) -> None:
        self.fail(arrival, "nothing is heard from the neighbour")

    def on_contact(self, arrival: Arrival) -> None:
        arrival.quiet = arrival.out_of_contact = False
        arrival.stop_timer("give up")

    def take_stop(self, engine: int, stop: bool) -> bool:
        """6.10.21: CTC's command is kept for a train that has yet to call. False if none is expected."""
        if arrival := self.of(engine):
            arrival.stopped_by_ctc = stop
            if not stop and (train := self.rbc.sessions.trains.get(engine)):
                self.rbc.emergency.lift(train, StopCause.DISPATCHER)
        return arrival is not None

    def on_report(self, train: Train) -> None:
        """A lost connection or session leaves the handover as it is (6.6.36)."""
        if arrival := self.of(train.engine):
            train.data = self.prevailing_data(train, arrival)
            if arrival.stopped_by_ctc:
                self.rbc.emergency.stop_unconditionally(train, StopCause.DISPATCHER)
            if train.location and self.has_passed_border(train.location, arrival.crossing):
                self.take_over(arrival, train, train.location)

    def prevailing_data(self, train: Train, arrival: Arrival) -> TrainData | None:
        return train.data  # 6.6.31

    def has_passed_border(self, location: Location, crossing: Crossing) -> bool:
        """6.6.19: with its max safe front."""
        if location.direction is not crossing.direction:
            return False
        if (border_m := self.rbc.positions.border_m(location, crossing)) is not None:
            return location.max_front_m > border_m
        return location.group.rbc == self.area.id and location.group.shared_with is None

    def take_over(self, arrival: Arrival, train: Train, location: Location) -> None:
        self.close(arrival)
        self.completed[arrival.crossing.border.id] = arrival
        self.send_taking_over(arrival)
        train.from_neighbour = True
        stand_in = arrival.stand_in
        train.tsrs_told, train.tsrs_to_revoke = stand_in.tsrs_told, stand_in.tsrs_to_revoke
        if train.tsrs_to_revoke:
            self.rbc.restriction_notices.send_revocations(train)
        if train.is_supervised and arrival.offered and not train.legs:
            train.legs = [*self.approach(location, arrival.crossing), *map(replace, stand_in.legs)]
            train.is_owed_authority = True
            if not (train.legs and self.rbc.positions.place_legs(train, location)):
                self.rbc.supervision.on_outside_authority(train)
            for leg in train.legs:
                leg.entered &= leg.start_m < location.max_front_m  # until now that was a guess

    def send_taking_over(self, arrival: Arrival) -> None:
        self.rbc.neighbours.send(arrival, Message(BetweenRbcs.TAKING_OVER))

    def approach(self, location: Location, crossing: Crossing) -> list[Leg]:
        """The neighbour's last section, while the estimated front is still in it."""
        return [
            Leg(section, -crossing.group_m - section.length_m, released=True)
            for section in self.line.segments_at(location.front, crossing.direction)
            if section.path.end == crossing.border.position
        ][:1]
