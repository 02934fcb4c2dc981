"""The restrictions and revocations in the RBC's route information."""

from collections.abc import Callable, Iterator
from itertools import dropwhile

from rbc_core.wire.radio import TrackPacket
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import then
from rbc_steps.extents import Extent
from rbc_steps.held_restrictions import describe, lying_on
from rbc_steps.kinds import check
from rbc_steps.offers import Offer, describe_end, expect_lasting, first_offer, offer_before_stimulus, offers
from rbc_steps.survey import ROUNDING_M, WIDEST_MARGIN_M, stretch, widened
from rbc_stubs.train.track_data import Zone, covers


def _describe_restrictions(bench: Bench, offer: Offer) -> str:
    revoked = "".join(f", revoking NID_TSR {number}" for number in sorted(offer.info.revoked))
    return f"{describe_end(bench, offer)} with {describe(bench, offer.restrictions.values())}{revoked}"


def _for_whole_train(bench: Bench, offer: Offer) -> Iterator[Zone]:
    """With Q_FRONT 1 a restriction ends for the front, while the rest of the train is still in it."""
    front_only = {each["NID_TSR"] for each in offer.info.packets(TrackPacket.TSR) if each["Q_FRONT"]}
    for number, zone in offer.restrictions.items():
        left_early = number in front_only and zone.to_m < offer.end_m - ROUNDING_M
        yield zone._replace(to_m=zone.to_m - bench.actor().unit.data.length_m) if left_early else zone


def protects(bench: Bench, offer: Offer, due: Zone) -> bool:
    """All of it that lies between the border and the end of the route information."""
    from_m, to_m = max(due.from_m, offer.start_m(bench)), min(due.to_m, offer.end_m)
    slow = [widened(zone, ROUNDING_M) for zone in _for_whole_train(bench, offer) if zone.value <= due.value]
    return to_m - from_m <= ROUNDING_M or covers(slow, from_m, to_m)


@check(
    "the route information holds a restriction of {kmh:int} km/h {extent:extent}",
    "授权相关信息包含{extent}{kmh} km/h的临时限速",
)
def holds_restriction(bench: Bench, kmh: int, extent: Extent) -> None:
    """The part that it covers: at that speed, and at most 250 m longer at each end."""
    due = Zone(*extent.on(bench), kmh)
    widest, is_there = widened(due, WIDEST_MARGIN_M), lying_on(bench, due.from_m, due.to_m)

    def fits(offer: Offer) -> bool:
        there = list(filter(is_there, offer.restrictions.values()))
        exact = all(zone.value == kmh and covers([widest], zone.from_m, zone.to_m) for zone in there)
        return bool(there) and exact and protects(bench, offer, due)

    expect_lasting(bench, f"route information with {describe(bench, [due])}", fits, _describe_restrictions)


def _revoking(bench: Bench, extent: Extent) -> tuple[str, Callable[[Offer], bool]]:
    """Packet 66 for each identifier that was last used there, and no restriction there."""
    from_m, to_m = extent.on(bench)
    is_there = lying_on(bench, from_m, to_m)
    numbers: set[int] = set()
    for offer in offers(bench):
        numbers = {n for n, zone in offer.restrictions.items() if is_there(zone)} or numbers
    if not numbers:
        raise Inconclusive(f"no route information has held a restriction {extent.name}")

    def fits(offer: Offer) -> bool:
        left = any(map(is_there, offer.restrictions.values()))
        return numbers <= offer.info.revoked and not left

    return f"NID_TSR {', '.join(map(str, sorted(numbers)))}, {stretch(bench, from_m, to_m)}", fits


@check("the route information revokes the restriction {extent:extent}", "授权相关信息取消{extent}的临时限速")
def revokes(bench: Bench, extent: Extent) -> None:
    """With packet 66, in answer to the stimulus. Once will do."""
    named, fits = _revoking(bench, extent)
    bench.witness.expect(
        f"route information that revokes {named},",
        first_offer(bench, fits),
        lambda: _describe_restrictions(bench, offers(bench)[-1]),
    )


@then(
    "all later route information has revoked the restriction {extent:extent}",
    "此后的所有授权相关信息均取消{extent}的临时限速",
)
def keeps_revoking(bench: Bench, extent: Extent) -> None:
    """Each since the first that did, up to the end of the reaction time. One must answer the stimulus."""
    bench.witness.await_answers()
    named, fits = _revoking(bench, extent)
    since = list(dropwhile(lambda offer: not fits(offer), offers(bench)))
    if len(since) < 2 or since[-1].received.frame <= bench.witness.window_frame:
        raise Inconclusive("no new route information has followed one with the revocation")
    for offer in since:
        if not fits(offer):
            expected = f"all route information to go on revoking {named}"
            raise bench.witness.failure(expected, _describe_restrictions(bench, offer), offer.received)


@then(
    "the route information no longer holds a restriction {extent:extent}",
    "授权相关信息不再包含{extent}的临时限速",
)
def no_longer_holds(bench: Bench, extent: Extent) -> None:
    """It held one before the stimulus."""
    from_m, to_m = extent.on(bench)
    is_there = lying_on(bench, from_m, to_m)

    def holds(offer: Offer) -> bool:
        return any(map(is_there, offer.restrictions.values()))

    if not holds(offer_before_stimulus(bench)):
        raise Inconclusive(f"the route information held no restriction {extent.name} before the stimulus")
    expected = f"route information without a restriction {stretch(bench, from_m, to_m)}"
    expect_lasting(bench, expected, lambda offer: not holds(offer), _describe_restrictions)
