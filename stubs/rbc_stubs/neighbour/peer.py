"""The neighbour's link to the device."""

from collections.abc import Callable
from functools import partial
from random import Random

from rbc_core.declaration import Declaration
from rbc_core.line import Rbc
from rbc_core.links import Key, LinkSettings
from rbc_core.runtime.base import Runtime
from rbc_core.wire.ground.neighbour import NeighbourCodec
from rbc_core.wire.radio import Direction, Message, describe
from rbc_stubs.ground_peer import GroundPeer
from rbc_stubs.recording import Recorder
from rbc_stubs.world import World


class Neighbour(GroundPeer[Message]):
    def __init__(
        self,
        runtime: Runtime,
        settings: LinkSettings,
        recorder: Recorder,
        rng: Random,
        world: World,
        area: Rbc,
        device: Rbc,
        declaration: Declaration,
        train_key: Callable[[int], Key],
    ) -> None:
        super().__init__(area.id, runtime, settings, partial(NeighbourCodec, strict=False), recorder, rng)
        self.area = area
        self.radio_address = runtime.reserve("127.0.0.1")
        """Where the emulated trains call it."""

    def _describe(self, message: Message, previous: Message | None) -> str:
        return describe(message, Direction.BETWEEN_RBCS)
