"""The neighbour asks to have a shortening of its route information confirmed (message 224)."""

from rbc_core.wire.radio import (
    BetweenRbcs,
)
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import ON_BOUNDARY_M
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import then, when
from rbc_steps.authority import describe_held, end_of
from rbc_steps.neighbour import neighbour_of, transaction_of
from rbc_steps.roles import Point
from rbc_steps.route_info_forms import from_group_m

CONFIRMED = 2
"""Q_RRICONFSTATUS."""


@when(
    "the neighbour asks to have its route information shortened to {point:point}",
    "相邻RBC请求确认将授权相关信息缩短至{point}",
)
def asks_to_shorten(bench: Bench, point: Point) -> None:
    """By message 224, which CTCS-3 may not use. The RBC may take it for invalid."""
    neighbour, transaction = neighbour_of(bench), transaction_of(bench)
    arrival = neighbour.accepting.arrivals.get(transaction)
    if arrival is None or not arrival.offered:
        raise Inconclusive("the neighbour has sent no route information")
    neighbour.may_lose_link = True
    shorter = arrival.offered[0].replace(L_ENDSECTION=from_group_m(bench, point))
    neighbour.tell(BetweenRbcs.ROUTE_INFO_CONFIRMATION_REQUEST, transaction, shorter, ack=True)


@then(
    "any confirmation answers that request, and is given only if the train cannot pass {point:point}",
    "授权相关信息确认均对应该请求，且仅在列车不能越过{point}时给予肯定",
)
def confirms_truly(bench: Bench, point: Point) -> None:
    """There need be none. The RBC has the time to ask the train."""
    neighbour, actor = neighbour_of(bench), bench.actor()
    bench.rig.runtime.run_for(2 * bench.rig.patience_s)
    asking = BetweenRbcs.ROUTE_INFO_CONFIRMATION_REQUEST
    stamps = [each.message["T_RBC"] for each in neighbour.sent if each.message.nid == asking]
    held = actor.unit.supervision.authority
    passes = held is not None and end_of(actor, held) > point.on(bench) + ON_BOUNDARY_M
    for answer in neighbour.inbox:
        if answer.message.nid != BetweenRbcs.ROUTE_INFO_CONFIRMATION:
            continue
        if (quoted := answer.message["T_RBCCONF"]) not in stamps:
            raise bench.witness.failure("the time stamp of the request quoted", str(quoted), answer)
        if passes and answer.message["Q_RRICONFSTATUS"] == CONFIRMED:
            seen = f"one, though the train has {describe_held(bench, actor)}"
            raise bench.witness.failure("no confirmation of a shortening that was not made", seen, answer)
