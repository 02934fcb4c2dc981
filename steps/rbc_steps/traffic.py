"""Heavy traffic on the capacity line: putting many trains there, and judging what each is given."""

from functools import partial

from rbc_core.wire.radio import Mode
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.driving import ANSWERS_BEFORE_GIVING_UP, reach_full_supervision, wholly_across_m
from rbc_harness.bench.traffic import STOPS_BEFORE_BORDER_M, Runner, Traffic
from rbc_harness.setup.capacity import CAPACITY_LINE
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import given, then
from rbc_steps.authority import describe_held
from rbc_steps.capacity import ANSWERS_TO_REGISTER, CALLS_AT_ONCE
from rbc_steps.kinds import action, check
from rbc_steps.roles import Duration
from rbc_stubs.train.session import Session, Stage
from rbc_stubs.world import DETECTION_S

LONGEST_RUN_S = 600
ASKS_EVERY_S = 10


def runners_of(bench: Bench) -> list[Runner]:
    if not (runners := bench.kept(Traffic).runners):
        raise Inconclusive("no earlier step has put trains on the capacity line")
    return runners


def expect_reaching(bench: Bench, runner: Runner, point_m: float, why: str) -> None:
    """It asks, unless it holds enough already. Each train in turn has the whole reaction time."""
    actor = runner.actor

    def reaches() -> bool:
        return runner.end_m >= point_m - bench.tolerance.distance_m

    if not reaches() and actor.unit.radio.up:
        actor.unit.request_authority()
    if not bench.rig.wait(reaches):
        with bench.at(runner.scene):
            expected = f"{actor.name} to hold an authority reaching {runner.scene.describe(point_m)}, {why}"
            raise bench.witness.failure(expected, describe_held(bench, actor))


def _drive_on(runner: Runner) -> None:
    runner.actor.train.driver.stop_at_m = runner.border_m - STOPS_BEFORE_BORDER_M - runner.actor.origin_m


@given("the capacity line, with every main route set", "容量测试线路，正线进路均已办理", CAPACITY_LINE)
def capacity_line(bench: Bench) -> None:
    """The scenario runs on the RBC that is loaded with the line of `rbclab line generate`."""
    traffic, rig = bench.kept(Traffic), bench.rig
    for track in traffic.tracks:
        for segment in traffic.own_segments(track):
            if segment.is_route:
                rig.cbis[segment.cbi or ""].interlocking.set_route(segment)
    rig.report_track()


@action("{count:int} trains stand spread over the line", "{count}列列车分布在全线")
def trains_spread(bench: Bench, count: int) -> None:
    """Evenly, from the first block section of each track on. They have not called the RBC."""
    traffic = bench.kept(Traffic)
    for number, track in enumerate(traffic.tracks):
        blocks, share = traffic.own_blocks(track), len(range(number, count, len(traffic.tracks)))
        if 2 * share > len(blocks):
            raise Inconclusive(f"the line has no room for {count} trains")
        traffic.place(track, [blocks[place * len(blocks) // share] for place in range(share)])


@action("a train stands in the area of each CBI", "每个联锁区域内各有一列列车")
def train_for_each_cbi(bench: Bench) -> None:
    """In its first block section on one track."""
    traffic, unvisited = bench.kept(Traffic), set(bench.rig.cbis)
    for track in traffic.tracks:
        firsts = {track.site.segments[index].cbi: index for index in reversed(traffic.own_blocks(track))}
        traffic.place(track, [index for cbi, index in firsts.items() if cbi in unvisited])
        unvisited -= firsts.keys()


@action("a train stands before each border", "每个RBC边界前各有一列列车")
def train_for_each_border(bench: Bench) -> None:
    """In the third block section from it, about to leave the RBC's area."""
    traffic = bench.kept(Traffic)
    for track in traffic.tracks:
        traffic.place(track, traffic.own_blocks(track)[-3:-2])


@action("every train registers", "所有列车完成注册")
def register_all(bench: Bench) -> None:
    """Five at a time."""
    runners = runners_of(bench)
    sessions = [runner.actor.unit.session for runner in runners]
    for start in range(0, len(sessions), CALLS_AT_ONCE):
        for session in sessions[start : start + CALLS_AT_ONCE]:
            session.go_to(Stage.REGISTERED)
        called = sessions[: start + CALLS_AT_ONCE]
        if not bench.rig.wait(partial(_all_registered, called), ANSWERS_TO_REGISTER):
            registered = sum(session.stage is Stage.REGISTERED for session in called)
            raise bench.witness.failure(
                f"{len(runners)} trains to be registered", f"it stopped at {registered}"
            )


def _all_registered(sessions: list[Session]) -> bool:
    return all(session.stage is Stage.REGISTERED for session in sessions)


@check("every train can be brought into full supervision", "所有列车均能进入完全监控模式")
def all_supervised(bench: Bench) -> None:
    """They register five at a time, and ask. If need be a driver confirms a free track, or creeps on."""
    register_all(bench)
    runners = runners_of(bench)
    for runner in runners:
        runner.actor.train.driver.confirms_track_free = True
    for runner in (waiting := _without_supervision_after_asking(bench, runners)):
        if runner.actor.unit.mode is Mode.SB:
            runner.actor.unit.enter_mode(Mode.OS)
    _creep_on(bench, _without_supervision_after_asking(bench, waiting))
    for runner in _without_supervision_after_asking(bench, waiting):
        with bench.at(runner.scene):
            reach_full_supervision(bench, runner.actor)


def _without_supervision_after_asking(bench: Bench, runners: list[Runner]) -> list[Runner]:
    units = [each.actor.unit for each in runners]
    for unit in units:
        if unit.mode is not Mode.FS and unit.radio.up:
            unit.request_authority()
    bench.rig.wait(lambda: all(unit.mode is Mode.FS for unit in units), ANSWERS_BEFORE_GIVING_UP)
    return [each for each in runners if each.actor.unit.mode is not Mode.FS]


def _creep_on(bench: Bench, runners: list[Runner]) -> None:
    """All at once: one after the other, 60 trains would keep a real bench busy for hours."""
    runtime, moving = bench.rig.runtime, bool(runners)
    for runner in runners:
        actor = runner.actor
        actor.train.driver.stop_at_m = wholly_across_m(runner.scene, actor) - actor.origin_m
    deadline_s = runtime.now() + LONGEST_RUN_S
    while moving and runtime.now() < deadline_s:
        runtime.run_for(bench.rig.patience_s)
        moving = any(each.actor.unit.body.speed_mps for each in runners)


@action("every train runs for {duration:duration}", "所有列车运行{duration}")
def all_run(bench: Bench, duration: Duration) -> None:
    """As fast as its authority allows. It keeps going afterwards, but stops short of the border."""
    for runner in runners_of(bench):
        _drive_on(runner)
    bench.rig.runtime.run_for(duration(bench.declaration))


@then("CTC has every train in its table", "CTC的列车表中包含所有列车")
def all_at_ctc(bench: Bench) -> None:
    """As registered, each with a report."""
    runners, table = runners_of(bench), bench.rig.ctc

    def missing() -> list[str]:
        entries = ((each.actor.name, table.trains.get(each.actor.unit.engine)) for each in runners)
        return [name for name, entry in entries if entry is None or entry.report is None]

    if not bench.rig.wait(lambda: not missing()):
        raise bench.witness.failure(
            f"CTC to be told of {len(runners)} trains", f"nothing of {', '.join(missing())}"
        )


@then("every train holds all the authority that is free for it", "每列列车均获得其前方全部可用的行车许可")
def all_hold_enough(bench: Bench) -> None:
    """Up to the train ahead, a route that is not set, the border or the declared length, as of just now."""
    traffic, runners = bench.kept(Traffic), runners_of(bench)
    limits_m = [traffic.free_up_to_m(runner) for runner in runners]
    for runner in runners:
        runner.actor.unit.report_position()
    bench.rig.runtime.run_for(DETECTION_S)
    bench.rig.report_track()
    for runner, limit_m in zip(runners, limits_m, strict=True):
        expect_reaching(bench, runner, limit_m, "up to which the track is free")


@then("every authority has been safe, and no train has lost it", "所有行车许可均安全，且没有列车失去行车许可")
def all_safe(bench: Bench) -> None:
    """Each ended with a section, short of the train ahead, and each train is in FS and in contact."""
    traffic = bench.kept(Traffic)
    traffic.watch()
    if traffic.first_fault:
        raise traffic.first_fault
    for runner in runners_of(bench):
        train, unit = runner.actor.train, runner.actor.unit
        if unit.mode is not Mode.FS or train.contact_lost or not unit.radio.up:
            seen = f"it in {unit.mode.name} mode" if unit.mode is not Mode.FS else "it out of contact"
            raise bench.witness.failure(f"{runner.actor.name} to stay in full supervision", seen)


@then(
    "{count:int} block sections are given in authorities as the trains run on",
    "列车继续运行，{count}个闭塞分区均被分配给行车许可",
)
def sections_given(bench: Bench, count: int) -> None:
    """Different ones, of the RBC's own area. The trains run until each has been within reach."""
    traffic, runners, runtime = bench.kept(Traffic), runners_of(bench), bench.rig.runtime
    deadline_s = runtime.now() + LONGEST_RUN_S
    for runner in runners:
        _drive_on(runner)
    traffic.watch()
    while len(traffic.blocks_given) < count:
        if runtime.now() > deadline_s:
            raise Inconclusive(f"in {LONGEST_RUN_S} s only {len(traffic.blocks_given)} came within reach")
        runtime.run_for(ASKS_EVERY_S)
        all_hold_enough(bench)
        traffic.watch()
