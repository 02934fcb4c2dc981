"""The transition order, linking, repeats and shunting, where the vendor has declared them."""

from collections.abc import Iterator

from rbc_core.wire.radio import Packet
from rbc_defects.defect import defect
from rbc_reference.description import Description, Entry, Scope
from rbc_reference.handover.route_requests import RouteRequests
from rbc_reference.location import Location
from rbc_reference.outbox import Outbox
from rbc_reference.shunting import Shunting
from rbc_reference.train import Train


@defect("transition-order-not-sent", "6.6.4")
class TransitionOrderNotSent(RouteRequests):
    """It declares the transition order, but leaves it to the balises."""

    def orders(self, train: Train, location: Location, origin_m: int) -> list[Packet]:
        return []


@defect("last-group-not-linked", "6.13.5 6.6.12")
class LastGroupNotLinked(Description):
    """The linking stops one balise group short."""

    def linked_groups(self, scope: Scope) -> Iterator[tuple[float, Entry]]:
        return iter([each for each in super().linked_groups(scope) if each[0] < scope.length_m - 50][:-1])


@defect("neighbours-links-dropped", "6.6.7")
class NeighboursLinksDropped(Description):
    """The linking ends at the border."""

    def linked_groups(self, scope: Scope) -> Iterator[tuple[float, Entry]]:
        return (each for each in super().linked_groups(scope) if each[0] <= scope.path.length_m)


@defect("missed-message-not-repeated", "7.5.2.2")
class MissedMessageNotRepeated(Outbox):
    """A message that a train does not acknowledge is given up."""

    def tend(self) -> None:
        for train in self.rbc.sessions.trains.values():
            train.unacknowledged.clear()
        super().tend()


@defect("acknowledged-text-repeated", "7.5.2.2")
class AcknowledgedTextRepeated(Outbox):
    """The acknowledgement of a text is not matched, so the driver is shown it again and again."""

    def on_ack(self, train: Train, stamp: int) -> None:
        texts = (each for topic, each in train.unacknowledged.items() if topic.startswith("text "))
        if not any(stamp in each.stamps for each in texts):
            super().on_ack(train, stamp)


@defect("shunting-never-authorised", "6.9.1")
class ShuntingNeverAuthorised(Shunting):
    """It declares shunting, but refuses it even within a shunting area."""

    def may_shunt(self, train: Train) -> bool:
        return False
