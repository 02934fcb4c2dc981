"""Transitions between CTCS-2 and CTCS-3 (6.5, 6.3.2.4e, 6.3.2.5e, 6.10.22)."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise

from rbc_core.line import Direction, LevelBoundary, Segment
from rbc_core.wire.radio import Level, Mode, Packet
from rbc_reference import messages
from rbc_reference.conditions import CTCS_2, CTCS_3
from rbc_reference.function import Function
from rbc_reference.location import Leg, Location
from rbc_reference.train import Entry, Session, StopCause, Train

TYPE_B_ENTRY_M = 100
TYPE_B_ENTRY_S = 13.0
MODES_IN_CTCS_2 = (Mode.SN, Mode.SB, Mode.FS, Mode.CO, Mode.OS)


class Levels(Function):
    def install(self) -> None:
        self.announcing: set[tuple[int, Direction]] = {
            (lrbg, boundary.direction)
            for boundary in self.line.level_boundaries.values()
            if boundary.rbc == self.area.id
            for lrbg in self.groups_from_announcement(boundary)
        }

    def groups_from_announcement(self, boundary: LevelBoundary) -> Iterator[int]:
        """The announcement group, and those after it: the conditions for an MA may come late."""
        first = self.line.balise_groups[boundary.entry_announcement]
        sections = list(self.line.segments_at(first.position, boundary.direction))
        for section in sections:
            from_m = section.path.offset_of(first.position) or 0
            yield from (group.nid_lrbg for at_m, group in self.line.groups_on(section.path) if at_m >= from_m)
            sections += [
                each
                for each in self.line.successors(section)
                if each.level == CTCS_2 and each not in sections
            ]

    def is_entering(self, train: Train) -> bool:
        """6.4.5a: an MA is of use to a train in CTCS-2 only on its way into CTCS-3."""
        if train.level != Level.CTCS2 or train.mode not in MODES_IN_CTCS_2:
            return False
        return bool(train.legs) or self.is_announced(train)

    def is_announced(self, train: Train) -> bool:
        """6.5.1a, 6.5.2a"""
        return train.location is not None and (train.lrbg, train.location.direction) in self.announcing

    def may_start_in(self, train: Train, section: Segment) -> bool:
        return section.level == (CTCS_2 if train.level == Level.CTCS2 else CTCS_3)

    def may_start_with(self, train: Train, legs: Sequence[Leg]) -> bool:
        """6.5.2b: a train in CTCS-2 gets no MA until one can cross the boundary."""
        return train.level != Level.CTCS2 or _first_in(CTCS_3, legs) is not None

    def may_pass(self, train: Train, section: Segment, following: Segment) -> bool:
        """An MA runs on into CTCS-2 as far as the CBIs report, so that the train need not slow (6.5.3c)."""
        return following.level <= section.level or train.level == Level.CTCS2

    def has_news_for(self, train: Train) -> bool:
        """An order can fall due while the MA stays as it is."""
        if train.level == Level.CTCS2:
            return train.entry is not None and train.entry.ordered and self.must_stay(train)
        return train.entry is not None and train.entry.ordered and _first_in(CTCS_2, train.legs) is not None

    def orders(self, train: Train, location: Location, origin_m: int) -> list[Packet]:
        """6.5.2e, 6.4.8: they go with the MA, which asks for acknowledgement."""
        if train.level != Level.CTCS2:
            train.entry = None
            return self.exit_order(location, train.legs, origin_m)
        if first := _first_in(CTCS_3, train.legs):
            train.entry = train.entry or Entry(first.segment.path.start)
            train.entry.ordered = True
            return [messages.level_transition(Level.CTCS3, location.q_dir, first.start_m - origin_m)]
        return self.order_to_stay(train, location, origin_m) if self.must_stay(train) else []

    def must_stay(self, train: Train) -> bool:
        """6.5.1b, 6.5.2c: the MA no longer crosses the boundary."""
        short = train.entry is not None and all(leg.segment.level == CTCS_2 for leg in train.legs)
        return short and not self.is_stopped_by_ctc(train)

    def is_stopped_by_ctc(self, train: Train) -> bool:
        """6.10.22: in CTCS-2 the train would escape the stop."""
        return any(stop.cause is StopCause.DISPATCHER for stop in train.stops)

    def order_to_stay(self, train: Train, location: Location, origin_m: int) -> list[Packet]:
        if train.entry is None:
            return []
        train.entry.ordered = False
        at_m = location.front_m - self.past_boundary_m(train.entry, location)
        at_m = at_m if math.isfinite(at_m) else train.legs[-1].end_m
        return [messages.level_transition(Level.CTCS2, location.q_dir, at_m - origin_m)]

    def exit_order(self, location: Location, legs: Sequence[Leg], origin_m: int) -> list[Packet]:
        """6.5.3a. The boundary may lie in a neighbour's area."""
        if first := _first_in(CTCS_2, legs):
            return [messages.level_transition(Level.CTCS2, location.q_dir, first.start_m - origin_m)]
        onward = legs[-1].onward
        if onward and onward.level_order and onward.level_order.at_m < onward.length_m:
            at_m, entry = onward.level_order
            at_m += legs[-1].end_m - origin_m
            return [messages.level_transition(Level(entry["M_LEVELTR"]), location.q_dir, at_m)]
        return []

    def past_boundary_m(self, entry: Entry, location: Location) -> float:
        front = location.front
        if front.track == entry.boundary.track:
            return round((front.at_m - entry.boundary.at_m) * location.direction, 1)
        return math.inf if self.rbc.conditions.governs(front, location.direction) else -math.inf

    def entry_limit_m(self) -> float:
        return TYPE_B_ENTRY_M if self.type_b else self.declared.level_entry_m

    def entry_limit_s(self) -> float:
        return TYPE_B_ENTRY_S if self.type_b else self.declared.level_entry_s

    def has_missed_entry(self, train: Train) -> bool:
        """6.3.2.4e, 6.3.2.5e, at a report. A train with no order to change is left in peace (6.3.2.6b)."""
        entry = train.entry
        if not (entry and entry.ordered and train.location and train.level == Level.CTCS2):
            return False
        past_m = self.past_boundary_m(entry, train.location)
        if past_m >= 0 and not entry.passed:
            entry.passed = True
            self.rbc.timers.after(self.entry_limit_s(), partial(self.on_entry_overdue, train, entry))
        return past_m > self.entry_limit_m()

    def on_entry_overdue(self, train: Train, entry: Entry) -> None:
        waiting = train.entry is entry and entry.ordered and train.level == Level.CTCS2
        if waiting and train.registered and train.session is Session.ESTABLISHED:
            self.rbc.sessions.order_end(train)


def _first_in(level: int, legs: Sequence[Leg]) -> Leg | None:
    """The first leg beyond a boundary into that level."""
    return next(
        (leg for last, leg in pairwise(legs) if last.segment.level != leg.segment.level == level), None
    )
