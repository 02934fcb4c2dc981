"""The accepting RBC's timers: a train or a neighbour that goes unheard."""

from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import choice_type, given, then
from rbc_steps.accepting import departure_of
from rbc_steps.handover_timers import announced_s
from rbc_steps.kinds import action
from rbc_steps.neighbour import neighbour_of, summary
from rbc_steps.offers import route_infos
from rbc_steps.roles import Duration
from rbc_steps.roles.handing_over import resend_s

MARGIN_S = 0.1

choice_type("just", {("just less than", "略少于"): -1, ("just more than", "略多于"): 1})


def _just(bench: Bench, side: int, duration: Duration) -> float:
    """On one side of a time, whichever way the tolerance falls."""
    return max(duration(bench.declaration) + side * (bench.tolerance.time_s + MARGIN_S), 0.0)


def _run_until(bench: Bench, at_s: float) -> None:
    bench.rig.runtime.run_for(max(at_s - bench.rig.runtime.now(), 0.0))


@given(
    "the RBC does not repeat route information that is acknowledged at once",
    "RBC不重发已及时确认的授权相关信息",
)
def repeats_only_if_unacknowledged(bench: Bench) -> None:
    """Else its repeats say nothing of its timers. The neighbour must have stopped asking."""
    count = len(route_infos(bench))
    longest_s = resend_s(bench.declaration) + bench.rig.patience_s
    if bench.rig.runtime.run_until(lambda: len(route_infos(bench)) > count, longest_s):
        raise Inconclusive("the RBC repeats route information unasked, although it has been acknowledged")


@action("{side:just} {duration:duration} has passed since the announcement", "自通告起已经过{side}{duration}")
def since_announcement(bench: Bench, side: int, duration: Duration) -> None:
    """Just less leaves the RBC its reaction time to answer the next step."""
    answer_s = bench.rig.patience_s if side < 0 else 0.0
    _run_until(bench, announced_s(bench) + _just(bench, side, duration) - answer_s)


@action("the neighbour says nothing for {side:just} {duration:duration}", "相邻RBC静默{side}{duration}")
def says_nothing(bench: Bench, side: int, duration: Duration) -> None:
    """From a last request on. After just less it carries on; after just more it stays silent."""
    neighbour = neighbour_of(bench)
    neighbour.handing_over.request(departure_of(bench))
    neighbour.conduct.silent = neighbour.may_lose_link = True
    bench.rig.runtime.run_for(_just(bench, side, duration))
    if side < 0:
        neighbour.conduct.silent = False
        neighbour.handing_over.request(departure_of(bench))


@then(
    "the RBC sends the neighbour nothing later than {duration:duration} after it was last heard",
    "RBC在相邻RBC最后一条消息之后{duration}起不再向其发送消息",
)
def falls_silent_too(bench: Bench, duration: Duration) -> None:
    """The bench watches for that long again."""
    neighbour = neighbour_of(bench)
    heard_s, timeout_s = neighbour.sent[-1].at_s, duration(bench.declaration)
    bench.witness.forbid(
        f"no message to {neighbour.name} once it has been silent for {timeout_s:g} s",
        bench.witness.first(
            neighbour.inbox, lambda each: each.at_s > heard_s + timeout_s + bench.tolerance.time_s, ever=True
        ),
        lambda each: f"{summary(each.message)} after {each.at_s - heard_s:.1f} s",
        timeout_s,
    )
