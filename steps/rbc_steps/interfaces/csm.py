"""CSM on its serial line (7.7)."""

from collections.abc import Callable

from rbc_core.alarms import AlarmKind
from rbc_core.wire.ground.csm import EquipmentState
from rbc_core.wire.ground.words import plain
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import Inconclusive, Pending
from rbc_harness.vocabulary import choice_type, then
from rbc_steps.kinds import action, check
from rbc_steps.peers import Peer
from rbc_steps.roles import Duration
from rbc_stubs.csm import POLL_S, Csm
from rbc_stubs.recording import Received

REPORT_S = 1.0
NOISE_BYTES = 200

choice_type("connected", {("connected", "已连接"): True, ("disconnected", "已断开"): False})


def _attach(bench: Bench) -> Csm:
    rig = bench.rig
    if rig.csm is None:
        raise Inconclusive(rig.csm_problem) if rig.csm_problem else Pending("the bench file has no [csm]")
    if rig.csm.line_broken:
        raise Inconclusive("CSM's serial port has failed at the bench's end")
    rig.csm.forget_history()
    rig.undo.append(rig.csm.conduct.behave)
    return rig.csm


def _expect_state(bench: Bench, expected: str, holds: Callable[[EquipmentState], object]) -> None:
    csm, witness = bench.kept(_attach), bench.witness

    def find() -> Received[EquipmentState] | None:
        state = csm.state
        return state if state and state.frame > witness.window_frame and holds(state.message) else None

    def seen() -> str:
        return plain(csm.state.message) if csm.state else "no report of its state"

    witness.stimulus_given()
    witness.expect(f"CSM to be told {expected}", find, seen, REPORT_S + POLL_S)


@check("CSM is told over the serial line that the RBC is in service", "CSM通过串口得知RBC处于运用状态")
def told_in_service(bench: Bench) -> None:
    """Put it before any other step on CSM. Pending if the bench file names no serial port."""
    _expect_state(bench, "that the RBC is in service", lambda state: state.in_service)


@check("CSM is told that {peer:peer} is {connected:connected}", "CSM得知{peer}{connected}")
def told_of_peer(bench: Bench, peer: Peer, connected: bool) -> None:
    """In the equipment state, which names each peer by its id in the bench file."""
    wanted = {(each.name, connected) for each in peer.on(bench)}
    _expect_state(
        bench,
        f"that {peer.name} is {'connected' if connected else 'disconnected'}",
        lambda state: wanted <= {(each.peer, each.connected) for each in state.peers},
    )


@check("CSM is told that {half:half} of the RBC is {on:power}", "CSM得知RBC的{half}已{on}")
def told_of_half(bench: Bench, half: int, on: bool) -> None:
    """And that the other half is on."""
    wanted = (on, True) if half == 1 else (True, on)
    _expect_state(
        bench,
        f"that half {half} is {'on' if on else 'off'}",
        lambda state: (state.first_half_on, state.second_half_on) == wanted,
    )


@then("CSM is given the {kind:alarm} alarm within {duration:duration}", "CSM在{duration}内收到{kind}报警")
def given_alarm(bench: Bench, kind: AlarmKind, duration: Duration) -> None:
    """The reaction time and one poll are allowed on top."""
    csm, witness = bench.kept(_attach), bench.witness
    witness.expect(
        f"CSM to be given the alarm '{kind.replace('_', ' ')}'",
        witness.first(csm.alarms, lambda each: each.message.kind is kind),
        lambda: (
            f"only {plain(tuple(each.message.kind for each in csm.alarms))}" if csm.alarms else "no alarm"
        ),
        duration(bench.declaration) + POLL_S,
    )


@then("CSM is given no {kind:alarm} alarm for {duration:duration}", "CSM在{duration}内未收到{kind}报警")
def given_no_alarm(bench: Bench, kind: AlarmKind, duration: Duration) -> None:
    """Since the stimulus began, and for that long from now."""
    csm, witness = bench.kept(_attach), bench.witness
    find = witness.first(csm.alarms, lambda each: each.message.kind is kind)
    expected = f"no alarm '{kind.replace('_', ' ')}' at CSM"
    witness.forbid(expected, find, lambda each: plain(each.message), duration(bench.declaration))


@action("CSM falls silent", "CSM停止发送消息")
def falls_silent(bench: Bench) -> None:
    """It polls once more, and goes on listening."""
    csm = bench.kept(_attach)
    csm.poll()
    csm.conduct.silent = True


@action("CSM sends nothing but noise", "CSM只发送噪声")
def sends_noise(bench: Bench) -> None:
    """After one more poll, random bytes take the place of all but the first and last byte of each."""
    csm = bench.kept(_attach)
    csm.poll()
    csm.conduct.garble = lambda frame: frame[:1] + bench.rng.randbytes(NOISE_BYTES) + frame[-1:]


@action("CSM reports again", "CSM恢复发送消息")
def reports_again(bench: Bench) -> None:
    """It polls at once."""
    csm = bench.kept(_attach)
    csm.conduct.behave()
    csm.poll()
