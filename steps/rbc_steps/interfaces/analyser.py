"""The interface analyser, which the device adapter attaches and reads (7.1.2g, 7.1.12, 7.8.2)."""

from collections import defaultdict

from rbc_core.maintenance.analyser import RADIO, AnalyserState
from rbc_core.wire.safety import ale
from rbc_harness.bench.bench import Bench
from rbc_harness.devices.base import ANALYSER
from rbc_harness.verdicts import Failure, Inconclusive
from rbc_harness.vocabulary import choice_type, then
from rbc_steps.kinds import action

WATCH_S = 8.0

choice_type(
    "analyser_change",
    {
        ("is attached", "接入"): AnalyserState.WORKING,
        ("stalls", "停止接收"): AnalyserState.STALLED,
        ("fails", "发生故障"): AnalyserState.FAILED,
        ("is detached", "断开"): AnalyserState.DETACHED,
    },
)


@action("the interface analyser {state:analyser_change}", "接口状态智能分析设备{state}", needs=ANALYSER)
def analyser_changes(bench: Bench, state: AnalyserState) -> None:
    """A stalled one stays connected but takes nothing in. A failed one's connection breaks."""
    device = bench.rig.device
    bench.rig.undo.append(lambda: device.set_analyser(AnalyserState.DETACHED))
    device.set_analyser(state)


def _watch(bench: Bench) -> tuple[range, dict[tuple[str, bool], bytearray]]:
    """The frames of a while, and the capture once they have all had time to reach it."""
    rig = bench.rig
    bench.witness.await_answers()
    first = rig.recorder.last_frame + 1
    rig.runtime.run_for(WATCH_S)
    frames = range(first, rig.recorder.last_frame + 1)
    rig.runtime.run_for(rig.patience_s)
    captured: dict[tuple[str, bool], bytearray] = defaultdict(bytearray)
    for each in rig.device.analyser_capture():
        try:
            captured[each.interface, each.from_rbc] += bytes.fromhex(each.digits)
        except ValueError:
            raise Inconclusive("the device adapter gave a capture that is not in hexadecimal") from None
    return frames, captured


@then("the interface analyser receives traffic", "接口状态智能分析设备收到通信数据", needs=ANALYSER)
def receives_traffic(bench: Bench) -> None:
    """Of any interface, within 8 s and the reaction time."""
    if not any(_watch(bench)[1].values()):
        raise bench.witness.failure("traffic at the interface analyser", "none")


@then(
    "the interface analyser records every frame of every interface",
    "接口状态智能分析设备记录各接口的全部原始帧",
    needs=ANALYSER,
)
def records_everything(bench: Bench) -> None:
    """Byte for byte and in both directions, for 8 s from now. A train must be connected."""
    rig, trace = bench.rig, bench.trace
    unit = bench.actor().unit
    if not unit.radio.up:
        raise Inconclusive("no train is connected")
    # The train data are answered, so the radio carries something each way.
    rig.runtime.call_later(rig.patience_s + 1, unit.session.send_train_data)
    frames, captured = _watch(bench)
    interfaces = {peer.name: peer.name for peer in (*rig.ground_peers, rig.csm) if peer} | {unit.name: RADIO}
    for number in frames:
        frame = trace.frames[number - 1]
        interface = interfaces.get(frame.peer)
        # A data call has no ALE header, so there the safe message alone is looked for.
        in_data_call = interface == RADIO and rig.setup.file.radio.serial
        on_line = frame.packet[ale.HEADER_BYTES :] if in_data_call else frame.packet
        if interface and on_line not in captured[interface, not frame.from_peer]:
            seen = (
                f"it lacks one {'from' if frame.from_peer else 'to'} {frame.peer} on link {frame.link_index}"
            )
            raise Failure("every frame in the analyser's capture", seen, frame.at_s - trace.start_s, number)
