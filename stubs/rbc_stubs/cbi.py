"""The emulated CBI: it reports its area to the RBC every cycle, truly or with an injected lie."""

from dataclasses import dataclass, field
from functools import partial
from random import Random

from rbc_core.declaration import RbcType
from rbc_core.line import Cbi as CbiArea
from rbc_core.line import PointPosition
from rbc_core.links import LinkSettings
from rbc_core.runtime.base import Runtime
from rbc_core.wire.ground.cbi import (
    Aspect,
    Authorities,
    CbiMessage,
    CbiTraffic,
    RawStates,
    RouteState,
    SectionAuthority,
)
from rbc_core.wire.ground.layers import ApplicationLayers, End
from rbc_stubs.events import Resumed, Silent
from rbc_stubs.ground_peer import GroundPeer
from rbc_stubs.interlocking import Interlocking
from rbc_stubs.recording import Recorder
from rbc_stubs.world import World

_ASPECTS = {RouteState.NORMAL: Aspect.PROCEED, RouteState.CALL_ON: Aspect.CALL_ON}


@dataclass
class Misreports:
    """Raw states that a faulty CBI reports in place of the true ones, its routes unaffected."""

    circuits_occupied: dict[str, bool] = field(default_factory=dict)
    points: dict[str, PointPosition | None] = field(default_factory=dict)
    signals: dict[str, Aspect] = field(default_factory=dict)


class Cbi(GroundPeer[CbiTraffic]):
    def __init__(
        self,
        runtime: Runtime,
        settings: LinkSettings,
        layers: ApplicationLayers,
        recorder: Recorder,
        rng: Random,
        world: World,
        area: CbiArea,
        rbc_type: RbcType,
    ) -> None:
        super().__init__(
            area.id, runtime, settings, partial(layers.cbi, End.PEER, rbc_type, area), recorder, rng
        )
        self.interlocking = Interlocking(runtime, world)
        self.misreports = Misreports()
        """Call the world's `changed` after changing them."""
        self.up_to_date = False
        """Whether a cycle has passed since the latest change."""
        self._silent = False
        self._world = world
        self._area = area
        self._survey = self._authorities if rbc_type == "A" else self._raw_states
        self._report = self._survey()
        world.observers.append(self._outdate)

    def reset(self) -> None:
        self.misreports = Misreports()
        self.interlocking.reset()

    def _outdate(self) -> None:
        self.up_to_date = False

    def _on_cycle(self) -> None:
        if not self.up_to_date:
            self._report, self.up_to_date = self._survey(), True
        self.send(self._report)
        quiet_s = self._runtime.now() - self.last_sent_s
        if quiet_s > self.link.settings.sai.cycle_s * 1.5 and not self._silent:
            self._silent = True
            self._recorder.note(self.name, f"has sent no report for {quiet_s:.1f} s", Silent(quiet_s))

    def _transmit(self, message: CbiTraffic) -> None:
        if self._silent and self.link.up:
            self._silent = False
            self._recorder.note(self.name, "reports again", Resumed())
        super()._transmit(message)

    def _authorities(self) -> CbiMessage:
        directions, blocks = self._world.line_directions, self._world.line.blocks
        sections = {
            block: SectionAuthority(directions[blocks[block].stretch], occupied)
            for block, occupied in self._blocks_occupied().items()
        }
        return Authorities(self._routes(), sections, self._disasters())

    def _raw_states(self) -> CbiMessage:
        world, area, lies, routes = self._world, self._area, self.misreports, self._routes()
        aspects = {
            world.line.routes[route].signal: _ASPECTS[state]
            for route, state in routes.items()
            if state in _ASPECTS
        }
        return RawStates(
            circuits_occupied={
                name: lies.circuits_occupied.get(name, name in world.occupied) for name in area.circuits
            },
            line_directions={name: world.line_directions[name] for name in area.stretches},
            blocks_occupied=self._blocks_occupied(),
            routes=routes,
            disasters_active=self._disasters(),
            points={
                name: lies.points.get(name, None if name in world.undetected_points else world.points[name])
                for name in area.points
            },
            signals={name: lies.signals.get(name, aspects.get(name, Aspect.STOP)) for name in area.signals},
        )

    def _routes(self) -> dict[str, RouteState]:
        return {route: self.interlocking.state(route) for route in self._area.routes}

    def _blocks_occupied(self) -> dict[str, bool]:
        blocks, occupied = self._world.line.blocks, self._world.occupied
        return {block: not occupied.isdisjoint(blocks[block].circuits) for block in self._area.blocks}

    def _disasters(self) -> dict[str, bool]:
        return {area: area in self._world.disasters for area in self._area.disaster_areas}
