"""The RBC's peers on the ground, and the plain ways in which they fail and recover."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from rbc_core.alarms import AlarmKind
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import NotApplicable
from rbc_harness.vocabulary import choice_type
from rbc_steps.kinds import action
from rbc_stubs.ground_peer import GroundPeer

ANSWERS_TO_SETTLE = 4


@dataclass(frozen=True)
class Peer:
    name: str
    find: Callable[[Bench], Sequence[GroundPeer[Any]]]
    alarm: AlarmKind
    """What the RBC shows when it has lost this peer."""

    def on(self, bench: Bench) -> Sequence[GroundPeer[Any]]:
        if found := self.find(bench):
            return found
        raise NotApplicable(f"{bench.line.name} gives this RBC no such peer as {self.name}")


def _cbi_of_the_site(bench: Bench) -> Sequence[GroundPeer[Any]]:
    cbis = bench.rig.cbis
    nearest_first: list[str | None] = list(cbis)
    if bench.site:
        site = bench.scene.site
        nearest_first = [each.cbi for each in (*site.segments[site.start_index :], *site.segments)]
    return [cbis[name] for name in nearest_first if name in cbis][:1]


THE_CBI = Peer("the CBI", _cbi_of_the_site, AlarmKind.CBI_LOST)
EVERY_CBI = Peer("every CBI", lambda bench: list(bench.rig.cbis.values()), AlarmKind.CBI_LOST)
THE_TSRS = Peer("the TSRS", lambda bench: [bench.rig.tsrs], AlarmKind.TSRS_LOST)
CTC = Peer("CTC", lambda bench: [bench.rig.ctc], AlarmKind.CTC_LOST)
THE_NEIGHBOUR = Peer(
    "the neighbour", lambda bench: list(bench.rig.neighbours.values()), AlarmKind.NEIGHBOUR_LOST
)

choice_type(
    "peer",
    {
        (peer.name, zh): peer
        for peer, zh in (
            (THE_CBI, "本区联锁"),
            (EVERY_CBI, "各联锁"),
            (THE_TSRS, "TSRS"),
            (CTC, "CTC"),
            (THE_NEIGHBOUR, "相邻RBC"),
        )
    },
    describe="the CBI (that of the section where the train starts), every CBI, the TSRS, CTC, "
    "the neighbour (each, if there are several)",
)


@action("{peer:peer} falls silent", "{peer}保持连接但不再发送消息")
def falls_silent(bench: Bench, peer: Peer) -> None:
    """It sends no application message. Its safe connections stay up, unless the RBC releases them."""
    for each in peer.on(bench):
        each.conduct.silent = each.may_lose_link = True


@action("{peer:peer} reports again", "{peer}重新开始发送消息")
def reports_again(bench: Bench, peer: Peer) -> None:
    """The next step begins when it is connected and has had a cycle in which to speak."""
    for each in peer.on(bench):
        each.conduct.behave()
    await_service(bench, peer.on(bench))


@action("{peer:peer} loses all its connections", "{peer}的全部连接中断")
def loses_connections(bench: Bench, peer: Peer) -> None:
    """It neither calls nor answers until it is connected again."""
    for each in peer.on(bench):
        each.disconnect()


@action("{peer:peer} is connected again", "{peer}重新连接")
def connected_again(bench: Bench, peer: Peer) -> None:
    """The next step begins when it is connected, has had a cycle, and if it is the TSRS has refreshed."""
    for each in peer.on(bench):
        each.reconnect()
    await_service(bench, peer.on(bench))


def await_service(bench: Bench, found: Sequence[GroundPeer[Any]]) -> None:
    rig = bench.rig
    if not rig.runtime.run_until(lambda: all(each.link.up for each in found), bench.declaration.startup_s):
        raise bench.witness.failure("the RBC to connect again", "; ".join(rig.links_down()))
    # The called end is up one cycle after the caller.
    rig.runtime.run_for(2 * max(each.link.settings.sai.cycle_s for each in found))
    tsrs = rig.tsrs
    if tsrs in found and not tsrs.conduct.silent:
        rig.wait(lambda: tsrs.in_step if tsrs.initialises else tsrs.rbc_status, ANSWERS_TO_SETTLE)
