"""The EC machine against a scripted peer. The rules that both modes share are tested here too."""

import pytest

from rbc_core.links import SaiSettings
from rbc_core.wire.safety import sai_messages as kinds
from rbc_core.wire.safety.ec import EcSai
from rbc_core.wire.safety.release import Released
from rbc_core.wire.safety.sai_messages import SaiMessage, decode_sai, encode_sai


class Bench:
    """Our cycle lasts one second. The peer's counters start just short of their wrap."""

    def __init__(self, initiator=True, peer_ms=1000, started=True, **settings):
        self.sai = EcSai(
            SaiSettings(cycle_s=1, **{"ec_alarm": 3, **settings}), initiator, 0, 65534, 2**32 - 2
        )
        self.now, self.sequence = 0, 65532
        if started:
            self.hear(0, kinds.EC_START_BODY.pack(1, peer_ms), kinds.EC_START)

    def hear(self, counter, body=b"", kind=kinds.EC_DATA, step=1):
        sequence = (self.sequence + step) % 65536
        self.sequence += max(step, 0)
        message = SaiMessage(kind, sequence, 0, 0, 0, (counter - 2) % 2**32, body)
        self.sai.receive(encode_sai(message), self.now)
        return self.sai.take_data()

    def end_cycle(self, after=1):
        self.now += after
        assert self.sai.poll(self.now)
        filler = self.sai.filler(self.now)
        return filler and decode_sai(filler)

    def run(self, cycles, lag=0):
        sent = []
        for _ in range(cycles):
            self.hear(max(int(self.now) - lag, 0))
            sent.append(self.end_cycle())
        return sent


def test_our_counter_follows_cycles_and_our_sequence_number_messages_across_the_wrap():
    bench = Bench()
    sent = [decode_sai(data) for data in bench.sai.outbox] + bench.run(3)
    assert [message.sequence for message in sent] == [65534, 65535, 0, 1, 2]
    assert [message.counter for message in sent] == [2**32 - 2, 2**32 - 2, 2**32 - 1, 0, 1]
    assert (sent[0].kind, sent[0].body.hex()) == (kinds.EC_START, "0000000103e8")
    assert {message[2:5] for message in sent} == {(0, 0, 0)}


@pytest.mark.parametrize(
    ("step", "delivered", "faults"), [(1, 1, 0), (2, 1, 1), (3, 1, 1), (0, 0, 1), (-1, 0, 1)]
)
def test_sequence_steps_that_are_survived(step, delivered, faults):
    bench = Bench()
    bench.hear(0)
    assert (len(bench.hear(0, b"x", step=step)), len(bench.sai.faults)) == (delivered, faults)
    assert bench.hear(0, b"next") == [b"next"]


@pytest.mark.parametrize("window", [1, 3])
def test_a_step_beyond_the_window_releases(window):
    with pytest.raises(Released, match=f"a step of more than {window}"):
        Bench(sequence_window=window, successive_errors=9).hear(0, step=window + 1)


@pytest.mark.parametrize("limit", [1, 2, 4])
def test_only_errors_in_a_row_release(limit):
    bench = Bench(successive_errors=limit)
    for _ in range(2):
        bench.hear(0)
        for _ in range(limit - 1):
            bench.hear(0, step=0)
    with pytest.raises(Released, match=f"error {limit} in a row"):
        bench.hear(0, step=2)


@pytest.mark.parametrize(("peer_ms", "silent_cycles"), [(1000, 3), (500, 2), (2000, 6), (700, 3)])
def test_silence_raises_the_alarm_after_so_many_of_the_peers_cycles(peer_ms, silent_cycles):
    bench = Bench(peer_ms=peer_ms)
    for _ in range(silent_cycles):
        bench.end_cycle()
    with pytest.raises(Released, match="EC alarm"):
        bench.end_cycle()


def test_late_data_is_delivered_below_the_alarm_and_dropped_at_it():
    bench = Bench()
    bench.run(5, lag=2)
    assert (bench.sai.pace.state, bench.hear(3, b"late")) == (2, [b"late"])
    bench.end_cycle()
    assert bench.hear(3, b"too late") == []
    with pytest.raises(Released, match="EC alarm"):
        bench.end_cycle()


def test_fresher_data_in_the_same_cycle_frees_what_was_held():
    bench = Bench()
    bench.run(5, lag=2)
    assert bench.hear(2, b"old") == []
    assert bench.hear(5, b"new") == [b"old", b"new"]


@pytest.mark.parametrize(("lead", "state"), [(1, 0), (2, 2)])
def test_a_lead_at_the_limit_becomes_the_new_expectation(lead, state):
    bench = Bench(ec_lead_limit=2)
    bench.hear(lead)
    bench.end_cycle()
    bench.run(1)
    assert bench.sai.pace.state == state


def test_a_lasting_lag_is_stepped_down_and_checked_by_a_delay_test():
    bench = Bench(ec_drift_s=5)
    assert {message.kind for message in bench.run(7, lag=2)} == {kinds.EC_DATA}
    assert bench.sai.pace.state == 2
    assert bench.run(1, lag=2)[0].kind == kinds.EC_DATA_WANTING_ACK
    bench.run(1, lag=2)
    assert bench.sai.pace.state == 1


@pytest.mark.parametrize("rate", [0.98, 1.02])
def test_a_peer_whose_clock_drifts_stays_connected(rate):
    bench, kind = Bench(), kinds.EC_DATA
    for _ in range(1000):
        assert bench.hear(int(bench.now * rate), b"x", kind) == [b"x"]
        kind = (
            kinds.EC_DATA_WITH_ACK if bench.end_cycle().kind == kinds.EC_DATA_WANTING_ACK else kinds.EC_DATA
        )
    assert abs(bench.sai.pace.lag) <= 2
    assert bench.sai.faults == []


def test_an_unanswered_delay_test_is_repeated_at_once_and_then_releases():
    bench = Bench(ec_delay_test_s=10)
    asked = [at for at, message in enumerate(bench.run(15), 1) if message.kind == kinds.EC_DATA_WANTING_ACK]
    assert asked == [10, 13]
    with pytest.raises(Released, match="delay test not answered within 3 s"):
        bench.run(1)


def test_an_answered_delay_test_clears_the_count_of_failed_ones():
    bench = Bench(ec_delay_test_s=10)
    bench.run(15)
    assert bench.hear(15, b"x", kinds.EC_DATA_WITH_ACK) == [b"x"]
    bench.run(10)
    assert len(bench.sai.faults) == 2


def test_a_delay_test_is_answered_once_in_the_next_message():
    bench = Bench()
    assert bench.hear(0, b"x", kinds.EC_DATA_WANTING_ACK) == [b"x"]
    assert [message.kind for message in bench.run(2)] == [kinds.EC_DATA_WITH_ACK, kinds.EC_DATA]


def test_the_responder_is_up_after_first_data_and_its_first_cycle():
    bench = Bench(initiator=False)
    assert (bench.hear(0, b"early"), bench.sai.up) == ([], False)
    bench.end_cycle()
    assert (bench.sai.take_data(), bench.sai.up) == ([b"early"], True)
    slow = Bench(initiator=False)
    assert (slow.end_cycle().kind, slow.sai.up) == (kinds.EC_DATA, False)
    assert (slow.hear(70, b"first"), slow.sai.up) == ([b"first"], True)


@pytest.mark.parametrize(("initiator", "started"), [(True, False), (False, False), (False, True)])
def test_start_up_timers(initiator, started):
    bench = Bench(initiator, started=started, answer_s=2.5)
    bench.end_cycle()
    bench.end_cycle()
    assert bench.sai.deadline == 2.5
    bench.sai.poll(2.49)
    with pytest.raises(Released, match=f"no EC {'data' if started else 'start'} within 2.5 s"):
        bench.sai.poll(2.5)


@pytest.mark.parametrize(
    ("started", "message", "cause"),
    [
        (False, {"body": kinds.EC_START_BODY.pack(2, 500), "kind": kinds.EC_START}, "version is 2"),
        (False, {"body": kinds.EC_START_BODY.pack(1, 0), "kind": kinds.EC_START}, "period of 0"),
        (False, {"body": b"", "kind": kinds.EC_START}, "body at byte 19"),
        (False, {}, "EC data came instead of EC start"),
        (False, {"body": bytes(4), "kind": kinds.OFFSET_START}, "OffsetStart came instead of EC start"),
        (True, {"step": 2}, "at start-up"),
        (True, {"kind": kinds.TTS_DATA}, "TTS data came instead of EC data"),
    ],
)
def test_anything_wrong_at_start_up_releases(started, message, cause):
    with pytest.raises(Released, match=cause):
        Bench(initiator=False, started=started).hear(0, **message)


def test_our_own_stall_is_not_held_against_the_peer_but_its_silence_afterwards_is():
    bench = Bench()
    bench.run(2)
    assert bench.end_cycle(after=20).counter == 20
    bench.end_cycle()
    with pytest.raises(Released, match="EC alarm"):
        bench.end_cycle()


def test_a_stall_does_not_excuse_a_peer_that_stays_behind():
    bench = Bench()
    bench.run(2)
    bench.end_cycle(after=20)
    with pytest.raises(Released, match="EC alarm"):
        bench.run(2, lag=19)


def test_a_dead_peer_is_found_even_if_every_cycle_is_late():
    bench = Bench()
    with pytest.raises(Released, match="EC alarm"):
        for _ in range(4):
            bench.end_cycle(after=5)


def test_a_stall_stretches_the_wait_for_an_answer_but_only_once():
    bench = Bench(started=False)
    bench.sai.poll(10)
    bench.sai.poll(11)
    with pytest.raises(Released, match="no EC start"):
        bench.sai.poll(20)
