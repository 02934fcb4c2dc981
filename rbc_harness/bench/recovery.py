"""Noticing that the device has died, and getting it back."""

from contextlib import suppress
from typing import NamedTuple

from rbc_harness.bench.key_desk import KeyDesk
from rbc_harness.bench.rest import wait_for_rest
from rbc_harness.bench.rig import Rig
from rbc_harness.devices.base import RESTART
from rbc_harness.devices.lab import LabDevice
from rbc_harness.verdicts import Inconclusive, Pending


class Loss(NamedTuple):
    at_s: float
    """In the scenario's time, when the device was last heard. Nothing later says anything about it."""
    cause: str


def loss_of_device(rig: Rig) -> Loss | None:
    """After the clean-up: whether every link was lost unasked, or the device is silent for good."""
    trace, names = rig.recorder.trace, {peer.name for peer in rig.ground_peers}

    def last_heard_s(until_s: float) -> float:
        heard = (each for each in reversed(trace.frames) if not each.from_peer and each.peer in names)
        return next((each.at_s for each in heard if each.at_s <= until_s), trace.start_s)

    # In TTS a silent peer may go unnoticed.
    paced = [peer for peer in rig.ground_peers if peer.link.settings.sai.mode == "EC"]
    unasked = [(peer.losses[0], peer.name) for peer in paced if peer.losses and not peer.may_lose_link]
    if unasked and all(peer.losses or peer.may_lose_link for peer in paced) and len(unasked) > 1:
        first, name = min(unasked, key=lambda each: each[0].at_s)
        at_s = last_heard_s(first.at_s) - trace.start_s
        return Loss(at_s, f"every link was lost, first that to {name} ({first.message})")
    began_s = rig.runtime.now()
    if rig.runtime.run_until(
        lambda: last_heard_s(rig.runtime.now()) > began_s, rig.setup.declaration.startup_s
    ):
        return None
    return Loss(last_heard_s(began_s) - trace.start_s, "; ".join(rig.links_down()) or "it sends nothing")


def repair(rig: Rig, device: LabDevice) -> str | None:
    """Undo what a scenario that was cut short has left. Returns why that could not be done."""
    left = device.leftovers.changes
    try:
        for half in sorted(left.halves_off):
            device.switch_half(half, True)
        if left.self_test_fault:
            device.restart()
        for holder in sorted(left.keys_of, key=str):
            KeyDesk(rig).restore(holder)
            rig.revive()
    except (Inconclusive, Pending) as problem:
        path = device.leftovers.path
        return f"an unfinished scenario may have left {left} ({problem}); put that right and delete {path}"
    return None


def recover(rig: Rig, device: LabDevice, usual_wait_s: float) -> str | None:
    """Returns how the device came back, if it has within the bench file's time."""
    table, runtime = rig.setup.file.device, rig.runtime
    began_s, how = runtime.now(), "by itself"
    if table.recover_by_restart and device.can_by_itself(RESTART):
        with suppress(Inconclusive, Pending):
            rig.recorder.note("bench", "restarts the RBC to get it back")
            device.restart()
            how = "after a restart"
    while True:
        # What a device that is not at rest sends is kept by nobody.
        rig.recorder.begin(rig.recorder.trace.scenario_id)
        rig.forget_history()
        rig.revive()
        if not (repair(rig, device) or wait_for_rest(rig, usual_wait_s)):
            return f"{how}, {runtime.now() - began_s + usual_wait_s:.0f} s later"
        runtime.run_for(rig.patience_s)
        if runtime.now() - began_s >= table.recovery_s:
            return None
