"""The time stamps of messages to trains (7.1.4)."""

from collections.abc import Iterator

from rbc_core.wire.radio import UNKNOWN_TIME, Message, ToTrack
from rbc_core.wire.safety.numbering import ahead32
from rbc_harness.monitors.base import Finding, Record, monitor
from rbc_harness.monitors.radio.dialogues import Dialogue, breach, dialogues, title
from rbc_stubs.events import Urgent

TICK_S = 0.01


@monitor("time-stamps")
def stamps_are_valid(record: Record) -> Iterator[Finding]:
    """Within a session the time stamps to a train rise, and none is ahead of the train's own clock."""
    for dialogue in record.derived(dialogues).values():
        yield from stamp_faults(dialogue, record.tolerance_s)


def stamp_faults(dialogue: Dialogue, tolerance_s: float) -> Iterator[Finding]:
    previous: Message | None = None
    clock: tuple[int, float] | None = None
    for seen, message in dialogue.said:
        if isinstance(message, Urgent):
            continue
        stamp = message["T_TRAIN"]
        if seen.from_peer:
            clock = stamp, seen.at_s
            if message.nid == ToTrack.SESSION_START:
                previous = None
        elif clock and stamp == UNKNOWN_TIME:
            expected = f"a time stamp from the clock of {dialogue.train}"
            yield breach("7.1.4", expected, f"{title(message)} with the time unknown", seen)
        elif clock:
            if previous and ahead32(stamp, previous["T_TRAIN"]) <= 0:
                found = f"{title(message)} with T_TRAIN {stamp}, after {previous['T_TRAIN']}"
                yield breach("7.1.4", f"rising time stamps to {dialogue.train}", found, seen)
            lead_s = ahead32(stamp, clock[0]) * TICK_S - (seen.at_s - clock[1])
            if lead_s > tolerance_s + TICK_S:
                expected = f"no time stamp ahead of the clock of {dialogue.train}"
                yield breach("7.1.4", expected, f"{title(message)} stamped {lead_s:.2f} s ahead", seen)
            previous = message
