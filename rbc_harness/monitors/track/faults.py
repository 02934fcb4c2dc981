"""When the CBIs' reports made a section unfit for an authority. Use `record.derived(Faults)`."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto

from rbc_core.line import DisasterArea, Segment
from rbc_core.wire.ground.cbi import Aspect, Authorities, CbiMessage, RawStates, RouteState
from rbc_harness.monitors.base import Record
from rbc_harness.monitors.track.ground import Ground

_ASPECTS = {RouteState.NORMAL: Aspect.PROCEED, RouteState.CALL_ON: Aspect.CALL_ON}


class Fault(Enum):
    OCCUPIED = auto()
    """A block section, or a route in use."""
    OPPOSED = auto()
    UNSET = auto()
    FAILED = auto()
    CALL_ON = auto()
    """Unfit for full supervision only."""
    SIGNAL = auto()
    POINTS = auto()
    CIRCUIT = auto()
    DISASTER = auto()


_ROUTE_FAULTS = {
    RouteState.IN_USE: Fault.OCCUPIED,
    RouteState.NOT_SET: Fault.UNSET,
    RouteState.UNAVAILABLE: Fault.FAILED,
    RouteState.CALL_ON: Fault.CALL_ON,
}
_Found = Iterable[tuple[Fault, str]]


@dataclass
class Spell:
    """It ends when the CBI reports otherwise, or its link goes down."""

    fault: Fault
    words: str
    """What the CBI reported the section to be."""
    from_s: float
    frame: int
    until_s: float = math.inf


class Faults:
    def __init__(self, record: Record) -> None:
        self._ground = record.derived(Ground)
        self._spells: dict[object, list[list[Spell]]] = {}

    def of_section(self, segment: Segment, from_s: float, until_s: float) -> Iterator[Spell]:
        """Those that touch this time."""
        if segment not in self._spells:
            find = _in_route if segment.is_route else _in_block
            self._spells[segment] = self._follow(segment.cbi, lambda states: find(states, segment))
        for spells in self._spells[segment]:
            index = bisect_left(spells, from_s, key=lambda each: each.until_s)
            while index < len(spells) and spells[index].from_s <= until_s:
                yield spells[index]
                index += 1

    def of_area(self, area: DisasterArea) -> list[Spell]:
        def find(states: CbiMessage) -> _Found:
            return [(Fault.DISASTER, "active")] if states.disasters_active.get(area.id) else []

        if area.id not in self._spells:
            self._spells[area.id] = self._follow(area.cbi, find)
        return [spell for spells in self._spells[area.id] for spell in spells]

    def _follow(self, cbi: str | None, find: Callable[[CbiMessage], _Found]) -> list[list[Spell]]:
        """A list in order of time for each kind of fault."""
        spells: dict[Fault, list[Spell]] = {}
        before: dict[Fault, str] = {}
        for at_s, frame, states in self._ground.told[cbi]:
            now = dict(find(states)) if states else {}
            if now != before:
                for fault in before.keys() - now.keys():
                    spells[fault][-1].until_s = at_s
                for fault, words in now.items():
                    if fault not in before:
                        spells.setdefault(fault, []).append(Spell(fault, words, at_s, frame))
                before = now
        return list(spells.values())


def _in_block(states: CbiMessage, block: Segment) -> _Found:
    if isinstance(states, Authorities):
        if (section := states.sections.get(block.id)) is None:
            return
        occupied, direction = section.occupied, section.direction
    else:
        occupied = states.blocks_occupied.get(block.id, False)
        direction = states.line_directions.get(block.stretch or "", block.direction)
    if occupied:
        yield Fault.OCCUPIED, "occupied"
    if direction is not block.direction:
        yield Fault.OPPOSED, f"set for {direction} trains" if direction else "without a line direction"


def _in_route(states: CbiMessage, route: Segment) -> _Found:
    state = states.routes.get(route.id)
    if state in _ROUTE_FAULTS:
        yield _ROUTE_FAULTS[state], state.value
    if not (isinstance(states, RawStates) and state in _ASPECTS):
        return
    if (aspect := states.signals.get(route.signal or "")) and aspect is not _ASPECTS[state]:
        yield Fault.SIGNAL, f"{state.value} with signal {route.signal} at {aspect.value}"
    for point, lie in route.points.items():
        if (detected := states.points.get(point, lie)) is not lie:
            yield Fault.POINTS, f"{state.value} with points {point} {detected or 'undetected'}"
    for circuit in route.circuits if state is RouteState.NORMAL else ():
        if states.circuits_occupied.get(circuit):
            yield Fault.CIRCUIT, f"{state.value} with circuit {circuit} occupied"
