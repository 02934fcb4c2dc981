"""Orders to change level or RBC, and to open or end a session, as the train reads them."""

from dataclasses import dataclass

from rbc_core.wire.radio import LAST_KNOWN_RBC, NID_STM_CTCS2, Level, Message, Packet, TrackPacket, join_lrbg
from rbc_stubs.train.odometry import BOTH_DIRECTIONS
from rbc_stubs.train.track_data import Reference

END_SESSION, OPEN_SESSION = 0, 1
"""Q_RBC."""


@dataclass(frozen=True)
class LevelOrder:
    level: Level
    """The first on the order's list that the train is fitted for."""
    at_m: float | None
    """None is at once."""


@dataclass(frozen=True)
class HandoverOrder:
    rbc: int
    border_m: float


def level_ordered(packet: Packet) -> Level | None:
    for entry in packet.entries("levels"):
        if entry["M_LEVELTR"] == Level.CTCS3 or entry.get("NID_STM") == NID_STM_CTCS2:
            return Level(entry["M_LEVELTR"])
    return None


def read_level_order(message: Message, reference: Reference | None) -> LevelOrder | None:
    for packet in message.all_packets(TrackPacket.LEVEL_TRANSITION):
        level, distance_m = level_ordered(packet), packet.metres("D_LEVELTR")
        if level and reference and reference.is_ahead(packet):
            return LevelOrder(level, None if distance_m is None else reference.origin_m + distance_m)
        if level and distance_m is None and packet["Q_DIR"] == BOTH_DIRECTIONS:
            return LevelOrder(level, None)
    return None


def read_handover_order(message: Message, reference: Reference, sender: int) -> HandoverOrder | None:
    for packet in reference.packets(message, TrackPacket.RBC_TRANSITION):
        return HandoverOrder(_rbc_named(packet, sender), reference.origin_m + packet.metres("D_RBCTR"))
    return None


def session_orders(message: Message, kind: int, sender: int) -> list[int]:
    """The RBCs with which the train is to end a session, or to open one."""
    packets = message.all_packets(TrackPacket.SESSION_MANAGEMENT)
    return [_rbc_named(packet, sender) for packet in packets if packet["Q_RBC"] == kind]


def _rbc_named(packet: Packet, sender: int) -> int:
    return sender if packet["NID_RBC"] == LAST_KNOWN_RBC else join_lrbg(packet["NID_C"], packet["NID_RBC"])
