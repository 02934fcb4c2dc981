"""A train that misses its emergency stops, and how the RBC repeats them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

from rbc_core.wire.radio import Message, Mode, ToTrack
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import Actor
from rbc_harness.bench.witness import Find
from rbc_harness.verdicts import Inconclusive, NotApplicable
from rbc_harness.vocabulary import given, then
from rbc_steps.connections import connected
from rbc_steps.kinds import action
from rbc_steps.messages import find_message, summary
from rbc_steps.out_of_contact import require_still_registered
from rbc_steps.roles import Kind
from rbc_steps.roles.common import EMERGENCY_STOPS
from rbc_stubs.recording import Received
from rbc_stubs.train.reception import STOP_UNCONDITIONAL
from rbc_stubs.train.supervision import TRIP

TYPE_B_REPEAT_S = 7.0
REPEATS_WATCHED = 2
STOP_IDENTIFIERS = 16
TRIPPED = (Mode.TR, Mode.PT)


@dataclass
class _MissingStops:
    """Stands between a train's radio and its on-board unit."""

    deliver: Callable[[Received[Message]], None]
    missed: list[Received[Message]] = field(default_factory=list)
    active: bool = True

    def __call__(self, received: Received[Message]) -> None:
        if self.active and received.message.nid in EMERGENCY_STOPS:
            self.missed.append(received)
        else:
            self.deliver(received)

    def catch_up(self) -> None:
        if self.active:
            self.active = False
            for stop in {(each.message.nid, each.message["NID_EM"]): each for each in self.missed}.values():
                self.deliver(stop)


def _repeat_s(bench: Bench) -> float:
    return TYPE_B_REPEAT_S if bench.declaration.type == "B" else bench.declaration.emergency_repeat_s


def _missing(actor: Actor) -> _MissingStops:
    missing = actor.unit.radio.on_message
    if not (isinstance(missing, _MissingStops) and missing.missed):
        raise Inconclusive(f"{actor.name} has missed no emergency stop")
    return missing


def _copies(actor: Actor) -> list[Received[Message]]:
    """The missed stops of the gravest kind. A route that fails may draw one of each."""
    missed = _missing(actor).missed
    kind = max(each.message.nid for each in missed)
    return [each for each in missed if each.message.nid == kind]


def _copy_after(bench: Bench, actor: Actor, earlier: Received[Message]) -> Find[Message]:
    return bench.witness.first(
        actor.unit.radio.inbox,
        lambda each: each.frame > earlier.frame and each.message.nid == earlier.message.nid,
        ever=True,
    )


@action("{train:train} misses every emergency stop", "{train}漏收所有紧急停车消息")
def misses_stops(bench: Bench, train: str) -> None:
    """They reach its radio, but it neither obeys nor answers them. It takes other messages as ever."""
    radio = bench.actor(train).unit.radio
    radio.on_message = missing = _MissingStops(radio.on_message)
    bench.rig.undo.append(missing.catch_up)


@action("{train:train} obeys the emergency stop at last", "{train}最终执行并确认紧急停车消息")
def obeys_at_last(bench: Bench, train: str) -> None:
    """It acknowledges each that it has missed, and misses no more."""
    _missing(connected(bench, train)).catch_up()


@action(
    "{train:train} acknowledges an emergency stop that it was never sent",
    "{train}确认一条从未发给它的紧急停车消息",
)
def acknowledges_another(bench: Bench, train: str) -> None:
    """Under an identifier that none of its stops has had."""
    unit = connected(bench, train).unit
    used = {each.message["NID_EM"] for each in unit.radio.inbox if each.message.nid in EMERGENCY_STOPS}
    unused = max(set(range(STOP_IDENTIFIERS)) - used)
    unit.radio.send(
        ToTrack.EMERGENCY_STOP_ACK, unit.position(), NID_EM=unused, Q_EMERGENCYSTOP=STOP_UNCONDITIONAL
    )


@then(
    "{train:train} receives {kind:a_message} no later than a repeat would come",
    "{train}最迟在一个重发周期内收到{kind}",
)
def receives_by_next_repeat(bench: Bench, train: str, kind: Kind) -> None:
    """For an emergency stop that could not be delivered when it was due."""
    require_still_registered(bench, train)
    find = find_message(bench, train, kind, usable=True)
    bench.witness.expect(f"{train} to receive {kind.name}", find, lambda: "none", _repeat_s(bench))


@then("{train:train} is tripped no later than a repeat would come", "{train}最迟在一个重发周期内转入冒进模式")
def tripped_by_next_repeat(bench: Bench, train: str) -> None:
    """By an unconditional emergency stop after the stimulus, or by a new authority that ends behind it."""
    require_still_registered(bench, train)
    actor, witness = bench.actor(train), bench.witness
    unit, reception = actor.unit, actor.train.reception

    def tripping_order() -> Received[Message] | None:
        order = reception.last_change
        if order is None or order.frame <= witness.window_frame or unit.mode not in TRIPPED:
            return None
        held = reception.changes[-1][1]
        return order if held is None or held.end_m < unit.odometry.min_front_m else None

    extra_s = _repeat_s(bench) + bench.rig.patience_s
    deadline_s = witness.stimulus_s + bench.rig.patience_s + extra_s
    bench.rig.runtime.run_until(lambda: unit.mode in TRIPPED, deadline_s - bench.rig.runtime.now())
    if unit.mode in TRIPPED and not tripping_order():
        national = unit.supervision.national
        may_trip = national.contact_reaction == TRIP and math.isfinite(national.contact_s)
        if may_trip and actor.train.reacts_to_silence:
            raise NotApplicable(f"the RBC's parameters let the loss of contact alone trip {train}")
        raise Inconclusive(f"{train} was tripped, but by nothing that the RBC sent after the stimulus")
    witness.expect(
        f"a message that trips {train}", tripping_order, lambda: f"it in mode {unit.mode.name}", extra_s
    )


@given("the emergency stop that {train:train} missed has been repeated", "{train}漏收的紧急停车消息已被重发")
def has_been_repeated(bench: Bench, train: str) -> None:
    """At least once. The interval is not judged."""
    actor = bench.actor(train)
    repeat = _copy_after(bench, actor, _copies(actor)[0])
    if not bench.rig.runtime.run_until(repeat, 2 * _repeat_s(bench) + bench.rig.patience_s):
        raise bench.witness.failure(f"a repeat of the emergency stop to {train}", "none")


@then(
    "the emergency stop that {train:train} missed is repeated {count:int} times at the set interval",
    "{train}漏收的紧急停车消息按规定间隔重发{count}次",
)
def repeated_on_time(bench: Bench, train: str, count: int) -> None:
    """Every 7 s for Type B, and as declared for Type A; neither earlier nor later, within the tolerance."""
    actor = bench.actor(train)
    latest = _copies(actor)[0]
    for _ in range(count):
        find = _copy_after(bench, actor, latest)
        event = f"a repeat of the emergency stop to {train}"
        bench.witness.expect_timer(event, find, latest.at_s, _repeat_s(bench), since="the one before")
        latest = find() or latest


@then(
    "the next {count:int} repeats of the emergency stop that {train:train} missed keep its identifier",
    "{train}漏收的紧急停车消息在其后{count}次重发中标识符不变",
)
def repeats_keep_identifier(bench: Bench, count: int, train: str) -> None:
    """Inconclusive if they do not come: whether they were due is another clause's business."""
    actor = bench.actor(train)
    wait_s = 2 * count * _repeat_s(bench) + bench.rig.patience_s
    all_came = bench.rig.runtime.run_until(lambda: len(_copies(actor)) > count, wait_s)
    for earlier, later in pairwise(_copies(actor)):
        was, now = earlier.message["NID_EM"], later.message["NID_EM"]
        if now != was:
            raise bench.witness.failure(f"a repeat with NID_EM {was}", f"NID_EM {now}", later)
    if not all_came:
        raise Inconclusive(f"the emergency stop was not repeated {count} times")


@then("the emergency stop that {train:train} missed is repeated no more", "{train}漏收的紧急停车消息不再重发")
def repeated_no_more(bench: Bench, train: str) -> None:
    """For two intervals. One that was on its way within the reaction time does not count."""
    actor, witness = bench.actor(train), bench.witness
    stop, from_s = _copies(actor)[-1].message, witness.stimulus_s + bench.rig.patience_s
    witness.forbid(
        f"no further repeat of the emergency stop to {train}",
        witness.first(
            actor.unit.radio.inbox,
            lambda each: (
                each.at_s > from_s
                and each.message.nid == stop.nid
                and each.message["NID_EM"] == stop["NID_EM"]
            ),
        ),
        lambda each: f"{summary(each.message)} again",
        REPEATS_WATCHED * _repeat_s(bench),
    )
