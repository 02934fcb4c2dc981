"""The links to neighbouring RBCs: headers, acknowledgement and repeats (6.6.21 to 6.6.23, 7.4)."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from rbc_core.alarms import AlarmKind
from rbc_core.line import Direction, Position
from rbc_core.wire.ground.neighbour import NeighbourCodec
from rbc_core.wire.radio import BetweenRbcs, Message, join_lrbg
from rbc_reference.function import Function
from rbc_reference.ground_link import GroundLink
from rbc_reference.handover.transaction import Crossing, Transaction

TYPE_B_ACK_S = 3.0
MAX_CANCELLATIONS = 10
STAMPS_KEPT = 16
FROM_ACCEPTING_RBC = (
    BetweenRbcs.ROUTE_INFO,
    BetweenRbcs.TAKING_OVER,
    BetweenRbcs.LIFE_SIGN,
    BetweenRbcs.ROUTE_INFO_CONFIRMATION_REQUEST,
)
_TICKS_PER_S = 100
_WRAP = 1 << 32


@dataclass(eq=False)
class Unacknowledged:
    transaction: Transaction
    message: Message
    on_ack: Callable[[], object] | None
    sent: list[tuple[int, float]] = field(default_factory=list)
    """The stamp and time of each recent copy."""
    attempts: int = 0


class Neighbours(Function):
    def install(self) -> None:
        self.links: dict[str, GroundLink[Message]] = {}
        self.outward: dict[int, Crossing] = {}
        self.inward: dict[int, Crossing] = {}
        """Both by the border's balise group."""
        for border in self.line.borders.values():
            for direction in Direction:
                if self.area.id in (border.up_side, border.down_side):
                    crossing = Crossing.of(self.line, border, direction, self.area.id)
                    leaves = border.rbc_before(direction) == self.area.id
                    (self.outward if leaves else self.inward)[crossing.group.nid_lrbg] = crossing
        self.exits: dict[tuple[Position, Direction], Crossing] = {
            (each.border.position, each.direction): each for each in self.outward.values()
        }
        self.unacknowledged: dict[tuple[str, int], dict[int, Unacknowledged]] = {}
        """By border and engine, then by message number."""
        self.newest_heard: dict[str, int] = {}
        self.last_ticks = 0

    def clear(self) -> None:
        self.unacknowledged.clear()

    def start(self) -> None:
        for name, settings in self.rbc.installation.neighbour_links.items():
            on_message = partial(self.on_message, name)
            link = GroundLink(self.rbc, settings, NeighbourCodec, None, on_message, lambda: None, name)
            link.on_up = partial(self.on_up, name)
            link.on_down = partial(self.on_down, name)
            self.links[name] = link

    def stop(self) -> None:
        while self.links:
            self.links.popitem()[1].stop()

    def is_up(self, name: str) -> bool:
        return name in self.links and self.links[name].up

    def on_up(self, name: str) -> None:
        self.newest_heard.pop(name, None)  # it may have restarted
        self.rbc.authorities.on_ground_change()

    def on_down(self, name: str) -> None:
        self.rbc.maintenance.alarm(AlarmKind.NEIGHBOUR_LOST, name, f"The link to {name} is lost")  # 7.4.3.1
        self.rbc.handing_over.on_link_lost(name)

    def on_message(self, name: str, message: Message) -> None:
        if fault := self.header_fault(name, message):
            self.rbc.maintenance.invalid_message(name, fault)  # 7.1.5 to 7.1.7
            return
        self.newest_heard[name] = message["T_RBC"]
        group, engine = _border_group(message), message["NID_ENGINE"]
        handover = self.rbc.handing_over.find(self.outward[group], engine)
        if handover:
            self.rbc.handing_over.on_contact(handover)
        if message.nid == BetweenRbcs.ACK:
            self.on_ack(self.outward[group], message)
        elif handover and message.nid in (*FROM_ACCEPTING_RBC, BetweenRbcs.CANCELLATION):
            self.rbc.handing_over.receive(handover, message)
        elif message.nid not in FROM_ACCEPTING_RBC:
            self.rbc.accepting.receive(self.inward[group], message)
        self.rbc.handing_over.on_heard(name)
        self.rbc.accepting.on_heard(name)

    def header_fault(self, name: str, message: Message) -> str | None:
        crossing, newest = self.outward.get(_border_group(message)), self.newest_heard.get(name)
        if join_lrbg(message["NID_C"], message["NID_RBC"]) != self.line.rbcs[name].identity:
            return "it names another RBC as its sender"
        if crossing is None or crossing.neighbour.id != name:
            return "its balise group marks no border with that RBC"
        if newest is not None and not 0 < (message["T_RBC"] - newest) % _WRAP < _WRAP // 2:
            return "its time stamp is out of sequence"
        return None

    def resend_s(self) -> float:
        return TYPE_B_ACK_S if self.type_b else self.declared.handover_resend_s  # 6.6.23, 6.6.22

    def ack_limit_s(self) -> float:
        return TYPE_B_ACK_S if self.type_b else self.declared.handover_ack_s  # 6.6.38, 6.6.37

    def acknowledge(self, transaction: Transaction, message: Message) -> None:
        """6.6.21: for a message that has been accepted."""
        if message["M_ACK"]:
            self.send(transaction, Message(BetweenRbcs.ACK, T_RBCACK=message["T_RBC"]))

    def on_ack(self, crossing: Crossing, message: Message) -> None:
        waiting = self.unacknowledged.get((crossing.border.id, message["NID_ENGINE"]), {})
        for each in waiting.values():
            sent_at = dict(each.sent).get(message["T_RBCACK"])
            if sent_at is not None and self.rbc.timers.now() - sent_at <= self.ack_limit_s():
                del waiting[each.message.nid]
                if each.on_ack:
                    each.on_ack()
                return

    def awaits_ack(self, transaction: Transaction, nid: int) -> bool:
        return nid in self.unacknowledged.get(_key(transaction), ())

    def forget(self, transaction: Transaction) -> None:
        self.unacknowledged.pop(_key(transaction), None)

    def send(
        self,
        transaction: Transaction,
        message: Message,
        needs_ack: bool = False,
        on_ack: Callable[[], object] | None = None,
    ) -> None:
        """One that needs acknowledgement replaces any of its kind that is still waiting for it."""
        if needs_ack:
            waiting = Unacknowledged(transaction, message, on_ack)
            self.unacknowledged.setdefault(_key(transaction), {})[message.nid] = waiting
            self.send_until_acknowledged(waiting)
        else:
            self.transmit(transaction, message, needs_ack=False)

    def send_until_acknowledged(self, waiting: Unacknowledged) -> None:
        transaction, message = waiting.transaction, waiting.message
        if self.unacknowledged.get(_key(transaction), {}).get(message.nid) is not waiting:
            return
        if message.nid == BetweenRbcs.CANCELLATION and waiting.attempts == MAX_CANCELLATIONS:
            self.forget(transaction)
            return
        waiting.attempts += 1
        stamp = self.transmit(transaction, message, needs_ack=True)
        waiting.sent = [*waiting.sent[1 - STAMPS_KEPT :], (stamp, self.rbc.timers.now())]
        self.rbc.timers.after(self.resend_s(), partial(self.send_until_acknowledged, waiting))

    def transmit(self, transaction: Transaction, message: Message, needs_ack: bool) -> int:
        """Returns the message's stamp."""
        crossing, now = transaction.crossing, self.rbc.timers.now()
        self.last_ticks = max(self.last_ticks + 1, int(now * _TICKS_PER_S))
        stamped = message.replace(
            NID_C=self.area.nid_c,
            NID_RBC=self.area.nid_rbc,
            NID_ENGINE=transaction.engine,
            NID_C_BORDER=crossing.group.nid_c,
            NID_BG=crossing.group.nid_bg,
            T_RBC=self.last_ticks % _WRAP,
            M_ACK=int(needs_ack),
        )
        if not transaction.quiet and self.is_up(crossing.neighbour.id):
            transaction.last_sent_at = now
            self.links[crossing.neighbour.id].send(stamped)
        return stamped["T_RBC"]


def _border_group(message: Message) -> int:
    return join_lrbg(message["NID_C_BORDER"], message["NID_BG"])


def _key(transaction: Transaction) -> tuple[str, int]:
    return transaction.crossing.border.id, transaction.engine
