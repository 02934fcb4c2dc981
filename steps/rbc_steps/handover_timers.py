"""When the RBC cancels a handover, and how long it holds on to one."""

from rbc_core.wire.radio import BetweenRbcs, ToTrain
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import Inconclusive, NotApplicable
from rbc_harness.vocabulary import given, then
from rbc_steps.neighbour import (
    ANNOUNCEMENT,
    CANCELLATION,
    PRE_ANNOUNCEMENT,
    find_final_cancellation,
    find_from_device,
    neighbour_of,
    summary,
    transaction_of,
)
from rbc_steps.roles import SECOND, Duration
from rbc_steps.roles.handing_over import TYPE_B_HOLD_S, radio_loss_s

PROBES_WHILE_HOLDING = 4
SECOND_TRAIN_WATCH_S = 10.0


@then(
    "the neighbour receives a cancellation when the train has been lost for too long",
    "列车无线中断超时后相邻RBC收到移交取消消息",
)
def cancelled_after_radio_loss(bench: Bench) -> None:
    """The declared time after its last message. Sooner only if the train may have been deregistered."""
    earliest_s = radio_loss_s(bench.declaration)
    bench.witness.expect_timer(
        "the cancellation of the handover",
        find_from_device(bench, CANCELLATION),
        bench.actor().unit.radio.last_sent_s,
        earliest_s,
        extra_s=bench.declaration.handover_radio_loss_s - earliest_s,
        since="the train's last message",
    )


@given("the RBC has not given the silent train up", "RBC尚未因列车静默而取消移交")
def not_given_up(bench: Bench) -> None:
    """Else not applicable: the declared time for radio loss is too short for what the train had to do."""
    silent_s = bench.rig.runtime.now() - bench.actor().unit.radio.last_sent_s
    if find_final_cancellation(bench)() or silent_s + bench.rig.patience_s > radio_loss_s(bench.declaration):
        raise NotApplicable("the train was silent for longer than the RBC allows in a handover")


def announced_s(bench: Bench) -> float:
    """The first, by whichever RBC hands the train over."""
    sent = (each for each in neighbour_of(bench).sent if each.message.nid == BetweenRbcs.ANNOUNCEMENT)
    if announcement := find_from_device(bench, ANNOUNCEMENT, ever=True)() or next(sent, None):
        return announcement.at_s
    raise Inconclusive("no train has been announced")


@then(
    "the neighbour receives a cancellation {duration:duration} after the announcement",
    "相邻RBC在通告消息之后{duration}收到移交取消消息",
)
def cancelled_after_announcement(bench: Bench, duration: Duration) -> None:
    """Neither earlier nor later, within the bench's tolerance."""
    bench.witness.expect_timer(
        "the cancellation of the handover",
        find_final_cancellation(bench),
        announced_s(bench),
        duration(bench.declaration),
        neighbour_of(bench).link.settings.sai.cycle_s,
        since="the announcement",
    )


def _held_until_s(bench: Bench) -> float:
    """The earliest time at which the RBC may let an announced handover go."""
    if bench.declaration.type == "B":
        return announced_s(bench) + TYPE_B_HOLD_S - bench.tolerance.time_s
    inbox = bench.actor().unit.radio.inbox
    left_s = [each.at_s for each in inbox if each.message.nid == ToTrain.SESSION_END_ACK]
    if not left_s:
        raise Inconclusive("the train has not ended its session with the RBC")
    return left_s[-1] + bench.declaration.handover_hold_s - bench.tolerance.time_s


@then("the RBC keeps up the handover for its holding time", "RBC在保持时间内维持移交状态")
def holds_handover(bench: Bench) -> None:
    """It cancels nothing and acknowledges route information: Type B until 90 s after the announcement,
    Type A for the declared time after the train has ended its session."""
    rig, witness, neighbour = bench.rig, bench.witness, neighbour_of(bench)
    until_s, cancelled = _held_until_s(bench), find_final_cancellation(bench)
    span_s = until_s - rig.patience_s - rig.runtime.now()
    if span_s < 0:
        raise Inconclusive("the holding time is over already")
    expected, began_s = "the RBC to keep up the handover", rig.runtime.now()
    for count in range(PROBES_WHILE_HOLDING):
        due_s = began_s + span_s * count / (PROBES_WHILE_HOLDING - 1)
        rig.runtime.run_until(cancelled, due_s - rig.runtime.now())
        arrival = neighbour.accepting.arrivals.get(transaction_of(bench))
        if arrival is None:
            break
        neighbour.accepting.repeat_route_info(arrival)
        if not (probe := arrival.route_info):
            raise Inconclusive("the neighbour has no route information to repeat")
        if not rig.wait(lambda: neighbour.is_acknowledged(probe) or cancelled()):
            left_s = until_s - due_s
            raise witness.failure(expected, f"route information unanswered with {left_s:.0f} s to go")
    rig.runtime.run_until(cancelled, until_s - rig.runtime.now())
    if (found := cancelled()) and found.at_s < until_s:
        raise witness.failure(expected, f"its cancellation {until_s - found.at_s:.1f} s too early", found)
    if not found and transaction_of(bench) not in neighbour.accepting.arrivals:
        raise Inconclusive("the neighbour has taken over, so there was nothing to keep up")


@then("the second train is not pre-announced while that handover lasts", "该移交持续期间不预告第二列车")
def second_must_wait(bench: Bench) -> None:
    """For 10 s. The first train has been announced, and the RBC must not yet be free to let it go."""
    now_s, watch_s = bench.rig.runtime.now(), max(SECOND_TRAIN_WATCH_S, 2 * bench.rig.patience_s)
    if now_s + watch_s > _held_until_s(bench) or find_final_cancellation(bench)():
        raise Inconclusive("the handover of the first train does not last long enough")
    bench.witness.forbid(
        f"no pre-announcement of {SECOND} while the first is being handed over",
        find_from_device(bench, PRE_ANNOUNCEMENT, SECOND, ever=True),
        lambda received: summary(received.message),
        watch_s,
    )
