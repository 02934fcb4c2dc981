"""Why a link fell silent or was lost, from what TCP and the safety layer show of it."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from rbc_tools.capture.sessions import Event, Mac, Session, What

GROUND_SILENCE_S, RADIO_SILENCE_S = 3.0, 20.0
"""The CBI's time-out in the standard, and the usual T_NVCONTACT."""
LAST_ANSWER_S = 1.0
"""A host may go on answering this long after its application's last message."""
BEFORE_RELEASE_S = 10.0

_HEARD = (What.CALL, What.SET_UP, What.UP, What.DATA, What.IDLE)


class Trouble(NamedTuple):
    session: Session
    at_s: float
    number: int
    what: str
    cause: str


Names = Callable[[Session, bool], str]
"""Of the caller, or else of the called."""


def troubles(events: Sequence[Event], end_s: float, name: Names) -> Iterator[Trouble]:
    by_session: dict[Session, list[Event]] = defaultdict(list)
    for event in events:
        by_session[event.session].append(event)
    for own in by_session.values():
        ending = next((each for each in own if each.what in (What.RELEASE, What.CLOSED)), None)
        found = [trouble for side in (True, False) for trouble in _silences(own, side, ending, end_s, name)]
        yield from found
        if ending and not any(each.at_s == ending.at_s for each in found):
            yield from _abrupt_end(own, ending, name)


def _silences(
    own: Sequence[Event], side: bool, ending: Event | None, end_s: float, name: Names
) -> Iterator[Trouble]:
    session = own[0].session
    # In TTS a healthy link may be idle for minutes.
    paced = session.is_radio or any(each.text.startswith("EC") for each in own)
    limit_s = RADIO_SILENCE_S if session.is_radio else GROUND_SILENCE_S
    until_s = ending.at_s if ending else end_s
    heard = [
        each
        for each in own
        if each.from_caller == side
        and each.what in _HEARD
        and each.mac is not Mac.BAD
        and each.at_s <= until_s
        if each.data or each.sequence is not None or each.what is not What.IDLE
    ]
    for before, after in pairwise([*heard, None]) if heard else ():
        assert before
        to_s = after.at_s if after else until_s
        # A receiver's own time-out runs out a little before ours.
        timed_out = after is None and ending is not None and to_s - before.at_s > limit_s * 0.8
        cause = None
        if timed_out or to_s - before.at_s > limit_s:
            cause = _cause(own, side, before.at_s, to_s, paced, name)
        if cause:
            what = f"nothing sound came from {name(session, side)} for {to_s - before.at_s:.1f} s"
            if after is None:
                what += (
                    f", and then {name(session, ending.from_caller)} {ending.text}"
                    if ending
                    else ", to the capture's end"
                )
            yield Trouble(session, to_s, (after or ending or before).number, what, cause)


def _cause(
    own: Sequence[Event], side: bool, from_s: float, to_s: float, paced: bool, name: Names
) -> str | None:
    session = own[0].session
    silent, other = name(session, side), name(session, not side)
    first, last = (bisect_right(own, at_s, key=lambda each: each.at_s) for at_s in (from_s, to_s))
    sent = [each for each in own[first:last] if each.from_caller == side]
    flows = [
        (end in session.callers, flow) for stream in session.streams for end, flow in stream.flows.items()
    ]

    def count(times_s: Sequence[float], after_s: float = from_s) -> int:
        return sum(after_s < at_s < to_s for at_s in times_s)

    if bad := sum(each.mac is Mac.BAD or each.what is What.FAULT for each in sent):
        return f"{bad} of its messages meanwhile had a wrong MAC or could not be read"
    if any(each.what is What.GAP for each in sent):
        return "the capture missed packets here, so the link itself may have been sound"
    if repeats := sum(count(flow.retransmitted_s) for calls, flow in flows if calls == side):
        return f"its TCP had to repeat {repeats} segments, so the network was losing packets"
    answers = sum(count(flow.heard_s, from_s + LAST_ANSWER_S) for calls, flow in flows if calls == side)
    repeats = sum(count(flow.retransmitted_s) for calls, flow in flows if calls != side)
    if repeats and not answers:
        return (
            f"its TCP acknowledged nothing, and that of {other} repeated {repeats} segments: "
            f"{silent} was off or cut off"
        )
    if not paced:
        return None
    if answers:
        return (
            "its TCP went on answering, so the network was sound "
            f"and the application of {silent} had stopped sending"
        )
    return "the capture shows nothing from its TCP either: it was off or cut off, or had nothing to answer"


def _abrupt_end(own: Sequence[Event], ending: Event, name: Names) -> Iterator[Trouble]:
    """A train's own orderly release, and the RBC's, are no trouble."""
    session = ending.session
    what = f"{name(session, ending.from_caller)} {ending.text}"
    recent = [each for each in own if ending.at_s - BEFORE_RELEASE_S <= each.at_s <= ending.at_s]
    orderly = (
        ending.what is What.RELEASE and ending.packet[11:12] in (b"", b"\0") and "refuses" not in ending.text
    )
    if bad := [each for each in recent if each.mac is Mac.BAD or each.what is What.FAULT]:
        fault = bad[-1].text if bad[-1].what is What.FAULT else "a wrong MAC"
        cause = f"just before, packet {bad[-1].number} from {name(session, bad[-1].from_caller)} had {fault}"
    elif jump := next(_jumps(recent), None):
        cause = f"just before, the SAI numbers from {name(session, jump[0])} went from {jump[1]} to {jump[2]}"
    elif orderly:
        return
    elif ending.what is What.CLOSED:
        cause = "no release came first, as when a program ends or a bearer drops"
    else:
        cause = "that is the reason that it gave, and the capture shows no other"
    yield Trouble(session, ending.at_s, ending.number, what, cause)


def _jumps(events: Sequence[Event]) -> Iterator[tuple[bool, int, int]]:
    for side in (True, False):
        numbers = [each.sequence for each in events if each.from_caller == side and each.sequence is not None]
        yield from ((side, a, b) for a, b in pairwise(numbers) if (b - a) % (1 << 16) != 1)
