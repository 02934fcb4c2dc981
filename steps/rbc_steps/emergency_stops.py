"""Emergency stops: where they lie, how they are repeated, and how they are revoked."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

from rbc_core.wire.radio import Message, Mode, ToTrack, ToTrain
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.driving import RUNS_INTO_SECTION_M, drive, drive_or_fail, reach_full_supervision
from rbc_harness.bench.scene import ON_BOUNDARY_M, Actor
from rbc_harness.bench.witness import Find
from rbc_harness.verdicts import Inconclusive, NotApplicable
from rbc_harness.vocabulary import given, then
from rbc_steps.authority import expect_kept, reaches
from rbc_steps.connections import connected
from rbc_steps.kinds import action, check
from rbc_steps.messages import expect_message, find_message, summary
from rbc_steps.placing import train_standing
from rbc_steps.roles import Kind, Place, Point, Where
from rbc_steps.roles.common import EMERGENCY_STOPS
from rbc_steps.roles.terms import numbered
from rbc_steps.track import every_route_set
from rbc_stubs.recording import Received
from rbc_stubs.train.reception import STOP_UNCONDITIONAL

TYPE_B_REPEAT_S = 7.0
REPEATS_WATCHED = 2
STOP_IDENTIFIERS = 16
PAST_SIGNAL_M = 50
LAST_REPORT_BEFORE_M = 20
CONDITIONAL_STOP = Kind("a conditional emergency stop", numbered(ToTrain.CONDITIONAL_EMERGENCY_STOP))


@dataclass
class _MissingStops:
    """Stands between a train's radio and its on-board unit."""

    deliver: Callable[[Received[Message]], None]
    missed: list[Received[Message]] = field(default_factory=list)
    active: bool = True

    def __call__(self, received: Received[Message]) -> None:
        if self.active and received.message.nid in EMERGENCY_STOPS:
            self.missed.append(received)
        else:
            self.deliver(received)


def _repeat_s(bench: Bench) -> float:
    return TYPE_B_REPEAT_S if bench.declaration.type == "B" else bench.declaration.emergency_repeat_s


def _missing(actor: Actor) -> _MissingStops:
    missing = actor.unit.radio.on_message
    if not (isinstance(missing, _MissingStops) and missing.missed):
        raise Inconclusive(f"{actor.name} has missed no emergency stop")
    return missing


def _copies(actor: Actor) -> list[Received[Message]]:
    """The missed stops of the gravest kind. A route that fails may draw one of each."""
    missed = _missing(actor).missed
    kind = max(each.message.nid for each in missed)
    return [each for each in missed if each.message.nid == kind]


def _copy_after(bench: Bench, actor: Actor, earlier: Received[Message]) -> Find[Message]:
    return bench.witness.first(
        actor.unit.radio.inbox,
        lambda each: each.frame > earlier.frame and each.message.nid == earlier.message.nid,
        ever=True,
    )


def _location_m(actor: Actor, stop: Message) -> float | None:
    fix = actor.unit.odometry.fix(stop["NID_LRBG"])
    return None if fix is None else actor.origin_m + fix.at_m + stop.metres("D_EMERGENCYSTOP")


@given("a train in full supervision within a departure route", "一列完全监控模式的列车已驶入发车进路")
def within_departure_route(bench: Bench) -> None:
    """It has started from a platform track, and stands just past the starting signal."""
    actor = train_standing(bench, Where("on a platform track", lambda sites: sites.on_platform()))
    signal_m = bench.scene.piece(bench.scene.own_index).to_m
    every_route_set(bench)
    reach_full_supervision(bench, actor)
    drive_or_fail(bench, actor, signal_m + PAST_SIGNAL_M)
    bench.rig.runtime.run_for(bench.rig.patience_s)
    if bench.scene.site.index_at(actor.front_m) != bench.scene.site.start_index + 1:
        raise Inconclusive("the train gained full supervision only beyond the departure route")


@action("{train:train} runs into {place:place} between two reports", "{train}在两次位置报告之间驶入{place}")
def runs_in_unreported(bench: Bench, train: str, place: Place) -> None:
    """It sends none from just before the place until it is 100 m inside, or has been stopped inside."""
    actor, from_m = connected(bench, train), place.on(bench).from_m
    if actor.front_m > from_m - LAST_REPORT_BEFORE_M:
        raise NotApplicable(f"to gain full supervision, {train} had to reach {place.name}")
    conduct, reports = actor.unit.radio.conduct, (ToTrack.POSITION_REPORT, ToTrack.MA_REQUEST)
    before = conduct.withhold
    conduct.withhold = lambda message: (
        before(message) or (message.nid in reports and actor.front_m > from_m - LAST_REPORT_BEFORE_M)
    )
    try:
        drive(bench, actor, bench.scene.site.path.length_m, from_m + RUNS_INTO_SECTION_M)
    finally:
        conduct.withhold = before
    if actor.front_m <= from_m:
        seen = f"it held up at {bench.scene.describe(actor.front_m)} in mode {actor.unit.mode.name}"
        raise bench.witness.failure(f"{train} to enter {place.name}", seen)


@action("{train:train} misses every emergency stop", "{train}漏收所有紧急停车消息")
def misses_stops(bench: Bench, train: str) -> None:
    """They reach its radio, but it neither obeys nor answers them. It takes other messages as ever."""
    radio = bench.actor(train).unit.radio
    radio.on_message = _MissingStops(radio.on_message)


@action("{train:train} obeys the emergency stop at last", "{train}最终执行并确认紧急停车消息")
def obeys_at_last(bench: Bench, train: str) -> None:
    """It acknowledges each that it has missed, and misses no more."""
    missing = _missing(connected(bench, train))
    missing.active = False
    for stop in {(each.message.nid, each.message["NID_EM"]): each for each in missing.missed}.values():
        missing.deliver(stop)


@action(
    "{train:train} acknowledges an emergency stop that it was never sent",
    "{train}确认一条从未发给它的紧急停车消息",
)
def acknowledges_another(bench: Bench, train: str) -> None:
    """Under an identifier that none of its stops has had."""
    unit = connected(bench, train).unit
    used = {each.message["NID_EM"] for each in unit.radio.inbox if each.message.nid in EMERGENCY_STOPS}
    unused = max(set(range(STOP_IDENTIFIERS)) - used)
    unit.radio.send(
        ToTrack.EMERGENCY_STOP_ACK, unit.position(), NID_EM=unused, Q_EMERGENCYSTOP=STOP_UNCONDITIONAL
    )


@action("the driver of {train:train} waits to acknowledge a trip", "{train}的司机暂不确认冒进")
def waits_to_acknowledge(bench: Bench, train: str) -> None:
    """A tripped train then stays in TR mode."""
    bench.actor(train).train.driver.acknowledges_trip = False


@action("the driver of {train:train} acknowledges the trip", "{train}的司机确认冒进")
def acknowledges_trip(bench: Bench, train: str) -> None:
    """The train reports PT mode. It must be standing in TR mode."""
    unit = connected(bench, train).unit
    if unit.mode is not Mode.TR or unit.body.speed_mps:
        raise Inconclusive(f"{train} is not standing in TR mode")
    unit.enter_mode(Mode.PT)


@check(
    "{train:train} receives a conditional emergency stop at {point:point}",
    "{train}收到停车点为{point}的有条件紧急停车消息",
)
def receives_stop_at(bench: Bench, train: str, point: Point) -> None:
    """Never beyond it, and no further short than the bench's tolerance."""
    actor, point_m = bench.actor(train), point.on(bench)

    def lies_there(message: Message, actor: Actor) -> bool:
        at_m = _location_m(actor, message) if CONDITIONAL_STOP.matches(message, actor) else None
        return at_m is not None and -bench.tolerance.distance_m <= at_m - point_m <= ON_BOUNDARY_M

    def seen() -> str:
        other = find_message(bench, train, CONDITIONAL_STOP, usable=False)()
        if other is None:
            return "no conditional emergency stop"
        at_m = _location_m(actor, other.message)
        if other.refusal or at_m is None:
            return f"one that it could not use, as {other.refusal}"
        return f"one at {bench.scene.describe(at_m)}"

    expected = f"{train} to receive a conditional emergency stop at {point.described(bench)}"
    bench.witness.expect(expected, find_message(bench, train, Kind(expected, lies_there), True), seen)


@then(
    "{train:train} receives {kind:a_message} no later than a repeat would come",
    "{train}最迟在一个重发周期内收到{kind}",
)
def receives_by_next_repeat(bench: Bench, train: str, kind: Kind) -> None:
    """For an emergency stop that could not be delivered when it was due."""
    find = find_message(bench, train, kind, usable=True)
    bench.witness.expect(f"{train} to receive {kind.name}", find, lambda: "none", _repeat_s(bench))


@then(
    "{train:train} keeps a movement authority reaching {point:point}", "{train}保持至少到达{point}的行车许可"
)
def keeps_reaching(bench: Bench, train: str, point: Point) -> None:
    """Once the RBC has had its reaction time."""
    actor, point_m = bench.actor(train), point.on(bench)
    bench.witness.await_answers()
    expected = f"an authority reaching {point.described(bench)}"
    expect_kept(bench, train, expected, lambda held: reaches(bench, actor, held, point_m))


@given("the emergency stop that {train:train} missed has been repeated", "{train}漏收的紧急停车消息已被重发")
def has_been_repeated(bench: Bench, train: str) -> None:
    """At least once. The interval is not judged."""
    actor = bench.actor(train)
    repeat = _copy_after(bench, actor, _copies(actor)[0])
    if not bench.rig.runtime.run_until(repeat, 2 * _repeat_s(bench) + bench.rig.patience_s):
        raise bench.witness.failure(f"a repeat of the emergency stop to {train}", "none")


@then(
    "the emergency stop that {train:train} missed is repeated {count:int} times at the set interval",
    "{train}漏收的紧急停车消息按规定间隔重发{count}次",
)
def repeated_on_time(bench: Bench, train: str, count: int) -> None:
    """Every 7 s for Type B, and as declared for Type A; neither earlier nor later, within the tolerance."""
    actor = bench.actor(train)
    latest = _copies(actor)[0]
    for _ in range(count):
        find = _copy_after(bench, actor, latest)
        event = f"a repeat of the emergency stop to {train}"
        bench.witness.expect_timer(event, find, latest.at_s, _repeat_s(bench), since="the one before")
        latest = find() or latest


@then(
    "the next {count:int} repeats of the emergency stop that {train:train} missed keep its identifier",
    "{train}漏收的紧急停车消息在其后{count}次重发中标识符不变",
)
def repeats_keep_identifier(bench: Bench, count: int, train: str) -> None:
    """Inconclusive if they do not come: whether they were due is another clause's business."""
    actor = bench.actor(train)
    wait_s = 2 * count * _repeat_s(bench) + bench.rig.patience_s
    all_came = bench.rig.runtime.run_until(lambda: len(_copies(actor)) > count, wait_s)
    for earlier, later in pairwise(_copies(actor)):
        was, now = earlier.message["NID_EM"], later.message["NID_EM"]
        if now != was:
            raise bench.witness.failure(f"a repeat with NID_EM {was}", f"NID_EM {now}", later)
    if not all_came:
        raise Inconclusive(f"the emergency stop was not repeated {count} times")


@then("the emergency stop that {train:train} missed is repeated no more", "{train}漏收的紧急停车消息不再重发")
def repeated_no_more(bench: Bench, train: str) -> None:
    """For two intervals. One that was on its way within the reaction time does not count."""
    actor, witness = bench.actor(train), bench.witness
    stop, from_s = _copies(actor)[-1].message, witness.stimulus_s + bench.rig.patience_s
    witness.forbid(
        f"no further repeat of the emergency stop to {train}",
        witness.first(
            actor.unit.radio.inbox,
            lambda each: (
                each.at_s > from_s
                and each.message.nid == stop.nid
                and each.message["NID_EM"] == stop["NID_EM"]
            ),
        ),
        lambda each: f"{summary(each.message)} again",
        REPEATS_WATCHED * _repeat_s(bench),
    )


@then(
    "the latest emergency stop of {train:train} is revoked under its own identifier",
    "{train}最近的紧急停车消息以同一标识符取消",
)
def revoked_by_identifier(bench: Bench, train: str) -> None:
    """Inconclusive if nothing is revoked: whether that was due is another clause's business."""
    inbox = bench.actor(train).unit.radio.inbox
    stops = [each for each in inbox if each.message.nid in EMERGENCY_STOPS]
    if not stops:
        raise Inconclusive(f"{train} has received no emergency stop")
    identifier = stops[-1].message["NID_EM"]

    def revocations() -> list[Received[Message]]:
        later = (each for each in inbox if each.frame > stops[-1].frame)
        return [each for each in later if each.message.nid == ToTrain.EMERGENCY_STOP_REVOCATION]

    if not bench.rig.wait(revocations):
        raise Inconclusive(f"{train} has received no revocation to judge")
    bench.witness.stimulus_given()
    bench.witness.expect(
        f"a revocation with NID_EM {identifier}",
        lambda: next((each for each in revocations() if each.message["NID_EM"] == identifier), None),
        lambda: f"NID_EM {revocations()[0].message['NID_EM']}",
    )


@check("every emergency stop of {train:train} is revoked", "{train}的紧急停车消息全部被取消")
def all_revoked(bench: Bench, train: str) -> None:
    """So that it can take an authority again."""
    kind = Kind("a revocation of an emergency stop", numbered(ToTrain.EMERGENCY_STOP_REVOCATION))
    expect_message(bench, train, kind)
    standing = bench.actor(train).unit.supervision.emergency_stops
    if not bench.rig.wait(lambda: not standing):
        raise bench.witness.failure(f"no emergency stop against {train}", f"NID_EM {min(standing)} stands")


@given("{train:train} has not passed {point:point}", "{train}尚未越过{point}")
def has_not_passed(bench: Bench, train: str, point: Point) -> None:
    """Some RBCs grant full supervision only further on, and the scenario cannot then be staged."""
    if bench.actor(train).front_m > point.on(bench):
        raise NotApplicable(f"{train} had to pass {point.name} to gain full supervision")
