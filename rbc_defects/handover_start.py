"""Faults in when a handover may begin, and in its first timers (6.6.2 to 6.6.5, 6.6.24d, 6.6.46, 7.4.3)."""

import math

from rbc_defects.defect import defect
from rbc_reference.handover.accepting import Accepting, Arrival
from rbc_reference.handover.handing_over import HandingOver, Handover
from rbc_reference.handover.transaction import Crossing
from rbc_reference.sessions import Sessions
from rbc_reference.train import Train


@defect("one-handover-in-all", "6.6.2")
class OneHandoverInAll(HandingOver):
    """While one train is being handed over, no other is, to any neighbour."""

    def is_border_free(self, crossing: Crossing) -> bool:
        return not self.by_border and super().is_border_free(crossing)


@defect("accepts-from-one-neighbour-at-a-time", "6.6.2")
class AcceptsFromOneNeighbourAtATime(Accepting):
    """A pre-announcement clashes with any from another neighbour."""

    def rivals(self, crossing: Crossing, engine: int) -> list[Arrival]:
        others = [each for each in self.by_border.values() if each.crossing.neighbour != crossing.neighbour]
        return others or super().rivals(crossing, engine)


@defect("no-handing-over-while-accepting", "6.6.3")
class NoHandingOverWhileAccepting(HandingOver):
    """No handover begins while a train is being accepted at any border."""

    def is_border_free(self, crossing: Crossing) -> bool:
        return not self.rbc.accepting.by_border and super().is_border_free(crossing)


@defect("one-handover-for-each-session", "6.6.5")
class OneHandoverForEachSession(HandingOver):
    """A train whose handover was cancelled is not pre-announced again in that session."""

    def call_off(self, handover: Handover, retry_s: float = 0.0) -> None:
        super().call_off(handover, math.inf)


@defect("new-call-leaves-handover-timer-running", "6.6.24d 6.6.25d")
class NewCallLeavesHandoverTimerRunning(Sessions):
    """A lost connection cancels the handover after the time for radio loss, though the train is back."""

    def on_disconnected(self, engine: int) -> None:
        role, train = self.rbc.handing_over, self.trains[engine]
        if (handover := role.of(train)) and handover.announced_at is None:
            role.set_timer(handover, "lost call", role.radio_loss_s(train), role.on_radio_loss)
        super().on_disconnected(engine)


@defect("repeat-does-not-stop-start-timer", "6.6.46", only="B")
class RepeatDoesNotStopStartTimer(HandingOver):
    """The start of a handover times out unless the very first pre-announcement is acknowledged."""

    def begin(self, train: Train, crossing: Crossing) -> None:
        super().begin(train, crossing)
        if handover := self.of(train):
            self.set_timer(handover, "first copy", self.rbc.neighbours.resend_s(), self.on_repeat)

    def on_repeat(self, handover: Handover) -> None:
        if handover.request is None:
            left_s = self.start_limit_s() - self.rbc.neighbours.resend_s()
            self.set_timer(handover, "repeated start", left_s, self.on_start_timeout)


@defect("neighbour-watched-before-handover", "7.4.3.2 7.4.3.3")
class NeighbourWatchedBeforeHandover(HandingOver):
    """The neighbours' time-out runs from a train's first MA, before any handover, and silences the train."""

    def install(self) -> None:
        super().install()
        self.watched_since: dict[Train, float] = {}

    def review(self, train: Train) -> None:
        if train.legs:
            self.watched_since.setdefault(train, self.rbc.timers.now())
        super().review(train)

    def on_heard(self, neighbour: str) -> None:
        self.watched_since = dict.fromkeys(self.watched_since, self.rbc.timers.now())
        super().on_heard(neighbour)

    def is_silent_to(self, train: Train) -> bool:
        silent_s = self.rbc.timers.now() - self.watched_since.get(train, math.inf)
        return silent_s > self.timeout_s() or super().is_silent_to(train)
