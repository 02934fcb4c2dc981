"""Where a train's movement authority ends."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import takewhile

from rbc_core.wire.radio import Message
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import LEAD, ON_BOUNDARY_M, Actor
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import given, then, when
from rbc_steps.kinds import check
from rbc_steps.roles import SECOND, Duration, Point
from rbc_stubs.recording import Received
from rbc_stubs.train.reception import AUTHORITY_MESSAGES
from rbc_stubs.train.supervision import UNDER_EMERGENCY_STOP, aim_m
from rbc_stubs.train.track_data import Authority


def end_of(actor: Actor, authority: Authority) -> float:
    return actor.origin_m + authority.end_m


def describe_held(bench: Bench, actor: Actor) -> str:
    """What the train has in place of what a step expects."""
    offers, held = actor.train.reception.authorities, actor.unit.supervision.authority
    sent = [each for each in actor.unit.radio.inbox if each.message.nid in AUTHORITY_MESSAGES]
    if sent and sent[-1].refusal:
        return f"an authority that it could not use, as {sent[-1].refusal}"
    if held is None:
        return f"no authority; it is in {actor.unit.mode.name} mode"
    fresh = offers[-1].frame > bench.witness.window_frame
    return (
        f"{'an' if fresh else 'no new authority, only the earlier'} authority {describe(bench, actor, held)}"
    )


def describe(bench: Bench, actor: Actor, authority: Authority) -> str:
    scene = bench.scene
    zones = "".join(
        f", in {'call-on' if zone.value == 0 else 'shunting'} mode up to "
        f"{scene.describe(actor.origin_m + min(zone.to_m, authority.end_m))}"
        for zone in authority.modes
    )
    speed = f" at {authority.end_kmh} km/h" if authority.end_kmh else ""
    return f"ending at {scene.describe(end_of(actor, authority))}{speed}{zones}"


def expect_held(bench: Bench, train: str, expected: str, fits: Callable[[Authority], object]) -> None:
    """The train's present authority, whenever it came."""
    actor = bench.actor(train)

    def find() -> Received[Authority] | None:
        held = actor.unit.supervision.authority
        taken = (offer for offer in reversed(actor.train.reception.authorities) if not offer.refusal)
        return next(taken) if held and fits(held) else None

    def since() -> float:
        changes = reversed(actor.train.reception.changes)
        fitting = takewhile(lambda change: change[1] and fits(change[1]), changes)
        return min((received.at_s for received, _ in fitting), default=math.inf)

    bench.witness.expect(
        f"{train} to hold {expected}", find, lambda: describe_held(bench, actor), since=since
    )


def expect_kept(bench: Bench, train: str, expected: str, fits: Callable[[Authority], object]) -> None:
    """And no answer that was still on its way replaces it with one that does not fit."""
    expect_held(bench, train, expected, fits)
    actor, witness = bench.actor(train), bench.witness
    assert witness.latest_match
    held_frame = witness.latest_match.frame
    witness.await_answers()
    for offer in actor.train.reception.authorities:
        if offer.frame > held_frame and not offer.refusal and not fits(offer.message):
            seen = f"it replaced by one {describe(bench, actor, offer.message)}"
            raise witness.failure(f"{train} to keep {expected}", seen, offer)


def reaches(bench: Bench, actor: Actor, authority: Authority, point_m: float) -> bool:
    return end_of(actor, authority) >= point_m - bench.tolerance.distance_m


def _passes(actor: Actor, authority: Authority, point_m: float) -> bool:
    """Or lets the train arrive too fast to stop there."""
    return actor.origin_m + aim_m(authority) > point_m + ON_BOUNDARY_M


def _ends_at(bench: Bench, actor: Actor, authority: Authority, point_m: float) -> bool:
    return reaches(bench, actor, authority, point_m) and not _passes(actor, authority, point_m)


def _stays_short_of(bench: Bench, actor: Actor, point: Point) -> None:
    witness, point_m = bench.witness, point.on(bench)
    assert witness.latest_match
    answer_frame, due_s = witness.latest_match.frame, witness.stimulus_s + bench.rig.patience_s

    def was_overtaken(offer: Received[Authority]) -> bool:
        """One that was on its way when the stop went out is void, and so it does no harm."""
        return offer.refusal == UNDER_EMERGENCY_STOP and offer.at_s <= due_s

    witness.confirm_lasting(
        f"the authority of {actor.name} to stay short of {point.described(bench)}",
        witness.first(
            actor.train.reception.authorities,
            lambda offer: (
                offer.frame > answer_frame
                and _passes(actor, offer.message, point_m)
                and not was_overtaken(offer)
            ),
        ),
        lambda offer: f"a new one {describe(bench, actor, offer.message)}",
    )


def _before_stimulus(bench: Bench, actor: Actor) -> Authority:
    offers = actor.train.reception.authorities
    earlier = [offer for offer in offers if offer.frame <= bench.witness.window_frame and not offer.refusal]
    if not earlier:
        raise Inconclusive(f"{actor.name} had no authority before the stimulus")
    return earlier[-1].message


@given(
    "its movement authority covers at least {count:int} block sections",
    "其行车许可至少覆盖前方{count}个闭塞分区",
)
def covers_sections(bench: Bench, count: int) -> None:
    """Whole sections ahead of the one that the train is in."""
    actor, end_m = bench.actor(), bench.scene.piece(bench.scene.own_index + count).to_m
    expected = f"an authority reaching {bench.scene.describe(end_m)}"
    expect_held(bench, LEAD, expected, lambda held: reaches(bench, actor, held, end_m))


@check(
    "{train:train} holds a movement authority reaching {point:point}", "{train}持有至少到达{point}的行车许可"
)
def holds_reaching(bench: Bench, train: str, point: Point) -> None:
    """It may go further."""
    actor, point_m = bench.actor(train), point.on(bench)
    expected = f"an authority reaching {point.described(bench)}"
    expect_held(bench, train, expected, lambda held: reaches(bench, actor, held, point_m))


@check(
    "{train:train} holds a movement authority that passes {point:point}", "{train}持有越过{point}的行车许可"
)
def holds_across(bench: Bench, train: str, point: Point) -> None:
    """By however little."""
    actor, point_m = bench.actor(train), point.on(bench)
    expected = f"an authority beyond {point.described(bench)}"
    expect_held(bench, train, expected, lambda held: _passes(actor, held, point_m))


@check(
    "{train:train} holds a movement authority ending at {point:point}", "{train}持有终点为{point}的行车许可"
)
def holds_ending(bench: Bench, train: str, point: Point) -> None:
    """Never beyond it, and no further short than the bench's tolerance."""
    actor, point_m = bench.actor(train), point.on(bench)
    expected = f"an authority ending at {point.described(bench)}"
    expect_kept(bench, train, expected, lambda held: _ends_at(bench, actor, held, point_m))


@then(
    "{train:train} receives a movement authority ending at {point:point}",
    "{train}收到终点为{point}的行车许可",
)
def receives_ending(bench: Bench, train: str, point: Point) -> None:
    """A new one, in answer to the stimulus, which is not extended again straight away."""
    actor, point_m = bench.actor(train), point.on(bench)

    def takes_effect(offer: Received[Authority]) -> bool:
        """Or a conditional stop at the same place has got there first."""
        held = actor.unit.supervision.authority
        stopped_there = held is not None and _ends_at(bench, actor, held, point_m)
        return not offer.refusal or (offer.refusal == UNDER_EMERGENCY_STOP and stopped_there)

    bench.witness.expect(
        f"{train} to receive an authority ending at {point.described(bench)}",
        bench.witness.first(
            actor.train.reception.authorities,
            lambda offer: takes_effect(offer) and _ends_at(bench, actor, offer.message, point_m),
        ),
        lambda: describe_held(bench, actor),
    )
    _stays_short_of(bench, actor, point)


@then(
    "the authority of {train:train} is cut back to {point:point} or further",
    "{train}的行车许可缩短至不越过{point}",
)
def cut_back(bench: Bench, train: str, point: Point) -> None:
    """By a shorter authority or a conditional emergency stop."""
    _expect_cut(bench, bench.actor(train), point, trip_will_do=False)


@when("{train:train} is kept from passing {point:point}", "{train}被阻止越过{point}")
@then("{train:train} is kept from passing {point:point}", "{train}被阻止越过{point}")
def kept_from_passing(bench: Bench, train: str, point: Point) -> None:
    """By a shorter authority or an emergency stop of either kind."""
    _expect_cut(bench, bench.actor(train), point, trip_will_do=True)


def _expect_cut(bench: Bench, actor: Actor, point: Point, trip_will_do: bool) -> None:
    point_m, reception = point.on(bench), actor.train.reception
    if not _passes(actor, _before_stimulus(bench, actor), point_m):
        raise Inconclusive(f"the authority of {actor.name} did not pass {point.name} before the stimulus")

    def find() -> Received[Message] | None:
        cuts = (
            change
            for change, held in reception.changes
            if change.frame > bench.witness.window_frame
            and (not _passes(actor, held, point_m) if held else trip_will_do)
        )
        return next(cuts, None)

    expected = f"the authority of {actor.name} to be cut back to {point.described(bench)}"
    bench.witness.expect(expected, find, lambda: describe_held(bench, actor))
    _stays_short_of(bench, actor, point)


@then(
    "{train:train} is given no movement authority beyond {point:point} for {duration:duration}",
    "{train}在{duration}内未获得越过{point}的行车许可",
)
def none_beyond(bench: Bench, train: str, point: Point, duration: Duration) -> None:
    """Since the stimulus began, and for that long from now. One that the train could not use counts too."""
    actor, point_m = bench.actor(train), point.on(bench)
    offered = bench.witness.first(
        actor.train.reception.authorities, lambda offer: _passes(actor, offer.message, point_m)
    )
    held = actor.unit.supervision.authority
    if held and _passes(actor, held, point_m) and not offered():
        raise Inconclusive(f"the authority of {train} passed {point.name} before the stimulus")
    bench.witness.forbid(
        f"no authority for {train} beyond {point.described(bench)}",
        offered,
        lambda offer: f"one {describe(bench, actor, offer.message)}",
        duration(bench.declaration),
    )


@then(
    "{train:train} holds a movement authority that ends further on than before", "{train}的行车许可得到延伸"
)
def extended(bench: Bench, train: str) -> None:
    """Than before the stimulus."""
    actor = bench.actor(train)
    earlier_m = end_of(actor, _before_stimulus(bench, actor))
    expected = f"an authority beyond {bench.scene.describe(earlier_m)}"
    expect_held(
        bench, train, expected, lambda held: _passes(actor, held, earlier_m + bench.tolerance.distance_m)
    )


@then(
    "{train:train} receives a movement authority with the same end, measured from its new LRBG",
    "{train}收到以新LRBG为基准且终点不变的行车许可",
)
def same_end_from_new_group(bench: Bench, train: str) -> None:
    """The same as before the stimulus, within the bench's tolerance."""
    actor = bench.actor(train)
    earlier, lrbg = _before_stimulus(bench, actor), actor.unit.odometry.lrbg
    if lrbg is None or lrbg.nid == earlier.lrbg:
        raise Inconclusive(f"{train} has passed no balise group since its last authority")
    expect_held(
        bench,
        train,
        f"an authority from its new LRBG {describe(bench, actor, earlier)}",
        lambda held: (
            held.lrbg == lrbg.nid
            and abs(held.end_m - earlier.end_m) <= max(bench.tolerance.distance_m, ON_BOUNDARY_M)
        ),
    )


@then(
    "no section stays in the authorities of both the train and the second train for {duration:duration}",
    "{duration}内没有区段同时属于列车和第二列车的行车许可",
)
def no_shared_section(bench: Bench, duration: Duration) -> None:
    """Whole sections ahead of both fronts. The RBC has its reaction time to take one back."""
    actors, ends_m = (bench.actor(LEAD), bench.actor(SECOND)), sorted(bench.scene.boundaries_m())
    runtime, since_s = bench.rig.runtime, math.inf

    def shared() -> Received[Message] | None:
        nonlocal since_s
        first_m = min(
            (end_m for end_m in ends_m if end_m >= max(each.front_m for each in actors)), default=math.inf
        )
        if not all(
            (held := each.unit.supervision.authority) and _passes(each, held, first_m) for each in actors
        ):
            since_s = math.inf
            return None
        changes = [change for each in actors if (change := each.train.reception.last_change)]
        latest = max(changes, key=lambda change: change.at_s)
        since_s = min(since_s, latest.at_s)
        return latest if runtime.now() - since_s > bench.rig.patience_s else None

    bench.witness.forbid(
        "no section in the authorities of two trains",
        shared,
        lambda _: "; ".join(f"{each.name} has {describe_held(bench, each)}" for each in actors),
        duration(bench.declaration),
    )


def require_of_every_authority(
    bench: Bench, train: str, expected: str, fits: Callable[[Authority], object]
) -> None:
    actor = bench.actor(train)
    offers = actor.train.reception.authorities
    bench.witness.await_answers()
    if not offers:
        raise Inconclusive(f"{train} has received no authority")
    for offer in offers:
        if not fits(offer.message):
            seen = f"one {describe(bench, actor, offer.message)}"
            raise bench.witness.failure(f"every authority for {train} {expected}", seen, offer)


@then(
    "every movement authority of {train:train} has ended with a block section or route",
    "{train}的每个行车许可均以闭塞分区或进路的终点为终点",
)
def all_end_on_boundaries(bench: Bench, train: str) -> None:
    """All that it has received in the scenario; there must be at least one."""
    actor, ends_m = bench.actor(train), bench.scene.boundaries_m()
    require_of_every_authority(
        bench,
        train,
        "to end where a block section or route ends",
        lambda authority: any(
            _ends_at(bench, actor, replace(authority, end_kmh=0), end_m) for end_m in ends_m
        ),
    )
