"""The RBC hands a train over to the neighbour: the train, and each stage of the handover."""

from collections.abc import Callable

from rbc_core.wire.radio import (
    ToTrack,
    ToTrain,
)
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.driving import STANDS_BEFORE_BOUNDARY_M, drive, reach_full_supervision
from rbc_harness.bench.scene import LEAD, ON_BOUNDARY_M, Actor, Scene
from rbc_harness.verdicts import Inconclusive, NotApplicable
from rbc_harness.vocabulary import given, then, when
from rbc_steps.authority import describe_held, end_of, expect_kept, reaches
from rbc_steps.handover_setting import setting
from rbc_steps.kinds import action, check
from rbc_steps.missions import unit_restarted
from rbc_steps.neighbour import (
    CANCELLATION,
    PRE_ANNOUNCEMENT,
    REQUEST,
    expect_from_device,
    find_final_cancellation,
    find_from_device,
    neighbour_of,
    transaction_of,
)
from rbc_steps.placing import train_standing
from rbc_steps.roles import SECOND, Point, Spot, Where
from rbc_steps.roles.borders import crossing
from rbc_steps.roles.handing_over import other_ways_out, ways_out
from rbc_steps.track import every_route_set
from rbc_stubs.neighbour.accepting import Manner
from rbc_stubs.train.orders import HandoverOrder

ASKS_TO_CROSS = 6
"""The authority to the border, three messages between the RBCs, the authority across, and one to spare."""


def _place_train(bench: Bench, where: Where) -> Actor:
    actor = train_standing(bench, where)
    actor.unit.radios = setting(bench).radios
    return actor


def _ask_until(bench: Bench, actor: Actor, done: Callable[[], object], asks: int = ASKS_TO_CROSS) -> bool:
    """An RBC may wait for a request before each step."""
    for _ in range(asks):
        if not done() and actor.unit.radio.up:
            actor.unit.request_authority()
            bench.rig.wait(done)
    return bool(done())


def _holds_across(bench: Bench, actor: Actor) -> bool:
    held = actor.unit.supervision.authority
    return held is not None and end_of(actor, held) > crossing(bench.scene).at_m + ON_BOUNDARY_M


def _last_circuit_before_border(bench: Bench) -> str:
    return bench.scene.site.segments[crossing(bench.scene).index - 1].circuits[0]


def _clear_way(bench: Bench) -> None:
    bench.rig.world.stray_occupations.discard(_last_circuit_before_border(bench))
    bench.rig.report_track()


@given("a train about to be handed over {where:site}", "一列即将移交的列车{where}")
def about_to_be_handed_over(bench: Bench, where: Where) -> None:
    """In full supervision, with its routes set. An occupation keeps its authority short of the border."""
    actor = _place_train(bench, where)
    bench.rig.world.stray_occupations.add(_last_circuit_before_border(bench))
    bench.rig.report_track()
    reach_full_supervision(bench, actor)
    every_route_set(bench)


@given("a train being handed over {where:site}", "一列正在移交的列车{where}")
def being_handed_over(bench: Bench, where: Where) -> None:
    """It stands in full supervision, with an authority across the border."""
    reach_full_supervision(bench, _place_train(bench, where))
    every_route_set(bench)
    crosses(bench, LEAD)


@action("{train:train} is given an authority across the border", "{train}获得越过移交边界的行车许可")
def crosses(bench: Bench, train: str) -> None:
    """It asks until it has one. If the RBC sends no transition order, it takes one from the balises."""
    actor = bench.actor(train)
    if not _ask_until(bench, actor, lambda: _holds_across(bench, actor)):
        raise bench.witness.failure(
            f"an authority for {train} across the border", describe_held(bench, actor)
        )
    bench.rig.runtime.run_for(bench.rig.patience_s)
    if not actor.train.reception.handover_orders:
        take_order_from_balises(bench, actor)


def take_order_from_balises(bench: Bench, actor: Actor) -> None:
    border = crossing(bench.scene)
    bench.remarks.append("The RBC sent no transition order, so the train took one from the balises.")
    order = HandoverOrder(border.neighbour.area.identity, border.at_m - actor.origin_m)
    actor.train.reception.crossings.take_handover_order(order)


@given(
    "the RBC gives {train:train} an authority that passes {point:point}, if it gives any so long",
    "若RBC可给出如此长的行车许可，{train}获得越过{point}的行车许可",
)
def given_long_authority(bench: Bench, train: str, point: Point) -> None:
    """The train asks for it. Else not applicable: one message may not hold so much track."""
    actor = bench.actor(train)
    if not _ask_until(bench, actor, lambda: actor.end_m > point.on(bench) + ON_BOUNDARY_M):
        raise NotApplicable(f"from so far off, the RBC gives no authority past {point.name}")


@action("the way to the border clears", "通往移交边界的区段出清")
def way_clears(bench: Bench) -> None:
    """The train asks until its authority reaches the border, or the neighbour has heard of it."""
    actor, border_m = bench.actor(), crossing(bench.scene).at_m
    _clear_way(bench)
    pre_announced = find_from_device(bench, PRE_ANNOUNCEMENT)

    def is_due() -> bool:
        held = actor.unit.supervision.authority
        return bool(pre_announced() or (held and reaches(bench, actor, held, border_m)))

    if not _ask_until(bench, actor, is_due):
        raise bench.witness.failure("an authority up to the border", describe_held(bench, actor))


@when(
    "the way to the border clears, and the RBC begins the handover unasked",
    "至移交边界的线路出清，RBC主动启动移交",
)
def begins_unasked(bench: Bench) -> None:
    """Else not applicable: an RBC may wait for the train before it extends an authority."""
    _clear_way(bench)
    if not bench.rig.wait(find_from_device(bench, PRE_ANNOUNCEMENT)):
        raise NotApplicable("the RBC begins no handover without a word from the train")


@action("the handover begins", "移交开始")
def handover_begins(bench: Bench) -> None:
    """The way to the border clears, and the train asks on until the neighbour has had time to answer."""
    way_clears(bench)
    _ask_until(bench, bench.actor(), find_from_device(bench, REQUEST), asks=3)
    asks_after_news(bench, LEAD)


@action(
    "{train:train} asks again once the neighbour has been heard", "相邻RBC的消息送达后{train}再次请求行车许可"
)
def asks_after_news(bench: Bench, train: str) -> None:
    """After the reaction time, as an RBC may extend an authority only when it is asked."""
    bench.rig.runtime.run_for(bench.rig.patience_s)
    if (unit := bench.actor(train).unit).radio.up:
        unit.request_authority()


@when("the handover is tried again with a sound neighbour", "相邻RBC恢复正常后重新移交")
def tried_again(bench: Bench) -> None:
    """If the RBC has given the train up, the neighbour cancels and the train starts a new mission."""
    actor, neighbour = bench.actor(), neighbour_of(bench)
    neighbour.conduct.behave()
    neighbour.accepting.manner = Manner()
    earlier = actor.unit.supervision.authority
    for arrival in neighbour.accepting.arrivals.values():
        neighbour.accepting.repeat_route_info(arrival)

    def renewed() -> bool:
        return _holds_across(bench, actor) and actor.unit.supervision.authority != earlier

    if not _ask_until(bench, actor, renewed, asks=3):
        neighbour.cancel(transaction_of(bench))
        unit_restarted(bench, LEAD)
        reach_full_supervision(bench, actor)
        crosses(bench, LEAD)


@action("the neighbour does not take over", "相邻RBC暂不接管列车")
def does_not_take_over(bench: Bench) -> None:
    """It stays in the handover, and goes on sending life signs, whatever the train reports to it."""
    neighbour_of(bench).accepting.manner.takes_over = False


@action("the neighbour takes over", "相邻RBC接管列车")
def takes_over(bench: Bench) -> None:
    """The first train. It then has no more to say about it."""
    neighbour_of(bench).accepting.take_over(transaction_of(bench))


@action("{train:train} holds on to its session", "{train}不执行终止通信会话命令")
def holds_on(bench: Bench, train: str) -> None:
    """It does not answer an order to end it, so that the RBC cannot deregister it straight away."""
    bench.actor(train).unit.radio.conduct.withhold = lambda message: message.nid == ToTrack.SESSION_END


@when("{train:train} tries to run to {spot:spot}", "{train}尝试运行至{spot}")
def tries_to_run(bench: Bench, train: str, spot: Spot) -> None:
    """It stops there, or wherever the RBC holds it up."""
    drive(bench, bench.actor(train), spot.on(bench))


@when("{train:train} has left the RBC", "{train}已与RBC终止通信会话")
def has_left(bench: Bench, train: str) -> None:
    """Waits until the RBC has acknowledged the end of its session."""
    inbox = bench.actor(train).unit.radio.inbox
    left = bench.witness.first(inbox, lambda each: each.message.nid == ToTrain.SESSION_END_ACK)
    if not bench.rig.wait(left, answers=2):
        raise Inconclusive(f"{train} is still in session with the RBC")


@action("the train is routed to the other neighbour", "列车改为开往另一相邻RBC")
def rerouted(bench: Bench) -> None:
    """Another departure route is set. From here on, the border and the neighbour are those of that line."""
    scene = bench.scene
    others = other_ways_out(bench.sites, scene.site)
    if not others:
        raise Inconclusive("the site has no junction of lines to two neighbours")
    if bench.actor().unit.supervision.emergency_stops:
        # A stop for the old route may stand for as long as that is not set.
        unit_restarted(bench, LEAD)
        reach_full_supervision(bench, bench.actor())
    scene.site = others[0]
    scene.suit_line_directions()
    every_route_set(bench)


@action(
    "the second train is in full supervision towards another border, with {same:whose_border} neighbour",
    "第二列车以完全监控模式驶向与{same}相邻RBC之间的另一移交点",
)
def second_elsewhere(bench: Bench, same: bool) -> None:
    """On track of its own. It asks for an authority across that border."""
    ours = bench.scene.site.segments
    taken = {each.stretch for each in ours} - {None}
    sites = [
        site
        for site in (*ways_out(bench.sites), *ways_out(bench.sites, reverse=True))
        if (site.segments[-1].rbc == ours[-1].rbc) == same
        and taken.isdisjoint(each.stretch for each in site.segments)
    ]
    if not sites:
        raise NotApplicable(f"{bench.line.name} has no such second border")
    scene = setting(bench).side_scenes[SECOND] = Scene(bench.rig, bench.rng.choice(sites), bench.rng)
    with bench.at(scene):
        actor = scene.place(SECOND, scene.piece(scene.own_index).to_m - STANDS_BEFORE_BOUNDARY_M)
        reach_full_supervision(bench, actor)
        every_route_set(bench)
        _ask_until(bench, actor, lambda: _holds_across(bench, actor))


@then("the second train is being handed over at its own border", "第二列车正在其移交点移交")
def handed_over_elsewhere(bench: Bench) -> None:
    """Its neighbour has its pre-announcement and no cancellation, and its authority spans its site."""
    scene = setting(bench).side_scenes.get(SECOND)
    if scene is None:
        raise Inconclusive("no earlier step has put the second train before another border")
    with bench.at(scene):
        actor, end_m = scene.actor(SECOND), scene.site.path.length_m
        expect_from_device(bench, PRE_ANNOUNCEMENT, SECOND, ever=True)
        expected = f"an authority reaching {scene.describe(end_m)}"
        expect_kept(bench, SECOND, expected, lambda held: reaches(bench, actor, held, end_m))
        if cancelled := find_from_device(bench, CANCELLATION, SECOND, ever=True)():
            raise bench.witness.failure(f"the handover of {SECOND} to go on", "its cancellation", cancelled)


@check("{train:train} comes under the neighbour", "{train}转由相邻RBC控制")
def comes_under_neighbour(bench: Bench, train: str) -> None:
    """It has left the RBC, which has cancelled nothing, and the neighbour has taken over."""
    unit, neighbour = bench.actor(train).unit, neighbour_of(bench)
    transaction = transaction_of(bench, train)

    def is_over() -> bool:
        taken = (
            unit.supervising == neighbour.area.identity and transaction not in neighbour.accepting.arrivals
        )
        return taken and not unit.radio.up

    if not bench.rig.wait(is_over, ASKS_TO_CROSS):
        seen = "it still in session with the RBC" if unit.radio.up else "it with no RBC in charge"
        raise bench.witness.failure(f"{train} to come under {neighbour.name}", seen)
    if cancelled := find_final_cancellation(bench, train)():
        raise bench.witness.failure(
            f"the handover of {train} to run to its end", "its cancellation", cancelled
        )
