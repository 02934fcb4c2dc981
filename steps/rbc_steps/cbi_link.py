"""The link to one CBI: its silence, and what the RBC sends on it."""

from rbc_core.wire.ground.cbi import TrainInformation
from rbc_core.wire.radio import decode_running_number
from rbc_harness.bench.bench import Bench
from rbc_harness.vocabulary import choice_type, then
from rbc_steps.authority import kept_from_passing
from rbc_steps.ctc_information import REFRESH_S
from rbc_steps.kinds import action
from rbc_steps.messages import summary
from rbc_steps.roles import Place, Point
from rbc_steps.track import cbi_of

choice_type("outage", {("falls silent", "停止发送消息"): False, ("is cut off", "连接中断"): True})


@action(
    "the CBI of {place:place} {cut:outage} for longer than its time-out", "{place}所属联锁{cut}并超过超时时间"
)
def times_out(bench: Bench, place: Place, cut: bool) -> None:
    """The next step begins when the declared time and the tolerance have passed since its last message."""
    cbi, runtime = cbi_of(bench, place.segment(bench)), bench.rig.runtime
    cbi.conduct.silent = cbi.may_lose_link = True
    if cut:
        cbi.disconnect()
    ends_s = cbi.last_sent_s + bench.declaration.cbi_timeout_s + bench.tolerance.time_s
    runtime.run_for(max(ends_s - runtime.now(), 0.0))


@action(
    "the CBI of {place:place} pauses {count:int} times for just less than its time-out",
    "{place}所属联锁{count}次暂停发送且每次略短于超时时间",
)
def pauses(bench: Bench, place: Place, count: int) -> None:
    """For as many whole cycles as fit into the declared time less the tolerance."""
    cbi, runtime = cbi_of(bench, place.segment(bench)), bench.rig.runtime
    cycle_s = cbi.link.settings.sai.cycle_s
    cycles = (bench.declaration.cbi_timeout_s - bench.tolerance.time_s) // cycle_s
    for _ in range(count):
        cbi.conduct.silent = True
        runtime.run_for(max(cbi.last_sent_s + (cycles - 0.5) * cycle_s - runtime.now(), 0.0))
        cbi.conduct.silent = False
        runtime.run_for(2 * cycle_s)


@then(
    "{train:train} hears nothing or is kept from passing {point:point}",
    "{train}未收到任何消息或被阻止越过{point}",
)
def silent_or_kept(bench: Bench, train: str, point: Point) -> None:
    """Any other message would keep an outdated authority alive."""
    witness = bench.witness
    heard = witness.first(bench.actor(train).unit.radio.inbox, lambda each: True)
    contact_s = min(bench.actor(train).unit.supervision.national.contact_s, bench.declaration.radio_timeout_s)
    if bench.rig.runtime.run_until(heard, contact_s):
        witness.stimulus_given()
        kept_from_passing(bench, train, point)
    else:
        witness.forbid(f"no message to {train}", heard, lambda each: summary(each.message), 0)


@then("the CBI of {place:place} is told of {train:train}", "{place}所属联锁收到{train}的列车信息")
def told_of_train(bench: Bench, place: Place, train: str) -> None:
    """By its identity and running number, at any time in the scenario."""
    unit, inbox = bench.actor(train).unit, cbi_of(bench, place.segment(bench)).inbox
    bench.witness.expect(
        f"the CBI to be told of engine {unit.engine} with running number {unit.data.running_number}",
        bench.witness.first(
            inbox,
            lambda each: (
                isinstance(news := each.message, TrainInformation)
                and (news.engine, decode_running_number(news.running_number))
                == (unit.engine, unit.data.running_number)
            ),
            ever=True,
        ),
        lambda: "only other information" if inbox else "nothing from the RBC",
        REFRESH_S,
    )
