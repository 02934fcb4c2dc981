"""The RBC's route information, judged against the line data and the neighbour's request."""

import math
from collections.abc import Callable, Iterable, Iterator

from rbc_core.line import Step
from rbc_core.wire.radio import INFINITE_DISTANCE, BetweenRbcs, Message, TrackPacket, split_lrbg
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import ON_BOUNDARY_M
from rbc_harness.verdicts import Inconclusive, NotApplicable
from rbc_harness.vocabulary import choice_type, then
from rbc_steps.accepting import departure_of
from rbc_steps.held_restrictions import describe, ordered
from rbc_steps.kinds import action
from rbc_steps.neighbour import neighbour_of
from rbc_steps.offers import Offer, describe_end, expect_latest, offers
from rbc_steps.roles import Spot
from rbc_steps.roles.borders import crossing
from rbc_steps.route_information_restrictions import protects
from rbc_steps.survey import ROUNDING_M, overlap, stretch, widened
from rbc_stubs.neighbour.handing_over import WIDEST_FURTHER_LIMITS
from rbc_stubs.train.track_data import Zone, covers

NO_INTERVAL_LIMIT = 31
COARSEST_SCALE_M = 10
LEAST_PROFILE_LIMIT = 2
"""An RBC that counts a profile's first value and its end mark can do with no less."""


def _sections(bench: Bench, offer: Offer) -> int:
    border_m = crossing(bench.scene).at_m + ON_BOUNDARY_M
    return sum(border_m < end_m <= offer.end_m + ON_BOUNDARY_M for end_m in bench.scene.boundaries_m())


def _restriction_packets(bench: Bench, offer: Offer) -> int:
    return sum(
        each.nid in (TrackPacket.TSR, TrackPacket.TSR_REVOCATION) for each in offer.info.message.packets
    )


_COUNTS: dict[str, Callable[[Bench, Offer], int]] = {
    "N_REMAINEOAINTERVALS": _sections,
    "N_REMAINTSR": _restriction_packets,
    "N_REMAINLINKEDBG": lambda bench, offer: sum(map(bool, offer.info.track.linked_groups.values())),
    "N_REMAINGRADIENTCHANGE": lambda bench, offer: len(offer.info.track.gradients) - 1,
    "N_REMAINSPEEDCHANGE": lambda bench, offer: len(offer.info.track.speeds) - 1,
    "N_REMAINMODEPROFILE": lambda bench, offer: len(offer.info.modes),
}
"""Each in the most lenient reading: neither what holds at the border nor an end mark counts."""

choice_type(
    "limit",
    {
        ("sections", "区段"): "N_REMAINEOAINTERVALS",
        ("restrictions", "临时限速"): "N_REMAINTSR",
        ("linked balise groups", "链接应答器组"): "N_REMAINLINKEDBG",
        ("gradient changes", "坡度变化"): "N_REMAINGRADIENTCHANGE",
        ("speed changes", "速度变化"): "N_REMAINSPEEDCHANGE",
        ("mode profiles", "模式曲线"): "N_REMAINMODEPROFILE",
    },
)


def _limit(bench: Bench, name: str, value: int) -> None:
    departure = departure_of(bench)
    if name in WIDEST_FURTHER_LIMITS:
        departure.limits = departure.limits | WIDEST_FURTHER_LIMITS
    departure.limits[name] = value
    if departure.route_info:
        neighbour_of(bench).handing_over.request(departure)


@action(
    "the neighbour wants route information no further than {spot:spot}",
    "相邻RBC请求的授权相关信息不越过{spot}",
)
def limits_distance(bench: Bench, spot: Spot) -> None:
    """In every request from now on. During a handover the first goes at once."""
    _limit(bench, "D_REMAINDISTANCE", round(spot.on(bench) - crossing(bench.scene).at_m))


@action("the neighbour wants route information of any length", "相邻RBC请求的授权相关信息不限距离")
def lifts_distance(bench: Bench) -> None:
    """In every request from now on."""
    _limit(bench, "D_REMAINDISTANCE", INFINITE_DISTANCE)


@action("the neighbour wants route information with no {name:limit}", "相邻RBC请求的授权相关信息不含{name}")
def allows_none(bench: Bench, name: str) -> None:
    """In every request from now on. During a handover the first goes at once."""
    _limit(bench, name, 0)


@action("the neighbour wants route information with half as many {name:limit}", "相邻RBC请求的{name}数量减半")
def halves_limit(bench: Bench, name: str) -> None:
    """As the latest holds. Not applicable where that is too few to be halved."""
    if not (sent := offers(bench)):
        raise Inconclusive("the RBC has sent no route information")
    count = _COUNTS[name](bench, sent[-1])
    limit = max(count // 2, LEAST_PROFILE_LIMIT if name in WIDEST_FURTHER_LIMITS else 1)
    if count <= limit:
        raise NotApplicable(f"the route information at this site has only {count} of what {name} limits")
    _limit(bench, name, limit)


def _furthest_m(offer: Offer) -> float:
    """Nothing may start or end beyond the distance that the request leaves."""
    info = offer.info
    zones = (*info.track.speeds, *info.track.gradients, *info.track.restrictions.values(), *info.modes)
    beyond_m = [
        packet.metres(name)
        for packet in info.packets(TrackPacket.MOVEMENT_AUTHORITY)
        for name in ("D_DP", "D_OL")
        if name in packet
    ]
    ends_m = (zone.to_m for zone in zones if zone.to_m < math.inf)
    return max(info.end_m + max(beyond_m, default=0), *ends_m, *info.track.linked_groups.values(), 0)


def _excesses(bench: Bench, offer: Offer, request: Message) -> Iterator[str]:
    reach_m = offer.origin_m + _furthest_m(offer) - crossing(bench.scene).at_m
    allowed_m = request.metres("D_REMAINDISTANCE")
    if allowed_m is not None and reach_m > allowed_m + ROUNDING_M:
        yield f"{reach_m:.0f} m of track where D_REMAINDISTANCE is {allowed_m:.0f}"
    for name, count in _COUNTS.items():
        limit = request.get(name)
        unlimited = limit is None or (name, limit) == ("N_REMAINEOAINTERVALS", NO_INTERVAL_LIMIT)
        if not unlimited and (found := count(bench, offer)) > (limit or 0):
            yield f"{found} where {name} is {limit}"


@then("the route information keeps within the latest request", "授权相关信息符合最新的请求")
def keeps_within_request(bench: Bench) -> None:
    """The latest does, within the reaction time. So has each before it, for the request of its own time."""
    neighbour, witness = neighbour_of(bench), bench.witness

    def requests(at_s: float) -> list[Message]:
        """Those that the RBC may have taken for the latest."""
        sent = [
            e for e in neighbour.sent if e.message.nid == BetweenRbcs.ROUTE_INFO_REQUEST and e.at_s <= at_s
        ]
        settled = sum(each.at_s < at_s - bench.rig.patience_s for each in sent)
        return [each.message for each in sent[max(settled - 1, 0) :]]

    def excesses(offer: Offer) -> list[str]:
        latest = requests(math.inf)
        return list(_excesses(bench, offer, latest[-1])) if latest else ["nothing that was asked for"]

    expected = "route information within the limits of the request"
    expect_latest(
        bench, expected, lambda offer: not excesses(offer), lambda _, offer: "; ".join(excesses(offer))
    )
    witness.await_answers()
    for offer in offers(bench):
        found = [list(_excesses(bench, offer, request)) for request in requests(offer.received.at_s)]
        if all(found):
            seen = "; ".join(found[-1]) if found else "it before any request"
            raise witness.failure(expected, seen, offer.received)


def _require_of_all(bench: Bench, expected: str, faults: Callable[[Offer], Iterable[str]]) -> None:
    bench.witness.await_answers()
    if not (sent := offers(bench)):
        raise Inconclusive("the RBC has sent no route information")
    for offer in sent:
        for fault in faults(offer):
            raise bench.witness.failure(expected, fault, offer.received)


def _bolder(bench: Bench, name: str, zones: list[Zone], truth: list[Step], from_m: float) -> Iterator[str]:
    """A higher speed, or a gradient that is more uphill, lets a train run faster."""
    for step in truth:
        true = widened(Zone(from_m + step.from_m, from_m + step.to_m, step.value), -COARSEST_SCALE_M)
        for zone in zones:
            if overlap(zone, true.from_m, true.to_m) and zone.value > math.ceil(true.value):
                where = stretch(bench, max(zone.from_m, true.from_m), min(zone.to_m, true.to_m))
                yield f"{name} {zone.value:g} {where}, where the line has {true.value:g}"


@then(
    "all route information has described the line from the border on",
    "所有授权相关信息均自边界起完整描述线路",
)
def complete_and_true(bench: Bench) -> None:
    """It ends with a section, and its speeds and gradients cover it and are no bolder than the line's."""
    scene, line = bench.scene, bench.line
    border_m, track, ends_m = crossing(scene).at_m, scene.track_ahead(), scene.boundaries_m()

    def faults(offer: Offer) -> Iterator[str]:
        if not offer.info.packets(TrackPacket.MOVEMENT_AUTHORITY):
            yield "no authority for the train's direction"
        if not any(-ON_BOUNDARY_M <= end_m - offer.end_m <= bench.tolerance.distance_m for end_m in ends_m):
            yield describe_end(bench, offer)
        start_m = offer.start_m(bench)
        if not offer.passes(start_m):
            return
        path = track.slice(border_m, offer.end_m)
        for name, zones, truth in (
            ("speed", offer.info.track.speeds, line.speeds_on(path, scene.site.segments)),
            ("gradient", offer.info.track.gradients, line.gradients_on(path)),
        ):
            on_site = [offer.on_site(zone) for zone in zones]
            if not covers([widened(zone, ROUNDING_M) for zone in on_site], start_m, offer.end_m):
                yield f"a {name} profile that does not cover {stretch(bench, start_m, offer.end_m)}"
            yield from _bolder(bench, name, on_site, truth, border_m)

    _require_of_all(bench, "route information that describes whole sections from the border on", faults)


@then("the route information leaves out no restriction in force", "授权相关信息未遗漏任何生效的临时限速")
def leaves_out_none(bench: Bench) -> None:
    """The latest, as far as it reaches. There must be one in force."""
    if not (due := ordered(bench)):
        raise Inconclusive("no restriction is in force on the train's way")
    expect_latest(
        bench,
        f"route information that holds, or stops short of, {describe(bench, due)}",
        lambda offer: all(protects(bench, offer, zone) for zone in due),
        lambda _, offer: f"{describe_end(bench, offer)} with {describe(bench, offer.restrictions.values())}",
    )


@then(
    "all route information has held configuration parameters for the direction of travel",
    "所有授权相关信息均包含按运行方向设置的配置参数",
)
def holds_parameters(bench: Bench) -> None:
    """Q_DIR says how the train runs over the border's balise group. 'Both directions' will not do."""

    def faults(offer: Offer) -> Iterator[str]:
        fix, packets = offer.info.reference.fix, offer.info.message.all_packets(TrackPacket.NATIONAL_VALUES)
        if not packets:
            yield "no packet 3"
        for packet in packets:
            if packet["Q_DIR"] != fix.facing:
                group = "/".join(map(str, split_lrbg(fix.nid)))
                yield f"Q_DIR {packet['Q_DIR']}, where the train passes {group} with {fix.facing}"

    _require_of_all(bench, "packet 3 for the direction of travel", faults)
