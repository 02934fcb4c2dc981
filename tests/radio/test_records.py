import copy
import pickle

import pytest

from rbc_core.wire import radio
from rbc_core.wire.errors import EncodeError
from rbc_core.wire.radio import Direction, Packet, decode, describe, encode
from tests.radio.examples import GRADIENTS, MA, POSITION, SPEEDS, TRAIN_DATA, TSR, text_packet, to_train

TO_TRAIN, TO_TRACK, _ = Direction


@pytest.fixture(params=["built", "decoded"])
def either(request):
    """A message must read the same before and after the wire."""
    return lambda message: (
        message if request.param == "built" else decode(encode(message, TO_TRAIN), TO_TRAIN)
    )


def test_each_record_follows_its_own_scale(either):
    message = either(to_train(33, MA, SPEEDS, Q_SCALE=0, D_REF=-123))
    assert (message["D_REF"], message.metres("D_REF")) == (65536 - 123, -12.3)
    assert message.packet(15).metres("L_ENDSECTION") == 8000
    first, last = message.packet(27).entries("speeds")
    assert (last.metres("D_STATIC"), last.kmh("V_STATIC")) == (8000, None)
    assert first.kmh("V_STATIC") == 350
    assert first.entries("categories")[0].kmh("V_DIFF") == 250


def test_special_and_unscaled_distances():
    assert POSITION.metres("D_LRBG") == 123.4
    assert POSITION.metres("L_DOUBTOVER") is None
    assert TSR.replace(D_TSR=32767).metres("D_TSR") == 32767
    assert TRAIN_DATA.metres("L_TRAIN") == 400
    with pytest.raises(ValueError, match="not a distance"):
        TSR.metres("V_TSR")
    with pytest.raises(ValueError, match="not a speed"):
        TSR.kmh("D_TSR")


def test_absent_is_not_misspelt(either):
    packet = either(to_train(3, MA)).packet(15)
    assert (packet.get("D_DP"), packet.get("D_DP", 0), packet.get("V_LOA", 9)) == (None, 0, 0)
    assert packet.entries("sections") == []
    for ask, name in ((packet.get, "D_DANGER"), (packet.entries, "section"), (packet.entries, "speeds")):
        with pytest.raises(KeyError):
            ask(name)


def test_finding_packets(either):
    second = TSR.replace(NID_TSR=131)
    message = either(to_train(24, TSR, GRADIENTS, second))
    assert message.packet(radio.TrackPacket.TSR) == TSR
    assert message.all_packets(65) == [TSR, second]
    assert message.packet(27) is None


def test_messages_are_values(either):
    message = either(to_train(3, MA, SPEEDS))
    assert message.replace(T_TRAIN=101) != message
    assert message.replace(packets=[MA]) != message
    assert message.replace(T_TRAIN=101).replace(T_TRAIN=100) == message
    assert Packet(49, Q_DIR=1) != Packet(63, Q_DIR=1)
    assert SPEEDS.replace(Q_SCALE=1).entries("speeds")[1].metres("D_STATIC") == 800
    assert pickle.loads(pickle.dumps(message)) == copy.deepcopy(message) == message


def test_text(either):
    packet = either(to_train(24, text_packet(radio.encode_text("限速 80")))).packet(72)
    assert (packet.text_bytes, packet.text) == (b"\xcf\xde\xcb\xd9 80", "限速 80")
    assert radio.decode_text(b"A\xff") == "A\\xff"


def test_digits_and_identities():
    assert radio.encode_running_number("0123") == 0x0123FFFF
    assert radio.decode_running_number(0x0123FFFF) == "0123"
    assert radio.decode_running_number(0xA123FFFF) == "A123"
    assert radio.encode_phone_number("") == radio.STORED_PHONE_NUMBER
    assert radio.decode_phone_number(radio.encode_phone_number("008614900001")) == "008614900001"
    assert radio.split_lrbg(794 * 16384 + 2053) == (794, 2053)
    for wrong in ("G1234", "123456789", "１２"):
        with pytest.raises(EncodeError, match="NID_OPERATIONAL"):
            radio.encode_running_number(wrong)
    with pytest.raises(EncodeError, match="NID_BG"):
        radio.join_lrbg(1, 16384)


def test_describe(either):
    assert describe(either(to_train(24, SPEEDS)), TO_TRAIN) == (
        "message 24 (general message): T_TRAIN=1.00 s, M_ACK=1 (yes), NID_LRBG=794/2053"
        " | packet 27 (static speed profile): Q_DIR=1 (nominal), Q_SCALE=2 (10 m), speeds=["
        "D_STATIC=0 m, V_STATIC=350 km/h, Q_FRONT=0 (rear), categories=[NC_DIFF=1, V_DIFF=250 km/h]; "
        "D_STATIC=8000 m, V_STATIC=127 (end of profile), Q_FRONT=0 (rear)]"
    )
    assert "X_TEXT='限\\n\\x1b'" in describe(text_packet(radio.encode_text("限\n\x1b")), TO_TRAIN)
    assert "M_MODE=0 (FS), M_LEVEL=3 (CTCS-3)" in describe(POSITION, TO_TRACK)


def test_describe_takes_what_cannot_be_encoded():
    text = describe(to_train(99, TSR.replace(V_TSR=125, Q_SCALE=3, L_TSR=-1, ODD=1.5)), TO_TRAIN)
    for words in ("99 (undefined)", "125 (spare)", "1000 (no scale)", "-1 (out of range)", "ODD=1.5"):
        assert words in text
