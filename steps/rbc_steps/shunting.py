"""Asking to shunt, and what CTC is told of it."""

from rbc_core.wire.ground.ctc import CtcMessage, TrainChange, TrainEvent, TrainReport
from rbc_core.wire.radio import Mode, ToTrain
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.witness import Find
from rbc_harness.verdicts import Failure, NotApplicable
from rbc_harness.vocabulary import given, then
from rbc_steps.connections import connected
from rbc_steps.driver import is_in_mode
from rbc_steps.kinds import action
from rbc_steps.roles import Duration
from rbc_steps.traffic_control import ctc_cycle_s
from rbc_stubs.recording import Received

FRONT_PART_M = 100


def _notice(bench: Bench, train: str) -> Find[CtcMessage]:
    engine = bench.actor(train).unit.engine

    def tells(received: Received[CtcMessage]) -> bool:
        match received.message:
            case TrainEvent(change=TrainChange.SHUNTING) | TrainReport(mode=Mode.SH) as news:
                return news.engine == engine
        return False

    return bench.witness.first(bench.rig.ctc.inbox, tells)


@action("{train:train} asks to shunt", "{train}请求调车")
def asks_to_shunt(bench: Bench, train: str) -> None:
    """Once. If it is authorised, it goes into SH mode and reports that."""
    unit = connected(bench, train).unit
    with unit.radio.conduct.insisting():
        unit.request_shunting()


@then("CTC is told that {train:train} is shunting", "CTC收到{train}转入调车模式的通知")
def told_of_shunting(bench: Bench, train: str) -> None:
    """By a notice of its own, or by the mode in the train's information."""
    expected = f"CTC to be told that {train} is shunting"
    bench.witness.expect(expected, _notice(bench, train), lambda: "no such notice", ctc_cycle_s(bench))


@then(
    "CTC is not told that {train:train} is shunting for {duration:duration}",
    "CTC在{duration}内未收到{train}转入调车模式的通知",
)
def not_told_of_shunting(bench: Bench, train: str, duration: Duration) -> None:
    """Since the stimulus began, and for that long from now."""
    bench.witness.forbid(
        f"no notice to CTC that {train} is shunting",
        _notice(bench, train),
        lambda _: f"one, with the train in {bench.actor(train).unit.mode.name} mode",
        duration(bench.declaration),
    )


@action("{train:train} has gone into SH mode", "{train}已转入调车模式")
def has_gone_shunting(bench: Bench, train: str) -> None:
    """Not applicable if the RBC refuses, as it may."""
    try:
        is_in_mode(bench, train, Mode.SH)
    except Failure:
        inbox = bench.actor(train).unit.radio.inbox
        if bench.witness.first(inbox, lambda each: each.message.nid == ToTrain.SHUNTING_REFUSED)():
            raise NotApplicable(f"the RBC refuses to let {train} shunt") from None
        raise


@given("{train:train} is outside every shunting area", "{train}位于所有允许调车区之外")
def outside_areas(bench: Bench, train: str) -> None:
    """From front to rear, by the line data."""
    _require_outside(bench, train, bench.actor(train).unit.data.length_m)


@given("the front of {train:train} is outside every shunting area", "{train}的车头位于所有允许调车区之外")
def front_outside_areas(bench: Bench, train: str) -> None:
    """Its first 100 m, by the line data."""
    _require_outside(bench, train, FRONT_PART_M)


def _require_outside(bench: Bench, train: str, length_m: float) -> None:
    front_m = bench.actor(train).front_m
    part = bench.scene.site.path.slice(front_m - length_m, front_m)
    for area in bench.line.shunting_areas.values():
        if part.overlaps(area.spans):
            raise NotApplicable(f"{train} is still in the shunting area {area.id}")
