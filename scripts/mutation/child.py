"""A forked process that runs scenarios against an altered reference. Nothing is written to the checkout."""

import importlib
import multiprocessing
import os
import resource
import signal
import sys
import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, cached_property
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import spec_from_file_location
from multiprocessing.connection import Connection
from types import CodeType
from typing import NamedTuple

from rbc_core.declaration import RbcType
from rbc_core.runtime.virtual import collecting_garbage_seldom
from rbc_harness.bench.session import BenchSession
from rbc_harness.gherkin.model import Scenario
from rbc_harness.setup.capacity import CAPACITY_LINE
from rbc_harness.setup.options import BenchOptions
from rbc_harness.trials import Trials
from rbc_harness.verdicts import Verdict

from .probes import Reach, take_reach
from .scope import PACKAGE, path_of

TYPES: tuple[RbcType, ...] = ("A", "B")
OTHER_DECLARATIONS = ("short-sighted", "far-sighted")
"""Variants that set the reference up with other times and limits, and so reach more of it."""
MEMORY_LIMIT = 4 * 2**30
START_LIMIT_S = 20.0
_HOLD_THE_REFERENCE = (
    PACKAGE,
    "rbc_defects",
    "rbc_variants",
    "rbc_harness.devices.reference",
    "rbc_harness.bench.stand",
    "rbc_harness.bench.session",
)


class Case(NamedTuple):
    scenario: Scenario
    rbc_type: RbcType
    variant: str | None = None

    @property
    def name(self) -> str:
        return " ".join(filter(None, (self.rbc_type, self.scenario.id, self.variant)))


class Run(NamedTuple):
    verdict: Verdict
    reason: str
    raised_in_reference: bool
    digest: str
    frames: int
    reach: Reach


class DoesNotStart(Exception):
    pass


class Hung(Exception):
    """The child used up its processor time."""


class Suite:
    def __init__(self, trials: Trials, cases: Sequence[Case]) -> None:
        self.trials = trials
        self.cases = {case.name: case for case in cases}

    def under_other_declarations(self) -> "Suite":
        """With each case that is not costly once more for each."""
        cheap = [case for name, case in self.cases.items() if name not in self.costly]
        more = [case._replace(variant=variant) for variant in OTHER_DECLARATIONS for case in cheap]
        return Suite(self.trials, [*self.cases.values(), *more])

    @cached_property
    def costly(self) -> set[str]:
        """The cases on the capacity line, which take up to a hundred times as long as others."""
        return {
            name
            for name, case in self.cases.items()
            if any(CAPACITY_LINE in each.needs for each in self.trials.bind(case.scenario))
        }

    @collecting_garbage_seldom()
    def run(self, name: str) -> Run:
        """Against the reference that this process has imported."""
        case = self.cases[name]
        result, bench = self.trials.run(case.scenario, _session(case.rbc_type, case.variant))
        return Run(
            result.verdict,
            result.reason,
            any(f"{os.sep}{PACKAGE}{os.sep}" in line for line in result.traceback),
            bench.trace.digest() if bench else "",
            len(bench.trace.frames) if bench else 0,
            take_reach(),
        )


class Child:
    def __init__(self, pipe: Connection, pid: int) -> None:
        self._pipe = pipe
        self._pid = pid

    def run(self, name: str, limit_s: float) -> Run:
        self._pipe.send((name, limit_s))
        run = self.answer()
        assert isinstance(run, Run)
        return run

    def answer(self) -> object:
        try:
            return self._pipe.recv()
        except EOFError:
            ended = os.waitid(os.P_PID, self._pid, os.WEXITED | os.WNOWAIT)
        if ended and ended.si_code == os.CLD_KILLED and ended.si_status == signal.SIGPROF:
            raise Hung
        raise ChildProcessError(f"the child process ended unasked: {ended}")


@contextmanager
def altered(suite: Suite, modules: Mapping[str, CodeType]) -> Iterator[Child]:
    """Raises DoesNotStart unless the RBC of each type can be imported, and comes into service."""
    ours, theirs = multiprocessing.Pipe()
    pid = os.fork()
    if pid == 0:
        try:
            ours.close()
            _serve(suite, modules, theirs)
        except Exception:
            traceback.print_exc()
        finally:
            os._exit(0)
    theirs.close()
    child = Child(ours, pid)
    try:
        try:
            if problem := child.answer():
                raise DoesNotStart(problem)
        except Hung:
            raise DoesNotStart("it hangs") from None
        yield child
    finally:
        os.kill(pid, signal.SIGKILL)
        os.waitpid(pid, 0)
        ours.close()


def start_both_types() -> None:
    for rbc_type in TYPES:
        with _session(rbc_type, None).scenario("start"):
            pass


def _serve(suite: Suite, modules: Mapping[str, CodeType], pipe: Connection) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT, MEMORY_LIMIT))
    signal.setitimer(signal.ITIMER_PROF, START_LIMIT_S)
    for name in [name for name in sys.modules if name.startswith(_HOLD_THE_REFERENCE)]:
        del sys.modules[name]
    _session.cache_clear()
    sys.meta_path.insert(0, _Finder(modules))
    try:
        start_both_types()
    except Exception as error:
        pipe.send(f"{type(error).__name__}: {error}")
        return
    pipe.send("")
    take_reach()
    while True:
        try:
            name, limit_s = pipe.recv()
        except EOFError:
            return
        signal.setitimer(signal.ITIMER_PROF, limit_s)
        pipe.send(suite.run(name))


@cache
def _session(rbc_type: RbcType, variant: str | None) -> BenchSession:
    # Looked up afresh, as a child imports it again to get at the altered reference.
    session_type: type[BenchSession] = importlib.import_module(BenchSession.__module__).BenchSession
    return session_type(BenchOptions(rbc_type=rbc_type, variant=variant))


class _Finder:
    def __init__(self, modules: Mapping[str, CodeType]) -> None:
        self._modules = modules

    def find_spec(self, fullname: str, path: object, target: object = None) -> ModuleSpec | None:
        package, _, module = fullname.partition(".")
        if package != PACKAGE or module not in self._modules:
            return None
        code = self._modules[module]

        class Loader(SourceFileLoader):
            def get_code(self, fullname: str) -> CodeType:
                return code

        file = str(path_of(module))
        return spec_from_file_location(fullname, file, loader=Loader(fullname, file))
