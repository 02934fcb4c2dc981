"""Making a journey, and what must have held all along it."""

from rbc_harness.bench.bench import Bench
from rbc_harness.bench.driving import ARRIVED_WITHIN_M
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import then, when
from rbc_steps.authority import describe_held
from rbc_steps.coordinates import refuse_bold_data
from rbc_steps.journeys.log import Log, Topic
from rbc_steps.journeys.plan import Plan

LOOK_S = 1.0
REQUESTS_BEFORE_GIVING_UP = 10


def _logs(bench: Bench) -> list[Log]:
    return []


def _judge(bench: Bench, topic: Topic) -> None:
    if not (logs := bench.kept(_logs)):
        raise Inconclusive("the train has made no journey")
    if failure := logs[-1].failures.get(topic):
        raise failure


@when("the train makes its journey", "列车完成全程运行")
def makes_journey(bench: Bench) -> None:
    """Routes are set 8 km ahead, it stops once on a loop, and three restrictions come and go."""
    actor, rig, plan = bench.actor(), bench.rig, Plan(bench)
    unit, log = actor.unit, Log(bench, plan)
    bench.kept(_logs).append(log)
    moved_s, requests = bench.now, 0
    while unit.body.speed_mps or actor.front_m < plan.end_m - ARRIVED_WITHIN_M:
        plan.carry_out()
        rig.runtime.run_for(LOOK_S)
        log.look()
        if unit.body.speed_mps or plan.is_dwelling:
            moved_s, requests = bench.now, 0
        elif requests == REQUESTS_BEFORE_GIVING_UP:
            expected = f"the train to reach {bench.scene.describe(plan.end_m)}"
            log.note(Topic.PROGRESS, expected, f"it held up with {describe_held(bench, actor)}")
            actor.train.halt()
            return
        elif bench.now - moved_s > (requests + 1) * rig.patience_s:
            requests += 1
            unit.request_authority()


@then(
    "no authority on the journey has reached into a route before it was set",
    "全程行车许可未进入尚未办理的进路",
)
def authorities_safe(bench: Bench) -> None:
    """One that the train could not use counts too."""
    _judge(bench, Topic.SAFETY)


@then("all that the train was sent on the journey has agreed with the line", "全程发给列车的数据均与线路一致")
def agreed_with_line(bench: Bench) -> None:
    """Directions, each authority's end, speeds, gradients, linking, restrictions and neutral sections."""
    _judge(bench, Topic.LINE_DATA)
    refuse_bold_data(bench)


@then(
    "the train has known of each restriction and cancellation on the journey before it got there",
    "列车到达前均已获知全程各临时限速及其取消",
)
def knew_restrictions(bench: Bench) -> None:
    """From 100 m before each to its end."""
    _judge(bench, Topic.RESTRICTIONS)


@then(
    "the train has known of each neutral section on the journey before it got there",
    "列车到达前均已获知全程各分相区",
)
def knew_neutral_sections(bench: Bench) -> None:
    """Those in the RBC's area, from 100 m before each to its end."""
    _judge(bench, Topic.NEUTRAL_SECTIONS)


@then(
    "the train has come to the end of its journey, in full supervision and in contact",
    "列车全程保持完全监控模式和通信并到达终点",
)
def came_through(bench: Bench) -> None:
    """Throughout CTCS-3. It may be out of contact in a radio hole that the RBC has announced."""
    _judge(bench, Topic.SUPERVISION)
    _judge(bench, Topic.PROGRESS)
