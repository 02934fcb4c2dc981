from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rbc_core.links import MAX_APPLICATION_BYTES, Identity, SaiSettings
from rbc_core.links.reception import MAX_WAITING_CALLERS
from rbc_core.wire.errors import EncodeError
from rbc_core.wire.safety import ale
from tests.safety.pairs import OTHER_KEY, Pair, RawCaller, changed, connected, flip_last_bit

modes = pytest.mark.parametrize("mode", ["EC", "TTS"])
either_end = pytest.mark.parametrize("side", [0, 1], ids=["initiator", "responder"])


@modes
@pytest.mark.parametrize("links", [1, 2])
def test_a_link_stays_up_and_delivers_each_message_once(mode, links):
    pair = connected(mode=mode, links=links, offset_refresh_s=40, ec_delay_test_s=20)
    messages = [b"a", b"a", bytes(MAX_APPLICATION_BYTES)]
    for message in [*messages, b""]:
        assert pair.caller.link.send(message)
    pair.runtime.run_for(130)
    assert pair.called.data == messages
    assert len(pair.caller.cycles) in (260, 261)
    assert [(end.link.links_up, end.faults) for end in pair.ends] == [(links, [])] * 2
    pair.assert_undisturbed()
    with pytest.raises(EncodeError):
        pair.caller.link.send(bytes(MAX_APPLICATION_BYTES + 1))


@pytest.mark.parametrize("cycles", [(0.1, 2), (2, 0.1), (0.3, 0.7), (0.5, 0.5)])
@pytest.mark.parametrize("options", [{}, {"mode": "TTS", "announce_cycle": True}])
def test_idle_ends_keep_each_other_alive_whatever_their_cycles(cycles, options):
    caller, called = ({"sai": SaiSettings(cycle_s=cycle, **options)} for cycle in cycles)
    pair = connected(links=1, caller=caller, called=called)
    pair.runtime.run_for(130)
    assert pair.caller.faults == pair.called.faults == []
    pair.assert_undisturbed()


def test_the_copies_differ_only_in_flag_and_checksum_and_a_seed_fixes_them():
    pair = connected()
    normal, redundant = pair.caller.sent(ale.DT, 0), pair.caller.sent(ale.DT, 1)
    assert [ale.decode_packet(packet)[2:4] for packet in normal[:3]] == [(1, 1), (2, 1), (3, 1)]
    assert [changed(packet, normal_link=0) for packet in normal] == redundant
    assert connected().caller.packets == pair.caller.packets != connected(rng=Random(9)).caller.packets


def test_ec_sends_one_message_a_cycle_with_or_without_data():
    pair = connected()
    pair.runtime.run_for(0.1)
    for on_cycle, size in ((lambda: None, 38), (lambda: pair.caller.link.send(b"x"), 39)):
        pair.caller.link.on_cycle = on_cycle
        pair.caller.packets.clear()
        pair.runtime.run_for(2)
        assert [len(packet) for packet in pair.caller.sent(ale.DT)] == [size] * 4


def test_ale_and_sai_numbers_wrap_on_a_running_link():
    pair = connected(links=1)
    pair.caller.link.tap = pair.called.link.tap = None
    messages = [number.to_bytes(3) for number in range(65600)]
    for message in messages:
        pair.caller.link.send(message)
    pair.runtime.run_for(1)
    assert (pair.called.data, pair.called.faults) == (messages, [])


@modes
@either_end
def test_each_link_may_be_lost_in_turn_and_rejoins(mode, side):
    pair = connected(mode=mode)
    for index in (0, 1, 0):
        pair.ends[side].link.cut(index)
        pair.runtime.run_for(5)
        assert [end.link.links_up for end in pair.ends] == [1, 1]
        pair.assert_carries_data()
        pair.ends[side].link.restore(index)
        pair.runtime.run_for(1.1)
        assert [end.link.links_up for end in pair.ends] == [2, 2]
    pair.assert_undisturbed()
    assert len(set(pair.caller.sent(ale.CR))) == len(set(pair.called.sent(ale.CC))) == 1
    assert ("link 0 stays down" in " ".join(pair.caller.faults)) == (side == 1)


@either_end
def test_losing_the_last_link_ends_the_connection_until_one_is_back(side):
    pair = connected()
    pair.ends[side].link.cut(0)
    pair.ends[side].link.cut(1)
    pair.runtime.run_for(5)
    assert [(end.link.up, end.link.send(b"x"), len(end.downs)) for end in pair.ends] == [
        (False, False, 1)
    ] * 2
    assert not pair.ends[side].link.inject(0, b"x")
    pair.ends[side].link.restore(1)
    pair.wait_up().assert_carries_data()


def test_a_rejoined_link_that_is_ahead_waits_for_the_slower_one():
    pair, slow = connected(sequence_window=1), []
    link = pair.caller.link
    link.cut(1)
    link.outgoing_filter = lambda index, packet: [packet] if index else slow.append(packet) or []
    link.send(b"one")
    link.restore(1)
    pair.runtime.run_for(0.02)
    link.send(b"two")
    pair.runtime.run_for(0.02)
    link.outgoing_filter = None
    for packet in slow:
        link.inject(0, packet)
    pair.runtime.run_for(1)
    assert pair.called.data == [b"one", b"two"]
    pair.assert_undisturbed()


def test_a_rejoined_link_takes_over_from_one_that_died_without_closing():
    pair = connected()
    link = pair.caller.link
    link.cut(1)
    link.outgoing_filter = lambda index, packet: [packet] if index else []
    link.send(b"lost")
    link.restore(1)
    pair.runtime.run_for(0.02)
    link.send(b"held")
    pair.runtime.run_for(10)
    assert pair.called.data == [b"held"]
    pair.assert_undisturbed()


@pytest.mark.parametrize(("index", "links_up"), [(0, 0), (1, 1)])
def test_a_cc_from_someone_else_is_not_taken(index, links_up):
    pair = Pair()
    pair.called.link.outgoing_filter = lambda link, packet: [
        packet[:10] + b"\5" + packet[11:] if (link, packet[7]) == (index, ale.CC) else packet
    ]
    pair.start().runtime.run_for(0.9)
    assert pair.caller.link.links_up == links_up
    assert links_up or pair.caller.link.last_release.sub_reason == 4


@pytest.mark.parametrize(("delivery", "data"), [("any_newer", [b"kept"]), ("next_only", [])])
def test_a_packet_lost_on_both_links(delivery, data):
    pair = connected(called={"delivery": delivery})
    pair.caller.link.outgoing_filter = lambda index, packet: [] if b"lost" in packet else [packet]
    pair.caller.link.send(b"lost")
    pair.caller.link.send(b"kept")
    pair.runtime.run_for(4)
    assert (pair.called.data, len(pair.called.downs)) == (data, 0 if data else 1)


def test_a_wrong_mac_and_a_replay_are_dropped_and_reported():
    pair = connected(links=1)
    link = pair.caller.link
    link.outgoing_filter = lambda index, packet: [flip_last_bit(packet) if b"bad" in packet else packet]
    link.send(b"bad")
    link.send(b"good")
    link.send(b"once")
    original = pair.caller.sent(ale.DT)[-1]
    link.inject(0, original)
    link.inject(0, changed(original, sequence=ale.decode_packet(original).sequence + 1))
    pair.runtime.run_for(0.1)
    assert pair.called.data == [b"good", b"once"]
    wrong_mac, gap, replay = pair.called.faults
    assert ("wrong MAC" in wrong_mac, "lost" in gap, "repeated" in replay) == (True, True, True)


def test_noise_closes_only_its_link_and_is_tapped():
    pair = connected()
    pair.caller.link.inject(1, b"this is no packet")
    pair.runtime.run_for(0.1)
    assert (False, 1, b"this is no packet") in pair.called.packets
    assert pair.called.link.links_up == 1
    assert "checksum at byte 8" in pair.called.faults[0]
    assert pair.runtime.run_until(lambda: pair.called.link.links_up == 2, 1.1)
    pair.assert_undisturbed()


@modes
@either_end
@pytest.mark.parametrize(("how", "by"), [("stop", "peer"), ("abort", "transport")])
def test_stopping_and_starting_again(mode, side, how, by):
    pair = connected(mode=mode)
    ours, theirs = pair.ends[side], pair.ends[1 - side]
    ours.link.send(b"last")
    getattr(ours.link, how)()
    pair.runtime.run_for(10)
    assert (theirs.data, [release.by for release in theirs.downs]) == ([b"last"], [by])
    assert (ours.downs, ours.link.up, ours.link.last_release.by) == ([], False, "us")
    assert len(ours.sent(ale.DI)) == (how == "stop")
    ours.link.start()
    pair.wait_up(2).assert_carries_data()


def test_a_silent_peer_raises_the_alarm_and_is_told():
    pair = connected()
    pair.caller.link.outgoing_filter = lambda index, packet: []
    assert not pair.runtime.run_until(lambda: pair.called.downs, 2.4)
    assert pair.runtime.run_until(lambda: pair.caller.downs, 1.2)
    assert "EC alarm" in pair.called.downs[0].cause
    assert (pair.caller.downs[0].by, pair.caller.downs[0].reason) == ("peer", 127)


@pytest.mark.parametrize(
    ("called", "at_caller", "at_called"),
    [
        ({"key": OTHER_KEY}, "wrong MAC in AU2", "different keys"),
        ({"remote": Identity(1, 1)}, "no key for this caller", "no key for this caller"),
        ({"local": Identity(6, 1)}, "called user unknown", "this is ID 1 of type 6"),
        ({"sai": SaiSettings("TTS")}, "no specific reason", "EC start came instead of OffsetStart"),
    ],
)
def test_ends_that_disagree_keep_trying_and_say_why(called, at_caller, at_called):
    pair = Pair(called=called).start()
    pair.runtime.run_for(3.5)
    assert [(end.ups, end.downs) for end in pair.ends] == [([], [])] * 2
    assert at_caller in pair.caller.link.last_release.cause
    assert at_called in pair.called.link.last_release.cause
    assert len(set(pair.caller.sent(ale.CR))) == 4


def test_set_up_has_a_time_limit():
    pair = Pair(caller={"establish_s": 5}, answer_s=9)
    pair.called.link.outgoing_filter = lambda index, packet: [packet] if packet[7] == ale.CC else []
    pair.start().runtime.run_for(4.9)
    assert pair.caller.link.last_release is None
    pair.runtime.run_for(0.2)
    assert pair.caller.sent(ale.DI)[0][10:] == b"\x10\x07\x03"


def test_a_restarted_initiator_displaces_its_dead_connection():
    pair = connected(mode="TTS")
    reborn = Pair(
        runtime=pair.runtime, rng=Random(5), mode="TTS", caller={"addresses": pair.addresses}
    ).caller
    pair.caller.link.outgoing_filter = lambda index, packet: []
    reborn.link.start()
    assert pair.runtime.run_until(lambda: reborn.link.send(b"back"), 0.1)
    pair.runtime.run_for(0.1)
    assert (pair.called.data, len(pair.called.ups)) == ([b"back"], 2)
    assert [release.cause for release in pair.called.downs] == ["the peer connected anew"]


@given(st.sampled_from(["nothing", "same CR", "other CR"]), st.integers(0, 5), st.binary(max_size=30))
def test_a_stranger_does_not_disturb_a_running_connection(opening, kind, body):
    pair = connected(links=1)
    (request,) = pair.caller.sent(ale.CR)
    first = {"nothing": b"", "same CR": request, "other CR": flip_last_bit(request)}[opening]
    RawCaller(
        pair.runtime, pair.addresses[0], first + changed(request, kind=kind, sequence=99, body=body) + body
    )
    pair.runtime.run_for(4)
    pair.assert_undisturbed()
    assert (pair.called.faults, pair.called.link.last_release) == ([], None)


def test_idle_callers_are_limited_in_number_and_time():
    pair = connected(links=1)
    idlers = [RawCaller(pair.runtime, pair.addresses[0]) for _ in range(MAX_WAITING_CALLERS + 1)]
    pair.runtime.run_for(30)
    assert [idler.closed for idler in idlers] == [True] + [False] * MAX_WAITING_CALLERS
    pair.runtime.run_for(11)
    assert all(idler.closed for idler in idlers)
    pair.assert_undisturbed()


def test_class_a_is_refused():
    pair = connected(links=1)
    (request,) = pair.caller.sent(ale.CR)
    caller = RawCaller(pair.runtime, pair.addresses[0], request[:18] + b"\0" + request[19:])
    pair.runtime.run_for(1)
    assert ([packet.kind for packet in caller.packets()], caller.closed) == ([ale.DI], True)


@modes
@either_end
@pytest.mark.parametrize("callback", ["on_up", "on_data", "on_cycle", "on_down", "tap"])
def test_a_callback_may_send_stop_and_start(mode, side, callback):
    pair = Pair(mode=mode)
    link, other, calls = pair.ends[side].link, pair.ends[1 - side].link, []

    def meddle(*_):
        calls.append(callback)
        if len(calls) == 1:
            link.send(b"x")
            link.stop()
            link.start()

    setattr(link, callback, meddle)
    other.on_up = lambda: other.send(b"hello") and other.send(b"again")
    pair.start().runtime.run_for(5)
    other.stop()
    other.start()
    pair.runtime.run_for(5)
    assert calls
    pair.ends[side].link.on_data = pair.ends[side].data.append
    pair.assert_carries_data()


def test_a_packet_is_tapped_before_its_data_is_delivered():
    pair = connected()
    pair.called.link.on_data = lambda data: pair.called.data.append(pair.called.packets[-1])
    pair.caller.link.send(b"x")
    packet = pair.caller.sent(ale.DT)[-1]
    pair.runtime.run_for(0.1)
    assert pair.called.data == [(False, 0, packet)]


def test_the_mac_algorithm_is_replaceable():
    plain = {"mac": lambda key, ra, rb: lambda data: b"constant"}
    pair = connected(caller=plain, called=plain)
    pair.assert_carries_data()
    assert {packet[-8:] for packet in pair.caller.sent(ale.DT)} == {b"constant"}
