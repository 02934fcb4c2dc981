"""Who held which of the device's sections, and when. Use `record.derived(holdings_of)`."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from rbc_core.line import Segment
from rbc_harness.monitors.base import Record
from rbc_harness.monitors.track.authority import Authority, Front, Section, name_of
from rbc_harness.monitors.track.offers import offers_of
from rbc_harness.monitors.track.standing import authorities_of


class Cover(NamedTuple):
    """One authority over one section, for as long as its end stayed at `end_m`."""

    from_s: float
    until_s: float
    authority: Authority
    section: Section
    end_m: float

    def front_at(self, at_s: float) -> Front | None:
        train = self.authority.train
        return self.authority.front_at(train.report_at(at_s)) if train else None

    @property
    def is_on_sight(self) -> bool:
        return self.authority.is_on_sight(self.section.from_m, self.section.to_m)

    @property
    def place(self) -> str:
        return f"{name_of(self.section.segment)} (from {self.authority.describe(self.section.from_m)})"


@dataclass
class Holding:
    """A section that one authority after another covered without a break."""

    segment: Segment
    covers: list[Cover]

    @property
    def from_s(self) -> float:
        return self.covers[0].from_s

    @property
    def until_s(self) -> float:
        return self.covers[-1].until_s

    def cover_at(self, at_s: float) -> Cover:
        return self.covers[max(bisect_right(self.covers, at_s, key=lambda each: each.from_s) - 1, 0)]


def all_authorities(record: Record) -> Iterator[list[Authority]]:
    """Those of each train, and those for each train at a neighbour."""
    yield from record.derived(authorities_of).values()
    yield from record.derived(offers_of).values()


def holdings_of(record: Record) -> list[Holding]:
    holdings = []
    for authorities in all_authorities(record):
        latest: dict[Segment, Holding] = {}
        for cover in _covers(record, authorities):
            segment = cover.section.segment
            if (holding := latest.get(segment)) and holding.until_s >= cover.from_s:
                holding.covers.append(cover)
            else:
                latest[segment] = Holding(segment, [cover])
                holdings.append(latest[segment])
    return holdings


def _covers(record: Record, authorities: list[Authority]) -> Iterator[Cover]:
    for authority in authorities:
        for from_s, until_s, end_m in authority.reaches():
            for section in authority.sections if from_s < until_s else ():
                if section.segment.rbc == record.rbc and section.begins_before(end_m):
                    yield Cover(from_s, min(until_s, record.end_s), authority, section, end_m)


def engine_of(authority: Authority) -> int:
    return authority.train.engine if authority.train else authority.message["NID_ENGINE"]


def title_of(authority: Authority) -> str:
    if authority.train:
        return f"the MA of {authority.train}"
    return f"the route information for engine {engine_of(authority)}"


def account_of(authority: Authority, end_m: float, at_s: float) -> str:
    """How far it reached at that time, and where its train was."""
    words = f"at {at_s:.1f} s it reached {authority.describe(end_m)}, as sent at {authority.at_s:.1f} s"
    report = authority.train.report_at(at_s) if authority.train else None
    if report and (front := authority.front_at(report)):
        words += f"; the train had reported {authority.describe(front.estimated_m)} at {report.at_s:.1f} s"
    return words
