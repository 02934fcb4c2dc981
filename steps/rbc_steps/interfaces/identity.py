"""The identity under which the RBC appears (5.1.3)."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from rbc_core.links import MAIN, PAIRINGS, Identity, Pairing
from rbc_core.links.interface import LINKS_PER_CONNECTION
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.radio import join_lrbg
from rbc_core.wire.safety import ale
from rbc_core.wire.safety.sapdu import decode_sapdu
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import Failure, Inconclusive
from rbc_harness.vocabulary import choice_type, then
from rbc_steps.kinds import action
from rbc_steps.peers import THE_NEIGHBOUR, Peer

choice_type(
    "callee",
    {
        ("another RBC of the same region", "同一地区的另一RBC"): 1,
        ("the RBC of the same number in another region", "另一地区的同号RBC"): 1 << 14,
        ("the RBC's own identity", "本RBC的设备编号"): 0,
    },
)


def _names_in(data: bytes) -> Iterator[tuple[str, Identity | None]]:
    packet = ale.decode_packet(data)
    if packet.kind == ale.CR:
        request = ale.decode_request(packet.body)
        yield "the calling address", request.calling
        yield "AU1", decode_sapdu(request.au1).sender
    elif packet.kind == ale.CC:
        confirm = ale.decode_confirm(packet.body)
        yield "the responding address", confirm.responding
        yield "AU2", decode_sapdu(confirm.au2).sender


def _judge_set_up(bench: Bench, peer: str, by_pairing: Mapping[Pairing, Identity]) -> None:
    trace, after, judged = bench.trace, bench.witness.window_frame, False
    for number, frame in enumerate(trace.frames[after:], after + 1):
        if frame.peer != peer or frame.from_peer:
            continue
        try:
            names = list(_names_in(frame.packet))
        except DecodeError:
            continue
        for field, named in names:
            judged = True
            if named != (configured := by_pairing[PAIRINGS[frame.link_index // LINKS_PER_CONNECTION]]):
                expected = f"the RBC to name itself {configured} to {peer}"
                raise Failure(expected, f"{named} in {field}", frame.at_s - trace.start_s, number)
    if not judged:
        raise Inconclusive(f"no connection to {peer} has been set up since the stimulus began")


@then("the RBC has given {peer:peer} its configured identity", "RBC向{peer}给出的设备编号与配置一致")
def named_to_peer(bench: Bench, peer: Peer) -> None:
    """In ALE and in the authentication, on each connection set up since the stimulus began."""
    bench.witness.await_answers()
    for each in peer.on(bench):
        connections = each.link.settings.connections()
        _judge_set_up(bench, each.name, {pairing: own.remote for pairing, own in connections.items()})


@then("the RBC has given {train:train} its configured identity", "RBC向{train}给出的设备编号与配置一致")
def named_to_train(bench: Bench, train: str) -> None:
    """In ALE and in the authentication, in each call since the stimulus began."""
    bench.witness.await_answers()
    _judge_set_up(bench, bench.actor(train).unit.name, {MAIN: bench.rig.setup.rbc_identity})


@then(
    "every message to a neighbour has borne the RBC's configured identity",
    "发往相邻RBC的消息均带有配置的设备编号",
)
def named_in_headers(bench: Bench) -> None:
    """NID_C and NID_RBC in the header, in the whole scenario; there must be at least one."""
    bench.witness.await_answers()
    area = bench.line.rbcs[bench.rig.setup.rbc]
    sent = [received for each in THE_NEIGHBOUR.on(bench) for received in each.inbox]
    if not sent:
        raise Inconclusive("the RBC has sent its neighbours nothing")
    for received in sent:
        region, number = received.message["NID_C"], received.message["NID_RBC"]
        if join_lrbg(region, number) != area.identity:
            seen = f"{region} and {number} in message {int(received.message.nid)}"
            raise bench.witness.failure(f"NID_C {area.nid_c} and NID_RBC {area.nid_rbc}", seen, received)


@action("{train:train} addresses its calls to {changed_bits:callee}", "{train}以{changed_bits}为被叫方")
def addresses_calls(bench: Bench, train: str, changed_bits: int) -> None:
    """They still reach the RBC, with the right key."""
    radio, own = bench.actor(train).unit.radio, bench.rig.setup.rbc_identity

    def address(called: Identity) -> None:
        radio.settings = replace(radio.settings, rbc=called)

    called = replace(own, number=own.number ^ changed_bits)
    # Any RBC may answer a call to the unknown one.
    address(replace(own, number=own.number - 1) if called.is_unknown_rbc else called)
    bench.rig.undo.append(lambda: address(own))
