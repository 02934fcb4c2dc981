"""Whether the RBC's service has outlasted a fault."""

from collections.abc import Sequence
from typing import Any

from rbc_core.wire.ground.ctc import TrainChange, TrainEvent
from rbc_core.wire.ground.tsrs import TsrStatus
from rbc_harness.bench.bench import Bench
from rbc_harness.vocabulary import then
from rbc_steps.roles import Duration
from rbc_stubs.recording import Received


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
