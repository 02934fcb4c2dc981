"""Faults that show only at the far end of a range: the longest authority, a full table, a counter's wrap."""

from rbc_core.line import Segment
from rbc_core.wire.ground import ctc
from rbc_core.wire.ground.tsrs import TsrCommand, TsrResult
from rbc_core.wire.radio import Message, Packet
from rbc_defects.defect import defect
from rbc_reference.authorities import Authorities
from rbc_reference.emergency import Emergency
from rbc_reference.location import Location
from rbc_reference.outbox import Outbox
from rbc_reference.restrictions import Restrictions
from rbc_reference.sessions import Sessions
from rbc_reference.traffic_control import TrafficControl
from rbc_reference.train import StopCause, Train

THIRTEEN_BITS = (1 << 13) - 1
LAST_YEAR_IN_32_BITS = 2106


class _ShortDistanceField(Authorities):
    field = ""

    def orders(self, train: Train, location: Location) -> list[Packet]:
        return [
            each.replace(**{self.field: each[self.field] & THIRTEEN_BITS}) if self.field in each else each
            for each in super().orders(train, location)
        ]


@defect("far-level-order-truncated", "6.5.3a")
class FarLevelOrderTruncated(_ShortDistanceField):
    """The distance in a level transition order loses its two top bits."""

    field = "D_LEVELTR"


@defect("far-transition-order-truncated", "6.6.4")
class FarTransitionOrderTruncated(_ShortDistanceField):
    """The distance in the order to change RBC loses its two top bits."""

    field = "D_RBCTR"


@defect("stop-identifier-reused-while-standing", "6.10.11 6.10.12")
class StopIdentifierReusedWhileStanding(Emergency):
    """When the identifiers come round, a new stop takes that of one which still stands."""

    def order(self, train: Train, cause: StopCause, section: Segment | None) -> None:
        standing, train.stops = train.stops, []
        super().order(train, cause, section)
        train.stops[:0] = standing


@defect("restriction-confirmed-when-full", "7.3.2.2")
class RestrictionConfirmedWhenFull(Restrictions):
    """A restriction for which no identifier is left is confirmed, and dropped."""

    def obey(self, command: TsrCommand) -> TsrResult:
        result = super().obey(command)
        return TsrResult.DONE if result is TsrResult.NO_ROOM else result


@defect("text-confirmed-when-full", "7.6.2.1 7.6.2.2")
class TextConfirmedWhenFull(Outbox):
    """A text for which the train's queue has no room is confirmed, and dropped."""

    def post_text(self, train: Train, text: str) -> bool:
        super().post_text(train, text)
        return True


@defect("late-date-ends-service", "7.6.3.3")
class LateDateEndsService(TrafficControl):
    """A date from CTC that does not fit in 32 bits of seconds halts its radio interface."""

    def receive(self, message: ctc.CtcMessage) -> None:
        if isinstance(message, ctc.ClockTime) and message.time.year > LAST_YEAR_IN_32_BITS:
            self.rbc.connections.stop()
        super().receive(message)


@defect("train-clock-wrap-unknown", "7.1.4")
class TrainClockWrapUnknown(Sessions):
    """Once a train's clock has wrapped round, its messages are taken for old ones."""

    def install(self) -> None:
        super().install()
        self.newest_stamps: dict[Train, int] = {}

    def receive(self, engine: int, message: Message) -> None:
        train = self.trains[engine]
        if message["T_TRAIN"] > self.newest_stamps.get(train, -1):
            self.newest_stamps[train] = message["T_TRAIN"]
            super().receive(engine, message)
