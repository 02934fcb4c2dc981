"""Other values in packets 3, 57 and 58. The standard gives none of them."""

from typing import ClassVar

from rbc_core.wire.radio import Message, Packet, TrackPacket
from rbc_reference import messages
from rbc_reference.connections import Connections
from rbc_reference.handover.route_offers import RouteOffers
from rbc_reference.location import Location
from rbc_reference.outbox import Outbox
from rbc_reference.registration import Registration
from rbc_reference.train import Session, Train
from rbc_variants.trait import trait

TRIP = 0
NOT_AT_GROUPS = 2
STRICT = {"T_NVCONTACT": 10, "M_NVCONTACT": TRIP}
LENIENT = {
    "T_NVCONTACT": 45,
    "V_NVSHUNT": 0,
    "V_NVSTFF": 25 // 5,
    "V_NVONSIGHT": 25 // 5,
    "D_NVROLL": 0,
    "T_NVOVTRP": 255,
}
LIFE_SIGN_S = 3.0


class ValuesToTrains(Registration):
    values: ClassVar[dict[str, int]]

    def send_national_values(self, train: Train) -> None:
        train.has_national_values = True
        packet = messages.national_values(self.regions()).replace(**self.values)
        self.rbc.outbox.post(train, "national values", messages.general(packet), needs_ack=True)


class ValuesToNeighbours(RouteOffers):
    values: ClassVar[dict[str, int]]

    def national_values(self, location: Location) -> list[Packet]:
        return [each.replace(**self.values) for each in super().national_values(location)]


class StrictToNeighbours(ValuesToNeighbours):
    values = STRICT


class LenientToNeighbours(ValuesToNeighbours):
    values = LENIENT


class FrequentLifeSigns(Outbox):
    def tend(self) -> None:
        now = self.rbc.timers.now()
        for train in self.rbc.sessions.trains.values():
            idle = not train.queue and now - train.last_sent_at >= LIFE_SIGN_S
            if idle and train.session is Session.ESTABLISHED:
                self.post(train, "life sign", messages.general())
        super().tend()


@trait("trips-on-lost-contact", also=(StrictToNeighbours, FrequentLifeSigns))
class Strict(ValuesToTrains):
    """A train that hears nothing for 10 s is tripped, so it gets a life sign every 3 s."""

    values = STRICT


@trait("long-contact-time", also=(LenientToNeighbours,))
class Lenient(ValuesToTrains):
    """A train may hear nothing for 45 s before it brakes, and runs on sight at 25 km/h."""

    values = LENIENT


def _with_values(message: Message, nid: int, **values: int) -> Message:
    packets = [each.replace(**values) if each.nid == nid else each for each in message.packets]
    return message.replace(packets=packets)


@trait("requests-once-a-minute")
class RequestsOnceAMinute(Connections):
    """A train that has had no answer may ask for an authority again only after 60 s."""

    def send(self, engine: int, message: Message) -> None:
        super().send(engine, _with_values(message, TrackPacket.MA_REQUEST_PARAMETERS, T_CYCRQST=60))


@trait("reports-by-the-clock")
class ReportsByTheClock(Connections):
    """A train is to report every 4 s, and not at balise groups."""

    def send(self, engine: int, message: Message) -> None:
        nid = TrackPacket.POSITION_REPORT_PARAMETERS
        super().send(engine, _with_values(message, nid, T_CYCLOC=4, M_LOC=NOT_AT_GROUPS))
