"""Level transitions: a train that approaches a boundary, the orders that it holds, and the level it is in."""

from itertools import takewhile

from rbc_core.wire.radio import Level, Mode, ToTrain, TrackPacket
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.driving import drive_or_fail, reach
from rbc_harness.bench.scene import LEAD, ON_BOUNDARY_M, Actor
from rbc_harness.verdicts import Inconclusive, NotApplicable
from rbc_harness.vocabulary import choice_type, given, then
from rbc_steps.authority import holds_across
from rbc_steps.connections import connected
from rbc_steps.kinds import action, check
from rbc_steps.messages import summary
from rbc_steps.roles import Spot, Where
from rbc_steps.roles.levels import (
    ANNOUNCEMENT_GROUP,
    CALL_GROUP,
    EXECUTION_GROUP,
    LEVEL_BOUNDARY,
)
from rbc_stubs.recording import Received
from rbc_stubs.train.orders import LevelOrder
from rbc_stubs.train.session import Stage

CLEAR_OF_GROUP_M = 10
_NAMES = {Level.CTCS2: "CTCS-2", Level.CTCS3: "CTCS-3"}
_MAY_CARRY_ORDER = (ToTrain.MOVEMENT_AUTHORITY, ToTrain.SHIFTED_MOVEMENT_AUTHORITY, ToTrain.GENERAL)

choice_type("level", {(name, f"{name}级"): level for level, name in _NAMES.items()})


def _place_in_ctcs2(bench: Bench, front_m: float) -> Actor:
    actor = bench.scene.place(LEAD, front_m)
    actor.unit.enter_level(Level.CTCS2)
    actor.unit.enter_mode(Mode.SN)
    return actor


@given(
    "a train in CTCS-2 {where:site}, before the call group", "一列CTCS-2级列车{where}，尚未到达呼叫应答器组"
)
def train_before_call_group(bench: Bench, where: Where) -> None:
    """It stands 10 m before the group, in SN mode, and calls the RBC when it passes it."""
    bench.choose_site(where.find(bench.sites), where.name)
    try:
        call_m = CALL_GROUP.on(bench)
    except Inconclusive:
        raise NotApplicable("the level boundary has no call group on the RBC's open line") from None
    _place_in_ctcs2(bench, call_m - CLEAR_OF_GROUP_M)


@given("a train in CTCS-2 {where:site}, not yet in session", "一列CTCS-2级列车{where}，尚未建立通信会话")
def train_before_announcement(bench: Bench, where: Where) -> Actor:
    """It stands 10 m before the announcement group, in SN mode. It will send no start-of-mission report."""
    bench.choose_site(where.find(bench.sites), where.name)
    actor = _place_in_ctcs2(bench, ANNOUNCEMENT_GROUP.on(bench) - CLEAR_OF_GROUP_M)
    actor.unit.session.under_way = True
    return actor


@given("a registered train in CTCS-2 {where:site}", "一列已注册的CTCS-2级列车{where}")
def registered_in_ctcs2(bench: Bench, where: Where) -> None:
    """It stands 10 m before the announcement group, in SN mode."""
    reach(bench, train_before_announcement(bench, where), Stage.REGISTERED)


@given("a train ordered into CTCS-3 {where:site}", "一列已收到转为CTCS-3级命令的列车{where}")
def ordered_into_ctcs3(bench: Bench, where: Where) -> None:
    """It stands just past the announcement group in CTCS-2, with an authority across the boundary."""
    registered_in_ctcs2(bench, where)
    passes_announcement(bench, LEAD)
    bench.witness.stimulus_given()
    holds_order(bench, LEAD, Level.CTCS3)
    holds_across(bench, LEAD, LEVEL_BOUNDARY)


@action("{train:train} passes the level announcement group", "{train}越过等级转换预告应答器组")
def passes_announcement(bench: Bench, train: str) -> None:
    """It stops 10 m beyond, with that group as its LRBG."""
    drive_or_fail(bench, bench.actor(train), ANNOUNCEMENT_GROUP.on(bench) + CLEAR_OF_GROUP_M)


@action("{train:train} runs on past {spot:spot}", "{train}不停车通过{spot}")
def runs_past(bench: Bench, train: str, spot: Spot) -> None:
    """At speed. The next step begins when its front is there."""
    drive_or_fail(bench, bench.actor(train), bench.scene.site.path.length_m, spot.on(bench))


@action("{train:train} ignores level transition orders", "{train}不执行等级转换命令")
def ignores_orders(bench: Bench, train: str) -> None:
    """It stores them, but stays in its level."""
    bench.actor(train).unit.switches_level = False


@action("{train:train} changes level after all", "{train}随后执行等级转换")
def changes_late(bench: Bench, train: str) -> None:
    """It carries out the order that it has ignored."""
    unit = bench.actor(train).unit
    if unit.level_order is None:
        raise Inconclusive(f"{train} holds no level transition order")
    unit.switches_level = True
    bench.rig.wait(lambda: unit.level_order is None)


@action("{train:train} reports that it is in CTCS-4", "{train}报告处于CTCS-4级")
def reports_other_level(bench: Bench, train: str) -> None:
    """From now on, in the mode that it has."""
    unit = connected(bench, train).unit
    unit.level = Level.CTCS4
    with unit.radio.conduct.insisting():
        unit.report_position()


def _describe_orders(bench: Bench, actor: Actor) -> str:
    orders = actor.train.reception.level_orders
    if not orders:
        return "no level transition order"
    order = orders[-1].message
    place = "at once" if order.at_m is None else f"at {bench.scene.describe(actor.origin_m + order.at_m)}"
    return f"a latest order for {_NAMES[order.level]} {place}"


@check(
    "{train:train} holds an order to change to {level:level} at the level boundary",
    "{train}持有在等级转换边界转为{level}的命令",
)
def holds_order(bench: Bench, train: str, level: Level) -> None:
    """Whenever it came, and not taken back. It may name the boundary or the execution group."""
    actor, witness = bench.actor(train), bench.witness
    places_m = (LEVEL_BOUNDARY.on(bench), EXECUTION_GROUP.on(bench))
    within_m = max(bench.tolerance.distance_m, ON_BOUNDARY_M)

    def find() -> Received[LevelOrder] | None:
        order = actor.unit.level_order
        if order is None or order.level is not level or order.at_m is None:
            return None
        fits = any(abs(actor.origin_m + order.at_m - place_m) <= within_m for place_m in places_m)
        return actor.train.reception.level_orders[-1] if fits else None

    def since() -> float:
        orders = reversed(actor.train.reception.level_orders)
        return min(each.at_s for each in takewhile(lambda each: each.message.level is level, orders))

    expected = f"{train} to hold an order for {_NAMES[level]} at {LEVEL_BOUNDARY.described(bench)}"
    witness.expect(expected, find, lambda: _describe_orders(bench, actor), since=since)
    witness.await_answers()
    if actor.unit.level is not level and not find():
        raise witness.failure(expected, f"soon afterwards {_describe_orders(bench, actor)}")


@check("{train:train} is told to stay in CTCS-2", "{train}被命令保持CTCS-2级")
def told_to_stay(bench: Bench, train: str) -> None:
    """In answer to the stimulus, by an order that it can use and that no other replaces straight away."""
    actor, witness = bench.actor(train), bench.witness
    orders = actor.train.reception.level_orders
    stay = witness.expect(
        f"{train} to be told to stay in CTCS-2",
        witness.first(orders, lambda order: order.message.level is Level.CTCS2),
        lambda: _describe_orders(bench, actor),
    )
    witness.confirm_lasting(
        f"{train} to keep its order to stay in CTCS-2",
        witness.first(orders, lambda order: order.frame > stay.frame and order.message.level is Level.CTCS3),
        lambda _: _describe_orders(bench, actor),
    )


@check("{train:train} runs in {level:level}", "{train}以{level}运行")
def runs_in(bench: Bench, train: str, level: Level) -> None:
    """In SN mode for CTCS-2, in full supervision for CTCS-3."""
    unit, mode = bench.actor(train).unit, Mode.SN if level is Level.CTCS2 else Mode.FS
    if not bench.rig.wait(lambda: unit.level is level and unit.mode is mode):
        seen = f"it in {unit.mode.name} mode of {_NAMES.get(unit.level, unit.level.name)}"
        raise bench.witness.failure(f"{train} in {mode.name} mode of {_NAMES[level]}", seen)


@then(
    "each level transition order came to {train:train} in an authority or a general message",
    "向{train}发送的等级转换命令均在行车许可消息或通用消息中",
)
def orders_came_properly(bench: Bench, train: str) -> None:
    """Inconclusive if there was none: whether one was due is another item's business."""
    bench.witness.await_answers()
    inbox = bench.actor(train).unit.radio.inbox
    carriers = [each for each in inbox if each.message.packet(TrackPacket.LEVEL_TRANSITION)]
    if not carriers:
        raise Inconclusive(f"{train} has received no level transition order")
    for received in carriers:
        if received.message.nid not in _MAY_CARRY_ORDER:
            raise bench.witness.failure(
                "packet 41 in message 3, 33 or 24", summary(received.message), received
            )
