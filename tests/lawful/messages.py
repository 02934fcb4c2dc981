"""Other lawful ways to word, order and time what an RBC says."""

import math
from functools import partial
from itertools import accumulate, pairwise

from rbc_core.wire.ground.ctc import TrainChange, TrainEvent
from rbc_core.wire.radio import UNKNOWN_RUNNING_NUMBER, Message, ToTrack, ToTrain, TrackPacket
from rbc_reference import messages
from rbc_reference.connections import Connections
from rbc_reference.description import Description
from rbc_reference.outbox import Outbox
from rbc_reference.registration import Registration
from rbc_reference.sessions import Sessions
from rbc_reference.traffic_control import TrafficControl
from rbc_reference.train import Session

JUST_INSIDE_S = 0.2
CYCLE_S = 7  # at a boundary the reference waits only 8 s for a report before it cuts the authority back
DECIMETRES, TEN_METRES = 0, 2
PROFILES = {
    TrackPacket.GRADIENT_PROFILE: ("gradients", "D_GRADIENT"),
    TrackPacket.STATIC_SPEED_PROFILE: ("speeds", "D_STATIC"),
}


class SlowRadio(Connections):
    def accept(self, engine, connection):
        accept = connection.accept
        connection.accept = lambda: self._later(engine, accept)
        super().accept(engine, connection)

    def send(self, engine, message):
        self._later(engine, partial(super().send, engine, message))

    def _later(self, engine, action):
        call = self.calls[engine]
        delay_s = self.declared.reaction_s - JUST_INSIDE_S
        self.rbc.timers.after(delay_s, lambda: self.calls.get(engine) is call and action())


class EndsShort(Description):
    def end_m(self, legs):
        return super().end_m(legs) - 7


class AlwaysShifted(Description):
    """Message 33 for message 3, counted from a little behind the LRBG where that track is known."""

    def origin_m(self, location, legs):
        return super().origin_m(location, legs) or min(max(math.ceil(location.behind.start_m), -30), 0)


class InTensOfMetres(Description):
    """The authority is rounded down; its profiles and its call-on stretches are rounded outwards."""

    def message(self, scope, packets):
        return super().message(scope, [self._coarse(packet, scope) for packet in packets])

    def _coarse(self, packet, scope):
        if packet.nid == TrackPacket.MOVEMENT_AUTHORITY:
            return packet.replace(Q_SCALE=TEN_METRES, sections=[], L_ENDSECTION=scope.length_m // 10)
        if packet.nid in PROFILES:
            name, distance = PROFILES[packet.nid]
            rows = [each.fields for each in packet.entries(name)]
            *starts, end = accumulate(row[distance] for row in rows)
            marks = pairwise([0, *(start // 10 for start in starts), -(-end // 10)])
            rows = [row | {distance: far - near} for row, (near, far) in zip(rows, marks, strict=True)]
            return packet.replace(Q_SCALE=TEN_METRES, **{name: rows})
        if packet.nid == TrackPacket.MODE_PROFILE and len(packet.entries("modes")) == 1:
            (row,) = packet.entries("modes")
            start, end = row["D_MAMODE"] // 10, -(-(row["D_MAMODE"] + row["L_MAMODE"]) // 10)
            lengths = {"D_MAMODE": start, "L_MAMODE": end - start, "L_ACKMAMODE": row["L_ACKMAMODE"] // 10}
            return packet.replace(Q_SCALE=TEN_METRES, modes=[row.fields | lengths])
        return packet


class InDecimetres(Description):
    """In as many sections as that takes, and half a metre short."""

    def authority(self, scope):
        whole, rest = divmod(scope.length_m * 10 - 5, 32_000)
        if whole > 5:
            return super().authority(scope)
        sections = [{"L_SECTION": 32_000, "Q_SECTIONTIMER": 0}] * whole
        return super().authority(scope).replace(Q_SCALE=DECIMETRES, sections=sections, L_ENDSECTION=rest)


class ParametersAtOnce(Sessions):
    """Straight after "session established", and the reason for ending a session in a message of its own."""

    def receive(self, engine, message):
        super().receive(engine, message)
        train = self.trains.get(engine)
        if message.nid == ToTrack.SESSION_ESTABLISHED and train and train.session is Session.ESTABLISHED:
            train.has_parameters = True
            for packet in reversed(messages.reporting_parameters().packets):
                other = packet.replace(T_CYCLOC=CYCLE_S) if "T_CYCLOC" in packet and self.type_b else packet
                self.rbc.outbox.post(train, f"packet {packet.nid}", messages.general(other))

    def order_end(self, train, text=None):
        if text:
            self.rbc.outbox.post_text(train, text)
        super().order_end(train)


class NoParametersOfTheirOwn(Registration):
    def send_national_values(self, train):
        pass


class NationalValuesWithAuthority(Outbox):
    """With the first authority, whose other packets come in reverse order."""

    def send(self, train, topic, dispatch):
        compose = dispatch.compose

        def rearranged():
            message = compose()
            if topic != "authority" or message is None:
                return message
            first, *others = message.packets
            if not train.has_national_values:
                train.has_national_values = True
                others.append(messages.national_values(self.rbc.registration.regions()))
            return message.replace(packets=[first, *reversed(others)])

        dispatch.compose = rearranged
        super().send(train, topic, dispatch)
        dispatch.compose = compose


class ListsTrainBeforeItsData(TrafficControl):
    """6.3.1.1 does not name train data. CTC hears of the train at once, and of its number later."""

    def report(self, train):
        known = train.registered or vars(train).get("announced") or train.session is not Session.ESTABLISHED
        if not known and self.rbc.registration.may_register(train):
            train.announced = True
            self.send(TrainEvent(TrainChange.REGISTERED, train.engine, UNKNOWN_RUNNING_NUMBER))
        super().report(train)


class CountsOwnConnection(Registration):
    """6.3.1.1b to the letter: the last connection serves no registration."""

    def has_room(self):
        return super().has_room() and len(self.rbc.connections.calls) < self.declared.max_connections


class RefusesCallsUntilInitialised(Connections):
    def is_full(self):
        return super().is_full() or not self.rbc.restrictions.initialised


class IgnoresCallsUntilInitialised(Connections):
    def on_request(self, connection):
        if self.rbc.restrictions.initialised:
            super().on_request(connection)


class RejectsTrainsUntilInitialised(Registration):
    def on_message(self, train, message):
        if self.is_initialised():
            super().on_message(train, message)
        else:
            self.rbc.outbox.post(train, "rejected", Message(ToTrain.TRAIN_REJECTED))
