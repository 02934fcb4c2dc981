"""Other occasions to give an authority, and other ways to shorten one."""

from weakref import WeakKeyDictionary

from rbc_core.wire.radio import Message
from rbc_reference.authorities import TOPIC, Authorities
from rbc_reference.emergency import Emergency
from rbc_reference.location import Leg
from rbc_reference.supervision import Supervision
from rbc_reference.train import Report, Stop, StopCause, Train
from rbc_variants.trait import trait


@trait("reticent", lacks=("authority_from_newer_lrbg",))
class OnlyOnWordFromTrain(Authorities):
    """It extends an authority only on a message from the train, and never repeats one (6.4.6, 6.4.7)."""

    def on_ground_change(self) -> None:
        for train in self.rbc.sessions.trains.values():
            self.review(train, may_extend=False)
            self.rbc.outbox.wake(train)
        self.rbc.route_offers.on_ground_change()

    def on_request(self, train: Train) -> None:
        train.wants_authority = True
        self.review(train)


@trait("repeats-authority")
class RepeatsAtEveryReport(Authorities):
    """It repeats the authority at every report, asking for acknowledgement only where 6.4.8 demands it."""

    def install(self) -> None:
        super().install()
        self.last_leg_sent: WeakKeyDictionary[Train, Leg] = WeakKeyDictionary()

    def compose(self, train: Train) -> Message | None:
        if train.legs:
            self.last_leg_sent[train] = train.legs[-1]
        return super().compose(train)

    def on_report(self, train: Train, before: Report | None) -> None:
        super().on_report(train, before)
        if TOPIC not in train.queue and TOPIC not in train.unacknowledged:
            self.repeat(train)

    def repeat(self, train: Train) -> None:
        if train.legs and not train.stops and self.may_have_authority(train):
            onward = train.legs[-1].onward
            ordered = train.entry is not None or bool(onward and onward.level_order)
            changes_level = ordered or len({leg.segment.level for leg in train.legs}) > 1
            is_news = self.last_leg_sent.get(train) is not train.legs[-1] or TOPIC in train.unacknowledged
            self.send(train, changes_level or is_news or bool(self.rbc.restriction_notices.due(train)))


class StopStandsUntilClear(Emergency):
    def is_spent(self, train: Train, stop: Stop) -> bool:
        if stop.section and self.stop_location_m(train, stop.section) is not None:
            return self.rbc.conditions.is_clear(stop.section) and super().is_spent(train, stop)
        return super().is_spent(train, stop)


@trait("shortens-by-cem", also=(StopStandsUntilClear,))
class ShortensByConditionalStop(Supervision):
    """A failed route ahead brings a conditional stop, and no shorter authority (6.4.17, 6.4.18)."""

    def cut_at(self, train: Train, kept: list[Leg], failed: Leg) -> list[Leg]:
        if failed.segment.is_route and not self.rbc.emergency.has_stop_at(train, failed.segment):
            self.rbc.emergency.stop_conditionally(train, failed.segment)
            train.legs = kept
        return kept


@trait("cem-before-shortening", also=(StopStandsUntilClear,))
class StopsAsWellAsShortens(Supervision):
    """A conditional stop goes ahead of each shorter authority, but for the exception in 6.10.6."""

    def cut_at(self, train: Train, kept: list[Leg], failed: Leg) -> list[Leg]:
        excepted = self.is_beyond_boundary(kept[-1], failed)
        if not excepted and not self.rbc.emergency.has_stop_at(train, failed.segment):
            self.rbc.emergency.stop_conditionally(train, failed.segment)
        return kept


@trait("shortens-by-uem", only="A")
class ShortensByUnconditionalStop(Supervision):
    """Its safe measure of 6.4.17 is an unconditional stop. 6.5.3b and 6.10.8 leave it no such choice."""

    def cut_at(self, train: Train, kept: list[Leg], failed: Leg) -> list[Leg]:
        leaves_level = failed.segment.level < kept[-1].segment.level
        if not leaves_level and self.rbc.conditions.is_free_of_disaster(failed.segment):
            self.rbc.emergency.stop_unconditionally(train, StopCause.ROUTE_FAILED)
            train.legs = kept
        return kept
