"""Faults in where an authority ends, who may have one, and its acknowledgement (6.4.1 to 6.4.8)."""

from collections.abc import Sequence
from dataclasses import replace

from rbc_core.line import Path, Segment, SegmentKind
from rbc_core.wire.radio import Level, Mode
from rbc_defects.defect import defect
from rbc_reference.allocation import Allocation
from rbc_reference.authorities import TOPIC, Authorities
from rbc_reference.conditions import Conditions
from rbc_reference.description import Description
from rbc_reference.location import Leg
from rbc_reference.outbox import Outbox
from rbc_reference.sessions import Sessions
from rbc_reference.train import Dispatch, Train, TrainData


@defect("loop-authority-overruns", "6.4.1")
class LoopAuthorityOverruns(Description):
    """An MA into a loop ends 10 m beyond the starting signal."""

    def end_m(self, legs: Sequence[Leg]) -> int:
        last = legs[-1].segment
        into_loop = last.kind is SegmentKind.RECEPTION and last.diverging
        return super().end_m(legs) + (10 if into_loop else 0)


@defect("own-section-shared", "6.4.2")
class OwnSectionShared(Allocation):
    """Each of two trains in one section is given the rest of it."""

    def rest_is_free_for(self, train: Train, section: Segment, rest: Path) -> bool:
        return True


@defect("block-after-station-unchecked", "6.4.3 6.4.4")
class BlockAfterStationUnchecked(Conditions):
    """The first block section beyond a station counts as a part of the departure route, and as free."""

    def block_is_free(self, block: Segment) -> bool:
        return any(each.is_route for each in self.line.predecessors(block)) or super().block_is_free(block)


@defect("reverse-block-state-unchecked", "6.4.3 6.4.4")
class ReverseBlockStateUnchecked(Conditions):
    """Against the normal direction of a track, an MA is extended into an occupied block section."""

    def block_is_free(self, block: Segment) -> bool:
        normal = self.line.stretches[block.stretch or ""].normal_direction
        return block.direction is not normal or super().block_is_free(block)


@defect("sleeping-taken-for-stand-by", "6.4.5a")
class SleepingTakenForStandBy(Authorities):
    """A unit that reports SL, as the rear one of a coupled train does, is given an MA."""

    def mode_allows(self, train: Train) -> bool:
        return super().mode_allows(train) or (train.level == Level.CTCS3 and train.mode == Mode.SL)


@defect("train-data-kept-from-last-mission", "6.4.5b")
class TrainDataKeptFromLastMission(Sessions):
    """In its second mission a train is given an MA on the train data of its first."""

    def install(self) -> None:
        super().install()
        self.last_data: dict[int, TrainData] = {}

    def close(self, train: Train) -> Train:
        if train.data:
            self.last_data[train.engine] = train.data
        return super().close(train)

    def open(self, train: Train) -> None:
        train.data = self.last_data.get(train.engine)
        super().open(train)


@defect("shortening-in-handover-without-ack", "6.4.8")
class ShorteningInHandoverWithoutAck(Authorities):
    """During a handover, a shortened MA asks for no acknowledgement."""

    def send_shortened(self, train: Train) -> None:
        self.send(train, needs_ack=self.rbc.handing_over.of(train) is None)


@defect("entry-order-without-ack", "6.4.8")
class EntryOrderWithoutAck(Outbox):
    """The MA that orders a train into CTCS-3 asks for no acknowledgement."""

    def send(self, train: Train, topic: str, dispatch: Dispatch) -> None:
        entering = topic == TOPIC and train.level == Level.CTCS2 and train.entry is None
        super().send(train, topic, replace(dispatch, needs_ack=False) if entering else dispatch)
