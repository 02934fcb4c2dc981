"""Train to RBC: the Euroradio safety layer in ALE packets on one TCP connection."""

from collections.abc import Callable
from functools import partial
from random import Random

from rbc_core.links.channel import Channel, OutgoingFilter, Tap, ignore
from rbc_core.links.connection import Connection, Profile
from rbc_core.links.dialler import Dialler
from rbc_core.links.reception import Reception
from rbc_core.runtime.base import Address, Connect, Listener, Runtime, Stream
from rbc_core.wire.safety import ale
from rbc_core.wire.safety.identity import APP_ATP, Identity, Key
from rbc_core.wire.safety.mac import MacAlgorithm, mac_for_key
from rbc_core.wire.safety.masl import ESTABLISH_S, MaslInitiator, MaslResponder
from rbc_core.wire.safety.release import Release, user_release
from rbc_core.wire.safety.sapdu import MAX_RADIO_BYTES


def _profile(establish_s: float) -> Profile:
    return Profile(0, APP_ATP, ale.CLASS_A, "unchecked", establish_s, checks_application_type=True)


class RadioConnection:
    """One call, made by `dial_radio` or taken by a `RadioListener`. It is not used again once it has ended.

    `on_down` comes exactly once, when set-up fails too, unless our own `release` or `abort` came first.
    """

    def __init__(self, connection: Connection, tap: Tap | None) -> None:
        self.up = False
        self.tap = tap
        self.outgoing_filter: OutgoingFilter | None = None
        self.last_release: Release | None = None
        self.on_up: Callable[[], None] = ignore
        self.on_data: Callable[[bytes], None] = ignore
        self.on_priority_data: Callable[[bytes], None] = ignore
        self.on_down: Callable[[Release], None] = ignore
        self.on_fault: Callable[[str], None] = ignore
        self._connection = connection
        self._on_gone: Callable[[], object] = ignore
        connection.on_data = lambda data: self.on_data(data)
        connection.on_priority_data = lambda data: self.on_priority_data(data)
        connection.on_fault = lambda cause: self.on_fault(cause)
        connection.on_end = self._ended

    @property
    def peer(self) -> Identity:
        """After a call to the unknown RBC, the one that answered."""
        return self._connection.masl.peer

    def accept(self) -> None:
        """Take the call: send AR and call `on_up`. Does nothing if the caller has gone meanwhile."""
        if self._connection.accept():
            self._come_up()

    def send(self, data: bytes) -> bool:
        if not self.up:
            return False
        self._connection.send(data)
        return True

    def send_priority(self, data: bytes) -> bool:
        """At most 25 bytes, with no MAC. Only a circuit-switched bearer has this service."""
        if self.up:
            self._connection.send_priority(data)
        return self.up

    def inject(self, packet: bytes) -> bool:
        """Write any bytes, past the filter and the counter. False if there is no TCP connection."""
        channels = self._connection.channels
        for channel in channels:
            channel.write(packet)
        return bool(channels)

    def release(self, sub_reason: int = 0) -> None:
        self._close(user_release(sub_reason))

    def abort(self) -> None:
        self._close(Release("user", "closed without notice"))

    def _come_up(self) -> None:
        self.up = True
        self.on_up()

    def _close(self, release: Release) -> None:
        if not self._connection.ended:
            self._go_down(release)
            self._connection.close(release)

    def _go_down(self, release: Release) -> None:
        self.up = False
        self.last_release = release
        self._on_gone()

    def _ended(self, release: Release) -> None:
        self._go_down(release)
        self.on_down(release)


def dial_radio(
    runtime: Runtime,
    address: Address,
    local: Identity,
    remote: Identity,
    key: Key,
    rng: Random,
    tap: Tap | None = None,
    bind_host: str | None = None,
    *,
    establish_s: float = ESTABLISH_S,
    mac: MacAlgorithm = mac_for_key,
    connect: Connect | None = None,
) -> RadioConnection:
    """Make one call, on TCP or the bearer of `connect`. No callback comes before this returns."""
    masl = MaslInitiator(local, remote, key, rng, mac, MAX_RADIO_BYTES)
    connection = Connection(runtime, _profile(establish_s), masl)
    radio = RadioConnection(connection, tap)
    connection.on_authenticated = radio._come_up

    def opened(stream: Stream) -> None:
        connection.call(Channel(stream, 0, radio))

    dialler = Dialler(runtime, address, bind_host, opened, connection.end, connect)
    radio._on_gone = dialler.cancel
    dialler.dial()
    return radio


class RadioListener:
    """Takes trains' calls. `key_for` gets the caller's 24-bit ID; `on_request` an authenticated caller."""

    def __init__(
        self,
        runtime: Runtime,
        address: Address,
        local: Identity,
        key_for: Callable[[int], Key | None],
        on_request: Callable[[RadioConnection], None],
        rng: Random,
        tap: Tap | None = None,
        *,
        establish_s: float = ESTABLISH_S,
        mac: MacAlgorithm = mac_for_key,
    ) -> None:
        self.tap = tap
        self.outgoing_filter: OutgoingFilter | None = None
        """Serves each new connection until that is given its own, as `tap` does."""
        self._runtime = runtime
        self._address = address
        self._local = local
        self._key_for = key_for
        self._on_request = on_request
        self._rng = rng
        self._mac = mac
        self._profile = _profile(establish_s)
        self._reception = Reception(runtime, self._profile, local, self, self._answer)
        self._listener: Listener | None = None
        self._calls: list[RadioConnection] = []

    def start(self) -> None:
        """Raises OSError if the address cannot be had."""
        if self._listener is None:
            self._listener = self._runtime.listen(self._address, self._reception.admit)

    def abort(self) -> None:
        """Stop listening and drop every call, with no DI and no `on_down`."""
        if self._listener:
            self._listener.close()
        self._listener = None
        self._reception.dismiss()
        for call in tuple(self._calls):
            call.abort()

    def _answer(self, channel: Channel, request: ale.ConnectRequest) -> None:
        masl = MaslResponder(
            self._local,
            request.calling,
            lambda caller: self._key_for(caller.number),
            self._rng,
            self._mac,
            MAX_RADIO_BYTES,
        )
        connection = Connection(self._runtime, self._profile, masl)
        radio = RadioConnection(connection, self.tap)
        radio.outgoing_filter = self.outgoing_filter
        radio._on_gone = partial(self._calls.remove, radio)
        connection.on_authenticated = partial(self._on_request, radio)
        self._calls.append(radio)
        channel.hooks = radio
        connection.answer(channel, request)
