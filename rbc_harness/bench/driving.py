"""What a driver does over many messages, with whichever of the lawful answers the RBC gives."""

from rbc_core.wire.radio import Mode
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import LEAD, Actor, Scene
from rbc_stubs.train.contacts import Contact
from rbc_stubs.train.session import Stage

STANDS_BEFORE_BOUNDARY_M = 100
"""Well within the 200 m of 6.4.23 and the 250 m of 6.4.12."""
RUNS_INTO_SECTION_M = 100
RUNS_INTO_WINDOW_M = 20
ARRIVED_WITHIN_M = 0.5
ANSWERS_BEFORE_GIVING_UP = 3
LONGEST_RUN_S = 3600

_AWAITED = {
    Stage.OFF: "no safe connection",
    Stage.CALLING: "no answer to its call",
    Stage.OPENING: "no system version in answer to its session start",
    Stage.REPORTING: "neither acceptance nor confirmation of its position report",
    Stage.SENDING_DATA: "no acknowledgement of its train data",
}


def try_to_reach(bench: Bench, actor: Actor, goal: Stage, contact: Contact | None = None) -> bool:
    """Take the start of mission as far as the goal, for as long as the RBC (the device) keeps answering."""
    session = (contact or actor.unit).session
    session.go_to(goal)
    while Stage.OFF < (stage := session.stage) < goal:
        if not bench.rig.wait(lambda: session.stage is not stage, answers=2 if stage is Stage.CALLING else 1):
            break
    return session.stage >= goal


def reach(bench: Bench, actor: Actor, goal: Stage, contact: Contact | None = None) -> None:
    if not try_to_reach(bench, actor, goal, contact):
        expected = f"{actor.name} to be {goal.name.lower().replace('_', ' ')}"
        raise bench.witness.failure(expected, session_progress(actor, contact))


def session_progress(actor: Actor, contact: Contact | None = None) -> str:
    towards = contact or actor.unit
    stage, calls = towards.session.stage, towards.radio.calls
    if calls and calls[-1].ended:
        return f"its call ended ({calls[-1].ended.message})"
    return _AWAITED.get(stage, f"it {stage.name.lower().replace('_', ' ')}")


def drive(bench: Bench, actor: Actor, stop_m: float, until_m: float | None = None) -> bool:
    """Drive towards a stop, but only watch as far as `until_m`. False if the train is held up on the way."""
    body, driver, runtime = actor.unit.body, actor.train.driver, bench.rig.runtime
    driver.stop_at_m = stop_m - actor.origin_m
    deadline_s = runtime.now() + LONGEST_RUN_S

    def is_there() -> bool:
        if until_m is not None:
            return actor.front_m >= until_m
        return not body.speed_mps and actor.front_m >= stop_m - ARRIVED_WITHIN_M

    while not is_there() and runtime.now() < deadline_s:
        before_m = body.odometer_m
        if not bench.rig.wait(is_there, ANSWERS_BEFORE_GIVING_UP) and body.odometer_m == before_m:
            driver.stop_at_m = body.odometer_m
            break
    return is_there()


def drive_or_fail(bench: Bench, actor: Actor, stop_m: float, until_m: float | None = None) -> None:
    if not drive(bench, actor, stop_m, until_m):
        scene = bench.scene
        raise bench.witness.failure(
            f"{actor.name} to reach {scene.describe(stop_m if until_m is None else until_m)}",
            f"it held up at {scene.describe(actor.front_m)} in mode {actor.unit.mode.name}",
        )


def move_up_to_request(bench: Bench, actor: Actor) -> None:
    """To where a track-ahead-free request shows, by the train's own reckoning."""
    unit = actor.unit
    if (window := unit.track_free_window) and not unit.is_asked_if_track_is_free:
        target_m = min(window[0] + RUNS_INTO_WINDOW_M, sum(window) / 2)
        drive(bench, actor, actor.front_m + target_m - unit.odometry.front_m)


def wholly_across_m(scene: Scene, actor: Actor) -> float:
    """With its rear in the next section too, so that it is in just the one that later steps call its own."""
    return (
        scene.piece(scene.site.index_at(actor.front_m)).to_m + actor.unit.data.length_m + RUNS_INTO_SECTION_M
    )


def reach_full_supervision(bench: Bench, actor: Actor) -> None:
    """Ask, and wait. If that is not enough, creep on, on sight where there is no authority."""
    scene, unit, driver = bench.scene, actor.unit, actor.train.driver
    reach(bench, actor, Stage.REGISTERED, unit.in_charge)
    if unit.mode in (Mode.TR, Mode.PT):
        driver.acknowledges_trip = True
        bench.rig.runtime.run_until(lambda: unit.mode is not Mode.TR, LONGEST_RUN_S)
        actor.train.halt()
        bench.rig.wait(unit.start_after_trip, ANSWERS_BEFORE_GIVING_UP)
    confirmed_before, driver.confirms_track_free = driver.confirms_track_free, True
    index = scene.site.index_at(actor.front_m)
    ends_m = scene.site.boundaries_m[index + 1 : index + 3]
    stops_m = sorted([*(end_m - STANDS_BEFORE_BOUNDARY_M for end_m in ends_m), wholly_across_m(scene, actor)])

    def is_supervised_after_asking() -> bool:
        if unit.mode is not Mode.FS and unit.in_charge.radio.up:
            unit.request_authority()
        return bench.rig.wait(lambda: unit.mode is Mode.FS, ANSWERS_BEFORE_GIVING_UP)

    supervised = is_supervised_after_asking()
    if not supervised and unit.mode is Mode.SB:
        unit.enter_mode(Mode.OS)
        supervised = is_supervised_after_asking()
    for stop_m in stops_m:
        window = unit.track_free_window
        if not supervised and window and unit.odometry.front_m < window[0]:
            move_up_to_request(bench, actor)
            supervised = is_supervised_after_asking()
        if not supervised and actor.front_m < stop_m < scene.site.path.length_m:
            drive(bench, actor, stop_m)
            supervised = is_supervised_after_asking()
    driver.confirms_track_free = confirmed_before
    if not supervised:
        seen = f"it in mode {unit.mode.name} at {scene.describe(actor.front_m)}"
        raise bench.witness.failure(f"{actor.name} to be given full supervision", seen)
    if actor.name == LEAD:
        scene.own_index = scene.site.index_at(actor.front_m)
