"""A step about the maintenance unit, put to the operator because no program can read that unit."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

from rbc_core.wire.ground.ctc import RbcAlarm
from rbc_harness.bench.bench import Bench
from rbc_harness.devices.lab import LabDevice
from rbc_harness.devices.operator import YES_OR_NO


def put_to_operator(
    bench: Bench, text: str, step: Callable[..., object], arguments: Mapping[str, Any]
) -> None:
    """It is asked once the RBC has had time to show it, and any time that the step names has passed."""
    rig, duration = bench.rig, arguments.get("duration")
    assert isinstance(rig.device, LabDevice)
    watched_s = duration(bench.declaration) if callable(duration) else 0.0
    rig.runtime.run_for(max(watched_s, rig.patience_s))
    context = [" ".join((inspect.getdoc(step) or "").split()), f"Scenario: {bench.trace.scenario_id}"]
    if bench.site:
        context.append(f"Site: {bench.site}")
        for actor in bench.scene.actors.values():
            unit = actor.unit
            context.append(
                f"{actor.name.capitalize()}: engine {unit.engine}, "
                f"running number {unit.data.running_number}, "
                f"mode {unit.mode.name}, at {bench.scene.describe(actor.front_m)}"
            )
    troubled = [peer.name for peer in rig.ground_peers if peer.conduct.silent or not peer.link.up]
    context.append(f"Silent or disconnected: {', '.join(troubled) or 'no ground peer'}")
    if alarms := {each.message.kind for each in rig.ctc.inbox if isinstance(each.message, RbcAlarm)}:
        context.append(f"Alarms that CTC has received: {', '.join(sorted(alarms))}")
    said = rig.device.prompts.ask(
        f"Look at the maintenance unit. Is this so: {text}?", YES_OR_NO, "\n".join(context)
    )
    rig.recorder.note("operator", f"answers {said.answer}")
    if said.answer != "yes":
        raise bench.witness.failure(
            text, f"that {said.operator} answered no{f' ({said.note})' if said.note else ''}"
        )
    bench.witness.stimulus_given()
