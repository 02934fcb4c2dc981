"""Counting what happened in an episode, to show that there was something to judge."""

from collections import Counter
from collections.abc import Iterator

from rbc_core.wire.radio import BetweenRbcs, Level, Message, Mode, ToTrain, TrackPacket
from rbc_harness.bench.bench import Bench
from rbc_stubs.events import LinkDown
from rbc_stubs.train.reception import AUTHORITY_MESSAGES
from rbc_stubs.train.track_data import POWERLESS
from rbc_stubs.train.train import Train

AUTHORITIES = "authorities"
_MESSAGES: dict[int, str] = {
    **dict.fromkeys(AUTHORITY_MESSAGES, AUTHORITIES),
    ToTrain.TRAIN_DATA_ACK: "registrations",
    ToTrain.TRACK_AHEAD_FREE_REQUEST: "track_ahead_free_requests",
    ToTrain.CONDITIONAL_EMERGENCY_STOP: "conditional_stops",
    ToTrain.UNCONDITIONAL_EMERGENCY_STOP: "unconditional_stops",
}
_PACKETS: dict[int, str] = {
    TrackPacket.TSR: "restrictions_sent",
    TrackPacket.TSR_REVOCATION: "restrictions_revoked",
    TrackPacket.PLAIN_TEXT: "texts",
}
_MODES = {Mode.FS: "changes_to_fs", Mode.CO: "changes_to_co", Mode.OS: "changes_to_os", Mode.TR: "trips"}


def tally(bench: Bench) -> Counter[str]:
    """Messages count only if the device sent them."""
    rig = bench.rig
    counts = Counter(name for train in rig.trains for name in _seen_by(train))
    counts["trains"] = len(rig.trains)
    counts["metres_run"] = round(sum(train.unit.body.odometer_m for train in rig.trains))
    for neighbour in rig.neighbours.values():
        for name, box in (("handovers_out", neighbour.sent), ("handovers_in", neighbour.inbox)):
            taken = (each.message for each in box if each.message.nid == BetweenRbcs.TAKING_OVER)
            counts[name] += len({message["NID_ENGINE"] for message in taken})
    ground = {peer.name for peer in rig.ground_peers}
    for entry in bench.trace.entries:
        counts["ground_links_lost"] += isinstance(entry.content, LinkDown) and entry.peer in ground
    return counts


def _seen_by(train: Train) -> Iterator[str]:
    unit = train.unit
    yield from ("calls" for _ in unit.radio.calls)
    yield from (_MODES[mode] for _, mode in unit.mode_changes if mode in _MODES)
    yield from ("entries_into_ctcs3" for _, level in unit.level_changes if level is Level.CTCS3)
    yield from ("changes_to_ctcs2" for _, level in unit.level_changes if level is Level.CTCS2)
    for received in unit.radio.inbox:
        yield from _kinds_in(received.message)


def _kinds_in(message: Message) -> Iterator[str]:
    if message.nid in _MESSAGES:
        yield _MESSAGES[message.nid]
    yield from (_PACKETS[packet.nid] for packet in message.packets if packet.nid in _PACKETS)
    for packet in message.all_packets(TrackPacket.TRACK_CONDITION):
        conditions = packet.entries("conditions")
        yield from ("neutral_sections_sent" for each in conditions if each["M_TRACKCOND"] in POWERLESS)
