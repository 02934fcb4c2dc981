"""The times, distances and speeds of a level transition, and the session's end that goes with it."""

import math
from bisect import bisect_left
from dataclasses import dataclass

from rbc_core.wire.radio import Level, Message, Mode
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.driving import LONGEST_RUN_S, drive, drive_or_fail
from rbc_harness.bench.scene import Actor
from rbc_harness.bench.witness import Find
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import then, when
from rbc_steps.authority import describe_held
from rbc_steps.kinds import action
from rbc_steps.roles import Spot
from rbc_steps.roles.levels import EXECUTION_POINT, LEVEL_BOUNDARY
from rbc_stubs.train import dynamics
from rbc_stubs.train.odometry import EXACT
from rbc_stubs.train.reception import orders_session_end
from rbc_stubs.train.track_data import Zone
from rbc_stubs.train.train import STEP_S

TYPE_B_ENTRY_LIMITS = (100, 13.0)
"""Metres and seconds (6.3.2.5e)."""
PASSING_MPS = 20.0
REPORT_EVERY_S = 0.4
NEWS_OF_PASSING_S = 1.0
"""Until reports have shown the RBC the min safe front past the point, and then the time up."""
SURELY_WITHIN_LIMIT = 0.9
MAY_LOSE_KMH = 10
"""To the train's doubt of its position, and to rounding in the speed profile."""
REAR_CLEAR_M = 20


@dataclass
class _Overrun:
    passed_s: float | None = None
    near_limit_s: float = math.inf
    """When the train had used up nine tenths of the distance."""


def _overrun(bench: Bench) -> _Overrun:
    return _Overrun()


def _entry_limits(bench: Bench) -> tuple[float, float]:
    declared = bench.declaration
    return TYPE_B_ENTRY_LIMITS if declared.type == "B" else (declared.level_entry_m, declared.level_entry_s)


def _dismissal(bench: Bench, actor: Actor) -> Find[Message]:
    device = actor.unit.radio.settings.rbc.number
    return bench.witness.first(actor.unit.radio.inbox, lambda each: orders_session_end(each.message, device))


@when(
    "{train:train} stays in CTCS-2 for {percent:int} % of the permitted distance past the execution point",
    "{train}越过执行点后保持CTCS-2级运行容许距离的{percent}%",
)
def overruns(bench: Bench, train: str, percent: int) -> None:
    """The distance is 100 m for Type B, and declared for Type A. It then stands, and reports often."""
    actor, runtime, overrun = bench.actor(train), bench.rig.runtime, bench.kept(_overrun)
    limit_m, limit_s = _entry_limits(bench)
    point_m, run_m = EXECUTION_POINT.on(bench), limit_m * percent / 100
    actor.unit.switches_level, actor.unit.odometry.accuracy = False, EXACT
    # Braking towards a distant limit would let the time run out first, and leave the distance untried.
    aim_m = run_m + limit_m / 2 if percent > 100 else run_m
    drive_or_fail(bench, actor, point_m + max(aim_m, dynamics.braking_distance_m(PASSING_MPS)), point_m)
    overrun.passed_s = passed_s = runtime.now()
    bench.rig.undo.append(runtime.call_every(REPORT_EVERY_S, actor.unit.report_position).cancel)

    def runs(distance_m: float) -> bool:
        half_step_m = PASSING_MPS * STEP_S / 2
        left_s = passed_s + limit_s - runtime.now()
        return runtime.run_until(lambda: actor.front_m >= point_m + distance_m - half_step_m, left_s)

    if percent > 100 and runs(limit_m * SURELY_WITHIN_LIMIT):
        overrun.near_limit_s = runtime.now()
    runs(run_m)
    actor.train.halt()


@then(
    "{train:train} is ordered to end the session as soon as the permitted distance or time is used up",
    "{train}在容许距离或容许时间用尽时收到终止通信会话命令",
)
def dismissed_at_limit(bench: Bench, train: str) -> None:
    """Whichever comes first, and not before. The time is 13 s for Type B, and declared for Type A."""
    actor, witness, overrun = bench.actor(train), bench.witness, bench.kept(_overrun)
    limit_m, limit_s = _entry_limits(bench)
    if overrun.passed_s is None:
        raise Inconclusive(f"no earlier step has taken {train} past the execution point in CTCS-2")
    event, find = f"the order for {train} to end the session", _dismissal(bench, actor)
    if overrun.near_limit_s == math.inf:
        since = "it passed the execution point"
        # The time running out is only the stimulus, which the RBC then has its reaction time to answer.
        extra_s = max(NEWS_OF_PASSING_S, bench.declaration.reaction_s)
        witness.expect_timer(event, find, overrun.passed_s, limit_s, extra_s, since=since)
        return
    expected = f"{event}, {limit_m:g} m past the execution point,"
    order = witness.expect(expected, find, lambda: "none", extra_s=REPORT_EVERY_S)
    if order.at_s < min(overrun.near_limit_s, overrun.passed_s + limit_s - bench.tolerance.time_s):
        seen = f"it before the train had run {limit_m * SURELY_WITHIN_LIMIT:g} m"
        raise witness.failure(f"{expected} and not before", seen, order)


@action("{train:train} runs until its rear is {spot:spot}", "{train}运行至车尾位于{spot}停车")
def runs_until_rear(bench: Bench, train: str, spot: Spot) -> None:
    """Its min safe rear end, with exact odometry from now on."""
    actor = bench.actor(train)
    actor.unit.odometry.accuracy = EXACT
    drive_or_fail(bench, actor, spot.on(bench) + actor.unit.data.length_m + EXACT.doubt_m)


def _end_of_area_m(bench: Bench) -> float:
    track, own = bench.scene.track_ahead(), bench.rig.setup.rbc
    boundary_m = LEVEL_BOUNDARY.on(bench)
    circuits = bench.line.circuits_on(track)
    foreign_m = (from_m for from_m, _, circuit in circuits if from_m >= boundary_m and circuit.rbc != own)
    return min(foreign_m, default=track.length_m)


@when(
    "{train:train} runs out of the RBC's area, unless it is dismissed first",
    "{train}驶离RBC管辖区域或先被命令终止会话",
)
def leaves_area(bench: Bench, train: str) -> None:
    """Out of its CTCS-2 part too, rear and all. Past the end of its authority it goes on sight."""
    actor = bench.actor(train)
    unit, dismissed = actor.unit, _dismissal(bench, actor)
    unit.odometry.accuracy = EXACT
    stop_m = _end_of_area_m(bench) + unit.data.length_m + REAR_CLEAR_M
    actor.train.driver.stop_at_m = stop_m - actor.origin_m
    bench.rig.runtime.run_for(1.0)
    bench.rig.runtime.run_until(lambda: dismissed() or not unit.body.speed_mps, LONGEST_RUN_S)
    if not dismissed():
        actor.train.reception.overriding = True
        unit.enter_mode(Mode.OS)
        if not drive(bench, actor, stop_m) and not dismissed():
            raise Inconclusive(
                f"{train} cannot leave the area: it stands at {bench.scene.describe(actor.front_m)}"
            )


def _free_run(bench: Bench, actor: Actor, to_m: float) -> list[tuple[float, float]]:
    """Places and speeds of a train held back only by the line, the area's end and the declared authority."""
    track, data = bench.scene.track_ahead(), actor.unit.data
    limits = [Zone(*step) for step in bench.line.speeds_on(track)]
    longest_m = max(segment.length_m for segment in bench.scene.site.segments)
    end_m, reach_m = _end_of_area_m(bench), bench.declaration.max_authority_m - longest_m
    run = [(actor.front_m, actor.unit.body.speed_mps)]
    while run[-1][0] < to_m and len(run) < LONGEST_RUN_S / STEP_S:
        front_m, speed_mps = run[-1]
        limit_mps = dynamics.permitted_mps(limits, front_m - data.length_m, front_m)
        limit_mps = min(limit_mps, data.max_kmh / dynamics.KMH_PER_MPS)
        room_m = min(end_m - front_m, reach_m)
        speed_mps, run_m = dynamics.run(speed_mps, limit_mps, room_m, dynamics.SERVICE_BRAKING, STEP_S)
        run.append((front_m + run_m, speed_mps))
    return run


@then("{train:train} can run into CTCS-2 as fast as the line allows", "{train}能以线路允许的速度转入CTCS-2级")
def is_not_slowed(bench: Bench, train: str) -> None:
    """It sets off at full power, and is nowhere more than 10 km/h slower than the line data make it."""
    actor, boundary_m = bench.actor(train), LEVEL_BOUNDARY.on(bench)
    unit, runtime = actor.unit, bench.rig.runtime
    free = _free_run(bench, actor, boundary_m)
    unit.odometry.accuracy = EXACT
    actor.train.driver.stop_at_m = math.inf

    def free_kmh() -> float:
        index = max(bisect_left(free, (actor.front_m, 0.0)) - 1, 0)
        return free[index][1] * dynamics.KMH_PER_MPS

    def is_slow() -> bool:
        return unit.body.speed_mps * dynamics.KMH_PER_MPS < free_kmh() - MAY_LOSE_KMH

    crossed = runtime.run_until(lambda: unit.level is Level.CTCS2 or is_slow(), 2 * len(free) * STEP_S)
    if not crossed or is_slow():
        kmh = unit.body.speed_mps * dynamics.KMH_PER_MPS
        raise bench.witness.failure(
            f"{train} to run at {free_kmh():.0f} km/h at {bench.scene.describe(actor.front_m)}",
            f"it at {kmh:.0f} km/h, with {describe_held(bench, actor)}",
        )
