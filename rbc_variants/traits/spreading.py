"""Packets in other messages than the reference puts them in, and messages that it does not send."""

from functools import partial
from weakref import WeakKeyDictionary

from rbc_core.wire.radio import Message, Packet, ToTrain, TrackPacket
from rbc_reference import messages
from rbc_reference.authorities import TOPIC, Authorities
from rbc_reference.location import Location
from rbc_reference.outbox import Outbox
from rbc_reference.registration import Registration
from rbc_reference.train import Dispatch, Session, Train
from rbc_variants.trait import trait

DESCRIPTION = (
    TrackPacket.LINKING,
    TrackPacket.GRADIENT_PROFILE,
    TrackPacket.STATIC_SPEED_PROFILE,
    TrackPacket.TRACK_CONDITION,
)
CHATTER_S = 3.0


@trait("description-apart")
class DescriptionAheadOfAuthority(Authorities):
    """Linking, profiles and track conditions go in a general message just ahead of a new authority."""

    def install(self) -> None:
        super().install()
        self.just_described: WeakKeyDictionary[Train, list[Packet]] = WeakKeyDictionary()

    def send(self, train: Train, needs_ack: bool = True) -> None:
        describe, on_ack = partial(self.compose_description, train), partial(self.on_described, train)
        self.rbc.outbox.post(train, "description", describe, needs_ack=True, on_ack=on_ack)
        super().send(train, needs_ack)

    def send_shortened(self, train: Train) -> None:
        """In one message, as the profiles must never fall short of the authority that the train holds."""
        super().send_shortened(train)
        self.rbc.outbox.withdraw(train, "description")

    def compose_description(self, train: Train) -> Message | None:
        whole = super().compose(train)
        if whole is None or whole.nid != ToTrain.MOVEMENT_AUTHORITY:
            return None
        packets = [packet for packet in whole.packets if packet.nid in DESCRIPTION]
        if TOPIC in train.queue:
            self.just_described[train] = packets
        return messages.general(*packets).replace(NID_LRBG=whole["NID_LRBG"])

    def on_described(self, train: Train, dispatch: Dispatch) -> None:
        # If the first description went astray, the train has refused the authority that followed it.
        if len(dispatch.stamps) > 1:
            self.repeat(train)

    def compose(self, train: Train) -> Message | None:
        whole, described = super().compose(train), self.just_described.pop(train, [])
        return whole and whole.replace(packets=[each for each in whole.packets if each not in described])


@trait("tsrs-apart")
class RestrictionsAheadOfAuthority(Authorities):
    """TSRs go in a general message ahead of the authority, unless they lie behind the LRBG."""

    def send(self, train: Train, needs_ack: bool = True) -> None:
        if self.rbc.restriction_notices.due(train):
            self.rbc.restriction_notices.send_orders(train)
        super().send(train, needs_ack)

    def compose(self, train: Train) -> Message | None:
        message = super().compose(train)
        if message is None or message.nid != ToTrain.MOVEMENT_AUTHORITY:
            return message
        return message.replace(packets=[each for each in message.packets if each.nid != TrackPacket.TSR])


@trait("orders-apart")
class OrdersInGeneralMessage(Authorities):
    """The orders to change level or RBC follow the authority in a general message (6.5.2e)."""

    def orders(self, train: Train, location: Location) -> list[Packet]:
        if super().orders(train, location):
            self.rbc.outbox.post(train, "orders", partial(self.compose_orders, train), needs_ack=True)
        return []

    def compose_orders(self, train: Train) -> Message | None:
        rbc, location = self.rbc, train.location
        if not (location and train.legs):
            return None
        packets = [*rbc.levels.orders(train, location, 0), *rbc.route_requests.orders(train, location, 0)]
        return messages.general(*packets).replace(NID_LRBG=location.group.nid_lrbg) if packets else None


class NoNationalValuesOfTheirOwn(Registration):
    def send_national_values(self, train: Train) -> None:
        pass


@trait("values-with-authority", also=(NoNationalValuesOfTheirOwn,))
class NationalValuesWithAuthority(Authorities):
    """The national values have no message of their own, and go with each authority until one is answered."""

    def compose(self, train: Train) -> Message | None:
        message = super().compose(train)
        if message is None or train.has_national_values:
            return message
        values = messages.national_values(self.rbc.registration.regions())
        return message.replace(packets=[*message.packets, values])

    def send(self, train: Train, needs_ack: bool = True) -> None:
        def acknowledged(_: Dispatch) -> None:
            train.has_national_values = True

        super().send(train, needs_ack or not train.has_national_values)
        if TOPIC in train.queue:
            train.queue[TOPIC].on_ack = acknowledged


@trait("extra-general-messages")
class ExtraGeneralMessages(Outbox):
    """Every 3 s a train gets a general message, by turns empty and with its reporting parameters again."""

    def start(self) -> None:
        super().start()
        self.rbc.timers.every(CHATTER_S, self.chatter)

    def chatter(self) -> None:
        empty = int(self.rbc.timers.now() / CHATTER_S) % 2
        for train in self.rbc.sessions.trains.values():
            if train.session is Session.ESTABLISHED and train.has_parameters and not train.queue:
                self.post(train, "chatter", messages.general() if empty else messages.reporting_parameters())
