"""Bytes to messages. All of the input is valid, or DecodeError says where it is not."""

from typing import NoReturn

from rbc_core.wire.errors import DecodeError
from rbc_core.wire.radio.composition import packet_fault
from rbc_core.wire.radio.languages import (
    L_MESSAGE_BITS,
    L_PACKET_BITS,
    L_TEXT_BITS,
    LANGUAGES,
    NUMBER_BITS,
    Language,
)
from rbc_core.wire.radio.layout import Rest, Run, Text
from rbc_core.wire.radio.numbers import Direction
from rbc_core.wire.radio.records import Message, Packet
from rbc_core.wire.radio.unrolling import Fields, reader_of
from rbc_core.wire.radio.variables import BY_KEY, SECOND_KEYS

# No message or packet can state a greater length, so a reader never needs to look further.
_LONGEST_BYTES = (1 << L_PACKET_BITS) // 8


def decode(data: bytes, direction: Direction) -> Message:
    return _Reader(data, LANGUAGES[direction]).message()


def decode_handover(data: bytes) -> Message:
    return decode(data, Direction.BETWEEN_RBCS)


def decode_packet(data: bytes, direction: Direction) -> Packet:
    """One packet that starts at the first bit and is padded to a whole byte."""
    reader = _Reader(data, LANGUAGES[direction])
    packet = reader.packet()
    if spare_bytes := len(data) - (reader.position + 7) // 8:
        reader.fail("padding", reader.position, f"{spare_bytes} more byte(s) follow the packet")
    return packet


class _Reader:
    __slots__ = ("bits", "language", "length", "limit", "packet_nid", "position", "size", "stated_bits")

    def __init__(self, data: bytes, language: Language) -> None:
        self.language = language
        self.length = len(data)
        data = data[:_LONGEST_BYTES]
        self.bits = int.from_bytes(data)
        self.size = self.limit = len(data) * 8
        self.position = 0
        self.packet_nid: int | None = None
        self.stated_bits: int | None = None

    def fail(self, key: str, offset: int, cause: str) -> NoReturn:
        if self.packet_nid is not None:
            cause += f" (packet {self.packet_nid})"
        raise DecodeError(self.language.layer, SECOND_KEYS.get(key, key), offset, cause, unit="bit")

    def message(self) -> Message:
        language = self.language
        nid = self.take(language.number_field, NUMBER_BITS)
        kind = language.messages.get(nid)
        if kind is None:
            self.fail(language.number_field, 0, f"message {nid} is not defined {language.route}")
        length = self.take("L_MESSAGE", L_MESSAGE_BITS)
        if length != self.length:
            self.fail("L_MESSAGE", NUMBER_BITS, f"says {length} bytes, but the message has {self.length}")
        if length > language.max_bytes:
            self.fail("L_MESSAGE", NUMBER_BITS, f"{length} bytes is over the limit of {language.max_bytes}")
        fields: Fields = {}
        reader_of(kind.layout)(self, fields)
        message = Message.adopt(fields, fields.get("Q_SCALE"))
        message.nid = nid
        message.packets = []
        starts = [self.position]
        while self.size - self.position >= NUMBER_BITS:
            if not kind.mandatory and not kind.optional:
                self.fail("L_MESSAGE", NUMBER_BITS, self._too_long(nid))
            message.packets.append(self.packet())
            starts.append(self.position)
        if fault := packet_fault(message, language):
            self.fail("NID_PACKET", starts[fault[0]], fault[1])
        return message

    def _too_long(self, nid: int) -> str:
        needed = (self.position + 7) // 8
        return f"says {self.length} bytes, but message {nid} takes {needed} and carries no packets"

    def packet(self) -> Packet:
        start = self.position
        nid = self.take("NID_PACKET", NUMBER_BITS)
        kind = self.language.packets.get(nid)
        if kind is None:
            self.fail("NID_PACKET", start, f"packet {nid} is not defined {self.language.route}")
        self.packet_nid = nid
        fields: Fields = {}
        reader_of(kind.head)(self, fields)
        length_at = self.position
        length = self.take("L_PACKET", L_PACKET_BITS)
        end = start + length
        if end > self.size:
            self.fail("L_PACKET", length_at, f"says {length} bits, but only {self.size - start} are left")
        if end < self.position:
            self.fail("L_PACKET", length_at, f"says {length} bits, less than the packet's header")
        self.limit, self.stated_bits = end, length
        reader_of(kind.body)(self, fields)
        if self.position != end:
            taken = self.position - start
            self.fail("L_PACKET", length_at, f"says {length} bits, but the fields take {taken}")
        self.limit, self.stated_bits, self.packet_nid = self.size, None, None
        packet = Packet.adopt(fields, fields.get("Q_SCALE"))
        packet.nid = nid
        return packet

    def read_tail(self, part: Text | Rest, fields: Fields) -> None:
        if isinstance(part, Text):
            count = self.take("L_TEXT", L_TEXT_BITS)
            fields[part.key] = self.take(part.key, count * 8).to_bytes(count)
        elif count := self.limit - self.position:
            fields[part.key] = f"{self.take(part.key, count):0{count}b}"

    def take(self, key: str, width: int) -> int:
        end = self.position + width
        if end > self.limit:
            edge = "the data ends" if self.stated_bits is None else f"L_PACKET {self.stated_bits} runs out"
            self.fail(
                key, self.position, f"needs {width} bits, but {edge} after {self.limit - self.position}"
            )
        self.position = end
        return self.bits >> (self.size - end) & ((1 << width) - 1)

    def blame(self, run: Run, start: int) -> NoReturn:
        """Reads a faulty run again, a field at a time, to name the first field at fault."""
        self.position = start
        for key in run.keys:
            start = self.position
            value = self.take(key, BY_KEY[key].width)
            if value in BY_KEY[key].spare:
                self.fail(key, start, f"{value} is a spare value")
        raise AssertionError("the run has no fault")
