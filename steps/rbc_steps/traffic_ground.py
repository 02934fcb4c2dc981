"""Heavy traffic on the capacity line: many restrictions, interlockings and neighbours at once."""

from dataclasses import dataclass
from functools import partial

from rbc_core.wire.ground.tsrs import Restriction
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import ON_BOUNDARY_M
from rbc_harness.bench.traffic import Runner
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import then
from rbc_steps.authority import describe_held
from rbc_steps.extents import main_line_extent
from rbc_steps.held_restrictions import is_protected
from rbc_steps.kinds import check
from rbc_steps.restrictions import await_orders
from rbc_steps.traffic import LONGEST_RUN_S, expect_reaching, runners_of
from rbc_stubs.train.track_data import Zone
from rbc_stubs.tsrs import TsrOrder, TsrState

INSIDE_SECTION_M = 200
WELL_WITHIN_REACH_M = 2000
"""An RBC need not ask its neighbour again for each metre that a running train gains."""
SPEEDS_KMH = (120, 160, 200, 250)
MOST_AHEAD_OF_A_TRAIN = 5
ANSWERS_TO_JOIN_AUTHORITIES = 4


@dataclass(frozen=True)
class _Imposed:
    runner: Runner
    from_m: float
    to_m: float
    order: TsrOrder

    def is_held(self) -> bool:
        due = Zone(self.from_m, self.to_m, self.order.restriction.speed_kmh)
        return self.runner.end_m >= self.to_m and is_protected(self.runner.actor, due)


def _imposed(bench: Bench) -> list[_Imposed]:
    return []


def _blocks_within_authority(runner: Runner) -> list[int]:
    """Not the next one, which the train may be entering."""
    ends_m = runner.scene.site.boundaries_m
    return [
        index for index in runner.blocks_ahead()[1:] if ends_m[index + 1] <= runner.end_m + INSIDE_SECTION_M
    ]


def _blocks_in_one_area(runner: Runner) -> list[int]:
    blocks, segments = _blocks_within_authority(runner), runner.scene.site.segments
    return [index for index in blocks if segments[index].cbi == segments[blocks[0]].cbi]


def _impose(bench: Bench, runner: Runner, index: int) -> _Imposed:
    piece, tsrs = runner.scene.piece(index), bench.rig.tsrs
    from_m, to_m = piece.from_m + INSIDE_SECTION_M, piece.to_m - INSIDE_SECTION_M
    extent = main_line_extent(bench, *map(runner.scene.site.path.position_at, (from_m, to_m)))
    order = tsrs.impose(Restriction(tsrs.next_number(), bench.rng.choice(SPEEDS_KMH), extent))
    return _Imposed(runner, from_m, to_m, order)


@check("the RBC takes {count:int} restrictions ahead of the trains", "RBC接受列车前方的{count}个临时限速")
def takes_restrictions(bench: Bench, count: int) -> None:
    """In turn, each in a block section of its own within an authority, and at most five to a train."""
    imposed = bench.kept(_imposed)
    places = [
        (runner, blocks[turn])
        for turn in range(MOST_AHEAD_OF_A_TRAIN)
        for runner in runners_of(bench)
        if turn < len(blocks := _blocks_within_authority(runner)[::-1])
    ]
    if len(places) < count:
        raise Inconclusive(f"the trains' authorities have room for {len(places)} restrictions only")
    for runner, index in places[:count]:
        imposed.append(_impose(bench, runner, index))
        await_orders(bench, [imposed[-1].order], TsrState.IN_FORCE)
    bench.witness.stimulus_given()


@then("each of those restrictions is held by the train that it concerns", "每个临时限速均已送达相应的列车")
def restrictions_held(bench: Bench) -> None:
    """All at once, each over its whole extent and at no more than its speed."""
    if not (imposed := bench.kept(_imposed)):
        raise Inconclusive("no earlier step has imposed them")
    bench.rig.wait(lambda: all(each.is_held() for each in imposed))
    for each in imposed:
        if not each.is_held():
            place = each.runner.scene.describe(each.from_m)
            expected = (
                f"{each.runner.actor.name} to hold {each.order.restriction.speed_kmh} km/h from {place}"
            )
            held = sum(other.is_held() for other in imposed)
            raise bench.witness.failure(
                expected, f"it did not; {held} of {len(imposed)} restrictions were held"
            )


@then(
    "an occupation reported by each of {count:int} CBIs at once cuts back the authority over it",
    "{count}个联锁同时各报告一处占用，相应的行车许可均被缩短",
)
def each_cbi_heeded(bench: Bench, count: int) -> None:
    """In each area, the last block section that a train in it holds there. They stay occupied."""
    chosen = {
        runner.scene.site.segments[blocks[-1]].cbi: (runner, runner.scene.piece(blocks[-1]))
        for runner in runners_of(bench)
        if (blocks := _blocks_in_one_area(runner))
    }
    if len(chosen) < count:
        raise Inconclusive(f"authorities lie in the areas of {len(chosen)} CBIs only")
    bench.rig.world.stray_occupations.update(
        piece.segment.circuits[0] for _, piece in chosen.values() if piece.segment
    )
    bench.rig.report_track()
    bench.rig.wait(
        lambda: all(runner.end_m <= piece.from_m + ON_BOUNDARY_M for runner, piece in chosen.values())
    )
    for cbi, (runner, piece) in chosen.items():
        if runner.end_m > piece.from_m + ON_BOUNDARY_M:
            with bench.at(runner.scene):
                expected = f"{runner.actor.name} to be kept out of {piece.name}, occupied by {cbi}'s report"
                raise bench.witness.failure(expected, describe_held(bench, runner.actor))


@then(
    "authorities reach into the areas of {count:int} neighbours at once",
    "行车许可同时延伸进入{count}个相邻RBC的管辖范围",
)
def each_neighbour_used(bench: Bench, count: int) -> None:
    """The first train on each track is being handed over. It must be near enough to the border."""
    firsts = [runner for runner in runners_of(bench) if runner.leader is None]
    near_m = bench.declaration.max_authority_m - WELL_WITHIN_REACH_M
    deadline_s = bench.rig.runtime.now() + LONGEST_RUN_S
    while bench.rig.runtime.now() < deadline_s and any(
        each.actor.unit.body.speed_mps and each.first_beyond_m - each.actor.front_m > near_m
        for each in firsts
    ):
        bench.rig.runtime.run_for(bench.rig.patience_s)
    reach_m = bench.declaration.max_authority_m
    firsts = [each for each in firsts if each.first_beyond_m - each.actor.front_m < reach_m]
    if len(firsts) < count:
        raise Inconclusive(f"only {len(firsts)} trains are near enough to a border")
    for runner in firsts:
        runner.actor.unit.request_authority()
    bench.rig.wait(partial(_all_across, firsts), ANSWERS_TO_JOIN_AUTHORITIES)
    for runner in firsts:
        expect_reaching(bench, runner, runner.first_beyond_m, "beyond the border")


def _all_across(runners: list[Runner]) -> bool:
    return all(runner.end_m > runner.border_m + ON_BOUNDARY_M for runner in runners)
