"""What may be said in each direction."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Final

from rbc_core.wire.radio import messages
from rbc_core.wire.radio.layout import Rest, layout
from rbc_core.wire.radio.messages import MessageType
from rbc_core.wire.radio.numbers import MAX_MESSAGE_BYTES, Direction, TrainPacket
from rbc_core.wire.radio.packets import TRACK_PACKETS, TRAIN_PACKETS, PacketType, from_track, from_train
from rbc_core.wire.radio.variables import VARIABLES

NUMBER_BITS: Final = VARIABLES["NID_PACKET"].width
L_MESSAGE_BITS: Final = VARIABLES["L_MESSAGE"].width
L_PACKET_BITS: Final = VARIABLES["L_PACKET"].width
N_ITER_BITS: Final = VARIABLES["N_ITER"].width
L_TEXT_BITS: Final = VARIABLES["L_TEXT"].width


@dataclass(frozen=True, slots=True)
class Language:
    """The two `undefined_` types give a form to numbers that a peer sends wrongly on purpose."""

    layer: str
    route: str
    number_field: str
    messages: Mapping[int, MessageType]
    packets: Mapping[int, PacketType]
    undefined_message: MessageType
    undefined_packet: PacketType
    max_bytes: int = MAX_MESSAGE_BYTES
    repeats_per_direction: bool = False


def _undefined(header: str) -> MessageType:
    return MessageType("undefined", layout(header))


LANGUAGES: Final = {
    Direction.TO_TRAIN: Language(
        "radio",
        "to the train",
        "NID_MESSAGE",
        messages.TO_TRAIN_MESSAGES,
        TRACK_PACKETS,
        _undefined(messages.TO_TRAIN_HEADER),
        from_track("undefined", Rest()),
        repeats_per_direction=True,
    ),
    Direction.TO_TRACK: Language(
        "radio",
        "to the track",
        "NID_MESSAGE",
        messages.TO_TRACK_MESSAGES,
        TRAIN_PACKETS,
        _undefined(messages.TO_TRACK_HEADER),
        from_train("undefined", Rest()),
    ),
    Direction.BETWEEN_RBCS: Language(
        "RBC-RBC",
        "between RBCs",
        "NID_NRBCMESSAGE",
        messages.BETWEEN_RBCS_MESSAGES,
        TRACK_PACKETS | {TrainPacket.TRAIN_DATA: TRAIN_PACKETS[TrainPacket.TRAIN_DATA]},
        _undefined(messages.BETWEEN_RBCS_HEADER),
        from_track("undefined", Rest()),
        max_bytes=(1 << L_MESSAGE_BITS) - 1,
    ),
}


def message_name(nid: int) -> str:
    """No two directions share a message number, so the number is enough."""
    for language in LANGUAGES.values():
        if nid in language.messages:
            return language.messages[nid].name
    return "undefined"


def packet_name(nid: int, direction: Direction) -> str:
    language = LANGUAGES[direction]
    return language.packets.get(nid, language.undefined_packet).name
