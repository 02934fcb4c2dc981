"""Tables that are a little too small for chapter 8."""

from rbc_core.line import Segment
from rbc_core.wire.ground.cbi import CbiMessage
from rbc_core.wire.ground.tsrs import TsrCommand, TsrResult
from rbc_core.wire.radio import Message
from rbc_defects.defect import defect
from rbc_reference.conditions import Conditions
from rbc_reference.interlockings import Interlockings
from rbc_reference.neighbours import Neighbours
from rbc_reference.registration import Registration
from rbc_reference.restrictions import Restrictions
from rbc_reference.train import Train

SECTIONS_IN_TABLE = 470
TSRS_IN_TABLE = 49


@defect("train-table-one-short", "8.1.1 8.2.1")
class TrainTableOneShort(Registration):
    """The last of the declared number of trains is never registered."""

    def admit(self, train: Train) -> None:
        if train.registered or len(self.registered) < self.declared.max_trains - 1:
            super().admit(train)


@defect("section-table-too-small", "8.1.2 8.2.2")
class SectionTableTooSmall(Conditions):
    """Block sections after the 470th never count as free."""

    def install(self) -> None:
        super().install()
        own = [name for name, block in self.line.blocks.items() if block.cbi in self.area.cbis]
        self.beyond_table = set(own[SECTIONS_IN_TABLE:])

    def block_is_free(self, block: Segment) -> bool:
        return block.id not in self.beyond_table and super().block_is_free(block)


@defect("tsr-table-one-short", "8.1.3 8.2.3")
class TsrTableOneShort(Restrictions):
    """The fiftieth restriction is refused for lack of room."""

    def check(self, command: TsrCommand) -> TsrResult | None:
        full = len(self.in_force) >= TSRS_IN_TABLE and command.restriction.number not in self.in_force
        return TsrResult.NO_ROOM if full else super().check(command)


@defect("last-cbi-read-once", "8.1.4 8.2.4")
class LastCbiReadOnce(Interlockings):
    """The last CBI's link is supervised, but only its first report is used."""

    def receive(self, cbi: str, message: CbiMessage) -> None:
        if cbi != self.area.cbis[-1] or cbi not in self.states:
            super().receive(cbi, message)


@defect("last-neighbour-unheard", "8.1.5 8.2.5")
class LastNeighbourUnheard(Neighbours):
    """The last neighbour is connected, but its messages are dropped."""

    def on_message(self, name: str, message: Message) -> None:
        if name != list(self.links)[-1]:
            super().on_message(name, message)
