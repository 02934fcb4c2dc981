"""The neighbour's link to the device: headers, acknowledgements, and the two roles in a handover."""

from collections.abc import Callable, Iterator
from functools import partial
from random import Random

from rbc_core.declaration import Declaration
from rbc_core.line import Rbc
from rbc_core.links import Key, LinkSettings
from rbc_core.runtime.base import Runtime
from rbc_core.wire.ground.neighbour import NeighbourCodec
from rbc_core.wire.radio import VARIABLES, BetweenRbcs, Direction, Message, Packet, Value, describe
from rbc_stubs.ground_peer import GroundPeer
from rbc_stubs.neighbour.accepting import Accepting
from rbc_stubs.neighbour.cab import Cab
from rbc_stubs.neighbour.conduct import Acknowledging, NeighbourConduct
from rbc_stubs.neighbour.handing_over import HandingOver
from rbc_stubs.neighbour.transaction import Transaction
from rbc_stubs.recording import Received, Recorder
from rbc_stubs.world import World

TICKS_PER_S = 100
_FALSE_BY = 5000
"""Far enough that a falsified field names no other message, train or border of the scenario."""


class Neighbour(GroundPeer[Message]):
    conduct: NeighbourConduct

    def __init__(
        self,
        runtime: Runtime,
        settings: LinkSettings,
        recorder: Recorder,
        rng: Random,
        world: World,
        area: Rbc,
        device: Rbc,
        declaration: Declaration,
        train_key: Callable[[int], Key],
    ) -> None:
        super().__init__(area.id, runtime, settings, partial(NeighbourCodec, strict=False), recorder, rng)
        self.conduct = NeighbourConduct(runtime)
        self.runtime = runtime
        self.recorder = recorder
        self.rng = rng
        self.world = world
        self.line = world.line
        self.area = area
        self.device = device
        self.declaration = declaration
        self.train_key = train_key
        # By name, as a virtual runtime does not know which ports of 127.0.0.1 the bench file has taken.
        self.radio_address = runtime.reserve("localhost")
        """Where the emulated trains call it."""
        self.sent: list[Received[Message]] = []
        """What really went out, as it went out."""
        self._ticks = 0
        self._acknowledged: set[tuple[Transaction, int]] = set()
        self.cab = Cab(self)
        self.accepting = Accepting(self)
        self.handing_over = HandingOver(self)

    def tell(
        self, nid: int, transaction: Transaction, *packets: Packet, ack: bool = False, **fields: Value
    ) -> Message:
        """Send a message under the next time stamp, as far as `conduct` lets it out."""
        self._ticks = max(self._ticks + 1, round(self.runtime.now() * TICKS_PER_S))
        header: dict[str, Value] = {
            "NID_C": self.area.nid_c,
            "NID_RBC": self.area.nid_rbc,
            **transaction.fields,
            "T_RBC": _wrapped("T_RBC", self._ticks),
            "M_ACK": int(ack),
        }
        message = Message(nid, **(header | fields), packets=packets)
        self.send(message)
        return message

    def is_acknowledged(self, message: Message) -> bool:
        return (Transaction.of(message), message["T_RBC"]) in self._acknowledged

    def cancel(self, transaction: Transaction) -> None:
        """In whichever role. A cancellation ends a transaction alike whoever sends it."""
        self._dispatch(self.tell(BetweenRbcs.CANCELLATION, transaction, ack=True))

    def come_to_rest(self) -> None:
        super().come_to_rest()
        self.accepting.come_to_rest()
        self.handing_over.come_to_rest()
        self.cab.come_to_rest()

    def unrest(self) -> Iterator[str]:
        for transaction in self.accepting.arrivals:
            yield f"the RBC is still handing engine {transaction.engine} over to {self.name}"

    def forget_history(self) -> None:
        super().forget_history()
        self.sent.clear()
        self._acknowledged.clear()
        self.accepting.resume()

    def _on_message(self, message: Message) -> None:
        if message.nid == BetweenRbcs.ACK:
            self._acknowledged.add((Transaction.of(message), message["T_RBCACK"]))
        elif message["M_ACK"]:
            manner = self.conduct.acknowledging.get(message.nid, Acknowledging())
            if manner.delay_s:
                self.runtime.call_later(manner.delay_s, partial(self._acknowledge, message, manner))
            else:
                self._acknowledge(message, manner)
        self._dispatch(message)

    def _dispatch(self, message: Message) -> None:
        """Each role picks out the messages that are meant for it."""
        self.accepting.receive(message)
        self.handing_over.receive(message)

    def _acknowledge(self, message: Message, manner: Acknowledging) -> None:
        transaction = Transaction.of(message)
        fields = {**transaction.fields, "T_RBCACK": message["T_RBC"]}
        if name := manner.falsified:
            fields[name] = _wrapped(name, fields[name] + _FALSE_BY)
        if not manner.withheld:
            self.tell(BetweenRbcs.ACK, transaction, ack=False, **fields)

    def _transmit(self, message: Message) -> None:
        super()._transmit(message)
        if self.link.up:
            self.sent.append(Received(self.runtime.now(), self.recorder.last_frame, message))

    def _describe(self, message: Message, previous: Message | None) -> str:
        return describe(message, Direction.BETWEEN_RBCS)


def _wrapped(name: str, value: int) -> int:
    return value % (1 << VARIABLES[name].width)
