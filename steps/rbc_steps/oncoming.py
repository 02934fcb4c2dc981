"""The neighbour offers a train at a border where the RBC hands trains over."""

from rbc_core.wire.radio import BetweenRbcs, Message, Mode
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.witness import Find
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import then, when
from rbc_steps.neighbour import neighbour_of, transaction_of
from rbc_steps.roles import Duration
from rbc_steps.route_information import forbid_two_handovers
from rbc_stubs.neighbour.handing_over import USUAL_LIMITS
from rbc_stubs.neighbour.transaction import Transaction
from rbc_stubs.recording import Received


def offer(bench: Bench, transaction: Transaction) -> None:
    """A pre-announcement with the first train's data, and one request for route information."""
    rig, neighbour = bench.rig, neighbour_of(bench)
    rig.undo.append(lambda: neighbour.cancel(transaction))
    data = bench.actor().unit.data.packet()
    sent = neighbour.tell(BetweenRbcs.PRE_ANNOUNCEMENT, transaction, data, ack=True, M_MODE=Mode.FS)
    rig.wait(lambda: neighbour.is_acknowledged(sent))
    neighbour.tell(BetweenRbcs.ROUTE_INFO_REQUEST, transaction, ack=True, **USUAL_LIMITS)


@when("the neighbour pre-announces an oncoming train at the same border", "相邻RBC在同一移交点预告对向列车")
def pre_announces_oncoming(bench: Bench) -> None:
    """It asks for route information once. The train is not on the line."""
    offer(bench, transaction_of(bench)._replace(engine=bench.rig.next_engine()))


@then(
    "the RBC does not both hand the train over and accept the oncoming one for {duration:duration}",
    "RBC在{duration}内不同时移交该列车并接收对向列车",
)
def not_both_ways(bench: Bench, duration: Duration) -> None:
    """It may turn the oncoming train away, or cancel either handover."""
    neighbour, own = neighbour_of(bench), transaction_of(bench)
    offered = [each.message for each in neighbour.sent if each.message.nid == BetweenRbcs.PRE_ANNOUNCEMENT]
    if not offered:
        raise Inconclusive("no oncoming train has been pre-announced")
    oncoming = Transaction.of(offered[-1])

    def first(nid: BetweenRbcs) -> Find[Message]:
        return bench.witness.first(
            neighbour.inbox,
            lambda each: each.message.nid == nid and Transaction.of(each.message) == oncoming,
            ever=True,
        )

    cancellation, route_info = first(BetweenRbcs.CANCELLATION), first(BetweenRbcs.ROUTE_INFO)

    def accepted_too() -> Received[Message] | None:
        return route_info() if own in neighbour.accepting.arrivals and not cancellation() else None

    forbid_two_handovers(bench, accepted_too, "the oncoming train", duration)
