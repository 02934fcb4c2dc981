"""A message that does not reach the train, and its repeat."""

from rbc_core.wire.radio import Message
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import LEAD
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import given, then
from rbc_steps.messages import LOST, lose_next, summary
from rbc_steps.roles import Kind
from rbc_stubs.recording import Received

REPEATED_WITHIN_S = 15.0


def _kinds_missed(bench: Bench) -> list[Kind]:
    return []


@given("the train will miss the next {kind:message}", "列车将漏收下一条{kind}")
def will_miss(bench: Bench, kind: Kind) -> None:
    """It neither reads nor acknowledges the message that carries it."""
    actor = bench.actor()
    bench.kept(_kinds_missed).append(kind)
    lose_next(actor, lambda message: kind.matches(message, actor))


@then("the train is sent what it missed again", "列车漏收的内容被重发")
def sent_again(bench: Bench) -> None:
    """Within 15 s. Inconclusive if it was never sent: that is another clause's business."""
    actor, witness = bench.actor(), bench.witness
    inbox, kinds = actor.unit.radio.inbox, bench.kept(_kinds_missed)
    find_lost = witness.first(inbox, lambda each: each.refusal == LOST, ever=True)
    bench.rig.wait(find_lost)
    if not (kinds and (lost := find_lost())):
        raise Inconclusive(f"{LEAD} has missed no message")

    def is_repeat(each: Received[Message]) -> bool:
        return each.frame > lost.frame and not each.refusal and bool(kinds[-1].matches(each.message, actor))

    witness.expect_timer(
        f"a repeat of {summary(lost.message)}",
        witness.first(inbox, is_repeat, ever=True),
        lost.at_s,
        REPEATED_WITHIN_S,
        may_be_early=True,
        since="the one that was lost",
    )
