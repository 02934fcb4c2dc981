"""Start-up (6.1)."""

from rbc_core.alarms import AlarmKind
from rbc_reference.display import identity_of
from rbc_reference.function import Function
from rbc_reference.maintenance import OWN

SELF_TEST_S = 3.0


class Startup(Function):
    def begin(self, self_test_passes: bool) -> None:
        for function in self.rbc.functions:
            function.clear()  # 6.1.2, 6.1.3
        self.rbc.maintenance.event("power_on", OWN, f"{identity_of(self.rbc).identifier} is switched on")
        duration_s = min(SELF_TEST_S, self.declared.startup_s / 2)
        self.rbc.timers.after(duration_s, self.enter_service if self_test_passes else self.fail_self_test)

    def fail_self_test(self) -> None:
        """6.1.1: nothing is started."""
        self.rbc.maintenance.alarm(AlarmKind.SELF_TEST_FAILED, "", "The self-test failed")

    def enter_service(self) -> None:
        self.rbc.maintenance.event("started", OWN, "The self-test has passed")
        for function in self.rbc.functions:
            function.start()
