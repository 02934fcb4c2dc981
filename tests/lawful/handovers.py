"""Other lawful ways to hand a train over, or to change its level."""

from functools import partial

from rbc_core.alarms import AlarmKind
from rbc_core.wire.radio import Mode
from rbc_reference import messages
from rbc_reference.authorities import Authorities
from rbc_reference.handover.accepting import Accepting
from rbc_reference.handover.handing_over import HandingOver
from rbc_reference.handover.route_requests import NATIONAL_VALUES_TOPIC, WITHDRAWAL_TOPIC, RouteRequests
from rbc_reference.train import StopCause

SELDOM_S = 5.0


class OrdersInGeneralMessage(Authorities):
    """6.5.2e. Packets 41 and 131 follow the authority."""

    def orders(self, train, location):
        if super().orders(train, location):
            self.rbc.outbox.post(train, "orders", partial(self.compose_orders, train), needs_ack=True)
        return []

    def compose_orders(self, train):
        rbc, location = self.rbc, train.location
        if not (location and train.legs):
            return None
        packets = [*rbc.levels.orders(train, location, 0), *rbc.route_requests.orders(train, location, 0)]
        return messages.general(*packets).replace(NID_LRBG=location.group.nid_lrbg) if packets else None


class WithdrawsByEndingSession(RouteRequests):
    """6.6.26: the train is told to end its session with the neighbour."""

    def withdraw_order(self, handover):
        self.rbc.outbox.withdraw(handover.train, NATIONAL_VALUES_TOPIC)
        if handover.ordered:
            order = messages.general(messages.end_session(handover.crossing.neighbour))
            self.rbc.outbox.post(handover.train, WITHDRAWAL_TOPIC, order, needs_ack=True)


class SeldomAsks(HandingOver):
    def life_sign_s(self):
        return min(SELDOM_S, self.timeout_s() * 0.7)


class SeldomGivesLifeSign(Accepting):
    def life_sign_s(self):
        return min(SELDOM_S, self.timeout_s() * 0.7)


class AsksForLess(RouteRequests):
    """6.6.6 sets only upper limits."""

    def room(self, location, legs):
        most = {
            "D_REMAINDISTANCE": 9000,
            "N_REMAINTSR": 5,
            "N_REMAINLINKEDBG": 12,
            "N_REMAINGRADIENTCHANGE": 10,
            "N_REMAINSPEEDCHANGE": 8,
            "N_REMAINMASECTION": 1,
            "N_REMAINEOAINTERVALS": 4,
        }
        room = super().room(location, legs)
        return room and {name: min(value, most.get(name, value)) for name, value in room.items()}


class AsksWithoutFurtherLimits(RouteRequests):
    def room(self, location, legs):
        room = super().room(location, legs)
        kept = ("D_REMAINDISTANCE", "N_REMAINEOAINTERVALS", "N_REMAINTSR")
        return room and {name: room[name] for name in kept} | {"Q_ADDRESTRICTIONS": 0}


class ReleasesTrainWithoutNeighbour(HandingOver):
    """The second way of 6.6.28, which also serves for 7.4.3.4."""

    def on_link_lost(self, neighbour):
        super().on_link_lost(neighbour)
        for handover in self.shared_with(neighbour):
            self.release(handover.train)

    def on_timeout(self, handover):
        super().on_timeout(handover)
        self.release(handover.train)

    def release(self, train):
        if train.mode != Mode.SB:
            self.rbc.connections.release(train.engine)


class _SpeaksOnAfterTimeout(HandingOver):
    """7.4.3.4 leaves the safe measure to Type A."""

    def on_timeout(self, handover):
        neighbour = handover.crossing.neighbour.id
        self.rbc.maintenance.alarm(AlarmKind.NEIGHBOUR_LOST, neighbour, f"Nothing is heard from {neighbour}")
        self.protect(handover)


class StopsTrainOnTimeout(_SpeaksOnAfterTimeout):
    def protect(self, handover):
        if handover.train.is_supervised:
            self.rbc.emergency.stop_unconditionally(handover.train, StopCause.ROUTE_FAILED)


class CutsBackOnTimeout(_SpeaksOnAfterTimeout):
    def protect(self, handover):
        handover.route_info = None
        self.rbc.route_requests.review_train(handover)


class StopsTrainOnIdentityClash(RouteRequests):
    """6.7.18 does not name the safe measure."""

    def discard(self, handover, cause, distrust):
        if distrust and handover.route_info and handover.train.is_supervised:
            self.rbc.emergency.stop_unconditionally(handover.train, StopCause.ROUTE_FAILED)
        super().discard(handover, cause, distrust)


class FallsSilentOnIdentityClash(RouteRequests):
    """Until it has route information that it can use."""

    def discard(self, handover, cause, distrust):
        if distrust and handover.route_info:
            handover.distrusted = True
        super().discard(handover, cause, distrust)

    def take(self, handover, info, message):
        handover.distrusted = False
        super().take(handover, info, message)


class SilentWhileDistrusting(HandingOver):
    def is_silent_to(self, train):
        distrusted = getattr(self.of(train), "distrusted", False)
        return super().is_silent_to(train) or (distrusted and train.mode != Mode.SB)
