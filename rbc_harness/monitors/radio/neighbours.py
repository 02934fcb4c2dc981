"""The headers of messages to neighbour RBCs (5.1.3, 6.6.22, 6.6.23, 7.1.3)."""

from collections.abc import Iterator

from rbc_core.wire.radio import BetweenRbcs, Message, join_lrbg
from rbc_core.wire.safety.numbering import ahead32
from rbc_harness.monitors.base import Finding, Record, monitor
from rbc_harness.monitors.radio.dialogues import breach, message_in, title
from rbc_harness.monitors.radio.references import group_name
from rbc_stubs.events import LinkUp

_ASKING = (BetweenRbcs.PRE_ANNOUNCEMENT, BetweenRbcs.ROUTE_INFO)


class _Link:
    def __init__(self, record: Record, neighbour: str) -> None:
        line = record.line
        self.borders = {
            line.balise_groups[border.group].nid_lrbg
            for border in line.borders.values()
            if {border.up_side, border.down_side} == {record.rbc, neighbour}
        }
        """And any that the neighbour has named, since an answer repeats it."""
        self.newest: int | None = None
        self.by_stamp: dict[int, Message] = {}


@monitor("neighbour-headers")
def headers_are_valid(record: Record) -> Iterator[Finding]:
    """A message to a neighbour names the device and a common border, under a rising time stamp.

    Pre-announcements and route information ask for acknowledgement, and an acknowledgement does not.
    """
    links = {id: _Link(record, id) for id in record.line.rbcs if id != record.rbc}
    for seen in record.observations:
        if (link := links.get(seen.peer)) is None:
            continue
        if isinstance(seen.content, LinkUp):
            link.newest = None
        elif (message := message_in(seen)) and seen.from_peer:
            link.borders.add(_border(message))
        elif message:
            for clause, expected, found in _faults(record, link, message):
                yield breach(clause, f"{title(message)} to {seen.peer} {expected}", found, seen)


def _border(message: Message) -> int:
    return join_lrbg(message["NID_C_BORDER"], message["NID_BG"])


def _faults(record: Record, link: _Link, message: Message) -> Iterator[tuple[str, str, str]]:
    own, stamp = record.line.rbcs[record.rbc], message["T_RBC"]
    if (message["NID_C"], message["NID_RBC"]) != (own.nid_c, own.nid_rbc):
        named = f"{message['NID_C']}/{message['NID_RBC']}"
        yield "5.1.3", f"to name its sender as NID_C/NID_RBC {own.nid_c}/{own.nid_rbc}", named
    if _border(message) not in link.borders:
        yield (
            "7.1.3",
            "to name the balise group of a common border",
            group_name(record.line, _border(message)),
        )
    if message.nid in _ASKING and not message["M_ACK"]:
        yield (
            record.for_type("6.6.22", "6.6.23"),
            "to ask for acknowledgement",
            "M_ACK 0",
        )
    if message.nid == BetweenRbcs.ACK and message["M_ACK"]:
        yield "7.1.3", "to ask for no acknowledgement", "M_ACK 1"
    if link.newest is None or ahead32(stamp, link.newest) > 0:
        link.newest, link.by_stamp[stamp] = stamp, message
    elif link.by_stamp.get(stamp) != message:
        yield (
            "7.1.3",
            "to have a rising time stamp, unless it is a repeat",
            f"T_RBC {stamp} after {link.newest}",
        )
