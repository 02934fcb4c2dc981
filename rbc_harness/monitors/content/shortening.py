"""A shortened MA must ask for acknowledgement (6.4.8)."""

from collections.abc import Iterator
from itertools import pairwise

from rbc_harness.monitors.base import Finding, Record, monitor
from rbc_harness.monitors.content.holdings import shift_between
from rbc_harness.monitors.radio.dialogues import title
from rbc_harness.monitors.track.authority import COARSEST_SCALE_M
from rbc_harness.monitors.track.standing import authorities_of


@monitor("shortening")
def shortening_asks_for_acknowledgement(record: Record) -> Iterator[Finding]:
    """An MA that ends before the one that it replaces has M_ACK 1."""
    for authorities in record.derived(authorities_of).values():
        for old, new in pairwise(authorities):
            if new.message["M_ACK"] or old.until_s < new.at_s or (shift_m := shift_between(old, new)) is None:
                continue
            old_end_m = old.cuts[-1].end_m if old.cuts else old.length_m
            if old_end_m + shift_m - new.length_m > max(record.tolerance_m, COARSEST_SCALE_M):
                ends = f"from {old.describe(old_end_m)} to {new.describe(new.length_m)}"
                expected = f"a request for acknowledgement when the MA of {new.train} is shortened {ends}"
                yield Finding("6.4.8", expected, f"{title(new.message)} with M_ACK 0", new.at_s, new.frame)
