"""Which train runs where and when, and in what order each station takes them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, pairwise
from typing import NamedTuple

from rbc_core.line import Line, Segment, SegmentKind
from rbc_harness.bench.driving import STANDS_BEFORE_BOUNDARY_M
from rbc_harness.bench.scene import Actor, Scene
from rbc_harness.bench.traffic import STOPS_BEFORE_BORDER_M, Traffic
from rbc_harness.verdicts import Inconclusive
from rbc_stubs.route_setting import Booking

PLANNED_MPS = 60.0
BETWEEN_FIRST_CALLS_S = 2.0
SHORTEST_HEADWAY_S = 60.0
ONE_STOPS_IN = 6
ENDS_BEFORE_BORDER_M = STOPS_BEFORE_BORDER_M


@dataclass(eq=False)
class Working:
    """One train's run on one track, from a block section to just short of the border."""

    name: str
    track: Scene
    start_index: int
    departs_s: float
    ends_m: float
    stops_at: int | None = None
    """The index of the station at which it waits in the loop."""
    actor: Actor | None = None
    under_way: bool = False

    @property
    def start_m(self) -> float:
        return self.track.piece(self.start_index).to_m - STANDS_BEFORE_BOUNDARY_M

    def planned_s(self, index: int) -> float:
        return self.departs_s + (self.track.site.boundaries_m[index] - self.start_m) / PLANNED_MPS

    def sections_from(self, index: int) -> int | None:
        return index - self.track.site.index_at(self.actor.front_m) if self.actor and self.under_way else None


class Loop(NamedTuple):
    reception: Segment
    departure: Segment


@dataclass
class Timetable:
    first: list[Working] = field(default_factory=list)
    """They stand on the line at the start, and call one after the other."""
    later: dict[int, list[Working]] = field(default_factory=dict)
    """By track. Each starts in the first section, in place of a train that has finished."""
    queues: list[list[Booking]] = field(default_factory=list)
    unused_loops: list[Loop] = field(default_factory=list)


def timetable_for(line: Line, traffic: Traffic, trains: int, start_s: float, duration_s: float) -> Timetable:
    table, numbers = Timetable(), count(1)
    for number, track in enumerate(traffic.tracks):
        blocks, share = traffic.own_blocks(track), len(range(number, trains, len(traffic.tracks)))
        if 3 * share > len(blocks):
            raise Inconclusive(f"the line has no room for {trains} running trains")
        ends_m = track.site.boundaries_m[len(traffic.own_segments(track))] - ENDS_BEFORE_BORDER_M
        headway_s = max(ends_m / PLANNED_MPS / max(share, 1), SHORTEST_HEADWAY_S)
        starts = [blocks[place * len(blocks) // share] for place in reversed(range(share))]
        calls_s = [(place * len(traffic.tracks) + number) * BETWEEN_FIRST_CALLS_S for place in range(share)]
        spare = int(duration_s / SHORTEST_HEADWAY_S) + 1 if share else 0
        later = [(blocks[0], calls_s[-1] + turn * headway_s) for turn in range(1, spare + 1)]
        own = [
            Working(f"train {next(numbers)}", track, index, start_s + at_s, ends_m)
            for index, at_s in (*zip(starts, calls_s, strict=True), *later)
        ]
        table.first += own[:share]
        table.later[number] = own[share:]
        stations = [
            i for i, each in enumerate(traffic.own_segments(track)) if each.kind is SegmentKind.RECEPTION
        ]
        # With fewer, the train that is to overtake might wait for this one to finish.
        stopping = own[1 + number % ONE_STOPS_IN :: ONE_STOPS_IN] if share > 2 else []
        for each in stopping:
            each.stops_at = next((at for at in stations[1:2] if at > each.start_index), None)
        table.queues += _queues(line, track, own, stations)
        table.unused_loops += [_loop(line, track, at) for at in (*stations[:1], *stations[2:])]
    table.first.sort(key=lambda each: each.departs_s)
    return table


def _loop(line: Line, track: Scene, station: int) -> Loop:
    reception = next(each for each in line.successors(track.site.segments[station - 1]) if each.diverging)
    return Loop(reception, line.successors(reception)[0])


def _queues(
    line: Line, track: Scene, workings: list[Working], stations: list[int]
) -> Iterator[list[Booking]]:
    """For each station, its arrivals and its departures. A train that stops is overtaken by the next."""
    order = list(workings)
    for at in stations:
        passing = [each for each in order if each.start_index < at]
        straight, loop = track.site.segments[at : at + 2], _loop(line, track, at)
        arrivals, departures = {}, {}
        for each in passing:
            reception, departure = loop if each.stops_at == at else straight
            arrivals[each] = _booking(each, reception, at)
            departures[each] = _booking(each, departure, at + 1, arrivals[each])
        for each, overtaking in pairwise(passing):
            if each.stops_at == at:
                place = order.index(each)
                order[place : place + 2] = overtaking, each
        yield list(arrivals.values())
        yield [departures[each] for each in order if each in departures]


def _booking(working: Working, route: Segment, index: int, after: Booking | None = None) -> Booking:
    return Booking(working.name, route, working.planned_s(index), lambda: working.sections_from(index), after)
