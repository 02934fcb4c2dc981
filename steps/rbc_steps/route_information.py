"""Where the RBC's route information ends."""

from rbc_core.wire.radio import BetweenRbcs, Message
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import ON_BOUNDARY_M
from rbc_harness.bench.witness import Find
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import then
from rbc_steps.accepting import departure_of
from rbc_steps.handover_setting import at_border_of
from rbc_steps.kinds import check
from rbc_steps.neighbour import summary
from rbc_steps.offers import (
    Offer,
    describe_end,
    expect_lasting,
    expect_latest,
    first_offer,
    offer_before_stimulus,
    offers,
    route_infos,
)
from rbc_steps.roles import SECOND, Duration, Place, Point
from rbc_steps.roles.borders import crossing
from rbc_steps.survey import ROUNDING_M, widened
from rbc_stubs.recording import Received
from rbc_stubs.train.track_data import CALL_ON_PROFILE, covers


def _reaches(bench: Bench, offer: Offer, point_m: float) -> bool:
    return offer.end_m >= point_m - bench.tolerance.distance_m


@check("the route information reaches {point:point}", "授权相关信息至少到达{point}")
def reaches(bench: Bench, point: Point) -> None:
    """The latest for the first train. It may go further."""
    point_m = point.on(bench)
    expected = f"route information reaching {point.described(bench)}"
    expect_latest(bench, expected, lambda offer: _reaches(bench, offer, point_m))


@check(
    "the route information for {train:train} goes beyond its border", "{train}的授权相关信息越过其移交边界"
)
def goes_beyond(bench: Bench, train: str) -> None:
    """The latest, and its handover has not been cancelled."""
    with at_border_of(bench, train):
        border_m, departure = crossing(bench.scene).at_m, departure_of(bench, train)
        expected = f"route information that takes {train} across the border"
        expect_latest(bench, expected, lambda offer: offer.passes(border_m), train=train)
        if not (departure.active or departure.taken_over):
            raise bench.witness.failure(expected, "its handover cancelled")


@check("the route information ends at {point:point}", "授权相关信息的终点为{point}")
def ends_at(bench: Bench, point: Point) -> None:
    """The latest for the first train. Never beyond, and no further short than the bench's tolerance."""
    point_m = point.on(bench)
    expected = f"route information ending at {point.described(bench)}"
    expect_lasting(
        bench, expected, lambda offer: _reaches(bench, offer, point_m) and not offer.passes(point_m)
    )


@then("the route information is cut back to {point:point} or further", "授权相关信息缩短至不越过{point}")
def cut_back(bench: Bench, point: Point) -> None:
    """It passed the point before the stimulus."""
    point_m = point.on(bench)
    if not offer_before_stimulus(bench).passes(point_m):
        raise Inconclusive(f"the route information did not pass {point.name} before the stimulus")
    expected = f"route information that does not pass {point.described(bench)}"
    expect_lasting(bench, expected, lambda offer: not offer.passes(point_m))


@then(
    "the route information is cut back to the border after {duration:duration}",
    "授权相关信息在{duration}后缩短至移交边界",
)
def cut_back_on_time(bench: Bench, duration: Duration) -> None:
    """Counted from the stimulus. It is not shortened earlier, and does not grow again straight away."""
    witness, border_m, before_m = (
        bench.witness,
        crossing(bench.scene).at_m,
        offer_before_stimulus(bench).end_m,
    )
    cycles_s = [each.link.settings.sai.cycle_s for each in bench.rig.cbis.values()]
    witness.expect_timer(
        "shortened route information",
        first_offer(bench, lambda offer: offer.end_m < before_m - ON_BOUNDARY_M),
        witness.stimulus_s,
        duration(bench.declaration),
        max(cycles_s),
        since="the CBI's report",
    )
    expect_lasting(bench, "route information ending at the border", lambda offer: not offer.passes(border_m))


@then("the route information is not shortened for {duration:duration}", "授权相关信息在{duration}内未缩短")
def not_shortened(bench: Bench, duration: Duration) -> None:
    """Since the stimulus began, and for that long from now."""
    before_m = offer_before_stimulus(bench).end_m
    bench.witness.forbid(
        f"no route information short of {bench.scene.describe(before_m)}",
        first_offer(bench, lambda offer: offer.end_m < before_m - ON_BOUNDARY_M),
        lambda received: describe_end(bench, Offer.read(bench, received)),
        duration(bench.declaration),
    )


@then(
    "no route information for {train:train} goes beyond {point:point} for {duration:duration}",
    "{train}的授权相关信息在{duration}内不越过{point}",
)
def none_beyond(bench: Bench, train: str, point: Point, duration: Duration) -> None:
    """Since the stimulus began, and for that long from now."""
    point_m = point.on(bench)
    bench.witness.forbid(
        f"no route information for {train} beyond {point.described(bench)}",
        first_offer(bench, lambda offer: offer.passes(point_m), train),
        lambda received: describe_end(bench, Offer.read(bench, received)),
        duration(bench.declaration),
    )


@then(
    "no neighbour receives route information for {duration:duration}",
    "{duration}内任何相邻RBC均未收到授权相关信息",
)
def none_at_all(bench: Bench, duration: Duration) -> None:
    """For any train and border, since the stimulus began and for that long from now."""
    finds = [
        bench.witness.first(neighbour.inbox, lambda each: each.message.nid == BetweenRbcs.ROUTE_INFO)
        for neighbour in bench.rig.neighbours.values()
    ]
    bench.witness.forbid(
        "no route information",
        lambda: next(filter(None, (find() for find in finds)), None),
        lambda received: summary(received.message),
        duration(bench.declaration),
    )


@then(
    "the RBC does not keep up the handovers of both trains for {duration:duration}",
    "RBC在{duration}内不同时保持两列车的移交",
)
def never_both(bench: Bench, duration: Duration) -> None:
    """It may turn the second away, or cancel the first. Route information shows a handover to be kept up."""
    first, second = departure_of(bench), departure_of(bench, SECOND)

    def accepted_too() -> Received[Message] | None:
        return route_infos(bench, SECOND)[-1] if first.route_info and second.route_info else None

    forbid_two_handovers(bench, accepted_too, SECOND, duration)


def forbid_two_handovers(bench: Bench, accepted_too: Find[Message], other: str, duration: Duration) -> None:
    """The RBC has its reaction time to cancel one of them."""
    runtime, since_s = bench.rig.runtime, None

    def lasting() -> Received[Message] | None:
        nonlocal since_s
        if not (route_info := accepted_too()):
            since_s = None
            return None
        since_s = since_s or runtime.now()
        return route_info if runtime.now() - since_s > bench.rig.patience_s else None

    bench.witness.forbid(
        "no two handovers at one border",
        lasting,
        lambda _: f"route information for {other}, with the handover of the first not cancelled",
        duration(bench.declaration),
    )


@then(
    "the route information is call-on over {place:place}, or ends before it",
    "授权相关信息在{place}为引导模式或终止于其前",
)
def call_on_over(bench: Bench, place: Place) -> None:
    """All that has come by the end of the reaction time."""
    piece = place.on(bench)
    bench.witness.await_answers()
    for offer in offers(bench):
        zones = [offer.on_site(zone) for zone in offer.info.modes if zone.value == CALL_ON_PROFILE]
        slow = [widened(zone, ROUNDING_M) for zone in zones]
        if offer.passes(piece.from_m) and not covers(slow, piece.from_m, min(piece.to_m, offer.end_m)):
            seen = f"{describe_end(bench, offer)} that allows full supervision there"
            raise bench.witness.failure(f"a call-on mode profile over {piece.name}", seen, offer.received)
