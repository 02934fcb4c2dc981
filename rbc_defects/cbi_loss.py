"""Gaps in the silence that follows the loss of a CBI (7.2.3.1, 7.2.3.2)."""

from rbc_defects.defect import defect
from rbc_reference.interlockings import Interlockings
from rbc_reference.outbox import UEM_TOPIC, Outbox
from rbc_reference.train import Train


@defect("second-cbi-loss-unnoticed", "7.2.3.1 7.2.3.2")
class SecondCbiLossUnnoticed(Interlockings):
    """The watch on a CBI is not armed again when it returns, so its second loss changes nothing."""

    lost_before: frozenset[str] = frozenset()

    def clear(self) -> None:
        super().clear()
        self.lost_before = frozenset()

    def lose(self, cbi: str) -> None:
        if cbi not in self.lost_before:
            self.lost_before |= {cbi}
            super().lose(cbi)


@defect("cbi-loss-misses-last-section", "7.2.3.1 7.2.3.2", should="7.2.3.1")
class CbiLossMissesLastSection(Interlockings):
    """A train is still served if only the last section of its MA lies in the lost CBI's area."""

    def is_blind_to(self, train: Train) -> bool:
        legs = train.legs_in_use
        return super().is_blind_to(train) and any(
            leg.segment.cbi not in self.states for leg in legs[:-1] or legs
        )


class _LetsThroughWhenBlind(Outbox):
    let_through = ""

    def next_topic(self, train: Train) -> str | None:
        if self.rbc.interlockings.is_blind_to(train):
            return next((topic for topic in train.queue if topic.startswith(self.let_through)), None)
        return super().next_topic(train)


@defect("stop-despite-cbi-loss", "7.2.3.1 7.2.3.2", should="7.2.3.1")
class StopDespiteCbiLoss(_LetsThroughWhenBlind):
    """A train in a lost CBI's area is still sent CTC's emergency stop."""

    let_through = UEM_TOPIC


@defect("text-despite-cbi-loss", "7.2.3.1 7.2.3.2", should="7.2.3.1")
class TextDespiteCbiLoss(_LetsThroughWhenBlind):
    """A train in a lost CBI's area is still sent CTC's texts, which restart its contact time."""

    let_through = "text"
