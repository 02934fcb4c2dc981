"""The RBC's frames as seen on the wire: their coding and timing, their mode, and who calls (7.1, 7.4.1)."""

from collections.abc import Iterator
from typing import Any

from rbc_core.links import SaiSettings
from rbc_core.wire.radio import ToTrack, ToTrain
from rbc_core.wire.safety import sai_messages
from rbc_harness.bench.bench import Bench
from rbc_harness.conversation import Conversation, Finding, conversations
from rbc_harness.monitors.radio.dialogues import dialogues
from rbc_harness.monitors.radio.stamps import stamp_faults
from rbc_harness.verdicts import Failure, Inconclusive
from rbc_harness.vocabulary import choice_type, then
from rbc_steps.peers import THE_NEIGHBOUR, Peer
from rbc_stubs.ground_peer import GroundPeer

WATCH_S = 10.0
TOLERANCES_WATCHED = 5
"""A clock's rate shows only over a time that is long against the tolerance."""

choice_type(
    "modes", {("EC", "EC"): ("EC",), ("TTS", "TTS"): ("TTS",), ("TTS or EC", "TTS或EC"): ("TTS", "EC")}
)


def _conversations(bench: Bench, peer: GroundPeer[Any]) -> list[Conversation]:
    if found := conversations(bench.trace, peer.name, bench.witness.window_frame):
        return found
    raise Inconclusive(f"no connection to {peer.name} has been set up since the stimulus began")


def _failure(bench: Bench, link: str, finding: Finding) -> Failure:
    at_s = bench.trace.frames[finding.frame - 1].at_s - bench.trace.start_s
    return Failure(f"{finding.expected}, on the link to {link}", finding.seen, at_s, finding.frame)


def _ask_for_an_answer(peer: GroundPeer[Any], sai: SaiSettings) -> None:
    """In EC a delay test. In TTS a message without data is already a request to refresh the offset."""

    def as_request(message: bytes) -> bytes:
        return bytes([sai_messages.EC_DATA_WANTING_ACK]) + message[1:] if sai.mode == "EC" else message

    for pairing in peer.link.pairings_up:
        link = peer.link.connections[pairing]
        link.send_sealed(link.seal(b"", as_request))


@then("the RBC's frames to {peer:peer} keep to RSSP-II", "RBC发往{peer}的帧符合RSSP-II")
def keep_to_rssp(bench: Bench, peer: Peer) -> None:
    """On connections set up since the stimulus began: headers, numbers, clocks, and the answer to a test."""
    rig, peers, tolerance_s = bench.rig, peer.on(bench), bench.tolerance.time_s
    earlier_losses = {each: len(each.losses) for each in peers}
    rig.runtime.run_for(WATCH_S + TOLERANCES_WATCHED * tolerance_s)
    asked_after = rig.recorder.last_frame
    for each in peers:
        _ask_for_an_answer(each, each.link.settings.sai)
    rig.runtime.run_for(max(each.link.settings.sai.answer_s for each in peers) + tolerance_s)
    for each in peers:
        for loss in each.losses[earlier_losses[each] :]:
            if loss.message.by != "us":
                raise Inconclusive(f"the link to {each.name} was lost: {loss.message}")
            raise bench.witness.failure(f"frames that {each.name} can accept", str(loss.message), loss)
        for conversation in _conversations(bench, each):
            for finding in conversation.findings(each.link.settings, tolerance_s, asked_after):
                raise _failure(bench, each.name, finding)


@then("the RBC talks to {peer:peer} in {modes:modes} mode", "RBC与{peer}以{modes}模式通信")
def talks_in_mode(bench: Bench, peer: Peer, modes: tuple[str, ...]) -> None:
    """In one mode throughout, on each connection set up since the stimulus began."""
    for each in peer.on(bench):
        for conversation in _conversations(bench, each):
            for finding in conversation.wrong_modes(modes):
                raise _failure(bench, each.name, finding)


@then(
    "of the RBC and each neighbour, the one with the larger identity has called",
    "RBC与各相邻RBC中标识号较大的一方发起连接",
)
def larger_identity_calls(bench: Bench) -> None:
    """Judged by who sent the connection request, on each connection set up since the stimulus began."""
    setup = bench.rig.setup
    own = setup.rbc_identity.number
    for each in THE_NEIGHBOUR.on(bench):
        other = each.link.settings.local.number
        for conversation in _conversations(bench, each):
            if conversation.rbc_called != (own > other):
                roles = ("server", "client") if own < other else ("client", "server")
                expected = f"the RBC ({own}) to be the {roles[0]} of {each.name} ({other})"
                raise _failure(
                    bench, each.name, Finding(expected, f"it was the {roles[1]}", conversation.began)
                )


def _radio_findings(bench: Bench, train: str) -> Iterator[Finding]:
    name = bench.actor(train).unit.name
    for entry in [entry for entry in bench.trace.unreadable if entry.peer == name]:
        # Here an unreadable message is the fault looked for, and no cause for doubt.
        bench.trace.unreadable[:] = [each for each in bench.trace.unreadable if each.peer != name]
        yield Finding("messages in the radio language", entry.describe(), entry.frame)
    dialogue = dialogues(bench.record()).get(name)
    said = dialogue.said if dialogue else []
    heard = [(seen.frame, message) for seen, message in said if not seen.from_peer]
    opened = next((seen.frame for seen, message in said if message.nid == ToTrack.SESSION_START), None)
    if dialogue is None or opened is None or len(heard) < 2:
        raise Inconclusive(f"{train} has had no session with the RBC")
    frame, first = heard[0]
    if frame < opened or first.nid != ToTrain.SYSTEM_VERSION:
        expected = "the system version as the first message, after the train has opened the session"
        yield Finding(expected, f"message {int(first.nid)}", frame)
    for fault in stamp_faults(dialogue, bench.tolerance.time_s):
        yield Finding(fault.expected, fault.seen, fault.frame)


@then(
    "the RBC's messages to {train:train} have kept to the radio interface",
    "RBC发往{train}的消息符合无线接口要求",
)
def keep_to_radio_interface(bench: Bench, train: str) -> None:
    """All are readable, the first is the version, and their time stamps rise behind the train's clock."""
    bench.witness.await_answers()
    for finding in _radio_findings(bench, train):
        raise _failure(bench, train, finding)
