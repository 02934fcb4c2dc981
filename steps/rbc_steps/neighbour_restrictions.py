"""The speed restrictions that the neighbour gives in its route information."""

from dataclasses import dataclass, field

from rbc_core.wire.radio import (
    Message,
)
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import choice_type, then
from rbc_steps.extents import Extent
from rbc_steps.held_restrictions import is_protected
from rbc_steps.kinds import action
from rbc_steps.neighbour import neighbour_of
from rbc_steps.neighbour_route_info import free_identities, manner_of
from rbc_steps.roles import Duration
from rbc_stubs.neighbour.description import Restriction
from rbc_stubs.recording import Received
from rbc_stubs.train.track_data import Zone

choice_type("range_end", {("first", "第一个"): 0, ("last", "最后一个"): 1})


@dataclass
class _Imposed:
    zones: dict[int, Zone] = field(default_factory=dict)


def _imposed(bench: Bench) -> _Imposed:
    return _Imposed()


def _impose(bench: Bench, identity: int, kmh: int, extent: Extent) -> None:
    from_m, to_m = extent.on(bench)
    bench.kept(_imposed).zones[identity] = Zone(from_m, to_m, kmh)
    spans = bench.scene.track_ahead().slice(from_m, to_m).spans
    manner_of(bench).restrictions[identity] = Restriction(spans, kmh)
    neighbour_of(bench).accepting.refresh()


def _identity_at(bench: Bench, extent: Extent) -> int | None:
    zones, in_force = bench.kept(_imposed).zones, manner_of(bench).restrictions
    return next((each for each in in_force if zones[each][:2] == extent.on(bench)), None)


@action("the neighbour imposes {kmh:int} km/h {extent:extent}", "相邻RBC在{extent}设置{kmh} km/h的临时限速")
def imposes(bench: Bench, kmh: int, extent: Extent) -> None:
    """Under the nearest identity outside the RBC's range. One that is there already keeps its identity."""
    identity = _identity_at(bench, extent)
    _impose(bench, free_identities(bench)[0] if identity is None else identity, kmh, extent)


@action(
    "the neighbour imposes {kmh:int} km/h {extent:extent} under the RBC's {end:range_end} identity",
    "相邻RBC以RBC的{end}标识符在{extent}设置{kmh} km/h的临时限速",
)
def imposes_clashing(bench: Bench, kmh: int, extent: Extent, end: int) -> None:
    """Of the range that the RBC has declared for its own restrictions."""
    neighbour_of(bench).may_lose_link = True
    _impose(bench, bench.declaration.tsr_identities[end], kmh, extent)


@action("the neighbour revokes the restriction {extent:extent}", "相邻RBC取消{extent}的临时限速")
def revokes(bench: Bench, extent: Extent) -> None:
    """Its route information carries the revocation from now on."""
    identity, manner = _identity_at(bench, extent), manner_of(bench)
    if identity is None:
        raise Inconclusive(f"the neighbour has no restriction {extent.name}")
    del manner.restrictions[identity]
    manner.revoked.add(identity)
    neighbour_of(bench).accepting.refresh()


@then(
    "{train:train} neither gets that identity nor an authority that ignores it for {duration:duration}",
    "{duration}内{train}既未收到该标识符也未获得忽略该限速的行车许可",
)
def clash_is_caught(bench: Bench, train: str, duration: Duration) -> None:
    """The neighbour's latest. The RBC may refuse the route information, or renumber the restriction."""
    actor, witness = bench.actor(train), bench.witness
    if not (zones := bench.kept(_imposed).zones):
        raise Inconclusive("the neighbour has imposed no restriction")
    identity, zone = list(zones.items())[-1]

    def passed_on() -> bool:
        held = actor.unit.supervision.track.restrictions.get(identity)
        return held is not None and actor.origin_m + held.to_m > zone.from_m

    def find() -> Received[Message] | None:
        return actor.unit.radio.inbox[-1] if passed_on() or not is_protected(actor, zone) else None

    witness.forbid(
        f"no use of the neighbour's NID_TSR {identity}, which is in the RBC's own range",
        find,
        lambda _: "it was passed on" if passed_on() else "an authority over the restriction without it",
        duration(bench.declaration),
    )
