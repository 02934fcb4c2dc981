"""The neighbour hands a train over to the RBC: the train, and each stage of the handover."""

from dataclasses import replace

from rbc_core.wire.radio import Mode, ToTrain
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.driving import drive_or_fail, reach, session_progress
from rbc_harness.bench.scene import LEAD, Actor, Scene
from rbc_harness.verdicts import Inconclusive, NotApplicable
from rbc_harness.vocabulary import given, then
from rbc_steps.handover_setting import at_border_of, setting
from rbc_steps.kinds import action, check
from rbc_steps.messages import summary
from rbc_steps.neighbour import TAKEOVER, expect_from_device, neighbour_of
from rbc_steps.roles import SECOND, Duration, Where
from rbc_steps.roles.accepting import approaches
from rbc_steps.roles.borders import crossing
from rbc_stubs.neighbour.handing_over import Departure
from rbc_stubs.train.odometry import EXACT, Accuracy
from rbc_stubs.train.session import Stage

STANDS_BEFORE_BORDER_M = 100
CLEAR_OF_BORDER_M = 20
ANSWERS_TO_BEGIN = 4
ANSWERS_TO_CALL = 6


def departure_of(bench: Bench, train: str = LEAD) -> Departure:
    border = crossing(bench.scene)
    if bench.scene.site.segments[border.index].rbc != bench.rig.setup.rbc:
        raise Inconclusive(f"{train} is not approaching the RBC's area")
    return border.neighbour.handing_over.departure(bench.actor(train).unit.engine, border.border)


def _start_with_neighbour(bench: Bench, train: str, before_m: float, mode: Mode = Mode.FS) -> Actor:
    """`before_m` is the joint that the train stands short of."""
    neighbour = neighbour_of(bench)
    actor = bench.scene.place(train, before_m - STANDS_BEFORE_BORDER_M)
    unit = actor.unit
    unit.radios = setting(bench).radios
    if unit.odometry.max_front_m > STANDS_BEFORE_BORDER_M - CLEAR_OF_BORDER_M:
        unit.odometry.accuracy = EXACT
    unit.supervising = neighbour.area.identity
    reach(bench, actor, Stage.REGISTERED, unit.in_charge)
    neighbour.cab.trains[unit.engine].call_on = mode is Mode.CO
    unit.request_authority()
    if not bench.rig.wait(lambda: neighbour.cab.trains[unit.engine].mode is mode, answers=2):
        raise Inconclusive(f"the emulated neighbour could not put {train} into {mode.name} mode")
    return actor


@given("a train of the neighbour {where:site}", "一列由相邻RBC监控的列车{where}")
def train_of_neighbour(bench: Bench, where: Where) -> None:
    """It stands 100 m before the border in full supervision. The RBC has yet to hear of it."""
    scene = bench.choose_site(where.find(bench.sites), where.name)
    _start_with_neighbour(bench, LEAD, crossing(scene).at_m)


@given("a train of the neighbour in call-on mode {where:site}", "一列由相邻RBC监控的引导模式列车{where}")
def call_on_train_of_neighbour(bench: Bench, where: Where) -> None:
    """It stands 100 m before the border, up to which its authority is call-on."""
    scene = bench.choose_site(where.find(bench.sites), where.name)
    _start_with_neighbour(bench, LEAD, crossing(scene).at_m, Mode.CO)


@action("the neighbour has a second train one section further back", "相邻RBC在后一个闭塞分区另有第二列车")
def second_train_behind(bench: Bench) -> None:
    """In full supervision."""
    _start_with_neighbour(bench, SECOND, bench.scene.piece(crossing(bench.scene).index - 1).from_m)


@action(
    "a second train approaches the RBC's area at another border, from {same:whose_border} neighbour",
    "第二列车自{same}相邻RBC在另一移交点接近本RBC管辖范围",
)
def second_train_elsewhere(bench: Bench, same: bool) -> None:
    """It stands 100 m before that border. Places and points still belong to the first train's site."""
    scene, neighbour = bench.scene, neighbour_of(bench).area.id
    taken = {each.stretch for each in scene.site.segments if each.stretch}
    for site in (*approaches(bench.sites), *approaches(bench.sites, reverse=True)):
        near = replace(site, segments=site.segments[: site.start_index + 2])
        apart = not any(each.stretch in taken or each.is_route for each in near.segments)
        if apart and (near.segments[0].rbc == neighbour) == same:
            side = setting(bench).side_scenes[SECOND] = Scene(bench.rig, near, bench.rng)
            with bench.at(side):
                scene.actors[SECOND] = _start_with_neighbour(bench, SECOND, crossing(side).at_m)
            return
    raise NotApplicable(f"{bench.line.name} has no such second border")


@action("the neighbour pre-announces {train:train}", "相邻RBC预告{train}")
def pre_announces(bench: Bench, train: str) -> None:
    """Until it is acknowledged. Then it asks for route information every 2 s, and passes that on."""
    with at_border_of(bench, train):
        neighbour_of(bench).handing_over.pre_announce(departure_of(bench, train))


@action("the handover of {train:train} is under way", "{train}的移交已开始")
def under_way(bench: Bench, train: str) -> None:
    """It is pre-announced, holds an authority across the border, and has called the RBC if it can."""
    pre_announces(bench, train)
    actor = bench.actor(train)
    with at_border_of(bench, train):
        departure = departure_of(bench, train)
    unit = actor.unit
    if not bench.rig.wait(
        lambda: departure.route_info and departure.route_info.end_m and unit.handover, ANSWERS_TO_BEGIN
    ):
        raise bench.witness.failure(f"route information that takes {train} across the border", "none")
    goal = unit.calls_as_far_as if unit.radios > 1 else Stage.OFF
    if not bench.rig.wait(lambda: unit.session.stage >= goal, ANSWERS_TO_CALL):
        raise bench.witness.failure(f"the RBC to take the call of {train}", session_progress(actor))


@given("a train being handed over to the RBC, {where:site}", "一列正在移交给本RBC的列车{where}")
def train_being_handed_over(bench: Bench, where: Where) -> None:
    """It stands 100 m before the border with an authority across it, and is registered with both RBCs."""
    train_of_neighbour(bench, where)
    under_way(bench, LEAD)


@given("{train:train} puts off its call to the accepting RBC", "{train}暂不呼叫接收RBC")
def puts_off_call(bench: Bench, train: str) -> None:
    """Whatever the neighbour orders."""
    bench.actor(train).unit.calls_as_far_as = Stage.OFF


@given("{train:train} holds back its train data from the accepting RBC", "{train}暂不向接收RBC发送列车数据")
def holds_back_data(bench: Bench, train: str) -> None:
    """It opens the session when it is ordered to, and reports its position."""
    bench.actor(train).unit.calls_as_far_as = Stage.POSITION_REPORTED


@action("{train:train} calls the RBC to be accepted", "{train}呼叫接收RBC")
def calls_to_be_accepted(bench: Bench, train: str) -> None:
    """In the middle of its mission. It goes as far towards registration as the RBC lets it."""
    unit = bench.actor(train).unit
    unit.calls_as_far_as = Stage.REGISTERED
    unit.call(bench.rig.setup.rbc_identity.number)
    session = unit.session
    while Stage.OFF < (stage := session.stage) < Stage.REGISTERED:
        if not bench.rig.wait(lambda: session.stage is not stage, answers=2):
            break


@given("{train:train} knows its position only to within {metres:int} m", "{train}的位置置信区间为±{metres} m")
def wide_confidence(bench: Bench, train: str, metres: int) -> None:
    """Its estimate is exact."""
    bench.actor(train).unit.odometry.accuracy = Accuracy(doubt_m=metres, doubt_per_metre=0.0)


@action("{train:train} runs just across its border", "{train}刚越过其移交边界即停车")
def runs_across(bench: Bench, train: str) -> None:
    """It stops with its front 20 m beyond."""
    with at_border_of(bench, train):
        drive_or_fail(bench, bench.actor(train), crossing(bench.scene).at_m + CLEAR_OF_BORDER_M)


@action("the neighbour announces {train:train}", "相邻RBC通告{train}")
def announces(bench: Bench, train: str) -> None:
    """Wherever the train is."""
    with at_border_of(bench, train):
        neighbour_of(bench).handing_over.announce(departure_of(bench, train))


@given("the neighbour does not announce the train by itself", "相邻RBC不自动通告列车")
def does_not_announce(bench: Bench) -> None:
    """Not even when its front passes the border."""
    departure_of(bench).announces = False


@action("the neighbour stops asking for route information", "相邻RBC不再请求授权相关信息")
def stops_asking(bench: Bench) -> None:
    """So as not to be taken for lost, it repeats an acknowledgement that answers nothing."""
    departure_of(bench).requests = False
    bench.rig.runtime.run_for(bench.rig.patience_s)


@action("the neighbour asks for route information", "相邻RBC请求授权相关信息")
def asks_once(bench: Bench) -> None:
    """Once, whether or not the RBC knows of a handover."""
    neighbour_of(bench).handing_over.request(departure_of(bench))


@action("the neighbour begins the handover afresh", "相邻RBC重新开始移交")
def begins_afresh(bench: Bench) -> None:
    """It behaves properly again, cancels whatever it had begun, and pre-announces the first train."""
    neighbour = neighbour_of(bench)
    neighbour.conduct.behave()
    if not bench.rig.runtime.run_until(lambda: neighbour.link.up, bench.declaration.startup_s):
        raise Inconclusive(f"the link to {neighbour.name} did not come up again")
    neighbour.handing_over.come_to_rest()
    bench.rig.runtime.run_for(bench.rig.patience_s)
    pre_announces(bench, LEAD)
    departure = departure_of(bench)
    bench.rig.wait(lambda: departure.ack_stamp is not None)


@action("the neighbour cancels a handover of some other train", "相邻RBC取消另一列车的移交")
def cancels_another(bench: Bench) -> None:
    """At the same border. It has begun none for that train."""
    transaction = departure_of(bench).transaction
    neighbour_of(bench).cancel(transaction._replace(engine=bench.rig.next_engine()))


@check("the RBC takes {train:train} over", "RBC接管{train}")
def takes_over(bench: Bench, train: str) -> None:
    """It tells the neighbour so. A train with one radio is first given the time to call."""
    actor = bench.actor(train)
    unit = actor.unit
    if unit.supervising != bench.rig.setup.rbc_identity.number or unit.session.stage < Stage.REGISTERED:
        if not bench.rig.wait(lambda: unit.session.stage is Stage.REGISTERED, ANSWERS_TO_CALL):
            if unit.radios > 1:
                raise Inconclusive(f"{train} is not registered with the RBC: {session_progress(actor)}")
            raise bench.witness.failure(f"{train} to be registered with the RBC", session_progress(actor))
        bench.witness.stimulus_given()
    with at_border_of(bench, train):
        expect_from_device(bench, TAKEOVER, train)


@then(
    "the RBC has sent {train:train} nothing since the system version, nor does for {duration:duration}",
    "RBC在系统版本消息之后以及此后{duration}内未向{train}发送任何消息",
)
def silent_since_session(bench: Bench, train: str, duration: Duration) -> None:
    """The session must be established, and the train data unsent."""
    actor = bench.actor(train)
    session = actor.unit.session
    bench.rig.wait(lambda: session.established, ANSWERS_TO_CALL)
    spoke = bench.witness.first(
        actor.unit.radio.inbox, lambda received: received.message.nid != ToTrain.SYSTEM_VERSION, ever=True
    )
    if session.stage >= Stage.SENDING_DATA or not (session.established or spoke()):
        raise Inconclusive(
            f"{train} is not between its session and its train data: {session_progress(actor)}"
        )
    bench.witness.forbid(
        f"no message to {train} before its train data",
        spoke,
        lambda received: summary(received.message),
        duration(bench.declaration),
    )
