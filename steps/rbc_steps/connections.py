"""Safe connections between trains and the RBC."""

from dataclasses import replace

from rbc_core.links import KEY_BYTES, Key
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.driving import session_progress, try_to_reach
from rbc_harness.bench.scene import LEAD, Actor
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import given, then
from rbc_steps.capacity import require_whole_crowd
from rbc_steps.kinds import action, check
from rbc_steps.roles import SECOND, Duration
from rbc_stubs.bare_caller import BareCaller
from rbc_stubs.train.radio import Call
from rbc_stubs.train.session import Stage


def connected(bench: Bench, train: str) -> Actor:
    """A message that cannot be sent is no stimulus."""
    actor = bench.actor(train)
    if not actor.unit.radio.up:
        raise Inconclusive(f"{train} has no safe connection to send on: {session_progress(actor)}")
    return actor


def _latest_call(bench: Bench, train: str) -> Call:
    calls = bench.actor(train).unit.radio.calls
    if not calls:
        raise Inconclusive(f"{train} has not called the RBC")
    return calls[-1]


def _accepted_call(bench: Bench, train: str) -> Call:
    call = _latest_call(bench, train)
    if not call.accepted:
        raise Inconclusive(f"{train} never had a safe connection")
    return call


@given("{train:train} is not on the RBC's list", "{train}不在RBC的配置列表中")
def unlisted(bench: Bench, train: str) -> None:
    """It takes the bench file's unlisted identity."""
    bench.actor(train).unit.radio.settings = bench.rig.radio_settings(
        bench.rig.setup.file.radio.unlisted_engine
    )


@given("{train:train} has a wrong key", "{train}的密钥错误")
def wrong_key(bench: Bench, train: str) -> None:
    """Its identity is on the RBC's list."""
    radio = bench.actor(train).unit.radio
    radio.settings = replace(radio.settings, key=Key(bench.rng.randbytes(KEY_BYTES)))


@given("the second train has the identity of the first", "第二列车与第一列车的标识号相同")
def same_identity(bench: Bench) -> None:
    """And its key."""
    bench.actor(SECOND).unit.radio.settings = bench.actor(LEAD).unit.radio.settings


@action("{train:train} sends every message with a wrong MAC", "{train}发送的每条消息MAC均错误")
def forged_macs(bench: Bench, train: str) -> None:
    """From now on, over a connection that was set up properly."""
    connected(bench, train).unit.radio.forges_macs = True


@action("{train:train} calls the RBC", "{train}呼叫RBC")
def calls(bench: Bench, train: str) -> None:
    """It asks for a safe connection. A train that lost one carries on with its session."""
    actor = bench.actor(train)
    radio = actor.unit.radio
    if actor.unit.session.established:
        radio.dial()
        bench.rig.wait(lambda: radio.up or not radio.in_call, answers=2)
    else:
        actor.unit.session.drop()
        try_to_reach(bench, actor, Stage.CONNECTED)


@action("{train:train} releases the safe connection", "{train}主动拆除安全连接")
def releases(bench: Bench, train: str) -> None:
    """It sends the disconnect request and clears the bearer, without ending the session."""
    connected(bench, train).unit.radio.hang_up()
    bench.rig.runtime.run_for(bench.rig.patience_s)


@action("{train:train} asks for release but keeps the bearer open", "{train}请求拆除安全连接但保持承载")
def asks_for_release(bench: Bench, train: str) -> None:
    """It sends the disconnect request and nothing more, so the RBC's own reaction can be seen."""
    radio = connected(bench, train).unit.radio
    radio.conduct.silent = True
    radio.ask_for_release()


@action("{train:train} loses its radio connection", "{train}的无线连接中断")
def loses_connection(bench: Bench, train: str) -> None:
    """The bearer clears with no disconnect request. The train does not call again by itself."""
    actor = connected(bench, train)
    with actor.unit.radio.conduct.insisting():
        actor.unit.report_position()
    actor.unit.radio.hang_up(announce=False)


@action("{train:train} falls silent", "{train}停止发送消息")
def falls_silent(bench: Bench, train: str) -> None:
    """It keeps its connection, and sends only what a later step orders."""
    connected(bench, train).unit.radio.conduct.silent = True


@action("{train:train} answers {seconds:number} s late", "{train}延迟{seconds} s发送消息")
def answers_late(bench: Bench, train: str, seconds: float) -> None:
    """Every message that it sends from now on is held back."""
    bench.actor(train).unit.radio.conduct.delay_s = max(seconds, 0.0)


@action("a caller opens the bearer but asks for no safe connection", "主叫方建立承载但不请求安全连接")
def opens_bearer(bench: Bench) -> BareCaller:
    """The RBC has a channel on which it could start the safety protocol itself."""
    rig = bench.rig
    caller = BareCaller("caller", rig.runtime, rig.setup.radio_address, rig.recorder, rig.bearer.connect)
    rig.bare_callers.append(caller)
    if not rig.wait(lambda: caller.picked_up):
        raise Inconclusive("the RBC did not pick up the bearer")
    return caller


@then(
    "the RBC sends nothing on that bearer for {duration:duration}",
    "RBC在{duration}内不在该承载上发送任何数据",
)
def bearer_stays_silent(bench: Bench, duration: Duration) -> None:
    """It may refuse the caller or clear the bearer."""
    if not bench.rig.bare_callers:
        raise Inconclusive("no earlier step has opened a bearer")
    caller = bench.rig.bare_callers[-1]
    bench.witness.forbid(
        "nothing from the RBC before the caller asks for a safe connection",
        bench.witness.first(caller.inbox, lambda received: not caller.is_refusal(received.message)),
        lambda received: f"the RBC spoke first ({received.message[:24].hex()})",
        duration(bench.declaration),
    )


@check("the RBC accepts the call of {train:train}", "RBC接受{train}的安全连接请求")
def call_accepted(bench: Bench, train: str) -> None:
    """The safe connection comes up."""
    call = _latest_call(bench, train)
    bench.witness.expect(
        f"a safe connection for {train}", lambda: call.accepted, lambda: session_progress(bench.actor(train))
    )


@then("the RBC does not accept the call of {train:train}", "RBC不接受{train}的安全连接请求")
def call_refused(bench: Bench, train: str) -> None:
    """It may refuse at any stage of the set-up, or leave the call unanswered."""
    call = _latest_call(bench, train)
    require_whole_crowd(bench, call.began_s)
    bench.witness.forbid(
        f"no safe connection for {train}", lambda: call.accepted, lambda _: "the RBC accepted its call", 0
    )


@then("the RBC releases the connection of {train:train}", "RBC断开与{train}的安全连接")
def released(bench: Bench, train: str) -> None:
    """With a disconnect request, or by clearing the bearer."""
    call = _accepted_call(bench, train)
    if call.ended and call.ended.frame <= bench.witness.window_frame:
        raise Inconclusive(f"the connection of {train} had ended before the stimulus")
    bench.witness.expect(
        f"the release of the connection of {train}", lambda: call.ended, lambda: "it is still up"
    )


@then(
    "the RBC releases the connection of {train:train} {duration:duration} after its last message",
    "RBC在{train}最后一条消息之后{duration}断开其安全连接",
)
def released_on_time(bench: Bench, train: str, duration: Duration) -> None:
    """Neither earlier nor later, within the bench's tolerance."""
    call = _accepted_call(bench, train)
    bench.witness.expect_timer(
        f"the release of the connection of {train}",
        lambda: call.ended,
        bench.actor(train).unit.radio.last_sent_s,
        duration(bench.declaration),
    )


@then(
    "the RBC keeps the connection of {train:train} for {duration:duration}",
    "RBC在{duration}内保持与{train}的安全连接",
)
def kept(bench: Bench, train: str, duration: Duration) -> None:
    """A later step must show that the connection still works."""
    call = _accepted_call(bench, train)
    bench.witness.forbid(
        f"no release of the connection of {train}",
        lambda: call.ended,
        lambda ended: f"it ended: {ended.message}",
        duration(bench.declaration),
    )
