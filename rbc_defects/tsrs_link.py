"""Faults in the dialogue with the TSRS (7.3), and in checking its commands (7.1.5 to 7.1.7)."""

from dataclasses import replace

from rbc_core.line import Position
from rbc_core.links import Identity, Key, SafeLink
from rbc_core.wire.ground.tsrs import (
    Initialise,
    Restriction,
    TsrAction,
    TsrCommand,
    TsrResult,
    TsrsMessage,
    TsrStage,
    TsrStatus,
)
from rbc_defects.defect import defect
from rbc_defects.restriction_data import Placed
from rbc_reference.authorities import Authorities
from rbc_reference.halves import Halves
from rbc_reference.registration import Registration
from rbc_reference.restrictions import SPEEDS_KMH, Restrictions


@defect("verified-tsr-applied", "7.3.2.1")
class VerifiedTsrApplied(Restrictions):
    """A restriction is in force as soon as it is verified."""

    def obey(self, command: TsrCommand) -> TsrResult:
        result = super().obey(command)
        if command.stage is TsrStage.VERIFY:
            super().obey(replace(command, stage=TsrStage.EXECUTE))
        return result


@defect("repeated-tsr-command-ignored", "7.3.2.1 7.3.2.2", service="F8")
class RepeatedTsrCommandIgnored(Restrictions):
    """A command that repeats the one before gets no reply, so one lost reply blocks the TSRS."""

    latest: TsrCommand | None = None

    def receive(self, message: TsrsMessage) -> None:
        if message != self.latest:
            super().receive(message)
        if isinstance(message, TsrCommand):
            self.latest = message


@defect("repeated-tsr-command-doubles", "7.3.2.1", service="F8")
class RepeatedTsrCommandDoubles(Restrictions):
    """A repeated command to execute sets a second restriction, which the cancellation leaves behind."""

    def obey(self, command: TsrCommand) -> TsrResult:
        number = command.restriction.number
        setting = (command.action, command.stage) == (TsrAction.SET, TsrStage.EXECUTE)
        if setting and (held := self.in_force.get(number)):
            self.in_force[-number] = replace(held, nid_tsr=self.new_identity())
            self.rbc.authorities.on_ground_change()
        return super().obey(command)

    def status(self) -> TsrStatus:
        return TsrStatus(self.initialised, tuple(sorted(number for number in self.in_force if number > 0)))


@defect("initialisation-not-reported", "7.3.2.2")
class InitialisationNotReported(Restrictions):
    """An RBC that was initialised with restrictions in force goes on reporting that it is not."""

    began_with = 0

    def receive(self, message: TsrsMessage) -> None:
        if isinstance(message, Initialise):
            self.began_with = len(message.in_force)
        super().receive(message)

    def status(self) -> TsrStatus:
        return replace(super().status(), initialised=self.initialised and not self.began_with)


@defect("verified-tsr-reported-in-force", "7.3.2.2")
class VerifiedTsrReportedInForce(Restrictions):
    """The status lists restrictions that are only verified."""

    def status(self) -> TsrStatus:
        verified = (number for action, number in self.verified if action is TsrAction.SET)
        return TsrStatus(self.initialised, tuple(sorted({*self.in_force, *verified})))


@defect("straddling-tsr-refused", "7.3.2.3")
class StraddlingTsrRefused(Restrictions):
    """A restriction with one end in a neighbour's area is refused."""

    def place(self, restriction: Restriction) -> Placed:
        spans, zone = super().place(restriction)
        ends = [Position(span.track, at_m) for span in spans for at_m in (span.from_m, span.to_m)]
        return (spans, zone) if all(self.line.rbc_at(end) == self.area.id for end in ends) else ((), None)


class LinkForAnyCaller(SafeLink):
    def _key_for(self, caller: Identity) -> Key | None:
        return self.settings.key


@defect("any-tsrs-accepted", "7.3.1.3")
class AnyTsrsAccepted(Halves):
    """Any TSRS that has the key is accepted, whatever its identity."""

    def link_type(self, peer: str) -> type[SafeLink]:
        return LinkForAnyCaller if peer == "TSRS" else super().link_type(peer)


@defect("tsrs-loss-drops-restrictions", "7.3.3.2")
class TsrsLossDropsRestrictions(Restrictions):
    """The stored restrictions are erased when the TSRS is lost."""

    def lose(self) -> None:
        super().lose()
        self.in_force.clear()
        self.rbc.authorities.on_ground_change()


class NeedsTsrsToRegister(Registration):
    def is_initialised(self) -> bool:
        link = self.rbc.restrictions.link
        return super().is_initialised() and link is not None and link.up


@defect("tsrs-loss-uninitialises", "7.3.3.3")
class TsrsLossUninitialises(Restrictions):
    """When the TSRS is lost, the RBC waits to be initialised again."""

    def lose(self) -> None:
        super().lose()
        self.initialised = False


@defect("no-extension-without-tsrs", "7.3.3.3", also=(NeedsTsrsToRegister,))
class NoExtensionWithoutTsrs(Authorities):
    """No train is registered or given an authority while the TSRS has no connection."""

    def is_initialised(self) -> bool:
        link = self.rbc.restrictions.link
        return super().is_initialised() and link is not None and link.up


@defect("tsr-speed-unchecked", "7.1.5 7.1.6 7.1.7")
class TsrSpeedUnchecked(Restrictions):
    """A speed out of range is taken for the nearest that exists."""

    def obey(self, command: TsrCommand) -> TsrResult:
        kmh = min(command.restriction.speed_kmh, SPEEDS_KMH[-1])
        return super().obey(replace(command, restriction=replace(command.restriction, speed_kmh=kmh)))


@defect("cancellation-content-unchecked", "7.1.5 7.1.6 7.1.7")
class CancellationContentUnchecked(Restrictions):
    """A cancellation is obeyed by its number, whatever else it says."""

    def check(self, command: TsrCommand) -> TsrResult | None:
        return None if command.action is TsrAction.CANCEL else super().check(command)
