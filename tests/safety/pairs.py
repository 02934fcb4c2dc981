"""Two ends of a link on one runtime, with everything that happens to them written down."""

from random import Random

from rbc_core.links import ID_INTERLOCKING, Identity, Key, LinkSettings, SafeLink, SaiSettings
from rbc_core.runtime.virtual import VirtualRuntime
from rbc_core.wire.safety import ale

KEY = Key(bytes(range(100, 124)))
OTHER_KEY = Key(bytes(range(200, 224)))
RBC = Identity.rbc(5, 77)
CBI = Identity(ID_INTERLOCKING, 0x123456)


class End:
    def __init__(self, runtime, settings, rng):
        self.packets, self.data, self.downs, self.faults, self.ups, self.cycles = [], [], [], [], [], []
        self.link = SafeLink(runtime, settings, rng, lambda *seen: self.packets.append(seen))
        self.link.on_data = self.data.append
        self.link.on_down = self.downs.append
        self.link.on_fault = self.faults.append
        self.link.on_up = lambda: self.ups.append(runtime.now())
        self.link.on_cycle = lambda: self.cycles.append(runtime.now())

    def sent(self, kind, link_index=0):
        ours = [packet for by_us, index, packet in self.packets if by_us and index == link_index]
        return [packet for packet in ours if ale.decode_packet(packet).kind == kind]


class Pair:
    def __init__(self, links=2, runtime=None, rng=None, caller=None, called=None, **sai):
        self.runtime = runtime = runtime or VirtualRuntime()
        self.addresses = tuple(runtime.reserve("127.0.0.1") for _ in range(links))
        common = {"key": KEY, "addresses": self.addresses, "sai": SaiSettings(**sai)}
        calling = {**common, "local": RBC, "remote": CBI, "initiator": True, **(caller or {})}
        answering = {**common, "local": CBI, "remote": RBC, "initiator": False, **(called or {})}
        self.caller = End(runtime, LinkSettings(**calling), rng or Random(1))
        self.called = End(runtime, LinkSettings(**answering), rng or Random(2))
        self.ends = (self.caller, self.called)

    def start(self):
        self.called.link.start()
        self.caller.link.start()
        return self

    def wait_up(self, within=5):
        assert self.runtime.run_until(lambda: self.caller.link.up and self.called.link.up, within)
        return self

    def assert_carries_data(self):
        for sender, receiver in (self.ends, self.ends[::-1]):
            message = b"message %d" % len(receiver.data)
            assert sender.link.send(message)
            assert self.runtime.run_until(lambda: message in receiver.data, 20)  # noqa: B023

    def assert_undisturbed(self):
        self.assert_carries_data()
        assert [(len(end.ups), end.downs) for end in self.ends] == [(1, []), (1, [])]


def connected(**options):
    return Pair(**options).start().wait_up()


class RawCaller:
    """A bare connection to one of our own listeners."""

    def __init__(self, runtime, address, opening=b""):
        self.received, self.closed, self.stream = b"", False, None
        runtime.connect(address, self._open, print)
        assert runtime.run_until(lambda: self.stream, 1)
        if opening:
            self.stream.write(opening)

    def _open(self, stream):
        self.stream = stream
        stream.on_data = lambda data: setattr(self, "received", self.received + data)
        stream.on_close = lambda: setattr(self, "closed", True)

    def packets(self):
        return [ale.decode_packet(packet) for packet in ale.Framer().feed(self.received)]


def changed(packet, **fields):
    return ale.encode_packet(*ale.decode_packet(packet)._replace(**fields))


def flip_last_bit(data):
    return data[:-1] + bytes([data[-1] ^ 1])
