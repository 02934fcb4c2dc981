"""TCP reassembly."""

from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from rbc_core.runtime.base import Address
from rbc_tools.capture.segments import ACK, FIN, SYN, Segment
from rbc_tools.capture.tcp import reassemble

CALLER, CALLED = Address("192.0.2.1", 4000), Address("192.0.2.2", 30993)
TEXT = bytes(range(200))
FIRST = st.sampled_from([0, 1000, 2**32 - 50, 2**31 - 20])


def sent(first, start, end, at_s=0.0, flags=ACK):
    sequence = (first + (0 if flags & SYN else 1 + start)) % 2**32
    return Segment(at_s, 1, CALLER, CALLED, sequence, 0, flags, TEXT[start:end], end - start)


def chunks(segments):
    (stream,) = reassemble(segments)
    return list(stream.flows[CALLER].chunks())


@given(FIRST, st.sets(st.integers(1, 199)), st.lists(st.tuples(*[st.integers(0, 200)] * 2)), st.randoms())
def test_any_order_overlap_and_repetition_gives_each_byte_once(first, cuts, repeats, random):
    edges = [0, *sorted(cuts), 200]
    pieces = [*pairwise(edges), *map(sorted, repeats)]
    segments = [sent(first, 0, 0, flags=SYN), *(sent(first, *each) for each in pieces)]
    random.shuffle(segments)
    found = chunks(segments)
    assert b"".join(each.data for each in found) == TEXT
    assert not any(each.missed for each in found)


@given(FIRST)
def test_a_gap_is_measured_even_at_the_start_and_the_end(first):
    acknowledges = Segment(0, 1, CALLED, CALLER, 0, (first + 201) % 2**32, ACK, b"", 0)
    found = chunks([sent(first, 0, 0, flags=SYN), sent(first, 10, 50), sent(first, 80, 100), acknowledges])
    assert [(each.missed, each.data) for each in found] == [(10, TEXT[10:50]), (30, TEXT[80:100]), (100, b"")]


def test_bytes_are_not_had_before_those_in_front_of_them():
    found = chunks([sent(0, 0, 10, 1.0), sent(0, 20, 30, 2.0), sent(0, 10, 20, 5.0)])
    assert [each.at_s for each in found] == [1.0, 5.0, 5.0]


def test_a_packet_that_the_mirror_shows_twice_is_no_retransmission():
    (stream,) = reassemble([sent(0, 0, 10, at_s) for at_s in (1.0, 1.001, 1.3)])
    assert stream.flows[CALLER].retransmitted_s == [1.3]


def test_ports_that_are_used_again_are_another_stream():
    calls = [
        [sent(first, 0, 0, flags=SYN), sent(first, 0, 9), sent(first, 9, 9, flags=FIN)] for first in (5, 7)
    ]
    assert len(reassemble([*calls[0], *calls[1]])) == 2
