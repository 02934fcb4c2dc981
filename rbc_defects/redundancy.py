"""Faults in the halves and the redundant connections (7.1.8, 7.2.1.2, 7.3.1.2, 7.4.1.2, 7.6.1, 9.5)."""

from typing import Any

from rbc_core.links import MAIN, Key, Pairing, Release, SafeLink
from rbc_core.links.connection import Connection
from rbc_defects.defect import defect
from rbc_reference.connections import Connections
from rbc_reference.ground_link import GroundLink
from rbc_reference.halves import Halves


def _ignore_second_half(link: GroundLink[Any]) -> None:
    for pairing, connection in link.interface.connections.items():
        if pairing.peer_half == 2:
            connection.on_data = lambda data: None


@defect("one-connection-loses-peer", "7.1.8", service="F2")
class OneConnectionLosesPeer(Halves):
    """The loss of one connection counts as the loss of the peer."""

    def lose_connection(self, link: GroundLink[Any], pairing: Pairing) -> None:
        link.on_silence()
        link.on_down()


class _NeedsBothLinks(SafeLink):
    def _link_lost(self, connection: Connection, link_index: int, release: Release) -> None:
        connection.end(release)


@defect("one-link-ends-connection", "7.1.8")
class OneLinkEndsConnection(Halves):
    """The loss of one of its two links ends a safe connection."""

    def link_type(self, peer: str) -> type[SafeLink]:
        return _NeedsBothLinks


@defect("standby-connections-unheard", "7.1.8")
class StandbyConnectionsUnheard(Halves):
    """The connections of the RBC's second half come up, but what they bring is not used."""

    def attach(self, link: GroundLink[Any]) -> None:
        super().attach(link)
        for pairing, connection in link.interface.connections.items():
            if pairing.rbc_half == 2:
                connection.on_data = lambda data: None


@defect("cbi-halves-not-crossed", "7.2.1.2")
class CbiHalvesNotCrossed(Halves):
    """Each half of the RBC connects to only one half of a CBI."""

    def pairings(self, link: GroundLink[Any]) -> list[Pairing]:
        crossed = link.name not in self.rbc.installation.cbi_links
        return [each for each in super().pairings(link) if crossed or each.rbc_half == each.peer_half]


@defect("tsrs-second-half-unheard", "7.3.1.2")
class TsrsSecondHalfUnheard(Halves):
    """The second half of the TSRS is connected, but its commands are not used."""

    def attach(self, link: GroundLink[Any]) -> None:
        super().attach(link)
        if link.name == "TSRS":
            _ignore_second_half(link)


@defect("neighbour-on-active-half-only", "7.4.1.2")
class NeighbourOnActiveHalfOnly(Halves):
    """The second half connects to the neighbours only when the first is off."""

    def pairings(self, link: GroundLink[Any]) -> list[Pairing]:
        both = link.name not in self.rbc.installation.neighbour_links
        return [each for each in super().pairings(link) if both or each.rbc_half == min(self.on)]


@defect("neighbour-second-half-unheard", "7.4.1.2")
class NeighbourSecondHalfUnheard(Halves):
    """The second half of a neighbour is connected, but its messages are not used."""

    def attach(self, link: GroundLink[Any]) -> None:
        super().attach(link)
        if link.name in self.rbc.installation.neighbour_links:
            _ignore_second_half(link)


@defect("ctc-on-one-channel", "7.6.1.2 7.6.1.3")
class CtcOnOneChannel(Halves):
    """CTC is reached on one link of one connection."""

    def attach(self, link: GroundLink[Any]) -> None:
        super().attach(link)
        if link.name == "CTC":
            link.interface.connections[MAIN].cut(1)

    def pairings(self, link: GroundLink[Any]) -> list[Pairing]:
        return [each for each in super().pairings(link) if link.name != "CTC" or each == MAIN]


@defect("changeover-drops-trains", "9.5")
class ChangeoverDropsTrains(Halves):
    """The trains' connections end with the first half."""

    def switch(self, half: int, on: bool) -> None:
        super().switch(half, on)
        if half == 1 and not on:
            for engine in list(self.rbc.connections.calls):
                self.rbc.connections.release(engine)


@defect("second-half-lacks-train-keys", "9.5")
class SecondHalfLacksTrainKeys(Connections):
    """The second half carries on the trains' connections, but has no keys for new ones."""

    def key_for(self, engine: int) -> Key | None:
        return super().key_for(engine) if 1 in self.rbc.halves.on else None


@defect("second-half-deaf-to-neighbours", "9.5")
class SecondHalfDeafToNeighbours(Halves):
    """The second half is connected to the neighbours, but does not use their messages."""

    def attach(self, link: GroundLink[Any]) -> None:
        super().attach(link)
        for pairing, connection in link.interface.connections.items():
            if link.name in self.rbc.installation.neighbour_links and pairing.rbc_half == 2:
                connection.on_data = lambda data: None


@defect("second-half-lacks-restrictions", "9.5")
class SecondHalfLacksRestrictions(Halves):
    """Speed restrictions are not copied to the second half."""

    def switch(self, half: int, on: bool) -> None:
        super().switch(half, on)
        if half == 1 and not on:
            self.rbc.restrictions.in_force.clear()


@defect("returning-half-restarts-rbc", "9.5")
class ReturningHalfRestartsRbc(Halves):
    """A half that is switched on again restarts the other too."""

    def switch(self, half: int, on: bool) -> None:
        super().switch(half, on)
        if on:
            self.rbc.power_on()


@defect("second-half-carries-the-radio", "9.5")
class SecondHalfCarriesTheRadio(Halves):
    """The trains' connections end with the second half."""

    def switch(self, half: int, on: bool) -> None:
        super().switch(half, on)
        if half == 2 and not on:
            for engine in list(self.rbc.connections.calls):
                self.rbc.connections.release(engine)


@defect("first-half-deaf-to-ctc", "9.5")
class FirstHalfDeafToCtc(Halves):
    """The first half is connected to CTC, but does not use its messages."""

    def attach(self, link: GroundLink[Any]) -> None:
        super().attach(link)
        for pairing, connection in link.interface.connections.items():
            if link.name == "CTC" and pairing.rbc_half == 1:
                connection.on_data = lambda data: None


@defect("tsrs-unheard-without-second-half", "7.3.1.2")
class TsrsUnheardWithoutSecondHalf(Halves):
    """Once the second half of the TSRS is lost, the commands of its first half are not used."""

    def lose_connection(self, link: GroundLink[Any], pairing: Pairing) -> None:
        super().lose_connection(link, pairing)
        if link.name == "TSRS" and pairing.peer_half == 2:
            for each, connection in link.interface.connections.items():
                if each.peer_half == 1:
                    connection.on_data = lambda data: None
