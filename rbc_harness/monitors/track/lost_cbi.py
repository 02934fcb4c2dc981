"""What may be sent to a train while a CBI is lost."""

from collections.abc import Iterator

from rbc_core.wire.radio import message_name
from rbc_harness.monitors.base import Finding, Record, monitor
from rbc_harness.monitors.track.ground import Ground, Outage
from rbc_harness.monitors.track.holdings import Holding, account_of, holdings_of, title_of
from rbc_harness.monitors.track.standing import NEWER_MA, UEM


@monitor("lost-cbi-heeded")
def lost_cbi_is_heeded(record: Record) -> Iterator[Finding]:
    """No track of a lost CBI is given out, and Type B sends nothing to a train whose MA lies in its area."""
    outages = record.derived(Ground).outages
    for holding in record.derived(holdings_of):
        for outage in outages[holding.segment.cbi]:
            lost_s = outage.from_s + record.declaration.cbi_timeout_s + record.reaction_s
            if outage.total and lost_s < outage.until_s:
                yield from _given(record, holding, outage, lost_s)
                if record.declaration.type == "B":
                    yield from _spoken_to(holding, outage, lost_s)


def _given(record: Record, holding: Holding, outage: Outage, lost_s: float) -> Iterator[Finding]:
    cover, at_s = holding.covers[0], holding.from_s
    front = cover.front_at(at_s)
    is_ahead = cover.authority.train is None or (front is not None and front.max_m < cover.section.from_m)
    if is_ahead and lost_s < at_s < outage.until_s and at_s == cover.authority.at_s:
        expected = (
            f"{title_of(cover.authority)} not to be extended into {cover.place}, {_why(holding, outage)}"
        )
        seen = account_of(cover.authority, cover.end_m, at_s)
        yield Finding(record.for_type("6.4.3", "6.4.4"), expected, seen, at_s, cover.authority.frame)


def _spoken_to(holding: Holding, outage: Outage, lost_s: float) -> Iterator[Finding]:
    last = holding.covers[-1].authority
    if last.train is None or holding.from_s > lost_s:
        return
    for at_s, frame, message in last.train.received:
        ends_it = at_s == holding.until_s and last.ended_by in (NEWER_MA, UEM)
        if lost_s < at_s < outage.until_s and (at_s < holding.until_s or ends_it):
            cover = holding.cover_at(at_s)
            front = cover.front_at(at_s)
            if front and front.max_m < cover.section.to_m:
                expected = (
                    f"nothing to be sent to {last.train} after {lost_s:.1f} s, whose MA covers "
                    f"{cover.place}, {_why(holding, outage)}"
                )
                seen = f"message {message.nid} ({message_name(message.nid)}) at {at_s:.1f} s"
                yield Finding("7.2.3.2", expected, seen, at_s, frame)
            return


def _why(holding: Holding, outage: Outage) -> str:
    return f"as {holding.segment.cbi} has not been heard since {outage.from_s:.1f} s"
