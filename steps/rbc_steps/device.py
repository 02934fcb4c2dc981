"""What needs the device adapter: restarts and the maintenance unit."""

from collections.abc import Callable

from rbc_core.alarms import AlarmKind
from rbc_core.wire.ground.ctc import RbcAlarm
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.witness import Find
from rbc_harness.devices.base import MAINTENANCE, RESTART, SELF_TEST_FAULT
from rbc_harness.vocabulary import choice_type, given, then
from rbc_steps.kinds import action
from rbc_steps.roles import Duration

ANSWERS_TO_SETTLE = 4

choice_type(
    "alarm",
    {
        ("duplicate identity", "标识号重复"): AlarmKind.DUPLICATE_TRAIN,
        ("capacity", "容量"): AlarmKind.NEAR_CAPACITY,
        ("lost train", "车载设备通信中断"): AlarmKind.TRAIN_LOST,
        ("lost CBI", "联锁通信中断"): AlarmKind.CBI_LOST,
        ("lost TSRS", "TSRS通信中断"): AlarmKind.TSRS_LOST,
        ("lost CTC", "CTC通信中断"): AlarmKind.CTC_LOST,
        ("lost CSM", "CSM通信中断"): AlarmKind.CSM_LOST,
        ("lost neighbour", "相邻RBC通信中断"): AlarmKind.NEIGHBOUR_LOST,
        ("invalid message", "无效消息"): AlarmKind.INVALID_MESSAGE,
        ("failed handover", "移交失败"): AlarmKind.HANDOVER_FAILED,
        ("lost connection", "冗余连接中断"): AlarmKind.CONNECTION_LOST,
        ("lost half", "单系故障"): AlarmKind.HALF_LOST,
        ("failed self-test", "自检失败"): AlarmKind.SELF_TEST_FAILED,
    },
)
choice_type(
    "display",
    {
        ("on the maintenance unit", "维护单元"): False,
        ("at CTC or on the maintenance unit", "CTC或维护单元"): True,
    },
)


@action("the RBC is restarted", "RBC重启", RESTART)
def restarted(bench: Bench) -> None:
    """The next step begins when its links are back and the TSRS, unless it holds back, has initialised it."""
    switched_off_and_on(bench)
    back_in_service(bench)


@action("the RBC is switched off and on", "RBC断电后重新上电", RESTART)
def switched_off_and_on(bench: Bench) -> None:
    """The next step begins as soon as its links have dropped."""
    bench.rig.restart()


@action("the RBC is back in service", "RBC恢复运行")
def back_in_service(bench: Bench) -> None:
    """Within the declared start-up time."""
    rig, tsrs = bench.rig, bench.rig.tsrs
    if not rig.runtime.run_until(lambda: not any(rig.links_down()), bench.declaration.startup_s):
        raise bench.witness.failure("the RBC to start up", "; ".join(rig.links_down()))
    rig.report_track()
    rig.wait(lambda: tsrs.in_step if tsrs.initialises else tsrs.rbc_status, ANSWERS_TO_SETTLE)


@action(
    "the RBC is restarted with a fault that its self-test must find",
    "RBC在存在自检应能发现的故障时重启",
    SELF_TEST_FAULT,
)
def restarted_with_fault(bench: Bench) -> None:
    """The next step begins after the declared start-up time."""
    bench.rig.restart(self_test_passes=False)
    bench.rig.runtime.run_for(bench.declaration.startup_s)


@given("the maintenance unit is being watched", "开始观察维护单元", MAINTENANCE)
def watch_maintenance(bench: Bench) -> None:
    """Alarms that it shows already do not count."""
    bench.maintenance.begin()


def expect_shown(bench: Bench, expected: str, fault: Callable[[], str | None], extra_s: float = 0.0) -> None:
    """`fault` reads the maintenance unit, and says what is wrong with what it shows."""
    if seen := bench.maintenance.await_shown(fault, extra_s):
        raise bench.witness.failure(expected, seen)


def _alarm(bench: Bench, kind: AlarmKind, at_ctc_too: bool) -> Find[object]:
    seen, window_frame = bench.maintenance.seen, bench.witness.window_frame
    # By serial, not by frame: a stimulus through the adapter may have put nothing on the wire yet.
    known = {each.message.serial for each in seen if each.frame <= window_frame}
    shown = bench.witness.first(
        seen, lambda each: each.message.kind is kind and each.message.serial not in known, ever=True
    )
    sent = bench.witness.first(
        bench.rig.ctc.inbox,
        lambda received: isinstance(received.message, RbcAlarm) and received.message.kind is kind,
    )
    return lambda: shown() or (sent() if at_ctc_too else None)


@then("the {kind:alarm} alarm is raised {at_ctc_too:display}", "{at_ctc_too}出现{kind}报警", MAINTENANCE)
def alarm_raised(bench: Bench, kind: AlarmKind, at_ctc_too: bool) -> None:
    """Since the maintenance unit was last looked at."""
    find = _alarm(bench, kind, at_ctc_too)
    bench.maintenance.look()
    if not find():
        bench.rig.wait(find)
        bench.maintenance.look()
    bench.witness.stimulus_given()
    bench.witness.expect(f"the alarm '{kind.replace('_', ' ')}'", find, lambda: "no such alarm")


@then(
    "no {kind:alarm} alarm is raised {at_ctc_too:display} for {duration:duration}",
    "{at_ctc_too}在{duration}内未出现{kind}报警",
    MAINTENANCE,
)
def no_alarm(bench: Bench, kind: AlarmKind, at_ctc_too: bool, duration: Duration) -> None:
    """Since the maintenance unit was last looked at."""
    expected, find = f"no alarm '{kind.replace('_', ' ')}'", _alarm(bench, kind, at_ctc_too)
    bench.witness.forbid(expected, find, lambda _: "it was raised", duration(bench.declaration))
    bench.maintenance.look()
    if found := find():
        raise bench.witness.failure(expected, "it was raised", found)


@then(
    "no {kind:alarm} alarm has been raised {at_ctc_too:display}",
    "{at_ctc_too}迄今未出现{kind}报警",
    MAINTENANCE,
)
def no_alarm_yet(bench: Bench, kind: AlarmKind, at_ctc_too: bool) -> None:
    """Since the maintenance unit was last looked at. No time passes."""
    bench.maintenance.look()
    if found := _alarm(bench, kind, at_ctc_too)():
        raise bench.witness.failure(f"no alarm '{kind.replace('_', ' ')}'", "it was raised", found)
