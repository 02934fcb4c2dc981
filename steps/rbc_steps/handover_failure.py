"""How the RBC treats a train whose handover has gone wrong.

A silence shows only if there is something to answer. So the train repeats its train data meanwhile, which an
RBC that still serves it must acknowledge (6.13.3).
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import pairwise

from rbc_core.wire.radio import BetweenRbcs, Message, ToTrack, ToTrain
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import ON_BOUNDARY_M, Actor
from rbc_harness.bench.witness import Find
from rbc_harness.verdicts import Failure, Inconclusive
from rbc_harness.vocabulary import then
from rbc_steps import messages, neighbour
from rbc_steps.authority import describe, describe_held, end_of
from rbc_steps.connections import connected
from rbc_steps.kinds import action
from rbc_steps.neighbour import (
    PRE_ANNOUNCEMENT,
    find_from_device,
    neighbour_of,
)
from rbc_steps.out_of_contact import bearing_silence
from rbc_steps.roles import Duration, Point
from rbc_steps.roles.borders import crossing
from rbc_steps.roles.handing_over import timeout_s
from rbc_stubs.neighbour.conduct import Acknowledging
from rbc_stubs.recording import Received

PROBE_EVERY_S = 0.5
SILENCE_WATCHED_S = 10.0
LONGEST_START_S = {"pre_announcement": 9.0, "route_request": 16.0}


def _probe(actor: Actor) -> None:
    unit = actor.unit
    unit.radio.send(ToTrack.TRAIN_DATA, unit.position(), unit.data.packet())


@contextmanager
def _probing(bench: Bench, probe: Callable[[], None]) -> Iterator[None]:
    probe()
    timer = bench.rig.runtime.call_every(PROBE_EVERY_S, probe)
    try:
        yield
    finally:
        timer.cancel()


def _cut(bench: Bench, actor: Actor, point_m: float) -> Find[Message]:
    """The first message since the stimulus that left the train with no authority past the point."""
    return lambda: next(
        (
            change
            for change, held in actor.train.reception.changes
            if change.frame > bench.witness.window_frame
            and not (held and end_of(actor, held) > point_m + ON_BOUNDARY_M)
        ),
        None,
    )


def _require_lasting(bench: Bench, actor: Actor, cut: Received[Message], point_m: float) -> None:
    """The train asks for more, and must not get back what was taken."""
    if actor.unit.radio.up:
        actor.unit.request_authority()
    bench.witness.confirm_lasting(
        f"the authority of the train to stay short of {bench.scene.describe(point_m)}",
        bench.witness.first(
            actor.train.reception.authorities,
            lambda each: each.frame > cut.frame and end_of(actor, each.message) > point_m + ON_BOUNDARY_M,
        ),
        lambda each: f"a new one {describe(bench, actor, each.message)}",
    )


def _expect_given_up(
    bench: Bench,
    start_s: float,
    period_s: float,
    since: str,
    may_be_early: bool = False,
    cut_to_m: float | None = None,
    neighbour_too: bool = False,
) -> None:
    """Silence towards the first train, or if `cut_to_m` is given an authority that ends by that place."""
    actor, witness, runtime = bench.actor(), bench.witness, bench.rig.runtime
    began_s, tolerance_s = runtime.now(), bench.tolerance.time_s
    latest_s = start_s + period_s + tolerance_s
    cut = _cut(bench, actor, cut_to_m) if cut_to_m is not None else lambda: None
    drained_s = latest_s + bench.declaration.reaction_s
    late_probes: set[int] = set()

    def is_late(each: Received[Message]) -> bool:
        """What was decided in time may still be on its way, but not the answer to a later question."""
        return each.at_s > drained_s or each.message.get("T_TRAIN_ANSWERED") in late_probes

    def probe() -> None:
        _probe(actor)
        if runtime.now() > latest_s and actor.unit.radio.up:
            late_probes.add(actor.unit.radio.sent[-1]["T_TRAIN"])

    to_train = witness.first(actor.unit.radio.inbox, is_late)
    to_neighbour = witness.first(neighbour_of(bench).inbox, lambda each: neighbour_too and is_late(each))
    reaction = "silence" if cut_to_m is None else "silence or a shorter authority"
    when = f"{'at most ' if may_be_early else ''}{period_s:g} s (±{tolerance_s:g} s) after {since}"
    expected = f"{reaction} towards the train{' and the neighbour' if neighbour_too else ''} {when}"

    def seen(late: Received[Message]) -> str:
        what = messages.summary(late.message) if late is to_train() else neighbour.summary(late.message)
        return f"{what} after {late.at_s - start_s:.1f} s"

    with _probing(bench, probe), bearing_silence(actor.train):
        runtime.run_until(cut, drained_s - runtime.now())
        if not cut():
            witness.forbid(
                f"{expected}, and so no message",
                lambda: to_train() or to_neighbour(),
                seen,
                SILENCE_WATCHED_S,
            )
    if found := cut():
        stopped_s, unsure_s = found.at_s, 0.0
        _require_lasting(bench, actor, found, cut_to_m or 0.0)
    else:
        heard_s = [each.at_s for each in actor.unit.radio.inbox if each.at_s > began_s]
        gaps_s = [later - earlier for earlier, later in pairwise([began_s, *heard_s])]
        stopped_s = max(heard_s, default=began_s)
        unsure_s = max(*gaps_s, PROBE_EVERY_S) if len(gaps_s) > 1 else bench.rig.patience_s
    if not may_be_early and stopped_s + unsure_s < start_s + period_s - tolerance_s:
        raise witness.failure(expected, f"it began after {stopped_s - start_s:.1f} s", found)
    if stall := witness.stall():
        raise Inconclusive(f"the time cannot be judged: {stall}")


def _last_heard_s(bench: Bench) -> float:
    if not (sent := neighbour_of(bench).sent):
        raise Inconclusive("the neighbour has sent nothing")
    return sent[-1].at_s


@then(
    "the RBC stops sending to the train when the neighbour times out",
    "相邻RBC通信超时后RBC停止向列车发送消息",
)
def silent_after_timeout(bench: Bench) -> None:
    """7 s after the neighbour's last message for Type B, the declared time for Type A. Not before."""
    _expect_given_up(
        bench, _last_heard_s(bench), timeout_s(bench.declaration), "the neighbour's last message"
    )


@then("the RBC makes the train safe when the neighbour times out", "相邻RBC通信超时后RBC对列车采取安全措施")
def safe_after_timeout(bench: Bench) -> None:
    """It stops sending, disconnects, stops the train or cuts its authority back to the border. Not before."""
    period_s, border_m = timeout_s(bench.declaration), crossing(bench.scene).at_m
    _expect_given_up(bench, _last_heard_s(bench), period_s, "the neighbour's last message", cut_to_m=border_m)


@then("the RBC stops sending to the train", "RBC停止向列车发送消息")
def silent(bench: Bench) -> None:
    """At the latest when a silent neighbour would time out. It may also disconnect."""
    _expect_given_up(bench, bench.witness.stimulus_s, timeout_s(bench.declaration), "the stimulus", True)


@then(
    "the RBC keeps the train from passing {point:point}, or stops sending to it",
    "RBC阻止列车越过{point}或停止向其发送消息",
)
def made_safe(bench: Bench, point: Point) -> None:
    """Within the reaction time. The train's authority must have passed the point."""
    actor, point_m = bench.actor(), point.on(bench)
    before = [
        held for change, held in actor.train.reception.changes if change.frame <= bench.witness.window_frame
    ]
    if not (before and before[-1] and end_of(actor, before[-1]) > point_m + ON_BOUNDARY_M):
        raise Inconclusive(f"the authority of the train did not pass {point.name} before the stimulus")
    _expect_given_up(
        bench, bench.witness.stimulus_s, bench.declaration.reaction_s, "the stimulus", True, point_m
    )


@action(
    "the neighbour stops acknowledging what the RBC's start check waits for",
    "相邻RBC不再确认移交启动超时判断所等待的消息",
)
def fails_start_check(bench: Bench) -> None:
    """The pre-announcement or the request, as declared. It sends life signs, but no route information."""
    peer, declared = neighbour_of(bench), bench.declaration.handover_start_check
    awaited = (
        BetweenRbcs.PRE_ANNOUNCEMENT if declared == "pre_announcement" else BetweenRbcs.ROUTE_INFO_REQUEST
    )
    peer.conduct.acknowledging[awaited] = Acknowledging(withheld=True)
    peer.accepting.manner.answers_requests, peer.may_lose_link = False, True


@then(
    "the RBC stops sending to the train and the neighbour when the start times out",
    "移交启动超时后RBC停止向列车和相邻RBC发送消息",
)
def silent_after_start_check(bench: Bench) -> None:
    """The declared time after its first pre-announcement, which may be at most 9 s or 16 s by its method."""
    declared = bench.declaration
    if declared.handover_start_s > (most_s := LONGEST_START_S[declared.handover_start_check]):
        raise Failure(
            f"a start time-out of at most {most_s:g} s",
            f"{declared.handover_start_s:g} s declared",
            bench.now,
        )
    find = find_from_device(bench, PRE_ANNOUNCEMENT)
    bench.rig.wait(find)
    if (first := find()) is None:
        raise Inconclusive("the neighbour has received no pre-announcement")
    _expect_given_up(
        bench, first.at_s, declared.handover_start_s, "the first pre-announcement", neighbour_too=True
    )


@then("the RBC goes on serving the train for {duration:duration}", "RBC在{duration}内继续为列车服务")
def goes_on_serving(bench: Bench, duration: Duration) -> None:
    """It answers each message in its reaction time, and does not shorten the train's authority."""
    actor, runtime, witness = connected(bench, "the train"), bench.rig.runtime, bench.witness
    until_s, inbox = runtime.now() + duration(bench.declaration), actor.unit.radio.inbox
    while True:
        asked_frame = bench.rig.recorder.last_frame
        _probe(actor)
        witness.stimulus_given()
        witness.expect(
            "the RBC to go on answering the train",
            witness.first(
                inbox,
                lambda each: each.frame > asked_frame and each.message.nid == ToTrain.TRAIN_DATA_ACK,  # noqa: B023
            ),
            lambda: "no answer to its train data",
        )
        if runtime.now() >= until_s:
            break
        runtime.run_for(min(bench.declaration.reaction_s, until_s - runtime.now()))
    for (_, earlier), (change, held) in pairwise(actor.train.reception.changes):
        shorter = earlier and (held is None or held.end_m < earlier.end_m - bench.tolerance.distance_m)
        if shorter and change.frame > witness.window_frame:
            raise witness.failure(
                "the train to keep its authority", f"it cut; now {describe_held(bench, actor)}", change
            )
