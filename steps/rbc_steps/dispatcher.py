"""A speed restriction's life cycle, move by move, and what the RBC tells the TSRS of it."""

from collections.abc import Callable

from rbc_core.wire.ground.tsrs import (
    TsrReply,
    TsrsMessage,
    TsrStage,
    TsrStatus,
)
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import choice_type
from rbc_steps.extents import Target
from rbc_steps.kinds import action, check
from rbc_steps.moved import moved
from rbc_steps.restrictions import desk_of, new_restriction
from rbc_stubs.dispatcher import Desk, OutOfTurnError, Shown, Slip
from rbc_stubs.recording import Received
from rbc_stubs.tsrs import REPEAT_S

choice_type(
    "desk_move",
    {
        ("issues", "下达"): Desk.issue,
        ("activates", "激活"): Desk.activate,
        ("executes", "执行"): Desk.execute,
        ("cancels", "取消"): Desk.cancel,
    },
)
choice_type(
    "desk_state",
    {
        ("activated", "已激活"): Shown.ACTIVATED,
        ("executed", "已执行"): Shown.EXECUTED,
        ("cancelled", "已取消"): Shown.CANCELLED,
    },
)
choice_type("tsr_stage", {("verify", "验证"): TsrStage.VERIFY, ("execute", "执行"): TsrStage.EXECUTE})


def latest_slip(bench: Bench) -> Slip:
    if not (slips := desk_of(bench).slips):
        raise Inconclusive("no earlier step has drafted or imposed a restriction")
    return slips[-1]


@action("the dispatcher drafts {kmh:int} km/h {target:target}", "调度员拟定{target}{kmh} km/h的临时限速")
def drafts(bench: Bench, kmh: int, target: Target) -> None:
    """At CTC. It is then issued to the TSRS, activated (the RBC verifies it) and executed."""
    desk_of(bench).draft(new_restriction(bench, kmh, target))


@action("the dispatcher {move:desk_move} that restriction", "调度员{move}该临时限速")
def moves_on(bench: Bench, move: Callable[[Desk, Slip], object]) -> None:
    """The one last drafted or imposed. The step does not wait for the RBC, and the TSRS repeats as needed."""
    try:
        move(desk_of(bench), latest_slip(bench))
    except OutOfTurnError as error:
        raise Inconclusive(f"the desk does not offer that: {error}") from None


@action("the dispatcher puts that restriction through", "调度员将该临时限速连续办理至执行")
def puts_through(bench: Bench) -> None:
    """Issues, activates and executes the one last drafted. The step does not wait for the RBC."""
    moves_on(bench, Desk.put_through)


@check("the desk shows that restriction as {shown:desk_state}", "调度台显示该临时限速{shown}")
def desk_shows(bench: Bench, shown: Shown) -> None:
    """It does once the RBC has confirmed. There is time for each command, and for the TSRS to repeat one."""
    slip, tsrs = latest_slip(bench), bench.rig.tsrs

    def confirmed() -> Received[TsrsMessage] | None:
        replies = (each for each in reversed(tsrs.inbox) if isinstance(each.message, TsrReply))
        return next(replies, None) if slip.shown is shown else None

    def seen() -> str:
        refusal = slip.order and slip.order.refusal
        return f"it refused: {refusal.value}" if refusal else f"it stays {slip.shown.value}"

    expected = f"the RBC's reply that makes restriction {slip.restriction.number} {shown.value}"
    bench.witness.expect(expected, confirmed, seen, extra_s=REPEAT_S + 3 * bench.rig.patience_s)


@action(
    "the TSRS misses the RBC's next reply to a command to {stage:tsr_stage}",
    "TSRS未收到RBC对下一条{stage}命令的应答",
)
def misses_reply(bench: Bench, stage: TsrStage) -> None:
    """So it sends the same command again."""
    bench.rig.tsrs.loses_reply_to = stage


@check("the RBC's status lists just the restrictions in force", "RBC向TSRS报告的状态恰好列出生效的临时限速")
def status_agrees(bench: Bench) -> None:
    """Each of them once. The TSRS does not put it right by initialising the RBC meanwhile."""
    tsrs = bench.rig.tsrs
    initialises, tsrs.initialises = tsrs.initialises, False

    def agrees(received: Received[TsrsMessage]) -> bool:
        status = received.message
        fresh = received.at_s >= bench.witness.stimulus_s
        return fresh and isinstance(status, TsrStatus) and sorted(status.in_force) == sorted(tsrs.in_force)

    try:
        bench.witness.expect(
            f"a status that lists {sorted(tsrs.in_force) or 'no restriction'}",
            bench.witness.first(tsrs.inbox, agrees),
            lambda: f"one that lists {list(tsrs.rbc_status.in_force)}" if tsrs.rbc_status else "no status",
            extra_s=tsrs.link.settings.sai.cycle_s,
        )
    finally:
        tsrs.initialises = initialises


__getattr__ = moved(
    __name__,
    tsrs_misconduct="Flaw BEYOND_ANY_LINE_M BEYOND_ANY_SPEED_KMH STRANGER_MASK commands_flawed "
    "cancels_flawed executes_unverified reuses_number confirms_nothing second_tsrs ignores_second_tsrs",
)
