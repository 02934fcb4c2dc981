"""RBCs that connect and then say nothing. They are not lawful: no scenario about behaviour may pass."""

from collections.abc import Mapping
from types import MappingProxyType

from rbc_core.wire.ground.csm import CsmMessage
from rbc_core.wire.ground.ctc import CtcMessage
from rbc_core.wire.ground.tsrs import TsrsMessage
from rbc_core.wire.radio import Message
from rbc_reference.connections import Connections
from rbc_reference.handover.transaction import Transaction
from rbc_reference.interlockings import Interlockings
from rbc_reference.monitoring import Monitoring
from rbc_reference.neighbours import Neighbours
from rbc_reference.restrictions import Restrictions
from rbc_reference.traffic_control import TrafficControl
from rbc_reference.train import Train
from rbc_variants.trait import Trait
from rbc_variants.variant import Variant


class SilentToTrains(Connections):
    def send(self, engine: int, message: Message) -> None:
        pass


class SilentToCbis(Interlockings):
    def inform(self, train: Train) -> None:
        pass


class SilentToTsrs(Restrictions):
    def send(self, message: TsrsMessage) -> None:
        pass


class SilentToCtc(TrafficControl):
    def send(self, message: CtcMessage) -> None:
        pass


class SilentToCsm(Monitoring):
    def send(self, message: CsmMessage) -> None:
        pass


class SilentToNeighbours(Neighbours):
    def transmit(self, transaction: Transaction, message: Message, needs_ack: bool) -> int:
        transaction.quiet = True
        return super().transmit(transaction, message, needs_ack)


_RADIO = Trait("no-radio-messages", "It sends no message to a train.", parts=(SilentToTrains,))
_GROUND = Trait(
    "no-ground-messages",
    "It sends no application message to a CBI, the TSRS, CTC, CSM or a neighbour.",
    parts=(SilentToCbis, SilentToTsrs, SilentToCtc, SilentToCsm, SilentToNeighbours),
)
_VARIANTS = (
    Variant("silent", "Brings up every safe connection, and then says nothing on any.", (_RADIO, _GROUND)),
    Variant("silent-to-trains", "Takes a train's call, and then says nothing to it.", (_RADIO,)),
)

SILENT: Mapping[str, Variant] = MappingProxyType({variant.id: variant for variant in _VARIANTS})
