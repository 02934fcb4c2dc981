"""An RSSP-II link between two trackside systems, which keeps itself up."""

from collections.abc import Callable
from functools import partial
from random import Random

from rbc_core.links.channel import Channel, OutgoingFilter, Tap, ignore
from rbc_core.links.class_a import ClassAConnection
from rbc_core.links.connection import Connection, Profile
from rbc_core.links.dialler import Dialler
from rbc_core.links.reception import MAX_WAITING_CALLERS, Reception
from rbc_core.links.settings import LinkSettings
from rbc_core.links.supervised import MACHINES, Supervised
from rbc_core.runtime.base import Listener, Runtime, Stream
from rbc_core.wire.errors import EncodeError
from rbc_core.wire.safety import ale
from rbc_core.wire.safety.identity import Identity, Key
from rbc_core.wire.safety.masl import MaslInitiator, MaslResponder
from rbc_core.wire.safety.release import UNSPECIFIED, Release, user_release
from rbc_core.wire.safety.sai_messages import MAX_APPLICATION_BYTES


class SafeLink:
    """`on_down` follows `on_up` when the link ends, except through our own `stop` or `abort`.

    `on_fault` reports in words what the link survived: a dropped message, a lost redundant link.
    """

    machines = MACHINES

    def __init__(self, runtime: Runtime, settings: LinkSettings, rng: Random, tap: Tap | None = None) -> None:
        self.settings = settings
        self.tap = tap
        self.outgoing_filter: OutgoingFilter | None = None
        self.last_release: Release | None = None
        self.on_up: Callable[[], None] = ignore
        self.on_down: Callable[[Release], None] = ignore
        self.on_data: Callable[[bytes], None] = ignore
        self.on_cycle: Callable[[], None] = ignore
        self.on_fault: Callable[[str], None] = ignore
        self._runtime = runtime
        self._rng = rng
        self._profile = Profile(
            settings.ale_version,
            settings.application_type,
            ale.CLASS_A if settings.service_class == "A" else ale.CLASS_D,
            "unchecked" if settings.service_class == "A" else settings.delivery,
            settings.establish_s,
        )
        self._indices = range(len(settings.addresses))
        self._started = False
        self._cut: set[int] = set()
        # A responder has several while callers are still proving who they are.
        self._connections: list[Connection] = []
        self._current: Supervised | None = None
        self._listeners: dict[int, Listener] = {}
        self._reception = Reception(runtime, self._profile, settings.local, self, self._answer, self._note)
        self._reception.joins = self._join
        self._diallers = [
            Dialler(runtime, address, host, partial(self._call, index), partial(self._dial_failed, index))
            for index, (address, host) in enumerate(
                zip(settings.addresses, settings.bind_hosts or (None, None), strict=False)
            )
        ]

    @property
    def up(self) -> bool:
        current = self._current
        return current is not None and current.announced and not current.connection.ended

    @property
    def links_up(self) -> int:
        """How many TCP links carry the connection; 0 while it is down."""
        if self._current is None or not self.up:
            return 0
        return len({channel.index for channel in self._current.connection.channels if channel.confirmed})

    def start(self) -> None:
        """Raises OSError if a responder cannot have its addresses."""
        self._started = True
        try:
            self._open_links(0.0)
        except OSError:
            self.abort()
            raise

    def stop(self) -> None:
        self._shut_down(user_release())

    def abort(self) -> None:
        self._shut_down(Release("user", "closed without notice"))

    def send(self, data: bytes) -> bool:
        """False while the link is down. Empty data needs no message, and gets none."""
        if len(data) > MAX_APPLICATION_BYTES:
            raise EncodeError("SAI", "application data", f"{len(data)} bytes, {MAX_APPLICATION_BYTES} fit")
        if self._current is None or not self.up:
            return False
        if data:
            self._current.send(data)
        return True

    def seal(self, data: bytes, alter: Callable[[bytes], bytes] = bytes) -> bytes:
        """The safe message that would go next, not sent. `alter` gets the SAI message before its MAC."""
        if self._current is None or not self.up:
            raise RuntimeError("the link is down")
        return self._current.connection.masl.seal(alter(self._current.wrap(data)))

    def send_sealed(self, pdu: bytes) -> None:
        """Send any safe message under the next ALE number, if the link is up."""
        if self._current and self.up:
            self._current.connection.send_sealed(pdu)

    def inject(self, link_index: int, packet: bytes) -> bool:
        """Write any bytes to one link, past the filter and the counters. False if that link is closed."""
        channels = self._channels(link_index)
        if self._current:
            channels = [channel for channel in channels if channel in self._current.connection.channels]
        for channel in channels:
            channel.write(packet)
        return bool(channels)

    def cut(self, link_index: int) -> None:
        """Close one TCP link and keep it down, across `stop` and `start` too, until `restore`."""
        channels = self._channels(link_index)
        self._cut.add(link_index)
        self._close_door(link_index)
        for channel in channels:
            channel.fail(Release("TCP", f"link {link_index} was cut"))

    def restore(self, link_index: int) -> None:
        self._check_index(link_index)
        self._cut.discard(link_index)
        self._open_links(0.0)

    def _check_index(self, link_index: int) -> None:
        if link_index not in self._indices:
            raise ValueError(f"there is no link {link_index}: this connection has {len(self._indices)}")

    def _channels(self, link_index: int) -> list[Channel]:
        self._check_index(link_index)
        return [each for owner in self._connections for each in owner.channels if each.index == link_index]

    def _open_links(self, delay_s: float) -> None:
        for index in self._indices:
            if not self._started or index in self._cut:
                continue
            if self.settings.initiator:
                if not self._channels(index):
                    self._diallers[index].dial(delay_s)
            elif index not in self._listeners:
                admit = partial(self._reception.admit, link_index=index)
                self._listeners[index] = self._runtime.listen(self.settings.addresses[index], admit)

    def _close_door(self, link_index: int) -> None:
        self._diallers[link_index].cancel()
        self._reception.dismiss(link_index)
        if link_index in self._listeners:
            self._listeners.pop(link_index).close()

    def _shut_down(self, release: Release) -> None:
        if self.up:
            self.last_release = release
        self._started = False
        self._current = None
        connections, self._connections = self._connections, []
        for index in self._indices:
            self._close_door(index)
        for connection in connections:
            connection.close(release)

    def _call(self, link_index: int, stream: Stream) -> None:
        settings = self.settings
        if not self._connections:
            self._add(MaslInitiator(settings.local, settings.remote, settings.key, self._rng, settings.mac))
        self._connections[0].call(Channel(stream, link_index, self))

    def _dial_failed(self, link_index: int, release: Release) -> None:
        self._open_links(self.settings.redial_s)
        if not self._connections:
            self.last_release = release
        if self._diallers[link_index].failures == self.settings.report_after_dials:
            self.on_fault(f"link {link_index} stays down: {release.cause}")

    def _answer(self, channel: Channel, request: ale.ConnectRequest) -> None:
        body = ale.encode_request(request)
        connection = next((known for known in self._connections if known.request == body), None)
        if connection is None:
            if len(self._connections) > MAX_WAITING_CALLERS:
                running = self._current and self._current.connection
                oldest = next(known for known in self._connections if known is not running)
                oldest.end(Release("ALE", "too many callers at once"))
            settings = self.settings
            masl = MaslResponder(settings.local, request.calling, self._key_for, self._rng, settings.mac)
            connection = self._add(masl)
        connection.answer(channel, request)

    def _join(self, channel: Channel, packet: bytes) -> bool:
        newest_first = reversed(self._connections)
        return any(each.join(channel, packet) for each in newest_first if isinstance(each, ClassAConnection))

    def _key_for(self, caller: Identity) -> Key | None:
        return self.settings.key if caller == self.settings.remote else None

    def _add(self, masl: MaslInitiator | MaslResponder) -> Connection:
        connection = (
            ClassAConnection(self._runtime, self._profile, masl, self.settings.keep_alive_s)
            if self.settings.service_class == "A"
            else Connection(self._runtime, self._profile, masl)
        )
        connection.on_authenticated = partial(self._authenticated, connection)
        connection.on_link_lost = partial(self._link_lost, connection)
        connection.on_end = partial(self._ended, connection)
        connection.on_fault = lambda cause: self.on_fault(cause)
        self._connections.append(connection)
        return connection

    def _authenticated(self, connection: Connection) -> None:
        if self._current:
            # Only the true peer gets this far, so it has given up the connection that we still hold.
            self._current.connection.end(Release("MASL", "the peer connected anew", "peer", *UNSPECIFIED))
        if not (connection.masl.initiator or connection.accept()):
            return
        self._current = current = Supervised(
            self._runtime, connection, self.settings.sai, self._rng, self.machines
        )
        current.on_up = lambda: self.on_up()
        current.on_data = lambda data: self.on_data(data)
        current.on_cycle = lambda: self.on_cycle()
        current.start()

    def _link_lost(self, connection: Connection, link_index: int, release: Release) -> None:
        self._open_links(self.settings.redial_s)
        if self._current and self._current.connection is connection and not self._channels(link_index):
            self.on_fault(f"link {link_index} is down: {release.cause}")

    def _ended(self, connection: Connection, release: Release) -> None:
        if connection not in self._connections:
            return
        self._connections.remove(connection)
        was_up = False
        if self._current and self._current.connection is connection:
            was_up, self._current = self._current.announced, None
        self._note(release)
        self._open_links(self.settings.redial_s)
        if was_up:
            self.on_down(release)

    def _note(self, release: Release) -> None:
        # What a stranger does beside a running connection is not that connection's history.
        if self._current is None:
            self.last_release = release
