"""The speed restrictions that a train holds, judged against those ordered and the line data."""

from collections.abc import Callable, Iterable, Iterator

from rbc_core.line import Segment
from rbc_core.wire.ground.tsrs import Restriction, SidingExtent
from rbc_core.wire.radio import Message, TrackPacket
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import Actor
from rbc_harness.monitors.content.orders import spans_of, zone_of
from rbc_harness.verdicts import Inconclusive, NotApplicable
from rbc_harness.vocabulary import then, when
from rbc_steps.extents import Extent
from rbc_steps.kinds import action, check
from rbc_steps.messages import lose_next
from rbc_steps.restrictions import orders_in_force
from rbc_steps.roles import Duration
from rbc_steps.survey import (
    ROUNDING_M,
    WIDEST_MARGIN_M,
    Located,
    Survey,
    from_every_rbc,
    overlap,
    stretch,
    widened,
    within_authority,
)
from rbc_stubs.recording import Received
from rbc_stubs.train.track_data import Zone, covers

SPEED_STEP_KMH = 5
_BEARING_ON_RESTRICTIONS = (TrackPacket.TSR, TrackPacket.TSR_REVOCATION, TrackPacket.MOVEMENT_AUTHORITY)


def held(actor: Actor) -> list[Zone]:
    zones = actor.unit.supervision.track.restrictions.values()
    return sorted(Zone(actor.origin_m + z.from_m, actor.origin_m + z.to_m, z.value) for z in zones)


def binding(actor: Actor) -> list[Zone]:
    """Where what it holds binds the whole train. With Q_FRONT 1 it may speed up with its rear inside."""
    supervision, zones = actor.unit.supervision, []
    for number, zone in supervision.track.restrictions.items():
        can_leave = supervision.authority and zone.to_m < supervision.authority.end_m - ROUNDING_M
        early = can_leave and supervision.track.for_front_only[number]
        to_m = max(zone.from_m, zone.to_m - actor.unit.data.length_m) if early else zone.to_m
        zones.append(Zone(actor.origin_m + zone.from_m, actor.origin_m + to_m, zone.value))
    return sorted(zones)


def _describe_held(bench: Bench, actor: Actor) -> str:
    early = "" if binding(actor) == held(actor) else ", but with Q_FRONT 1, so not for the rear of the train"
    return describe(bench, held(actor)) + early


def describe(bench: Bench, zones: Iterable[Zone]) -> str:
    each = (f"{zone.value:g} km/h {stretch(bench, zone.from_m, zone.to_m)}" for zone in zones)
    return "; ".join(each) or "no restriction"


def ordered(bench: Bench) -> list[Zone]:
    """The restrictions in force, where they lie on the train's way."""
    track = bench.scene.track_ahead()
    return sorted(
        Zone(from_m, to_m, order.restriction.speed_kmh)
        for order in orders_in_force(bench)
        for from_m, to_m in track.overlaps(spans_of(bench.line, order.restriction.extent))
    )


def _of_neighbours(bench: Bench) -> list[Zone]:
    track = bench.scene.track_ahead()
    return [
        Zone(from_m, to_m, kmh)
        for neighbour in bench.rig.neighbours.values()
        for spans, kmh in neighbour.accepting.manner.restrictions.values()
        for from_m, to_m in track.overlaps(spans)
    ]


def lying_on(bench: Bench, from_m: float, to_m: float) -> Callable[[Zone], bool]:
    """A test that passes over a restriction in force nearby, which reaches in by its permitted margin."""
    in_force = (*ordered(bench), *_of_neighbours(bench))
    nearby = [widened(each, WIDEST_MARGIN_M) for each in in_force if not overlap(each, from_m, to_m)]

    def is_there(zone: Zone) -> bool:
        as_slow = (each for each in nearby if each.value == zone.value)
        is_nearby = any(covers([each], zone.from_m, zone.to_m) for each in as_slow)
        is_inside = from_m <= zone.from_m and zone.to_m <= to_m
        return overlap(zone, from_m, to_m) and (is_inside or not is_nearby)

    return is_there


def is_protected(actor: Actor, due: Zone) -> bool:
    """All of it that lies ahead within the authority is held at no more than its speed."""
    part = within_authority(actor, due.from_m, due.to_m)
    slow = (widened(zone, ROUNDING_M) for zone in binding(actor) if zone.value <= due.value)
    return part is None or covers(slow, *part)


def restricts(bench: Bench, zone: Zone) -> bool:
    """One above the line speed is a way of lifting a restriction (6.7.6)."""
    path = bench.scene.track_ahead().slice(zone.from_m, zone.to_m)
    return zone.value <= max((step.value for step in bench.line.speeds_on(path)), default=zone.value)


def _may_spread_over(bench: Bench, restriction: Restriction, route: Segment) -> bool:
    """How far the influence of main-line points reaches is the RBC's data, so all of their station counts."""
    if isinstance(restriction.extent, SidingExtent):
        zone = zone_of(bench.line, restriction.extent)
        return zone is not None and zone.id == route.siding_zone
    station = bench.line.stations[route.station or ""]
    return any(
        span.track == part.track and span.low_m < part.high_m and part.low_m < span.high_m
        for span in spans_of(bench.line, restriction.extent)
        for circuit in station.circuits
        for part in bench.line.circuits[circuit].spans
    )


def warranted_restrictions(bench: Bench) -> list[Zone]:
    """Those in force, the neighbours' too, and the diverging routes over which they may spread."""
    zones = [*ordered(bench), *_of_neighbours(bench)]
    for index, route in enumerate(bench.scene.site.segments):
        for order in orders_in_force(bench) if route.diverging else ():
            if _may_spread_over(bench, order.restriction, route):
                piece = bench.scene.piece(index)
                zones.append(Zone(piece.from_m, piece.to_m, order.restriction.speed_kmh))
    return zones


def _excessive(bench: Bench, actor: Actor, due: list[Zone]) -> Iterator[Zone]:
    warranted = [widened(zone, WIDEST_MARGIN_M) for zone in (*due, *warranted_restrictions(bench))]
    for zone in binding(actor):
        part = within_authority(actor, zone.from_m, zone.to_m)
        if part and any(overlap(zone, each.from_m, each.to_m) for each in due):
            as_slow = (each for each in warranted if each.value < zone.value + SPEED_STEP_KMH)
            if not covers(as_slow, *part):
                yield zone


def latest_news(actor: Actor) -> Received[Message] | None:
    inbox = reversed(from_every_rbc(actor))
    return next((each for each in inbox if any(map(each.message.packet, _BEARING_ON_RESTRICTIONS))), None)


def expect_state(bench: Bench, actor: Actor, expected: str, holds: Callable[[], object]) -> None:
    """Within the reaction time, and still when that is over."""
    witness = bench.witness
    witness.expect(
        expected,
        lambda: latest_news(actor) if holds() else None,
        lambda: _describe_held(bench, actor),
        since=lambda: actor.train.reception.restrictions_changed_s,
    )
    witness.await_answers()
    if not holds():
        raise witness.failure(expected, f"soon afterwards {_describe_held(bench, actor)}", latest_news(actor))


def _expect_all(bench: Bench, actor: Actor, due: list[Zone]) -> None:
    def reached() -> bool:
        return any(within_authority(actor, zone.from_m, zone.to_m) for zone in due)

    witness = bench.witness
    if not bench.rig.runtime.run_until(
        reached, witness.stimulus_s + bench.rig.patience_s - bench.rig.runtime.now()
    ):
        raise Inconclusive(f"the authority of {actor.name} does not reach into {describe(bench, due)}")
    expected = f"{actor.name} to hold {describe(bench, due)}"
    expect_state(bench, actor, expected, lambda: all(is_protected(actor, zone) for zone in due))
    if excess := list(_excessive(bench, actor, due)):
        seen = f"far more than was ordered: {describe(bench, excess)}"
        raise witness.failure(expected, seen, latest_news(actor))


@check(
    "{train:train} holds a restriction of {kmh:int} km/h {extent:extent}",
    "{train}持有{extent}{kmh} km/h的临时限速",
)
def holds_restriction(bench: Bench, train: str, kmh: int, extent: Extent) -> None:
    """For the whole train, within its authority. No slower than ordered, at most 250 m longer each end."""
    _expect_all(bench, bench.actor(train), [Zone(*extent.on(bench), kmh)])


@check(
    "{train:train} holds every restriction in force within its authority",
    "{train}持有其行车许可范围内所有生效的临时限速",
)
def holds_all(bench: Bench, train: str) -> None:
    """Those of the TSRS; there must be at least one."""
    _expect_all(bench, bench.actor(train), ordered(bench))


def restrictions_in(located: Located) -> Iterator[tuple[int, Zone]]:
    received, reference = located
    for packet in reference.packets(received.message, TrackPacket.TSR):
        from_m = reference.origin_m + packet.metres("D_TSR")
        yield packet["NID_TSR"], Zone(from_m, from_m + packet.metres("L_TSR"), packet.kmh("V_TSR"))


def held_over(bench: Bench, actor: Actor, from_m: float, to_m: float) -> list[Zone]:
    return [zone for zone in held(actor) if overlap(zone, from_m, to_m) and restricts(bench, zone)]


@then(
    "{train:train} holds no restriction {extent:extent} for {duration:duration}",
    "{train}在{duration}内未持有{extent}的临时限速",
)
def holds_none(bench: Bench, train: str, extent: Extent, duration: Duration) -> None:
    """From now on. One that it was sent since the stimulus began counts too, even if it is gone again."""
    actor, (from_m, to_m), survey = bench.actor(train), extent.on(bench), Survey(bench)

    def brought(received: Received[Message]) -> list[Zone]:
        located = survey.locate(received)
        zones = (zone for _, zone in restrictions_in(located)) if located else ()
        return [zone for zone in zones if overlap(zone, from_m, to_m) and restricts(bench, zone)]

    expected = f"no restriction for {train} {stretch(bench, from_m, to_m)}"
    if zones := held_over(bench, actor, from_m, to_m):
        raise bench.witness.failure(expected, describe(bench, zones), latest_news(actor))
    bench.witness.forbid(
        expected,
        bench.witness.first(actor.unit.radio.inbox, brought),
        lambda received: describe(bench, brought(received)),
        duration(bench.declaration),
    )


@action(
    "the next speed restriction for {train:train} is lost on the way", "发给{train}的下一条临时限速消息丢失"
)
def loses_restriction(bench: Bench, train: str) -> None:
    """The unit neither reads nor acknowledges the next message that carries one."""
    lose_next(bench.actor(train), lambda message: message.packet(TrackPacket.TSR))


@when("{train:train} is left with an authority", "{train}仍保有行车许可")
def left_with_authority(bench: Bench, train: str) -> None:
    """Not applicable to an RBC that has stopped the train unconditionally, as Type A may."""
    if bench.actor(train).unit.supervision.authority is None:
        raise NotApplicable(f"the RBC took away the whole authority of {train}, and did not shorten it")
