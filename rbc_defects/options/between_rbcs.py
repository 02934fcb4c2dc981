"""Breaches of Subset-039's own rules (7.4.2)."""

from rbc_core.wire.radio import BetweenRbcs, Message
from rbc_defects.defect import defect
from rbc_reference.handover.accepting import Accepting, Arrival
from rbc_reference.handover.handing_over import HandingOver, Handover
from rbc_reference.handover.route_offers import CREATED, EXTENDED, RouteOffers
from rbc_reference.handover.transaction import Crossing, Transaction
from rbc_reference.neighbours import Neighbours
from rbc_reference.train import Train


class _Reflags(Neighbours):
    wrong_flags: tuple[int, int]
    """The true one, and the one sent for it."""

    def transmit(self, transaction: Transaction, message: Message, needs_ack: bool) -> int:
        if message.get("Q_RRIMACHANGE") == self.wrong_flags[0]:
            message = message.replace(Q_RRIMACHANGE=self.wrong_flags[1])
        return super().transmit(transaction, message, needs_ack)


@defect("first-offer-flagged-extended", "7.4.2.2")
class FirstOfferFlaggedExtended(_Reflags):
    """The first route information is flagged as extended, not as created."""

    wrong_flags = (CREATED, EXTENDED)


@defect("extension-flagged-created", "7.4.2.2")
class ExtensionFlaggedCreated(_Reflags):
    """Longer route information is flagged as created."""

    wrong_flags = (EXTENDED, CREATED)


@defect("shortening-flagged-once", "7.4.2.2")
class ShorteningFlaggedOnce(RouteOffers):
    """Only the route information that shortens is flagged so, even if it is never acknowledged."""

    def send(self, arrival: Arrival, offer: Message) -> None:
        arrival.unconfirmed_shortening = False
        super().send(arrival, offer)


@defect("track-change-flagged-once", "7.4.2.2")
class TrackChangeFlaggedOnce(RouteOffers):
    """Only the route information that changes the track description is flagged so."""

    def send(self, arrival: Arrival, offer: Message) -> None:
        arrival.unconfirmed_change = False
        super().send(arrival, offer)


@defect("offer-only-with-news", "7.4.2.2")
class OfferOnlyWithNews(RouteOffers):
    """Neither a request nor new train data is answered while the route information stays the same."""

    def review(self, arrival: Arrival, repeat: bool = False) -> None:
        super().review(arrival)


@defect("late-pre-announcement-acknowledged", "7.4.2.2")
class LatePreAnnouncementAcknowledged(Accepting):
    """A pre-announcement that follows a request is taken for a repeat."""

    def on_pre_announcement(self, crossing: Crossing, message: Message) -> None:
        if arrival := self.find(crossing, message["NID_ENGINE"]):
            self.rbc.neighbours.acknowledge(arrival, message)
        else:
            super().on_pre_announcement(crossing, message)


@defect("new-train-data-kept-back", "7.4.2.1")
class NewTrainDataKeptBack(HandingOver):
    """The neighbour is not told of train data that changes during the handover."""

    def on_train_data(self, train: Train) -> None:
        pass


@defect("confirmation-request-only-acknowledged", "7.4.2.1")
class ConfirmationRequestOnlyAcknowledged(HandingOver):
    """A request to confirm a shortening is acknowledged, but never answered."""

    def receive(self, handover: Handover, message: Message) -> None:
        if message.nid == BetweenRbcs.ROUTE_INFO_CONFIRMATION_REQUEST:
            self.rbc.neighbours.acknowledge(handover, message)
        else:
            super().receive(handover, message)
