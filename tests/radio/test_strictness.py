import pytest

from rbc_core.wire.errors import DecodeError, EncodeError
from rbc_core.wire.radio import Direction, Message, Packet, decode, decode_packet, encode, encode_packet
from tests.radio.examples import (
    GRADIENTS,
    MA,
    POSITION,
    SPEEDS,
    TRAIN_DATA,
    TSR,
    text_packet,
    to_rbc,
    to_track,
    to_train,
)

TO_TRAIN, TO_TRACK, BETWEEN_RBCS = Direction
REVOCATION = Packet(66, Q_DIR=1, NID_TSR=130)
FOREIGN = Packet(44, Q_DIR=1, NID_XUSER=1, REST="101")


def of_length(length):
    return to_train(24, FOREIGN.replace(REST="1" * (length * 8 - 75 - 32)))


def route_info(*more):
    return to_rbc(221, MA, GRADIENTS, SPEEDS, *more, Q_RRIMACHANGE=1, Q_MATIMER=0)


WRONG = [
    (to_train(99), TO_TRAIN, "NID_MESSAGE", 0, "message 99 is not defined to the train"),
    (to_track(158), TO_TRACK, "NID_MESSAGE", 0, "not defined"),
    (to_rbc(208), BETWEEN_RBCS, "NID_NRBCMESSAGE", 0, "not defined between RBCs"),
    (to_train(24, L_MESSAGE=11), TO_TRAIN, "L_MESSAGE", 8, "says 11 bytes, but the message has 10"),
    (of_length(501), TO_TRAIN, "L_MESSAGE", 8, "over the limit of 500"),
    (to_train(41, TSR), TO_TRAIN, "L_MESSAGE", 8, "takes 10 and carries no packets"),
    (to_train(24, TSR.replace(V_TSR=121)), TO_TRAIN, "V_TSR", 139, "121 is a spare value (packet 65)"),
    (to_train(24, TSR.replace(Q_DIR=3)), TO_TRAIN, "Q_DIR", 83, "spare"),
    (to_track(136, POSITION.replace(M_MODE=15)), TO_TRACK, "M_MODE", 181, "spare"),
    (to_rbc(206, T_RBCCONF=1, Q_RRICONFSTATUS=3), BETWEEN_RBCS, "Q_RRICONFSTATUS", 155, "spare"),
    (to_train(24, TSR.replace(L_PACKET=72)), TO_TRAIN, "L_PACKET", 85, "the fields take 71"),
    (to_train(24, TSR.replace(L_PACKET=70)), TO_TRAIN, "V_TSR", 139, "L_PACKET 70 runs out"),
    (to_train(24, TSR.replace(L_PACKET=0)), TO_TRAIN, "L_PACKET", 85, "less than the packet's header"),
    (to_train(24, TSR.replace(L_PACKET=900)), TO_TRAIN, "L_PACKET", 85, "only 77 are left"),
    (to_train(24, Packet(200, Q_DIR=1, REST="11")), TO_TRAIN, "NID_PACKET", 75, "200 is not defined"),
    (to_train(3), TO_TRAIN, "NID_PACKET", 75, "needs packet 15"),
    (to_train(3, GRADIENTS, MA), TO_TRAIN, "NID_PACKET", 75, "needs packet 15 here, but has packet 21"),
    (to_track(129, POSITION), TO_TRACK, "NID_PACKET", 188, "needs packet 11"),
    (to_train(24, MA), TO_TRAIN, "NID_PACKET", 75, "packet 15 is not allowed"),
    (to_train(3, MA, MA.replace(Q_DIR=0)), TO_TRAIN, "NID_PACKET", 141, "repeated"),
    (to_track(136, POSITION, POSITION), TO_TRACK, "NID_PACKET", 188, "repeated"),
    (to_train(24, GRADIENTS, GRADIENTS), TO_TRAIN, "NID_PACKET", 129, "repeated"),
    (to_train(24, TSR, TSR), TO_TRAIN, "NID_PACKET", 146, "the same NID_TSR 130"),
    (to_train(24, REVOCATION, REVOCATION), TO_TRAIN, "NID_PACKET", 106, "the same NID_TSR 130"),
    (to_rbc(201, M_MODE=0), BETWEEN_RBCS, "NID_PACKET", 127, "needs packet 11"),
    (to_rbc(201, TRAIN_DATA, M_MODE=11, Q_MASTERENGINE=0), BETWEEN_RBCS, "NID_PACKET", 128, "not allowed"),
    (route_info(GRADIENTS.replace(Q_DIR=0)), BETWEEN_RBCS, "NID_PACKET", 343, "repeated"),
]


@pytest.mark.parametrize(("message", "direction", "field", "offset", "cause"), WRONG)
def test_wrong_message_can_be_sent_only_on_purpose_and_is_refused(message, direction, field, offset, cause):
    with pytest.raises(EncodeError):
        encode(message, direction)
    with pytest.raises(DecodeError) as caught:
        decode(encode(message, direction, strict=False), direction)
    layer = "RBC-RBC" if direction is BETWEEN_RBCS else "radio"
    assert str(caught.value).startswith(f"{layer}: {field} at bit {offset}: ")
    assert cause in caught.value.cause


@pytest.mark.parametrize(
    ("message", "direction"),
    [
        (of_length(500), TO_TRAIN),
        (to_train(3, MA, SPEEDS, GRADIENTS), TO_TRAIN),
        (to_train(24, GRADIENTS, GRADIENTS.replace(Q_DIR=0)), TO_TRAIN),
        (to_train(24, TSR, TSR.replace(NID_TSR=131), REVOCATION), TO_TRAIN),
        (to_train(24, TSR.replace(NID_TSR=255), TSR.replace(NID_TSR=255)), TO_TRAIN),
        (to_train(24, FOREIGN, FOREIGN), TO_TRAIN),
        (to_train(24, Packet(51, Q_DIR=1, Q_SCALE=1, Q_TRACKINIT=1, REST="0" * 15), TSR), TO_TRAIN),
        (to_train(24, GRADIENTS.replace(gradients=GRADIENTS.entries("gradients") * 32)), TO_TRAIN),
        (to_train(24, text_packet(bytes(255))), TO_TRAIN),
        (to_train(32, M_VERSION=48), TO_TRAIN),
        (route_info(TSR, TSR.replace(NID_TSR=131)), BETWEEN_RBCS),
    ],
)
def test_allowed(message, direction):
    assert decode(encode(message, direction), direction) == message


@pytest.mark.parametrize("strict", [True, False])
@pytest.mark.parametrize(
    ("packet", "field", "cause"),
    [
        (Packet(66, Q_DIR=1), "NID_TSR", "is missing (packet 66)"),
        (TSR.replace(D_TSR=32768), "D_TSR", "does not fit in 15"),
        (TSR.replace(D_TSR=-1), "D_TSR", "does not fit"),
        (TSR.replace(D_TSR=1.5), "D_TSR", "whole number"),
        (TSR.replace(D_TRS=1), "D_TRS", "not a field"),
        (TSR.replace(limits=[]), "limits", "not a field"),
        (MA.replace(D_DP=10), "D_DP", "its qualifier leaves it out"),
        (MA.replace(Q_DANGERPOINT=1), "D_DP", "is missing"),
        (MA.replace(N_ITER=0), "N_ITER", "computed"),
        (MA.replace(sections=3), "sections", "must be a list"),
        (MA.replace(sections=[{"L_SECTION": 1, "Q_SECTIONTIMER": 0, "G_A": 1}]), "G_A", "not a field"),
        (GRADIENTS.replace(gradients=[]), "gradients", "takes 1 to 32"),
        (GRADIENTS.replace(gradients=GRADIENTS.entries("gradients") * 33), "gradients", "takes 1 to 32"),
        (text_packet(bytes(256)), "L_TEXT", "does not fit"),
        (text_packet("plain"), "X_TEXT", "must be bytes"),
        (FOREIGN.replace(REST="1_0"), "REST", "0 and 1"),
        (FOREIGN.replace(REST="0" * 8160), "L_PACKET", "does not fit"),
    ],
)
def test_what_has_no_bits_is_never_encoded(packet, field, cause, strict):
    with pytest.raises(EncodeError) as caught:
        encode_packet(packet, TO_TRAIN, strict)
    assert caught.value.field == field
    assert cause in caught.value.cause


def test_lists_must_hold_the_right_things():
    with pytest.raises(EncodeError, match="regions"):
        Packet(3, regions=[794])
    with pytest.raises(EncodeError, match="packets"):
        Message(24, packets=[{"NID_PACKET": 65}])


def test_huge_input_is_refused_with_its_true_length():
    with pytest.raises(DecodeError, match="the message has 1000010"):
        decode(encode(to_train(24), TO_TRAIN) + bytes(1_000_000), TO_TRAIN)
    with pytest.raises(DecodeError, match="1000000 more byte"):
        decode_packet(encode_packet(TSR, TO_TRAIN) + bytes(1_000_000), TO_TRAIN)
