"""What an RBC may do besides, which no clause asks for or forbids."""

from collections.abc import Iterator
from dataclasses import replace

from rbc_core.line import LevelBoundary, Segment
from rbc_core.wire.radio import Message, ToTrack, ToTrain
from rbc_reference.connections import Connections
from rbc_reference.emergency import IDENTITIES, Emergency
from rbc_reference.levels import Levels
from rbc_reference.outbox import Outbox
from rbc_reference.registration import Registration
from rbc_reference.restriction_notices import RestrictionNotices
from rbc_reference.train import Stop, StopCause, Train
from rbc_variants.trait import trait

GREETING = "列车已注册"
REMINDER_S = 10.0
LAG_TICKS = 200
STAMPS = 1 << 32


@trait("greets-driver")
class GreetsDriver(Registration):
    """The driver gets a text when the train has registered."""

    def register(self, train: Train) -> None:
        super().register(train)
        self.rbc.outbox.post_text(train, GREETING)


@trait("asks-for-every-acknowledgement")
class AsksForEveryAcknowledgement(Connections):
    """Every message of a session asks for acknowledgement, life signs and emergency stops too."""

    def send(self, engine: int, message: Message) -> None:
        in_session = message.nid not in (ToTrain.SYSTEM_VERSION, ToTrain.SESSION_END_ACK)
        super().send(engine, message.replace(M_ACK=1) if in_session else message)


@trait("reuses-stop-identities")
class ReusesStopIdentities(Emergency):
    """An emergency stop takes the lowest identifier that is neither in use nor still being revoked."""

    def order(self, train: Train, cause: StopCause, section: Segment | None) -> None:
        waiting = train.queue | train.unacknowledged
        free = (nid for nid in range(1, IDENTITIES + 1) if f"revocation {nid}" not in waiting)
        train.last_nid_em = next(free, 1) - 1
        super().order(train, cause, section)


@trait("revokes-passed-tsrs")
class RevokesPassedRestrictions(RestrictionNotices):
    """A TSR is revoked once the train's rear has left it."""

    def forget_passed(self, train: Train) -> None:
        pass


@trait("reminds-of-tsrs")
class RemindsOfRestrictions(RestrictionNotices):
    """Every 10 s a train is sent its TSRs again."""

    def start(self) -> None:
        super().start()
        self.rbc.timers.every(REMINDER_S, self.remind)

    def remind(self) -> None:
        for train in self.rbc.sessions.trains.values():
            location = train.location
            if location and self.due(train) and not self.rbc.description.origin_m(location, train.legs):
                self.send_orders(train)


@trait("revokes-ignored-stops")
class RevokesIgnoredStops(Emergency):
    """A conditional stop is revoked even if the train has answered that it ignores it."""

    def on_conditional_answer(self, train: Train, stop: Stop, ignored: bool) -> None:
        if ignored:
            revocation = Message(ToTrain.EMERGENCY_STOP_REVOCATION, NID_EM=stop.nid_em)
            self.rbc.outbox.post(train, f"revocation {stop.nid_em}", revocation, needs_ack=True)
        super().on_conditional_answer(train, stop, ignored)


@trait("accepts-every-train")
class AcceptsEveryTrain(Registration):
    """Message 41 answers every start of mission, also from a valid position."""

    def on_message(self, train: Train, message: Message) -> None:
        train.awaits_acceptance |= message.nid == ToTrack.START_OF_MISSION_REPORT
        super().on_message(train, message)


class ReadsLaggingStamps(Outbox):
    def on_ack(self, train: Train, stamp: int) -> None:
        super().on_ack(train, (stamp + LAG_TICKS) % STAMPS)


@trait("lagging-stamps", also=(ReadsLaggingStamps,))
class LaggingStamps(Connections):
    """Its time stamps are 2 s behind the train's clock."""

    def send(self, engine: int, message: Message) -> None:
        super().send(engine, message.replace(T_TRAIN=(message["T_TRAIN"] - LAG_TICKS) % STAMPS))


@trait("orders-entry-early")
class OrdersEntryEarly(Levels):
    """It takes the call group for the announcement of CTCS-3 (6.5.1a, 6.5.2a)."""

    def groups_from_announcement(self, boundary: LevelBoundary) -> Iterator[int]:
        first = boundary.entry_call or boundary.entry_announcement
        return super().groups_from_announcement(replace(boundary, entry_announcement=first))
