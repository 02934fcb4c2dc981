import pytest

from rbc_core.links import SaiSettings
from rbc_core.wire.safety import sai_messages as kinds
from rbc_core.wire.safety.release import Released
from rbc_core.wire.safety.sai_messages import decode_estimate, decode_sai, encode_estimate, encode_sai
from rbc_core.wire.safety.tts import TtsSai

CLOCKS = [(5000, 70), (2**32 - 150, 9), (9, 2**32 - 150), (2**32 - 1, 2**31)]


def relay(sender, receiver, now):
    while sender.outbox:
        receiver.receive(sender.outbox.pop(0), now)


def machines(messages=5, clocks=CLOCKS[0], transit=0.0, **settings):
    made = SaiSettings("TTS", **{"extra_delay_s": 0, **settings})
    ends = TtsSai(made, True, 0, 65533, clocks[0]), TtsSai(made, False, 0, 65534, clocks[1])
    for number in range(messages):
        relay(ends[number % 2], ends[1 - number % 2], transit * (number + 1))
    return ends


def run(sai, until):
    while sai.deadline <= until:
        sai.poll(sai.deadline)


@pytest.mark.parametrize("clocks", CLOCKS)
def test_start_up_and_data_with_clocks_that_wrap_meanwhile(clocks):
    ends = machines(clocks=clocks, transit=0.4)
    for sender, receiver in (ends, ends[::-1]):
        assert receiver.up
        for now in (3, 4, 5):
            receiver.receive(sender.wrap(b"x", now), now + 0.1)
        assert (receiver.take_data(), receiver.faults) == ([b"x"] * 3, [])


@pytest.mark.parametrize("clocks", CLOCKS)
@pytest.mark.parametrize(
    ("transit", "extra", "accepted"),
    [(0, 0, 1), (-0.01, 0, 0), (3, 0, 1), (3.01, 0, 0), (-0.03, 0.03, 1), (2.97, 0.03, 1), (2.98, 0.03, 0)],
)
def test_the_age_window(clocks, transit, extra, accepted):
    ends = machines(clocks=clocks, extra_delay_s=extra)
    for sender, receiver in (ends, ends[::-1]):
        receiver.receive(sender.wrap(b"x", 1), 1 + transit)
        assert (len(receiver.take_data()), len(receiver.faults)) == (accepted, 1 - accepted)


def test_two_old_messages_in_a_row_release():
    initiator, responder = machines()
    responder.receive(initiator.wrap(b"x", 1), 5)
    with pytest.raises(Released, match="aged 4 s"):
        responder.receive(initiator.wrap(b"x", 1), 5)


@pytest.mark.parametrize(
    ("low", "high", "valid"), [(0, 49, 1), (0, 50, 0), (0, -49, 1), (0, -50, 0), (1, 0, 0)]
)
def test_the_initiator_judges_the_estimate_and_says_so(low, high, valid):
    initiator, responder = machines(3)
    estimate = decode_sai(responder.outbox.pop())
    minimum, maximum = decode_estimate(estimate)
    responder.outbox.append(
        encode_sai(estimate._replace(body=encode_estimate(minimum + low, maximum + high)))
    )
    for sender, receiver in ((responder, initiator), (initiator, responder)):
        if valid:
            relay(sender, receiver, 0)
        else:
            with pytest.raises(Released, match="clock offset"):
                relay(sender, receiver, 0)
        assert receiver.up == valid


@pytest.mark.parametrize("messages", range(5))
def test_each_start_up_message_has_a_time_limit(messages):
    waiting = machines(messages)[1 - messages % 2]
    run(waiting, 2.99)
    with pytest.raises(Released, match=f"no {kinds.NAMES[messages + 1]} within 3 s"):
        run(waiting, 3)


def test_data_before_the_end_of_start_up_releases():
    initiator, responder = machines(3)
    with pytest.raises(Released, match="TTS data came instead of OffsetEnd"):
        responder.receive(initiator.wrap(b"x", 0), 0)


def test_an_answer_must_repeat_our_time_stamp():
    initiator, responder = machines(1)
    with pytest.raises(Released, match="does not repeat"):
        initiator.receive(encode_sai(decode_sai(responder.outbox[0])._replace(peer_sent_at=1)), 0)


def test_a_refresh_moves_only_the_requesters_offsets():
    initiator, responder = machines(offset_refresh_s=10)
    run(initiator, 9.9)
    assert initiator.outbox == []
    run(initiator, 10)
    relay(initiator, responder, 10.2)
    relay(responder, initiator, 10.5)
    assert (initiator.min_offset, initiator.max_offset) == (4930 - 20, 4930 + 30)
    assert (responder.min_offset, responder.max_offset) == (-4930, -4930)
    run(initiator, 19.9)
    assert initiator.outbox == initiator.faults == initiator.take_data() == []


def test_an_unanswered_refresh_is_repeated_at_once_and_then_releases():
    initiator, _ = machines(offset_refresh_s=10)
    for until, requests in ((12.99, 1), (13, 2), (15.99, 2)):
        run(initiator, until)
        assert len(initiator.outbox) == requests
    with pytest.raises(Released, match="offset refresh not answered"):
        run(initiator, 16)


def test_a_reply_taken_for_a_request_starts_no_endless_exchange():
    initiator, responder = machines()
    initiator.outbox.append(initiator.wrap(b"", 1))
    for _ in range(3):
        relay(initiator, responder, 1)
        relay(responder, initiator, 1)
    assert initiator.outbox == responder.outbox == []


@pytest.mark.parametrize(
    ("announce", "margin", "watched"), [(True, 2, True), (True, None, False), (False, 2, False)]
)
def test_silence_is_watched_only_if_a_period_was_announced(announce, margin, watched):
    initiator, responder = machines(announce_cycle=announce, silence_margin_s=margin)
    run(responder, 2.4)
    responder.receive(initiator.wrap(b"x", 2.4), 2.4)
    run(responder, 4.89)
    assert responder.faults == []
    run(responder, 7.39)
    assert len(responder.faults) == watched
    if watched:
        with pytest.raises(Released, match="silence"):
            run(responder, 7.41)
