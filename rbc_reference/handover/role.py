"""What the two roles share: their transactions, timers and the watch on the neighbour (7.4.3)."""

from collections.abc import Callable
from functools import partial
from typing import Generic, TypeVar

from rbc_core.alarms import AlarmKind
from rbc_core.wire.radio import BetweenRbcs, Message
from rbc_reference.function import Function
from rbc_reference.handover.transaction import Crossing, Transaction
from rbc_reference.timers import Watchdog

TransactionT = TypeVar("TransactionT", bound=Transaction)

TYPE_B_TIMEOUT_S = 7.0
TYPE_B_COMPLETION_S = 90.0
LIFE_SIGN_S = 2.0


class Role(Function, Generic[TransactionT]):
    def install(self) -> None:
        self.by_border: dict[str, TransactionT] = {}  # 6.6.2, 6.6.3

    def clear(self) -> None:
        self.by_border.clear()  # 6.1.2c, 6.1.3d

    def find(self, crossing: Crossing, engine: int) -> TransactionT | None:
        transaction = self.by_border.get(crossing.border.id)
        return transaction if transaction and transaction.engine == engine else None

    def open(self, transaction: TransactionT) -> None:
        self.by_border[transaction.crossing.border.id] = transaction
        self.rbc.neighbours.forget(transaction)
        self.set_timer(transaction, "life sign", self.life_sign_s(), self.keep_alive)

    def close(self, transaction: TransactionT) -> None:
        del self.by_border[transaction.crossing.border.id]
        self.rbc.neighbours.forget(transaction)
        for name in list(transaction.timers):
            transaction.stop_timer(name)

    def send_cancellation(self, transaction: TransactionT) -> None:
        self.rbc.neighbours.send(transaction, Message(BetweenRbcs.CANCELLATION), needs_ack=True)

    def report_failure(self, transaction: TransactionT, cause: str) -> None:
        text = f"The handover of train {transaction.engine} at {transaction.crossing.border.id}: {cause}"
        self.rbc.maintenance.alarm(AlarmKind.HANDOVER_FAILED, str(transaction.engine), text)

    def set_timer(
        self, transaction: TransactionT, name: str, delay_s: float, action: Callable[[TransactionT], object]
    ) -> None:
        if name not in transaction.timers:
            transaction.timers[name] = Watchdog(self.rbc.timers, partial(action, transaction))
        transaction.timers[name].set(delay_s)

    def timeout_s(self) -> float:
        return TYPE_B_TIMEOUT_S if self.type_b else self.declared.neighbour_timeout_s  # 7.4.3.3, 7.4.3.2

    def life_sign_s(self) -> float:
        return LIFE_SIGN_S if self.type_b else min(LIFE_SIGN_S, self.declared.neighbour_timeout_s / 3)

    def keep_alive(self, transaction: TransactionT) -> None:
        """The neighbour watches for silence too."""
        due_s = transaction.last_sent_at + self.life_sign_s() - self.rbc.timers.now()
        if due_s < 0.01:
            self.send_life_sign(transaction)
            due_s = self.life_sign_s()
        self.set_timer(transaction, "life sign", due_s, self.keep_alive)

    def send_life_sign(self, transaction: TransactionT) -> None:
        raise NotImplementedError

    def shared_with(self, neighbour: str) -> list[TransactionT]:
        return [each for each in self.by_border.values() if each.crossing.neighbour.id == neighbour]

    def on_heard(self, neighbour: str) -> None:
        for transaction in self.shared_with(neighbour):
            self.watch_neighbour(transaction)

    def watch_neighbour(self, transaction: TransactionT) -> None:
        self.set_timer(transaction, "neighbour", self.timeout_s(), self.on_timeout)

    def on_timeout(self, transaction: TransactionT) -> None:
        neighbour = transaction.crossing.neighbour.id
        transaction.out_of_contact = True
        self.rbc.maintenance.alarm(AlarmKind.NEIGHBOUR_LOST, neighbour, f"Nothing is heard from {neighbour}")
