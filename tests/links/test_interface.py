from contextlib import closing
from random import Random

import pytest

from rbc_core.links import MAIN, PAIRINGS, Identity, Interface, Key, LinkSettings, SaiSettings, Standby
from rbc_core.runtime.virtual import VirtualRuntime
from rbc_core.runtime.wall import WallRuntime

RBC, PEER, KEY = Identity.rbc(1, 7), Identity(6, 21), Key(bytes(range(24)))


class Bytes:
    def encode(self, message):
        return [message]

    decode = encode


class Pair:
    def __init__(self, runtime, mode="EC"):
        addresses = [(runtime.reserve("127.0.0.1"), runtime.reserve("127.0.0.1")) for _ in PAIRINGS]

        def end(local, remote, initiator):
            standby = tuple(Standby(PAIRINGS[at], local, remote, addresses[at]) for at in (1, 2, 3))
            sai = SaiSettings(mode, ec_alarm=6 if isinstance(runtime, VirtualRuntime) else 200, answer_s=100)
            settings = LinkSettings(local, remote, KEY, initiator, addresses[0], sai=sai, standby=standby)
            return Interface(runtime, settings, Bytes, Random(initiator))

        self.runtime, self.rbc, self.peer = runtime, end(RBC, PEER, False), end(PEER, RBC, True)
        self.heard, self.losses = [], []
        self.peer.on_message, self.peer.on_down = self.heard.append, self.losses.append
        self.rbc.start()
        self.peer.start()
        self.await_all()

    def await_all(self):
        assert self.runtime.run_until(lambda: len(self.rbc.pairings_up + self.peer.pairings_up) == 8, 100)

    def send_on(self, pairing, *messages):
        for message in messages:
            self.rbc.connections[pairing].send(message)
            self.runtime.run_for(0.5)


@pytest.mark.parametrize("mode", ["EC", "TTS"])
def test_each_message_counts_once_and_a_true_repeat_twice(mode):
    pair = Pair(VirtualRuntime(), mode)
    for message in (b"a", b"a", b"b", b"a"):
        pair.rbc.send(message)
    pair.runtime.run_for(1)
    assert pair.heard == [b"a", b"a", b"b", b"a"]


def test_a_lagging_connection_brings_back_no_old_state():
    pair = Pair(VirtualRuntime())
    pair.send_on(MAIN, b"free", b"free", b"occupied")
    pair.send_on(PAIRINGS[3], b"free", b"free", b"occupied", b"occupied")
    assert pair.heard == [b"free", b"free", b"occupied", b"occupied"]


def test_a_device_may_send_on_one_connection_and_change_over():
    pair = Pair(VirtualRuntime())
    before, after = [b"a"] * 10 + [b"b"], [b"a", b"b", b"a"]
    pair.send_on(MAIN, *before)
    pair.send_on(PAIRINGS[2], *after)
    assert pair.heard == before + after


def test_the_cycle_comes_once_whichever_connections_are_up():
    pair, cycles = Pair(VirtualRuntime()), []
    pair.rbc.on_cycle = lambda: cycles.append(1)
    for in_use in (PAIRINGS, PAIRINGS[2:], PAIRINGS[3:]):
        pair.rbc.use(in_use)
        pair.runtime.run_for(10)
    assert 59 <= len(cycles) <= 61


def test_over_tcp_the_peer_is_lost_only_with_its_last_connection():
    with closing(WallRuntime(20)) as runtime:
        pair = Pair(runtime)
        for number, in_use in enumerate((PAIRINGS[2:], PAIRINGS, PAIRINGS[1:2])):
            pair.rbc.use(in_use)
            assert runtime.run_until(
                lambda wanted=set(in_use): set(pair.peer.pairings_up) == set(pair.rbc.pairings_up) == wanted,
                100,
            )
            pair.rbc.send(bytes([number]))
            assert runtime.run_until(lambda count=number: len(pair.heard) > count, 100)
        assert (pair.heard, pair.losses) == ([b"\0", b"\1", b"\2"], [])
        pair.rbc.use([])
        assert runtime.run_until(lambda: pair.losses, 100) and not pair.peer.up


def test_another_runtime_can_listen_where_one_has_reserved_for_it():
    with closing(WallRuntime()) as served, closing(WallRuntime()) as bench:
        address, calls = served.reserve_for_peer("127.0.0.1"), []
        bench.listen(address, calls.append)
        served.connect(address, lambda stream: None, pytest.fail)
        assert bench.run_until(lambda: calls, 5)
