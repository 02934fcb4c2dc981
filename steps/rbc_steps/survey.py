"""Laying what a train was sent on the site, by the line data and whatever the train itself made of it."""

from collections.abc import Iterator
from typing import NamedTuple

from rbc_core.line import Path
from rbc_core.wire.radio import Message
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import Actor
from rbc_stubs.recording import Received
from rbc_stubs.train.odometry import NOMINAL, REVERSE, STORED_POSITION_WITHIN_M, Fix
from rbc_stubs.train.track_data import Reference, Zone

ROUNDING_M = 1.0
WIDEST_MARGIN_M = 250
"""An RBC may lengthen a restriction or a track condition by this much at each end."""


class Located(NamedTuple):
    received: Received[Message]
    reference: Reference
    """In distances on the site."""


class Survey:
    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self.track: Path = bench.scene.track_ahead()
        direction = self.track.direction.opposite
        self._behind = bench.rig.world.walk(self.track.start, direction, STORED_POSITION_WITHIN_M)

    def fix(self, nid_lrbg: int) -> Fix | None:
        """None for a balise group that does not lie on the train's way."""
        group = self._bench.line.group(nid_lrbg)
        if group is None:
            return None
        facing = NOMINAL if group.nominal is self.track.direction else REVERSE
        for path, sign in ((self.track, 1), (self._behind, -1)):
            if (offset_m := path.offset_of(group.position)) is not None:
                return Fix(nid_lrbg, sign * offset_m, facing)
        return None

    def locate(self, received: Received[Message]) -> Located | None:
        """None if the train could not use the message."""
        fix = None if received.refusal else self.fix(received.message["NID_LRBG"])
        return Located(received, Reference.of(received.message, fix)) if fix else None

    def messages(self, actor: Actor) -> Iterator[Located]:
        return filter(None, map(self.locate, from_every_rbc(actor)))


def from_every_rbc(actor: Actor) -> list[Received[Message]]:
    inboxes = (contact.radio.inbox for contact in actor.unit.contacts)
    return sorted((each for inbox in inboxes for each in inbox), key=lambda each: each.frame)


def overlap(zone: Zone, from_m: float, to_m: float) -> bool:
    return min(zone.to_m, to_m) - max(zone.from_m, from_m) > ROUNDING_M


def widened(zone: Zone, by_m: float) -> Zone:
    return Zone(zone.from_m - by_m, zone.to_m + by_m, zone.value)


def within_authority(actor: Actor, from_m: float, to_m: float) -> tuple[float, float] | None:
    """The part between the train's front and the end of its authority."""
    authority = actor.unit.supervision.authority
    if authority is None:
        return None
    from_m, to_m = max(from_m, actor.front_m), min(to_m, actor.origin_m + authority.end_m)
    return (from_m, to_m) if to_m - from_m > ROUNDING_M else None


def stretch(bench: Bench, from_m: float, to_m: float) -> str:
    return f"from {bench.scene.describe(from_m)} to {bench.scene.describe(to_m)}"
