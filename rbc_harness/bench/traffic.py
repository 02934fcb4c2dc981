"""Many trains on a whole line at once, and a watch on every authority that they are given."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass

from rbc_core.line import Line, Segment
from rbc_core.wire.ground.cbi import RouteState
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.driving import STANDS_BEFORE_BOUNDARY_M
from rbc_harness.bench.scene import ON_BOUNDARY_M, Actor, Scene
from rbc_harness.sites.site import Site
from rbc_harness.verdicts import Failure, Inconclusive
from rbc_stubs.recording import Received
from rbc_stubs.train.track_data import Authority

WATCH_PERIOD_S = 1.0
STOPS_BEFORE_BORDER_M = 500
POSITION_DOUBT_M = 100
"""More than any train's odometry can be out, by the RBC's reckoning."""


@dataclass(eq=False)
class Runner:
    """A train, with the one ahead of it on its track."""

    scene: Scene
    actor: Actor
    leader: Actor | None
    border_m: float
    authorities_seen: int = 0

    @property
    def end_m(self) -> float:
        return self.actor.end_m

    @property
    def first_beyond_m(self) -> float:
        """The end of the first section beyond the border."""
        return next(at_m for at_m in self.scene.site.boundaries_m if at_m > self.border_m)

    def section_start_m(self, at_m: float) -> float:
        boundaries_m = self.scene.site.boundaries_m
        return boundaries_m[max(bisect_right(boundaries_m, at_m) - 1, 0)]

    def blocks_ahead(self) -> list[int]:
        """Indices of the device's block sections beyond the one that it is in."""
        site = self.scene.site
        return [
            index
            for index in range(site.index_at(self.actor.front_m) + 1, len(site.segments))
            if not site.segments[index].is_route and site.boundaries_m[index] < self.border_m
        ]


class Traffic:
    def __init__(self, bench: Bench) -> None:
        self.tracks = [
            Scene(bench.rig, site, bench.rng) for site in _through_runs(bench.line, bench.rig.setup.rbc)
        ]
        self.runners: list[Runner] = []
        self.blocks_given: set[str] = set()
        """The device's block sections that have been in an authority, or where a track's last train began."""
        self.first_fault: Failure | None = None
        self._bench = bench
        bench.rig.undo.append(bench.rig.runtime.call_every(WATCH_PERIOD_S, self.watch).cancel)

    def own_segments(self, track: Scene) -> list[Segment]:
        return [each for each in track.site.segments if each.rbc == self._bench.rig.setup.rbc]

    def own_blocks(self, track: Scene) -> list[int]:
        return [index for index, each in enumerate(self.own_segments(track)) if not each.is_route]

    def place(self, track: Scene, indices: list[int]) -> None:
        """A train near the end of each of these sections."""
        if len(self.runners) + len(indices) > len(self._bench.rig.setup.file.radio.engines):
            raise Inconclusive("the bench file lists too few engines for so many trains")
        border_m, leader = track.site.boundaries_m[len(self.own_segments(track))], None
        for index in sorted(indices, reverse=True):
            front_m = track.piece(index).to_m - STANDS_BEFORE_BOUNDARY_M
            actor = track.place(f"train {len(self.runners) + 1}", front_m)
            self.runners.append(Runner(track, actor, leader, border_m))
            leader = actor
        # No train runs into the rearmost's section, and an RBC may give an authority only from the next.
        self.blocks_given.update(track.site.segments[index].id for index in sorted(indices)[:1])

    def free_up_to_m(self, runner: Runner) -> float:
        """The last section boundary to which nothing keeps the device from giving an authority."""
        bench, site, actor = self._bench, runner.scene.site, runner.actor
        limit_m = min(runner.border_m, actor.front_m + bench.declaration.max_authority_m - POSITION_DOUBT_M)
        if runner.leader:
            limit_m = min(limit_m, _rear_m(runner.leader) - POSITION_DOUBT_M)
        for index in range(site.index_at(actor.front_m) + 1, site.index_at(limit_m) + 1):
            segment = site.segments[index]
            if segment.is_route:
                state = bench.rig.cbis[segment.cbi or ""].interlocking.state(segment.id)
                if state is not RouteState.NORMAL:
                    return site.boundaries_m[index]
        return runner.section_start_m(limit_m)

    def watch(self) -> None:
        for runner in self.runners:
            offers = runner.actor.train.reception.authorities
            for offer in offers[runner.authorities_seen :]:
                self._judge(runner, offer)
            runner.authorities_seen = len(offers)

    def _judge(self, runner: Runner, offer: Received[Authority]) -> None:
        scene, actor, site = runner.scene, runner.actor, runner.scene.site
        end_m = actor.origin_m + offer.message.end_m
        last = min(bisect_left(site.boundaries_m, end_m - ON_BOUNDARY_M), len(site.segments))
        if runner.leader and end_m > runner.section_start_m(_rear_m(runner.leader)) + ON_BOUNDARY_M:
            expected = f"to end short of the section of {runner.leader.name}"
        elif not -ON_BOUNDARY_M <= site.boundaries_m[last] - end_m <= self._bench.tolerance.distance_m:
            expected = "to end where a block section or route ends"
        else:
            if not offer.refusal:
                given = self.own_segments(scene)[site.index_at(actor.front_m) : last]
                self.blocks_given.update(each.id for each in given if not each.is_route)
            return
        self.first_fault = self.first_fault or self._bench.witness.failure(
            f"every authority for {actor.name} {expected}", f"one ending at {scene.describe(end_m)}", offer
        )


def _rear_m(actor: Actor) -> float:
    return actor.front_m - actor.unit.data.length_m


def _through_runs(line: Line, rbc: str) -> Iterator[Site]:
    """Each main track in its normal direction, from the border where it enters the RBC's area to its end."""
    for first in line.segments:
        normal = first.stretch and line.stretches[first.stretch].normal_direction is first.direction
        if normal and first.rbc == rbc and any(each.rbc != rbc for each in line.predecessors(first)):
            run = [first]
            while onward := [each for each in line.successors(run[-1]) if not each.diverging]:
                run.append(onward[0])
            yield Site(tuple(run), 0)
