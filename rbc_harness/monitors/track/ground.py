"""What the CBIs have told the device over time. Use `record.derived(Ground)`."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from rbc_core.line import Direction, PointPosition, Segment
from rbc_core.wire.ground.cbi import CbiMessage, RawStates, RouteState
from rbc_harness.monitors.base import Record
from rbc_stubs.events import LinkDown, Resumed, Silent, Spoiled

SIGNAL_CLEAR = (RouteState.NORMAL, RouteState.CALL_ON)
LOCKED = (*SIGNAL_CLEAR, RouteState.IN_USE)


class Told(NamedTuple):
    at_s: float
    frame: int
    states: CbiMessage | None
    """None once the link is down."""


@dataclass
class Outage:
    """A time in which a CBI sent nothing sound."""

    from_s: float
    until_s: float = math.inf
    total: bool = True
    """False if it sent spoiled messages, which an RBC may take for signs of life."""


class Ground:
    def __init__(self, record: Record) -> None:
        self._line = record.line
        self._reaction_s = record.reaction_s
        self.told: dict[str | None, list[Told]] = defaultdict(list)
        self.outages: dict[str | None, list[Outage]] = defaultdict(list)
        self._locks: dict[str, list[tuple[float, float]]] = {}
        spoiling: set[str] = set()
        for at_s, frame, peer, _, content in record.observations:
            if peer not in record.line.cbis:
                continue
            if isinstance(content, CbiMessage):
                self.told[peer].append(Told(at_s, frame, content))
                spoiling.discard(peer)
                self._end_outage(peer, at_s)
            elif isinstance(content, LinkDown):
                self.told[peer].append(Told(at_s, frame, None))
                self._begin_outage(peer, at_s, total=True)
            elif isinstance(content, Silent):
                self._begin_outage(peer, at_s - content.for_s, total=True)
            elif isinstance(content, Spoiled) or (isinstance(content, Resumed) and peer in spoiling):
                spoiling.add(peer)
                self._begin_outage(peer, at_s, total=False)
            elif isinstance(content, Resumed):
                self._end_outage(peer, at_s)

    def states(self, cbi: str | None, at_s: float) -> CbiMessage | None:
        """The latest sound report. None before the first, and while the link is down."""
        told = self.told[cbi]
        index = bisect_right(told, at_s, key=lambda each: each.at_s)
        return told[index - 1].states if index else None

    def route_state(self, route: Segment, at_s: float) -> RouteState | None:
        states = self.states(route.cbi, at_s)
        return states.routes.get(route.id) if states else None

    def last_lock(self, route: Segment, at_s: float) -> tuple[float, float]:
        """From when and until when it was last reported set or in use, up to `at_s`. -inf if never."""
        if route.id not in self._locks:
            self._locks[route.id] = list(self._times_locked(route))
        locks = self._locks[route.id]
        index = bisect_right(locks, (at_s, math.inf))
        from_s, until_s = locks[index - 1] if index else (-math.inf, -math.inf)
        return from_s, min(until_s, at_s)

    def locked_until_s(self, route: Segment, at_s: float) -> float:
        return self.last_lock(route, at_s)[1]

    def lie(self, point_id: str, direction: Direction, at_s: float) -> PointPosition | None:
        """The way that a train is sent over these points: by its route, or else as they were last known."""
        point = self._line.points[point_id]
        over = [self._line.routes[id] for id in self._line.stations[point.station].routes]
        locked = [(self.locked_until_s(each, at_s), each) for each in over if point_id in each.points]
        recent = [
            route
            for until_s, route in locked
            if route.direction is direction and until_s >= at_s - self._reaction_s
        ]
        # A route stays in use after its train has freed these points for the next.
        unused = [route for route in recent if self.route_state(route, at_s) in SIGNAL_CLEAR]
        if unused:
            recent = [route for route in recent if self.route_state(route, at_s) is not RouteState.IN_USE]
        if lately := {route.points[point_id] for route in recent}:
            # With two, a message may have been under way while one route gave way to the other.
            return lately.pop() if len(lately) == 1 else None
        states = self.states(point.cbi, at_s)
        if isinstance(states, RawStates) and states.points.get(point_id):
            return states.points[point_id]
        until_s, last = max(locked, key=lambda each: each[0], default=(-math.inf, None))
        return last.points[point_id] if last and until_s > -math.inf else None

    def _times_locked(self, route: Segment) -> Iterator[tuple[float, float]]:
        since_s = None
        for at_s, _, states in self.told[route.cbi]:
            if states is None:
                continue
            if states.routes.get(route.id) in LOCKED:
                since_s = at_s if since_s is None else since_s
            elif since_s is not None:
                yield since_s, math.nextafter(at_s, -math.inf)
                since_s = None
        if since_s is not None:
            yield since_s, math.inf

    def _begin_outage(self, cbi: str, at_s: float, total: bool) -> None:
        outages = self.outages[cbi]
        if not (outages and outages[-1].until_s == math.inf and outages[-1].total == total):
            self._end_outage(cbi, at_s)
            outages.append(Outage(at_s, total=total))

    def _end_outage(self, cbi: str, at_s: float) -> None:
        if outages := self.outages[cbi]:
            outages[-1].until_s = min(outages[-1].until_s, at_s)
