"""The RBC's two systems (9.5). Both hold the same data, so either carries on alone."""

from typing import TYPE_CHECKING, Any

from rbc_core.alarms import AlarmKind
from rbc_core.links import PAIRINGS, Pairing, SafeLink
from rbc_reference.function import Function

if TYPE_CHECKING:
    from rbc_reference.ground_link import GroundLink


class Halves(Function):
    def install(self) -> None:
        self.on = {1, 2}
        self.links: list[GroundLink[Any]] = []

    def switch(self, half: int, on: bool) -> None:
        before = self.on
        self.on = before | {half} if on else before - {half}
        if self.on == before:
            return
        if not self.on:
            self.rbc.power_off()
        elif not before:
            self.rbc.power_on()
        else:
            for link in self.links:
                link.interface.use(self.pairings(link))
        if not on:
            self.rbc.maintenance.alarm(AlarmKind.HALF_LOST, str(half), f"Half {half} of the RBC is off")

    def pairings(self, link: "GroundLink[Any]") -> list[Pairing]:
        """7.2.1.2, 7.3.1.2, 7.4.1.2: each half that is on connects to both halves of the peer."""
        return [pairing for pairing in PAIRINGS if pairing.rbc_half in self.on]

    def link_type(self, peer: str) -> type[SafeLink]:
        return SafeLink

    def attach(self, link: "GroundLink[Any]") -> None:
        self.links.append(link)
        link.interface.use(self.pairings(link))

    def detach(self, link: "GroundLink[Any]") -> None:
        if link in self.links:
            self.links.remove(link)

    def lose_connection(self, link: "GroundLink[Any]", pairing: Pairing) -> None:
        """7.1.8: the peer is not lost while another connection is up."""
        if pairing.rbc_half in self.on:
            text = f"The connection of {pairing} to {link.name} is lost"
            self.rbc.maintenance.alarm(AlarmKind.CONNECTION_LOST, link.name, text)
