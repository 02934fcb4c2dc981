"""That linking leaves no balise group out. The monitors judge those that it names."""

from collections.abc import Collection

from rbc_core.line import BaliseGroup
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import then
from rbc_steps.offers import offers
from rbc_steps.survey import ROUNDING_M


def _left_out(bench: Bench, from_m: float, to_m: float, linked: Collection[int]) -> BaliseGroup | None:
    slack_m = max(bench.tolerance.distance_m, ROUNDING_M)
    groups = bench.line.groups_on(bench.scene.track_ahead())
    due = [group for at_m, group in groups if from_m + slack_m < at_m < to_m - slack_m]
    if not due:
        raise Inconclusive("no balise group lies within that track")
    return next((group for group in due if group.nid_lrbg not in linked), None)


@then(
    "{train:train} holds linking for every balise group within its authority",
    "{train}持有其行车许可范围内每个应答器组的链接信息",
)
def train_holds_all(bench: Bench, train: str) -> None:
    """From its max safe front on, once the RBC has had its reaction time."""
    bench.witness.await_answers()
    actor = bench.actor(train)
    from_m, linked = actor.front_m + actor.unit.odometry.doubt_m, actor.unit.supervision.track.linked_groups
    if group := _left_out(bench, from_m, actor.end_m, linked):
        expected, seen = f"{train} to hold linking for balise group {group.id}", "no link to it"
        raise bench.witness.failure(expected, seen, actor.train.reception.last_change)


@then("the route information links every balise group within it", "授权相关信息链接其范围内的每个应答器组")
def offer_holds_all(bench: Bench) -> None:
    """The latest, once the RBC has had its reaction time."""
    bench.witness.await_answers()
    if not (sent := offers(bench)):
        raise Inconclusive("the RBC has sent no route information")
    offer = sent[-1]
    if group := _left_out(bench, offer.start_m(bench), offer.end_m, offer.info.track.linked_groups):
        expected = f"route information that links balise group {group.id}"
        raise bench.witness.failure(expected, "no link to it", offer.received)
