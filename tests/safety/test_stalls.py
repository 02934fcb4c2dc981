import time
from random import SystemRandom

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rbc_core.links import SaiSettings
from rbc_core.runtime.virtual import VirtualRuntime
from rbc_core.runtime.wall import WallRuntime
from tests.safety.pairs import Pair, connected


class StallingRuntime(VirtualRuntime):
    """As on the wall clock, what has been sent is read before the next overdue timer runs."""

    def carry(self, arrive):
        self.call_at(-1, arrive)

    def stall(self, duration):
        self._now += duration


@given(
    st.sampled_from([(0.5, 0.5), (0.1, 1), (1, 0.1), (0.3, 0.5)]),
    st.lists(st.tuples(st.floats(0, 2), st.floats(0, 8)), min_size=1, max_size=4),
)
def test_ec_outlives_stalls_of_the_whole_process(cycles, stalls):
    caller, called = ({"sai": SaiSettings(cycle_s=cycle, ec_delay_test_s=4)} for cycle in cycles)
    pair = connected(links=1, runtime=StallingRuntime(), caller=caller, called=called)
    for running, stalled in stalls:
        pair.runtime.run_for(running)
        pair.runtime.stall(stalled)
    pair.runtime.run_for(8)
    pair.assert_undisturbed()


@pytest.mark.parametrize("mode", ["EC", "TTS"])
def test_over_loopback_tcp_with_a_stall_a_lost_link_and_a_restart(mode):
    runtime = WallRuntime(speed=10)
    try:
        caller = {"bind_hosts": ("127.0.0.1",) * 2}
        pair = Pair(runtime=runtime, rng=SystemRandom(), mode=mode, caller=caller, max_age_s=30, answer_s=30)
        pair.start().wait_up(50).assert_carries_data()
        time.sleep(0.45)
        pair.caller.link.cut(0)
        runtime.run_for(2)
        pair.caller.link.restore(0)
        assert runtime.run_until(lambda: pair.caller.link.links_up == 2, 50)
        pair.assert_undisturbed()
        pair.called.link.stop()
        assert runtime.run_until(lambda: pair.caller.downs, 50)
        assert pair.caller.downs[0].reason == 0
        pair.called.link.start()
        pair.wait_up(50).assert_carries_data()
    finally:
        runtime.close()
