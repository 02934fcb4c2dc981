"""Commands of the TSRS that act at the wrong time, and what its loss takes with it (7.3.2, 7.3.3)."""

from dataclasses import replace

from rbc_core.line import Span
from rbc_core.wire.ground.tsrs import MainLineExtent, Restriction, TsrAction, TsrCommand, TsrResult, TsrStage
from rbc_defects.defect import defect
from rbc_reference.handover.route_offers import RouteOffers
from rbc_reference.restrictions import Restrictions


@defect("verified-cancellation-applied", "7.3.2.1")
class VerifiedCancellationApplied(Restrictions):
    """A restriction is lifted as soon as its cancellation is verified."""

    def obey(self, command: TsrCommand) -> TsrResult:
        result = super().obey(command)
        if command.action is not TsrAction.SET and command.stage is TsrStage.VERIFY:
            super().obey(replace(command, stage=TsrStage.EXECUTE))
        return result


@defect("cancelled-number-stays-cancelled", "7.3.2.1")
class CancelledNumberStaysCancelled(Restrictions):
    """A restriction under the number of a cancelled one is taken for a repeat: confirmed, but not applied."""

    cancelled: frozenset[int] = frozenset()

    def clear(self) -> None:
        super().clear()
        self.cancelled = frozenset()

    def obey(self, command: TsrCommand) -> TsrResult:
        number, before = command.restriction.number, set(self.in_force)
        if number in self.cancelled:
            return TsrResult.DONE
        result = super().obey(command)
        self.cancelled |= before - set(self.in_force)
        return result


@defect("no-offer-without-tsrs", "7.3.3.3")
class NoOfferWithoutTsrs(RouteOffers):
    """While the TSRS is lost, an arriving train is offered no track."""

    def is_initialised(self) -> bool:
        return "TSRS" not in self.rbc.maintenance.silent_peers and super().is_initialised()


@defect("unknown-tsr-end-guessed", "7.1.5 7.1.6 7.1.7")
class UnknownTsrEndGuessed(Restrictions):
    """A restriction whose end is no chainage of the line is taken to be 100 m long."""

    def place(self, restriction: Restriction) -> tuple[tuple[Span, ...], str | None]:
        extent, placed = restriction.extent, super().place(restriction)
        if placed[0] or not isinstance(extent, MainLineExtent):
            return placed
        start = self.line.position_of(extent.line_number, extent.start)
        return ((Span(start.track, start.at_m, start.at_m + 100),), None) if start else placed


@defect("kept-restriction-overrules-tsrs", "6.1.4", only="A")
class KeptRestrictionOverrulesTsrs(Restrictions):
    """After a restart, a command under the number of a kept restriction is taken for its repeat."""

    def obey(self, command: TsrCommand) -> TsrResult:
        if not self.initialised and command.restriction.number in self.in_force:
            return TsrResult.DONE
        return super().obey(command)
