"""The alarm for a lost peer, judged as a timer."""

from typing import Any

from rbc_core.alarms import AlarmKind
from rbc_harness.bench.bench import Bench
from rbc_harness.devices.base import ALARM_TIMES, MAINTENANCE
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import then
from rbc_steps import device  # noqa: F401  (it defines the parameter type 'alarm')
from rbc_steps.kinds import action
from rbc_steps.peers import Peer, falls_silent, reports_again
from rbc_steps.roles import Duration
from rbc_stubs.ground_peer import GroundPeer


def expect_alarms_on_time(
    bench: Bench,
    kind: AlarmKind,
    last_heard_s: dict[str, float],
    period_s: float,
    may_be_early: bool = False,
    since: str = "its last message",
) -> None:
    """An alarm for each of these subjects. One that names no subject counts for any."""
    if not last_heard_s:
        raise Inconclusive("no earlier step has silenced or disconnected a peer that this alarm is about")
    watch, witness, tolerance_s = bench.maintenance, bench.witness, bench.tolerance.time_s
    finds = {
        subject: witness.first(
            watch.seen,
            lambda seen, named=("", subject), since_s=heard_s: (  # type: ignore[misc]
                seen.message.kind is kind and seen.message.subject in named and seen.at_s >= since_s
            ),
            ever=True,
        )
        for subject, heard_s in last_heard_s.items()
    }
    for heard_s in sorted(last_heard_s.values()):
        watch.follow(lambda: all(find() for find in finds.values()), heard_s + period_s + tolerance_s)
    for subject, heard_s in last_heard_s.items():
        event, found = f"the alarm '{kind.replace('_', ' ')}' for {subject}", finds[subject]()
        earliest_s = heard_s if may_be_early else heard_s + period_s - tolerance_s
        latest_s = heard_s + period_s + tolerance_s
        looking_s = 0.0
        if found:
            # It was raised at some time between two looks.
            absent_s = max(watch.absent_at_s[found.message.serial], heard_s)
            if found.at_s >= earliest_s and absent_s < latest_s - 1e-6:
                if max(earliest_s - absent_s, found.at_s - latest_s) > max(tolerance_s, 2 * watch.pause_s):
                    raise Inconclusive(f"the maintenance unit was not looked at in time to judge {event}")
                looking_s = max(found.at_s - latest_s, 0.0) + 1e-6
        witness.expect_timer(event, finds[subject], heard_s, period_s, looking_s, may_be_early, since)


def _last_heard_s(bench: Bench, kind: AlarmKind) -> dict[str, float]:
    rig = bench.rig
    if kind is AlarmKind.TRAIN_LOST:
        radios = [actor.unit.radio for actor in bench.scene.actors.values()]
        return {
            str(radio.settings.engine): radio.last_sent_s
            for radio in radios
            if radio.calls and (radio.conduct.silent or not radio.up)
        }
    if kind is AlarmKind.CSM_LOST:
        return {rig.csm.name: rig.csm.last_sent_s} if rig.csm else {}
    peers: dict[AlarmKind, list[GroundPeer[Any]]] = {
        AlarmKind.CBI_LOST: [*rig.cbis.values()],
        AlarmKind.TSRS_LOST: [rig.tsrs],
        AlarmKind.CTC_LOST: [rig.ctc],
        AlarmKind.NEIGHBOUR_LOST: [*rig.neighbours.values()],
    }
    return {
        peer.name: peer.last_sent_s for peer in peers.get(kind, ()) if peer.conduct.silent or not peer.link.up
    }


def _expect(bench: Bench, kind: AlarmKind, duration: Duration, may_be_early: bool) -> None:
    expect_alarms_on_time(bench, kind, _last_heard_s(bench, kind), duration(bench.declaration), may_be_early)


@then(
    "the {kind:alarm} alarm is raised {duration:duration} after that peer was last heard",
    "对方最后一条消息之后{duration}出现{kind}报警",
    (MAINTENANCE, ALARM_TIMES),
)
def raised_on_time(bench: Bench, kind: AlarmKind, duration: Duration) -> None:
    """For each silent peer of that kind, neither earlier nor later. It must follow the stimulus directly."""
    _expect(bench, kind, duration, may_be_early=False)


@then(
    "the {kind:alarm} alarm is raised at most {duration:duration} after that peer was last heard",
    "对方最后一条消息之后{duration}以内出现{kind}报警",
    (MAINTENANCE, ALARM_TIMES),
)
def raised_in_time(bench: Bench, kind: AlarmKind, duration: Duration) -> None:
    """For when the RBC may notice sooner, as it may when the connections are cleared."""
    _expect(bench, kind, duration, may_be_early=True)


@then("the {kind:alarm} alarm is raised for each such peer", "每个中断的对方均出现{kind}报警", MAINTENANCE)
def raised_for_each(bench: Bench, kind: AlarmKind) -> None:
    """For each silent or disconnected peer of that kind, within the reaction time of the stimulus."""
    lost = dict.fromkeys(_last_heard_s(bench, kind), bench.witness.stimulus_s)
    expect_alarms_on_time(
        bench, kind, lost, bench.declaration.reaction_s, may_be_early=True, since="its loss"
    )


@action("{peer:peer} pauses {times:int} times for {duration:duration}", "{peer}静默{times}次，每次{duration}")
def pauses(bench: Bench, peer: Peer, times: int, duration: Duration) -> None:
    """Each pause counts from its last message, and it speaks in between."""
    runtime, paused = bench.rig.runtime, peer.on(bench)
    for _ in range(times):
        falls_silent(bench, peer)
        heard_s = min(each.last_sent_s for each in paused)
        runtime.run_for(max(heard_s + duration(bench.declaration) - runtime.now(), 0.0))
        reports_again(bench, peer)
