"""Temporary speed restrictions (TSRs) as the TSRS sets them, and initialisation (6.1.4, 6.1.5, 7.3)."""

from dataclasses import dataclass
from functools import partial

from rbc_core.alarms import AlarmKind
from rbc_core.line import Span
from rbc_core.wire.ground.layers import End
from rbc_core.wire.ground.tsrs import (
    Initialise,
    MainLineExtent,
    Restriction,
    SidingExtent,
    TsrAction,
    TsrCommand,
    TsrReply,
    TsrResult,
    TsrsMessage,
    TsrStage,
    TsrStatus,
)
from rbc_reference.function import Function
from rbc_reference.ground_link import GroundLink

SPEEDS_KMH = range(5, 601, 5)
MAX_VERIFIED = 256


@dataclass(frozen=True)
class Tsr:
    restriction: Restriction
    nid_tsr: int
    """6.7.1: the same in the order and in its revocation."""
    spans: tuple[Span, ...]
    siding_zone: str | None


class Restrictions(Function):
    def install(self) -> None:
        first, last = self.declared.tsr_identities
        self.identities = range(first, last + 1)  # 6.7.16
        self.in_force: dict[int, Tsr] = {}
        self.verified: dict[tuple[TsrAction, int], Restriction] = {}
        self.initialised = False
        self.identities_used = 0
        self.link: GroundLink[TsrsMessage] | None = None

    def clear(self) -> None:
        self.initialised = False  # 6.1.5
        self.verified.clear()
        if self.type_b:
            self.in_force.clear()  # 6.1.3b; Type A keeps them until the TSRS has checked them (6.1.4)

    def start(self) -> None:
        installation = self.rbc.installation
        codec = partial(installation.layers.tsrs, End.RBC)
        self.link = GroundLink(
            self.rbc, installation.tsrs_link, codec, self.declared.tsrs_timeout_s, self.receive, self.lose
        )
        self.link.on_cycle = lambda: self.send(self.status())

    def stop(self) -> None:
        if self.link:
            self.link.stop()

    def send(self, message: TsrsMessage) -> None:
        if self.link:
            self.link.send(message)

    def status(self) -> TsrStatus:
        return TsrStatus(self.initialised, tuple(sorted(self.in_force)))

    def lose(self) -> None:
        """7.3.3: the alarm is all."""
        self.rbc.maintenance.alarm(AlarmKind.TSRS_LOST, "", "Nothing is heard from the TSRS")

    def receive(self, message: TsrsMessage) -> None:
        if isinstance(message, TsrCommand):
            self.send(TsrReply(message.action, message.stage, message.restriction.number, self.obey(message)))
        elif isinstance(message, Initialise) and self.holds_all(message.in_force):
            self.drop_unlisted(message.in_force)
            self.initialised = True
            self.rbc.registration.admit_waiting()
            self.rbc.authorities.on_ground_change()

    def holds_all(self, numbers: tuple[int, ...]) -> bool:
        return all(number in self.in_force for number in numbers)  # 6.3.1.1c

    def drop_unlisted(self, numbers: tuple[int, ...]) -> None:
        self.in_force = {number: tsr for number, tsr in self.in_force.items() if number in numbers}  # 6.1.4

    def obey(self, command: TsrCommand) -> TsrResult:
        restriction, setting = command.restriction, command.action is TsrAction.SET
        key, held = (command.action, restriction.number), self.in_force.get(restriction.number)
        if (refusal := self.check(command)) is not None:
            return refusal
        if command.stage is TsrStage.VERIFY:
            self.verified[key] = restriction
            if len(self.verified) > MAX_VERIFIED:
                del self.verified[next(iter(self.verified))]
            return TsrResult.DONE
        verified = self.verified.pop(key, None) == restriction
        if (held and held.restriction == restriction) if setting else held is None:
            return TsrResult.DONE  # a repeat
        if not verified:
            return TsrResult.NOT_VERIFIED
        self.in_force.pop(restriction.number, None)
        if setting:
            self.in_force[restriction.number] = Tsr(
                restriction, self.new_identity(), *self.place(restriction)
            )
        self.rbc.authorities.on_ground_change()  # 6.7.3, 6.7.4
        return TsrResult.DONE

    def check(self, command: TsrCommand) -> TsrResult | None:
        restriction, held = command.restriction, self.in_force.get(command.restriction.number)
        if not self.place(restriction)[0]:
            return TsrResult.BAD_LOCATION
        if restriction.speed_kmh not in SPEEDS_KMH:
            return TsrResult.BAD_SPEED
        # Before initialisation the TSRS may overrule what was kept over a restart.
        if held and held.restriction != restriction and self.initialised:
            return TsrResult.CONFLICT
        full = len(self.in_force) >= len(self.identities)
        return TsrResult.NO_ROOM if full and held is None and command.action is TsrAction.SET else None

    def place(self, restriction: Restriction) -> tuple[tuple[Span, ...], str | None]:
        """Its track, and its siding zone. It may reach over a border (7.3.2.3) or a chain break (6.7.13)."""
        extent = restriction.extent
        if isinstance(extent, MainLineExtent):
            start = self.line.position_of(extent.line_number, extent.start)
            end = self.line.position_of(extent.line_number, extent.end)
            return (Span(start.track, start.at_m, end.at_m),) if start and end and start != end else (), None
        for zone in self.line.siding_zones.values():
            station = self.line.stations[zone.station]
            named = SidingExtent(station.nid_c, station.number, zone.number) == extent
            if named and station.rbc == self.area.id:
                return zone.spans, zone.id
        return (), None

    def new_identity(self) -> int:
        """In rotation, so that a late revocation cannot hit a new TSR."""
        identities = self.identities
        taken = {tsr.nid_tsr for tsr in self.in_force.values()}
        while True:
            identity = identities[self.identities_used % len(identities)]
            self.identities_used += 1
            if identity not in taken:
                return identity
