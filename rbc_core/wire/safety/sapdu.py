"""The messages (SaPDUs) of MASL, the Euroradio safety layer, and what their MACs cover."""

from dataclasses import dataclass
from enum import IntEnum

from rbc_core.wire.errors import DecodeError, EncodeError
from rbc_core.wire.safety.identity import Identity
from rbc_core.wire.safety.mac import MAC_BYTES

SAFETY_FEATURE = 0x01
MAX_TRACKSIDE_BYTES = 1000
MAX_RADIO_BYTES = 1023


class Kind(IntEnum):
    AU1 = 1
    AU2 = 2
    AU3 = 3
    DT = 5
    DI = 8
    AR = 9


_FIXED_LENGTHS = {Kind.AU1: 13, Kind.AU2: 21, Kind.AU3: 9, Kind.AR: 9, Kind.DI: 3}
_KINDS = {kind.value: kind for kind in Kind}


@dataclass(frozen=True, slots=True)
class SaPdu:
    """Fields that a kind does not have keep their defaults."""

    kind: Kind
    from_responder: bool
    sender: Identity | None = None
    safety_feature: int = SAFETY_FEATURE
    random: bytes = b""
    data: bytes = b""
    reason: int = 0
    sub_reason: int = 0
    mac: bytes = b""


def kind_of(pdu: bytes) -> Kind | None:
    return _KINDS.get(pdu[0] >> 1 & 0x0F) if pdu else None


def header(kind: Kind, from_responder: bool, id_type: int = 0) -> bytes:
    if id_type > 7:
        raise EncodeError("MASL", "ID type", f"{id_type} does not fit 3 bits")
    return bytes([id_type << 5 | kind << 1 | from_responder])


def mac_input(receiver: Identity, covered: bytes) -> bytes:
    return ((3 + len(covered)) << 24 | receiver.number).to_bytes(5) + covered


def decode_sapdu(pdu: bytes, max_data_bytes: int = MAX_RADIO_BYTES) -> SaPdu:
    """The layout only. MAC, direction and safety feature are for the machine to judge."""
    kind = kind_of(pdu)
    if kind is None:
        cause = f"{pdu[0] >> 1 & 0x0F} is not defined" if pdu else "the message is empty"
        raise DecodeError("MASL", "message type", 0, cause)
    shortest = _FIXED_LENGTHS.get(kind, 2 + MAC_BYTES)
    longest = _FIXED_LENGTHS.get(kind, 1 + max_data_bytes + MAC_BYTES)
    if not shortest <= len(pdu) <= longest:
        allowed = str(longest) if shortest == longest else f"{shortest} to {longest}"
        cause = f"{kind.name} has {allowed} bytes, not {len(pdu)}"
        raise DecodeError("MASL", "length", min(len(pdu), longest), cause)
    from_responder = bool(pdu[0] & 1)
    if kind in (Kind.AU1, Kind.AU2):
        sender = Identity(pdu[0] >> 5, int.from_bytes(pdu[1:4]))
        return SaPdu(kind, from_responder, sender, pdu[4], pdu[5:13], mac=pdu[13:])
    if pdu[0] >> 5:
        raise DecodeError("MASL", "ID type", 0, f"must be 0 in {kind.name}, not {pdu[0] >> 5}")
    if kind is Kind.DI:
        return SaPdu(kind, from_responder, reason=pdu[1], sub_reason=pdu[2])
    return SaPdu(kind, from_responder, data=pdu[1:-MAC_BYTES], mac=pdu[-MAC_BYTES:])


def encode_sapdu(message: SaPdu) -> bytes:
    sender = message.sender
    pdu = header(message.kind, message.from_responder, sender.kind if sender else 0)
    try:
        if sender:
            pdu += sender.number.to_bytes(3) + bytes([message.safety_feature]) + message.random
        if message.kind is Kind.DI:
            pdu += bytes([message.reason, message.sub_reason])
        pdu += message.data + message.mac
        fits = decode_sapdu(pdu) == message
    except ValueError as error:
        raise EncodeError("MASL", message.kind.name, str(error)) from None
    if not fits:
        raise EncodeError("MASL", message.kind.name, "its fields do not suit this message type")
    return pdu
