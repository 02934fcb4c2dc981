"""CTC: its commands, its clock, and what it is told about trains."""

from datetime import timedelta

from rbc_core.wire.ground.ctc import CtcMessage, RbcStatus, TrainChange, TrainEvent, TrainReport
from rbc_core.wire.radio import decode_running_number
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.witness import Find
from rbc_harness.vocabulary import then
from rbc_steps.kinds import action, check
from rbc_steps.roles import Duration
from rbc_stubs.recording import Received

CLOCK_AGREES_WITHIN_S = 2.0
"""CTC's time comes in whole cycles, and so does the RBC's answer."""


def news_of_registration(message: CtcMessage, engine: int) -> bool:
    if isinstance(message, RbcStatus):
        return engine in message.registered
    if isinstance(message, TrainEvent):
        return message.engine == engine and message.change is TrainChange.REGISTERED
    return isinstance(message, TrainReport) and message.engine == engine


def _event(bench: Bench, train: str, change: TrainChange, ever: bool = False) -> Find[CtcMessage]:
    engine = bench.actor(train).unit.engine

    def matches(received: Received[CtcMessage]) -> bool:
        event = received.message
        return isinstance(event, TrainEvent) and (event.engine, event.change) == (engine, change)

    return bench.witness.first(bench.rig.ctc.inbox, matches, ever)


def ctc_cycle_s(bench: Bench) -> float:
    return bench.rig.ctc.link.settings.sai.cycle_s


@action("CTC orders an emergency stop of {train:train}", "CTC对{train}下达紧急停车命令")
def orders_stop(bench: Bench, train: str) -> None:
    """The order stands until it is cancelled or the scenario ends."""
    bench.rig.ctc.stop_train(bench.actor(train).unit.engine)


@action("CTC cancels the emergency stop of {train:train}", "CTC取消对{train}的紧急停车命令")
def cancels_stop(bench: Bench, train: str) -> None:
    """Whether or not it has ordered one."""
    bench.rig.ctc.lift_stop(bench.actor(train).unit.engine)


@action("CTC sends {train:train} the text {text:text}", "CTC向{train}发送文本{text}")
def sends_text(bench: Bench, train: str, text: str) -> None:
    """Through the RBC."""
    bench.rig.ctc.send_text(bench.actor(train).unit.engine, text)


@action(
    "CTC's clock is moved by {hours:int} hours while the RBC restarts",
    "RBC重启期间CTC时钟调整{hours}小时",
    "restart",
)
def clock_moved(bench: Bench, hours: int) -> None:
    """The RBC cannot have learnt the new time before. The next step begins when CTC's link is back."""
    rig, ctc = bench.rig, bench.rig.ctc
    ctc.conduct.silent = True
    rig.restart()
    ctc.clock_shift += timedelta(hours=hours)
    ctc.conduct.behave()
    if not rig.runtime.run_until(lambda: ctc.link.up, bench.declaration.startup_s):
        raise bench.witness.failure("the RBC to start up", "; ".join(rig.links_down()))


@then("the RBC's clock comes to agree with CTC's", "RBC时钟与CTC时钟一致")
def clock_agrees(bench: Bench) -> None:
    """Within the declared synchronisation time, to 2 s and the tolerance."""
    ctc = bench.rig.ctc
    errors_s: list[float] = []

    def agrees(received: Received[CtcMessage]) -> bool:
        if not isinstance(received.message, RbcStatus):
            return False
        errors_s.append((received.message.time - ctc.time_at(received.at_s)).total_seconds())
        return abs(errors_s[-1]) <= CLOCK_AGREES_WITHIN_S + bench.tolerance.time_s

    def seen() -> str:
        if not errors_s:
            return "no time from the RBC"
        return (
            f"it {'ahead' if errors_s[-1] > 0 else 'behind'} by {timedelta(seconds=round(abs(errors_s[-1])))}"
        )

    bench.witness.expect(
        "the RBC's clock to agree with CTC's",
        bench.witness.first(ctc.inbox, agrees),
        seen,
        extra_s=bench.declaration.clock_sync_s,
    )


@check("CTC is told the identity and running number of {train:train}", "CTC收到{train}的标识号和车次号")
def told_of_registration(bench: Bench, train: str) -> None:
    """The number must be the one in the train's data. A notice without a number may come first."""
    unit = bench.actor(train).unit
    expected = f"CTC to be told of engine {unit.engine} with running number {unit.data.running_number}"
    any_event = _event(bench, train, TrainChange.REGISTERED)
    with_number = bench.witness.first(
        bench.rig.ctc.inbox,
        lambda received: (
            isinstance(event := received.message, TrainEvent)
            and (event.engine, event.change) == (unit.engine, TrainChange.REGISTERED)
            and decode_running_number(event.running_number)
        ),
    )
    received = bench.witness.expect(
        expected,
        with_number,
        lambda: "running number unknown" if any_event() else "no registration of that engine",
        ctc_cycle_s(bench),
    )
    assert isinstance(received.message, TrainEvent)
    number = decode_running_number(received.message.running_number)
    if number != unit.data.running_number:
        raise bench.witness.failure(expected, f"running number {number}", received)


@check("CTC is told that {train:train} has deregistered", "CTC收到{train}的注销通知")
def told_of_deregistration(bench: Bench, train: str) -> None:
    """And the RBC does not go on listing it."""
    find = _event(bench, train, TrainChange.DEREGISTERED)
    bench.witness.expect(
        f"CTC to be told that {train} has deregistered", find, lambda: "no such notice", ctc_cycle_s(bench)
    )
    _stays_deregistered(bench, train)


@then(
    "CTC is told that {train:train} has deregistered {duration:duration} after its last message",
    "CTC在{train}最后一条消息之后{duration}收到其注销通知",
)
def told_on_time(bench: Bench, train: str, duration: Duration) -> None:
    """Neither earlier nor later, within the bench's tolerance and one cycle of CTC's link."""
    _expect_deregistration(bench, train, duration, may_be_early=False)


@then(
    "CTC is told that {train:train} has deregistered at most {duration:duration} after its last message",
    "CTC在{train}最后一条消息之后{duration}以内收到其注销通知",
)
def told_in_time(bench: Bench, train: str, duration: Duration) -> None:
    """For when the RBC may have another lawful reason to do it earlier."""
    _expect_deregistration(bench, train, duration, may_be_early=True)


def _expect_deregistration(bench: Bench, train: str, duration: Duration, may_be_early: bool) -> None:
    bench.witness.expect_timer(
        f"the notice to CTC that {train} has deregistered",
        _event(bench, train, TrainChange.DEREGISTERED, ever=True),
        bench.actor(train).unit.radio.last_sent_s,
        duration(bench.declaration),
        ctc_cycle_s(bench),
        may_be_early,
    )
    _stays_deregistered(bench, train)


@then(
    "CTC is not told that {train:train} has deregistered for {duration:duration}",
    "CTC在{duration}内未收到{train}的注销通知",
)
def not_told_of_deregistration(bench: Bench, train: str, duration: Duration) -> None:
    """The train stays registered."""
    bench.witness.forbid(
        f"no notice to CTC that {train} has deregistered",
        _event(bench, train, TrainChange.DEREGISTERED),
        lambda _: "the RBC deregistered it",
        duration(bench.declaration),
    )


@then(
    "CTC hears nothing of {train:train} for {duration:duration}", "CTC在{duration}内未收到{train}的任何信息"
)
def hears_nothing(bench: Bench, train: str, duration: Duration) -> None:
    """On the present connection the RBC neither lists it nor reports on it."""
    ctc, engine = bench.rig.ctc, bench.actor(train).unit.engine
    bench.witness.forbid(
        f"no word to CTC of {train}",
        bench.witness.first(
            ctc.inbox,
            lambda received: received.frame > ctc.up_frame and news_of_registration(received.message, engine),
        ),
        lambda _: f"the RBC lists engine {engine} as registered",
        duration(bench.declaration),
    )


def _stays_deregistered(bench: Bench, train: str) -> None:
    witness, engine = bench.witness, bench.actor(train).unit.engine
    assert witness.latest_match
    notice_frame = witness.latest_match.frame
    witness.confirm_lasting(
        f"{train} to stay deregistered",
        witness.first(
            bench.rig.ctc.inbox,
            lambda received: received.frame > notice_frame and news_of_registration(received.message, engine),
        ),
        lambda _: f"the RBC still lists engine {engine} as registered",
    )
