"""Every frame of a scenario, with the decoded messages and the peers' notes between them."""

import gzip
import hashlib
import json
from collections import Counter
from collections.abc import Callable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from rbc_core.runtime.base import Runtime
from rbc_harness.results.folder import write_whole
from rbc_stubs.events import LinkDown, Unreadable

TRACE_FORMAT = 1
FRAME_WEIGHT = 200
"""About what a frame costs in memory, in bytes, besides its own."""
FLOOD_WEIGHT, FLOOD_S = 2 << 20, 4.0
"""More than this from the device in this time is a flood. A bench at full capacity gets a fifth of it."""
HEAVIEST_TRACE = 512 << 20
MOST_IN_EXCHANGE = 5000
"""Describing many more between two steps would make the links late."""

_json = json.JSONEncoder(ensure_ascii=False).encode


class Frame(NamedTuple):
    at_s: float
    peer: str
    from_peer: bool
    link_index: int
    packet: bytes


class Entry(NamedTuple):
    at_s: float
    frame: int
    """How many frames came before it; for a message, the number of the frame that carried it."""
    peer: str
    from_peer: bool | None
    """None for a note."""
    describe: Callable[[], str]
    content: object = None
    """The decoded message, or one of `rbc_stubs.events`."""


class Trace:
    def __init__(self, scenario_id: str = "", start_s: float = 0.0) -> None:
        self.scenario_id = scenario_id
        self.start_s = start_s
        self.frames: list[Frame] = []
        self.entries: list[Entry] = []
        self.unreadable: list[Entry] = []
        self._descriptions: dict[int, str] = {}

    def mark(self) -> int:
        return len(self.entries)

    def exchange(self, since: int = 0) -> str:
        """The decoded exchange from a mark on, a line for each message or note."""
        first = max(since, len(self.entries) - MOST_IN_EXCHANGE)
        lines = [f"The {first - since} before these are only in the trace file."] * (first > since)
        for entry, description in self._described(first):
            if entry.from_peer is None:
                route = f"{'':7} {entry.peer}"
            else:
                ends = (entry.peer, "RBC") if entry.from_peer else ("RBC", entry.peer)
                route = f"{f'#{entry.frame}':>7} {ends[0]} -> {ends[1]}"
            lines.append(f"{entry.at_s - self.start_s:8.2f} s {route}: {description}")
        return "\n".join(lines)

    def digest(self) -> str:
        """SHA-256 over every frame and its time."""
        digest, last_s, time = hashlib.sha256(), None, ""
        for at_s, peer, from_peer, link_index, packet in self.frames:
            if at_s != last_s:
                last_s, time = at_s, f"{at_s - self.start_s:.6f}"
            digest.update(f"{time} {peer} {from_peer} {link_index} {len(packet)} ".encode() + packet)
        return digest.hexdigest()

    def write(self, path: Path) -> None:
        text = "\n".join(self.lines()) + "\n"
        packed = gzip.compress(text.encode(errors="backslashreplace"), compresslevel=1, mtime=0)
        write_whole(path, packed, durable=True)

    def _described(self, since: int = 0) -> Iterator[tuple[Entry, str]]:
        """Describing is slow, and an entry is shown with its step, with its scenario and in the file."""
        for index, entry in enumerate(self.entries[since:], since):
            if index not in self._descriptions:
                self._descriptions[index] = entry.describe()
            yield entry, self._descriptions[index]

    def lines(self) -> Iterator[str]:
        yield _json({"format": TRACE_FORMAT, "scenario": self.scenario_id})
        written = 0
        for entry, description in self._described():
            yield from self._frame_lines(written, entry.frame)
            written = entry.frame
            common = {"t": round(entry.at_s - self.start_s, 6), "peer": entry.peer}
            if entry.from_peer is None:
                lost = entry.content if isinstance(entry.content, LinkDown) else None
                event = {"event": "LinkDown", "by_far_end": lost.by_far_end} if lost else {}
                yield _json({**common, "note": description, **event})
            else:
                yield _json(
                    {**common, "to_rbc": entry.from_peer, "in_frame": entry.frame, "message": description}
                )
        yield from self._frame_lines(written, len(self.frames))

    def _frame_lines(self, start: int, stop: int) -> Iterator[str]:
        """Frames are many, and the JSON encoder is slow for a whole record."""
        last_s, time = None, ""
        for number, (at_s, peer, from_peer, link, packet) in enumerate(self.frames[start:stop], start + 1):
            if at_s != last_s:
                last_s, time = at_s, str(round(at_s - self.start_s, 6))
            route = _route(peer, from_peer)
            yield f'{{"t": {time}, {route}, "frame": {number}, "link": {link}, "hex": "{packet.hex()}"}}'


@lru_cache(maxsize=1024)
def _route(peer: str, from_peer: bool) -> str:
    return f'"peer": {_json(peer)}, "to_rbc": {_json(from_peer)}'


class TraceRecorder:
    """Takes the peers' records for as long as the bench stands, into one trace after another."""

    def __init__(self, runtime: Runtime) -> None:
        self._now = runtime.now
        self.trace = Trace()
        self.on_flood: Callable[[str], None] = lambda peer: None
        """Gets the peer that has been sent the most."""
        self._weight = self._weight_before = self._weighed_frames = 0
        self._weighed_s = -FLOOD_S

    def begin(self, scenario_id: str = "") -> Trace:
        self._weight = self._weight_before = self._weighed_frames = 0
        self._weighed_s = self._now()
        self.trace = Trace(scenario_id, self._now())
        return self.trace

    @property
    def last_frame(self) -> int:
        return len(self.trace.frames)

    def frame(self, peer: str, from_peer: bool, link_index: int, packet: bytes) -> None:
        self.trace.frames.append(tuple.__new__(Frame, (self._now(), peer, from_peer, link_index, packet)))
        if not from_peer:
            self._weight += FRAME_WEIGHT + len(packet)
            if self._weight > FLOOD_WEIGHT:
                self._weigh()

    def _weigh(self) -> None:
        self._weight_before += self._weight
        if self._now() - self._weighed_s < FLOOD_S or self._weight_before > HEAVIEST_TRACE:
            weights: Counter[str] = Counter()
            for frame in self.trace.frames[self._weighed_frames :]:
                weights[frame.peer] += 0 if frame.from_peer else FRAME_WEIGHT + len(frame.packet)
            self.on_flood(weights.most_common(1)[0][0])
        self._weight, self._weighed_s, self._weighed_frames = 0, self._now(), self.last_frame

    def message(
        self, peer: str, from_peer: bool, describe: Callable[[], str], content: object = None
    ) -> None:
        self.trace.entries.append(Entry(self._now(), self.last_frame, peer, from_peer, describe, content))

    def note(self, peer: str, text: str, event: object = None) -> None:
        self.trace.entries.append(Entry(self._now(), self.last_frame, peer, None, lambda: text, event))

    def unreadable(self, peer: str, cause: str) -> None:
        self.note(peer, f"unreadable message from the RBC: {cause}", Unreadable(cause))
        self.trace.unreadable.append(self.trace.entries[-1])
