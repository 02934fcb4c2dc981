import contextlib
import re
from datetime import UTC, datetime, timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rbc_core.alarms import AlarmKind
from rbc_core.line import Chainage, Direction, PointPosition
from rbc_core.wire.errors import DecodeError, EncodeError
from rbc_core.wire.ground import cbi, ctc, tsrs
from rbc_core.wire.ground.layers import End
from rbc_core.wire.ground.provisional import ProvisionalLayers

AREA = SimpleNamespace(
    circuits=("1DG", "IG"),
    stretches=("AB",),
    blocks=("B1", "B2"),
    routes=("X-XI",),
    disaster_areas=("D",),
    points=("1",),
    signals=("X",),
)
LAYERS = ProvisionalLayers()
CODECS = {
    "A": lambda end: LAYERS.cbi(end, "A", AREA),
    "B": lambda end: LAYERS.cbi(end, "B", AREA),
    "TSRS": LAYERS.tsrs,
    "CTC": LAYERS.ctc,
}


def bits(width):
    return st.integers(0, 2**width - 1)


def states(ids, state):
    return st.fixed_dictionaries(dict.fromkeys(ids, state))


direction = st.none() | st.sampled_from(Direction)
routes = states(AREA.routes, st.sampled_from(cbi.RouteState))
disasters = states(AREA.disaster_areas, st.booleans())
chainage = st.builds(Chainage, st.sampled_from(["", "MY", "改"]), bits(24), st.booleans())
extent = st.builds(tsrs.MainLineExtent, bits(8), chainage, chainage) | st.builds(
    tsrs.SidingExtent, bits(10), bits(6), bits(8)
)
restriction = st.builds(tsrs.Restriction, bits(16), bits(16), extent, st.sampled_from(tsrs.TsrReason))
numbers = st.lists(bits(16), max_size=60).map(tuple)
time = bits(42).map(lambda ms: datetime(1970, 1, 1, tzinfo=UTC) + timedelta(milliseconds=ms))
text = st.text(st.characters(codec="gb18030"), max_size=60)
distance = st.none() | st.integers(-(2**30), 2**30)

MESSAGES = [
    (
        "A",
        End.PEER,
        st.builds(
            cbi.Authorities,
            routes,
            states(AREA.blocks, st.builds(cbi.SectionAuthority, direction)),
            disasters,
        ),
    ),
    (
        "B",
        End.PEER,
        st.builds(
            cbi.RawStates,
            states(AREA.circuits, st.booleans()),
            states(AREA.stretches, direction),
            states(AREA.blocks, st.booleans()),
            routes,
            disasters,
            states(AREA.points, st.none() | st.sampled_from(PointPosition)),
            states(AREA.signals, st.sampled_from(cbi.Aspect)),
        ),
    ),
    ("A", End.RBC, st.builds(cbi.TrainInformation, *map(bits, (24, 32, 16, 16)))),
    ("TSRS", End.PEER, st.just(tsrs.TsrsLifeSign()) | st.builds(tsrs.Initialise, numbers)),
    ("TSRS", End.PEER, st.builds(tsrs.TsrCommand, restriction=restriction)),
    (
        "TSRS",
        End.RBC,
        st.builds(tsrs.TsrReply, number=bits(16)) | st.builds(tsrs.TsrStatus, in_force=numbers),
    ),
    (
        "CTC",
        End.PEER,
        st.builds(ctc.ClockTime, time) | st.builds(ctc.TextForDriver, bits(16), bits(24), text),
    ),
    (
        "CTC",
        End.PEER,
        st.builds(ctc.StopTrain, bits(16), bits(24)) | st.builds(ctc.LiftStop, bits(16), bits(24)),
    ),
    ("CTC", End.RBC, st.builds(ctc.RbcStatus, time, st.lists(bits(24), max_size=255).map(tuple))),
    ("CTC", End.RBC, st.builds(ctc.TrainEvent, engine=bits(24), running_number=bits(32))),
    ("CTC", End.RBC, st.builds(ctc.TrainReport, *map(bits, (24, 32, 16, 8, 8, 16, 24)), distance, distance)),
    (
        "CTC",
        End.RBC,
        st.builds(ctc.CommandFeedback, bits(16)) | st.builds(ctc.RbcAlarm, st.sampled_from(AlarmKind), text),
    ),
]
each_kind = pytest.mark.parametrize(
    ("link", "sender", "messages"), MESSAGES, ids=lambda value: str(value)[:8]
)


def encode(link, sender, message):
    (data,) = CODECS[link](sender).encode(message)
    return data


def decode(link, sender, data):
    return CODECS[link](End.RBC if sender is End.PEER else End.PEER).decode(data)


@each_kind
@given(data=st.data())
def test_every_message_comes_back_and_only_whole(link, sender, messages, data):
    message = data.draw(messages)
    wire = encode(link, sender, message)
    assert list(decode(link, sender, wire)) == [message]
    cut = data.draw(st.integers(0, len(wire) - 1))
    for damaged in (wire[:cut], wire + b"\0"):
        relabelled = damaged[:2] + max(len(damaged) - 4, 0).to_bytes(2) + damaged[4:]
        for each in (damaged, relabelled[: len(damaged)]):
            with pytest.raises(DecodeError):
                decode(link, sender, each)


@each_kind
@given(data=st.data())
def test_a_changed_byte_is_refused_or_read_as_what_it_says(link, sender, messages, data):
    wire = bytearray(encode(link, sender, data.draw(messages)))
    wire[data.draw(st.integers(0, len(wire) - 1))] = data.draw(bits(8))
    with contextlib.suppress(DecodeError):
        (message,) = decode(link, sender, bytes(wire))
        assert encode(link, sender, message) == wire


RAW = cbi.RawStates(
    {"1DG": False, "IG": True},
    {"AB": Direction.DOWN},
    {"B1": False, "B2": False},
    {"X-XI": cbi.RouteState.CALL_ON},
    {"D": False},
    {"1": PointPosition.NORMAL},
    {"X": cbi.Aspect.CALL_ON},
)
SET_80 = tsrs.TsrCommand(
    tsrs.TsrAction.SET,
    tsrs.TsrStage.VERIFY,
    tsrs.Restriction(7, 80, tsrs.MainLineExtent(1, Chainage("", 41250), Chainage("", 42000))),
)


def test_the_manuals_examples_are_what_is_sent():
    manual = (Path(__file__).parents[2] / "docs" / "ground-links.md").read_text(encoding="utf-8")
    manual = manual.partition("\n## CSM")[0]
    printed = [
        bytes.fromhex(line) for line in re.findall(r"^    ((?:[0-9A-F]{2} *)+)$", manual, re.MULTILINE)
    ]
    assert printed == [
        encode("B", End.PEER, RAW),
        encode("TSRS", End.PEER, SET_80),
        encode("CTC", End.RBC, ctc.TrainEvent(ctc.TrainChange.REGISTERED, 1001, 0x1234FFFF)),
    ]


@pytest.mark.parametrize(
    ("offset", "value", "field", "field_offset"),
    [
        (0, 2, "version", 0),
        (1, 0x01, "type", 1),
        (3, 99, "length", 2),
        (6, 0, "data_version", 4),
        (13, 9, "routes.'X-XI'", 13),
    ],
)
def test_an_error_names_layer_field_and_offset(offset, value, field, field_offset):
    wire = bytearray(encode("B", End.PEER, RAW))
    wire[offset] = value
    with pytest.raises(DecodeError) as caught:
        decode("B", End.PEER, bytes(wire))
    assert (caught.value.layer, caught.value.field, caught.value.offset) == ("CBI", field, field_offset)


@pytest.mark.parametrize(
    "message",
    [
        ctc.StopTrain(1, 1 << 24),
        ctc.TextForDriver(1, 1, "x" * 256),
        ctc.CommandFeedback(1, ctc.CommandResult.DONE),
    ],
)
def test_what_does_not_fit_or_is_not_ours_to_send_is_not_encoded(message):
    with pytest.raises(EncodeError):
        encode("CTC", End.PEER, message)
