"""How peers tell the trace what passes, and what they keep for steps to look at."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

MessageT = TypeVar("MessageT")
ContentT_co = TypeVar("ContentT_co", covariant=True)


class Recorder(Protocol):
    @property
    def last_frame(self) -> int: ...

    def frame(self, peer: str, from_peer: bool, link_index: int, packet: bytes) -> None: ...

    def message(
        self, peer: str, from_peer: bool, describe: Callable[[], str], content: object = None
    ) -> None:
        """The application message in the latest frame. Cyclic repeats are not reported."""

    def note(self, peer: str, text: str, event: object = None) -> None: ...

    def unreadable(self, peer: str, cause: str) -> None:
        """The device sent something that a peer had to drop unread."""


@dataclass
class Received(Generic[ContentT_co]):
    at_s: float
    frame: int
    message: ContentT_co
    refusal: str | None = None
    """Why the peer could not use it."""
