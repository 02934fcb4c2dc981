"""ALE packets from a flow that may have holes in it."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rbc_core.wire.errors import DecodeError
from rbc_core.wire.safety import ale
from rbc_tools.capture.tcp import Chunk


class Cut(NamedTuple):
    """One of a packet, bytes that the capture missed, or bytes that the sender framed wrongly."""

    at_s: float
    number: int
    packet: bytes = b""
    missed: int = 0
    fault: str = ""


def cut_packets(chunks: Iterable[Chunk], from_start: bool) -> Iterator[Cut]:
    """After a hole, and in a flow joined late, it looks for the next header whose checksum holds."""
    framer, in_step = ale.Framer(), from_start
    for at_s, number, data, missed in chunks:
        if missed:
            yield Cut(at_s, number, missed=missed)
            framer.pending, in_step = b"", False
        framer.pending += data
        while True:
            if not in_step:
                framer.pending = framer.pending[ale.first_header(framer.pending) :]
                if not (in_step := len(framer.pending) >= ale.HEADER_BYTES):
                    break
            try:
                yield from (Cut(at_s, number, packet) for packet in framer.feed(b""))
                break
            except DecodeError as error:
                yield Cut(at_s, number, fault=str(error))
                framer.pending, in_step = framer.pending[1:], False
