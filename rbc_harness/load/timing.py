"""What the trace shows of the device's answers to requests, and of the bench's own punctuality."""

import math
from collections.abc import Iterator
from itertools import pairwise

from rbc_core.wire.radio import Message, ToTrack, ToTrain
from rbc_harness.bench.rig import Rig
from rbc_harness.trace import Trace

AUTHORITIES = (ToTrain.MOVEMENT_AUTHORITY, ToTrain.SHIFTED_MOVEMENT_AUTHORITY)


def answered_requests(rig: Rig, trace: Trace) -> Iterator[tuple[float, float]]:
    """When an MA was asked for, and how long it took.

    An RBC with nothing more to give need not answer, and its next MA would then pass for a late answer. So a
    request does not count if it closely follows an MA, or another request that got none.
    """
    asked_s: dict[str, float | None] = {}
    given_s: dict[str, float] = {}
    for at_s, _, peer, from_peer, _, message in trace.entries:
        if isinstance(message, Message) and peer not in rig.neighbours:
            if from_peer and message.nid == ToTrack.MA_REQUEST:
                is_fresh = peer not in asked_s and at_s - given_s.get(peer, -math.inf) > rig.patience_s
                asked_s[peer] = at_s if is_fresh else None
            elif not from_peer and message.nid in AUTHORITIES:
                given_s[peer], since_s = at_s, asked_s.pop(peer, None)
                if since_s is not None and at_s - since_s <= 2 * rig.patience_s:
                    yield since_s, at_s - since_s


def cycle_errors(rig: Rig, trace: Trace) -> Iterator[tuple[float, float, float]]:
    """Of each cyclic send: its time, how far it was off one period after the last, and the period."""
    periods_s = {
        peer.name: sai.cycle_s for peer in rig.ground_peers if (sai := peer.link.settings.sai).mode == "EC"
    }
    sends: dict[str, list[float]] = {name: [] for name in periods_s}
    for at_s, peer, from_peer, link, _ in trace.frames:
        own = sends.get(peer) if from_peer and link == 0 else None
        # Several messages may go in one cycle.
        if own is not None and (not own or at_s - own[-1] > periods_s[peer] / 4):
            own.append(at_s)
    for peer, times_s in sends.items():
        for before_s, at_s in pairwise(times_s):
            yield at_s, abs(at_s - before_s - periods_s[peer]), periods_s[peer]
