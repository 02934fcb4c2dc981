"""Bits and lengths that are written out here, so that a slip in the tables cannot cancel itself."""

from pathlib import Path
from random import Random
from typing import get_args

import pytest

from rbc_core.wire import radio
from rbc_core.wire.radio import VARIABLES, Direction, decode, encode, flat_fields
from rbc_core.wire.radio.languages import LANGUAGES
from rbc_core.wire.radio.layout import Repeated, Run, When, all_parts
from rbc_core.wire.radio.records import SpecialDistance, SpecialSpeed
from rbc_core.wire.radio.variable import Unit
from rbc_core.wire.radio.variables import SECOND_KEYS
from tests.radio import examples
from tests.radio.examples import GRADIENTS, MA, POSITION, SPEEDS, TRAIN_DATA, to_rbc, to_track, to_train
from tests.radio.generated import random_message, random_packet

TO_TRAIN, TO_TRACK, BETWEEN_RBCS = Direction

BITS = {
    "movement authority": (
        to_train(3, MA),
        TO_TRAIN,
        f"{3:08b} {18:010b} {100:032b} 1 {794:010b} {2053:014b}"
        f"{15:08b} 01 {66:013b} 01 0000000 1111111111 00000 {8000:015b} 0 0 0 0",
    ),
    "nested lists": (
        to_train(24, SPEEDS),
        TO_TRAIN,
        f"{24:08b} {22:010b} {100:032b} 1 {794:010b} {2053:014b} {27:08b} 01 {97:013b} 10"
        f"{0:015b} {70:07b} 0 00001 0001 {50:07b} 00001 {800:015b} 1111111 0 00000",
    ),
    "position report": (
        to_track(136, POSITION),
        TO_TRACK,
        f"{136:08b} {24:010b} {100:032b} {90:024b} {0:08b} {114:013b} 00 {794:010b} {2053:014b}"
        f"{1234:015b} 01 01 {32767:015b} {50:015b} 00 {60:07b} 01 0000 011",
    ),
    "route information request": (
        to_rbc(202, D_REMAINDISTANCE=20000, N_REMAINEOAINTERVALS=31, N_REMAINTSR=10, Q_ADDRESTRICTIONS=0),
        BETWEEN_RBCS,
        f"{202:08b} {19:010b} {794:010b} {1:014b} {90:024b} {795:010b} {2053:014b} {1000:032b} 1"
        f"{20000:015b} 11111 01010 0",
    ),
}
# fmt: off
MESSAGE_BYTES = {
    TO_TRAIN: {6: 10, 8: 14, 15: 13, 16: 10, 18: 10, 27: 14, 32: 11, 34: 14, 38: 10, 39: 10, 43: 10, 45: 10},
    TO_TRACK: {146: 14, 154: 10, 155: 10, 156: 10},
    BETWEEN_RBCS: {203: 16, 204: 16, 205: 20, 206: 20, 222: 16, 223: 16},
}
PACKET_BITS = {
    TO_TRAIN: {39: 48, 42: 113, 45: 47, 57: 49, 65: 71, 66: 31, 71: 56, 131: 129, 138: 55, 139: 47, 140: 55},
    TO_TRACK: {4: 29, 9: 45},
}
# fmt: on


@pytest.mark.parametrize(("message", "direction", "bits"), BITS.values(), ids=BITS)
def test_bits(message, direction, bits):
    bits = bits.replace(" ", "")
    bits += "0" * (-len(bits) % 8)
    data = int(bits, 2).to_bytes(len(bits) // 8)
    assert encode(message, direction) == data
    assert decode(data, direction) == message


def test_fixed_lengths():
    for direction, lengths in MESSAGE_BYTES.items():
        found = {nid: len(encode(random_message(Random(0), direction, nid), direction)) for nid in lengths}
        assert found == lengths
    for direction, lengths in PACKET_BITS.items():
        packets = [random_packet(Random(0), direction, nid) for nid in lengths]
        assert {item.nid: dict(flat_fields(item, direction))["L_PACKET"] for item in packets} == lengths


@pytest.mark.parametrize(
    ("message", "length"),
    [
        (to_rbc(201, TRAIN_DATA, M_MODE=0), 31),
        (to_rbc(201, M_MODE=11, Q_MASTERENGINE=0), 16),
        (to_rbc(201, M_MODE=11, Q_MASTERENGINE=1, NID_ENGINE_LEADING=91), 19),
        (to_rbc(207, TRAIN_DATA), 30),
        (to_rbc(221, MA, GRADIENTS, SPEEDS, Q_RRIMACHANGE=0, Q_TDCHANGE=1, Q_MATIMER=0), 43),
        (to_rbc(224, MA), 24),
    ],
)
def test_handover_lengths(message, length):
    data = radio.encode_handover(message)
    assert len(data) == length
    assert radio.decode_handover(data) == message


def test_request_with_further_limits_takes_24_bytes():
    requests = [random_message(Random(seed), BETWEEN_RBCS, 202) for seed in range(20)]
    assert {(item["Q_ADDRESTRICTIONS"], len(encode(item, BETWEEN_RBCS))) for item in requests} == {
        (0, 19),
        (1, 24),
    }


def test_second_keys_flatten_to_wire_names():
    assert flat_fields(to_track(146, T_TRAIN_ANSWERED=7), TO_TRACK)[2:] == [
        ("T_TRAIN", 100),
        ("NID_ENGINE", 90),
        ("T_TRAIN", 7),
    ]
    fields = flat_fields(examples.text_packet(b"A"), TO_TRAIN)
    assert [value for name, value in fields if name == "M_MODETEXTDISPLAY"] == [15, 6]
    assert fields[-4:] == [("NID_STM", 3), ("Q_TEXTCONFIRM", 0), ("L_TEXT", 1), ("X_TEXT", 65)]


def test_enums_and_tables_hold_the_same_numbers():
    assert set(LANGUAGES[TO_TRAIN].messages) == set(radio.ToTrain)
    assert set(LANGUAGES[TO_TRACK].messages) == set(radio.ToTrack)
    assert set(LANGUAGES[BETWEEN_RBCS].messages) == set(radio.BetweenRbcs)
    assert set(LANGUAGES[TO_TRAIN].packets) == set(radio.TrackPacket)
    assert set(LANGUAGES[TO_TRACK].packets) == set(radio.TrainPacket)


def own_keys(layout):
    for part in layout:
        if isinstance(part, When):
            yield from own_keys(part.layout)
        else:
            yield from part.keys if isinstance(part, Run) else [part.key]


def test_no_record_uses_a_key_twice():
    for language in LANGUAGES.values():
        layouts = [kind.layout for kind in language.messages.values()]
        layouts += [kind.head + kind.body for kind in language.packets.values()]
        layouts += [part.layout for top in layouts for part in all_parts(top) if hasattr(part, "layout")]
        for layout in layouts:
            keys = list(own_keys(layout))
            assert len(keys) == len(set(keys)), keys


def test_type_hints_name_every_variable_that_can_give_none():
    def with_special_values(*units):
        return {name for name, variable in VARIABLES.items() if variable.unit in units and variable.special}

    assert set(get_args(SpecialDistance)) == with_special_values(Unit.SCALED, Unit.METRES)
    assert set(get_args(SpecialSpeed)) == with_special_values(Unit.SPEED)


def test_the_guide_names_every_list_and_second_key_and_its_example_runs():
    guide = (Path(__file__).parents[2] / "docs" / "radio-language.md").read_text("utf-8")
    bodies = [kind.body for language in LANGUAGES.values() for kind in language.packets.values()]
    lists = {part.key for body in bodies for part in all_parts(body) if isinstance(part, Repeated)}
    assert [name for name in (*lists, *SECOND_KEYS) if f"`{name}`" not in guide] == []
    exec(guide.split("```python")[1].split("```")[0], {})
