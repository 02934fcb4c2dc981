from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rbc_core.wire.errors import DecodeError
from rbc_core.wire.radio import (
    Direction,
    decode,
    decode_packet,
    describe,
    encode,
    encode_packet,
    explain,
    flat_fields,
)
from rbc_core.wire.radio.construct_form import flatten, message_struct
from rbc_core.wire.radio.flat import flat_width
from tests.radio.generated import EVERY_MESSAGE, EVERY_PACKET, pack, random_message, random_packet

every_message = pytest.mark.parametrize(("direction", "nid"), EVERY_MESSAGE)
every_packet = pytest.mark.parametrize(("direction", "nid"), EVERY_PACKET)


def samples(make, direction, nid, count):
    rng = Random(f"{direction} {nid}")
    return [make(rng, direction, nid) for _ in range(count)]


def with_true_length(data):
    """Gets damaged bytes past the check of L_MESSAGE."""
    if len(data) < 3:
        return data
    return bytes([data[0], len(data) >> 2, (len(data) & 3) << 6 | data[2] & 0x3F]) + data[3:]


def assert_construct_agrees(message, direction):
    data = encode(message, direction, strict=False)
    struct = message_struct(direction, len(message.packets))
    parsed = struct.parse(data)
    expected = [
        (name, int(item))
        for name, value in flat_fields(message, direction)
        for item in (value if isinstance(value, str) else [value])
    ]
    assert list(flatten(parsed)) == expected
    assert struct.build(parsed) == data


def assert_whole_or_refused(data, direction, read=decode, write=encode):
    try:
        item = read(data, direction)
    except DecodeError as error:
        assert error.unit == "bit"
        assert error.field
        assert 0 <= error.offset <= len(data) * 8
        return
    padding_bits = len(data) * 8 - sum(map(flat_width, flat_fields(item, direction)))
    assert 0 <= padding_bits < 8
    assert int.from_bytes(write(item, direction)) >> padding_bits == int.from_bytes(data) >> padding_bits


@every_message
def test_message_round_trip(direction, nid):
    for message in samples(random_message, direction, nid, 30):
        for padding in (0, 1):
            data = encode(message, direction, padding=padding)
            assert data == pack(flat_fields(message, direction), str(padding))
            assert decode(data, direction) == message
        assert describe(decode(data, direction), direction).isprintable()
        assert explain(message, direction)[-1].bit <= len(data) * 8


@every_packet
def test_packet_round_trip(direction, nid):
    for packet in samples(random_packet, direction, nid, 30):
        data = encode_packet(packet, direction)
        assert data == pack(flat_fields(packet, direction))
        assert decode_packet(data, direction) == packet


@every_message
def test_construct_agrees_on_message(direction, nid):
    for message in samples(random_message, direction, nid, 8):
        assert_construct_agrees(message, direction)


@every_packet
def test_construct_agrees_on_packet(direction, nid):
    carrier = random_message(Random(0), direction, 24 if direction is Direction.TO_TRAIN else 155)
    assert_construct_agrees(carrier.replace(packets=samples(random_packet, direction, nid, 10)), direction)


@every_message
def test_cut_or_lengthened_message_is_refused(direction, nid):
    for message in samples(random_message, direction, nid, 4):
        data = encode(message, direction)
        for wrong in [data[:length] for length in range(len(data))] + [data + b"\0", data + b"\xff"]:
            with pytest.raises(DecodeError):
                decode(wrong, direction)
            assert_whole_or_refused(with_true_length(wrong), direction)


@every_packet
def test_cut_or_lengthened_packet_is_refused(direction, nid):
    for packet in samples(random_packet, direction, nid, 5):
        data = encode_packet(packet, direction)
        for wrong in [data[:length] for length in range(len(data))] + [data + b"\0"]:
            with pytest.raises(DecodeError):
                decode_packet(wrong, direction)


def bit_flips(data):
    return [(int.from_bytes(data) ^ 1 << bit).to_bytes(len(data)) for bit in range(len(data) * 8)]


@every_message
def test_message_with_a_flipped_bit(direction, nid):
    for message in samples(random_message, direction, nid, 2):
        for data in bit_flips(encode(message, direction)):
            assert_whole_or_refused(data, direction)


@every_packet
def test_packet_with_a_flipped_bit(direction, nid):
    for packet in samples(random_packet, direction, nid, 2):
        for data in bit_flips(encode_packet(packet, direction)):
            assert_whole_or_refused(data, direction, decode_packet, encode_packet)


@every_message
def test_random_bytes_behind_a_sound_number_and_length(direction, nid):
    rng = Random(nid)
    for _ in range(200):
        data = bytes([nid]) + rng.randbytes(rng.randint(0, 40))
        assert_whole_or_refused(with_true_length(data), direction)


@given(st.binary(max_size=1100), st.sampled_from(Direction))
def test_arbitrary_bytes(data, direction):
    assert_whole_or_refused(data, direction)
    assert_whole_or_refused(data, direction, decode_packet, encode_packet)
