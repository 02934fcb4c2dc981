"""The messages around a failure, and the fields of the one that offends."""

import re
from collections.abc import Sequence
from dataclasses import fields, is_dataclass
from itertools import takewhile

from rbc_core.line import Line
from rbc_core.wire.errors import EncodeError
from rbc_core.wire.ground.cbi import TrainInformation
from rbc_core.wire.ground.ctc import ClockTime, RbcStatus, TrainReport
from rbc_core.wire.ground.words import plain
from rbc_core.wire.radio import Direction, Message, ToTrack, ToTrain, explain
from rbc_harness.report.picture import Arrow
from rbc_harness.results.model import FailureDetail, ViolationDetail
from rbc_harness.results.text import clipped, one_line
from rbc_harness.trace import Entry, Trace
from rbc_stubs.events import Spoiled

BEFORE, AFTER = 18, 3
LOOKED_AT = 600
MOST_CHARACTERS, MOST_PACKET_CHARACTERS, MOST_FIELDS = 600, 160, 400
SAME_MOMENT_S = 0.002


def offending_entry(trace: Trace, failure: FailureDetail) -> Entry | None:
    """None if something failed to come. A step then quotes the latest frame of any kind."""
    by_monitor = isinstance(failure, ViolationDetail)
    quoted = (each for each in trace.entries if each.frame == failure.frame and each.from_peer is not None)
    return next(
        (
            each
            for each in quoted
            if by_monitor or abs(each.at_s - trace.start_s - failure.at_s) < SAME_MOMENT_S
        ),
        None,
    )


def last_word(trace: Trace, failure: FailureDetail) -> Entry | None:
    """Where a train was left in a wrong state, the RBC's last message to it is the first place to look."""
    sent = [
        each
        for each in _until(trace, failure.at_s)
        if each.from_peer is False and isinstance(each.content, Message) and not _is_routine(each)
    ]
    # "second train" before "train".
    named = max((each.peer for each in sent if each.peer in failure.expected), key=len, default=None)
    return next((each for each in reversed(sent) if each.peer == named), None)


def _until(trace: Trace, at_s: float) -> list[Entry]:
    return list(
        takewhile(
            lambda each: (
                each.at_s - trace.start_s <= at_s + SAME_MOMENT_S
                and not (each.peer == "bench" and each.describe() == "cleans up")
            ),
            trace.entries,
        )
    )


def _is_routine(entry: Entry) -> bool:
    message = entry.content
    if not isinstance(message, Message):
        return isinstance(message, TrainInformation | TrainReport)
    return message.nid == ToTrack.POSITION_REPORT or (message.nid == ToTrain.GENERAL and not message.packets)


def arrows_around(
    trace: Trace, failure: FailureDetail, marked: Entry | None, offends: bool
) -> tuple[list[Arrow], int]:
    """And how many frames of that time are left out as cyclic repeats, copies and reports to the CTC."""
    start_s, before = trace.start_s, _until(trace, failure.at_s)
    about_ctc = "CTC" in f"{failure.expected} {failure.seen}"

    def tells(entry: Entry) -> bool:
        return (
            entry is marked or about_ctc or not isinstance(entry.content, TrainReport | ClockTime | RbcStatus)
        )

    after = trace.entries[len(before) : len(before) + AFTER] if offends else []
    later = list(filter(tells, takewhile(lambda each: each.peer != "bench", after)))
    earlier = _folded(list(filter(tells, before[-LOOKED_AT:])), marked)[-BEFORE:]
    if marked and all(entry is not marked for entry, _ in earlier):
        earlier[:1] = [(marked, 1)]
    shown = [*earlier, *((each, 1) for each in later)]
    arrows = [
        Arrow(
            round(entry.at_s - start_s, 3),
            entry.frame,
            one_line(entry.peer),
            entry.from_peer,
            _text(entry),
            count,
            entry is marked,
        )
        for entry, count in shown
    ]
    frames = arrows[-1].frame - arrows[0].frame + 1 if arrows else 0
    return arrows, max(frames - sum(each.times for each in arrows if each.to_rbc is not None), 0)


def _text(entry: Entry) -> str:
    parts = one_line(entry.describe()).split(" | ")
    most = MOST_PACKET_CHARACTERS if len(parts) > 1 else MOST_CHARACTERS
    return " | ".join(clipped(each, most) for each in parts)


def _folded(entries: Sequence[Entry], marked: Entry | None) -> list[tuple[Entry, int]]:
    """Of the routine messages since anything else happened, the latest of each kind stands for the rest."""
    shown: list[tuple[Entry, int]] = []
    routine: dict[object, tuple[Entry, int]] = {}
    for entry in entries:
        if entry is not marked and _is_routine(entry):
            key = (entry.peer, entry.from_peer, type(entry.content))
            routine[key] = entry, routine.pop(key, (entry, 0))[1] + 1
        else:
            shown += [*routine.values(), (entry, 1)]
            routine.clear()
    return [*shown, *routine.values()]


def fields_of(entry: Entry, line: Line) -> list[tuple[str, str, str, str]]:
    content = entry.content.message if isinstance(entry.content, Spoiled) else entry.content
    rows: list[tuple[str, str, str, str]] = []
    if isinstance(content, Message):
        way = Direction.TO_TRACK if entry.from_peer else Direction.TO_TRAIN
        try:
            rows = [
                row[1:]
                for row in explain(content, Direction.BETWEEN_RBCS if entry.peer in line.rbcs else way)
            ]
        except (EncodeError, KeyError):
            rows = [(name, "", value, "") for name, value in re.findall(r"(\w+)=([^,|]*)", entry.describe())]
    elif is_dataclass(content):
        rows = [(each.name, "", plain(getattr(content, each.name)), "") for each in fields(content)]
    return [
        (name, raw, one_line(value)[:MOST_CHARACTERS], meaning)
        for name, raw, value, meaning in rows[:MOST_FIELDS]
    ]
