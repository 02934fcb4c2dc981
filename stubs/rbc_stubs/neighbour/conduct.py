"""How a neighbour can be told to acknowledge badly."""

from dataclasses import dataclass

from rbc_core.wire.radio import Message
from rbc_stubs.conduct import Conduct


@dataclass(frozen=True)
class Acknowledging:
    withheld: bool = False
    delay_s: float = 0.0
    falsified: str | None = None
    """The field of the acknowledgement that is wrong: T_RBCACK, NID_ENGINE or NID_BG."""


class NeighbourConduct(Conduct[Message]):
    def behave(self) -> None:
        super().behave()
        self.acknowledging: dict[int, Acknowledging] = {}
        """By the number of the message to be acknowledged."""
