"""For a scenario that leaves all the judging to the monitors."""

from rbc_harness.bench.bench import Bench
from rbc_harness.monitors import watch
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import then


@then("no monitor reports a violation", "监视器未报告违规")
def no_violation(bench: Bench) -> None:
    """Waits for the last answers. A violation fails the monitor's clause, whatever the scenario's."""
    bench.rig.runtime.run_for(2 * bench.rig.patience_s)
    if found := watch(bench.record()):
        raise Inconclusive(f"the monitor {found[0].monitor} reports a violation")
