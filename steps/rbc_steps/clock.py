"""Changing CTC's date and time while the RBC runs."""

from datetime import timedelta

from rbc_harness.bench.bench import Bench
from rbc_harness.vocabulary import choice_type, given
from rbc_steps.kinds import action
from rbc_steps.traffic_control import clock_agrees

SHORT_OF_LAST_DAY = timedelta(minutes=30)

choice_type("clock_way", {("forward", "拨快"): 1, ("back", "拨慢"): -1})
choice_type(
    "time_unit",
    {
        ("seconds", "秒"): timedelta(seconds=1),
        ("minutes", "分钟"): timedelta(minutes=1),
        ("hours", "小时"): timedelta(hours=1),
    },
)


@action("CTC's clock is put {way:clock_way} by {count:int} {unit:time_unit}", "CTC时钟{way}{count}{unit}")
def clock_put(bench: Bench, way: int, count: int, unit: timedelta) -> None:
    """At one stroke. The clean-up puts it right."""
    bench.rig.ctc.clock_shift += way * count * unit


@given("the RBC's clock agrees with CTC's", "RBC时钟已与CTC时钟一致")
def agrees_now(bench: Bench) -> None:
    """By a message from now on, within the declared synchronisation time."""
    bench.witness.window_frame = bench.rig.recorder.last_frame
    bench.witness.stimulus_given()
    clock_agrees(bench)


@action("almost {days:int} days go by on CTC's clock", "CTC时钟走过将近{days}天")
def days_go_by(bench: Bench, days: int) -> None:
    """A day at a stroke, the last one half an hour short. The RBC must follow each."""
    for day in range(1, days + 1):
        bench.rig.ctc.clock_shift += timedelta(days=1) - (day == days) * SHORT_OF_LAST_DAY
        agrees_now(bench)
