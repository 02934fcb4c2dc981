"""As many speed restrictions as an authority may hold, and more."""

from rbc_core.wire.ground.tsrs import Restriction
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import Failure, NotApplicable
from rbc_harness.vocabulary import choice_type, then
from rbc_steps.extents import Extent, between
from rbc_steps.held_restrictions import describe, held, is_protected, latest_news, ordered
from rbc_steps.kinds import action
from rbc_steps.restrictions import await_orders, cancel_orders, desk_of
from rbc_steps.survey import within_authority
from rbc_stubs.train.track_data import Zone
from rbc_stubs.tsrs import TsrOrder, TsrState

TYPE_B_LIMIT = 10
"""6.7.11."""
IN_FORCE_AT_LEAST = 50
"""Chapter 8 asks no more of an RBC."""
LONGEST_CONTACT_S = 255
SPEEDS_KMH = (120, 160, 200)
"""Neighbours differ, so that no two can be sent as one without loss."""

choice_type("row_end", {("nearest", "最近"): False, ("furthest", "最远"): True})


def _limit(bench: Bench) -> int:
    declared = bench.declaration
    return TYPE_B_LIMIT if declared.type == "B" else declared.max_tsrs_in_authority


def _order(bench: Bench, extent: Extent, slot: int, slots: int) -> TsrOrder:
    """In the middle half of one of so many equal parts of the extent."""
    from_m, to_m = extent.on(bench)
    pitch_m = (to_m - from_m) / slots
    where = between(bench, from_m + (slot + 0.25) * pitch_m, from_m + (slot + 0.75) * pitch_m)
    kmh = SPEEDS_KMH[slot % len(SPEEDS_KMH)]
    return desk_of(bench).impose(Restriction(bench.rig.tsrs.next_number(), kmh, where))


@action(
    "the TSRS imposes as many restrictions as an authority may hold {extent:extent}",
    "TSRS在{extent}设置数量等于限定数量的临时限速",
)
def imposes_limit(bench: Bench, extent: Extent) -> None:
    """10 for Type B, the declared number for Type A. They leave room for one more at each end."""
    limit = _limit(bench)
    if limit >= IN_FORCE_AT_LEAST:
        raise NotApplicable(f"the RBC need not take {limit + 1} restrictions at once")
    orders = [_order(bench, extent, slot + 1, limit + 2) for slot in range(limit)]
    await_orders(bench, orders, TsrState.IN_FORCE)


@action(
    "the TSRS orders one more {extent:extent}, the {furthest:row_end} of them all",
    "TSRS在{extent}再下达一条位置{furthest}的临时限速",
)
def orders_one_more(bench: Bench, extent: Extent, furthest: bool) -> None:
    """The RBC may refuse it, which tells the dispatcher that it is not in force."""
    slots = _limit(bench) + 2
    _answered(bench, _order(bench, extent, slots - 1 if furthest else 0, slots))


def _answered(bench: Bench, order: TsrOrder) -> TsrOrder:
    if not bench.rig.wait(lambda: not order.stage, answers=2):
        raise bench.witness.failure("the RBC to execute or refuse the command", "no answer")
    return order


@then("{train:train} is kept safe from too many restrictions", "RBC对{train}的临时限速数量超限采取安全措施")
def kept_safe(bench: Bench, train: str) -> None:
    """Its authority holds no more than the limit and lacks none, or it is stopped, or left in silence."""
    actor, limit, witness = bench.actor(train), _limit(bench), bench.witness

    def danger() -> str | None:
        if lacking := [zone for zone in ordered(bench) if not is_protected(actor, zone)]:
            return f"its authority runs over {describe(bench, lacking)}, which it does not hold"
        count = sum(bool(within_authority(actor, zone.from_m, zone.to_m)) for zone in held(actor))
        return f"it holds {count} within its authority" if count > limit else None

    witness.await_answers()
    if danger():
        radio, since_s = actor.unit.radio, bench.rig.runtime.now()
        contact_s = min(actor.unit.supervision.national.contact_s, LONGEST_CONTACT_S)
        bench.rig.runtime.run_until(lambda: radio.last_heard_s > since_s, contact_s)
        if seen := danger() if radio.last_heard_s > since_s or not actor.train.contact_lost else None:
            expected = f"{train} to hold every restriction within its authority, and at most {limit}"
            raise witness.failure(expected, seen, latest_news(actor))


@action(
    "the TSRS orders more restrictions at once {extent:extent} than the RBC has identifiers",
    "TSRS在{extent}同时下达多于RBC标识符数量的临时限速",
)
def exhausts_identifiers(bench: Bench, extent: Extent) -> None:
    """One after another, until the RBC refuses one or has one more."""
    first, last = bench.declaration.tsr_identities
    slots = last - first + 2
    for slot in range(slots):
        if _answered(bench, _order(bench, extent, slot, slots)).state is not TsrState.IN_FORCE:
            break


def _lapses(bench: Bench) -> list[Failure]:
    return []


def _lacking(bench: Bench) -> list[Zone]:
    return [zone for zone in ordered(bench) if not is_protected(bench.actor(), zone)]


@action(
    "the TSRS imposes and cancels more restrictions {extent:extent} than the RBC has identifiers",
    "TSRS在{extent}先后设置并取消多于RBC标识符数量的临时限速",
)
def runs_through_identifiers(bench: Bench, extent: Extent) -> None:
    """In batches that an authority may hold, so that the RBC must use its identifiers again."""
    first, last = bench.declaration.tsr_identities
    identifiers = last - first + 1
    standing = len(bench.rig.tsrs.in_force)
    batch = min(_limit(bench), TYPE_B_LIMIT, identifiers) - standing
    if batch < 1:
        raise NotApplicable("the restrictions in force leave the RBC no room for another")
    for _ in range(identifiers // batch + 1):
        orders = [_order(bench, extent, slot, batch) for slot in range(batch)]
        await_orders(bench, orders, TsrState.IN_FORCE)
        if not bench.rig.wait(lambda: not _lacking(bench)):
            seen = f"it lacked {describe(bench, _lacking(bench))}"
            expected = "the train to hold every restriction in force within its authority"
            bench.kept(_lapses).append(bench.witness.failure(expected, seen))
        cancel_orders(bench, orders)
        bench.rig.wait(lambda: len(held(bench.actor())) <= standing)


@action(
    "the TSRS imposes and cancels {count:int} restrictions {extent:extent}, two at a time",
    "TSRS在{extent}每次两条地先后设置并取消{count}条临时限速",
)
def come_and_go(bench: Bench, count: int, extent: Extent) -> None:
    """An odd number is rounded up."""
    if _limit(bench) < len(bench.rig.tsrs.in_force) + 2:
        raise NotApplicable("the restrictions in force leave the RBC no room for two more")
    for _ in range(0, count, 2):
        orders = [_order(bench, extent, slot, 2) for slot in range(2)]
        await_orders(bench, orders, TsrState.IN_FORCE)
        cancel_orders(bench, orders)


@then(
    "the train has held each of them in its time, and those that stayed", "列车始终持有当时生效的全部临时限速"
)
def held_throughout(bench: Bench) -> None:
    """Those of the step that ran through the identifiers, each within the reaction time."""
    for lapse in bench.kept(_lapses):
        raise lapse
