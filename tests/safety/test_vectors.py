"""Sessions recorded between two copies of an independent implementation."""

import json
import struct
from collections import defaultdict
from random import Random

import pytest

from rbc_core.links import MAX_RADIO_BYTES, Identity, Key, LinkSettings, SafeLink, SaiSettings
from rbc_core.runtime.virtual import VirtualRuntime
from rbc_core.wire.safety import ale, sai_messages
from rbc_core.wire.safety.mac import TdesMac, tdes_session_key
from rbc_core.wire.safety.masl import MaslInitiator, MaslResponder
from rbc_core.wire.safety.release import Released, user_release
from rbc_core.wire.safety.sai_messages import decode_sai, encode_sai
from rbc_core.wire.safety.sapdu import Kind, decode_sapdu, encode_sapdu, mac_input
from rbc_core.wire.safety.tts import TtsSai

GOOD = ["ec_single", "ec_dual", "ec_dual_link_loss", "ec_long", "tts_single", "tts_dual"]
BAD = ["neg_wrong_key", "neg_bad_mac", "neg_mac_length_bug"]
unhex = bytes.fromhex


@pytest.fixture
def load(shared):
    return lambda name: json.loads((shared / "vectors/rssp2" / f"{name}.json").read_text())


class Scripted(Random):
    """Draws the recorded random number, first sequence number and first counter or time stamp."""

    def __init__(self, random_hex, first_sequence=0, first_count=0):
        super().__init__(0)
        self.randbytes = lambda size: unhex(random_hex)
        self.getrandbits = {16: first_sequence, 32: first_count}.get


def identities(session):
    return [Identity(session[end]["id_type"], session[end]["id"]) for end in ("initiator", "responder")]


def sapdu_of(packet):
    return packet.body[{ale.CR: 9, ale.CC: 4}.get(packet.kind, 0) :]


def sai_of(frame):
    pdu = decode_sapdu(sapdu_of(ale.decode_packet(unhex(frame["hex"]))))
    return decode_sai(pdu.data) if pdu.kind is Kind.DT else None


@pytest.mark.parametrize("name", GOOD + BAD)
def test_every_frame_decodes_and_encodes_again_with_its_mac_as_marked(load, name):
    session = load(name)
    initiator, responder = identities(session)
    ra, rb = unhex(session["ra"]), unhex(session["rb"])
    session_key = tdes_session_key(Key.from_hex(session["kmac"]), ra, rb)
    assert session_key.hex() == session["ksmac"]
    mac = TdesMac(session_key)
    unsent = {Kind.AU2: rb + initiator.number.to_bytes(3), Kind.AU3: rb + ra}
    for frame in session["frames"]:
        packet = ale.decode_packet(unhex(frame["hex"]))
        assert ale.encode_packet(*packet).hex() == frame["hex"]
        assert packet.application_type == session["application_type"]
        raw = sapdu_of(packet)
        if packet.kind == ale.CR:
            assert ale.decode_request(packet.body) == (initiator, responder, ale.CLASS_D, raw)
            assert ale.encode_request(ale.decode_request(packet.body)) == packet.body
        if packet.kind == ale.CC:
            assert ale.decode_confirm(packet.body) == (responder, raw)
            assert ale.encode_confirm(ale.decode_confirm(packet.body)) == packet.body
        pdu = decode_sapdu(raw)
        assert encode_sapdu(pdu) == raw
        assert pdu.from_responder == (frame["dir"] == "r2i")
        if pdu.kind not in (Kind.AU1, Kind.DI):
            receiver = initiator if pdu.from_responder else responder
            expected = mac(mac_input(receiver, raw[:-8] + unsent.get(pdu.kind, b"")))
            assert (pdu.mac == expected) == frame.get("mac_valid", True)
        if pdu.kind is Kind.DT:
            assert encode_sai(decode_sai(pdu.data)) == pdu.data


class Replay:
    """Our link in one role, fed the other side's recorded frames at their recorded times."""

    def __init__(self, session, as_initiator):
        self.runtime = runtime = VirtualRuntime()
        self.session, self.ours = session, "i2r" if as_initiator else "r2i"
        self.streams, self.data, self.sent, self.downs = {}, [], [], []
        self.addresses = tuple(runtime.reserve("127.0.0.1") for _ in range(session["links"]))
        local, remote = identities(session)[:: 1 if as_initiator else -1]
        key = session["kmac"] if as_initiator else session.get("responder_kmac", session["kmac"])
        # The recorded peer is silent in idle cycles, which EC supervision would not put up with.
        sai = SaiSettings(session["sai_mode"], ec_alarm=1000, successive_errors=3, answer_s=10)
        settings = LinkSettings(
            local,
            remote,
            Key.from_hex(key),
            as_initiator,
            self.addresses,
            session["application_type"],
            sai,
            redial_s=1,
        )
        rng = Scripted(session["rb" if as_initiator else "ra"])
        self.link = SafeLink(runtime, settings, rng, lambda ours, _, raw: ours and self.sent.append(raw))
        self.link.on_data = lambda data: self.data.append(data.hex())
        self.link.on_down = self.downs.append

    def run(self):
        runtime, as_initiator = self.runtime, self.link.settings.initiator
        for index, address in enumerate(self.addresses if as_initiator else ()):
            runtime.listen(address, lambda stream, index=index: self.streams.update({index: stream}))
        self.link.start()
        runtime.run_for(0.01)
        timeline = self.session["frames"] + self.session.get("events", [])
        for item in sorted(timeline, key=lambda item: item["t_ms"]):
            runtime.run_for(item["t_ms"] / 1000 - runtime.now())
            index = item["link"]
            if "event" in item:
                self.streams.pop(index).close()
            elif item["dir"] != self.ours:
                if index not in self.streams:
                    runtime.connect(
                        self.addresses[index], lambda s, i=index: self.streams.update({i: s}), print
                    )
                    runtime.run_for(0.003)
                self.streams[index].write(unhex(item["hex"]))
        runtime.run_for(0.6)
        return self


def conforming_payloads(session, direction):
    frames = [frame for frame in session["frames"] if frame["dir"] == direction]
    dropped = [sai_of(frame).body.hex() for frame in frames if "mac_valid" in frame]
    return [payload for payload in session["payloads"][direction] if payload not in dropped]


@pytest.mark.parametrize("as_initiator", [True, False])
@pytest.mark.parametrize("name", [name for name in GOOD + BAD[1:] if not name.startswith("tts")])
def test_our_link_delivers_the_recorded_ec_payloads(load, name, as_initiator):
    session = load(name)
    replay = Replay(session, as_initiator).run()
    expected = conforming_payloads(session, "r2i" if as_initiator else "i2r")
    assert expected
    assert replay.data == expected
    assert all(release.by == "peer" for release in replay.downs)
    recorded = [unhex(frame["hex"]) for frame in session["frames"] if frame["dir"] == replay.ours]
    set_up = [{raw[10:] for raw in packets if raw[4:6] < b"\0\2"} for packets in (replay.sent, recorded)]
    assert set_up[0] == set_up[1]


def test_the_recorded_wrong_key_is_refused(load):
    session = load("neg_wrong_key")
    initiator, responder = Replay(session, True).run(), Replay(session, False).run()
    assert responder.sent[0].hex() == session["frames"][1]["hex"]
    for replay, by in ((initiator, "us"), (responder, "peer")):
        release = replay.link.last_release
        assert (replay.link.up, release.by, release.reason, release.sub_reason) == (False, by, 4, 2)


@pytest.mark.parametrize("as_initiator", [True, False])
@pytest.mark.parametrize("name", ["tts_single", "tts_dual"])
def test_our_tts_machine_repeats_the_start_up_and_delivers_the_payloads(load, name, as_initiator):
    session = load(name)
    ours, theirs = ("i2r", "r2i") if as_initiator else ("r2i", "i2r")
    frames = [frame for frame in session["frames"] if frame["link"] == 0 and sai_of(frame)]
    own = [sai_of(frame) for frame in frames if frame["dir"] == ours]
    origin = own[0].sent_at if as_initiator else own[0].peer_received_at
    began_ms = next(frame["t_ms"] for frame in frames if frame["dir"] == ours)
    arrivals = [answer.peer_received_at for answer in own[as_initiator : as_initiator + 2]]
    sai = TtsSai(SaiSettings("TTS"), as_initiator, 0, own[0].sequence, origin)
    delivered = []
    for frame in (frame for frame in frames if frame["dir"] == theirs):
        message = sai_of(frame)
        now = (arrivals.pop(0) - origin) / 100 if arrivals else (frame["t_ms"] - began_ms) / 1000 + 0.02
        sai.receive(encode_sai(message), now)
        delivered += sai.take_data()
    assert [data.hex() for data in delivered] == session["payloads"][theirs]
    assert sai.faults == []
    start_up = [
        [(each.kind, each.sequence, each.body) for each in messages if each.kind != sai_messages.TTS_DATA]
        for messages in (map(decode_sai, sai.outbox), own)
    ]
    assert start_up[0] == start_up[1]


def test_both_masl_roles_reproduce_the_euroradio_session(load):
    session = load("euroradio_sapdus")
    engine, rbc = identities(session)
    key = Key.from_hex(session["kmac"])
    train = MaslInitiator(engine, rbc, key, Scripted(session["rb"]), max_data_bytes=MAX_RADIO_BYTES)
    track = MaslResponder(rbc, engine, {engine: key}.get, Scripted(session["ra"]), max_data_bytes=1023)
    pdus = [unhex(pdu["hex"]) for pdu in session["sapdus"]]
    assert [decode_sapdu(pdu).kind.name for pdu in pdus] == [pdu["type"] for pdu in session["sapdus"]]
    assert [encode_sapdu(decode_sapdu(pdu)) for pdu in pdus] == pdus
    au1, au2, au3, ar, *_, di = pdus
    assert (train.au1, track.handshake(au1), train.handshake(au2)) == (au1, au2, au3)
    assert (track.handshake(au3), track.accept(), train.handshake(ar)) == (None, ar, None)
    for direction, sender, receiver in (("i2r", train, track), ("r2i", track, train)):
        sent = [unhex(p["hex"]) for p in session["sapdus"] if (p["type"], p["dir"]) == ("DT", direction)]
        assert [receiver.unseal(pdu).hex() for pdu in sent] == session["payloads"][direction]
        assert [sender.seal(unhex(payload)) for payload in session["payloads"][direction]] == sent
    assert train.farewell(user_release()) == di
    with pytest.raises(Released, match="normal release"):
        track.unseal(di)


def test_known_answers(load):
    known = load("known_answers")
    for case in known["ale_checksum"]:
        length, *fields = struct.unpack(">HBBHBB", unhex(case["header"]))
        assert ale.encode_packet(*fields, bytes(length - 8))[:10].hex() == case["header"] + case["checksum"]
    for case in known["session_key"]:
        derived = tdes_session_key(Key.from_hex(case["kmac"]), unhex(case["ra"]), unhex(case["rb"]))
        assert derived.hex() == case["ksmac"]
    for case in known["cbc_mac"]:
        assert TdesMac(Key.from_hex(case["key"]))(unhex(case["input"])).hex() == case["mac"]


@pytest.mark.parametrize("short_by", [0, 1])
@pytest.mark.parametrize("which", [0, 1])
def test_known_tts_arithmetic(load, which, short_by):
    (case,) = load("known_answers")["tts"]
    aged = case["ages"][which]
    settings = SaiSettings("TTS", extra_delay_s=0, max_age_s=(aged["age"] - short_by) / 100)
    initiator = TtsSai(settings, True, case["I1"] / 100, 0, case["I1"])
    responder = TtsSai(settings, False, case["R1"] / 100, 0, case["R1"])

    def relay(sender, receiver, arrives, sent=None):
        message = decode_sai(sender.outbox.pop())
        receiver.receive(encode_sai(message._replace(sent_at=sent or message.sent_at)), arrives / 100)

    # Our machines answer at once. The example's take a while, so their stamps are moved on by hand.
    relay(initiator, responder, case["R1"])
    responder._own_sent_at = case["R2"]
    relay(responder, initiator, case["I2"], case["R2"])
    relay(initiator, responder, case["R3"], case["I3"])
    relay(responder, initiator, 1400)
    relay(initiator, responder, 600)
    assert (initiator.min_offset, initiator.max_offset) == (case["i_min"], case["i_max"])
    assert (responder.min_offset, responder.max_offset) == (case["r_min"], case["r_max"])
    sender, receiver = (responder, initiator) if aged["receiver"] == "initiator" else (initiator, responder)
    receiver.receive(sender.wrap(b"data", aged["ts1"] / 100), aged["now"] / 100)
    assert receiver.take_data() == ([] if short_by else [b"data"])


@pytest.mark.parametrize("name", ["ec_single", "tts_dual"])
def test_the_captures_cut_into_the_recorded_frames(load, shared, name):
    session = load(name)
    capture = (shared / "vectors/rssp2" / session["pcap"]["file"]).read_bytes()
    ports = session["pcap"]["responder_ports"]
    framers, found, recorded, at = defaultdict(ale.Framer), defaultdict(list), defaultdict(list), 24
    while at < len(capture):
        (size,) = struct.unpack_from("<I", capture, at + 8)
        ip, at = capture[at + 30 : at + 16 + size], at + 16 + size
        tcp = ip[(ip[0] & 15) * 4 : int.from_bytes(ip[2:4])]
        source, target = struct.unpack_from(">HH", tcp)
        flow = ("i2r", ports.index(target)) if target in ports else ("r2i", ports.index(source))
        found[flow] += [packet.hex() for packet in framers[flow].feed(tcp[(tcp[12] >> 4) * 4 :])]
    for frame in session["frames"]:
        recorded[frame["dir"], frame["link"]].append(frame["hex"])
    assert found == recorded
