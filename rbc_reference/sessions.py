"""Communication sessions: opening, who deals with each message, and ending (6.3.2)."""

from rbc_core.wire.radio import UNKNOWN_LRBG, VERSION_1_0, Level, Message, ToTrack, ToTrain
from rbc_reference import messages
from rbc_reference.connections import TYPE_B_SILENCE_S
from rbc_reference.function import Function
from rbc_reference.location import HAIR_M, Location
from rbc_reference.timers import Watchdog
from rbc_reference.train import Report, Session, Train

OUTSIDE_AREA_TEXT = "不在RBC管辖范围"


class Sessions(Function):
    def install(self) -> None:
        self.trains: dict[int, Train] = {}
        """Every train with a safe connection or a session."""

    def clear(self) -> None:
        self.trains.clear()  # 6.1.2b, 6.1.3c

    def expiry_s(self) -> float:
        return TYPE_B_SILENCE_S if self.type_b else self.declared.deregistration_s  # 6.3.2.3, 6.3.2.2

    def on_connected(self, engine: int) -> None:
        train = self.trains.setdefault(engine, Train(engine))
        if train.expiry and not self.type_b:
            train.expiry.cancel()

    def on_disconnected(self, engine: int) -> None:
        """An established session outlasts its connection, so that the train can call again."""
        train = self.trains[engine]
        train.in_contact = False
        if train.session is not Session.ESTABLISHED:
            self.close(train)
            return
        self.rbc.emergency.on_disconnected(train)
        self.rbc.radio_silence.on_disconnected(train)
        if not self.type_b:
            self.restart_expiry(train)

    def restart_expiry(self, train: Train) -> None:
        train.expiry = train.expiry or Watchdog(self.rbc.timers, lambda: self.on_expiry(train))
        train.expiry.set(self.expiry_s())

    def on_expiry(self, train: Train) -> None:
        self.close(train)

    def close(self, train: Train) -> Train:
        """6.3.2.1. Nothing of the session is kept: a train that is still connected gets a blank record."""
        if train.expiry:
            train.expiry.cancel()
        del self.trains[train.engine]
        blank = Train(train.engine)
        if train.engine in self.rbc.connections.calls:
            self.trains[train.engine] = blank
        train.stops.clear()
        self.rbc.allocation.forget(train)
        self.rbc.registration.deregister(train)
        self.rbc.handing_over.on_deregistered(train)
        self.rbc.authorities.on_ground_change()
        return blank

    def receive(self, engine: int, message: Message) -> None:
        train = self.trains[engine]
        if message.nid == ToTrack.SESSION_START:
            train = self.close(train)
        if not train.clock.observe(message["T_TRAIN"], self.rbc.timers.now()):
            self.rbc.maintenance.invalid_message(str(engine), "its time stamp is out of sequence")
            return
        train.in_contact, train.last_heard_at = True, self.rbc.timers.now()
        if self.type_b:
            self.restart_expiry(train)
        match message.nid:
            case ToTrack.SESSION_START:
                self.open(train)
            case ToTrack.SESSION_ESTABLISHED if train.session is Session.OPENING:
                train.session = Session.ESTABLISHED
            case ToTrack.SESSION_END:
                self.on_session_end(train)
            case ToTrack.ACK:
                self.rbc.outbox.on_ack(train, message["T_TRAIN_ANSWERED"])
            case ToTrack.SESSION_ESTABLISHED | ToTrack.NO_COMPATIBLE_VERSION:
                pass
            case _:
                self.on_position_message(train, message)
        self.rbc.radio_silence.on_heard_from(train)
        self.rbc.handing_over.on_heard_from(train)
        self.rbc.outbox.wake(train)

    def open(self, train: Train) -> None:
        train.session = Session.OPENING
        self.rbc.outbox.post(train, "version", Message(ToTrain.SYSTEM_VERSION, M_VERSION=VERSION_1_0))

    def on_session_end(self, train: Train) -> None:
        closed = self.close(train)
        closed.session, closed.clock, closed.report = Session.CLOSED, train.clock, train.report
        closed.in_contact = True
        self.rbc.outbox.post(closed, "session ended", Message(ToTrain.SESSION_END_ACK))

    def on_position_message(self, train: Train, message: Message) -> None:
        rbc, before = self.rbc, train.report
        if train.session is Session.NONE:
            self.on_unknown_session(train, message)
        if train.session not in (Session.ESTABLISHED, Session.ENDING):
            return
        if message.nid == ToTrack.TRAIN_DATA and not rbc.registration.take_train_data(train, message):
            return
        report = rbc.positions.take(train, message)
        if message.nid == ToTrack.EMERGENCY_STOP_ACK:
            rbc.emergency.on_answer(train, message)
        rbc.emergency.on_report(train, before)
        rbc.handing_over.on_report(train)
        if train.session is Session.ESTABLISHED:
            rbc.accepting.on_report(train)
            self.consider_ending(train, message, report, before)
        if train.session is Session.ESTABLISHED:
            rbc.registration.on_message(train, message)
            rbc.shunting.on_message(train, message)
        rbc.authorities.on_message(train, message, before)
        rbc.traffic_control.report(train)

    def on_unknown_session(self, train: Train, message: Message) -> None:
        """The train carries on with a session that has expired, or was lost in a restart."""
        self.order_end(train)

    def consider_ending(self, train: Train, message: Message, report: Report, before: Report | None) -> None:
        """6.3.2.4, 6.3.2.5. No mode, level or unknown position is a reason in itself (6.3.2.6)."""
        if self.ends_mission(message):
            self.order_end(train)
        elif self.is_outside_area(report) and not self.is_arriving(train):
            self.order_end(train, OUTSIDE_AREA_TEXT)
        elif (
            self.has_left_area(train)
            or self.has_left_level_3(report, before)
            or self.rbc.levels.has_missed_entry(train)
        ):
            self.order_end(train)

    def ends_mission(self, message: Message) -> bool:
        return message.nid == ToTrack.END_OF_MISSION  # item a

    def is_outside_area(self, report: Report) -> bool:
        return report.lrbg != UNKNOWN_LRBG and not self.rbc.positions.is_ours(report.lrbg)  # item b

    def is_arriving(self, train: Train) -> bool:
        return train.from_neighbour or self.rbc.accepting.expects(train)

    def has_left_area(self, train: Train) -> bool:
        """Item c: over a border or a level boundary, with its min safe rear."""
        location, governs = train.location, self.rbc.conditions.governs
        if location is None:
            return False
        if governs(location.front, location.direction):
            # The next balise group may set an estimated front back to before the boundary.
            surely = governs(location.behind.position_at(location.min_front_m - HAIR_M), location.direction)
            train.has_been_inside = train.has_been_inside or surely
            return False
        rear = location.behind.position_at(self.rear_m(location))
        return train.has_been_inside and not governs(rear, location.direction)

    def rear_m(self, location: Location) -> float:
        return location.min_rear_m

    def has_left_level_3(self, report: Report, before: Report | None) -> bool:
        return before is not None and (before.level, report.level) == (Level.CTCS3, Level.CTCS2)  # item d

    def order_end(self, train: Train, text: str | None = None) -> None:
        train.session = Session.ENDING
        self.rbc.authorities.withdraw(train)
        # One message carries both, because a train that is ending its session reads no more.
        packets = [messages.end_session(self.area), *([messages.text(text)] if text else [])]
        self.rbc.outbox.post(train, "end session", messages.general(*packets), needs_ack=True)
