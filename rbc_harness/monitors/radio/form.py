"""Whether what the device sends can be read, and says only what its language allows (7.1.3, 7.1.4)."""

from collections.abc import Iterator

from rbc_core.wire.radio import ToTrain
from rbc_harness.monitors.base import Finding, Record, monitor
from rbc_harness.monitors.radio.dialogues import breach, dialogues, title
from rbc_stubs.csm import POLL_S, Csm
from rbc_stubs.events import Calls, Unreadable

NOISE_LASTS_POLLS = 2
"""A serial line may garble a frame. An answer that is unreadable poll after poll is the sender's fault."""


@monitor("frames")
def frames_are_well_formed(record: Record) -> Iterator[Finding]:
    """Every frame from the device can be read, from its transport header to its last packet."""
    radios = {seen.peer for seen in record.observations if isinstance(seen.content, Calls)}
    others = radios - record.derived(dialogues).keys()
    noise_began_s = noise_last_s = float("-inf")
    for seen in record.observations:
        if not isinstance(seen.content, Unreadable) or seen.peer in others:
            continue
        clause = "7.1.4" if seen.peer in radios else "7.1.3"
        if seen.peer == Csm.name:
            if seen.at_s - noise_last_s > 1.5 * POLL_S + record.tolerance_s:
                noise_began_s = seen.at_s
            clause, noise_last_s = "7.7.2", seen.at_s
            if record.declaration.type != "B" or seen.at_s - noise_began_s <= NOISE_LASTS_POLLS * POLL_S:
                continue
        yield breach(clause, f"every frame to {seen.peer} to be well formed", seen.content.cause, seen)


@monitor("radio-language")
def language_is_kept(record: Record) -> Iterator[Finding]:
    """A train gets no message that can be decoded but that an RBC must not send."""
    for dialogue in record.derived(dialogues).values():
        for seen, message in dialogue.said:
            if message.nid == ToTrain.INFILL_MA:
                expected = f"only an RBC's messages to {dialogue.train}"
                yield breach("7.1.4", expected, f"{title(message)}, which is an infill unit's", seen)
            elif message.nid == ToTrain.SESSION_END_ACK and message["M_ACK"]:
                expected = f"M_ACK 0 in {title(message)}, as {dialogue.train} can no longer answer"
                yield breach("7.1.4", expected, "M_ACK 1", seen)
