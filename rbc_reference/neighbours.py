"""The links to neighbouring RBCs (7.4)."""

from functools import partial

from rbc_core.alarms import AlarmKind
from rbc_core.wire.ground.neighbour import NeighbourCodec
from rbc_core.wire.radio import Message
from rbc_reference.function import Function
from rbc_reference.ground_link import GroundLink


class Neighbours(Function):
    def install(self) -> None:
        self.links: dict[str, GroundLink[Message]] = {}

    def start(self) -> None:
        for name, settings in self.rbc.installation.neighbour_links.items():
            on_message = partial(self.on_message, name)
            link = GroundLink(self.rbc, settings, NeighbourCodec, None, on_message, lambda: None, name)
            link.on_down = partial(self.on_down, name)
            self.links[name] = link

    def stop(self) -> None:
        while self.links:
            self.links.popitem()[1].stop()

    def on_message(self, name: str, message: Message) -> None:
        """From a neighbour."""

    def on_down(self, name: str) -> None:
        self.rbc.maintenance.alarm(AlarmKind.NEIGHBOUR_LOST, name, f"The link to {name} is lost")  # 7.4.3.1
