"""Sessions, registration and the end of a mission."""

from dataclasses import replace

from rbc_core.wire.radio import Direction, Message, ToTrack, ToTrain, encode
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.driving import reach, reach_full_supervision, session_progress, try_to_reach
from rbc_harness.verdicts import NotApplicable
from rbc_harness.vocabulary import choice_type, given, then
from rbc_steps.capacity import require_whole_crowd
from rbc_steps.connections import connected, opens_bearer
from rbc_steps.kinds import action, check
from rbc_steps.roles import Duration
from rbc_steps.traffic_control import news_of_registration
from rbc_stubs.train.session import Stage

SPARE_SPEED_CODE = 125
OTHER_NUMBER_BY = 500

choice_type(
    "stage",
    {
        ("the system version", "收到系统版本"): Stage.VERSION_KNOWN,
        ("an established session", "通信会话已建立"): Stage.IN_SESSION,
        ("the position report", "报告位置"): Stage.POSITION_REPORTED,
        ("registration", "完成注册"): Stage.REGISTERED,
    },
)


@action("{train:train} starts its mission as far as {stage:stage}", "{train}执行任务开始直至{stage}")
def starts_mission(bench: Bench, train: str, stage: Stage) -> None:
    """The RBC must answer each message on the way. The train then waits."""
    reach(bench, bench.actor(train), stage)


@action("{train:train} tries to register", "{train}尝试注册")
def tries_to_register(bench: Bench, train: str) -> None:
    """It takes the start of mission as far as the RBC lets it."""
    try_to_reach(bench, bench.actor(train), Stage.REGISTERED)


@action("{train:train} sends its train data", "{train}发送列车数据")
def sends_train_data(bench: Bench, train: str) -> None:
    """Whether or not the RBC has answered what came before."""
    unit = connected(bench, train).unit
    with unit.radio.conduct.insisting():
        unit.session.send_train_data()


@action(
    "{train:train} sends train data with an undefined maximum speed",
    "{train}发送最高速度取值未定义的列车数据",
)
def sends_invalid_train_data(bench: Bench, train: str) -> None:
    """V_MAXTRAIN has a spare value."""
    unit = connected(bench, train).unit
    unit.radio.send(
        ToTrack.TRAIN_DATA, unit.position(), unit.data.packet().replace(V_MAXTRAIN=SPARE_SPEED_CODE)
    )


@action("{train:train} sends train data with a length of zero", "{train}发送长度为零的列车数据")
def sends_no_length(bench: Bench, train: str) -> None:
    """The rest of the message is right."""
    unit = connected(bench, train).unit
    unit.radio.send(ToTrack.TRAIN_DATA, unit.position(), unit.data.packet().replace(L_TRAIN=0))


@action("the driver of {train:train} enters another running number", "{train}的司机输入新的车次号")
def changes_number(bench: Bench, train: str) -> None:
    """The train sends its train data again."""
    unit = connected(bench, train).unit
    unit.data = replace(unit.data, running_number=str(int(unit.data.running_number) + OTHER_NUMBER_BY))
    with unit.radio.conduct.insisting():
        unit.session.send_train_data(unit.data)


@action(
    "{train:train} sends its whole registration without a safe connection",
    "{train}不建立安全连接而发送全部注册消息",
)
def registers_unauthenticated(bench: Bench, train: str) -> None:
    """Over the bare bearer, with zeros for each MAC."""
    unit, caller = bench.actor(train).unit, opens_bearer(bench)
    header = {"T_TRAIN": 0, "NID_ENGINE": unit.engine}
    messages = (
        Message(ToTrack.SESSION_START, **header),
        Message(ToTrack.SESSION_ESTABLISHED, **header),
        Message(
            ToTrack.START_OF_MISSION_REPORT,
            **header,
            Q_STATUS=unit.odometry.status,
            packets=[unit.position()],
        ),
        Message(ToTrack.TRAIN_DATA, **header, packets=[unit.position(), unit.data.packet()]),
    )
    for count, message in enumerate(messages, start=1):
        caller.send(encode(message.replace(T_TRAIN=100 * count), Direction.TO_TRACK))
        bench.rig.runtime.run_for(1.0)


@action("{train:train} is brought into full supervision", "使{train}进入完全监控模式")
def brought_into_full_supervision(bench: Bench, train: str) -> None:
    """It registers and asks. If need be its driver confirms that the track is free, or creeps on."""
    reach_full_supervision(bench, bench.actor(train))


@given(
    "{train:train} has an authority where it stands, if the RBC gives one there",
    "若RBC在该处给出行车许可，{train}原地获得行车许可",
)
def asks_where_it_stands(bench: Bench, train: str) -> None:
    """It asks in stand-by, and does not move. Else not applicable."""
    unit = bench.actor(train).unit
    unit.request_authority()
    if not bench.rig.wait(lambda: unit.supervision.authority, answers=2):
        raise NotApplicable(f"the RBC gives {train} no authority where it stands")


@action("the on-board unit of {train:train} is restarted", "{train}的车载设备重启")
def unit_restarted(bench: Bench, train: str) -> None:
    """It leaves any session, forgets all but its position, and behaves properly again."""
    unit = bench.actor(train).unit
    unit.radio.conduct.behave()
    unit.radio.forges_macs = False
    unit.session.end()
    bench.rig.wait(lambda: not unit.session.ending)
    unit.restart()
    bench.rig.runtime.run_for(bench.rig.patience_s)


@action("the on-board unit of {train:train} is switched off", "{train}的车载设备断电")
def unit_switched_off(bench: Bench, train: str) -> None:
    """Any call that it has clears without a word."""
    bench.actor(train).unit.contacts.drop_all(announce=False)
    bench.rig.runtime.run_for(bench.rig.patience_s)


@action("{train:train} ends its mission", "{train}结束任务")
def ends_mission(bench: Bench, train: str) -> None:
    """It reports the end of mission, and ends the session when it is ordered to."""
    unit = connected(bench, train).unit
    with unit.radio.conduct.insisting():
        unit.end_mission()


@action("{train:train} ends the session", "{train}终止通信会话")
def ends_session(bench: Bench, train: str) -> None:
    """Unasked. It releases the connection once the RBC has answered."""
    unit = connected(bench, train).unit
    with unit.radio.conduct.insisting():
        unit.session.end()
    bench.rig.wait(lambda: not unit.session.ending)


@check("{train:train} is registered", "{train}完成注册")
def is_registered(bench: Bench, train: str) -> None:
    """The RBC has acknowledged its train data."""
    actor = bench.actor(train)
    bench.witness.expect(
        f"the acknowledgement of the train data of {train}",
        bench.witness.first(
            actor.unit.radio.inbox,
            lambda received: received.message.nid == ToTrain.TRAIN_DATA_ACK and not received.refusal,
        ),
        lambda: session_progress(actor),
    )


@then("{train:train} is not registered for {duration:duration}", "{train}在{duration}内未被注册")
def is_not_registered(bench: Bench, train: str, duration: Duration) -> None:
    """Its train data is not acknowledged, and CTC hears nothing of it."""
    unit, witness = bench.actor(train).unit, bench.witness
    if unit.radio.calls:
        require_whole_crowd(bench, unit.radio.calls[-1].began_s)
    acknowledged = witness.first(
        unit.radio.inbox, lambda received: received.message.nid == ToTrain.TRAIN_DATA_ACK
    )
    announced = witness.first(
        bench.rig.ctc.inbox, lambda received: news_of_registration(received.message, unit.engine)
    )
    witness.forbid(
        f"no registration of {train}",
        lambda: acknowledged() or announced(),
        lambda _: "the RBC acknowledged its train data" if acknowledged() else "the RBC reported it to CTC",
        duration(bench.declaration),
    )
