"""The timers of the handing-over RBC: repeats, acknowledgements, cancellations, and how long it holds on."""

from rbc_core.wire.radio import BetweenRbcs, Message, ToTrain
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.witness import Find
from rbc_harness.verdicts import Inconclusive, NotApplicable
from rbc_harness.vocabulary import choice_type, then
from rbc_steps.handing_over import (
    ANNOUNCEMENT,
    CANCELLATION,
    PRE_ANNOUNCEMENT,
    find_final_cancellation,
    latest_to_neighbour,
)
from rbc_steps.kinds import action
from rbc_steps.neighbour import RbcKind, find_from_device, neighbour_of, summary, transaction_of
from rbc_steps.roles import SECOND, Duration
from rbc_steps.roles.handing_over import ack_s, radio_loss_s, resend_s
from rbc_stubs.neighbour.conduct import Acknowledging
from rbc_stubs.neighbour.transaction import Transaction
from rbc_stubs.recording import Received

CLEAR_OF_LIMIT_S = 0.5
TYPE_B_HOLD_S = 90.0
PROBES_WHILE_HOLDING = 4
SECOND_TRAIN_WATCH_S = 10.0

choice_type("punctuality", {("just in time", "刚好及时"): False, ("just too late", "刚好超时"): True})


def _asking_for_acknowledgement(bench: Bench) -> Received[Message]:
    first = latest_to_neighbour(bench)
    if not first.message["M_ACK"]:
        if first.message.nid == BetweenRbcs.PRE_ANNOUNCEMENT:
            raise bench.witness.failure("a pre-announcement that asks for acknowledgement", "M_ACK 0", first)
        raise NotApplicable(f"the RBC asks for no acknowledgement of {summary(first.message)}")
    return first


def _repeat(bench: Bench, first: Received[Message], after_s: float) -> Find[Message]:
    def matches(each: Received[Message]) -> bool:
        same = each.message.nid == first.message.nid and each.message["M_ACK"]
        later = each.frame > first.frame and each.at_s >= after_s
        return bool(same and later and Transaction.of(each.message) == Transaction.of(first.message))

    return bench.witness.first(neighbour_of(bench).inbox, matches, ever=True)


def _require_time_before_start_check(bench: Bench, first: Received[Message], needed_s: float) -> None:
    declared = bench.declaration
    watched = [BetweenRbcs.PRE_ANNOUNCEMENT]
    if declared.handover_start_check == "route_request":
        watched.append(BetweenRbcs.ROUTE_INFO_REQUEST)
    too_long = needed_s > declared.handover_start_s - bench.tolerance.time_s
    if declared.type == "B" and first.message.nid in watched and too_long:
        raise NotApplicable("within the bench's tolerance, the start may time out before the repeat is due")


@then("that message is repeated after the resend time", "该消息在重发时间后重发")
def repeated_on_time(bench: Bench) -> None:
    """3 s for Type B, the declared time for Type A. A request may come again sooner, for other reasons."""
    first, period_s = _asking_for_acknowledgement(bench), resend_s(bench.declaration)
    find = _repeat(bench, first, first.at_s)
    bench.rig.runtime.run_until(find, period_s + bench.tolerance.time_s)
    if not find():
        _require_time_before_start_check(bench, first, period_s + bench.tolerance.time_s)
    is_request = first.message.nid == BetweenRbcs.ROUTE_INFO_REQUEST
    bench.witness.expect_timer(
        f"a repeat of {summary(first.message)}", find, first.at_s, period_s, 0.0, is_request, "the one before"
    )


def _delay_s(bench: Bench, late: bool) -> float:
    margin_s, declared = bench.tolerance.time_s + CLEAR_OF_LIMIT_S, bench.declaration
    if late:
        return ack_s(declared) + margin_s
    return max(min(ack_s(declared), resend_s(declared)) - margin_s, 0.0)


@action(
    "the neighbour acknowledges each {kind:rbc_message} {late:punctuality}", "相邻RBC对每条{kind}的确认{late}"
)
def acknowledges_at_limit(bench: Bench, kind: RbcKind, late: bool) -> None:
    """Half a second and the bench's tolerance from the limit: 3 s for Type B, the declared one for Type A."""
    neighbour = neighbour_of(bench)
    neighbour.may_lose_link = True
    manner = Acknowledging(delay_s=_delay_s(bench, late))
    neighbour.conduct.acknowledging.update(dict.fromkeys(kind.numbers, manner))


@then("that message is repeated even after its late acknowledgement", "该消息在迟到的确认之后仍被重发")
def repeated_despite_late_answer(bench: Bench) -> None:
    """Which shows that the RBC took the acknowledgement for invalid."""
    first, tolerance_s = _asking_for_acknowledgement(bench), bench.tolerance.time_s
    delay_s, period_s = _delay_s(bench, late=True), resend_s(bench.declaration)
    _require_time_before_start_check(bench, first, delay_s + period_s + 2 * tolerance_s)
    heard_s = first.at_s + delay_s + tolerance_s
    bench.witness.expect_timer(
        f"a repeat of {summary(first.message)}",
        _repeat(bench, first, heard_s),
        heard_s,
        period_s,
        may_be_early=True,
        since=f"the acknowledgement that was {delay_s:g} s late",
    )


@then("that message is not repeated once it has been acknowledged", "该消息得到确认后不再重发")
def not_repeated(bench: Bench) -> None:
    """For twice the resend time. A repeat that crosses the acknowledgement does not count."""
    first, neighbour = _asking_for_acknowledgement(bench), neighbour_of(bench)

    def acknowledges(each: Received[Message]) -> bool:
        return each.message.nid == BetweenRbcs.ACK and each.message["T_RBCACK"] == first.message["T_RBC"]

    answer = bench.witness.first(neighbour.sent, acknowledges, ever=True)
    bench.rig.runtime.run_until(answer, ack_s(bench.declaration))
    if (sent := answer()) is None:
        raise Inconclusive("the neighbour has not acknowledged that message")
    bench.witness.forbid(
        f"no repeat of {summary(first.message)} after its acknowledgement",
        _repeat(bench, first, sent.at_s + bench.tolerance.time_s),
        lambda _: "it came again",
        2 * resend_s(bench.declaration) + bench.tolerance.time_s,
    )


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


def _announced_s(bench: Bench) -> float:
    if announcement := find_from_device(bench, ANNOUNCEMENT, ever=True)():
        return announcement.at_s
    raise Inconclusive("the neighbour has received no announcement")


@then(
    "the neighbour receives a cancellation {duration:duration} after the announcement",
    "相邻RBC在通告消息之后{duration}收到移交取消消息",
)
def cancelled_after_announcement(bench: Bench, duration: Duration) -> None:
    """Neither earlier nor later, within the bench's tolerance."""
    bench.witness.expect_timer(
        "the cancellation of the handover",
        find_final_cancellation(bench),
        _announced_s(bench),
        duration(bench.declaration),
        since="the announcement",
    )


def _held_until_s(bench: Bench) -> float:
    """The earliest time at which the RBC may let an announced handover go."""
    if bench.declaration.type == "B":
        return _announced_s(bench) + TYPE_B_HOLD_S - bench.tolerance.time_s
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
