"""The TSRS: initialisation and temporary speed restrictions."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from rbc_core.wire.ground.tsrs import (
    Initialise,
    Restriction,
    TsrAction,
    TsrCommand,
    TsrsMessage,
    TsrStage,
    TsrStatus,
)
from rbc_core.wire.ground.words import plain
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import then
from rbc_steps.extents import Target, between
from rbc_steps.kinds import action, check
from rbc_steps.roles import Duration
from rbc_stubs.dispatcher import Desk
from rbc_stubs.recording import Received
from rbc_stubs.tsrs import TsrOrder, TsrState

ANSWERS_TO_INITIALISE = 4

CLEAR_OF_GROUP_M = 20


def _status_where(holds: Callable[[TsrStatus], object]) -> Callable[[Received[TsrsMessage]], object]:
    return lambda received: isinstance(received.message, TsrStatus) and holds(received.message)


def _new_desk(bench: Bench) -> Desk:
    return Desk(bench.rig.tsrs)


def desk_of(bench: Bench) -> Desk:
    return bench.kept(_new_desk)


def new_restriction(bench: Bench, kmh: int, target: Target) -> Restriction:
    return Restriction(bench.rig.tsrs.next_number(), kmh, target.on(bench))


def await_orders(bench: Bench, orders: Sequence[TsrOrder], outcome: TsrState) -> None:
    """The RBC may take the commands one by one."""
    bench.rig.wait(lambda: not any(order.stage for order in orders), answers=2 * len(orders))
    for order in orders:
        if order.state is not outcome:
            seen = f"it refused: {order.refusal.value}" if order.refusal else "no answer"
            raise bench.witness.failure(f"the RBC to {order.action.value} {plain(order.restriction)}", seen)


def cancel_orders(bench: Bench, orders: Sequence[TsrOrder]) -> None:
    for order in orders:
        bench.rig.tsrs.cancel(order.restriction.number)
    await_orders(bench, orders, TsrState.CANCELLED)


def orders_in_force(bench: Bench, target: Target | None = None) -> list[TsrOrder]:
    tsrs = bench.rig.tsrs
    orders = [tsrs.orders[number] for number in tsrs.in_force]
    if target:
        orders = [order for order in orders if order.restriction.extent == target.on(bench)]
        if not orders:
            raise Inconclusive(f"no restriction is in force {target.name}")
    return orders


@action("the TSRS imposes {kmh:int} km/h {target:target}", "TSRS在{target}设置{kmh} km/h的临时限速")
def imposes(bench: Bench, kmh: int, target: Target) -> None:
    """The dispatcher takes it from draft to execution. The RBC must verify and execute the command."""
    await_orders(bench, [desk_of(bench).impose(new_restriction(bench, kmh, target))], TsrState.IN_FORCE)


@action(
    "the TSRS imposes {kmh:int} km/h under {train:train}, behind its last balise group",
    "TSRS在{train}车身下方、其LRBG之后设置{kmh} km/h的临时限速",
)
def imposes_behind_group(bench: Bench, kmh: int, train: str) -> None:
    """Only a shifted reference could describe it. The train must stand just past that group."""
    actor = bench.actor(train)
    rear_m, lrbg = actor.front_m - actor.unit.data.length_m, actor.unit.odometry.lrbg
    if lrbg is None or (to_m := actor.origin_m + lrbg.at_m - CLEAR_OF_GROUP_M) <= rear_m:
        raise Inconclusive(f"the rear of {train} is not behind its last balise group")
    imposes(bench, kmh, Target("behind the balise group", lambda bench: between(bench, rear_m, to_m)))


@action(
    "the TSRS imposes {kmh:int} km/h {target:target} under the number of a cancelled restriction",
    "TSRS以已取消限速的编号在{target}设置{kmh} km/h的临时限速",
)
def imposes_under_old_number(bench: Bench, kmh: int, target: Target) -> None:
    """As happens once its numbers have gone round."""
    spent = [number for number, order in bench.rig.tsrs.orders.items() if order.state is TsrState.CANCELLED]
    if not spent:
        raise Inconclusive("no earlier step has cancelled a restriction")
    order = desk_of(bench).impose(Restriction(spent[-1], kmh, target.on(bench)))
    await_orders(bench, [order], TsrState.IN_FORCE)


@action(
    "the TSRS has the cancellation of its restrictions verified, but not executed",
    "TSRS对其临时限速的取消命令仅验证而不执行",
)
def verifies_cancellation(bench: Bench) -> None:
    """They stay in force."""
    for order in orders_in_force(bench):
        bench.rig.tsrs.send(TsrCommand(TsrAction.CANCEL, TsrStage.VERIFY, order.restriction))


@action(
    "the TSRS takes {kmh:int} km/h {target:target} to be in force without telling the RBC",
    "TSRS认为{target}{kmh} km/h的临时限速已生效但未通知RBC",
)
def assumes(bench: Bench, kmh: int, target: Target) -> None:
    """As when its commands were lost. Its next initialisation command names the restriction."""
    bench.rig.tsrs.assume(new_restriction(bench, kmh, target))


@action(
    "the TSRS lowers its restrictions to {kmh:int} km/h without telling the RBC",
    "TSRS将其临时限速降为{kmh} km/h且不通知RBC",
)
def lowers_untold(bench: Bench, kmh: int) -> None:
    """Under the same numbers, as when they are replaced while the RBC is out of service."""
    for order in orders_in_force(bench):
        bench.rig.tsrs.assume(replace(order.restriction, speed_kmh=kmh))


@action("the TSRS sends its initialisation command alone", "TSRS仅下发初始化命令")
def initialises_alone(bench: Bench) -> None:
    """Without first repeating the restrictions in force."""
    bench.rig.tsrs.send(Initialise(bench.rig.tsrs.in_force))
    bench.rig.runtime.run_for(bench.rig.patience_s)


@action("the TSRS cancels its restrictions", "TSRS取消其临时限速")
def cancels(bench: Bench) -> None:
    """The RBC must verify and execute each command."""
    cancel_orders(bench, orders_in_force(bench))


@action("the TSRS cancels the restriction {target:target}", "TSRS取消{target}的临时限速")
def cancels_one(bench: Bench, target: Target) -> None:
    """Name it as it was imposed. The RBC must verify and execute the command."""
    cancel_orders(bench, orders_in_force(bench, target))


@action("the TSRS drops its restrictions without telling the RBC", "TSRS删除其临时限速且不通知RBC")
def drops(bench: Bench) -> None:
    """As when they expire while the RBC is out of service."""
    for number in bench.rig.tsrs.in_force:
        bench.rig.tsrs.drop(number)


@action(
    "the TSRS holds back its restrictions and its initialisation command", "TSRS暂不下发临时限速和初始化命令"
)
def holds_back_all(bench: Bench) -> None:
    """It goes on sending life signs."""
    bench.rig.tsrs.refreshes = bench.rig.tsrs.initialises = False


@action("the TSRS holds back its initialisation command", "TSRS暂不下发初始化命令")
def holds_back_initialisation(bench: Bench) -> None:
    """It still repeats the restrictions in force to a restarted RBC."""
    bench.rig.tsrs.initialises = False


@action("the TSRS initialises the RBC", "TSRS对RBC进行初始化")
def initialises(bench: Bench) -> None:
    """At the dispatcher's word it repeats the restrictions in force, then sends the command."""
    desk_of(bench).initialise_tsrs()
    bench.rig.wait(lambda: bench.rig.tsrs.in_step, ANSWERS_TO_INITIALISE)


@check("the RBC tells the TSRS that it is initialised", "RBC向TSRS报告已初始化")
def reports_initialised(bench: Bench) -> None:
    """In its status message."""
    tsrs = bench.rig.tsrs
    bench.witness.expect(
        "the status 'initialised' at the TSRS",
        bench.witness.first(tsrs.inbox, _status_where(lambda status: status.initialised)),
        lambda: "the status 'not initialised'" if tsrs.rbc_status else "no status",
    )


@then(
    "the RBC does not tell the TSRS that it is initialised for {duration:duration}",
    "RBC在{duration}内不向TSRS报告已初始化",
)
def does_not_report_initialised(bench: Bench, duration: Duration) -> None:
    """On the present connection."""
    tsrs = bench.rig.tsrs
    initialised = _status_where(lambda status: status.initialised)
    bench.witness.forbid(
        "no status 'initialised' at the TSRS",
        bench.witness.first(
            tsrs.inbox, lambda received: received.frame > tsrs.up_frame and initialised(received)
        ),
        lambda _: "the RBC declared itself initialised without the command",
        duration(bench.declaration),
    )


@then(
    "the RBC tells the TSRS of no restriction for {duration:duration}",
    "RBC在{duration}内不向TSRS报告任何临时限速",
)
def reports_no_restriction(bench: Bench, duration: Duration) -> None:
    """On the present connection."""
    tsrs = bench.rig.tsrs
    holding = _status_where(lambda status: status.in_force)
    bench.witness.forbid(
        "no restriction in the RBC's status to the TSRS",
        bench.witness.first(
            tsrs.inbox, lambda received: received.frame > tsrs.up_frame and holding(received)
        ),
        lambda _: "it still lists a restriction as in force",
        duration(bench.declaration),
    )
    if not any(each.frame > tsrs.up_frame and isinstance(each.message, TsrStatus) for each in tsrs.inbox):
        raise Inconclusive("the RBC has sent the TSRS no status, so what it holds is not known")
