"""How the RBC repeats what the neighbour has not acknowledged in time, in either role."""

from rbc_core.wire.radio import BetweenRbcs, Message
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.witness import Find
from rbc_harness.verdicts import Inconclusive, NotApplicable
from rbc_harness.vocabulary import choice_type, then
from rbc_steps.kinds import action
from rbc_steps.neighbour import RbcKind, latest_to_neighbour, neighbour_of, summary
from rbc_steps.roles.handing_over import ack_s, resend_s
from rbc_stubs.neighbour.conduct import Acknowledging
from rbc_stubs.neighbour.transaction import Transaction
from rbc_stubs.recording import Received

CLEAR_OF_LIMIT_S = 0.1
ALWAYS_ACKNOWLEDGED = (BetweenRbcs.PRE_ANNOUNCEMENT, BetweenRbcs.ROUTE_INFO)
OUTLAST_ONE_REPEAT = (BetweenRbcs.ANNOUNCEMENT, BetweenRbcs.ROUTE_INFO)
"""After the others, a time-out may end the repeats."""

choice_type("punctuality", {("just in time", "刚好及时"): False, ("just too late", "刚好超时"): True})


def _asking_for_acknowledgement(bench: Bench) -> Received[Message]:
    first = latest_to_neighbour(bench)
    if first.message.nid == BetweenRbcs.ROUTE_INFO:
        first = _last_word(bench, first)
    if not first.message["M_ACK"]:
        if first.message.nid in ALWAYS_ACKNOWLEDGED:
            expected = f"{summary(first.message)} to ask for acknowledgement"
            raise bench.witness.failure(expected, "M_ACK 0", first)
        raise NotApplicable(f"the RBC asks for no acknowledgement of {summary(first.message)}")
    return first


def _last_word(bench: Bench, first: Received[Message]) -> Received[Message]:
    """An answer may come in several messages, each of which replaces the one before."""
    bench.witness.await_answers()
    since = (each for each in neighbour_of(bench).inbox if each.frame >= first.frame)
    alike = [each for each in since if _is_alike(each.message, first.message)]
    return next(each for each in alike if each.message.packets == alike[-1].message.packets)


def _is_alike(one: Message, other: Message) -> bool:
    return one.nid == other.nid and Transaction.of(one) == Transaction.of(other)


def _repeat(bench: Bench, first: Received[Message], after_s: float) -> Find[Message]:
    def matches(each: Received[Message]) -> bool:
        same = _is_alike(each.message, first.message) and each.message.packets == first.message.packets
        return bool(same and each.message["M_ACK"] and each.frame > first.frame and each.at_s >= after_s)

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
    nid, latest_s = first.message.nid, period_s + bench.tolerance.time_s
    for _ in range(2 if nid in OUTLAST_ONE_REPEAT else 1):
        find = _repeat(bench, first, first.at_s)
        if not bench.rig.runtime.run_until(find, first.at_s + latest_s - bench.rig.runtime.now()):
            _require_time_before_start_check(bench, first, latest_s)
        bench.witness.expect_timer(
            f"a repeat of {summary(first.message)}",
            find,
            first.at_s,
            period_s,
            may_be_early=nid == BetweenRbcs.ROUTE_INFO_REQUEST,
            since="the one before",
        )
        first = find() or first


def _delay_s(bench: Bench, late: bool) -> float:
    margin_s, declared = bench.tolerance.time_s + CLEAR_OF_LIMIT_S, bench.declaration
    if late:
        return ack_s(declared) + margin_s
    return max(min(ack_s(declared), resend_s(declared)) - margin_s, 0.0)


@action(
    "the neighbour acknowledges each {kind:rbc_message} {late:punctuality}", "相邻RBC对每条{kind}的确认{late}"
)
def acknowledges_at_limit(bench: Bench, kind: RbcKind, late: bool) -> None:
    """The bench's tolerance and 0.1 s from the limit: 3 s for Type B, the declared one for Type A."""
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
    earliest = _repeat(bench, first, first.at_s)
    bench.rig.runtime.run_until(earliest, heard_s - bench.rig.runtime.now())
    if (again := earliest()) and again.message["T_RBC"] == first.message["T_RBC"]:
        raise Inconclusive("the RBC repeats under the old time stamp, so no acknowledgement is surely late")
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
