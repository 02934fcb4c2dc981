"""Whether the state of the track lets a section be part of an authority (6.4.3, 6.4.4)."""

from rbc_core.line import Direction, Position, Segment
from rbc_core.wire.ground.cbi import Aspect, RouteState
from rbc_reference.function import Function

CTCS_2, CTCS_3 = 2, 3
ASPECTS = {RouteState.NORMAL: Aspect.PROCEED, RouteState.CALL_ON: Aspect.CALL_ON}


class Conditions(Function):
    def is_in_area(self, section: Segment) -> bool:
        """That includes the approaches in CTCS-2."""
        return section.rbc == self.area.id

    def governs(self, position: Position, direction: Direction) -> bool:
        """Whether a train there runs in CTCS-3 under this RBC."""
        circuit = self.line.circuit_at(position, direction)
        if circuit is None or circuit.rbc != self.area.id:
            return False
        place = (
            self.line.blocks[circuit.block] if circuit.block else self.line.stations[circuit.station or ""]
        )
        return place.level == CTCS_3

    def section_after(self, section: Segment) -> Segment | None:
        """Only a section that starts here and runs the train's way counts: the route direction."""
        return next((each for each in self.line.successors(section) if self.is_clear(each)), None)

    def is_clear(self, section: Segment) -> bool:
        if not self.is_in_area(section):
            return False
        if section.is_route:
            clear = self.route_is_set(section) and (not self.type_b or self.route_is_proved(section))
        else:
            clear = self.direction_agrees(section) and self.block_is_free(section)
        return clear and self.is_free_of_disaster(section)

    def direction_agrees(self, block: Segment) -> bool:
        return self.rbc.interlockings.line_direction(block) is block.direction

    def block_is_free(self, block: Segment) -> bool:
        return not self.rbc.interlockings.is_occupied(block)

    def is_free_of_disaster(self, section: Segment) -> bool:
        return not self.rbc.disasters.active_on(section.path)

    def route_is_set(self, route: Segment) -> bool:
        return self.rbc.interlockings.route_state(route) in ASPECTS

    def is_call_on(self, section: Segment) -> bool:
        return section.is_route and self.rbc.interlockings.route_state(section) is RouteState.CALL_ON

    def route_is_proved(self, route: Segment) -> bool:
        """Type B does not take the CBI's word for a route. A call-on route may be occupied."""
        free = self.is_call_on(route) or self.circuits_are_free(route)
        return free and self.signal_agrees(route) and self.points_agree(route)

    def signal_agrees(self, route: Segment) -> bool:
        """7.2.3.3"""
        raw = self.rbc.interlockings.raw_states(route.cbi)
        due = ASPECTS.get(self.rbc.interlockings.route_state(route))
        return raw is not None and raw.signals.get(route.signal or "") is due

    def points_agree(self, route: Segment) -> bool:
        """7.2.3.4"""
        raw = self.rbc.interlockings.raw_states(route.cbi)
        return raw is not None and all(raw.points.get(point) is lie for point, lie in route.points.items())

    def circuits_are_free(self, route: Segment) -> bool:
        """7.2.3.5"""
        return not self.occupied_circuits(route)

    def occupied_circuits(self, route: Segment) -> list[str]:
        raw = self.rbc.interlockings.raw_states(route.cbi)
        return [circuit for circuit in route.circuits if raw and raw.circuits_occupied.get(circuit, True)]
