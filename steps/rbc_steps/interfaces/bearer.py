"""A train whose bearer is as slow as GSM-R's (7.5.1.2)."""

from dataclasses import replace

from rbc_core.wire.safety.sapdu import MAX_RADIO_BYTES
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import given, then
from rbc_stubs.events import Slowed
from rbc_stubs.slow_bearer import BITS_PER_BYTE, SlowBearer

LONGEST_MESSAGES_PER_ANSWER = 2
"""Time for the request, the answer, and whatever is queued before it."""


def _bearers(bench: Bench) -> dict[str, SlowBearer]:
    return {}


@given(
    "the bearer of {train:train} carries {bit_rate:int} bit/s each way",
    "{train}的承载双向速率为{bit_rate} bit/s",
)
def slow_bearer(bench: Bench, train: str, bit_rate: int) -> None:
    """Before it calls. Every answer is allowed the time of two of the longest messages more."""
    rig, radio = bench.rig, bench.actor(train).unit.radio
    if radio.calls or bit_rate < 1:
        raise Inconclusive("the bearer needs a rate above 0, and a train that has not yet called")
    settings, patience_s = radio.settings, rig.patience_s
    bearer = bench.kept(_bearers)[train] = SlowBearer(
        rig.runtime, settings.address, bit_rate, settings.connect
    )
    radio.settings = replace(settings, address=bearer.address)
    slowed = Slowed(LONGEST_MESSAGES_PER_ANSWER * MAX_RADIO_BYTES * BITS_PER_BYTE / bit_rate)
    rig.patience_s += slowed.by_s
    rig.recorder.note("bench", f"allows every answer {slowed.by_s:.1f} s more", slowed)

    def undo() -> None:
        radio.settings, rig.patience_s = settings, patience_s
        bearer.close()

    rig.undo.append(undo)


@then(
    "no message to {train:train} has queued for its bearer longer than {seconds:number} s",
    "发往{train}的消息在承载上排队均未超过{seconds}秒",
)
def not_flooded(bench: Bench, train: str, seconds: float) -> None:
    """Behind what the RBC had sent before it, at any time in the scenario."""
    bearer = bench.kept(_bearers).get(train)
    if bearer is None or not bearer.to_train:
        raise Inconclusive(f"{train} has made no call over a slow bearer")
    if (wait_s := max(lane.longest_wait_s for lane in bearer.to_train)) > seconds:
        expected = f"no more for {train} than its bearer can carry within {seconds:g} s"
        raise bench.witness.failure(expected, f"a queue of {wait_s:.1f} s")
