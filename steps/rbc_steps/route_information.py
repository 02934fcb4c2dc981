"""Where the RBC's route information ends, and the restrictions in it."""

from collections.abc import Callable
from dataclasses import dataclass

from rbc_core.wire.radio import BetweenRbcs, Message
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import LEAD, ON_BOUNDARY_M
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import then
from rbc_steps.accepting import at_border_of, departure_of
from rbc_steps.extents import Extent
from rbc_steps.held_restrictions import describe
from rbc_steps.kinds import check
from rbc_steps.neighbour import RbcKind, neighbour_of, summary, transaction_of
from rbc_steps.roles import SECOND, Duration, Place, Point
from rbc_steps.roles.borders import crossing
from rbc_steps.survey import ROUNDING_M, WIDEST_MARGIN_M, overlap, stretch, widened
from rbc_stubs.neighbour.handing_over import RESEND_S
from rbc_stubs.neighbour.transaction import Transaction
from rbc_stubs.recording import Received
from rbc_stubs.route_info import RouteInfo
from rbc_stubs.train.track_data import CALL_ON_PROFILE, Zone, covers

ROUTE_INFO = RbcKind("route information", (BetweenRbcs.ROUTE_INFO,))


@dataclass(frozen=True)
class Offer:
    """One route information message, laid on the site."""

    received: Received[Message]
    info: RouteInfo
    origin_m: float

    @classmethod
    def read(cls, bench: Bench, received: Received[Message]) -> "Offer":
        border, site = crossing(bench.scene), bench.scene.site
        origin_m = site.path.offset_of(border.group.position)
        if origin_m is None:
            raise Inconclusive("the border's balise group does not lie on the site")
        return cls(received, RouteInfo.read(received.message, border.group, site.direction), origin_m)

    @property
    def end_m(self) -> float:
        return self.origin_m + self.info.end_m

    @property
    def restrictions(self) -> dict[int, Zone]:
        return {number: self.on_site(zone) for number, zone in self.info.track.restrictions.items()}

    def on_site(self, zone: Zone) -> Zone:
        return Zone(self.origin_m + zone.from_m, self.origin_m + zone.to_m, zone.value)

    def passes(self, point_m: float) -> bool:
        return self.end_m > point_m + ON_BOUNDARY_M


def route_infos(bench: Bench, train: str = LEAD) -> list[Received[Message]]:
    """Those of the train's latest handover."""
    neighbour, transaction = neighbour_of(bench), transaction_of(bench, train)

    def about_it(messages: list[Received[Message]], nid: int) -> list[Received[Message]]:
        return [e for e in messages if e.message.nid == nid and Transaction.of(e.message) == transaction]

    begun = max((each.frame for each in about_it(neighbour.sent, BetweenRbcs.PRE_ANNOUNCEMENT)), default=0)
    return [each for each in about_it(neighbour.inbox, BetweenRbcs.ROUTE_INFO) if each.frame > begun]


def offers(bench: Bench, train: str = LEAD) -> list[Offer]:
    return [Offer.read(bench, each) for each in route_infos(bench, train)]


def offer_before_stimulus(bench: Bench) -> Offer:
    earlier = [each for each in route_infos(bench) if each.frame <= bench.witness.window_frame]
    if not earlier:
        raise Inconclusive("the RBC had sent no route information before the stimulus")
    return Offer.read(bench, earlier[-1])


def describe_end(bench: Bench, offer: Offer) -> str:
    return f"route information ending at {bench.scene.describe(offer.end_m)}"


def _describe_restrictions(bench: Bench, offer: Offer) -> str:
    revoked = "".join(f", revoking NID_TSR {number}" for number in sorted(offer.info.revoked))
    return f"{describe_end(bench, offer)} with {describe(bench, offer.restrictions.values())}{revoked}"


def _first(
    bench: Bench, matches: Callable[[Offer], object], train: str = LEAD
) -> Callable[[], Received[Message] | None]:
    transaction = transaction_of(bench, train)
    return bench.witness.first(
        neighbour_of(bench).inbox,
        lambda each: (
            each.message.nid == BetweenRbcs.ROUTE_INFO
            and Transaction.of(each.message) == transaction
            and matches(Offer.read(bench, each))
        ),
    )


def expect_latest(
    bench: Bench,
    expected: str,
    fits: Callable[[Offer], object],
    seen: Callable[[Bench, Offer], str] = describe_end,
    train: str = LEAD,
) -> None:
    """Within the reaction time. A handover that has only just begun may take a repeat and an answer more."""
    witness, inbox = bench.witness, neighbour_of(bench).inbox
    looked_at, found = -1, None

    def find() -> Received[Message] | None:
        nonlocal looked_at, found
        if looked_at != len(inbox):
            looked_at, found = len(inbox), None
            for received in reversed(route_infos(bench, train)):
                if not fits(Offer.read(bench, received)):
                    break
                found = received
        return found

    def latest() -> str:
        sent = route_infos(bench, train)
        return seen(bench, Offer.read(bench, sent[-1])) if sent else "no route information"

    begun = departure_of(bench, train).route_info is not None
    witness.expect(expected, find, latest, extra_s=0.0 if begun else RESEND_S + bench.rig.patience_s)


def expect_lasting(
    bench: Bench,
    expected: str,
    fits: Callable[[Offer], object],
    seen: Callable[[Bench, Offer], str] = describe_end,
) -> None:
    expect_latest(bench, expected, fits, seen)
    witness = bench.witness
    assert witness.latest_match
    frame = witness.latest_match.frame
    witness.confirm_lasting(
        expected,
        _first(bench, lambda offer: offer.received.frame > frame and not fits(offer)),
        lambda received: f"soon afterwards {seen(bench, Offer.read(bench, received))}",
    )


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
        _first(bench, lambda offer: offer.end_m < before_m - ON_BOUNDARY_M),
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
        _first(bench, lambda offer: offer.end_m < before_m - ON_BOUNDARY_M),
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
        _first(bench, lambda offer: offer.passes(point_m), train),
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
    runtime, since_s = bench.rig.runtime, None

    def both() -> Received[Message] | None:
        nonlocal since_s
        if not (first.route_info and second.route_info):
            since_s = None
            return None
        since_s = since_s or runtime.now()
        return route_infos(bench, SECOND)[-1] if runtime.now() - since_s > bench.rig.patience_s else None

    bench.witness.forbid(
        "no two handovers at one border",
        both,
        lambda _: "route information for the second train, with the handover of the first not cancelled",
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


def protects(bench: Bench, offer: Offer, due: Zone) -> bool:
    """All of it that lies between the border and the end of the route information."""
    from_m, to_m = max(due.from_m, crossing(bench.scene).at_m), min(due.to_m, offer.end_m)
    slow = [widened(zone, ROUNDING_M) for zone in offer.restrictions.values() if zone.value <= due.value]
    return to_m - from_m <= ROUNDING_M or covers(slow, from_m, to_m)


@check(
    "the route information holds a restriction of {kmh:int} km/h {extent:extent}",
    "授权相关信息包含{extent}{kmh} km/h的临时限速",
)
def holds_restriction(bench: Bench, kmh: int, extent: Extent) -> None:
    """The part that it covers: at that speed, and at most 250 m longer at each end."""
    due = Zone(*extent.on(bench), kmh)
    widest = widened(due, WIDEST_MARGIN_M)

    def fits(offer: Offer) -> bool:
        there = [zone for zone in offer.restrictions.values() if overlap(zone, due.from_m, due.to_m)]
        exact = all(zone.value == kmh and covers([widest], zone.from_m, zone.to_m) for zone in there)
        return bool(there) and exact and protects(bench, offer, due)

    expect_lasting(bench, f"route information with {describe(bench, [due])}", fits, _describe_restrictions)


@check("the route information revokes the restriction {extent:extent}", "授权相关信息取消{extent}的临时限速")
def revokes(bench: Bench, extent: Extent) -> None:
    """The latest has packet 66 for each identifier that was last used there, and no restriction there."""
    from_m, to_m = extent.on(bench)
    numbers: set[int] = set()
    for offer in offers(bench):
        numbers = {n for n, zone in offer.restrictions.items() if overlap(zone, from_m, to_m)} or numbers
    if not numbers:
        raise Inconclusive(f"no route information has held a restriction {extent.name}")

    def fits(offer: Offer) -> bool:
        left = any(overlap(zone, from_m, to_m) for zone in offer.restrictions.values())
        return numbers <= offer.info.revoked and not left

    listed = ", ".join(map(str, sorted(numbers)))
    expected = f"route information that revokes NID_TSR {listed}, {stretch(bench, from_m, to_m)}"
    expect_lasting(bench, expected, fits, _describe_restrictions)


@then(
    "the route information no longer holds a restriction {extent:extent}",
    "授权相关信息不再包含{extent}的临时限速",
)
def no_longer_holds(bench: Bench, extent: Extent) -> None:
    """It held one before the stimulus."""
    from_m, to_m = extent.on(bench)

    def holds(offer: Offer) -> bool:
        return any(overlap(zone, from_m, to_m) for zone in offer.restrictions.values())

    if not holds(offer_before_stimulus(bench)):
        raise Inconclusive(f"the route information held no restriction {extent.name} before the stimulus")
    expected = f"route information without a restriction {stretch(bench, from_m, to_m)}"
    expect_lasting(bench, expected, lambda offer: not holds(offer), _describe_restrictions)
