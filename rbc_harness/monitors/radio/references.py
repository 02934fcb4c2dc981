"""The balise group and direction from which messages to a train measure (6.13.4, 6.13.5)."""

from collections.abc import Iterator

from rbc_core.line import Line
from rbc_core.wire.radio import TRANSITION_NOW, UNKNOWN_LRBG, Message, Packet, ToTrain, TrainPacket
from rbc_core.wire.radio import TrackPacket as Kind
from rbc_harness.monitors.base import Finding, Observation, Record, monitor
from rbc_harness.monitors.radio.dialogues import breach, dialogues, title
from rbc_stubs.train.odometry import BOTH_DIRECTIONS, GROUPS_REMEMBERED, NOMINAL, UNKNOWN_DIRECTION

_LOCATED_PACKETS = frozenset(
    (
        Kind.MOVEMENT_AUTHORITY,
        Kind.STATIC_SPEED_PROFILE,
        Kind.GRADIENT_PROFILE,
        Kind.LINKING,
        Kind.TSR,
        Kind.TRACK_CONDITION,
        Kind.MODE_PROFILE,
        Kind.LEVEL_TRANSITION,
        Kind.RBC_TRANSITION,
    )
)
_LOCATED_MESSAGES = (ToTrain.CONDITIONAL_EMERGENCY_STOP, ToTrain.TRACK_AHEAD_FREE_REQUEST)
_POSITIONS = (TrainPacket.POSITION_REPORT, TrainPacket.TWO_GROUP_POSITION_REPORT)

Reported = dict[int, set[int]]
"""The latest LRBGs, oldest first, each with the ways in which the train said that it faces."""


def _located(message: Message) -> list[Packet]:
    return [
        packet
        for packet in message.packets
        if packet.nid in _LOCATED_PACKETS and packet.get("D_LEVELTR") != TRANSITION_NOW
    ]


def measures(message: Message) -> bool:
    """Whether it holds a distance from its LRBG."""
    return message.nid in _LOCATED_MESSAGES or bool(_located(message))


def group_name(line: Line, nid_lrbg: int) -> str:
    if group := line.group(nid_lrbg):
        return f"balise group {group.id}"
    return "an unknown LRBG" if nid_lrbg == UNKNOWN_LRBG else f"NID_LRBG {nid_lrbg}"


def way_name(facing: int) -> str:
    return "nominal" if facing == NOMINAL else "reverse"


@monitor("references")
def references_are_valid(record: Record) -> Iterator[Finding]:
    """A message names one of the last 8 LRBGs that the train reported, and holds for the way that it faces.

    One without a distance may leave the LRBG unknown.
    """
    by_engine: dict[int, Reported] = {}
    everything = [
        (seen, message, dialogue.engine)
        for dialogue in record.derived(dialogues).values()
        for seen, message in dialogue.said
    ]
    # The device knows a train by its engine, and two of the bench's may claim the same.
    for seen, message, engine in sorted(everything, key=lambda each: each[0].frame):
        reported = by_engine.setdefault(engine, {})
        if not seen.from_peer:
            yield from _faults(record.line, seen, message, reported)
        elif message.packets and message.packets[0].nid in _POSITIONS:
            _note(message.packets[0], reported)


def _note(position: Packet, reported: Reported) -> None:
    if (lrbg := position["NID_LRBG"]) == UNKNOWN_LRBG:
        return
    facings = reported[lrbg] = reported.pop(lrbg, set())
    # In a report from two groups, "nominal" is the train's own way and not the group's.
    if position.nid == TrainPacket.POSITION_REPORT and position["Q_DIRLRBG"] != UNKNOWN_DIRECTION:
        facings.add(position["Q_DIRLRBG"])
    if len(reported) > GROUPS_REMEMBERED:
        del reported[next(iter(reported))]


def _faults(line: Line, seen: Observation, message: Message, reported: Reported) -> Iterator[Finding]:
    lrbg = message["NID_LRBG"]
    if lrbg not in reported:
        if lrbg != UNKNOWN_LRBG or measures(message):
            latest = group_name(line, next(reversed(reported), UNKNOWN_LRBG))
            expected = f"messages to {seen.peer} to name an LRBG that it reported, last of all {latest}"
            yield breach("6.13.4", expected, f"{title(message)} from {group_name(line, lrbg)}", seen)
    elif len(reported[lrbg]) == 1:
        (facing,) = reported[lrbg]
        valid, located = (facing, BOTH_DIRECTIONS), _located(message)
        kinds = {packet.nid for packet in located} - {each.nid for each in located if each["Q_DIR"] in valid}
        if kinds or message.get("Q_DIR", facing) not in valid:
            what = f"packet {int(min(kinds))} of {title(message)}" if kinds else title(message)
            expected = f"data for the {way_name(facing)} direction of {group_name(line, lrbg)}"
            found = f"{what} for the {way_name(1 - facing)} direction only"
            yield breach("6.13.5", f"{expected}, in which {seen.peer} faces", found, seen)
