"""How a train is rid of a speed restriction, and the identifiers under which it knows them."""

from collections.abc import Iterable

from rbc_core.wire.radio import IRREVOCABLE_TSR, Message, TrackPacket
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import Actor
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import then
from rbc_steps.extents import Extent
from rbc_steps.held_restrictions import expect_state, held_over, lying_on, restrictions_in
from rbc_steps.survey import (
    Located,
    Survey,
    stretch,
)
from rbc_stubs.recording import Received
from rbc_stubs.train.track_data import Zone


def _held_before(bench: Bench, actor: Actor) -> dict[int, Zone]:
    """What had been sent, and not yet revoked, when the stimulus began."""
    zones: dict[int, Zone] = {}
    for located in Survey(bench).messages(actor):
        if located.received.frame <= bench.witness.window_frame:
            for number in _revocations_in(located):
                zones.pop(number, None)
            zones.update(restrictions_in(located))
    return zones


def _identifiers(bench: Bench, actor: Actor, extent: Extent) -> set[int]:
    is_there = lying_on(bench, *extent.on(bench))
    numbers = {number for number, zone in _held_before(bench, actor).items() if is_there(zone)}
    if not numbers:
        raise Inconclusive(f"{actor.name} held no restriction {extent.name} before the stimulus")
    return numbers


def _revocations_in(located: Located) -> set[int]:
    packets = located.reference.packets(located.received.message, TrackPacket.TSR_REVOCATION)
    return {packet["NID_TSR"] for packet in packets} - {IRREVOCABLE_TSR}


def _expect_lifted(bench: Bench, actor: Actor, extent: Extent) -> None:
    from_m, to_m = extent.on(bench)
    expected = f"{actor.name} to be rid of the restriction {stretch(bench, from_m, to_m)}"
    is_there = lying_on(bench, from_m, to_m)

    def is_rid() -> bool:
        return not any(map(is_there, held_over(bench, actor, from_m, to_m)))

    expect_state(bench, actor, expected, is_rid)


@then("{train:train} no longer holds a restriction {extent:extent}", "{train}不再持有{extent}的临时限速")
def no_longer_holds(bench: Bench, train: str, extent: Extent) -> None:
    """It held one before the stimulus. A revocation will do, or the same identifier above the line speed."""
    _identifiers(bench, bench.actor(train), extent)
    _expect_lifted(bench, bench.actor(train), extent)


@then("the restriction {extent:extent} is revoked for {train:train}", "{train}在{extent}的临时限速被取消")
def is_revoked(bench: Bench, extent: Extent, train: str) -> None:
    """By packet 66, under each identifier that the train held there before the stimulus."""
    actor, survey = bench.actor(train), Survey(bench)
    numbers = _identifiers(bench, actor, extent)
    revoked: set[int] = set()

    def completes(received: Received[Message]) -> bool:
        if located := survey.locate(received):
            revoked.update(_revocations_in(located))
        return numbers <= revoked

    bench.witness.expect(
        f"{train} to receive the revocation of NID_TSR {_listed(numbers)}",
        bench.witness.first(actor.unit.radio.inbox, completes),
        lambda: f"only that of NID_TSR {_listed(revoked)}" if revoked else "no revocation",
    )
    _expect_lifted(bench, actor, extent)


@then(
    "the revocation sent to {train:train} has the identifier of the restriction {extent:extent}",
    "发给{train}的取消命令与{extent}的临时限速采用同一标识符",
)
def same_identifier(bench: Bench, train: str, extent: Extent) -> None:
    """And none of another that it held. Inconclusive if none came: that is another clause's business."""
    actor, witness = bench.actor(train), bench.witness
    numbers = _identifiers(bench, actor, extent)
    witness.await_answers()
    sent = {
        packet["NID_TSR"]: received
        for received in actor.unit.radio.inbox
        for packet in received.message.all_packets(TrackPacket.TSR_REVOCATION)
        if received.frame > witness.window_frame
    }
    if not sent:
        raise Inconclusive(f"{train} was sent no revocation")
    others = _held_before(bench, actor).keys() - numbers
    if IRREVOCABLE_TSR in numbers or not numbers <= sent.keys() or others & sent.keys():
        expected = f"the revocation of NID_TSR {_listed(numbers)} alone"
        raise witness.failure(expected, f"that of NID_TSR {_listed(sent)}", next(iter(sent.values())))


@then(
    "every restriction sent to {train:train} had an identifier in the declared range",
    "发给{train}的临时限速标识符均在声明的范围内",
)
def identifiers_in_range(bench: Bench, train: str) -> None:
    """In the whole scenario; there must be at least one."""
    first, last = bench.declaration.tsr_identities
    bench.witness.await_answers()
    inbox = bench.actor(train).unit.radio.inbox
    sent = [
        (packet["NID_TSR"], each) for each in inbox for packet in each.message.all_packets(TrackPacket.TSR)
    ]
    if not sent:
        raise Inconclusive(f"{train} was sent no restriction")
    for number, received in sent:
        if not first <= number <= last:
            raise bench.witness.failure(f"NID_TSR from {first} to {last}", f"NID_TSR {number}", received)


def _listed(numbers: Iterable[int]) -> str:
    return ", ".join(map(str, sorted(numbers)))
