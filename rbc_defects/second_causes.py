"""Faults that need two things at once, or one thing to come round again."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from rbc_core.wire.ground.ctc import CtcMessage, TrainReport
from rbc_core.wire.ground.tsrs import TsrCommand, TsrResult
from rbc_core.wire.radio import Mode, Packet
from rbc_defects.defect import defect
from rbc_reference.authorities import TOPIC
from rbc_reference.description import Description, Entry, Scope
from rbc_reference.halves import Halves
from rbc_reference.levels import Levels
from rbc_reference.location import Leg, Location
from rbc_reference.outbox import Outbox
from rbc_reference.restriction_notices import RestrictionNotices
from rbc_reference.restrictions import Restrictions
from rbc_reference.shunting import Shunting
from rbc_reference.supervision import Supervision
from rbc_reference.traffic_control import TrafficControl
from rbc_reference.train import Train


@defect("second-call-on-route-given-as-fs", "6.4.10")
class SecondCallOnRouteGivenAsFs(Description):
    """Of two call-on routes in a row, the mode profile covers only the first."""

    def modes(self, scope: Scope) -> list[Entry]:
        modes, call_on = super().modes(scope), [leg for leg in scope.legs if leg.call_on]
        if modes and len(call_on) > 1:
            modes[-1]["L_MAMODE"] = max(modes[-1]["L_MAMODE"] - round(call_on[-1].segment.length_m), 1)
        return modes


@defect("drop-to-call-on-unnoticed", "6.4.10")
class DropToCallOnUnnoticed(Supervision):
    """A route within the authority is watched only for being set, and not for being a call-on route."""

    def is_still_clear(self, train: Train, leg: Leg) -> bool:
        conditions = self.rbc.conditions
        dropped = conditions.is_call_on(leg.segment) and conditions.is_clear(leg.segment)
        return dropped or super().is_still_clear(train, leg)


@defect("stop-forgotten-at-entry-fault", "6.10.22", only="B")
class StopForgottenAtEntryFault(Levels):
    """When the first CTCS-3 section fails, a train under CTC's stop is told to stay in CTCS-2."""

    def is_stopped_by_ctc(self, train: Train) -> bool:
        return False


class _OnePacketForEachIdentifier(RestrictionNotices):
    def packets(self, location: Location, legs: Sequence[Leg], origin_m: int) -> list[Packet]:
        return list({each["NID_TSR"]: each for each in super().packets(location, legs, origin_m)}.values())


@defect("identifier-in-use-given-again", "6.7.2", also=(_OnePacketForEachIdentifier,))
class IdentifierInUseGivenAgain(Restrictions):
    """When the identifiers come round, one that is still in use is not skipped."""

    def new_identity(self) -> int:
        self.identities_used += 1
        return self.identities[(self.identities_used - 1) % len(self.identities)]


@defect("irregular-command-confirmed", "7.3.2.2")
class IrregularCommandConfirmed(Restrictions):
    """A command that is unverified, or under a number in use, is answered as done but not applied."""

    def obey(self, command: TsrCommand) -> TsrResult:
        result = super().obey(command)
        return TsrResult.DONE if result in (TsrResult.NOT_VERIFIED, TsrResult.CONFLICT) else result


@defect("clock-stands-between-messages", "6.11.1")
class ClockStandsBetweenMessages(TrafficControl):
    """The clock shows CTC's latest time, and does not run on by itself."""

    def time(self) -> datetime:
        return self.clock_set[0]


@defect("initialisation-outlasts-both-halves", "6.1.5")
class InitialisationOutlastsBothHalves(Halves):
    """An RBC whose halves are switched off one by one comes back as if the TSRS had initialised it."""

    def switch(self, half: int, on: bool) -> None:
        was_off = not self.on
        super().switch(half, on)
        if was_off and on:
            self.rbc.restrictions.initialised = True


@defect("next-section-from-max-safe-front", "6.10.6")
class NextSectionFromMaxSafeFront(Supervision):
    """No conditional stop is sent for a section that the max safe front has reached."""

    def may_have_entered(self, train: Train, location: Location, previous: Leg, leg: Leg) -> bool:
        return location.max_front_m < leg.start_m and super().may_have_entered(train, location, previous, leg)


@defect("waiting-authority-before-stop", "6.10.6")
class WaitingAuthorityBeforeStop(Outbox):
    """After a new call, an authority that was waiting goes out ahead of the stop that cuts it."""

    def next_topic(self, train: Train) -> str | None:
        topic = super().next_topic(train)
        return TOPIC if topic and topic.startswith("CEM") and TOPIC in train.queue else topic


@defect("shunting-for-rear-in-area", "6.9.1")
class ShuntingForRearInArea(Shunting):
    """Shunting is authorised if any part of the train is in the area."""

    def may_shunt(self, train: Train) -> bool:
        spans = [span for area in self.line.shunting_areas.values() for span in area.spans]
        return bool(train.location and train.location.body.overlaps(spans))


@defect("authority-outlasts-supervision", "7.6.2.4", only="B")
class AuthorityOutlastsSupervision(TrafficControl):
    """CTC is still given the last end of authority of a train that has gone on sight."""

    def install(self) -> None:
        super().install()
        self.last_end_m: dict[int, int | None] = {}

    def send(self, message: CtcMessage) -> None:
        if isinstance(message, TrainReport):
            if message.mode == Mode.OS:
                message = replace(message, authority_end_m=self.last_end_m.get(message.engine))
            self.last_end_m[message.engine] = message.authority_end_m
        super().send(message)
