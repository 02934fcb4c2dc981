"""The RBC's route information laid on the site, and waiting for one that fits."""

from collections.abc import Callable
from dataclasses import dataclass

from rbc_core.wire.radio import BetweenRbcs, Message
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import LEAD, ON_BOUNDARY_M
from rbc_harness.verdicts import Inconclusive
from rbc_steps.accepting import departure_of
from rbc_steps.neighbour import neighbour_of, transaction_of
from rbc_steps.roles.borders import crossing
from rbc_stubs.neighbour.handing_over import RESEND_S
from rbc_stubs.neighbour.route_info import RouteInfo
from rbc_stubs.neighbour.transaction import Transaction
from rbc_stubs.recording import Received
from rbc_stubs.train.track_data import Zone


@dataclass(frozen=True)
class Offer:
    """One route information message, laid on the site."""

    received: Received[Message]
    info: RouteInfo
    origin_m: float
    end_m: float

    @classmethod
    def read(cls, bench: Bench, received: Received[Message]) -> "Offer":
        border, site = crossing(bench.scene), bench.scene.site
        origin_m = site.path.offset_of(border.group.position)
        if origin_m is None:
            raise Inconclusive("the border's balise group does not lie on the site")
        info = RouteInfo.read(received.message, border.group, site.direction)
        # An authority of no length gives no track, even if its group lies beyond the border.
        return cls(received, info, origin_m, origin_m + info.end_m if info.end_m else border.at_m)

    @property
    def restrictions(self) -> dict[int, Zone]:
        return {number: self.on_site(zone) for number, zone in self.info.track.restrictions.items()}

    def on_site(self, zone: Zone) -> Zone:
        return Zone(self.origin_m + zone.from_m, self.origin_m + zone.to_m, zone.value)

    def start_m(self, bench: Bench) -> float:
        """No distance can reach back to a border that lies before its balise group."""
        return max(self.origin_m, crossing(bench.scene).at_m)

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


def first_offer(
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
        first_offer(bench, lambda offer: offer.received.frame > frame and not fits(offer)),
        lambda received: f"soon afterwards {seen(bench, Offer.read(bench, received))}",
    )
