"""The circuit-switched vector, which was derived from the same texts as our stack: it is no recording."""

import json
from random import Random

import pytest

from rbc_core.links import Identity, Key
from rbc_core.wire.circuit import t70
from rbc_core.wire.circuit.frames import Deframer, Kind, decode_frame, encode_frame
from rbc_core.wire.circuit.hdlc import Hdlc, HdlcSettings
from rbc_core.wire.circuit.tpdu import Kind as TpduKind
from rbc_core.wire.circuit.tpdu import decode_tpdu, encode_tpdu
from rbc_core.wire.circuit.transport import Transport
from rbc_core.wire.safety.masl import MaslInitiator, MaslResponder
from rbc_core.wire.safety.sapdu import MAX_RADIO_BYTES


class Fixed(Random):
    def __init__(self, digits):
        self.digits = digits

    def randbytes(self, count):
        return bytes.fromhex(self.digits)


@pytest.fixture(scope="module")
def vector(shared):
    return json.loads((shared / "vectors/rssp2/euroradio_csd_derived.json").read_bytes())


def of(vector, layer, direction):
    return [bytes.fromhex(each["hex"]) for each in vector[layer] if each["dir"] == direction]


def test_every_frame_and_tpdu_decodes_and_codes_back(vector):
    for each in vector["hdlc_frames"]:
        frame = decode_frame(bytes.fromhex(each["hex"]))
        assert (frame.kind.name.replace("INFO", "I"), encode_frame(frame).hex()) == (
            each["type"],
            each["hex"],
        )
    for each in vector["tpdus"]:
        tpdu = decode_tpdu(bytes.fromhex(each["hex"]))
        assert (tpdu.kind.name, encode_tpdu(tpdu).hex()) == (each["type"], each["hex"])


@pytest.mark.parametrize("direction", ["i2r", "r2i"])
def test_the_bytes_on_the_line_give_the_tpdus_and_are_cut_as_ours_are(vector, direction):
    deframer, reassembly = Deframer(), t70.Reassembly()
    line = b"".join(of(vector, "hdlc_frames", direction))
    frames = [decode_frame(each) for byte in line for each in deframer.feed(bytes([byte]))]
    segments = [frame.information for frame in frames if frame.kind is Kind.INFO]
    tpdus = of(vector, "tpdus", direction)
    assert list(filter(None, map(reassembly.take, segments))) == tpdus
    assert [
        each for tpdu in tpdus for each in t70.segments(tpdu, HdlcSettings().information_bytes)
    ] == segments


@pytest.mark.parametrize("direction", ["i2r", "r2i"])
def test_our_machines_take_the_call_and_authenticate_its_messages(vector, direction):
    caller, key = direction == "r2i", Key.from_hex(vector["kmac"])
    train, rbc = (Identity(vector[end]["id_type"], vector[end]["id"]) for end in ("initiator", "responder"))
    if caller:
        masl = MaslInitiator(train, rbc, key, Fixed(vector["rb"]), max_data_bytes=MAX_RADIO_BYTES)
    else:
        masl = MaslResponder(rbc, train, lambda _: key, Fixed(vector["ra"]), max_data_bytes=MAX_RADIO_BYTES)
    hdlc, reassembly = Hdlc(HdlcSettings(), caller, 0), t70.Reassembly()
    transport = Transport(decode_tpdu(of(vector, "tpdus", "i2r" if caller else "r2i")[0]).source)
    for each in vector["hdlc_frames"]:
        on_line = bytes.fromhex(each["hex"])
        if each["dir"] == direction:
            hdlc.receive(on_line, 0)
        elif each["type"] == "I":
            hdlc.send(decode_frame(on_line).information)
            assert on_line in hdlc.output(0)
    given = filter(None, map(transport.receive, filter(None, map(reassembly.take, hdlc.delivered))))
    first, second, *data = [each.data for each in given if each.kind not in (TpduKind.DR, TpduKind.DC)]
    masl.handshake(first)
    masl.handshake(second)
    assert [masl.unseal(each).hex() for each in data] == vector["payloads"][direction]
    assert [each.hex() for each in hdlc.urgent] == [vector["high_priority_r2i"]] * caller
    assert hdlc.fault is None
