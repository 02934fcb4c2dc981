"""Messages to trains that must ask for acknowledgement (6.4.8, 6.6.18, 6.13.3)."""

from collections.abc import Iterator

from rbc_core.wire.radio import BetweenRbcs, Message, Packet, ToTrain, TrackPacket
from rbc_harness.monitors.base import Finding, Observation, Record, monitor
from rbc_harness.monitors.radio.dialogues import breach, dialogues, title

_DUE_WITH = {
    TrackPacket.NATIONAL_VALUES: "configuration parameters",
    TrackPacket.LEVEL_TRANSITION: "a level transition order",
    TrackPacket.TSR: "a speed restriction",
    TrackPacket.TSR_REVOCATION: "the revocation of a speed restriction",
}


def unasked(clause: str, what: str, seen: Observation, message: Message) -> Finding:
    expected = f"a request for acknowledgement with {what} for {seen.peer}"
    return breach(clause, expected, f"{title(message)} with M_ACK 0", seen)


@monitor("acknowledgement")
def acknowledgement_is_asked(record: Record) -> Iterator[Finding]:
    """Restrictions, revocations, parameters, level orders and the answer to train data have M_ACK 1."""
    for dialogue in record.derived(dialogues).values():
        for seen, message in dialogue.said:
            if seen.from_peer or message["M_ACK"]:
                continue
            if message.nid == ToTrain.TRAIN_DATA_ACK:
                yield unasked("6.13.3", "the acknowledgement of train data", seen, message)
            for packet in message.packets:
                if what := _DUE_WITH.get(TrackPacket(packet.nid)):
                    yield unasked("6.4.8", what, seen, message)
            parameters = message.packet(TrackPacket.NATIONAL_VALUES)
            if parameters and _came_from_neighbour(record, parameters, dialogue.engine, seen.frame):
                yield unasked("6.6.18", "the neighbour's configuration parameters", seen, message)


def _came_from_neighbour(record: Record, parameters: Packet, engine: int, before_frame: int) -> bool:
    """They are known by the regions for which they hold."""
    return any(
        offered.entries("regions") == parameters.entries("regions")
        for _, frame, _, from_peer, info in record.observations
        if from_peer and frame < before_frame and isinstance(info, Message)
        if info.nid == BetweenRbcs.ROUTE_INFO and info["NID_ENGINE"] == engine
        for offered in info.all_packets(TrackPacket.NATIONAL_VALUES)
    )
