"""Stimuli amid a timetable's traffic, each timed from the peer's message to the train's."""

from collections import deque
from collections.abc import Callable, Iterator

from rbc_core.wire.ground.tsrs import Restriction, TsrCommand, TsrStage
from rbc_core.wire.radio import Mode
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import ON_BOUNDARY_M, Actor, Piece
from rbc_harness.load.service import Service
from rbc_harness.load.timetable import Working
from rbc_harness.results.model import Reaction
from rbc_steps.extents import main_line_extent
from rbc_steps.held_restrictions import is_protected
from rbc_steps.restrictions import await_orders, cancel_orders
from rbc_stubs.train.dynamics import braking_distance_m
from rbc_stubs.train.track_data import Zone
from rbc_stubs.tsrs import TsrOrder, TsrState

SPEEDS_KMH = (200, 250)
INSIDE_SECTION_M = 200
BEYOND_BRAKING_M = 2000
"""So that no shortened authority makes a train brake hard, or trips it."""


class Probes:
    def __init__(self, bench: Bench, service: Service, restrictions: int) -> None:
        self._bench, self._service, self._most = bench, service, restrictions
        self._stops_outright = False
        self.imposed: deque[tuple[str, TsrOrder]] = deque()
        self.timed: list[tuple[Reaction, float, float]] = []
        """What, when, and how long it took."""

    def occupy(self) -> None:
        """A block section within an authority shows occupied, until the train has been told."""
        rig = self._bench.rig
        if self._stops_outright or not (places := list(self._places())):
            return
        working, actor, piece = self._bench.rng.choice(places)
        assert piece.segment
        circuit, cbi = piece.segment.circuits[0], rig.cbis[piece.segment.cbi or ""]
        rig.world.stray_occupations.add(circuit)
        rig.world.changed()
        rig.wait(lambda: cbi.up_to_date)
        self._time(
            "occupation",
            cbi.last_sent_s,
            lambda: actor.end_m <= piece.from_m + ON_BOUNDARY_M or actor.unit.mode is Mode.TR,
            f"{working.name} to be kept out of {piece.name}, which is occupied",
        )
        # Type A may choose an unconditional stop. More of them would take the traffic off the line.
        if actor.unit.mode is Mode.TR and self._bench.declaration.type == "A":
            self._stops_outright = True
            self._service.excuse_trip(working)
            self._bench.remarks.append("The RBC answers an occupation with a trip, so only one was timed.")
        rig.world.stray_occupations.discard(circuit)
        rig.world.changed()

    def restrict(self) -> None:
        """A new restriction within an authority. Once there are enough, it replaces the oldest."""
        bench, tsrs, taken = self._bench, self._bench.rig.tsrs, {id for id, _ in self.imposed}
        if len(self.imposed) == self._most:
            if not self._most:
                return
            cancel_orders(bench, [self.imposed.popleft()[1]])
        places = [each for each in self._places() if each[2].segment and each[2].segment.id not in taken]
        if not places:
            return
        working, actor, piece = bench.rng.choice(places)
        zone = Zone(
            piece.from_m + INSIDE_SECTION_M, piece.to_m - INSIDE_SECTION_M, bench.rng.choice(SPEEDS_KMH)
        )
        extent = main_line_extent(bench, *map(working.track.site.path.position_at, zone[:2]))
        mark = bench.trace.mark()
        order = tsrs.impose(Restriction(tsrs.next_number(), int(zone.value), extent))
        assert piece.segment
        self.imposed.append((piece.segment.id, order))
        bench.rig.wait(lambda: order.state is not TsrState.VERIFYING, answers=2)
        executed = (
            each.at_s
            for each in bench.trace.entries[mark:]
            if isinstance(each.content, TsrCommand) and each.content.stage is TsrStage.EXECUTE
        )
        if (sent_s := next(executed, None)) is not None:
            expected = f"{working.name} to hold {zone.value} km/h in {piece.name}"
            self._time("restriction", sent_s, lambda: is_protected(actor, zone), expected)
        await_orders(bench, [order], TsrState.IN_FORCE)

    def _time(self, what: Reaction, sent_s: float, done: Callable[[], bool], expected: str) -> None:
        rig = self._bench.rig
        if not rig.wait(done, answers=2):
            raise self._bench.witness.failure(expected, f"it was not after {2 * rig.patience_s:g} s")
        self.timed.append((what, sent_s, rig.runtime.now() - sent_s))

    def _places(self) -> Iterator[tuple[Working, Actor, Piece]]:
        """The device's block sections that lie wholly within an authority, well ahead of its train."""
        for working in self._service.running:
            actor = working.actor
            assert actor
            site = working.track.site
            near_m = actor.front_m + braking_distance_m(actor.unit.body.speed_mps) + BEYOND_BRAKING_M
            far_m = min(actor.end_m + ON_BOUNDARY_M, working.ends_m)
            for index in range(site.index_at(min(near_m, far_m)) + 1, site.index_at(far_m)):
                if not site.segments[index].is_route:
                    yield working, actor, working.track.piece(index)
