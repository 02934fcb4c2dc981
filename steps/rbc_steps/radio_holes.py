"""Radio holes: their announcement, and the train's way through one."""

from rbc_core.wire.radio import Message
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.driving import STANDS_BEFORE_BOUNDARY_M, drive_or_fail
from rbc_harness.verdicts import Inconclusive, NotApplicable
from rbc_steps.kinds import action, check
from rbc_steps.neutral_sections import conditions_in
from rbc_steps.roles.radio_holes import RADIO_HOLE
from rbc_steps.survey import ROUNDING_M, WIDEST_MARGIN_M, Located, Survey
from rbc_stubs.recording import Received
from rbc_stubs.train import track_data
from rbc_stubs.train.session import REDIAL_AFTER_S, REDIALS

CLEAR_OF_HOLE_M = 20


@check("{train:train} holds the announcement of the radio hole", "{train}持有无线盲区的线路条件")
def knows_hole(bench: Bench, train: str) -> None:
    """As a track condition over all of it, and at most 250 m longer at each end."""
    actor, hole = bench.actor(train), RADIO_HOLE.on(bench)

    def held() -> list[tuple[float, float]]:
        zones = actor.unit.supervision.track.conditions_of(track_data.RADIO_HOLE)
        return [(actor.origin_m + zone.from_m, actor.origin_m + zone.to_m) for zone in zones]

    def fits(from_m: float, to_m: float) -> bool:
        margins = (hole.from_m - from_m, to_m - hole.to_m)
        return min(margins) >= -ROUNDING_M and max(margins) <= WIDEST_MARGIN_M

    def announces(located: Located) -> bool:
        return any(fits(zone.from_m, zone.to_m) for zone in conditions_in(located, track_data.RADIO_HOLE))

    def find() -> Received[Message] | None:
        """The first announcement, as a repeat is not late."""
        if not any(fits(*each) for each in held()):
            return None
        return next((each.received for each in Survey(bench).messages(actor) if announces(each)), None)

    def describe(from_m: float, to_m: float) -> str:
        return f"a radio hole from {bench.scene.describe(from_m)} to {bench.scene.describe(to_m)}"

    bench.witness.expect(
        f"{train} to know of {describe(hole.from_m, hole.to_m)}",
        find,
        lambda: "; ".join(describe(*each) for each in held()) or "no radio hole",
    )


@action("{train:train} comes out of the radio hole and calls again", "{train}驶出无线盲区并重新呼叫")
def leaves_hole(bench: Bench, train: str) -> None:
    """The next step begins when it is connected or has given up. It stops before its section ends."""
    actor, scene, hole = bench.actor(train), bench.scene, RADIO_HOLE.on(bench)
    radio = actor.unit.radio
    if radio.in_call:
        raise Inconclusive(f"{train} has not lost its bearer in the radio hole")
    heard_s = radio.last_heard_s
    zones = actor.unit.supervision.track.conditions_of(track_data.RADIO_HOLE)
    ends_m = (actor.origin_m + zone.to_m for zone in zones if actor.origin_m + zone.from_m < hole.to_m)
    out_m = max((hole.to_m, *ends_m))
    section_end_m = scene.piece(scene.site.index_at(out_m)).to_m
    drive_or_fail(bench, actor, max(section_end_m - STANDS_BEFORE_BOUNDARY_M, out_m + CLEAR_OF_HOLE_M), out_m)
    bench.rig.runtime.run_until(lambda: radio.up, (REDIALS + 1) * (REDIAL_AFTER_S + bench.rig.patience_s))
    declared, gap_s = bench.declaration, bench.rig.runtime.now() - heard_s
    if declared.type == "A" and gap_s > declared.deregistration_s - bench.tolerance.time_s:
        raise NotApplicable(f"the RBC may deregister a train in the {gap_s:.0f} s that this radio hole takes")
