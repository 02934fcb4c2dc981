"""The neutral sections that a train has been told of."""

from collections.abc import Iterator

from rbc_core.wire.radio import Message, TrackPacket
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import Actor
from rbc_harness.verdicts import Inconclusive
from rbc_steps.kinds import check
from rbc_steps.survey import ROUNDING_M, WIDEST_MARGIN_M, Located, Survey, stretch, widened, within_authority
from rbc_stubs.recording import Received
from rbc_stubs.train.track_data import POWERLESS, Zone, covers


def conditions_in(located: Located, *kinds: int) -> Iterator[Zone]:
    received, reference = located
    for packet in reference.packets(received.message, TrackPacket.TRACK_CONDITION):
        entries = packet.entries("conditions")
        for from_m, entry in zip(reference.starts(entries, "D_TRACKCOND"), entries, strict=True):
            if entry["M_TRACKCOND"] in kinds:
                yield Zone(from_m, from_m + entry.metres("L_TRACKCOND"), entry["M_TRACKCOND"])


def powerless_in(located: Located) -> Iterator[Zone]:
    return conditions_in(located, *POWERLESS)


def neutral_sections(bench: Bench, survey: Survey) -> list[Zone]:
    return [Zone(from_m, to_m, 0) for from_m, to_m, _ in bench.line.neutral_sections_on(survey.track)]


def _stored(actor: Actor) -> list[Zone]:
    zones = actor.unit.supervision.track.conditions_of(*POWERLESS)
    return [Zone(actor.origin_m + zone.from_m, actor.origin_m + zone.to_m, zone.value) for zone in zones]


def _describe(bench: Bench, zones: list[Zone]) -> str:
    return (
        "; ".join(f"a powerless section {stretch(bench, zone.from_m, zone.to_m)}" for zone in zones)
        or "no powerless section"
    )


@check(
    "{train:train} holds every neutral section within its authority",
    "{train}持有其行车许可范围内所有分相区的线路条件",
)
def holds_neutral_sections(bench: Bench, train: str) -> None:
    """As a powerless section in packet 68, at most 250 m longer at each end, and nowhere else."""
    actor, survey, witness = bench.actor(train), Survey(bench), bench.witness
    on_line = neutral_sections(bench, survey)
    witness.await_answers()

    def due() -> list[Zone]:
        parts = (within_authority(actor, zone.from_m, zone.to_m) for zone in on_line)
        return [Zone(*part, 0) for part in parts if part]

    def find() -> Received[Message] | None:
        stored = [widened(zone, ROUNDING_M) for zone in _stored(actor)]
        if not all(covers(stored, zone.from_m, zone.to_m) for zone in due()):
            return None
        return next((each.received for each in survey.messages(actor) if any(powerless_in(each))), None)

    if not due():
        raise Inconclusive(f"the authority of {train} reaches into no neutral section")
    expected = f"{train} to hold {_describe(bench, due())}"
    witness.expect(expected, find, lambda: _describe(bench, _stored(actor)))
    warranted = [widened(zone, WIDEST_MARGIN_M) for zone in on_line]
    for zone in _stored(actor):
        if (part := within_authority(actor, zone.from_m, zone.to_m)) and not covers(warranted, *part):
            raise witness.failure(expected, f"also {_describe(bench, [zone])}", witness.latest_match)
