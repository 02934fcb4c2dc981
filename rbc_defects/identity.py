"""Faults in the identity under which the RBC appears (5.1.3)."""

from dataclasses import replace
from typing import Any

from rbc_core.links import Identity, RadioListener
from rbc_core.links.channel import Channel
from rbc_core.wire.radio import Message
from rbc_core.wire.safety import ale
from rbc_defects.defect import defect
from rbc_reference.connections import Connections
from rbc_reference.ground_link import GroundLink
from rbc_reference.halves import Halves
from rbc_reference.handover.transaction import Transaction
from rbc_reference.neighbours import Neighbours

FACTORY_NUMBER = 1


@defect("factory-identity-in-headers", "5.1.3")
class FactoryIdentityInHeaders(Neighbours):
    """Messages to a neighbour bear the factory's NID_RBC, whatever is configured."""

    def transmit(self, transaction: Transaction, message: Message, needs_ack: bool) -> int:
        area = self.area
        self.area = replace(area, nid_rbc=FACTORY_NUMBER + (area.nid_rbc == FACTORY_NUMBER))
        try:
            return super().transmit(transaction, message, needs_ack)
        finally:
            self.area = area


class _ListenerForAnyIdentity(RadioListener):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        reception, receive = self._reception, self._reception._receive

        def take_on_identity(channel: Channel, data: bytes) -> None:
            packet = ale.decode_packet(data)
            if packet.kind == ale.CR:
                self._local = reception._local = ale.decode_request(packet.body).called
            receive(channel, data)

        reception._receive = take_on_identity  # type: ignore[method-assign]


@defect("answers-as-any-rbc", "5.1.3")
class AnswersAsAnyRbc(Connections):
    """A train's call is answered under whichever identity it asks for."""

    listener_type: type[RadioListener] = _ListenerForAnyIdentity


def _with_factory_address(link_index: int, data: bytes) -> list[bytes]:
    packet = ale.decode_packet(data)
    if packet.kind != ale.CC:
        return [data]
    confirm = ale.decode_confirm(packet.body)._replace(responding=Identity.rbc(0, FACTORY_NUMBER))
    return [ale.encode_packet(*packet._replace(body=ale.encode_confirm(confirm)))]


@defect("factory-identity-to-trains", "5.1.3")
class FactoryIdentityToTrains(Connections):
    """A train's call is confirmed from the factory's address. The authentication names the right one."""

    def start(self) -> None:
        super().start()
        if self.listener:
            self.listener.outgoing_filter = _with_factory_address


@defect("factory-identity-on-redundant-link", "5.1.3")
class FactoryIdentityOnRedundantLink(Neighbours):
    """On the redundant link, a neighbour's call is confirmed from the factory's address."""

    def start(self) -> None:
        super().start()
        for link in self.links.values():
            for connection in link.interface.connections.values():
                connection.outgoing_filter = lambda index, data: (
                    _with_factory_address(index, data) if index else [data]
                )


@defect("factory-identity-to-ground-peers", "5.1.3")
class FactoryIdentityToGroundPeers(Halves):
    """On the redundant link, the CBIs, the TSRS and CTC are given the factory's address."""

    def attach(self, link: GroundLink[Any]) -> None:
        super().attach(link)
        if link.name not in self.rbc.installation.neighbour_links:
            for connection in link.interface.connections.values():
                connection.outgoing_filter = lambda index, data: (
                    _with_factory_address(index, data) if index else [data]
                )
