"""Faults in the check of what a neighbour sends (6.6.30, 7.1.5 to 7.1.7)."""

from collections.abc import Callable
from functools import partial

from rbc_core.wire.radio import Direction, Message, TrackPacket, join_lrbg
from rbc_defects.defect import defect
from rbc_defects.radio_content import without_spare_value
from rbc_reference.handover.handing_over import Handover
from rbc_reference.handover.route_requests import RouteRequests
from rbc_reference.neighbours import Neighbours

CLAUSES = "7.1.5 7.1.6 7.1.7"
LENGTH_BITS = 10


class _MendsMessages(Neighbours):
    def mended(self, data: bytes) -> bytes:
        return data

    def start(self) -> None:
        super().start()
        for link in self.links.values():
            for connection in link.interface.connections.values():
                connection.on_data = partial(self.deliver_mended, connection.on_data)

    def deliver_mended(self, deliver: Callable[[bytes], None], data: bytes) -> None:
        deliver(self.mended(data))


@defect("neighbours-short-message-padded", CLAUSES)
class ShortMessagePadded(_MendsMessages):
    """A neighbour's message that is shorter than its length field says is read on into zeros."""

    def mended(self, data: bytes) -> bytes:
        stated = int.from_bytes(data[1:3]) >> (16 - LENGTH_BITS)
        return super().mended(data.ljust(stated, b"\0"))


@defect("neighbours-spare-value-taken", f"6.6.30 {CLAUSES}")
class SpareValueTaken(_MendsMessages):
    """A spare value in a neighbour's message is read as the highest that is defined below it."""

    def mended(self, data: bytes) -> bytes:
        return super().mended(without_spare_value(data, Direction.BETWEEN_RBCS))


@defect("unknown-border-guessed", CLAUSES)
class UnknownBorderGuessed(Neighbours):
    """A message that names no known border counts for the train's, or else for the sender's first."""

    def on_message(self, name: str, message: Message) -> None:
        if join_lrbg(message["NID_C_BORDER"], message["NID_BG"]) not in self.outward:
            running = (*self.rbc.handing_over.shared_with(name), *self.rbc.accepting.shared_with(name))
            crossings = [each.crossing for each in running if each.engine == message["NID_ENGINE"]]
            crossings += [each for each in self.inward.values() if each.neighbour.id == name]
            message = message.replace(NID_C_BORDER=crossings[0].group.nid_c, NID_BG=crossings[0].group.nid_bg)
        super().on_message(name, message)


def _without_end_mark(message: Message, nid: int, entries: str) -> Message:
    packets = [
        each.replace(**{entries: each.entries(entries)[:-1] or each.entries(entries)})
        if each.nid == nid
        else each
        for each in message.packets
    ]
    return message.replace(packets=packets)


@defect("neighbours-speeds-run-on", CLAUSES)
class SpeedsRunOn(RouteRequests):
    """The neighbour's last speed is taken to hold to the end of its authority, wherever the profile ends."""

    def on_route_info(self, handover: Handover, message: Message) -> None:
        super().on_route_info(
            handover, _without_end_mark(message, TrackPacket.STATIC_SPEED_PROFILE, "speeds")
        )


@defect("neighbours-gradients-run-on", CLAUSES)
class GradientsRunOn(RouteRequests):
    """The neighbour's last gradient holds to the end of its authority, wherever the profile ends."""

    def on_route_info(self, handover: Handover, message: Message) -> None:
        super().on_route_info(handover, _without_end_mark(message, TrackPacket.GRADIENT_PROFILE, "gradients"))
