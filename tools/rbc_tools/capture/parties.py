"""Who is who in a capture, by the bench file."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from rbc_core.links import ID_ENGINE, ID_RBC, PAIRINGS, Identity, LinkSettings
from rbc_core.runtime.base import Address
from rbc_core.wire.ground.layers import Codec, End
from rbc_core.wire.ground.neighbour import NeighbourCodec
from rbc_harness.setup.bench_file import CTC, TSRS
from rbc_harness.setup.setup import Setup
from rbc_tools.capture.sessions import Session


class Party(NamedTuple):
    """The far end of one of the device's ground connections."""

    name: str
    connection: int
    """Its place in `PAIRINGS`."""
    calls: bool


class Parties:
    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self.connections: dict[Party, LinkSettings] = {}
        """As the peer has them."""
        for link in setup.file.links:
            for pairing, own in setup.link_settings(link.id, End.PEER).connections().items():
                self.connections[Party(link.id, PAIRINGS.index(pairing), own.initiator)] = own
        self._by_address = {
            address: party for party, own in self.connections.items() for address in own.addresses
        }

    def at(self, address: Address) -> Party | None:
        return self._by_address.get(address)

    def of(self, session: Session) -> Party | None:
        """By the identities in its call, where the capture has that, and by its address."""
        placed = next(filter(None, map(self.at, session.listeners)), None)
        if (request := session.request) is None:
            return placed
        named = [
            party._replace(calls=own.local == request.calling)
            for party, own in self.connections.items()
            if {own.local, own.remote} == {request.calling, request.called}
        ]
        return next((each for each in named if placed and each[:2] == placed[:2]), next(iter(named), None))

    def called_by_train(self, session: Session) -> int | None:
        """The RBC's identity; None if it is no train's call, or one to an address of no known RBC."""
        if not session.is_radio:
            return None
        device = self._setup.rbc_identity
        if (request := session.request) is None:
            return device.number if self._setup.radio_address in session.listeners else None
        if request.calling.kind != ID_ENGINE:
            return None
        answering = session.responder or (device if request.called.is_met_by(device) else request.called)
        return answering.number if answering == Identity(ID_RBC, answering.number) else None

    def new_codec(self, name: str, receiver: End) -> Codec[Any]:
        setup = self._setup
        makers: dict[str, Callable[[End], Codec[Any]]] = {TSRS: setup.layers.tsrs, CTC: setup.layers.ctc}
        if name in setup.line.cbis:
            makers[name] = partial(_cbi_codec, setup, name)
        return makers[name](receiver) if name in makers else NeighbourCodec()


def _cbi_codec(setup: Setup, name: str, end: End) -> Codec[Any]:
    return setup.layers.cbi(end, setup.declaration.type, setup.line.cbis[name])
