"""Faults in acknowledging and repeating between RBCs (6.6.21 to 6.6.23, 6.6.37, 6.6.38, 6.6.43)."""

import math
from dataclasses import replace

from rbc_core.wire.radio import BetweenRbcs, Message
from rbc_defects.defect import EARLY, LATE, defect
from rbc_reference.handover.accepting import Accepting
from rbc_reference.handover.transaction import Crossing, Transaction
from rbc_reference.neighbours import Neighbours, Unacknowledged

LOOK_M = 10_000


@defect("neighbours-cancellation-unacknowledged", "6.6.21")
class CancellationUnacknowledged(Neighbours):
    """A neighbour's cancellation is obeyed but not acknowledged."""

    def acknowledge(self, transaction: Transaction, message: Message) -> None:
        if message.nid != BetweenRbcs.CANCELLATION:
            super().acknowledge(transaction, message)


@defect("unchanged-route-information-unacknowledged", "6.6.21")
class UnchangedRouteInfoUnacknowledged(Neighbours):
    """Route information that is flagged as unchanged is not acknowledged."""

    def acknowledge(self, transaction: Transaction, message: Message) -> None:
        if message.get("Q_RRIMACHANGE") != 0:
            super().acknowledge(transaction, message)


@defect("neighbour-repeats-early", "6.6.22 6.6.23")
class RepeatsEarly(Neighbours):
    """A message to a neighbour is repeated a fifth too early."""

    def resend_s(self) -> float:
        return super().resend_s() * EARLY


@defect("neighbour-repeats-late", "6.6.22 6.6.23")
class RepeatsLate(Neighbours):
    """A message to a neighbour is repeated a fifth too late."""

    def resend_s(self) -> float:
        return super().resend_s() * LATE


@defect("announcement-sent-once", "6.6.22 6.6.23")
class AnnouncementSentOnce(Neighbours):
    """An announcement asks for acknowledgement, but is never repeated."""

    def send_until_acknowledged(self, waiting: Unacknowledged) -> None:
        if not (waiting.attempts and waiting.message.nid == BetweenRbcs.ANNOUNCEMENT):
            super().send_until_acknowledged(waiting)


@defect("acknowledged-stamp-unchecked", "6.6.22 6.6.23")
class AcknowledgedStampUnchecked(Neighbours):
    """Any acknowledgement about a train counts for the oldest message that awaits one."""

    def on_ack(self, crossing: Crossing, message: Message) -> None:
        waiting = self.unacknowledged.get((crossing.border.id, message["NID_ENGINE"]), {})
        if oldest := next(iter(waiting.values()), None):
            super().on_ack(crossing, message.replace(T_RBCACK=oldest.sent[-1][0]))


@defect("late-acknowledgement-accepted", "6.6.37 6.6.38")
class LateAcknowledgementAccepted(Neighbours):
    """A neighbour's acknowledgement counts however late it comes."""

    def ack_limit_s(self) -> float:
        return math.inf


@defect("acknowledgement-limit-halved", "6.6.37 6.6.38")
class AcknowledgementLimitHalved(Neighbours):
    """A neighbour's acknowledgement is refused after half the time allowed."""

    def ack_limit_s(self) -> float:
        return super().ack_limit_s() / 2


@defect("border-named-by-group-before-it", "6.6.43 6.6.44", only="B")
class BorderNamedByGroupBefore(Neighbours):
    """Handing over, the RBC names the last balise group before the border, not the one that both share."""

    def transmit(self, transaction: Transaction, message: Message, needs_ack: bool) -> int:
        crossing = transaction.crossing
        if crossing in self.outward.values():
            behind = self.line.walk(
                crossing.border.position, crossing.direction.opposite, LOOK_M, lambda _: None
            )
            group = next(each for _, each in self.line.groups_on(behind) if each is not crossing.group)
            transaction = replace(transaction, crossing=replace(crossing, group=group))
        return super().transmit(transaction, message, needs_ack)


@defect("repeated-pre-announcement-unacknowledged", "6.6.21")
class RepeatedPreAnnouncementUnacknowledged(Accepting):
    """A repeat of a pre-announcement is dropped without acknowledgement."""

    def on_pre_announcement(self, crossing: Crossing, message: Message) -> None:
        arrival = self.find(crossing, message["NID_ENGINE"])
        if arrival is None or arrival.request:
            super().on_pre_announcement(crossing, message)
