"""The neighbour as handing-over RBC. A scenario begins each handover, and may hold back any later stage."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from rbc_core.line import BaliseGroup, Border, Direction
from rbc_core.runtime.base import Timer
from rbc_core.wire.radio import BetweenRbcs, Message, Mode, Packet, TrackPacket, Value, encode_phone_number
from rbc_stubs.neighbour.cab import CabTrain
from rbc_stubs.neighbour.description import Description
from rbc_stubs.neighbour.route_info import RouteInfo, joined
from rbc_stubs.neighbour.transaction import Transaction

if TYPE_CHECKING:
    from rbc_stubs.neighbour.peer import Neighbour

TICK_S = 0.25
RESEND_S = 3.0
REQUEST_CYCLE_S = 2.0
USUAL_LIMITS = {
    "D_REMAINDISTANCE": 20_000,
    "N_REMAINEOAINTERVALS": 31,
    "N_REMAINTSR": 10,
    "Q_ADDRESTRICTIONS": 0,
}
WIDEST_FURTHER_LIMITS = {
    "Q_ADDRESTRICTIONS": 1,
    "N_REMAINLINKEDBG": 29,
    "N_REMAINGRADIENTCHANGE": 31,
    "N_REMAINMASECTION": 6,
    "N_REMAINSPEEDCHANGE": 31,
    "N_REMAINTRACKCONDITION": 20,
    "N_REMAINASP": 15,
    "N_REMAINMODEPROFILE": 3,
    "Q_REMAINAXLELOAD": 1,
    "Q_REMAINLOADINGGAUGE": 1,
    "Q_REMAINTRACTION": 1,
    "Q_REMAINLEVELTRANSITION": 1,
    "Q_REMAINTRACTIONSYSTEMCHANGE": 1,
}
NOT_CONFIRMED = 1
"""Q_RRICONFSTATUS: the neighbour never asks a train to give up a part of its authority."""


@dataclass
class Departure:
    """A train on its way to the device's area, and what a scenario has asked of its handover."""

    transaction: Transaction
    border: Border
    group: BaliseGroup
    direction: Direction
    limits: dict[str, int] = field(default_factory=USUAL_LIMITS.copy)
    data: Packet | None = None
    """Train data to be passed on in place of the train's own."""
    falsified: dict[str, int] = field(default_factory=dict)
    """Header fields that every message gets wrong."""
    requests: bool = True
    """While it does not ask, it repeats a harmless acknowledgement so as not to be taken for lost."""
    announces: bool = True
    active: bool = False
    pre_announcement: Message | None = None
    announcement: Message | None = None
    route_info: RouteInfo | None = None
    taken_over: bool = False
    unanswered: dict[int, tuple[float, Message]] = field(default_factory=dict)
    """The latest of each kind that is to be repeated, and when it was sent."""
    passed_data: Packet | None = None
    ack_stamp: int | None = None
    """Of the device's latest acknowledgement."""
    told_s: float = 0.0


class HandingOver:
    def __init__(self, neighbour: "Neighbour") -> None:
        self.departures: dict[Transaction, Departure] = {}
        self._neighbour = neighbour
        self._cab = neighbour.cab
        self._timer: Timer | None = None
        self._cab.on_report.append(self._hear_report)
        self._cab.across_border = self._authority

    def departure(self, engine: int, border: Border) -> Departure:
        """Nothing is sent until `pre_announce`."""
        group = self._neighbour.line.balise_groups[border.group]
        direction = Direction.DOWN if border.up_side == self._neighbour.area.id else Direction.UP
        transaction = Transaction(engine, group.nid_lrbg)
        return self.departures.setdefault(transaction, Departure(transaction, border, group, direction))

    def pre_announce(self, departure: Departure) -> None:
        """The train must be registered with the neighbour. The requests follow the acknowledgement."""
        train = self._cab.trains[departure.transaction.engine]
        data = departure.data or train.data
        assert data and train.mode is not None
        departure.active, departure.taken_over, departure.passed_data = True, False, train.data
        departure.route_info = departure.announcement = departure.ack_stamp = None
        departure.pre_announcement = self._insist(
            departure, BetweenRbcs.PRE_ANNOUNCEMENT, data, M_MODE=train.mode
        )
        self._timer = self._timer or self._neighbour.runtime.call_every(TICK_S, self._tick)

    def request(self, departure: Departure) -> Message:
        return self._tell(departure, BetweenRbcs.ROUTE_INFO_REQUEST, **departure.limits)

    def announce(self, departure: Departure) -> None:
        departure.announcement = self._insist(departure, BetweenRbcs.ANNOUNCEMENT)

    def pass_on_data(self, departure: Departure, data: Packet) -> None:
        self._insist(departure, BetweenRbcs.TRAIN_DATA, data)

    def receive(self, message: Message) -> None:
        """Any message from the device, and the neighbour's own cancellations."""
        departure = self.departures.get(Transaction.of(message))
        if departure is None or not departure.active:
            return
        match message.nid:
            case BetweenRbcs.ACK:
                self._hear_acknowledgement(departure, message)
            case BetweenRbcs.ROUTE_INFO:
                departure.route_info = RouteInfo.read(message, departure.group, departure.direction)
            case BetweenRbcs.ROUTE_INFO_CONFIRMATION_REQUEST:
                answer = {"T_RBCCONF": message["T_RBC"], "Q_RRICONFSTATUS": NOT_CONFIRMED}
                self._tell(departure, BetweenRbcs.ROUTE_INFO_CONFIRMATION, **answer)
            case BetweenRbcs.TAKING_OVER | BetweenRbcs.CANCELLATION:
                departure.active, departure.route_info = False, None
                departure.taken_over = message.nid == BetweenRbcs.TAKING_OVER
                departure.unanswered.clear()
        if train := self._cab.trains.get(departure.transaction.engine):
            self._cab.refresh(train)

    def come_to_rest(self) -> None:
        departures, self.departures = self.departures, {}
        for transaction, departure in departures.items():
            if departure.pre_announcement and not departure.taken_over:
                self._neighbour.cancel(transaction)

    def _tell(self, departure: Departure, nid: int, *packets: Packet, **fields: Value) -> Message:
        departure.told_s = self._neighbour.runtime.now()
        ack = nid != BetweenRbcs.ACK
        return self._neighbour.tell(
            nid, departure.transaction, *packets, ack=ack, **(fields | departure.falsified)
        )

    def _insist(self, departure: Departure, nid: int, *packets: Packet, **fields: Value) -> Message:
        message = self._tell(departure, nid, *packets, **fields)
        departure.unanswered[nid] = departure.told_s, message
        return message

    def _hear_acknowledgement(self, departure: Departure, message: Message) -> None:
        """That of any repeat will do, or a slow device would never be heard."""
        departure.ack_stamp = message["T_RBC"]
        answered = (each.message for each in reversed(self._neighbour.sent))
        nid = next((each.nid for each in answered if each["T_RBC"] == message["T_RBCACK"]), 0)
        was_waiting = departure.unanswered.pop(nid, None)
        if was_waiting and nid == BetweenRbcs.PRE_ANNOUNCEMENT and departure.requests:
            self.request(departure)

    def _tick(self) -> None:
        neighbour, now_s = self._neighbour, self._neighbour.runtime.now()
        cycle_s = min(REQUEST_CYCLE_S, neighbour.declaration.neighbour_timeout_s / 3)
        active = [departure for departure in self.departures.values() if departure.active]
        for departure in active:
            for nid, (sent_s, message) in list(departure.unanswered.items()):
                if now_s - sent_s >= RESEND_S:
                    mode = {"M_MODE": message["M_MODE"]} if "M_MODE" in message else {}
                    self._insist(departure, nid, *message.packets, **mode)
            if BetweenRbcs.PRE_ANNOUNCEMENT in departure.unanswered or now_s - departure.told_s < cycle_s:
                continue
            if departure.requests:
                self.request(departure)
            elif departure.ack_stamp is not None:
                self._tell(departure, BetweenRbcs.ACK, T_RBCACK=departure.ack_stamp)
        if self._timer and not active:
            self._timer.cancel()
            self._timer = None

    def _departure_of(self, train: CabTrain) -> tuple[Departure, float] | None:
        """With the distance from the train's balise group to the border."""
        where = train.whereabouts
        for departure in self.departures.values():
            if where and departure.transaction.engine == train.engine and departure.pre_announcement:
                border_m = where.distance_to(departure.border.position)
                return None if border_m is None else (departure, border_m)
        return None

    def _hear_report(self, train: CabTrain) -> None:
        found, where = self._departure_of(train), train.whereabouts
        if not (found and where and train.data):
            return
        departure, border_m = found
        if departure.active and train.data != departure.passed_data:
            departure.passed_data = train.data
            self.pass_on_data(departure, departure.data or train.data)
        if (
            departure.active
            and departure.announces
            and not departure.announcement
            and where.max_front_m > border_m
        ):
            self.announce(departure)
        if where.min_front_m - train.data["L_TRAIN"] > border_m and not train.dismissed:
            self._cab.dismiss(train.engine)

    def _authority(self, train: CabTrain) -> list[Packet] | None:
        """None leaves it to the cab; no packets leave the train with what it has."""
        found, where = self._departure_of(train), train.whereabouts
        if not (found and where):
            return None
        (departure, border_m), line = found, self._neighbour.line
        if departure.taken_over or border_m < 0:
            return []
        own = self._cab.own_run(train)
        if own is None and where.max_front_m >= border_m:
            behind = line.segments_at(departure.border.position, departure.direction)[0]
            own = Description(where.world, where.group, where.direction, line.predecessors(behind)[:1])
        shift_m = where.distance_to(departure.group.position)
        if (
            not (own and departure.route_info and shift_m is not None)
            or own.path.end != departure.border.position
        ):
            return None
        packets = joined(own, departure.route_info, round(shift_m))
        if train.call_on and train.mode in (Mode.CO, Mode.SB):
            packets = [each for each in packets if each.nid != TrackPacket.MODE_PROFILE]
            packets.append(own.call_on(0, own.length_m))
        return [*packets, self._transition_order(own)]

    def _transition_order(self, own: Description) -> Packet:
        device = self._neighbour.device
        return Packet(
            TrackPacket.RBC_TRANSITION,
            Q_DIR=own.q_dir,
            Q_SCALE=1,
            D_RBCTR=own.length_m,
            NID_C=device.nid_c,
            NID_RBC=device.nid_rbc,
            NID_RADIO=encode_phone_number(device.phone),
            Q_SLEEPSESSION=0,
        )
