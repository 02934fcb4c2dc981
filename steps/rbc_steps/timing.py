"""Letting time pass, and the control case that gives a silence its meaning."""

from rbc_harness.bench.bench import Bench
from rbc_harness.vocabulary import then
from rbc_steps.kinds import action
from rbc_steps.roles import Duration


@action("{duration:duration} passes", "经过{duration}")
@action("{duration:duration} pass", "等待{duration}")
def time_passes(bench: Bench, duration: Duration) -> None:
    """Every peer carries on as it was."""
    bench.rig.runtime.run_for(duration(bench.declaration))


@then("as a control", "作为对照")
def control_case(bench: Bench) -> None:
    """The later steps show that the RBC would have answered. If it does not, that is inconclusive."""
    bench.in_control_case = True
