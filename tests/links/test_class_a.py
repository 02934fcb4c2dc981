from random import Random

import pytest

from rbc_core.links import Identity, Key, LinkSettings, SafeLink
from rbc_core.runtime.virtual import VirtualRuntime
from rbc_core.wire.safety import ale


class Pair:
    def __init__(self, called_class="A"):
        self.runtime = runtime = VirtualRuntime()
        addresses, key = (runtime.reserve("127.0.0.1"), runtime.reserve("127.0.0.1")), Key(bytes(range(24)))
        one, other = Identity(6, 1), Identity(1, 2)
        self.sent, self.read, self.downs = [], [], []
        self.caller = SafeLink(
            runtime, LinkSettings(one, other, key, True, addresses, service_class="A"), Random(1), self.tap
        )
        self.called = SafeLink(
            runtime, LinkSettings(other, one, key, False, addresses, service_class=called_class), Random(2)
        )
        self.called.on_data = self.read.append
        self.caller.on_down = self.called.on_down = self.downs.append

    def tap(self, ours, link, packet):
        if ours:
            self.sent.append((link, ale.decode_packet(packet)))

    def run(self, seconds=3):
        self.called.start()
        self.caller.start()
        self.runtime.run_for(seconds)
        return self

    def links_of(self, kind):
        return {link for link, packet in self.sent if packet.kind == kind}

    def carrier(self):
        self.sent.clear()
        self.read.clear()
        self.caller.send(b"x")
        self.runtime.run_for(1)
        assert (self.read, self.downs) == ([b"x"], [])
        return self.links_of(ale.DT)


def test_one_link_carries_all_and_the_other_is_kept_alive():
    pair = Pair().run()
    assert pair.caller.links_up == pair.called.links_up == 2
    assert (pair.links_of(ale.CR), pair.links_of(ale.KEEP_ALIVE_STANDBY)) == ({0}, {1})
    assert {packet.sequence for _, packet in pair.sent} == {0}
    assert ale.decode_request(pair.sent[0][1].body).service_class == ale.CLASS_A
    assert pair.carrier() == {0}


@pytest.mark.parametrize("end", ["caller", "called"])
def test_the_other_link_takes_over_and_there_is_no_switch_back(end):
    pair = Pair().run()
    getattr(pair, end).cut(0)
    pair.runtime.run_for(0.1)
    assert pair.links_of(ale.SWITCH_TO_REDUNDANT) == {1} == pair.carrier()
    getattr(pair, end).restore(0)
    pair.runtime.run_for(5)
    assert (pair.called.links_up, pair.carrier()) == (2, {1})
    getattr(pair, end).cut(1)
    pair.runtime.run_for(0.1)
    assert pair.carrier() == {0}


def test_a_standby_link_that_falls_silent_is_closed_and_opened_again():
    pair, faults = Pair().run(), []
    pair.called.on_fault = faults.append
    pair.caller.outgoing_filter = lambda link, packet: [] if link else [packet]
    pair.runtime.run_for(2.2)
    pair.caller.outgoing_filter = None
    pair.runtime.run_for(3)
    assert faults == ["link 1 is down: nothing came on the link for 1.5 s"]
    assert (pair.called.links_up, pair.carrier()) == (2, {0})


def test_the_call_goes_on_the_redundant_link_if_the_normal_one_is_down():
    pair = Pair()
    pair.called.cut(0)
    assert pair.run(4).links_of(ale.CR) == {1} == pair.carrier()


def test_ends_that_disagree_come_to_one_link():
    pair = Pair().run()
    pair.caller.inject(1, ale.encode_packet(1, 0x1A, 0, 0, ale.SWITCH_TO_REDUNDANT, b""))
    pair.runtime.run_for(2)
    pair.carrier()
    assert not pair.links_of(ale.SWITCH_TO_NORMAL) | pair.links_of(ale.SWITCH_TO_REDUNDANT)


def test_a_class_d_end_refuses_it():
    pair = Pair(called_class="D").run()
    assert not pair.caller.up and pair.caller.last_release.sub_reason == ale.CALLED_UNAVAILABLE
