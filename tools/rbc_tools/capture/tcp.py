"""TCP reassembly: retransmissions, reordering, gaps, and streams that began before the capture."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from rbc_core.runtime.base import Address
from rbc_tools.capture.segments import ACK, FIN, RST, SYN, Segment

_WRAP = 1 << 32
MIRRORED_TWICE_S = 0.005
"""A mirror port may show a packet on its way in and out. A copy this soon is no retransmission."""


class Chunk(NamedTuple):
    """`at_s` is when the receiver could have had it, so never before the bytes in front of it."""

    at_s: float
    number: int
    data: bytes
    missed: int
    """How many bytes before it the capture lacks."""


@dataclass(eq=False)
class Flow:
    """One direction of a stream."""

    source: Address
    first_sequence: int | None = None
    """That of its SYN."""
    pieces: dict[tuple[int, int], tuple[float, int, bytes]] = field(default_factory=dict)
    """By offset and length: the first copy's time, packet and data."""
    retransmitted_s: list[float] = field(default_factory=list)
    heard_s: list[float] = field(default_factory=list)
    """Of every segment, with data or not."""
    _sequence: int | None = None
    _offset: int = 0
    _acknowledged: int = 0

    def offset_of(self, sequence: int) -> int:
        if self._sequence is None:
            return 0
        return self._offset + (sequence - self._sequence + _WRAP // 2) % _WRAP - _WRAP // 2

    def take(self, segment: Segment) -> None:
        self.heard_s.append(segment.at_s)
        if segment.flags & SYN:
            self.first_sequence = segment.sequence
        # A keep-alive probe repeats a byte that means nothing.
        probe = segment.length == 1 and self.offset_of(segment.sequence) < self._acknowledged
        if segment.flags & RST or probe or not (segment.length or segment.flags & SYN):
            return
        sequence = segment.sequence + bool(segment.flags & SYN)
        self._offset, self._sequence = self.offset_of(sequence), sequence
        if segment.length:
            piece = (segment.at_s, segment.number, segment.data)
            first_s, _, _ = self.pieces.setdefault((self._offset, segment.length), piece)
            if segment.at_s - first_s > MIRRORED_TWICE_S:
                self.retransmitted_s.append(segment.at_s)

    def acknowledge(self, sequence: int) -> None:
        if self._sequence is not None:
            self._acknowledged = max(self._acknowledged, self.offset_of(sequence))

    def chunks(self) -> Iterator[Chunk]:
        """Each byte once. What was acknowledged after the last that was seen is missed too."""
        ordered = sorted(self.pieces.items(), key=lambda each: (each[0][0], each[1][0]))
        if not ordered:
            return
        reached = (
            self.offset_of(self.first_sequence + 1) if self.first_sequence is not None else ordered[0][0][0]
        )
        latest_s, number = float("-inf"), 0
        for (offset, _), (at_s, number, data) in ordered:
            if offset + len(data) > reached:
                latest_s = max(latest_s, at_s)
                yield Chunk(latest_s, number, data[max(reached - offset, 0) :], max(offset - reached, 0))
                reached = offset + len(data)
        if self._acknowledged > reached + 1:
            yield Chunk(latest_s, number, b"", self._acknowledged - reached)


class Closing(NamedTuple):
    at_s: float
    number: int
    by: Address
    reset: bool


@dataclass(eq=False)
class Stream:
    flows: dict[Address, Flow]
    caller: Address | None = None
    """None if the capture began after the call."""
    closing: Closing | None = None

    def other_end(self, end: Address) -> Address:
        return next((each for each in self.flows if each != end), end)

    def take(self, segment: Segment) -> None:
        self.flows[segment.source].take(segment)
        if segment.flags & ACK:
            self.flows[segment.destination].acknowledge(segment.acknowledged)
        if segment.flags & SYN:
            self.caller = segment.destination if segment.flags & ACK else segment.source
        if segment.flags & (FIN | RST) and self.closing is None:
            self.closing = Closing(segment.at_s, segment.number, segment.source, bool(segment.flags & RST))


def reassemble(segments: Iterable[Segment]) -> list[Stream]:
    streams: list[Stream] = []
    latest: dict[frozenset[Address], Stream] = {}
    for segment in segments:
        ends = frozenset((segment.source, segment.destination))
        stream = latest.get(ends)
        if stream is None or _calls_anew(stream, segment):
            stream = latest[ends] = Stream({end: Flow(end) for end in (segment.source, segment.destination)})
            streams.append(stream)
        stream.take(segment)
    return streams


def _calls_anew(stream: Stream, segment: Segment) -> bool:
    """A SYN on ports that have been used, unless it is a copy or was overtaken by its own data."""
    if segment.flags & (SYN | ACK) != SYN:
        return False
    flow = stream.flows[segment.source]
    if flow.first_sequence is not None:
        return flow.first_sequence != segment.sequence
    return stream.closing is not None or (
        bool(flow.pieces) and abs(flow.offset_of(segment.sequence + 1)) > 1 << 16
    )
