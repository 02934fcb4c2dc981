"""Start of mission and registration (6.3.1)."""

from rbc_core.alarms import AlarmKind
from rbc_core.wire.ground.ctc import TrainChange
from rbc_core.wire.radio import UNKNOWN_LRBG, Message, ToTrack, ToTrain
from rbc_reference import messages
from rbc_reference.function import Function
from rbc_reference.train import Session, Train, TrainData

NO_POSITION_TEXT = "列车位置无效或未知"


class Registration(Function):
    @property
    def registered(self) -> list[Train]:
        return [train for train in self.rbc.sessions.trains.values() if train.registered]

    def take_train_data(self, train: Train, message: Message) -> bool:
        data, before = TrainData.read(message.packets[1], message["T_TRAIN"]), train.data
        if data is None:
            self.rbc.maintenance.invalid_message(str(train.engine), "the train has no length or no speed")
            return False
        train.data = data
        if before and before.packet != data.packet:
            self.rbc.handing_over.on_train_data(train)
        return True

    def on_message(self, train: Train, message: Message) -> None:
        """Any message with a position, in an established session."""
        self.send_parameters(train)
        # Until it is taken over, a train runs on the neighbour's values.
        if (
            not train.has_national_values
            and self.position_is_known(train)
            and not self.rbc.accepting.expects(train)
        ):
            self.send_national_values(train)
        if message.nid == ToTrack.START_OF_MISSION_REPORT and train.lrbg == UNKNOWN_LRBG:
            self.on_start_without_position(train)
        if message.nid == ToTrack.TRAIN_DATA and train.registered:
            self.acknowledge_train_data(train)
        self.admit(train)

    def send_parameters(self, train: Train) -> None:
        """6.3.1.6"""
        if not train.has_parameters:
            train.has_parameters = True
            self.rbc.outbox.post(train, "parameters", messages.reporting_parameters(), needs_ack=True)

    def position_is_known(self, train: Train) -> bool:
        return train.lrbg != UNKNOWN_LRBG  # 6.3.1.8

    def regions(self) -> list[int]:
        return sorted(self.area.regions)  # 6.3.1.9, 6.3.1.10

    def send_national_values(self, train: Train) -> None:
        train.has_national_values = True
        message = messages.general(messages.national_values(self.regions()))
        self.rbc.outbox.post(train, "national values", message, needs_ack=True)  # 6.4.8

    def on_start_without_position(self, train: Train) -> None:
        train.awaits_acceptance = True  # 6.3.1.2
        self.rbc.outbox.post_text(train, NO_POSITION_TEXT)  # 6.3.1.7

    def may_register(self, train: Train) -> bool:
        """6.3.1.1. Items a and b hold for any train whose call has been taken (6.2.9)."""
        return self.is_connected(train) and self.is_initialised() and self.has_room()

    def is_connected(self, train: Train) -> bool:
        return train.engine in self.rbc.connections.calls

    def has_room(self) -> bool:
        return len(self.registered) < self.declared.max_trains

    def is_initialised(self) -> bool:
        return self.rbc.restrictions.initialised  # 6.3.1.1c

    def admit(self, train: Train) -> None:
        """A train that cannot register yet is left waiting."""
        waiting = train.awaits_acceptance or (train.data and not train.registered)
        if not waiting or train.session is not Session.ESTABLISHED:
            return
        if not (train.registered or self.may_register(train)):
            return
        if train.awaits_acceptance:
            train.awaits_acceptance = False
            self.rbc.outbox.post(train, "accepted", Message(ToTrain.TRAIN_ACCEPTED))
        if train.data and not train.registered:
            self.register(train)

    def admit_waiting(self) -> None:
        for train in self.rbc.sessions.trains.values():
            self.admit(train)

    def register(self, train: Train) -> None:
        train.registered = True
        self.acknowledge_train_data(train)
        self.rbc.traffic_control.announce(TrainChange.REGISTERED, train)  # 6.3.1.5
        room = self.declared.max_trains - len(self.registered)
        if self.is_near_capacity(room):
            self.rbc.maintenance.alarm(AlarmKind.NEAR_CAPACITY, "", f"{room} more trains can register")

    def is_near_capacity(self, room: int) -> bool:
        return room < self.declared.capacity_alarm_threshold  # 6.3.1.3, 6.3.1.4

    def acknowledge_train_data(self, train: Train) -> None:
        if train.data:
            message = Message(ToTrain.TRAIN_DATA_ACK, T_TRAIN_ANSWERED=train.data.stamp)
            self.rbc.outbox.post(train, "train data", message, needs_ack=True)  # 6.13.3

    def deregister(self, train: Train) -> None:
        """6.3.2.1 to 6.3.2.3"""
        if train.registered:
            train.registered = False
            self.rbc.traffic_control.announce(TrainChange.DEREGISTERED, train)
            self.admit_waiting()
