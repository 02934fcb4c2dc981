"""The accepting RBC's timers: repeats, late acknowledgements, and a train or neighbour that goes unheard."""

from rbc_core.wire.radio import BetweenRbcs, Message
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import choice_type, given, then
from rbc_steps.accepting import departure_of
from rbc_steps.kinds import action
from rbc_steps.neighbour import RbcKind, find_from_device, neighbour_of, summary
from rbc_steps.roles import Duration
from rbc_steps.roles.handing_over import resend_s
from rbc_steps.route_information import ROUTE_INFO, route_infos
from rbc_stubs.neighbour.conduct import Acknowledging
from rbc_stubs.recording import Received

MARGIN_S = 0.1
REPEATS_JUDGED = 2
CANCELLATION = RbcKind("a cancellation", (BetweenRbcs.CANCELLATION,))

choice_type("just", {("just less than", "略少于"): -1, ("just more than", "略多于"): 1})


def _just(bench: Bench, side: int, duration: Duration) -> float:
    """On one side of a time, whichever way the tolerance falls."""
    return max(duration(bench.declaration) + side * (bench.tolerance.time_s + MARGIN_S), 0.0)


def _run_until(bench: Bench, at_s: float) -> None:
    bench.rig.runtime.run_for(max(at_s - bench.rig.runtime.now(), 0.0))


def _announced_s(bench: Bench) -> float:
    for sent in neighbour_of(bench).sent:
        if sent.message.nid == BetweenRbcs.ANNOUNCEMENT:
            return sent.at_s
    raise Inconclusive("the neighbour has announced no train")


def _in_window(bench: Bench) -> list[Received[Message]]:
    return [each for each in route_infos(bench) if each.frame > bench.witness.window_frame]


def _first_in_window(bench: Bench) -> Received[Message]:
    bench.rig.wait(lambda: _in_window(bench))
    if not (found := _in_window(bench)):
        raise Inconclusive("the RBC has sent no new route information that it could repeat")
    return found[0]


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


@then(
    "the RBC repeats the route information each time after {duration:duration}",
    "RBC每隔{duration}重发授权相关信息",
)
def repeats_every(bench: Bench, duration: Duration) -> None:
    """The one that answered the stimulus. Two repeats are timed, each from the message before it."""
    _first_in_window(bench)
    bench.rig.wait(lambda: len(_in_window(bench)) > 1)
    sent = _in_window(bench)
    earlier = next(each for each in sent if each.message.packets == sent[-1].message.packets)
    for _ in range(REPEATS_JUDGED):

        def repeat(after: Received[Message] = earlier) -> Received[Message] | None:
            later = (each for each in _in_window(bench) if each.frame > after.frame)
            return next((each for each in later if each.message.packets == after.message.packets), None)

        bench.witness.expect_timer(
            "the same route information again",
            repeat,
            earlier.at_s,
            duration(bench.declaration),
            since="it was last sent",
        )
        earlier = repeat() or earlier


@given(
    "the neighbour takes {side:just} {duration:duration} to acknowledge route information",
    "相邻RBC确认授权相关信息用时{side}{duration}",
)
def acknowledges_after(bench: Bench, side: int, duration: Duration) -> None:
    """By the bench's tolerance and 0.1 s."""
    neighbour = neighbour_of(bench)
    neighbour.may_lose_link = True
    neighbour.conduct.acknowledging[BetweenRbcs.ROUTE_INFO] = Acknowledging(
        delay_s=_just(bench, side, duration)
    )


def _settled_s(bench: Bench) -> float:
    """When the answer to the stimulus has been acknowledged, and no repeat is still on its way."""
    manner = neighbour_of(bench).conduct.acknowledging.get(BetweenRbcs.ROUTE_INFO, Acknowledging())
    return _first_in_window(bench).at_s + manner.delay_s + bench.tolerance.time_s


@then(
    "the RBC repeats the route information within {duration:duration} of that acknowledgement",
    "RBC在该确认之后{duration}内仍重发授权相关信息",
)
def goes_on_repeating(bench: Bench, duration: Duration) -> None:
    """The acknowledgement of the one that answered the stimulus."""
    settled_s = _settled_s(bench)
    _run_until(bench, settled_s)
    stamps = [each.message["T_RBC"] for each in _in_window(bench)]
    if len(set(stamps)) < len(stamps):
        raise Inconclusive("the RBC repeats under the old time stamp, so no acknowledgement is surely late")
    bench.witness.expect_timer(
        "the route information again",
        lambda: next((each for each in _in_window(bench) if each.at_s > settled_s), None),
        settled_s,
        duration(bench.declaration),
        may_be_early=True,
        since="an acknowledgement that came too late",
    )


@then(
    "the RBC does not repeat the route information after that acknowledgement for {duration:duration}",
    "RBC在该确认之后{duration}内不再重发授权相关信息",
)
def stops_repeating(bench: Bench, duration: Duration) -> None:
    """The acknowledgement of the one that answered the stimulus."""
    settled_s = _settled_s(bench)
    _run_until(bench, settled_s)
    bench.witness.forbid(
        f"no more {ROUTE_INFO.name}",
        lambda: next((each for each in _in_window(bench) if each.at_s > settled_s), None),
        lambda _: "it repeated, although it had been acknowledged in time",
        duration(bench.declaration),
    )


@action("{side:just} {duration:duration} has passed since the announcement", "自通告起已经过{side}{duration}")
def since_announcement(bench: Bench, side: int, duration: Duration) -> None:
    """Just less leaves the RBC its reaction time to answer the next step."""
    answer_s = bench.rig.patience_s if side < 0 else 0.0
    _run_until(bench, _announced_s(bench) + _just(bench, side, duration) - answer_s)


@then(
    "the RBC cancels the handover {duration:duration} after the announcement",
    "RBC在通告之后{duration}取消移交",
)
def cancels_on_time(bench: Bench, duration: Duration) -> None:
    """Neither earlier nor later, within the bench's tolerance."""
    bench.witness.expect_timer(
        "the cancellation",
        find_from_device(bench, CANCELLATION, ever=True),
        _announced_s(bench),
        duration(bench.declaration),
        neighbour_of(bench).link.settings.sai.cycle_s,
        since="the announcement",
    )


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
