"""Other ways to hand a train over, and to keep it safe when that goes wrong."""

from weakref import WeakSet

from rbc_core.alarms import AlarmKind
from rbc_core.wire.radio import Message, Mode
from rbc_reference import messages
from rbc_reference.handover.accepting import Accepting
from rbc_reference.handover.handing_over import HandingOver, Handover
from rbc_reference.handover.route_info import RouteInfo
from rbc_reference.handover.route_requests import NATIONAL_VALUES_TOPIC, WITHDRAWAL_TOPIC, RouteRequests
from rbc_reference.location import Leg, Location
from rbc_reference.train import StopCause, Train
from rbc_variants.trait import trait

SELDOM_S = 5.0
MODEST_LIMITS = {
    "D_REMAINDISTANCE": 9000,
    "N_REMAINTSR": 5,
    "N_REMAINLINKEDBG": 12,
    "N_REMAINGRADIENTCHANGE": 10,
    "N_REMAINSPEEDCHANGE": 8,
    "N_REMAINMASECTION": 1,
    "N_REMAINEOAINTERVALS": 4,
}


@trait("withdraws-by-ending-session")
class WithdrawsByEndingSession(RouteRequests):
    """After a cancelled handover, the train is told to end its session with the neighbour (6.6.26)."""

    def withdraw_order(self, handover: Handover) -> None:
        self.rbc.outbox.withdraw(handover.train, NATIONAL_VALUES_TOPIC)
        if handover.ordered:
            order = messages.general(messages.end_session(handover.crossing.neighbour))
            self.rbc.outbox.post(handover.train, WITHDRAWAL_TOPIC, order, needs_ack=True)


class SeldomGivesLifeSign(Accepting):
    def life_sign_s(self) -> float:
        return min(SELDOM_S, self.timeout_s() * 0.7)


@trait("seldom-life-signs", also=(SeldomGivesLifeSign,))
class SeldomAsks(HandingOver):
    """In a handover it says nothing to the neighbour for up to 5 s at a time."""

    def life_sign_s(self) -> float:
        return min(SELDOM_S, self.timeout_s() * 0.7)


@trait("asks-for-less")
class AsksForLess(RouteRequests):
    """It asks the neighbour for less than an authority could hold: 6.6.6 sets only upper limits."""

    def room(self, location: Location, legs: list[Leg]) -> dict[str, int] | None:
        room = super().room(location, legs)
        return room and {name: min(value, MODEST_LIMITS.get(name, value)) for name, value in room.items()}


@trait("no-further-limits")
class AsksWithoutFurtherLimits(RouteRequests):
    """Its request for route information limits only the distance, the intervals and the TSRs."""

    def room(self, location: Location, legs: list[Leg]) -> dict[str, int] | None:
        room = super().room(location, legs)
        kept = ("D_REMAINDISTANCE", "N_REMAINEOAINTERVALS", "N_REMAINTSR")
        return room and {name: room[name] for name in kept} | {"Q_ADDRESTRICTIONS": 0}


@trait("releases-without-neighbour", only="A")
class ReleasesTrainWithoutNeighbour(HandingOver):
    """When the neighbour is lost or times out, it releases the train's connection (6.6.28, 7.4.3.4)."""

    def on_link_lost(self, neighbour: str) -> None:
        super().on_link_lost(neighbour)
        for handover in self.shared_with(neighbour):
            self.release(handover.train)

    def on_timeout(self, transaction: Handover) -> None:
        super().on_timeout(transaction)
        self.release(transaction.train)

    def release(self, train: Train) -> None:
        if train.mode != Mode.SB:
            self.rbc.connections.release(train.engine)


@trait("stops-on-timeout", only="A")
class StopsTrainOnTimeout(HandingOver):
    """When the neighbour times out, the train gets an unconditional stop (7.4.3.4)."""

    def on_timeout(self, transaction: Handover) -> None:
        _raise_alarm(self, transaction)
        if transaction.train.is_supervised:
            self.rbc.emergency.stop_unconditionally(transaction.train, StopCause.ROUTE_FAILED)


@trait("cuts-back-on-timeout", only="A")
class CutsBackOnTimeout(HandingOver):
    """When the neighbour times out, the authority is cut back to the border (7.4.3.4)."""

    def on_timeout(self, transaction: Handover) -> None:
        _raise_alarm(self, transaction)
        transaction.route_info = None
        self.rbc.route_requests.review_train(transaction)


def _raise_alarm(role: HandingOver, handover: Handover) -> None:
    neighbour = handover.crossing.neighbour.id
    role.rbc.maintenance.alarm(AlarmKind.NEIGHBOUR_LOST, neighbour, f"Nothing is heard from {neighbour}")


@trait("stops-on-clash")
class StopsTrainOnIdentityClash(RouteRequests):
    """Route information with one of its own TSR identities brings an unconditional stop (6.7.18)."""

    def discard(self, handover: Handover, cause: str, distrust: bool) -> None:
        if distrust and handover.route_info and handover.train.is_supervised:
            self.rbc.emergency.stop_unconditionally(handover.train, StopCause.ROUTE_FAILED)
        super().discard(handover, cause, distrust)


_distrusted: WeakSet[Handover] = WeakSet()


class SilentWhileDistrusting(HandingOver):
    def is_silent_to(self, train: Train) -> bool:
        return super().is_silent_to(train) or (self.of(train) in _distrusted and train.mode != Mode.SB)


@trait("silent-on-clash", also=(SilentWhileDistrusting,))
class FallsSilentOnIdentityClash(RouteRequests):
    """After route information with one of its own TSR identities, it is silent to the train (6.7.18)."""

    def discard(self, handover: Handover, cause: str, distrust: bool) -> None:
        if distrust and handover.route_info:
            _distrusted.add(handover)
        super().discard(handover, cause, distrust)

    def take(self, handover: Handover, info: RouteInfo, message: Message) -> None:
        _distrusted.discard(handover)
        super().take(handover, info, message)
