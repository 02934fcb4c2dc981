from random import Random

import pytest

from rbc_core.links import ID_ENGINE, MAX_RADIO_BYTES, UNKNOWN_RBC, Identity, RadioListener, dial_radio
from rbc_core.runtime.virtual import VirtualRuntime
from rbc_core.runtime.wall import WallRuntime
from rbc_core.wire.errors import EncodeError
from rbc_core.wire.safety import ale
from tests.safety.pairs import KEY, OTHER_KEY, RBC, RawCaller, changed, flip_last_bit


class Watched:
    def __init__(self, connection):
        self.connection, self.events, self.downs = connection, [], []
        connection.on_up = lambda: self.events.append("up")
        connection.on_data = self.events.append
        connection.on_down = self.downs.append

    def codes(self):
        return [(release.by, release.reason, release.sub_reason) for release in self.downs]


class Network:
    def __init__(self, runtime=None, react=lambda connection: connection.accept()):
        self.runtime = runtime or VirtualRuntime()
        self.address, self.calls, self.packets, self.react = self.runtime.reserve("127.0.0.1"), [], [], react
        keys = dict.fromkeys(range(1, 10), KEY)
        self.listener = RadioListener(self.runtime, self.address, RBC, keys.get, self._take, Random(1))
        self.listener.start()

    def _take(self, connection):
        self.calls.append(Watched(connection))
        self.react(connection)

    def dial(self, engine=1, called=RBC, key=KEY):
        local, tap = Identity(ID_ENGINE, engine), lambda *seen: self.packets.append(seen)
        return Watched(dial_radio(self.runtime, self.address, local, called, key, Random(engine), tap))

    def call(self, **options):
        train = self.dial(**options)
        assert self.runtime.run_until(lambda: train.connection.up, 5)
        return train, self.calls[-1]


@pytest.mark.parametrize("make_runtime", [VirtualRuntime, WallRuntime])
@pytest.mark.parametrize("called", [RBC, UNKNOWN_RBC, Identity(0xFF, 0xFFFFFF)])
def test_a_whole_call(make_runtime, called):
    network = Network(make_runtime())
    train, track = network.call(called=called)
    assert (train.connection.peer, track.connection.peer) == (RBC, Identity(ID_ENGINE, 1))
    track.connection.on_data = lambda data: track.connection.send(data) and track.connection.release(7)
    longest = bytes(MAX_RADIO_BYTES)
    assert train.connection.send(longest)
    assert network.runtime.run_until(lambda: train.downs, 5)
    assert (train.events, train.codes(), track.downs) == (["up", longest], [("peer", 0, 7)], [])
    assert not train.connection.send(b"x")
    sent = [ale.decode_packet(packet) for ours, _, packet in network.packets if ours]
    assert [packet[:5] for packet in sent] == [(0, 0x10, 0, 1, 1), (0, 0x10, 1, 1, 3), (0, 0x10, 2, 1, 3)]
    assert sent[0].body[8:10] == b"\x00\x42"
    network.runtime.close()


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"key": OTHER_KEY}, ("us", 4, 2)),
        ({"engine": 99}, ("peer", 3, 2)),
        ({"called": Identity(1, 3)}, ("peer", 6, 2)),
    ],
)
def test_a_failed_set_up_is_reported_once_and_never_offered_to_the_user(options, code):
    network = Network()
    train = network.dial(**options)
    network.runtime.run_for(100)
    assert (train.events, train.codes(), network.calls) == ([], [code], [])


def test_the_user_may_refuse_a_call():
    network = Network(react=lambda connection: connection.release(3))
    train = network.dial()
    network.runtime.run_for(100)
    assert (train.events, train.codes(), network.calls[0].downs) == ([], [("peer", 0, 3)], [])


@pytest.mark.parametrize(("after", "up"), [(39.9, True), (40.1, False)])
def test_a_call_waits_40_seconds_to_be_accepted(after, up):
    network = Network(react=lambda connection: None)
    train = network.dial()
    network.runtime.run_for(after)
    (track,) = network.calls
    assert not track.connection.send(b"too early")
    track.connection.accept()
    network.runtime.run_for(100)
    assert (train.connection.up, track.connection.up) == (up, up)
    assert (train.codes(), len(track.downs)) == (([], 0) if up else ([("us", 7, 3)], 1))


@pytest.mark.parametrize("sends_request", [False, True])
def test_a_caller_that_never_finishes_is_dropped(sends_request):
    network = Network()
    network.call()
    caller = RawCaller(network.runtime, network.address, network.packets[0][2] * sends_request)
    assert not network.runtime.run_until(lambda: caller.closed, 39.9)
    assert network.runtime.run_until(lambda: caller.closed, 0.2)
    assert (len(network.calls), network.calls[0].connection.up) == (1, True)


@pytest.mark.parametrize("after", [0, 0.001, 0.003, 0.005, 0.007, 0.009, 1])
@pytest.mark.parametrize("how", ["release", "abort"])
def test_our_own_end_at_any_stage_gives_us_no_callback(how, after):
    network = Network()
    train = network.dial()
    if after:
        network.runtime.run_for(after)
    getattr(train.connection, how)()
    train.connection.release()
    network.runtime.run_for(1)
    assert all(len(track.downs) == 1 and not track.connection.up for track in network.calls)
    network.runtime.run_for(100)
    assert (train.downs, train.connection.up) == ([], False)


def test_the_listener_drops_everything_without_a_word_and_can_start_again():
    network = Network()
    calls = [network.call(engine=engine) for engine in (1, 2)]
    network.listener.abort()
    late = network.dial(engine=3)
    network.runtime.run_for(1)
    for train, track in calls:
        assert (train.codes(), track.downs, track.connection.up) == ([("transport", None, None)], [], False)
    assert "cannot reach" in late.downs[0].cause
    network.listener.start()
    assert network.call(engine=4)[1].connection.peer.number == 4


def test_what_packet_mode_drops_ignores_and_hangs_up_on():
    network = Network()
    train, track = network.call()
    spoil = {
        b"forged": flip_last_bit,
        b"number": lambda packet: changed(packet, sequence=0),
        b"ignore": lambda packet: changed(packet, kind=ale.KEEP_ALIVE_ACTIVE),
        b"appl_1": lambda packet: changed(packet, application_type=0x11),
    }
    train.connection.outgoing_filter = lambda index, packet: [spoil[packet[11:17]](packet)]
    for message in spoil:
        train.connection.send(message)
    with pytest.raises(EncodeError):
        train.connection.send(bytes(MAX_RADIO_BYTES + 1))
    network.runtime.run_for(1)
    assert track.events == ["up", b"number"]
    assert [release.cause for release in track.downs] == ["application type 0x11, expected 0x10"]
