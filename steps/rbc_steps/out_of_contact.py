"""A train that hears nothing, or says nothing, for longer than some RBCs' parameters allow."""

from collections.abc import Iterator
from contextlib import contextmanager

from rbc_core.wire.radio import ToTrain
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import NotApplicable
from rbc_steps.kinds import action
from rbc_stubs.train.train import Train


@action("{train:train} does not react to radio silence", "{train}不对无线通信超时作出反应")
def ignores_silence(bench: Bench, train: str) -> None:
    """It is neither braked nor tripped after T_NVCONTACT, so it keeps its authority with any RBC."""
    bench.actor(train).train.reacts_to_silence = False


@contextmanager
def bearing_silence(train: Train) -> Iterator[None]:
    """A tripped train has no authority, and the RBC may speak to it again."""
    before, train.reacts_to_silence = train.reacts_to_silence, False
    try:
        yield
    finally:
        train.reacts_to_silence = before


@action("{train:train} has called again in time to stay registered", "{train}在被注销前已重新呼叫")
def require_still_registered(bench: Bench, train: str) -> None:
    """Not applicable if it was silent for the declared deregistration time, unless registered anew."""
    radio = bench.actor(train).unit.radio
    registered_frame = max(
        (each.frame for each in radio.inbox if each.message.nid == ToTrain.TRAIN_DATA_ACK), default=-1
    )
    for call in radio.calls[1:]:
        overdue = call.silence_s > bench.declaration.deregisters_after_s - bench.tolerance.time_s
        if overdue and call.accepted and call.accepted.frame > registered_frame:
            raise NotApplicable(f"the RBC may deregister {train} after {call.silence_s:.0f} s out of contact")
