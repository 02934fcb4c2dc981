"""What the signaller, the dispatcher and the driver do along a journey."""

import math
from dataclasses import dataclass

from rbc_core.wire.ground.tsrs import Restriction
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.driving import STANDS_BEFORE_BOUNDARY_M
from rbc_harness.verdicts import Inconclusive, NotApplicable
from rbc_steps.extents import INSIDE_SECTION_M, between
from rbc_steps.handing_over import take_order_from_balises
from rbc_steps.restrictions import desk_of
from rbc_steps.roles.journeys import enters_loop, is_served
from rbc_steps.track import cbi_of
from rbc_stubs.interlocking import RouteRefused
from rbc_stubs.train.track_data import Zone
from rbc_stubs.tsrs import TsrOrder

RESTRICTION_KMH = 200
ROUTES_SET_AHEAD_M = 8000
LONG_NOTICE_M = 11_000
SHORT_NOTICE_M = 5000
"""Some 50 s at the highest speed, so that any RBC has had time to tell the train."""
LIFTED_BEHIND_M = 1000
ENDS_BEYOND_AREA_M = 700
ORDER_FROM_BALISES_M = 2000
DWELL_S = 10.0
ON_PLATFORM_WITHIN_M = 50


@dataclass
class Planned:
    """A restriction, and where the train's front is when it is imposed and cancelled."""

    zone: Zone
    impose_at_m: float
    cancel_at_m: float
    order: TsrOrder | None = None
    cancelled: bool = False


class Plan:
    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._actor = bench.actor()
        site = self._site = bench.scene.site
        served = [index for index, each in enumerate(site.segments) if is_served(each, bench.rig.setup.rbc)]
        loop = next((index for index, each in enumerate(site.segments) if enters_loop(each)), None)
        if loop is None or not served or served[-1] + 1 == len(site.segments):
            raise Inconclusive("the train has not been placed on a journey")
        self.area_m = site.boundaries_m[served[0]], site.boundaries_m[served[-1] + 1]
        self.end_m = min(self.area_m[1] + ENDS_BEYOND_AREA_M, site.path.length_m - STANDS_BEFORE_BOUNDARY_M)
        self.restrictions = self._choose_restrictions()
        self._unset = [index for index in served if site.segments[index].is_route]
        self._starting_signal_m = site.boundaries_m[loop + 1]
        self._leaves_loop_s = math.inf
        to_neighbour = site.segments[served[-1] + 1].rbc not in (None, bench.rig.setup.rbc)
        self._balises_order = to_neighbour and "transition_order" not in bench.declaration.options

    @property
    def next_unset_route(self) -> int | None:
        return self._unset[0] if self._unset else None

    @property
    def is_dwelling(self) -> bool:
        return self._bench.now < self._leaves_loop_s < math.inf

    def carry_out(self) -> None:
        """Whatever is due where the train now is."""
        actor, now_s = self._actor, self._bench.now
        platform_m = self._starting_signal_m - STANDS_BEFORE_BOUNDARY_M
        if not actor.unit.body.speed_mps and actor.front_m > platform_m - ON_PLATFORM_WITHIN_M:
            self._leaves_loop_s = min(self._leaves_loop_s, now_s + DWELL_S)
        may_leave = now_s >= self._leaves_loop_s
        actor.train.driver.stop_at_m = (self.end_m if may_leave else platform_m) - actor.origin_m
        if self._unset:
            signal_m = self._site.boundaries_m[self._unset[0]]
            is_near = signal_m - actor.front_m <= ROUTES_SET_AHEAD_M
            if is_near and (may_leave or signal_m < self._starting_signal_m):
                self._set_route(self._unset.pop(0))
        for planned in self.restrictions:
            self._dispatch(planned)
        if self._balises_order and self.area_m[1] - actor.front_m <= ORDER_FROM_BALISES_M:
            self._balises_order = False
            if not actor.train.reception.handover_orders:
                take_order_from_balises(self._bench, actor)

    def _set_route(self, index: int) -> None:
        route = self._site.segments[index]
        try:
            cbi_of(self._bench, route).interlocking.set_route(route)
        except RouteRefused as refusal:
            raise Inconclusive(str(refusal)) from None

    def _dispatch(self, planned: Planned) -> None:
        bench, front_m, zone = self._bench, self._actor.front_m, planned.zone
        if planned.order is None and front_m >= planned.impose_at_m:
            extent = between(bench, zone.from_m, zone.to_m)
            restriction = Restriction(bench.rig.tsrs.next_number(), RESTRICTION_KMH, extent)
            planned.order = desk_of(bench).impose(restriction)
        elif planned.order and not planned.cancelled and front_m >= planned.cancel_at_m:
            planned.cancelled = True
            bench.rig.tsrs.cancel(planned.order.restriction.number)

    def _choose_restrictions(self) -> list[Planned]:
        """One known from the start, one at short notice, and one that is gone before the train comes."""
        zones = [zone for index in range(len(self._site.segments)) if (zone := self._zone_in(index))][::2]
        if len(zones) < 3:
            raise NotApplicable("the journey has too little fast open line for three speed restrictions")
        early, late, gone = self._bench.rng.sample(zones, 3)
        return [
            Planned(early, 0, early.to_m + LIFTED_BEHIND_M),
            Planned(late, late.from_m - SHORT_NOTICE_M, late.to_m + LIFTED_BEHIND_M),
            Planned(gone, gone.from_m - LONG_NOTICE_M, gone.from_m - SHORT_NOTICE_M),
        ]

    def _zone_in(self, index: int) -> Zone | None:
        line, path, piece = self._bench.line, self._site.path, self._bench.scene.piece(index)
        from_m, to_m = piece.from_m + INSIDE_SECTION_M, piece.to_m - INSIDE_SECTION_M
        segment = self._site.segments[index]
        fits = (
            not segment.is_route
            and self.area_m[0] + LONG_NOTICE_M < from_m < to_m < self.area_m[1]
            and line.tracks[segment.path.start.track].line_number is not None
            and all(step.value > RESTRICTION_KMH for step in line.speeds_on(segment.path))
            and not line.radio_holes_on(path.slice(from_m - LONG_NOTICE_M, to_m))
        )
        return Zone(from_m, to_m, RESTRICTION_KMH) if fits else None
