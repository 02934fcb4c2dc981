"""The port at which an interface analyser gets a copy of all raw traffic (7.1.2g, 7.1.12, 7.8.2)."""

from collections import deque
from collections.abc import Callable

from rbc_core.links.channel import Tap
from rbc_core.maintenance.analyser import Captured
from rbc_reference.function import Function

BACKLOG_FRAMES = 256

Analyser = Callable[[Captured], bool]
"""False if it cannot take the frame now. Raises OSError if its connection has broken."""


class Mirror(Function):
    def install(self) -> None:
        self.analyser: Analyser | None = None
        self.backlog: deque[Captured] = deque(maxlen=BACKLOG_FRAMES)
        """7.8.2: the oldest copies are lost, so that nothing ever waits for the analyser."""

    def attach(self, analyser: Analyser | None) -> None:
        self.analyser = analyser
        self.backlog.clear()

    def tap(self, interface: str) -> Tap:
        return lambda sent, link_index, packet: self.copy(interface, sent, packet)

    def copy(self, interface: str, sent: bool, data: bytes) -> None:
        if self.analyser is None:
            return
        self.backlog.append(Captured(interface, sent, data.hex()))
        try:
            while self.backlog and self.analyser(self.backlog[0]):
                self.backlog.popleft()
        except OSError:
            self.on_broken()

    def on_broken(self) -> None:
        self.attach(None)
