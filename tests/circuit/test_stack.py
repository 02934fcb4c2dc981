from contextlib import suppress
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rbc_core.wire.circuit import t70
from rbc_core.wire.circuit.frames import (
    CALLED,
    CALLER,
    Deframer,
    Frame,
    Kind,
    decode_frame,
    encode_frame,
    fcs,
)
from rbc_core.wire.circuit.hdlc import Hdlc, HdlcSettings, State
from rbc_core.wire.circuit.tpdu import Selector, decode_tpdu
from rbc_core.wire.circuit.transport import CREDIT, Transport
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.safety.identity import Identity


def exchange(one, other, until_s, lose=lambda frame: False, from_s=0):
    for tick in range(from_s * 10, until_s * 10):
        for near, far in ((one, other), (other, one)):
            near.poll(tick / 10)
            for frame in near.output(tick / 10):
                if not lose(frame):
                    far.receive(frame, tick / 10)


def linked(**settings):
    caller, called = Hdlc(HdlcSettings(**settings), True, 0), Hdlc(HdlcSettings(**settings), False, 0)
    exchange(caller, called, 1)
    assert caller.state is called.state is State.UP
    return caller, called


def sent_by(hdlc, now=1):
    return [decode_frame(each) for each in hdlc.output(now)]


def test_the_fcs_is_that_of_x25():
    assert fcs(b"123456789") == b"\x6e\x90"


def test_frames_may_share_a_flag_and_follow_noise():
    frame = encode_frame(Frame(CALLED, Kind.INFO, False, 63, 62, b"\x7e\x7d"))
    assert frame.count(b"\x7e") == 2
    assert Deframer().feed(b"CONNECT\r\n" + frame + frame[1:] + b"x" * 9000 + frame) == [frame] * 3


@given(st.integers(0, 1000), st.sampled_from([0.05, 0.3]), st.sampled_from([1, 20, 61]))
def test_all_arrives_once_and_in_order_whatever_is_lost(seed, loss, window):
    rng, (caller, called) = Random(seed), linked(window=window, retries=20)
    messages = [number.to_bytes(2) for number in range(140)]
    for message in messages:
        caller.send(message)
        called.send(message[::-1])
    exchange(caller, called, 400 if window == 1 else 60, lambda frame: rng.random() < loss, from_s=1)
    assert (called.delivered, caller.delivered) == (messages, [each[::-1] for each in messages])


def test_only_the_lost_frames_are_repeated():
    caller, called = linked()
    for number in range(6):
        caller.send(bytes([number]))
    for number, frame in enumerate(caller.output(1)):
        if number not in (1, 2):
            called.receive(frame, 1)
    for frame in called.output(1):
        caller.receive(frame, 1)
    assert [frame.sent for frame in sent_by(caller)] == [1, 2]


def test_a_range_in_a_selective_reject_is_repeated():
    caller, _ = linked()
    for number in range(8):
        caller.send(bytes([number]))
    caller.output(1)
    caller.receive(
        encode_frame(
            Frame(CALLED, Kind.SREJ, received=1, information=bytes([3 << 1 | 1, 5 << 1 | 1, 7 << 1]))
        ),
        1,
    )
    assert [frame.sent for frame in sent_by(caller)] == [1, 3, 4, 5, 7]


def test_urgent_data_overtakes_a_full_window():
    caller, called = linked(window=1)
    called.send(b"first")
    called.send(b"second")
    called.send_urgent(b"stop")
    for frame in called.output(1):
        caller.receive(frame, 1)
    assert (caller.urgent, caller.delivered) == ([b"stop"], [b"first"])


def test_a_busy_peer_is_sent_nothing_until_it_is_ready():
    caller, called = linked()
    caller.receive(encode_frame(Frame(CALLED, Kind.RNR)), 1)
    caller.send(b"waits")
    assert sent_by(caller) == []
    exchange(caller, called, 4, from_s=1)
    assert called.delivered == [b"waits"]


def test_a_dead_line_is_given_up_even_when_idle():
    caller, called = linked()
    exchange(caller, called, 20, lambda frame: True, from_s=1)
    assert (caller.state, caller.fault) == (State.DOWN, "5 polls went unanswered")


@pytest.mark.parametrize(
    ("frame", "flags"),
    [
        (Frame(CALLER, Kind.REJ), 0x01),
        (Frame(CALLER, Kind.RR, information=b"x"), 0x03),
        (Frame(CALLER, Kind.INFO, information=bytes(124)), 0x04),
        (Frame(CALLER, Kind.RR, received=9), 0x08),
    ],
)
def test_a_frame_outside_the_profile_is_rejected(frame, flags):
    caller, _ = linked()
    caller.receive(encode_frame(frame), 1)
    rejection, disconnect = sent_by(caller)
    assert (rejection.kind, rejection.information[:2], rejection.information[4]) == (
        Kind.FRMR,
        frame.control,
        flags,
    )
    assert disconnect.kind is Kind.DISC and caller.fault


def test_a_sender_stops_at_its_credit_until_it_is_acknowledged():
    train, rbc, selector = Transport(1), Transport(2), Selector(0x10, Identity(1, 7))
    train.request(selector, selector, b"AU1")
    assert rbc.receive(*train.output()).data == b"AU1"
    rbc.confirm(selector, b"AU2")
    assert train.receive(*rbc.output()).data == b"AU2"
    messages, read = [bytes([number]) * 1032 for number in range(20)], []
    for message in messages:
        train.send(message)
    while burst := train.output():
        assert len(burst) <= CREDIT
        read += [each.data for each in map(rbc.receive, burst) if each]
        assert not any(map(train.receive, rbc.output()))
    assert read == messages


@given(st.binary(max_size=40), st.integers(0, 40))
def test_any_bytes_give_a_decode_error_at_worst(data, length):
    for hdlc in linked():
        hdlc.receive(b"\x7e" + data + fcs(data) + b"\x7e", 1)
        hdlc.output(1)
    for read in (decode_tpdu, Transport(1).receive, t70.Reassembly().take):
        for each in (data, bytes([length]) + data):
            with suppress(DecodeError):
                read(each)
