"""The neighbour as accepting RBC: route information that follows the track, life signs and the takeover."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from rbc_core.line import BaliseGroup, Border, Direction
from rbc_core.runtime.base import Timer
from rbc_core.wire.radio import BetweenRbcs, Message, Packet
from rbc_stubs.neighbour.cab import CabTrain
from rbc_stubs.neighbour.description import LONGEST_M, Description, Restriction, sections_ahead
from rbc_stubs.neighbour.limits import keeps_within
from rbc_stubs.neighbour.transaction import Transaction
from rbc_stubs.world import Body

if TYPE_CHECKING:
    from rbc_stubs.neighbour.peer import Neighbour

TICK_S = 0.25
RESEND_S = 3.0
LIFE_SIGN_S = 2.0
SAME, CREATED, EXTENDED, SHORTENED = range(4)
"""Q_RRIMACHANGE."""


@dataclass
class Arrival:
    """A train that the device has pre-announced."""

    transaction: Transaction
    border: Border
    group: BaliseGroup
    direction: Direction
    approaching: list[Body]
    """The trains that had yet to cross. Track that they occupy is no obstacle to the one among them."""
    told_s: float
    request: Message | None = None
    answer_due: bool = False
    route_info: Message | None = None
    route_info_s: float = 0.0
    offered: list[Packet] = field(default_factory=list)


@dataclass
class Manner:
    """What a scenario has asked of the role."""

    answers_requests: bool = True
    takes_over: bool = True
    flags: Mapping[str, int] | None = None
    """Q_RRIMACHANGE and Q_TDCHANGE, in place of the true ones."""
    national_values: dict[str, int] = field(default_factory=dict)
    restrictions: dict[int, Restriction] = field(default_factory=dict)
    revoked: set[int] = field(default_factory=set)
    rewrite: Callable[[list[Packet], Message], list[Packet]] = lambda packets, request: packets


class Accepting:
    def __init__(self, neighbour: "Neighbour") -> None:
        self.arrivals: dict[Transaction, Arrival] = {}
        self.manner = Manner()
        self._neighbour = neighbour
        self._taken_over: set[Transaction] = set()
        self._resting = False
        self._timer: Timer | None = None
        neighbour.world.observers.append(self.refresh)
        neighbour.cab.on_report.append(self._hear_report)

    def receive(self, message: Message) -> None:
        transaction = Transaction.of(message)
        arrival = self.arrivals.get(transaction)
        if message.nid == BetweenRbcs.PRE_ANNOUNCEMENT:
            self._open(transaction)
        elif arrival and message.nid == BetweenRbcs.CANCELLATION:
            del self.arrivals[transaction]
            self._neighbour.cab.dismiss(transaction.engine)
        elif arrival and message.nid == BetweenRbcs.ROUTE_INFO_REQUEST:
            # Some RBCs repeat their request as a life sign, which needs no answer.
            repeated = arrival.request and arrival.request.replace(T_RBC=message["T_RBC"], M_ACK=0) == message
            arrival.request, arrival.answer_due = message, arrival.answer_due or not repeated
            self.refresh()
        elif arrival and message.nid == BetweenRbcs.TRAIN_DATA:
            self.repeat_route_info(arrival)

    def take_over(self, transaction: Transaction) -> None:
        self.arrivals.pop(transaction, None)
        self._taken_over.add(transaction)
        self._neighbour.tell(BetweenRbcs.TAKING_OVER, transaction)

    def repeat_route_info(self, arrival: Arrival) -> None:
        arrival.answer_due = True
        self.refresh()

    def refresh(self) -> None:
        """Send route information wherever it has been asked for, or has changed."""
        for arrival in self.arrivals.values():
            if arrival.request and self.manner.answers_requests:
                packets = self.manner.rewrite(self._describe(arrival, arrival.request), arrival.request)
                if arrival.answer_due or packets != arrival.offered:
                    self._send_route_info(arrival, packets)

    def come_to_rest(self) -> None:
        """A takeover may have been lost, so it is cancelled too. So is any new handover, until `resume`."""
        self.manner, self._resting = Manner(), True
        for transaction in (*self.arrivals, *self._taken_over):
            self._neighbour.cancel(transaction)
        self._taken_over.clear()

    def resume(self) -> None:
        self._resting = False

    def _open(self, transaction: Transaction) -> None:
        neighbour, line = self._neighbour, self._neighbour.line
        group = line.group(transaction.border_group)
        for border in line.borders.values():
            ours = {border.up_side, border.down_side} == {neighbour.area.id, neighbour.device.id}
            if ours and group and border.group == group.id:
                direction = Direction.DOWN if border.down_side == neighbour.area.id else Direction.UP
                approaching = [
                    body
                    for body in neighbour.world.bodies
                    if line.rbc_at(body.front, direction.opposite) != neighbour.area.id
                ]
                now_s = neighbour.runtime.now()
                arrival = Arrival(transaction, border, group, direction, approaching, now_s)
                self.arrivals.setdefault(transaction, arrival).answer_due = True
                self._timer = self._timer or neighbour.runtime.call_every(TICK_S, self._tick)

    def _tick(self) -> None:
        neighbour, now_s = self._neighbour, self._neighbour.runtime.now()
        life_sign_s = min(LIFE_SIGN_S, neighbour.declaration.neighbour_timeout_s / 3)
        for arrival in list(self.arrivals.values()):
            unanswered = arrival.route_info and not neighbour.is_acknowledged(arrival.route_info)
            if self._resting:
                neighbour.cancel(arrival.transaction)
            elif unanswered and now_s - arrival.route_info_s >= RESEND_S:
                self._send_route_info(arrival, arrival.offered)
            elif now_s - arrival.told_s >= life_sign_s:
                arrival.told_s = now_s
                neighbour.tell(BetweenRbcs.LIFE_SIGN, arrival.transaction)
        if self._timer and not self.arrivals:
            self._timer.cancel()
            self._timer = None

    def _describe(self, arrival: Arrival, request: Message) -> list[Packet]:
        """The longest run of free sections whose description fits the request."""
        world, area, manner = self._neighbour.world, self._neighbour.area, self.manner
        others = (body for body in world.bodies if body.shunts_track and body not in arrival.approaching)
        blocked = world.stray_occupations.union(*(body.circuits for body in others))
        sections = list(sections_ahead(world, area.id, arrival.border.position, arrival.direction, blocked))
        while True:
            run = Description(world, arrival.group, arrival.direction, sections)
            if run.length_m <= LONGEST_M:
                packets = [
                    *run.packets(),
                    run.national_values(area.regions, **manner.national_values),
                    *run.restrictions(manner.restrictions),
                    *run.revocations(sorted(manner.revoked)),
                ]
                if not sections or keeps_within(request, packets, run.length_m, len(sections)):
                    return packets
            sections.pop()

    def _send_route_info(self, arrival: Arrival, packets: list[Packet]) -> None:
        flags = self.manner.flags or self._true_flags(arrival, packets)
        timed = packets[0].get("Q_SECTIONTIMER", 0)
        arrival.route_info = self._neighbour.tell(
            BetweenRbcs.ROUTE_INFO, arrival.transaction, *packets, ack=True, **flags, Q_MATIMER=timed
        )
        arrival.offered, arrival.answer_due = packets, False
        arrival.told_s = arrival.route_info_s = self._neighbour.runtime.now()

    def _true_flags(self, arrival: Arrival, packets: list[Packet]) -> dict[str, int]:
        """News stays flagged until it has been acknowledged."""
        previous = arrival.route_info
        if previous is None:
            return {"Q_RRIMACHANGE": CREATED}
        unheard = not self._neighbour.is_acknowledged(previous)
        gain_m = packets[0].get("L_ENDSECTION", 0) - arrival.offered[0].get("L_ENDSECTION", 0)
        if gain_m < 0 or (unheard and previous["Q_RRIMACHANGE"] == SHORTENED):
            return {"Q_RRIMACHANGE": SHORTENED}
        if gain_m > 0:
            return {"Q_RRIMACHANGE": EXTENDED}
        changed = packets != arrival.offered or (unheard and previous.get("Q_TDCHANGE"))
        return {"Q_RRIMACHANGE": SAME, "Q_TDCHANGE": int(bool(changed))}

    def _hear_report(self, train: CabTrain) -> None:
        where = train.whereabouts
        for transaction, arrival in list(self.arrivals.items()):
            if where and transaction.engine == train.engine and self.manner.takes_over:
                border_m = where.distance_to(arrival.border.position)
                if border_m is not None and where.max_front_m > border_m:
                    self.take_over(transaction)
