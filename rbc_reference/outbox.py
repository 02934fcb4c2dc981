"""Messages on their way to trains: time stamps, acknowledgement, repeats, and when to keep silent."""

from collections.abc import Callable
from itertools import chain

from rbc_core.wire.radio import Message
from rbc_reference import messages
from rbc_reference.function import Function
from rbc_reference.train import Dispatch, Session, Train
from rbc_reference.train_clock import TICK_S

REPEAT_S = 5.0
LIFE_SIGN_S = 6.0
STAMPS_KEPT = 8
MAX_WAITING_TEXTS = 16
UEM_TOPIC = "UEM"
CEM_TOPIC = "CEM"


class Outbox(Function):
    def start(self) -> None:
        self.rbc.timers.every(1.0, self.tend)

    def post(
        self,
        train: Train,
        topic: str,
        message: Message | Callable[[], Message | None],
        needs_ack: bool = False,
        on_ack: Callable[[Dispatch], None] | None = None,
    ) -> None:
        """A message replaces any on the same topic that is still waiting or unacknowledged."""
        self.withdraw(train, topic)
        compose = (lambda: message) if isinstance(message, Message) else message
        train.queue[topic] = Dispatch(compose, needs_ack, on_ack)
        self.wake(train)

    def post_text(self, train: Train, text: str) -> bool:
        """False if too many are waiting."""
        if (
            sum(topic.startswith("text ") for topic in train.queue | train.unacknowledged)
            >= MAX_WAITING_TEXTS
        ):
            return False
        self.post(train, f"text {text}", messages.general(messages.text(text)), needs_ack=True)
        return True

    def withdraw(self, train: Train, topic: str) -> None:
        train.queue.pop(topic, None)
        train.unacknowledged.pop(topic, None)

    def on_ack(self, train: Train, stamp: int) -> None:
        for topic, dispatch in train.unacknowledged.items():
            if stamp in dispatch.stamps:
                self.withdraw(train, topic)
                if dispatch.on_ack:
                    dispatch.on_ack(dispatch)
                return

    def tend(self) -> None:
        now = self.rbc.timers.now()
        for train in self.rbc.sessions.trains.values():
            for topic, dispatch in train.unacknowledged.items():
                if now - dispatch.sent_at >= REPEAT_S:
                    train.queue.setdefault(topic, dispatch)
            idle = not train.queue and now - train.last_sent_at >= LIFE_SIGN_S
            if idle and train.session is Session.ESTABLISHED:
                self.post(train, "life sign", messages.general())  # against T_NVCONTACT
            self.wake(train)

    def wake(self, train: Train, delay_s: float = 0.0) -> None:
        """Sending waits until the present event has been dealt with in full."""
        if train.queue and train.in_contact and not train.sending:
            train.sending = True
            self.rbc.timers.after(delay_s, lambda: self._send_next(train))

    def next_topic(self, train: Train) -> str | None:
        if self.rbc.interlockings.is_blind_to(train):
            return None  # 7.2.3.1, 7.2.3.2
        if self.rbc.handing_over.is_silent_to(train) or self.rbc.accepting.is_silent_to(train):
            return None
        if self.rbc.emergency.is_repeating_uem(train):
            return next((topic for topic in train.queue if topic.startswith(UEM_TOPIC)), None)  # 6.10.3
        # An older MA may have been waiting, which must not reach the train before a stop.
        stops = (topic for topic in train.queue if topic.startswith((UEM_TOPIC, CEM_TOPIC)))
        return next(chain(stops, train.queue), None)

    def _send_next(self, train: Train) -> None:
        train.sending = False
        if self.rbc.sessions.trains.get(train.engine) is not train:
            return
        if not train.in_contact or (topic := self.next_topic(train)) is None:
            return
        if train.clock.is_ready(self.rbc.timers.now()):
            self.send(train, topic, train.queue.pop(topic))
        self.wake(train, TICK_S)

    def send(self, train: Train, topic: str, dispatch: Dispatch) -> None:
        message = dispatch.compose()
        if message is None:
            train.unacknowledged.pop(topic, None)
            return
        now = train.last_sent_at = dispatch.sent_at = self.rbc.timers.now()
        stamp = train.clock.take_stamp(now)
        if dispatch.needs_ack:
            dispatch.stamps = [*dispatch.stamps[1 - STAMPS_KEPT :], stamp]
            train.unacknowledged[topic] = dispatch
        lrbg = message.get("NID_LRBG", train.lrbg)  # 6.13.4
        stamped = message.replace(T_TRAIN=stamp, M_ACK=int(dispatch.needs_ack), NID_LRBG=lrbg)
        self.rbc.connections.send(train.engine, stamped)
