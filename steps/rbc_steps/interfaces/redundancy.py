"""The halves of the RBC and of its peers, the connections between them, and their redundant links."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from rbc_core.links import MAIN, PAIRINGS, Pairing, SafeLink
from rbc_harness.bench.bench import Bench
from rbc_harness.devices.base import HALVES
from rbc_harness.verdicts import Inconclusive, Pending
from rbc_harness.vocabulary import choice_type, then
from rbc_steps.kinds import action, check
from rbc_steps.moved import moved
from rbc_steps.peers import Peer
from rbc_stubs.ground_peer import GroundPeer

Peers = Sequence[GroundPeer[Any]]
CYCLES_TO_SETTLE = 2

choice_type("half", {("half 1", "I系"): 1, ("half 2", "II系"): 2})
choice_type("power", {("off", "关闭"): False, ("on", "开启"): True})
choice_type("network", {("normal", "正常"): 0, ("redundant", "冗余"): 1})


class Wiring:
    """What the scenario has done to the halves and connections, which the clean-up undoes."""

    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self.rbc_halves_off: set[int] = set()
        self.dead: dict[SafeLink, tuple[GroundPeer[Any], float]] = {}
        """With the time from which nothing was sent."""
        self._usual = {peer: peer.link.in_use for peer in bench.rig.ground_peers}
        bench.rig.undo.append(self._restore)

    def missing(self, peers: Peers) -> list[str]:
        return [
            f"{peer.name}: {pairing} is down ({peer.link.connections[pairing].last_release or 'no call'})"
            for peer in peers
            for pairing in sorted(peer.link.in_use)
            if pairing.rbc_half not in self.rbc_halves_off and not peer.link.connections[pairing].up
        ]

    def await_connections(self, peers: Peers) -> None:
        bench, runtime = self.bench, self.bench.rig.runtime
        if runtime.run_until(lambda: not self.missing(peers), bench.declaration.startup_s):
            runtime.run_for(CYCLES_TO_SETTLE * max(peer.link.settings.sai.cycle_s for peer in peers))
        if missing := self.missing(peers):
            expected = f"all those connections up at once within {bench.declaration.startup_s:g} s"
            raise bench.witness.failure(expected, "; ".join(missing))

    def revive(self, link: SafeLink) -> None:
        peer, _ = self.dead.pop(link)
        link.outgoing_filter = None
        pairing = next(pairing for pairing, each in peer.link.connections.items() if each is link)
        in_use = peer.link.in_use
        peer.link.use(in_use - {pairing})
        peer.link.use(in_use)

    def _restore(self) -> None:
        rig = self.bench.rig
        try:
            for half in sorted(self.rbc_halves_off):
                rig.device.switch_half(half, True)
        finally:
            self._reconnect()

    def _reconnect(self) -> None:
        rig = self.bench.rig
        for link in list(self.dead):
            self.revive(link)
        for peer, usual in self._usual.items():
            peer.reconnect()
            peer.link.use(peer.link.in_use | usual)
            for link in peer.link.connections.values():
                for index in range(len(link.settings.addresses)):
                    link.restore(index)
        # The standby connections leave only once the main ones can take over.
        if any(not peer.link.connections[MAIN].up for peer in self._usual):
            rig.runtime.run_until(
                lambda: all(peer.link.connections[MAIN].up for peer in self._usual),
                self.bench.declaration.startup_s,
            )
            rig.runtime.run_for(CYCLES_TO_SETTLE * rig.ctc.link.settings.sai.cycle_s)
        for peer, usual in self._usual.items():
            peer.link.use(usual)


def _connect_all(bench: Bench, peers: Peers) -> None:
    for peer in peers:
        if (listed := len(peer.link.connections)) < len(PAIRINGS):
            raise Pending(
                f"the bench file lists {listed} of the 4 connections between the halves for {peer.name}"
            )
    wiring = bench.kept(Wiring)
    for peer in peers:
        peer.link.use(PAIRINGS)
    wiring.await_connections(peers)


def _change_use(bench: Bench, peer: Peer, change: Callable[[frozenset[Pairing]], Iterable[Pairing]]) -> None:
    bench.kept(Wiring)
    for each in peer.on(bench):
        if len(each.link.pairings_up) < 2 and len(each.link.in_use) < 2:
            raise Inconclusive(f"no earlier step has connected the halves of {each.name}")
        each.link.use(set(change(each.link.in_use)))


@check("both halves of the RBC are connected to both halves of {peer:peer}", "RBC双系与{peer}双系同时连接")
def halves_connected(bench: Bench, peer: Peer) -> None:
    """Four safe connections at once, within the start-up time. Pending unless the bench file lists them."""
    _connect_all(bench, peer.on(bench))


@check(
    "both halves of the RBC are connected to both halves of every peer", "RBC双系与所有外部设备的双系同时连接"
)
def all_halves_connected(bench: Bench) -> None:
    """The CBIs, the TSRS, CTC and the neighbours."""
    _connect_all(bench, bench.rig.ground_peers)


@check("every channel to {peer:peer} is up, and there is more than one", "与{peer}的各通道均已连通且不止一条")
def channels_up(bench: Bench, peer: Peer) -> None:
    """All the links of all the connections in the bench file. Pending if it lists a single one."""
    wiring, peers = bench.kept(Wiring), peer.on(bench)
    links = [link for each in peers for link in each.link.connections.values()]
    if sum(len(link.settings.addresses) for link in links) < 2 * len(peers):
        raise Pending(f"the bench file lists a single channel to {peer.name}")
    for each in peers:
        each.link.use(PAIRINGS)
    wiring.await_connections(peers)
    _await_links(bench, links)


@then("{peer:peer} can do without any one channel", "与{peer}的任一通道中断均不影响通信")
def each_channel_spare(bench: Bench, peer: Peer) -> None:
    """Each link of each connection is cut in turn, and must come back before the next is."""
    for each in peer.on(bench):
        each.may_lose_link = True
        for pairing, link in each.link.connections.items():
            for index in range(len(link.settings.addresses)):
                link.cut(index)
                bench.rig.runtime.run_for(bench.rig.patience_s)
                if each.losses:
                    expected = f"{each.name} to stay connected without link {index + 1} of {pairing}"
                    raise bench.witness.failure(expected, str(each.losses[0].message), each.losses[0])
                link.restore(index)
                _await_links(bench, [link])


def _await_links(bench: Bench, links: Sequence[SafeLink]) -> None:
    def whole() -> bool:
        return all(link.links_up == len(link.settings.addresses) for link in links)

    if not bench.rig.runtime.run_until(whole, bench.declaration.startup_s):
        seen = ", ".join(f"{link.links_up} of {len(link.settings.addresses)}" for link in links)
        raise bench.witness.failure("every link of each connection up", f"{seen} up")
    # A link that has joined counts only once it has carried a message.
    bench.rig.runtime.run_for(CYCLES_TO_SETTLE * links[0].settings.sai.cycle_s)


@action("{half:half} of the RBC is switched {on:power}", "{on}RBC的{half}", HALVES)
def rbc_half_switched(bench: Bench, half: int, on: bool) -> None:
    """The next step begins when that half's connections have gone, or are back."""
    rig, wiring = bench.rig, bench.kept(Wiring)
    for peer in rig.ground_peers:
        peer.may_lose_link = True
    rig.recorder.note("bench", f"switches half {half} of the RBC {'on' if on else 'off'}")
    (wiring.rbc_halves_off.discard if on else wiring.rbc_halves_off.add)(half)
    rig.device.switch_half(half, on)
    if on:
        wiring.await_connections(rig.ground_peers)
        return
    # In TTS the end of a connection may go unnoticed, so those in EC are the witnesses.
    paced = [peer.link for peer in rig.ground_peers if peer.link.settings.sai.mode == "EC"]
    if not rig.runtime.run_until(
        lambda: all(pairing.rbc_half != half for link in paced for pairing in link.pairings_up),
        bench.declaration.startup_s,
    ):
        raise Inconclusive(f"connections of half {half} stayed up, so it cannot be off")


@action("{half:half} of {peer:peer} is switched {on:power}", "{on}{peer}的{half}")
def peer_half_switched(bench: Bench, half: int, peer: Peer, on: bool) -> None:
    """Off: its two connections clear without notice. On: the next step begins when they are back."""
    own = {pairing for pairing in PAIRINGS if pairing.peer_half == half}
    _change_use(bench, peer, lambda in_use: in_use | own if on else in_use - own)
    for each in peer.on(bench):
        each.may_lose_link = True
    if on:
        bench.kept(Wiring).await_connections(peer.on(bench))


@action(
    "the {index:network} link of each connection to {peer:peer} is cut", "切断与{peer}各连接的{index}链路"
)
def link_cut(bench: Bench, index: int, peer: Peer) -> None:
    """The other must be up. Pending if the bench file lists only one."""
    bench.kept(Wiring)
    for each in peer.on(bench):
        links = [each.link.connections[pairing] for pairing in each.link.pairings_up]
        if any(len(link.settings.addresses) < 2 for link in links):
            raise Pending(f"the bench file lists no redundant link for a connection to {each.name}")
        _await_links(bench, links)
        each.may_lose_link = True
        for link in links:
            link.cut(index)


def _deaden(bench: Bench, peer: Peer, chosen: Callable[[Pairing], bool]) -> None:
    wiring = bench.kept(Wiring)
    for each in peer.on(bench):
        each.may_lose_link = True
        for pairing in filter(chosen, each.link.pairings_up):
            link = each.link.connections[pairing]
            link.outgoing_filter = lambda index, packet: []
            wiring.dead.setdefault(link, (each, bench.rig.runtime.now()))


@action(
    "nothing more gets through from {peer_half:half} of {peer:peer} to {rbc_half:half} of the RBC",
    "{peer}的{peer_half}至RBC的{rbc_half}的连接不再传送任何数据",
)
def connection_dead(bench: Bench, peer_half: int, peer: Peer, rbc_half: int) -> None:
    """TCP stays open, as when a cable is pulled."""
    _deaden(bench, peer, lambda pairing: pairing == (rbc_half, peer_half))


@action("nothing more gets through from {peer:peer} on any connection", "{peer}的所有连接均不再传送任何数据")
def all_dead(bench: Bench, peer: Peer) -> None:
    """TCP stays open, as when the cables are pulled."""
    _deaden(bench, peer, lambda pairing: True)


@action(
    "only {rbc_half:half} of the RBC and {peer_half:half} of {peer:peer} stay connected",
    "仅保留RBC的{rbc_half}与{peer}的{peer_half}之间的连接",
)
def one_connection_left(bench: Bench, rbc_half: int, peer_half: int, peer: Peer) -> None:
    """The other three connections clear without notice."""
    _change_use(bench, peer, lambda in_use: [Pairing(rbc_half, peer_half)])
    for each in peer.on(bench):
        each.may_lose_link = True


__getattr__ = moved(__name__, lost_peers="gives_up not_lost lost", undisturbed="undisturbed")
