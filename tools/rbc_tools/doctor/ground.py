"""The RSSP-II links, and CSM's serial line."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from rbc_core.alarms import AlarmKind
from rbc_core.links import MAIN, PAIRINGS, Release, SafeLink
from rbc_core.wire.ground.ctc import RbcAlarm
from rbc_core.wire.safety import sai_messages
from rbc_harness.bench.rig import Rig
from rbc_harness.conversation import conversations
from rbc_harness.devices.base import MAINTENANCE
from rbc_harness.devices.lab import LabDevice
from rbc_harness.verdicts import Inconclusive
from rbc_stubs.events import Unreadable
from rbc_stubs.ground_peer import GroundPeer
from rbc_tools.doctor.checks import Cause, Check, Stop
from rbc_tools.doctor.releases import Entries, stop_for

LAYERS = ("TCP", "ALE", "MASL", "SAI", "application")
LAYERS_ADVICE = (
    "name the vendor's application layers as 'layers' in the bench file, and run 'rbclab layers check'"
)
OTHER_LINE_ADVICE = "the bench file's line must be the data, and the version of it, that the RBC has loaded"
ANSWERS_TO_SETTLE = 3


class GroundExamination:
    def __init__(self, rig: Rig, device: LabDevice, wait_s: float) -> None:
        self._rig = rig
        self._device = device
        self._wait_s = wait_s
        self._links = {link: peer for peer in rig.ground_peers for link in peer.link.connections.values()}
        self._releases: dict[SafeLink, list[Release]] = defaultdict(list)
        self._was_up: set[SafeLink] = set()
        self._dropped: set[SafeLink] = set()
        self._complaints: dict[str, str] = {}

    def checks(self) -> Iterator[Check]:
        rig, declared = self._rig, self._rig.setup.declaration
        alarms_before = {each.serial for each in self._alarms()}
        for peer in rig.ground_peers:
            peer.link.use(PAIRINGS)
        rig.runtime.run_until(lambda: self._look() or rig.flood, self._wait_s)
        # Long enough for either end to give up on a cycle that does not suit it.
        alarm_s = max(link.settings.sai.ec_alarm * link.settings.sai.cycle_s for link in self._links)
        watch_s = max(alarm_s, declared.cbi_timeout_s) + ANSWERS_TO_SETTLE * rig.patience_s
        rig.runtime.run_until(lambda: self._look() and False, watch_s if self._was_up else 0)
        self._complaints = {
            each.message.subject: ""
            for each in rig.ctc.inbox
            if isinstance(each.message, RbcAlarm) and each.message.kind is AlarmKind.INVALID_MESSAGE
        } | {
            each.subject: each.text
            for each in self._alarms()
            if each.kind is AlarmKind.INVALID_MESSAGE and each.serial not in alarms_before
        }
        stops = {link: self._stop_of(link, peer) for link, peer in self._links.items()}
        self._try_other_mode(stops)
        for peer in rig.ground_peers:
            yield from self._checks_of(peer, stops)
        yield from self._csm()

    def _alarms(self) -> list[Any]:
        with suppress(Inconclusive):
            return list(self._device.alarms()) if self._device.can_by_itself(MAINTENANCE) else []
        return []

    def _look(self) -> bool:
        """Whether all is up. A call that got far must not be forgotten for a later one that was refused."""
        for link in self._links:
            if link.last_release and link.last_release not in self._releases[link]:
                self._releases[link].append(link.last_release)
            if link.up:
                self._was_up.add(link)
            elif link in self._was_up:
                self._dropped.add(link)
        return all(link.links_up == len(link.settings.addresses) for link in self._links)

    def _stop_of(self, link: SafeLink, peer: GroundPeer[Any]) -> Stop | None:
        table, settings = f"links[{peer.name}]", link.settings
        at = Entries(
            f"{table}.addresses",
            f"{table}.identity and id_type",
            f"the line or {table}.rbc_identity",
            f"links.{peer.name}",
            table,
        )
        if self._rig.flood == peer.name:
            return Stop(
                "ALE", Cause.FLOOD, "thousands of frames a second", f"check what answers at {at.address}"
            )
        if link in self._was_up:
            return self._cycle_stop(link, peer) or self._stop_once_up(link, peer, at)
        if stops := [stop_for(each, at) for each in self._releases[link]]:
            return max(stops, key=lambda stop: LAYERS.index(stop.layer))
        places = " and ".join(map(str, settings.addresses))
        if any(frame.peer == peer.name for frame in self._rig.recorder.trace.frames):
            seen = f"the set-up on {places} did not finish in {self._wait_s:g} s"
            return Stop("ALE", Cause.NO_ANSWER, seen, f"check {at.address}, {at.identity} and {table}.caller")
        if settings.initiator:
            return Stop(
                "TCP",
                Cause.UNREACHABLE,
                f"no answer from {places}",
                "check the cable, the route and any firewall",
            )
        seen = f"nobody called {places} in {self._wait_s:g} s"
        return Stop("TCP", Cause.NO_CALL, seen, f"check the address that the RBC calls, and {table}.caller")

    def _cycle_stop(self, link: SafeLink, peer: GroundPeer[Any]) -> Stop | None:
        rig, own_s = self._rig, link.settings.sai.cycle_s
        agreed_s = next(each.rbc_cycle_s for each in rig.setup.file.links if each.id == peer.name) or own_s
        advice = (
            f"set links[{peer.name}].sai.cycle_s to what the RBC expects, and rbc_cycle_s if its own differs"
        )
        for conversation in conversations(rig.recorder.trace, peer.name, 0):
            first = conversation.said()[0].message
            if first.kind != sai_messages.EC_START:
                continue
            announced_s = sai_messages.EC_START_BODY.unpack(first.body)[1] / 1000
            if abs(announced_s - agreed_s) > 1e-6:
                seen = (
                    f"the RBC announces a cycle of {announced_s:g} s, and the bench file has {agreed_s:g} s"
                )
                return Stop("SAI", Cause.CYCLE_MISMATCH, seen, advice)
            for finding in conversation.findings(
                link.settings, rig.setup.file.tolerance.time_s, rig.recorder.last_frame
            ):
                if "EC counter" in finding.expected:
                    seen = f"the RBC announces a cycle of {announced_s:g} s, but {finding.seen}"
                    return Stop(
                        "SAI",
                        Cause.CYCLE_MISMATCH,
                        seen,
                        "ask the vendor, and check 'speed' in the bench file",
                    )
        return None

    def _stop_once_up(self, link: SafeLink, peer: GroundPeer[Any], at: Entries) -> Stop | None:
        if link in self._dropped:
            stop = stop_for(self._releases[link][-1], at)
            if stop.layer == "SAI" and stop.cause is Cause.UNSTEADY and link.settings.sai.mode == "EC":
                return stop._replace(cause=Cause.CYCLE_MISMATCH, seen=f"it came up, and was then {stop.seen}")
            unsteady = Stop(
                "SAI", Cause.UNSTEADY, f"it came up, and was then {self._releases[link][-1]}", stop.advice
            )
            return self._application_stop(peer) or unsteady
        if link.links_up < len(link.settings.addresses):
            places = " and ".join(map(str, link.settings.addresses))
            return Stop(
                "TCP", Cause.REFUSED, f"only one of the links on {places} is up", f"check {at.address}"
            )
        return self._application_stop(peer)

    def _application_stop(self, peer: GroundPeer[Any]) -> Stop | None:
        rig, trace = self._rig, self._rig.recorder.trace
        seen = next((entry.describe() for entry in trace.unreadable if entry.peer == peer.name), None)
        if seen is None and peer.name in self._complaints:
            seen = f"the RBC calls our messages invalid: {self._complaints[peer.name]}".removesuffix(": ")
        if seen is None and peer in (rig.tsrs, rig.ctc) and not peer.inbox:
            seen = "the RBC sends no application data"
        if seen is None and peer is rig.tsrs and peer.link.up and not rig.tsrs.in_step:
            seen = "the RBC does not take the TSRS's initialisation"
        if seen is None:
            return None
        # All CBIs speak the same layer, so if the RBC understands one, the trouble is this one's data.
        alone = peer.name in rig.cbis and any(
            each.link.up and each.name not in self._complaints for each in rig.cbis.values()
        )
        if "data version" in seen.replace("_", " ").lower() or (alone and peer.name in self._complaints):
            return Stop("application", Cause.OTHER_LINE, seen, OTHER_LINE_ADVICE)
        return Stop("application", Cause.UNDECODABLE, seen, LAYERS_ADVICE)

    def _try_other_mode(self, stops: dict[SafeLink, Stop | None]) -> None:
        stuck = [
            link for link, stop in stops.items() if stop and stop.layer == "SAI" and link not in self._was_up
        ]
        for link in stuck:
            sai = link.settings.sai
            link.settings = replace(link.settings, sai=replace(sai, mode="TTS" if sai.mode == "EC" else "EC"))
        self._rig.runtime.run_until(lambda: all(link.up for link in stuck), self._wait_s)
        for link in stuck:
            if link.up:
                mode, table = link.settings.sai.mode, f"links[{self._links[link].name}]"
                stops[link] = Stop(
                    "SAI", Cause.WRONG_MODE, f"it comes up only in {mode}", f'set {table}.sai.mode = "{mode}"'
                )

    def _checks_of(self, peer: GroundPeer[Any], stops: dict[SafeLink, Stop | None]) -> Iterator[Check]:
        """One for the peer, and one for each standby connection that fares differently."""
        main = stops[peer.link.connections[MAIN]]
        yield Check(peer.name, LAYERS, main)
        for pairing, link in peer.link.connections.items():
            if (stop := stops[link]) and stop.cause != (main and main.cause):
                yield Check(f"{peer.name}, {pairing}", LAYERS, stop)

    def _csm(self) -> Iterator[Check]:
        rig, stop = self._rig, None
        if rig.setup.declaration.type != "B":
            return
        layers = ("serial port", "application")
        if rig.setup.file.csm is None:
            yield Check(
                "CSM", layers, skipped="the bench file has no [csm], so its scenarios will be pending"
            )
            return
        if csm := rig.csm:
            rig.wait(lambda: csm.state, ANSWERS_TO_SETTLE)
        noise = [
            e.content
            for e in rig.recorder.trace.entries
            if e.peer == "CSM" and isinstance(e.content, Unreadable)
        ]
        if csm is None or csm.line_broken:
            stop = Stop(
                "serial port", Cause.LOCAL, rig.csm_problem or "the port has failed", "check csm.port"
            )
        elif csm.state is None and noise:
            stop = Stop(
                "application", Cause.UNDECODABLE, noise[0].cause, f"check csm.baud_rate; or {LAYERS_ADVICE}"
            )
        elif csm.state is None:
            advice = "check the cable, csm.baud_rate, and the framing of the application layers"
            stop = Stop("application", Cause.NO_ANSWER, "no whole frame has come", advice)
        yield Check("CSM", layers, stop)
