"""What the CBIs report (7.2). What is not known reads as the restrictive state."""

from functools import partial

from rbc_core.alarms import AlarmKind
from rbc_core.line import Direction, PointPosition, Segment
from rbc_core.wire.ground.cbi import (
    Authorities,
    CbiMessage,
    CbiTraffic,
    RawStates,
    RouteState,
    TrainInformation,
)
from rbc_core.wire.ground.layers import End
from rbc_reference.function import Function
from rbc_reference.ground_link import GroundLink
from rbc_reference.train import Train


class Interlockings(Function):
    def install(self) -> None:
        self.states: dict[str | None, CbiMessage] = {}
        self.links: list[GroundLink[CbiTraffic]] = []

    def clear(self) -> None:
        self.states.clear()  # 6.1.2a, 6.1.3a

    def start(self) -> None:
        installation = self.rbc.installation
        for cbi, settings in installation.cbi_links.items():
            codec = partial(installation.layers.cbi, End.RBC, self.declared.type, self.line.cbis[cbi])
            receive, lose = partial(self._take, cbi), partial(self.lose, cbi)
            self.links.append(
                GroundLink(self.rbc, settings, codec, self.declared.cbi_timeout_s, receive, lose, cbi)
            )

    def stop(self) -> None:
        while self.links:
            self.links.pop().stop()

    def inform(self, train: Train) -> None:
        """7.2.2.3"""
        location, data, report = train.location, train.data, train.report
        if self.type_b or not (location and data and report):
            return
        circuit = self.line.circuit_at(location.body.end, location.direction.opposite)
        for cbi, link in zip(self.rbc.installation.cbi_links, self.links, strict=False):
            if circuit and circuit.cbi == cbi:
                link.send(
                    TrainInformation(train.engine, data.running_number, data.length_m, report.speed_kmh)
                )

    def _take(self, cbi: str, message: CbiTraffic) -> None:
        if not isinstance(message, TrainInformation):
            self.receive(cbi, message)

    def receive(self, cbi: str, message: CbiMessage) -> None:
        known = self.states.get(cbi)
        if message is known or message == known:
            return
        self.states[cbi] = message
        self.rbc.disasters.take_states(message.disasters_active)
        self.rbc.authorities.on_ground_change()

    def lose(self, cbi: str) -> None:
        """7.2.3.1, 7.2.3.2"""
        self.states.pop(cbi, None)
        self.rbc.maintenance.alarm(AlarmKind.CBI_LOST, cbi, f"Nothing is heard from {cbi}")

    def is_blind_to(self, train: Train) -> bool:
        """Whether any of the train's authority lies in the area of a lost CBI."""
        return any(
            leg.segment.cbi not in self.states and leg.segment.rbc == self.area.id
            for leg in train.legs_in_use
        )

    def route_state(self, route: Segment) -> RouteState:
        state = self.states.get(route.cbi)
        return state.routes.get(route.id, RouteState.UNAVAILABLE) if state else RouteState.UNAVAILABLE

    def is_occupied(self, block: Segment) -> bool:
        state = self.states.get(block.cbi)
        if isinstance(state, Authorities):
            return block.id not in state.sections or state.sections[block.id].occupied
        return state is None or state.blocks_occupied.get(block.id, True)

    def line_direction(self, block: Segment) -> Direction | None:
        state = self.states.get(block.cbi)
        if isinstance(state, Authorities):
            return state.sections[block.id].direction if block.id in state.sections else None
        return state.line_directions.get(block.stretch or "") if state else None

    def raw_states(self, cbi: str | None) -> RawStates | None:
        """Only Type B has them."""
        state = self.states.get(cbi)
        return state if isinstance(state, RawStates) else None

    def lie_under_train(self, point_id: str) -> PointPosition | None:
        """Which way a train has gone over these points: by the route in use, or else by their detection."""
        point = self.line.points[point_id]
        routes = (self.line.routes[id] for id in self.line.stations[point.station].routes)
        lies = {(self.route_state(each), each.points[point_id]) for each in routes if point_id in each.points}
        possible: set[PointPosition | None] = {lie for state, lie in lies if state is RouteState.IN_USE}
        if not possible:
            if any(state in (RouteState.NORMAL, RouteState.CALL_ON) for state, _ in lies):
                return None  # they lie for a train that is yet to come
            raw = self.raw_states(point.cbi)
            possible = {raw.points.get(point_id) if raw else None}
        # The train may as well stand in a route that has failed.
        possible |= {lie for state, lie in lies if state is RouteState.UNAVAILABLE}
        return possible.pop() if len(possible) == 1 else None
