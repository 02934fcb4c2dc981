"""When the RBC gives a silent connection up, and when it takes the peer for lost (7.1.8)."""

from collections.abc import Callable
from typing import Any

from rbc_core.alarms import AlarmKind
from rbc_core.links import SafeLink
from rbc_harness.bench.bench import Bench
from rbc_harness.devices.base import MAINTENANCE
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import then
from rbc_steps.interfaces.redundancy import CYCLES_TO_SETTLE, Wiring
from rbc_steps.peers import Peer
from rbc_stubs.ground_peer import GroundPeer
from rbc_stubs.recording import Received


def _declared_timeout_s(bench: Bench, peer: GroundPeer[Any]) -> float:
    rig, declared = bench.rig, bench.declaration
    timeouts_s: dict[object, float] = {rig.tsrs: declared.tsrs_timeout_s, rig.ctc: declared.ctc_timeout_s}
    return timeouts_s.get(peer, declared.cbi_timeout_s)


def _silence_limits_s(bench: Bench, peer: GroundPeer[Any]) -> tuple[float, float]:
    """The RBC may go by the EC alarm or by its declared time-out. The last frame left up to a cycle ago."""
    sai = peer.link.settings.sai
    if sai.mode != "EC":
        raise Inconclusive(f"in TTS no time is agreed after which the silent connection to {peer.name} ends")
    limits_s = [sai.ec_alarm * sai.cycle_s, _declared_timeout_s(bench, peer)]
    if peer.link.settings.service_class == "A":
        # How many missed keep-alives end a link is the RBC's choice.
        limits_s.append(peer.link.settings.keep_alive_s)
    return min(limits_s) - CYCLES_TO_SETTLE * sai.cycle_s, max(limits_s) + CYCLES_TO_SETTLE * sai.cycle_s


@then("the RBC gives up each silent connection in the configured time", "RBC在配置时间后断开无消息的连接")
def gives_up(bench: Bench) -> None:
    """It releases or clears it, going by the agreed EC alarm or by its declared time-out."""
    rig, witness, tolerance_s = bench.rig, bench.witness, bench.tolerance.time_s
    dead = bench.kept(Wiring).dead
    if not dead:
        raise Inconclusive("no earlier step has silenced a connection")
    limits_s = {link: _silence_limits_s(bench, peer) for link, (peer, _) in dead.items()}
    ends: dict[SafeLink, Received[None]] = {}

    def all_ended() -> bool:
        for link in dead:
            if not link.up and link not in ends:
                ends[link] = Received(rig.runtime.now(), rig.recorder.last_frame, None)
        return len(ends) == len(dead)

    deadline_s = max(since_s + limits_s[link][1] for link, (_, since_s) in dead.items()) + tolerance_s
    rig.runtime.run_until(all_ended, deadline_s - rig.runtime.now())
    for link, (peer, since_s) in dead.items():
        earliest_s, latest_s = limits_s[link]
        expected = f"the silent connection to {peer.name} to end after {earliest_s:g} to {latest_s:g} s"
        if link not in ends:
            raise witness.failure(expected, "it was kept")
        if link.last_release and link.last_release.by == "us":
            raise Inconclusive(f"{peer.name} gave up first: {link.last_release}")
        after_s = ends[link].at_s - since_s
        if not earliest_s - tolerance_s <= after_s <= latest_s + tolerance_s:
            raise witness.failure(expected, f"it ended after {after_s:.1f} s", ends[link])


@then("the RBC does not take {peer:peer} for lost", "RBC不认为与{peer}的通信中断", MAINTENANCE)
def not_lost(bench: Bench, peer: Peer) -> None:
    """The maintenance unit shows no such alarm, up to a whole time-out from now."""
    wait_s = max(_declared_timeout_s(bench, each) for each in peer.on(bench))
    bench.rig.runtime.run_for(wait_s + bench.rig.patience_s)
    bench.maintenance.look()
    expected = f"no alarm '{peer.alarm.replace('_', ' ')}' while a connection remains"
    bench.witness.forbid(expected, _alarm(bench, peer.alarm), lambda seen: seen.message.text, 0.0)


@then("the RBC takes {peer:peer} for lost", "RBC认为与{peer}的通信中断", MAINTENANCE)
def lost(bench: Bench, peer: Peer) -> None:
    """The maintenance unit shows the alarm by the end of the time-out."""
    find, rig = _alarm(bench, peer.alarm), bench.rig
    wait_s = max(_declared_timeout_s(bench, each) for each in peer.on(bench))
    bench.maintenance.follow(find, bench.witness.stimulus_s + wait_s + rig.patience_s)
    bench.witness.stimulus_given()
    bench.witness.expect(f"the alarm '{peer.alarm.replace('_', ' ')}'", find, lambda: "no such alarm")


def _alarm(bench: Bench, kind: AlarmKind) -> Callable[[], Received[Any] | None]:
    return bench.witness.first(bench.maintenance.seen, lambda seen: seen.message.kind is kind, ever=True)
