"""A test message, sent properly or as one of the threats to a safety protocol would deliver it (5.1.5)."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from rbc_core.wire.ground.words import plain
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.witness import Find
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import choice_type, given, then
from rbc_steps.interfaces.probes import PROBES, GroundProbe, Probe, TrainDataProbe, reconnect
from rbc_steps.kinds import action, check
from rbc_steps.peers import await_service
from rbc_stubs.faulty_frames import GroundFrames, RadioFrames, Send, another_key

CYCLES_OF_MARGIN = 2


class Manner(Enum):
    PROPER = auto()
    REPEATED = auto()
    AFTER_A_GAP = auto()
    INSERTED = auto()
    OVERTAKEN = auto()
    CORRUPTED = auto()
    LATE = auto()
    WRONG_KEY = auto()


choice_type("sender", PROBES)
choice_type(
    "manner",
    {
        ("properly", "正常"): Manner.PROPER,
        ("again as an exact copy", "原样重复"): Manner.REPEATED,
        ("after too many lost frames", "在丢失过多帧之后"): Manner.AFTER_A_GAP,
        ("in a frame from another session", "以其他会话的帧"): Manner.INSERTED,
        ("after the frame that should follow it", "晚于其后一帧"): Manner.OVERTAKEN,
        ("with a bit changed on the way", "在途中改变一位后"): Manner.CORRUPTED,
        ("later than the agreed limit", "超过约定时限后"): Manner.LATE,
        ("under a wrong key", "以错误密钥"): Manner.WRONG_KEY,
    },
)


@dataclass
class Trial:
    probe: Probe | None = None
    since_frame: int = 0


def _new_trial(bench: Bench) -> Trial:
    return Trial()


def _probe(bench: Bench) -> Probe:
    if probe := bench.kept(_new_trial).probe:
        return probe
    raise Inconclusive("no earlier step has chosen a test message")


def _begin(bench: Bench) -> None:
    bench.kept(_new_trial).since_frame = bench.rig.recorder.last_frame


def _effect(bench: Bench) -> Find[Any]:
    probe, since_frame = _probe(bench), bench.kept(_new_trial).since_frame
    return bench.witness.first(
        probe.inbox, lambda each: each.frame > since_frame and probe.is_effect(each.message), ever=True
    )


def _prepare_to_repeat(bench: Bench) -> None:
    bench.witness.stimulus_given()
    takes_effect(bench)
    _probe(bench).take_back()
    bench.witness.await_answers()
    _begin(bench)


def _longest_delay_s(bench: Bench, probe: GroundProbe) -> float:
    sai = probe.peer.link.settings.sai
    limit_s = sai.ec_alarm * sai.cycle_s if sai.mode == "EC" else sai.max_age_s + sai.max_offset_error_s
    return limit_s + CYCLES_OF_MARGIN * sai.cycle_s + bench.tolerance.time_s


def _send_on_the_ground(bench: Bench, probe: GroundProbe, manner: Manner) -> None:
    rig, peer = bench.rig, probe.peer
    await_service(bench, [peer])
    frames, message = GroundFrames(peer, bench.rng), probe.compose()
    peer.may_lose_link |= manner is not Manner.PROPER
    rig.recorder.note(peer.name, f"sends, {plain(manner)}: {peer.describe(message)}")
    _begin(bench)
    if manner is Manner.WRONG_KEY:
        _send_under_a_wrong_key(bench, probe, frames, message)
    elif manner is Manner.LATE:
        with probe.sending(), frames.held_up():
            frames.proper(message)
            rig.runtime.run_for(_longest_delay_s(bench, probe))
    elif manner is Manner.REPEATED:
        with probe.sending():
            again = frames.proper(message)
        _prepare_to_repeat(bench)
        with probe.sending():
            again()
    else:
        with probe.sending():
            {
                Manner.PROPER: frames.proper,
                Manner.AFTER_A_GAP: frames.after_a_gap,
                Manner.INSERTED: frames.from_another_session,
                Manner.OVERTAKEN: frames.overtaken,
                Manner.CORRUPTED: frames.corrupted,
            }[manner](message)


def _send_under_a_wrong_key(
    bench: Bench, probe: GroundProbe, frames: GroundFrames[Any], message: object
) -> None:
    rig, link = bench.rig, probe.peer.link
    with frames.signing_with_another_key() as macs_made:
        if not rig.runtime.run_until(lambda: macs_made, bench.declaration.startup_s):
            raise Inconclusive(f"no call between the RBC and {probe.peer.name} got as far as the key")
        if rig.wait(lambda: link.up):
            rig.runtime.run_for(CYCLES_OF_MARGIN * link.settings.sai.cycle_s)
            with probe.sending():
                frames.proper(message)
            rig.wait(_effect(bench))


def _send_by_radio(bench: Bench, probe: TrainDataProbe, manner: Manner) -> None:
    unit = probe.unit
    reconnect(bench, unit)
    if not (unit.radio.connection and unit.radio.up):
        raise Inconclusive("the train has no connection")
    frames, key = RadioFrames(unit.radio, unit.radio.connection, bench.rng), unit.radio.settings.key
    speak: Send = unit.session.send_train_data
    bench.rig.recorder.note(unit.name, f"sends its train data, {plain(manner)}")
    _begin(bench)
    match manner:
        case Manner.PROPER:
            frames.proper(speak)
        case Manner.REPEATED:
            again = frames.proper(speak)
            _prepare_to_repeat(bench)
            unit.report_position()
            again()
        case Manner.OVERTAKEN:
            frames.overtaken(speak, unit.report_position)
        case Manner.CORRUPTED:
            frames.corrupted(speak)
        case Manner.INSERTED | Manner.WRONG_KEY:
            frames.signed_with(key if manner is Manner.INSERTED else another_key(key), speak)
        case _:
            raise Inconclusive("Euroradio has no defence of its own against lost or late messages")


@given("a test message from {make:sender}", "一条来自{make}的测试消息")
def choose_message(bench: Bench, make: type[Probe]) -> None:
    """A false report that the 2nd section ahead is free, a TSR, a text, a pre-announcement, or train data."""
    bench.kept(_new_trial).probe = make(bench)


@action("that message is sent {manner:manner}", "{manner}发送该消息")
def sent(bench: Bench, manner: Manner) -> None:
    """On every connection, once there is one. Before a copy, the message is sent properly and taken back."""
    probe = _probe(bench)
    if isinstance(probe, GroundProbe):
        _send_on_the_ground(bench, probe, manner)
    elif isinstance(probe, TrainDataProbe):
        _send_by_radio(bench, probe, manner)


@check("that message takes effect", "该消息生效")
def takes_effect(bench: Bench) -> None:
    """The train's authority is extended, the text reaches it, or the message is answered."""
    bench.witness.expect(_probe(bench).effect, _effect(bench), lambda: "nothing of the kind")


@then("that message has no effect", "该消息不生效")
def has_no_effect(bench: Bench) -> None:
    """The RBC may drop the connection."""
    expected = f"no sign of {_probe(bench).effect}"
    bench.witness.forbid(expected, _effect(bench), lambda _: "that the RBC acted on the message", 0.0)
