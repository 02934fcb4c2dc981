"""Which faults in what a train holds have lasted too long to be data that is still on its way."""

import math
from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import NamedTuple

from rbc_harness.monitors.base import Finding, Record
from rbc_harness.monitors.content.holdings import Holding
from rbc_harness.monitors.track.contact import CATCH_UP_S


class Fault(NamedTuple):
    key: Hashable
    """The same for as long as it is the same fault, from one MA to the next."""
    clause: str
    expected: str
    seen: str
    known_s: float = -math.inf
    """When the device learnt what it has failed to pass on."""
    at_once: bool = False
    """The MA's own message is wrong, which no later one excuses."""


Faults = Callable[[Holding, float], Iterable[Fault]]
"""Those of a holding, with the train where it was at this time."""


def lasting(record: Record, holdings: Iterable[Holding], faults: Faults) -> Iterator[Finding]:
    """The holdings are those of one train, in order. Each fault is reported once."""
    began: dict[Hashable, tuple[Holding, Fault]] = {}
    reported: set[Hashable] = set()
    previous_s = -math.inf
    for holding in holdings:
        earlier = began if holding.at_s <= previous_s else {}
        began, previous_s = {}, holding.until_s
        for fault in faults(holding, holding.at_s):
            if fault.key in reported:
                continue
            first, original = began[fault.key] = earlier.get(fault.key, (holding, fault))
            if fault.at_once:
                first, original = holding, fault
            else:
                due_s = max(_overdue_s(record, first, original), holding.at_s)
                if due_s >= holding.until_s or all(each.key != fault.key for each in faults(holding, due_s)):
                    continue
                original = original._replace(seen=f"{fault.seen}, still {due_s - first.at_s:.1f} s later")
            reported.add(fault.key)
            yield Finding(original.clause, original.expected, original.seen, first.at_s, first.frame)


def _overdue_s(record: Record, holding: Holding, fault: Fault) -> float:
    """Silence is a safe reaction, so the time runs only once the device has spoken although it knew."""
    train, grace_s = holding.train, record.reaction_s
    index = bisect_left(
        train.received, max(holding.at_s, fault.known_s + grace_s), key=lambda each: each.at_s
    )
    for position in range(index, len(train.received)):
        spoke_s = train.received[position].at_s
        for connection in train.connections:
            missed = connection.from_s > holding.at_s
            due_s = max(spoke_s, connection.from_s + CATCH_UP_S if missed else spoke_s) + grace_s
            if connection.from_s <= spoke_s and due_s < connection.until_s:
                return due_s
    return math.inf
