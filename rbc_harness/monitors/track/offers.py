"""The route information that the device gave its neighbours. Use `record.derived(offers_of)`."""

from collections import defaultdict

from rbc_core.line import Direction
from rbc_core.wire.radio import BetweenRbcs, Message, join_lrbg
from rbc_harness.monitors.base import Record
from rbc_harness.monitors.track.authority import Authority, lay
from rbc_harness.monitors.track.ground import Ground
from rbc_harness.monitors.track.trains import Heard
from rbc_stubs.events import LinkDown

TYPE_B_TIMEOUT_S = 7.0
"""7.4.3.3"""
_ENDINGS: dict[int, str] = {
    # From then on the train may be anywhere in it, and only its own reports tell.
    BetweenRbcs.ANNOUNCEMENT: "announcement",
    BetweenRbcs.CANCELLATION: "cancellation",
    BetweenRbcs.TAKING_OVER: "handover",
    BetweenRbcs.ROUTE_INFO: "newer route information",
}


def border_group_in(message: Message) -> int:
    return join_lrbg(message["NID_C_BORDER"], message["NID_BG"])


def offers_of(record: Record) -> dict[tuple[str, int], list[Authority]]:
    """By neighbour and engine, in order."""
    declared = record.declaration
    timeout_s = (
        TYPE_B_TIMEOUT_S if declared.type == "B" else declared.neighbour_timeout_s
    ) - record.tolerance_s
    offers: dict[tuple[str, int], list[Authority]] = defaultdict(list)
    heard_s: dict[tuple[str, int], float] = {}
    announced: set[tuple[str, int]] = set()
    latest: dict[tuple[str, int], Authority] = {}
    for at_s, frame, peer, from_peer, content in record.observations:
        if peer not in record.line.rbcs:
            continue
        if isinstance(content, LinkDown):
            for (neighbour, _), given in offers.items():
                if neighbour == peer:
                    _end(given[-1], at_s, "loss of the link")
        elif isinstance(content, Message):
            key = peer, content["NID_ENGINE"]
            if from_peer:
                heard_s[key] = at_s
            if content.nid in (BetweenRbcs.PRE_ANNOUNCEMENT, BetweenRbcs.CANCELLATION):
                latest.pop(key, None)
            if content.nid == BetweenRbcs.PRE_ANNOUNCEMENT:
                announced.discard(key)
            elif content.nid in (BetweenRbcs.ANNOUNCEMENT, BetweenRbcs.TAKING_OVER):
                announced.add(key)
            if key in offers and (last := offers[key][-1]).until_s >= at_s:
                if content.nid in _ENDINGS:
                    _end(last, at_s, _ENDINGS[content.nid])
                elif from_peer and last.ended_by == "time-out":
                    last.until_s = at_s + timeout_s
            is_offer = content.nid == BetweenRbcs.ROUTE_INFO and not from_peer
            if is_offer and (offer := _laid(record, Heard(at_s, frame, content))):
                offer.until_s, offer.ended_by = max(heard_s.get(key, at_s) + timeout_s, at_s), "time-out"
                if key in announced:
                    _end(offer, at_s, "announcement")
                offer.follows, latest[key] = latest.get(key), offer
                offers[key].append(offer)
    return dict(offers)


def _laid(record: Record, heard: Heard) -> Authority | None:
    line = record.line
    group = line.group(border_group_in(heard.message))
    for border in line.borders.values():
        if group and border.group == group.id:
            inwards = Direction.DOWN if border.down_side == record.rbc else Direction.UP
            return lay(line, record.derived(Ground), heard, group, inwards, {})
    return None


def _end(offer: Authority, at_s: float, cause: str) -> None:
    if offer.until_s >= at_s:
        offer.until_s, offer.ended_by = at_s, cause
