"""The train's radio: calls, time stamps and coding. It knows nothing of what messages mean."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from random import Random

from rbc_core.links import APP_ATP, ID_ENGINE, ID_RBC, Identity, Key, RadioConnection, Release, dial_radio
from rbc_core.links.channel import ignore
from rbc_core.runtime.base import Address, Connect, Runtime
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.radio import (
    UNKNOWN_TIME,
    Direction,
    Message,
    Packet,
    ToTrack,
    ToTrain,
    decode,
    describe,
    encode,
)
from rbc_core.wire.safety import ale, sapdu
from rbc_stubs.conduct import Conduct
from rbc_stubs.events import Calls, LinkDown, LinkUp, Spoiled, Urgent
from rbc_stubs.recording import Received, Recorder

TICKS_PER_SECOND = 100
CLOCK_WRAP = 1 << 32
URGENT_MESSAGES = (ToTrain.CONDITIONAL_EMERGENCY_STOP, ToTrain.UNCONDITIONAL_EMERGENCY_STOP)


@dataclass(frozen=True)
class RadioSettings:
    engine: int
    key: Key
    rbc: Identity
    address: Address
    others: Mapping[int, Address] = field(default_factory=dict)
    """Where the other RBCs answer, by identity. The same key serves them all."""
    connect: Connect | None = None
    """The bearer, if it is not plain TCP."""

    def towards(self, identity: int) -> "RadioSettings":
        if identity == self.rbc.number:
            return self
        return replace(self, rbc=Identity(ID_RBC, identity), address=self.others[identity])


class TrainClock:
    """T_TRAIN, which all the train's radios share."""

    def __init__(self, runtime: Runtime, rng: Random) -> None:
        self._runtime = runtime
        self._origin = rng.randrange(1 << 30) - self._ticks()
        self._last_stamp = 0

    def stamp(self) -> int:
        # Stamps must rise, so the clock gains a tick when two messages fall into one.
        self._last_stamp = max(self._last_stamp + 1, self._ticks() + self._origin)
        self._last_stamp += self._last_stamp % CLOCK_WRAP == UNKNOWN_TIME
        self._origin = self._last_stamp - self._ticks()
        return self._last_stamp % CLOCK_WRAP

    def wrap_in(self, delay_s: float) -> None:
        """Before its first stamp."""
        self._origin = CLOCK_WRAP - round(delay_s * TICKS_PER_SECOND) - self._ticks()

    def _ticks(self) -> int:
        return int(self._runtime.now() * TICKS_PER_SECOND)


@dataclass
class Call:
    """What became of one call to the RBC."""

    began_s: float
    accepted: Received[None] | None = None
    ended: Received[Release] | None = None
    """Only if the RBC or the bearer ended it."""
    silence_s: float = 0.0
    """For how long the train had sent nothing when it was accepted."""


class Radio:
    def __init__(
        self,
        name: str,
        runtime: Runtime,
        settings: RadioSettings,
        clock: TrainClock,
        recorder: Recorder,
        rng: Random,
    ) -> None:
        self.settings = settings
        self.conduct: Conduct[Message] = Conduct(runtime)
        self.forges_macs = False
        self.inbox: list[Received[Message]] = []
        self.sent: list[Message] = []
        self.calls: list[Call] = []
        self.last_sent_s = runtime.now()
        self.last_heard_s = runtime.now()
        self.on_up: Callable[[], None] = lambda: None
        self.on_down: Callable[[], None] = lambda: None
        self.on_message: Callable[[Received[Message]], None] = lambda received: None
        self._name = name
        self._runtime = runtime
        self._recorder = recorder
        self._rng = rng
        self._connection: RadioConnection | None = None
        self._clock = clock
        self._newest_heard_stamp: int | None = None
        self._packets_sent = 0

    @property
    def up(self) -> bool:
        return self._connection is not None and self._connection.up

    @property
    def connection(self) -> RadioConnection | None:
        return self._connection

    @property
    def in_call(self) -> bool:
        return self._connection is not None

    def dial(self) -> None:
        self.hang_up(announce=False)
        settings, call = self.settings, Call(self._runtime.now())
        self.calls.append(call)
        calls = Calls(settings.engine, settings.rbc.number)
        self._recorder.note(self._name, f"calls the RBC as engine {settings.engine}", calls)
        self._packets_sent = 0
        identity = Identity(ID_ENGINE, settings.engine)
        tap = partial(self._recorder.frame, self._name)
        connection = dial_radio(
            self._runtime,
            settings.address,
            identity,
            settings.rbc,
            settings.key,
            self._rng,
            tap,
            connect=settings.connect,
        )
        connection.outgoing_filter = self._outgoing
        connection.on_up = partial(self._accepted, call)
        connection.on_down = partial(self._ended, call)
        connection.on_data = self._receive
        connection.on_priority_data = partial(self._receive, urgent=True)
        connection.on_fault = partial(self._recorder.unreadable, self._name)
        self._connection = connection

    def hang_up(self, announce: bool = True) -> None:
        connection, self._connection = self._connection, None
        if connection:
            if announce:
                connection.release()
            else:
                connection.abort()
            text = "releases the connection" if announce else "loses the connection"
            self._recorder.note(self._name, text, LinkDown(by_far_end=False))

    def abandon(self) -> RadioConnection | None:
        """The bearer dies and the RBC is not told. The caller must abort the connection in the end."""
        connection, self._connection = self._connection, None
        if connection:
            connection.on_data = connection.on_priority_data = ignore
            connection.on_down = connection.on_fault = ignore
            self._recorder.note(
                self._name, "loses the bearer, unknown to the RBC", LinkDown(by_far_end=False)
            )
        return connection

    def ask_for_release(self) -> None:
        """Send the disconnect request, but leave it to the RBC to clear the bearer."""
        if self._connection:
            request = sapdu.header(sapdu.Kind.DI, from_responder=False) + bytes(2)
            self._connection.inject(ale.encode_packet(0, APP_ATP, self._packets_sent, 1, ale.DI, request))
            self._recorder.note(self._name, "asks for the connection to be released")

    def send(self, nid: ToTrack, *packets: Packet, **fields: int) -> None:
        message = Message(nid, T_TRAIN=0, NID_ENGINE=self.settings.engine, packets=list(packets), **fields)
        self.conduct.pass_on(message, self._transmit)

    def forget_rbc_clock(self) -> None:
        self._newest_heard_stamp = None

    def _transmit(self, message: Message) -> None:
        if self._connection is None or not self._connection.up:
            return
        stamped = message.replace(T_TRAIN=self._clock.stamp())
        data = encode(stamped, Direction.TO_TRACK, strict=False)
        sent = self.conduct.garble(data)
        self._connection.send(sent)
        self.sent.append(stamped)
        self.last_sent_s = self._runtime.now()
        content = Spoiled(stamped) if sent != data or self.forges_macs else stamped
        self._recorder.message(self._name, True, partial(describe, stamped, Direction.TO_TRACK), content)

    def _outgoing(self, link_index: int, packet: bytes) -> list[bytes]:
        self._packets_sent += 1
        if self.forges_macs and self.up:
            return [packet[:-1] + bytes([packet[-1] ^ 1])]
        return [packet]

    def _accepted(self, call: Call) -> None:
        call.accepted = Received(self._runtime.now(), self._recorder.last_frame, None)
        call.silence_s = self._runtime.now() - self.last_sent_s
        self.last_sent_s = self._runtime.now()
        self._recorder.note(self._name, "safe connection up", LinkUp())
        self.on_up()

    def _ended(self, call: Call, release: Release) -> None:
        if release.ill_formed:
            self._recorder.unreadable(self._name, f"{release.layer}: {release.cause}")
        call.ended = Received(self._runtime.now(), self._recorder.last_frame, release)
        self._connection = None
        self._recorder.note(self._name, f"call ended: {release}", LinkDown(by_far_end=True))
        self.on_down()

    def _receive(self, data: bytes, urgent: bool = False) -> None:
        try:
            message = decode(data, Direction.TO_TRAIN)
        except DecodeError as error:
            self._recorder.unreadable(self._name, str(error))
            return
        if urgent:
            if message.nid not in URGENT_MESSAGES:
                self._recorder.unreadable(
                    self._name, f"message {int(message.nid)} came as high-priority data"
                )
                return
            message = Urgent(message.nid, packets=message.packets, **message.fields)
        received = Received(self._runtime.now(), self._recorder.last_frame, message)
        self.inbox.append(received)
        self._recorder.message(self._name, False, partial(describe, message, Direction.TO_TRAIN), message)
        newest = self._newest_heard_stamp
        if urgent:
            self.on_message(received)
        elif newest is not None and not 0 < (message["T_TRAIN"] - newest) % CLOCK_WRAP < CLOCK_WRAP // 2:
            received.refusal = "its time stamp is not above the one before"
        else:
            self._newest_heard_stamp = message["T_TRAIN"]
            self.last_heard_s = received.at_s
            self.on_message(received)
        if received.refusal:
            self._recorder.note(self._name, f"cannot use that message: {received.refusal}")
