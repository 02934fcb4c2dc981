"""Which packets a message must, may and may not carry. Both sender and receiver apply these rules."""

from rbc_core.wire.radio.languages import Language
from rbc_core.wire.radio.numbers import IRREVOCABLE_TSR, TrackPacket
from rbc_core.wire.radio.records import Message, Packet

_OTHER_APPLICATION = int(TrackPacket.OTHER_APPLICATION)


def packet_fault(message: Message, language: Language) -> tuple[int, str] | None:
    """The index of the first packet that is wrong or missing, and the cause."""
    kind = language.messages[message.nid]
    mandatory, optional = kind.mandatory, kind.optional
    if kind.bare_when and message[kind.bare_when[0]] == kind.bare_when[1]:
        mandatory, optional = (), ()
    packets = message.packets
    for index, choices in enumerate(mandatory):
        if index == len(packets) or packets[index].nid not in choices:
            wanted = " or ".join(map(str, choices))
            found = f"packet {packets[index].nid}" if index < len(packets) else "its end"
            return index, f"message {message.nid} needs packet {wanted} here, but has {found}"
    seen = set()
    for index in range(len(mandatory), len(packets)):
        packet = packets[index]
        if packet.nid not in optional:
            again = any(packet.nid == earlier.nid for earlier in packets[:index])
            fault = "is repeated" if again else "is not allowed"
            return index, f"packet {packet.nid} {fault} in message {message.nid}"
        subject = _subject(packet, language)
        if subject in seen:
            same = f" with the same NID_TSR {packet['NID_TSR']}" if "NID_TSR" in packet else ""
            return index, f"packet {packet.nid} is repeated in message {message.nid}{same}"
        if subject:
            seen.add(subject)
    return None


def _subject(packet: Packet, language: Language) -> tuple[int | None, ...] | None:
    """What two packets of one message must not share; None for a packet that may repeat freely."""
    nid, tsr = packet.nid, packet.fields.get("NID_TSR")
    if nid == _OTHER_APPLICATION or (tsr == IRREVOCABLE_TSR and nid == TrackPacket.TSR):
        return None
    return nid, packet.fields["Q_DIR"] if language.repeats_per_direction else None, tsr
