"""Other ways to take a call, open a session and register a train."""

from weakref import WeakSet

from rbc_core.alarms import AlarmKind
from rbc_core.links import RadioConnection
from rbc_core.wire.ground.ctc import TrainChange, TrainEvent
from rbc_core.wire.radio import UNKNOWN_RUNNING_NUMBER, Message, ToTrack, ToTrain
from rbc_reference import messages
from rbc_reference.connections import Connections
from rbc_reference.maintenance import Maintenance
from rbc_reference.registration import Registration
from rbc_reference.sessions import Sessions
from rbc_reference.traffic_control import TrafficControl
from rbc_reference.train import Session, Train
from rbc_variants.trait import trait

CYCLE_S = 7  # at a boundary the reference waits only 8 s for a report before it cuts the authority back


@trait("parameters-at-once", lacks=("repeats_to_trains",))
class ParametersAtOnce(Sessions):
    """Packets 58 and 57 follow "session established" in a message each, and a parting text has its own."""

    def receive(self, engine: int, message: Message) -> None:
        super().receive(engine, message)
        train = self.trains.get(engine)
        if message.nid == ToTrack.SESSION_ESTABLISHED and train and train.session is Session.ESTABLISHED:
            train.has_parameters = True
            for packet in reversed(messages.reporting_parameters().packets):
                other = packet.replace(T_CYCLOC=CYCLE_S) if "T_CYCLOC" in packet and self.type_b else packet
                self.rbc.outbox.post(train, f"packet {packet.nid}", messages.general(other))

    def order_end(self, train: Train, text: str | None = None) -> None:
        if text:
            self.rbc.outbox.post_text(train, text)
        super().order_end(train)


@trait("lists-train-early")
class ListsTrainBeforeItsData(TrafficControl):
    """CTC hears of a train at once, and of its number later: 6.3.1.1 does not name train data."""

    def install(self) -> None:
        super().install()
        self.listed: WeakSet[Train] = WeakSet()

    def report(self, train: Train) -> None:
        known = train.registered or train in self.listed or train.session is not Session.ESTABLISHED
        if not known and self.rbc.registration.may_register(train):
            self.listed.add(train)
            self.send(TrainEvent(TrainChange.REGISTERED, train.engine, UNKNOWN_RUNNING_NUMBER))
        super().report(train)


@trait(
    "more-room-a", only="A", declares={"max_trains": 32, "max_connections": 35, "capacity_alarm_threshold": 1}
)
@trait(
    "more-room-b", only="B", declares={"max_trains": 61, "max_connections": 63, "capacity_alarm_threshold": 6}
)
class CountsOwnConnection(Registration):
    """It has room for more trains and yet more connections, of which the last registers none (6.3.1.1b)."""

    def has_room(self) -> bool:
        return super().has_room() and len(self.rbc.connections.calls) < self.declared.max_connections


@trait("capacity-alarm-to-ctc", only="A")
class CapacityAlarmToCtc(Maintenance):
    """The alarm for nearly too many trains goes to CTC alone (6.3.1.3)."""

    def alarm(self, kind: AlarmKind, subject: str, text: str) -> None:
        if kind is AlarmKind.NEAR_CAPACITY:
            self.rbc.traffic_control.pass_on_alarm(kind, subject)
        else:
            super().alarm(kind, subject, text)


@trait("capacity-alarm-to-maintenance", only="A")
class CapacityAlarmToMaintenance(TrafficControl):
    """The alarm for nearly too many trains goes to the maintenance unit alone (6.3.1.3)."""

    def pass_on_alarm(self, kind: AlarmKind, subject: str) -> None:
        if kind is not AlarmKind.NEAR_CAPACITY:
            super().pass_on_alarm(kind, subject)


@trait("refuses-early-calls")
class RefusesCallsUntilInitialised(Connections):
    """Until it is initialised, it refuses a train's call (6.3.1.1c)."""

    def is_full(self) -> bool:
        return super().is_full() or not self.rbc.restrictions.initialised


@trait("ignores-early-calls")
class IgnoresCallsUntilInitialised(Connections):
    """Until it is initialised, it leaves a train's call unanswered (6.3.1.1c)."""

    def on_request(self, connection: RadioConnection) -> None:
        if self.rbc.restrictions.initialised:
            super().on_request(connection)


@trait("rejects-early-trains")
class RejectsTrainsUntilInitialised(Registration):
    """Until it is initialised, it opens the session and then rejects the train (6.3.1.1c)."""

    def on_message(self, train: Train, message: Message) -> None:
        if self.is_initialised():
            super().on_message(train, message)
        else:
            self.rbc.outbox.post(train, "rejected", Message(ToTrain.TRAIN_REJECTED))
