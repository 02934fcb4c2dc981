from binascii import crc_hqx

import pytest
from cryptography.hazmat.decrepit.ciphers.algorithms import TripleDES
from cryptography.hazmat.primitives.ciphers import Cipher, modes
from hypothesis import given
from hypothesis import strategies as st

from rbc_core.links import Identity, Key, LinkSettings, SaiSettings
from rbc_core.runtime.base import Address
from rbc_core.wire.errors import DecodeError, EncodeError
from rbc_core.wire.safety import ale
from rbc_core.wire.safety import sai_messages as sai
from rbc_core.wire.safety.mac import TdesMac
from rbc_core.wire.safety.numbering import Numbering
from rbc_core.wire.safety.sapdu import Kind, SaPdu, decode_sapdu, encode_sapdu
from tests.safety.pairs import CBI, KEY, RBC

u8, u16, u24, u32 = (st.integers(0, 2**bits - 1) for bits in (8, 16, 24, 32))
eight, flag, zero = st.binary(min_size=8, max_size=8), st.booleans(), st.just(0)
identities, senders = st.builds(Identity, u8, u24), st.builds(Identity, st.integers(0, 7), u24)
offsets = st.integers(1 - 2**32, 2**32 - 1)
packets = st.builds(ale.Packet, u8, u8, u16, u8, u8, st.binary())
sapdus = st.one_of(
    st.builds(SaPdu, st.just(Kind.AU1), flag, senders, u8, eight),
    st.builds(SaPdu, st.just(Kind.AU2), flag, senders, u8, eight, mac=eight),
    st.builds(SaPdu, st.sampled_from([Kind.AU3, Kind.AR]), flag, mac=eight),
    st.builds(SaPdu, st.just(Kind.DT), flag, data=st.binary(min_size=1), mac=eight),
    st.builds(SaPdu, st.just(Kind.DI), flag, reason=u8, sub_reason=u8),
)
sai_bodies = {
    sai.OFFSET_START: st.binary(min_size=4, max_size=4),
    sai.OFFSET_ANSWER_1: st.binary(min_size=4, max_size=4),
    sai.OFFSET_ANSWER_2: st.just(b""),
    sai.OFFSET_ESTIMATE: st.builds(sai.encode_estimate, offsets, offsets),
    sai.OFFSET_END: st.sampled_from([b"\0", b"\1"]),
    sai.EC_START: st.binary(min_size=6, max_size=6),
}
sai_messages = st.one_of(
    st.builds(sai.SaiMessage, st.just(kind), u16, u32, u32, u32, u32 if kind > 127 else zero, body)
    for kind in sai.NAMES
    for body in [sai_bodies.get(kind, st.binary())]
)
codecs = pytest.mark.parametrize(
    ("values", "encode", "decode"),
    [
        (packets, lambda packet: ale.encode_packet(*packet), ale.decode_packet),
        (st.builds(ale.ConnectRequest, identities, identities, u8), ale.encode_request, ale.decode_request),
        (st.builds(ale.ConnectConfirm, identities), ale.encode_confirm, ale.decode_confirm),
        (sapdus, encode_sapdu, decode_sapdu),
        (sai_messages, sai.encode_sai, sai.decode_sai),
    ],
    ids=["ALE", "CR", "CC", "MASL", "SAI"],
)


@codecs
@given(st.data())
def test_round_trip(values, encode, decode, data):
    value = data.draw(values)
    assert decode(encode(value)) == value


@codecs
@given(st.data())
def test_damaged_and_arbitrary_bytes_are_refused_with_a_place_or_read_whole(values, encode, decode, data):
    valid, noise = encode(data.draw(values)), data.draw(st.binary(max_size=40))
    at = data.draw(st.integers(0, len(valid)))
    for candidate in (noise, valid[:at], valid + noise, valid[:at] + noise[:1] + valid[at + 1 :]):
        try:
            again = encode(decode(candidate))
        except DecodeError as error:
            assert error.layer in ("ALE", "MASL", "SAI")
            assert error.field
            assert 0 <= error.offset <= len(candidate) + ale.HEADER_BYTES
        else:
            is_keep_alive = decode is ale.decode_packet and candidate[7] >= 254
            assert again == candidate or (is_keep_alive and again[:8] == candidate[:8])


@given(st.lists(packets, max_size=5), st.integers(1, 30))
def test_the_framer_does_not_care_how_the_stream_is_split(sent, size):
    whole = [ale.encode_packet(*packet) for packet in sent]
    stream = b"".join(whole)
    for step in (1, size, len(stream) + 1):
        framer = ale.Framer()
        assert [p for at in range(0, len(stream), step) for p in framer.feed(stream[at : at + step])] == whole
        assert framer.pending == b""


@pytest.mark.parametrize("bit", range(80))
def test_any_wrong_header_bit_is_found_without_waiting_for_the_body(bit):
    header = int.from_bytes(ale.encode_packet(1, 0x1A, 7, 1, ale.DT, b"body")[:10]) ^ 1 << bit
    with pytest.raises(DecodeError, match="ALE: checksum at byte 8"):
        list(ale.Framer().feed(header.to_bytes(10)))


@pytest.mark.parametrize("length", [0, 7, 8 + ale.MAX_BODY_BYTES + 1])
def test_an_impossible_length_is_refused(length):
    header = length.to_bytes(2) + bytes(6)
    with pytest.raises(DecodeError, match="ALE: length at byte 0"):
        list(ale.Framer().feed(header + crc_hqx(header, 0xFFFF).to_bytes(2)))


def test_the_checksum_example_of_the_standard():
    assert ale.encode_packet(1, 0x1A, 3, 1, ale.DI, bytes(3))[:10].hex() == "000b011a0003010457a0"


@given(offsets, offsets)
def test_offset_estimates_keep_their_sign(low, high):
    message = sai.SaiMessage(sai.OFFSET_ESTIMATE, 0, 0, 0, 0, 0, sai.encode_estimate(low, high))
    assert sai.decode_estimate(message) == (low, high)


@pytest.mark.parametrize(
    "encode",
    [
        lambda: ale.encode_packet(1, 1, 65536, 1, 3, b""),
        lambda: ale.encode_packet(1, 1, 1, 1, 3, bytes(65010)),
        lambda: encode_sapdu(SaPdu(Kind.AU1, False, Identity(8, 1), random=bytes(8))),
        lambda: encode_sapdu(SaPdu(Kind.AR, True, data=b"x", mac=bytes(7))),
        lambda: sai.encode_sai(sai.SaiMessage(sai.EC_DATA, 0, 0, 0, 0, 2**32, b"")),
    ],
)
def test_what_does_not_fit_is_not_encoded(encode):
    with pytest.raises(EncodeError):
        encode()


@given(st.binary(min_size=24, max_size=24), st.lists(st.binary(min_size=1), min_size=2, max_size=4))
def test_the_reused_cipher_gives_the_mac_of_the_definition(key, messages):
    mac = TdesMac(Key(key))
    for message in messages:
        padded, chain = message + bytes(-len(message) % 8), 0
        for at in range(0, len(padded), 8):
            cipher = TripleDES(key if at + 8 == len(padded) else key[:8] * 3)
            block = (chain ^ int.from_bytes(padded[at : at + 8])).to_bytes(8)
            chain = int.from_bytes(Cipher(cipher, modes.ECB()).encryptor().update(block))
        assert mac(message) == chain.to_bytes(8)


@pytest.mark.parametrize("last", [0, 40000, 65535])
@pytest.mark.parametrize("step", [-1, 0, 1, 2, 32767, 32768])
def test_class_d_delivery_rules_hold_across_the_wrap(last, step):
    for rule, admitted in (("any_newer", 1 <= step <= 32767), ("next_only", step == 1), ("unchecked", True)):
        numbering = Numbering(rule)
        numbering.delivered = last
        assert numbering.admit((last + step) % 65536) == admitted


@pytest.mark.parametrize("text", [KEY.hex()[:-2], KEY.hex() + "0", KEY.hex()[:-1] + "g"])
def test_a_bad_key_is_refused_without_showing_it(text):
    with pytest.raises(ValueError, match="a key") as refusal:
        Key.from_hex(text)
    assert text[:8] not in str(refusal.value)


def test_a_key_shows_only_when_asked():
    settings = LinkSettings(RBC, CBI, KEY, True, (Address("127.0.0.1", 1),))
    assert Key.from_hex(" " + bytes(KEY).hex(" ").upper()) == KEY
    for shown in (repr(settings), f"{KEY}"):
        assert KEY.hex()[:8] not in shown
        assert bytes(KEY)[:4].decode() not in shown


@pytest.mark.parametrize(
    "wrong",
    [{"mode": "ec"}, {"cycle_s": 0}, {"cycle_s": 0.0015}, {"cycle_s": 66}, {"answer_s": float("nan")}],
)
def test_impossible_sai_settings_are_named(wrong):
    with pytest.raises(ValueError, match=next(iter(wrong))):
        SaiSettings(**wrong)


@pytest.mark.parametrize("wrong", [{"addresses": ()}, {"bind_hosts": ("a", "b")}, {"redial_s": 0}])
def test_impossible_link_settings_are_named(wrong):
    with pytest.raises(ValueError, match=next(iter(wrong))):
        LinkSettings(RBC, CBI, KEY, True, **{"addresses": (Address("127.0.0.1", 1),), **wrong})
