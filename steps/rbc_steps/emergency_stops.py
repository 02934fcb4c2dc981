"""Emergency stops: where they lie, the trip that follows, and their revocation."""

from rbc_core.wire.radio import Message, Mode, ToTrack, ToTrain
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.driving import RUNS_INTO_SECTION_M, drive, drive_or_fail, reach_full_supervision
from rbc_harness.bench.scene import ON_BOUNDARY_M, Actor
from rbc_harness.verdicts import Inconclusive, NotApplicable
from rbc_harness.vocabulary import given, then
from rbc_steps.authority import expect_kept, reaches
from rbc_steps.connections import connected
from rbc_steps.kinds import action, check
from rbc_steps.messages import expect_message, find_message
from rbc_steps.placing import train_standing
from rbc_steps.roles import Kind, Place, Point, Where
from rbc_steps.roles.common import EMERGENCY_STOPS
from rbc_steps.roles.terms import numbered
from rbc_steps.track import every_route_set
from rbc_stubs.recording import Received

PAST_SIGNAL_M = 50
LAST_REPORT_BEFORE_M = 20
CONDITIONAL_STOP = Kind("a conditional emergency stop", numbered(ToTrain.CONDITIONAL_EMERGENCY_STOP))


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
    "{train:train} keeps a movement authority reaching {point:point}", "{train}保持至少到达{point}的行车许可"
)
def keeps_reaching(bench: Bench, train: str, point: Point) -> None:
    """Once the RBC has had its reaction time."""
    actor, point_m = bench.actor(train), point.on(bench)
    bench.witness.await_answers()
    expected = f"an authority reaching {point.described(bench)}"
    expect_kept(bench, train, expected, lambda held: reaches(bench, actor, held, point_m))
    if not actor.unit.session.established:
        raise bench.witness.failure(f"{train} to keep {expected}", "its session ended")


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


@then("{train:train} has been under an emergency stop throughout", "{train}始终处于紧急停车之下")
def stopped_throughout(bench: Bench, train: str) -> None:
    """From its first on: no revocation has left it without one, up to the end of the reaction time."""
    bench.witness.await_answers()
    standing: set[int] | None = None
    for received in bench.actor(train).unit.radio.inbox:
        if received.message.nid in EMERGENCY_STOPS:
            standing = {*(standing or ()), received.message["NID_EM"]}
        elif standing and received.message.nid == ToTrain.EMERGENCY_STOP_REVOCATION:
            standing.discard(received.message["NID_EM"])
            if not standing:
                seen = f"the revocation of NID_EM {received.message['NID_EM']}, and no other stop"
                raise bench.witness.failure(f"an emergency stop to stand against {train}", seen, received)
    if standing is None:
        raise Inconclusive(f"{train} has received no emergency stop")


@given("{train:train} has not passed {point:point}", "{train}尚未越过{point}")
def has_not_passed(bench: Bench, train: str, point: Point) -> None:
    """Some RBCs grant full supervision only further on, and the scenario cannot then be staged."""
    if bench.actor(train).front_m > point.on(bench):
        raise NotApplicable(f"{train} had to pass {point.name} to gain full supervision")
