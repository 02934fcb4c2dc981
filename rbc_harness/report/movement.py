"""Where trains, authorities, occupations and restrictions were, by the same reading as the monitors'."""

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache

from rbc_core.drawing.layout import Layout
from rbc_core.drawing.state import Marked, TrackState, TrainMark
from rbc_core.line import Line, Position, Span
from rbc_core.wire.ground.cbi import CbiMessage, RawStates
from rbc_harness.monitors.base import Record
from rbc_harness.monitors.content.orders import orders_of
from rbc_harness.monitors.track.authority import Authority
from rbc_harness.monitors.track.ground import LOCKED, Ground
from rbc_harness.monitors.track.holdings import all_authorities, engine_of
from rbc_harness.monitors.track.trains import Report, trains_of
from rbc_harness.report.picture import Band, Curve

MOST_TRAINS = 6
MARGIN_M = 400

Spell = tuple[float, float, Marked]


@lru_cache(4)
def _layout(line: Line) -> Layout:
    return Layout(line)


class Movement:
    def __init__(self, record: Record, from_s: float, to_s: float, about: str) -> None:
        """Of many trains, those that `about` names come first."""
        self._record, self._line, self._from_s, self._to_s = record, record.line, from_s, to_s
        self._ground, self._metres = record.derived(Ground), _layout(record.line).common_m
        trains = [each for each in record.derived(trains_of).values() if each.reports_during(from_s, to_s)]
        trains = [each for each in trains if any(one.until_s >= from_s for one in each.connections)]
        named = [each for each in trains if f"engine {each.engine})" in about]
        self._trains = (named or trains)[:MOST_TRAINS] if len(trains) > MOST_TRAINS else trains
        self._fronts = {
            train: [
                (report, front)
                for report in train.reports_during(from_s, to_s)
                if (front := self._front(report))
            ]
            for train in self._trains
        }
        self._authorities = [
            each
            for own in all_authorities(record)
            for each in own
            if each.train in (None, *self._trains) and each.at_s <= to_s and each.until_s >= from_s
        ]
        self._spells = [each for each in self._all_spells() if each[0] <= to_s and each[1] >= from_s]
        places = [front for fronts in self._fronts.values() for _, front in fronts]
        self._tracks = {each.track for each in places} | {
            s.track for each in self._authorities for s in each.path.spans
        }

    def curves(self) -> list[Curve]:
        found = [
            Curve(
                "front",
                train.name,
                [(self._clip(report.at_s), self._metres(front)) for report, front in fronts],
            )
            for train, fronts in self._fronts.items()
            if fronts
        ]
        last: dict[str, Curve] = {}
        for authority in self._authorities:
            label = authority.train.name if authority.train else f"engine {engine_of(authority)}"
            for from_s, until_s, end_m in authority.reaches():
                if from_s > self._to_s or until_s < self._from_s:
                    continue
                at_m = self._end_m(authority, end_m)
                points = [(self._clip(from_s), at_m), (self._clip(until_s), at_m)]
                if label in last and last[label].points[-1][0] == points[0][0]:
                    last[label].points.extend(points)
                else:
                    found.append(Curve("authority" if authority.train else "offer", label, points))
                    last[label] = found[-1]
        return found

    def bands(self, low_m: float, high_m: float) -> Iterator[Band]:
        for from_s, to_s, marked in self._spells:
            ends = [m for span in marked.spans if span.track in self._tracks for m in self._ends(span)]
            if ends and min(ends) < high_m + MARGIN_M and max(ends) > low_m - MARGIN_M:
                times = self._clip(from_s), self._clip(to_s)
                yield Band(marked.kind, marked.label, *times, min(ends), max(ends))  # type: ignore[arg-type]

    def posts(self, low_m: float, high_m: float) -> list[tuple[float, str]]:
        ends = (each.path.end for each in self._line.segments if each.path.end.track in self._tracks)
        found = {round(self._metres(end)): str(self._line.chainage_at(end)) for end in ends}
        return sorted((at_m, words) for at_m, words in found.items() if low_m <= at_m <= high_m)

    def state_at(self, at_s: float) -> TrackState:
        marked = [each for from_s, to_s, each in self._spells if from_s <= at_s < to_s]
        for authority in self._authorities:
            for from_s, until_s, end_m in authority.reaches():
                if from_s <= at_s < until_s:
                    report = authority.train.report_at(at_s) if authority.train else None
                    front_m = authority.offset_of(report.place) if report else None
                    spans = authority.path.slice(min(front_m or 0, end_m), end_m).spans
                    marked.append(Marked("authority", f"engine {engine_of(authority)}", spans))
        trains = [
            TrainMark(train.name, front, int(report.place.direction) if report.place else 0)
            for train, fronts in self._fronts.items()
            for report, front in [each for each in fronts if each[0].at_s <= at_s][-1:]
        ]
        return TrackState(marked, trains)

    def _clip(self, at_s: float) -> float:
        return round(min(max(at_s, self._from_s), self._to_s), 3)

    def _ends(self, span: Span) -> list[float]:
        return [self._metres(Position(span.track, at_m)) for at_m in (span.from_m, span.to_m)]

    def _end_m(self, authority: Authority, end_m: float) -> float:
        known_m = min(max(end_m, 0), authority.path.length_m)
        return self._metres(authority.path.position_at(known_m)) + (end_m - known_m) * authority.direction

    def _front(self, report: Report) -> Position | None:
        if (place := report.place) is None:
            return None
        way = place.direction if place.front_m >= 0 else place.direction.opposite
        return self._line.walk(
            place.group.position,
            way,
            abs(place.front_m),
            lambda id: (
                self._ground.lie(id, place.direction, report.at_s) or self._line.points[id].straight_on
            ),
        ).end

    def _all_spells(self) -> Iterator[Spell]:
        for order in self._record.derived(orders_of):
            yield (
                order.from_s,
                order.until_s,
                Marked("restriction", f"{order.restriction.speed_kmh} km/h", order.spans),
            )
        for reports in list(self._ground.told.values()):
            since: dict[tuple[str, str], float] = {}
            for at_s, _, states in reports:
                now = set(_notable(states)) if states else set()
                for key in since.keys() - now:
                    yield since.pop(key), at_s, self._marked(*key)
                since |= dict.fromkeys(now - since.keys(), at_s)
            yield from ((from_s, math.inf, self._marked(*key)) for key, from_s in since.items())

    def _marked(self, kind: str, id: str) -> Marked:
        line = self._line
        if kind == "route":
            return Marked("route", id, line.routes[id].path.spans)
        return Marked("occupied", id, (line.blocks[id].span,) if kind == "block" else line.circuits[id].spans)


def _notable(states: CbiMessage) -> Iterator[tuple[str, str]]:
    yield from (("route", id) for id, state in states.routes.items() if state in LOCKED)
    blocks: Mapping[str, bool]
    if isinstance(states, RawStates):
        blocks = states.blocks_occupied
        yield from (("circuit", id) for id, occupied in states.circuits_occupied.items() if occupied)
    else:
        blocks = {id: section.occupied for id, section in states.sections.items()}
    yield from (("block", id) for id, occupied in blocks.items() if occupied)
