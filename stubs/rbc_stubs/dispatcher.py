"""The dispatcher's desk at CTC, where a speed restriction begins. It reaches the RBC through the TSRS."""

from dataclasses import dataclass
from enum import Enum

from rbc_core.wire.ground.tsrs import Restriction, TsrAction
from rbc_stubs.tsrs import TsrOrder, Tsrs, TsrState


class Shown(Enum):
    """How a restriction stands on the desk."""

    DRAFTED = "drafted"
    ISSUED = "issued"
    ACTIVATED = "activated"
    PARTLY_EXECUTED = "partly executed"
    EXECUTED = "executed"
    PARTLY_CANCELLED = "partly cancelled"
    CANCELLED = "cancelled"
    REFUSED = "refused"


class OutOfTurnError(Exception):
    """The desk does not offer that move at this stage."""


@dataclass
class Slip:
    """One restriction on the desk."""

    restriction: Restriction
    issued: bool = False
    order: TsrOrder | None = None
    """The TSRS's side of it, from its activation on."""

    @property
    def shown(self) -> Shown:
        order = self.order
        if order is None:
            return Shown.ISSUED if self.issued else Shown.DRAFTED
        settled = {
            TsrState.VERIFIED: Shown.ACTIVATED,
            TsrState.IN_FORCE: Shown.EXECUTED,
            TsrState.CANCELLED: Shown.CANCELLED,
            TsrState.REFUSED: Shown.REFUSED,
        }
        if order.state in settled:
            return settled[order.state]
        if order.action is TsrAction.CANCEL:
            return Shown.PARTLY_CANCELLED
        return Shown.PARTLY_EXECUTED if order.executes else Shown.ISSUED


class Desk:
    def __init__(self, tsrs: Tsrs) -> None:
        self.slips: list[Slip] = []
        self._tsrs = tsrs

    def draft(self, restriction: Restriction) -> Slip:
        self.slips.append(Slip(restriction))
        return self.slips[-1]

    def issue(self, slip: Slip) -> None:
        """The TSRS stores it, and tells the RBC nothing yet."""
        _require(slip, Shown.DRAFTED)
        slip.issued = True

    def activate(self, slip: Slip) -> None:
        """The TSRS has the RBC verify it."""
        _require(slip, Shown.ISSUED)
        slip.order = self._tsrs.verify(slip.restriction)

    def execute(self, slip: Slip) -> None:
        _require(slip, Shown.ACTIVATED)
        self._tsrs.execute(slip.restriction.number)

    def cancel(self, slip: Slip) -> None:
        _require(slip, Shown.PARTLY_EXECUTED, Shown.EXECUTED)
        self._tsrs.cancel(slip.restriction.number)

    def put_through(self, slip: Slip) -> TsrOrder:
        """Every move from the draft to the execution, each as soon as the desk offers it."""
        self.issue(slip)
        slip.order = self._tsrs.impose(slip.restriction)
        return slip.order

    def impose(self, restriction: Restriction) -> TsrOrder:
        return self.put_through(self.draft(restriction))

    def initialise_tsrs(self) -> None:
        """The dispatcher confirms what the TSRS holds. Only then does it initialise the RBC."""
        self._tsrs.refreshes = self._tsrs.initialises = True


def _require(slip: Slip, *stages: Shown) -> None:
    if slip.shown not in stages:
        raise OutOfTurnError(f"restriction {slip.restriction.number} is {slip.shown.value}")
