"""Tracing each route from its signal over its points."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import accumulate
from types import MappingProxyType

from rbc_core.line import schema
from rbc_core.line.geometry import Path, Position, Span
from rbc_core.line.index import SpanIndex
from rbc_core.line.model import (
    Circuit,
    PointPosition,
    Segment,
    SegmentKind,
    Signal,
    SignalKind,
    Step,
    Track,
    TrackKind,
)
from rbc_core.line.network import Network, Passage
from rbc_core.line.problems import Problems


class _BadRoute(Exception):
    pass


@dataclass(frozen=True)
class RouteBuilder:
    network: Network
    tracks: Mapping[str, Track]
    signals: Mapping[str, Signal]
    circuits: SpanIndex[Circuit]
    problems: Problems

    def routes_of(self, station: schema.StationEntry, rbc: str | None) -> Iterator[Segment]:
        first_over: dict[Path, str] = {}
        for entry in station.routes:
            try:
                route = self._route(entry, station, rbc)
                if first_over.setdefault(route.path, route.id) != route.id:
                    raise _BadRoute(f"runs over the same track as route '{first_over[route.path]}'")
            except _BadRoute as error:
                self.problems.add(f"stations[{station.id}].routes[{entry.id}]", str(error))
            else:
                yield route

    def _route(self, entry: schema.RouteEntry, station: schema.StationEntry, rbc: str | None) -> Segment:
        signal, kind = self.signals[entry.signal], SegmentKind(entry.kind)
        if signal.kind is (SignalKind.STARTING if kind is SegmentKind.RECEPTION else SignalKind.HOME):
            raise _BadRoute(f"a {kind} route cannot begin at the {signal.kind} signal '{signal.id}'")
        path, passages = self._trace(entry, signal, self._end_of(entry, signal))
        circuits = self._circuits_on(path, station.id)
        diverging = any(lie is point.to_branch for point, lie in passages) or any(
            self.tracks[span.track].kind is not TrackKind.MAIN for span in path.spans
        )
        if entry.siding_zone and not diverging:
            raise _BadRoute("keeps to the main track, so it cannot be in a siding zone")
        return Segment(
            id=entry.id,
            direction=signal.direction,
            kind=kind,
            path=path,
            circuits=circuits,
            cbi=station.cbi,
            rbc=rbc,
            level=station.level,
            station=station.id,
            signal=signal.id,
            points=MappingProxyType({point.id: lie for point, lie in passages}),
            diverging=diverging,
            siding_zone=entry.siding_zone,
            speeds=_own_speeds(entry, path),
        )

    def _end_of(self, entry: schema.RouteEntry, start: Signal) -> Position:
        if entry.end:
            return entry.end.position
        signal = self.signals[entry.to or ""]
        if signal.kind is SignalKind.HOME and signal.direction is start.direction:
            raise _BadRoute(f"cannot end at '{signal.id}', a home signal for its own direction")
        if signal.kind is not SignalKind.HOME and signal.direction is not start.direction:
            raise _BadRoute(f"cannot end at '{signal.id}', which is for the other direction")
        return signal.position

    def _trace(self, entry: schema.RouteEntry, signal: Signal, end: Position) -> tuple[Path, list[Passage]]:
        listed = dict.fromkeys(entry.normal, PointPosition.NORMAL)
        listed |= dict.fromkeys(entry.reverse, PointPosition.REVERSE)
        goal = f"'{entry.to}'" if entry.to else "its end"
        spans, passages = [], []
        for passage, span in self.network.legs(
            signal.position, signal.direction, lambda id: listed.get(id, PointPosition.NORMAL)
        ):
            if passage:
                point, lie = passage
                if point.id not in listed:
                    raise _BadRoute(f"meets points '{point.id}', which it does not list, before {goal}")
                if listed.pop(point.id) is not lie:
                    raise _BadRoute(f"trails through points '{point.id}', which must be {lie}")
                passages.append(passage)
            if span.contains(end):
                spans.append(Span(span.track, span.from_m, end.at_m))
                break
            spans.append(span)
        else:
            raise _BadRoute(f"runs off the end of track '{spans[-1].track}' without reaching {goal}")
        if listed:
            raise _BadRoute(f"lists points '{next(iter(listed))}', which it does not run over")
        return Path(spans, signal.direction), passages

    def _circuits_on(self, path: Path, station: str) -> tuple[str, ...]:
        touched = sum(len(self.circuits.touching(span.track, span.low_m, span.high_m)) for span in path.spans)
        if touched > schema.MAX_LIST:
            raise _BadRoute(f"meets more than {schema.MAX_LIST} track circuits")
        circuits = [extent.item for extent in self.circuits.on(path)]
        if not circuits:
            raise _BadRoute("ends where it begins")
        for circuit in circuits:
            if circuit.station != station:
                raise _BadRoute(f"runs over circuit '{circuit.id}', which is not in this station")
        if not any(
            span.track == path.end.track and path.end.at_m in (span.from_m, span.to_m)
            for span in circuits[-1].spans
        ):
            raise _BadRoute(f"ends inside circuit '{circuits[-1].id}', not at a joint")
        return tuple(circuit.id for circuit in circuits)


def _own_speeds(entry: schema.RouteEntry, path: Path) -> tuple[Step, ...]:
    ends = list(accumulate(row.length_m for row in entry.speeds))
    if ends and ends[-1] != path.length_m:
        raise _BadRoute(f"its speeds cover {ends[-1]} m, but it is {path.length_m} m long")
    return tuple(Step(end - row.length_m, end, row.kmh) for end, row in zip(ends, entry.speeds, strict=True))
