"""The halves of the RBC and of its peers, the connections between them, and their redundant links."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from rbc_core.alarms import AlarmKind
from rbc_core.links import MAIN, PAIRINGS, Pairing, SafeLink
from rbc_core.wire.ground.ctc import TrainChange, TrainEvent
from rbc_core.wire.ground.tsrs import TsrStatus
from rbc_harness.bench.bench import Bench
from rbc_harness.devices.base import HALVES, MAINTENANCE
from rbc_harness.verdicts import Inconclusive, Pending
from rbc_harness.vocabulary import choice_type, then
from rbc_steps.kinds import action, check
from rbc_steps.peers import Peer
from rbc_steps.roles import Duration
from rbc_stubs.ground_peer import GroundPeer
from rbc_stubs.recording import Received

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


@then("the RBC's service goes on undisturbed for {duration:duration}", "RBC的运用在{duration}内不受影响")
def undisturbed(bench: Bench, duration: Duration) -> None:
    """Since the stimulus it has kept each peer, each train with its connection, and its restrictions."""
    rig, witness = bench.rig, bench.witness

    def forgetful(seen: Received[Any]) -> bool:
        status = seen.message
        return isinstance(status, TsrStatus) and not (
            status.initialised and set(rig.tsrs.in_force) <= set(status.in_force)
        )

    def deregisters(seen: Received[Any]) -> bool:
        return isinstance(seen.message, TrainEvent) and seen.message.change is TrainChange.DEREGISTERED

    rig.runtime.run_for(max(duration(bench.declaration), 2 * rig.patience_s))
    for peer in rig.ground_peers:
        # Here a loss is the fault looked for, and no cause for doubt.
        peer.may_lose_link |= _since(bench, peer.losses[:1]) is not None
    ended = [call.ended for train in rig.trains for call in train.unit.radio.calls if call.ended]
    for what, found in (
        *((f"it lost {peer.name}", _since(bench, peer.losses)) for peer in rig.ground_peers),
        ("a train lost its connection", _since(bench, ended)),
        ("it told the TSRS that it lacks restrictions", witness.first(rig.tsrs.inbox, forgetful)()),
        ("it deregistered a train", witness.first(rig.ctc.inbox, deregisters)()),
    ):
        if found:
            raise witness.failure("the RBC's service to go on", f"{what}: {found.message}", found)


def _since(bench: Bench, events: Sequence[Received[Any]]) -> Received[Any] | None:
    """A loss comes with no frame of its own."""
    return next((event for event in events if event.at_s >= bench.witness.window_s), None)
