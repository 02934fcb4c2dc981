"""A figure, and two ways to get one."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

RBCLAB = (sys.executable, "-m", "rbc_tools")


class Figure(NamedTuple):
    what: str
    value: float
    least: float | None = None
    most: float | None = None
    detail: str = ""

    @property
    def met(self) -> bool:
        return (self.least is None or self.value >= self.least) and (
            self.most is None or self.value <= self.most
        )

    def __str__(self) -> str:
        target = f"at least {self.least:g}" if self.least is not None else f"at most {self.most:g}"
        return f"{'met   ' if self.met else 'MISSED'} {self.what}: {self.value:.4g} ({target}). {self.detail}"


class Cost(NamedTuple):
    wall_s: float
    cpu_s: float
    peak_mb: float


def cost_of(command: Sequence[str | Path], statuses: Sequence[int] = (0,)) -> Cost:
    """Of a process and its children. As after an installation, byte code is cached."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    began_s = time.monotonic()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, env=environment) as process:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in statuses:
        raise subprocess.CalledProcessError(process.returncode, command)
    return Cost(time.monotonic() - began_s, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def best_cpu_s(*works: Callable[[], object], rounds: int = 5) -> list[float]:
    """They take turns, so that a busy moment of the machine does not fall on one alone."""
    best_s = [float("inf")] * len(works)
    for _ in range(rounds):
        for index, work in enumerate(works):
            began_s = time.process_time()
            work()
            best_s[index] = min(best_s[index], time.process_time() - began_s)
    return best_s
