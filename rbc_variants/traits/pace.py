"""Answers that come late, but within the declared reaction time."""

from collections.abc import Callable
from functools import partial

from rbc_core.links import RadioConnection
from rbc_core.wire.ground import ctc
from rbc_core.wire.ground.tsrs import TsrReply, TsrsMessage
from rbc_core.wire.radio import Message
from rbc_reference.connections import Connections
from rbc_reference.handover.transaction import Transaction
from rbc_reference.neighbours import Neighbours
from rbc_reference.restrictions import Restrictions
from rbc_reference.traffic_control import TrafficControl
from rbc_variants.trait import trait

JUST_INSIDE_S = 0.2
GROUND_DELAY_S = 1.2
"""With a cycle of the link each way, this is inside the usual 2 s and the 3 s of 6.6.23."""


@trait("slow-radio", declares={"reaction_s": 5.0})
class SlowRadio(Connections):
    """It declares a reaction time of 5 s, and takes nearly all of it over each call and radio message."""

    def accept(self, engine: int, connection: RadioConnection) -> None:
        accept_now = connection.accept
        connection.accept = lambda: self._later(engine, accept_now)  # type: ignore[method-assign]
        super().accept(engine, connection)

    def send(self, engine: int, message: Message) -> None:
        self._later(engine, partial(super().send, engine, message))

    def _later(self, engine: int, action: Callable[[], object]) -> None:
        call = self.calls[engine]
        delay_s = self.declared.reaction_s - JUST_INSIDE_S
        self.rbc.timers.after(delay_s, lambda: self.calls.get(engine) is call and action())


class SlowToTsrs(Restrictions):
    def send(self, message: TsrsMessage) -> None:
        if isinstance(message, TsrReply):
            self.rbc.timers.after(GROUND_DELAY_S, partial(super().send, message))
        else:
            super().send(message)


class SlowToAcknowledge(Neighbours):
    def acknowledge(self, transaction: Transaction, message: Message) -> None:
        self.rbc.timers.after(GROUND_DELAY_S, partial(super().acknowledge, transaction, message))


@trait("slow-ground", also=(SlowToTsrs, SlowToAcknowledge))
class SlowToCtc(TrafficControl):
    """Replies to the TSRS, acknowledgements to neighbours, and feedback and reports to CTC take 1.2 s."""

    def send(self, message: ctc.CtcMessage) -> None:
        if isinstance(message, ctc.CommandFeedback | ctc.TrainReport):
            self.rbc.timers.after(GROUND_DELAY_S, partial(self._send_unless_stale, message))
        else:
            super().send(message)

    def _send_unless_stale(self, message: ctc.CommandFeedback | ctc.TrainReport) -> None:
        registered = [train.engine for train in self.rbc.registration.registered]
        if isinstance(message, ctc.CommandFeedback) or message.engine in registered:
            super().send(message)
