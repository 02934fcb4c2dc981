from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rbc_core.links import UNKNOWN_RBC, Identity
from rbc_core.wire.errors import EncodeError
from rbc_core.wire.safety.mac import tdes
from rbc_core.wire.safety.masl import MaslInitiator, MaslResponder, State
from rbc_core.wire.safety.release import Rejected, Released
from rbc_core.wire.safety.sapdu import mac_input
from tests.safety.pairs import CBI, KEY, RBC, flip_last_bit

STAGES = ["AU1", "AU2", "AU3", "AR", "DT", "DT back"]


class Exchange:
    """Runs a set-up as far as one message, and holds that back."""

    def __init__(self, stage, called=RBC, answering=RBC, keys=None):
        self.initiator = initiator = MaslInitiator(CBI, called, KEY, Random(1))
        responder = MaslResponder(answering, CBI, ({CBI: KEY} if keys is None else keys).get, Random(2))
        self.receiver, self.pdu = responder, initiator.au1
        rb, ra = Random(1).randbytes(8), Random(2).randbytes(8)
        self.mac = tdes(KEY, ra, rb)
        self.unsent = {"AU2": rb + CBI.number.to_bytes(3), "AU3": rb + ra}.get(stage, b"")
        for done in STAGES[: STAGES.index(stage)]:
            answer = self.deliver(self.pdu)
            if done == "AU3":
                answer = responder.accept()
            elif done in ("AR", "DT"):
                answer = self.receiver.seal(b"data")
            self.receiver, self.pdu = initiator if self.receiver is responder else responder, answer

    def deliver(self, pdu):
        return (self.receiver.unseal if self.receiver.state is State.DATA else self.receiver.handshake)(pdu)

    def signed(self, sent):
        return sent + self.mac(mac_input(self.receiver.local, sent + self.unsent))

    def refusal(self, pdu):
        with pytest.raises(Released) as refused:
            self.deliver(pdu)
        return refused.value.release


def turned(pdu):
    return bytes([pdu[0] ^ 1]) + pdu[1:]


DAMAGE = {
    "wrong MAC": lambda at: flip_last_bit(at.pdu),
    "short": lambda at: at.pdu[:-1],
    "long": lambda at: at.pdu + b"\0",
    "no data": lambda at: at.signed(at.pdu[:1]),
    "too much data": lambda at: at.signed(at.pdu[:1] + bytes(1001)),
    "a DT": lambda at: b"\x0a" + bytes(12),
    "an AR": lambda at: b"\x13" + bytes(8),
    "turned": lambda at: turned(at.pdu),
    "turned and signed": lambda at: at.signed(turned(at.pdu)[:-8]),
    "feature 2": lambda at: at.pdu[:4] + b"\2" + at.pdu[5:],
    "other sender": lambda at: at.pdu[:1] + b"\0\0\1" + at.pdu[4:],
    "ID type set": lambda at: at.signed(bytes([at.pdu[0] | 0x20]) + at.pdu[1:-8]),
    "undefined type": lambda at: b"\x1e" + at.pdu[1:],
    "empty": lambda at: b"",
}
RELEASES = {
    "AU1": {"short": (10, 1), "a DT": (8, 5), "turned": (6, 2), "feature 2": (3, 29), "other sender": (8, 5)},
    "AU2": {
        "wrong MAC": (4, 2),
        "long": (10, 2),
        "a DT": (9, 1),
        "turned": (4, 2),
        "turned and signed": (6, 1),
        "feature 2": (3, 29),
        "other sender": (8, 4),
    },
    "AU3": {"wrong MAC": (4, 3), "short": (10, 3), "a DT": (9, 2), "turned and signed": (6, 2)},
    "AR": {"wrong MAC": (4, 4), "long": (10, 8), "a DT": (9, 3), "turned and signed": (6, 1)},
    "DT": {"no data": (10, 5), "too much data": (10, 5), "an AR": (5, 1), "turned and signed": (6, 2)},
    "DT back": {"turned and signed": (6, 1)},
}


@pytest.mark.parametrize(("stage", "damage"), [(s, d) for s, cases in RELEASES.items() for d in cases])
def test_each_fault_releases_with_its_reason(stage, damage):
    at = Exchange(stage)
    release = at.refusal(DAMAGE[damage](at))
    assert (release.layer, release.by) == ("MASL", "us")
    assert (release.reason, release.sub_reason) == RELEASES[stage][damage]
    expected = bytes([0x10 if at.receiver is at.initiator else 0x11, *RELEASES[stage][damage]])
    assert at.receiver.farewell(release) == (None if stage == "AU2" else expected)


@pytest.mark.parametrize(
    ("damage", "code"),
    [
        ("wrong MAC", (4, 1)),
        ("turned", (4, 1)),
        ("ID type set", (8, 1)),
        ("undefined type", (8, 1)),
        ("empty", (8, 1)),
    ],
)
def test_a_bad_data_message_is_dropped_and_the_connection_stays(damage, code):
    at = Exchange("DT")
    with pytest.raises(Rejected) as rejected:
        at.deliver(DAMAGE[damage](at))
    assert rejected.value.code == code
    assert at.deliver(at.pdu) == b"data"


def test_a_reflected_message_is_not_authentic():
    at = Exchange("DT")
    with pytest.raises(Rejected):
        at.initiator.unseal(at.pdu)


def test_data_fills_1000_bytes_and_no_more():
    at = Exchange("DT")
    assert at.deliver(at.initiator.seal(bytes(1000))) == bytes(1000)
    for size in (0, 1001):
        with pytest.raises(EncodeError):
            at.initiator.seal(bytes(size))


def test_a_caller_without_a_key_is_refused():
    at = Exchange("AU1", keys={})
    release = at.refusal(at.pdu)
    assert (release.reason, release.sub_reason) == (3, 2)


def test_any_rbc_but_only_an_rbc_may_answer_for_the_unknown_one():
    at = Exchange("DT", called=UNKNOWN_RBC)
    assert (at.initiator.peer, at.deliver(at.pdu)) == (RBC, b"data")
    at = Exchange("AU2", called=UNKNOWN_RBC, answering=Identity(6, RBC.number))
    assert at.refusal(at.pdu).sub_reason == 4


@pytest.mark.parametrize("stage", STAGES)
def test_a_di_is_heeded_at_any_stage(stage):
    release = Exchange(stage).refusal(b"\x10\x03\x02")
    assert (release.by, release.reason, release.cause) == ("peer", 3, "no key for this caller")


@given(st.sampled_from(STAGES[1:]), st.integers(0, 20), st.binary(min_size=1, max_size=12))
def test_nothing_altered_is_accepted(stage, place, noise):
    at = Exchange(stage)
    altered = at.pdu[:place] + noise + at.pdu[place + len(noise) :]
    if altered != at.pdu:
        with pytest.raises((Released, Rejected)):
            at.deliver(altered)
