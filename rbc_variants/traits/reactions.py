"""Other reactions to a peer that misbehaves or is lost, where the standard leaves the choice."""

from functools import partial

from rbc_core.wire.ground.tsrs import TsrReply, TsrResult, TsrsMessage
from rbc_core.wire.radio import Message
from rbc_reference.handover.accepting import Accepting
from rbc_reference.handover.transaction import Crossing
from rbc_reference.interlockings import Interlockings
from rbc_reference.maintenance import Maintenance
from rbc_reference.restrictions import Restrictions
from rbc_variants.trait import trait


@trait("hangs-up-on-invalid-message")
class HangsUpOnInvalidMessage(Maintenance):
    """A train that sends an invalid message loses its connection (7.1.7)."""

    def invalid_message(self, subject: str, cause: str) -> None:
        super().invalid_message(subject, cause)
        for engine in self.rbc.connections.calls:
            if str(engine) == subject:
                self.rbc.timers.after(0, partial(self.rbc.connections.release, engine))


@trait("ignores-invalid-commands")
class IgnoresInvalidCommands(Restrictions):
    """A TSRS command with an impossible place or speed gets no reply (7.1.5 to 7.1.7)."""

    def send(self, message: TsrsMessage) -> None:
        invalid = (TsrResult.BAD_LOCATION, TsrResult.BAD_SPEED)
        if not (isinstance(message, TsrReply) and message.result in invalid):
            super().send(message)


@trait("keeps-first-arrival")
class KeepsFirstArrival(Accepting):
    """A second train that is pre-announced at a border in use gets no answer (6.6.2)."""

    def on_pre_announcement(self, crossing: Crossing, message: Message) -> None:
        first = self.by_border.get(crossing.border.id)
        if first is None or first.engine == message["NID_ENGINE"] or first.out_of_contact:
            super().on_pre_announcement(crossing, message)


@trait("hangs-up-without-cbi")
class HangsUpWithoutCbi(Interlockings):
    """A train with an authority in the area of a lost CBI loses its connection (7.2.3.1, 7.2.3.2)."""

    def lose(self, cbi: str) -> None:
        super().lose(cbi)
        for train in list(self.rbc.sessions.trains.values()):
            if self.is_blind_to(train):
                self.rbc.connections.release(train.engine)
