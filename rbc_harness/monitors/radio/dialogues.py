"""The record sorted by link: what the device and each train or neighbour said to each other."""

from dataclasses import dataclass, field

from rbc_core.wire.radio import Message, message_name
from rbc_harness.monitors.base import Finding, Observation, Record
from rbc_stubs.events import Calls, Spoiled


@dataclass
class Dialogue:
    """One radio and the device, over all their calls."""

    train: str
    engine: int
    said: list[tuple[Observation, Message]] = field(default_factory=list)
    """The train's spoiled messages too: whether the device may act on them is judged under 7.1.7."""
    calls_s: list[float] = field(default_factory=list)


def dialogues(record: Record) -> dict[str, Dialogue]:
    device = record.line.rbcs[record.rbc].identity
    found: dict[str, Dialogue] = {}
    for seen in record.observations:
        content = seen.content
        if isinstance(content, Calls) and content.rbc == device:
            found.setdefault(seen.peer, Dialogue(seen.peer, content.engine)).calls_s.append(seen.at_s)
        elif seen.peer in found and (message := message_in(seen)):
            found[seen.peer].said.append((seen, message))
    return found


def message_in(seen: Observation) -> Message | None:
    content = seen.content.message if isinstance(seen.content, Spoiled) else seen.content
    return content if isinstance(content, Message) else None


def title(message: Message) -> str:
    return f"message {int(message.nid)} ({message_name(message.nid)})"


def breach(clause: str, expected: str, seen: str, where: Observation) -> Finding:
    return Finding(clause, expected, seen, where.at_s, where.frame)
