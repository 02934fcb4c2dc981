"""The emulated speed restriction server: initialisation, and each restriction's life cycle."""

from dataclasses import dataclass
from enum import Enum
from functools import partial
from random import Random

from rbc_core.links import LinkSettings
from rbc_core.runtime.base import Runtime
from rbc_core.wire.ground.layers import ApplicationLayers, End
from rbc_core.wire.ground.tsrs import (
    Initialise,
    Restriction,
    TsrAction,
    TsrCommand,
    TsrReply,
    TsrResult,
    TsrsLifeSign,
    TsrsMessage,
    TsrStage,
    TsrStatus,
)
from rbc_stubs.ground_peer import GroundPeer
from rbc_stubs.recording import Recorder

REPEAT_S = 3.0


class TsrState(Enum):
    VERIFYING = "verifying"
    VERIFIED = "verified"
    EXECUTING = "executing"
    IN_FORCE = "in force"
    CANCELLED = "cancelled"
    REFUSED = "refused"


@dataclass
class TsrOrder:
    restriction: Restriction
    action: TsrAction = TsrAction.SET
    state: TsrState = TsrState.VERIFYING
    refusal: TsrResult | None = None
    sent_at_s: float = float("-inf")
    executes: bool = True
    """Otherwise it waits for the dispatcher once it is verified."""
    verified_again: bool = False

    @property
    def stage(self) -> TsrStage | None:
        """What the RBC has yet to answer."""
        return {TsrState.VERIFYING: TsrStage.VERIFY, TsrState.EXECUTING: TsrStage.EXECUTE}.get(self.state)

    def begin(self, action: TsrAction) -> None:
        self.action, self.state, self.sent_at_s = action, TsrState.VERIFYING, float("-inf")
        self.executes, self.verified_again = True, False


class Tsrs(GroundPeer[TsrsMessage]):
    def __init__(
        self,
        runtime: Runtime,
        settings: LinkSettings,
        layers: ApplicationLayers,
        recorder: Recorder,
        rng: Random,
    ) -> None:
        super().__init__("TSRS", runtime, settings, partial(layers.tsrs, End.PEER), recorder, rng)
        self.orders: dict[int, TsrOrder] = {}
        self.rbc_status: TsrStatus | None = None
        self.refreshes = True
        """Whether it repeats the restrictions in force to an RBC that needs them."""
        self.initialises = True
        self.loses_reply_to: TsrStage | None = None
        """The next reply of this stage goes unheard."""
        self._refreshed = False
        self._last_number = 0
        self._initialise_sent_at_s = float("-inf")

    @property
    def in_force(self) -> tuple[int, ...]:
        return tuple(number for number, order in self.orders.items() if order.state is TsrState.IN_FORCE)

    @property
    def in_step(self) -> bool:
        """The RBC is initialised, holds what we hold, and owes no answer."""
        status = self.rbc_status
        agrees = status is not None and status.initialised and set(status.in_force) == set(self.in_force)
        return agrees and not any(order.stage for order in self.orders.values())

    def next_number(self) -> int:
        self._last_number = self._last_number % 0xFFFF + 1
        return self._last_number

    def impose(self, restriction: Restriction) -> TsrOrder:
        order = self.orders[restriction.number] = TsrOrder(restriction)
        self._command(order)
        return order

    def verify(self, restriction: Restriction) -> TsrOrder:
        order = self.orders[restriction.number] = TsrOrder(restriction, executes=False)
        self._command(order)
        return order

    def execute(self, number: int) -> None:
        order = self.orders[number]
        order.state, order.executes = TsrState.EXECUTING, True
        self._command(order)

    def cancel(self, number: int) -> None:
        self.orders[number].begin(TsrAction.CANCEL)
        self._command(self.orders[number])

    def assume(self, restriction: Restriction) -> None:
        """Hold a restriction to be in force without telling the RBC."""
        self.orders[restriction.number] = TsrOrder(restriction, state=TsrState.IN_FORCE)

    def drop(self, number: int) -> None:
        """End a restriction without telling the RBC, as happens while it is out of service."""
        del self.orders[number]

    def come_to_rest(self) -> None:
        super().come_to_rest()
        self.refreshes = self.initialises = True
        self.loses_reply_to = None
        for number, order in list(self.orders.items()):
            if not order.executes:
                self.drop(number)
            elif order.action is TsrAction.SET and order.state is not TsrState.REFUSED:
                self.cancel(number)

    def forget_history(self) -> None:
        super().forget_history()
        self.orders = {number: order for number, order in self.orders.items() if order.stage}

    def _on_link_change(self) -> None:
        self.rbc_status = None
        self._refreshed = False

    def _on_cycle(self) -> None:
        self.send(TsrsLifeSign())
        if self.rbc_status is None:
            return
        if not self._refreshed and self.refreshes:
            self._refreshed = True
            for number in self.in_force:
                self.orders[number].begin(TsrAction.SET)
        now = self._runtime.now()
        unanswered = [order for order in self.orders.values() if order.stage]
        for order in unanswered:
            if now - order.sent_at_s >= REPEAT_S:
                self._command(order)
        ready = self._refreshed and self.initialises and not unanswered
        if ready and not self.in_step and now - self._initialise_sent_at_s >= REPEAT_S:
            self._initialise_sent_at_s = now
            self.send(Initialise(self.in_force))

    def _command(self, order: TsrOrder) -> None:
        if order.stage:
            order.sent_at_s = self._runtime.now()
            self.send(TsrCommand(order.action, order.stage, order.restriction))

    def _on_message(self, message: TsrsMessage) -> None:
        if isinstance(message, TsrStatus):
            if self.rbc_status and self.rbc_status.initialised and not message.initialised:
                self._refreshed = False
            self.rbc_status = message
        elif isinstance(message, TsrReply):
            order = self.orders.get(message.number)
            if message.stage is self.loses_reply_to:
                self.loses_reply_to = None
                self._recorder.note(self.name, "loses that reply")
            elif order and (order.action, order.stage) == (message.action, message.stage):
                self._advance(order, message.result)

    def _advance(self, order: TsrOrder, result: TsrResult) -> None:
        # The RBC's status may lag its reply by a cycle, which is no reason to initialise it again.
        if self.rbc_status and self.rbc_status.initialised:
            self._initialise_sent_at_s = self._runtime.now()
        if result is TsrResult.NOT_VERIFIED and not order.verified_again:
            # How long a verification holds is the RBC's choice.
            order.state, order.verified_again = TsrState.VERIFYING, True
            self._command(order)
        elif result is not TsrResult.DONE:
            order.state, order.refusal = TsrState.REFUSED, result
        elif not order.executes:
            order.state = TsrState.VERIFIED
        elif order.state is TsrState.VERIFYING:
            order.state = TsrState.EXECUTING
            self._command(order)
        else:
            order.state = TsrState.IN_FORCE if order.action is TsrAction.SET else TsrState.CANCELLED
