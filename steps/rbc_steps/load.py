"""The capacity run: CTC works a timetable on the capacity line, and the device's reactions are timed."""

import gc
import time
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable
from statistics import fmean

from rbc_core.runtime.wall import WallRuntime
from rbc_harness.bench.bench import Bench
from rbc_harness.load.service import ANSWERS_TO_REGISTER, LONGEST_START_S, Service
from rbc_harness.load.timing import answered_requests, cycle_errors
from rbc_harness.results.model import Load, Reaction
from rbc_harness.setup.capacity import CAPACITY_LINE
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import given, then, when
from rbc_steps.load_probes import Probes
from rbc_steps.roles import Duration
from rbc_stubs.train.session import Stage

TURN_S = 1.0
OCCUPATION_EVERY_S, RESTRICTION_EVERY_S, FIRST_RESTRICTIONS_EVERY_S = 10.0, 20.0, 2.0
ON_TIME_SHARE = 0.05
"""Of a cycle's period."""
LONGEST_S = 3600


class _Run:
    def __init__(self, bench: Bench, trains: int, restrictions: int, duration_s: float) -> None:
        self.bench, self.trains, self.restrictions = bench, trains, restrictions
        self.service = Service(bench, trains, duration_s + 3 * LONGEST_START_S)
        self.probes = Probes(bench, self.service, restrictions)
        self.registered: list[tuple[float, int]] = [(0.0, 0)]
        self.moving: list[int] = []
        self.most_restrictions = 0
        self.cpu_share: float | None = None
        self._occupied_s = self._restricted_s = 0.0

    def work_until(self, done: Callable[[], object], limit_s: float) -> None:
        """It ends early at the first refusal or fault."""
        runtime, service = self.bench.rig.runtime, self.service
        deadline_s = runtime.now() + limit_s
        while not (done() or service.refusal or service.fault) and runtime.now() < deadline_s:
            runtime.run_for(TURN_S)
            service.work()
            self.registered.append((runtime.now(), service.registered))
            self._probe(runtime.now())
            if isinstance(runtime, WallRuntime):
                # A search of the growing trace for garbage would make cycles late.
                gc.freeze()

    def hold(self, duration_s: float) -> None:
        cpu_s, wall_s = time.process_time(), time.monotonic()
        self.work_until(lambda: self.moving.append(self.service.moving), duration_s)
        if isinstance(self.bench.rig.runtime, WallRuntime):
            self.cpu_share = round((time.process_time() - cpu_s) / max(time.monotonic() - wall_s, 1e-3), 3)

    def _probe(self, now_s: float) -> None:
        self.most_restrictions = max(self.most_restrictions, len(self.bench.rig.tsrs.in_force))
        enough = len(self.probes.imposed) == self.restrictions
        if now_s - self._occupied_s >= OCCUPATION_EVERY_S:
            self._occupied_s = now_s
            self.probes.occupy()
        elif now_s - self._restricted_s >= (RESTRICTION_EVERY_S if enough else FIRST_RESTRICTIONS_EVERY_S):
            self._restricted_s = now_s
            self.probes.restrict()

    def figures(self) -> Load:
        rig, service = self.bench.rig, self.service

        def load_at(at_s: float) -> int:
            return self.registered[bisect_right(self.registered, at_s, key=lambda each: each[0]) - 1][1]

        reactions: dict[Reaction, list[tuple[int, float]]] = defaultdict(list)
        for what, at_s, took_s in self.probes.timed:
            reactions[what].append((load_at(at_s), round(took_s, 4)))
        for at_s, took_s in answered_requests(rig, self.bench.trace):
            reactions["request"].append((load_at(at_s), round(took_s, 4)))
        errors = [each for each in cycle_errors(rig, self.bench.trace) if each[0] <= self.registered[-1][0]]
        worst_s = defaultdict[int, float](float)
        for at_s, error_s, _ in errors:
            worst_s[load_at(at_s)] = max(worst_s[load_at(at_s)], round(error_s, 4))
        return Load(
            reactions=dict(reactions),
            lateness=sorted(worst_s.items()),
            cycles=len(errors),
            cycles_on_time=sum(error_s <= ON_TIME_SHARE * period_s for _, error_s, period_s in errors),
            cpu_share=self.cpu_share,
            most_trains=max(count for _, count in self.registered),
            mean_moving=round(fmean(self.moving or [0]), 1),
            most_restrictions=self.most_restrictions,
            trains_finished=service.finished,
            routes_set=service.routes.routes_set,
            links_lost=sum(len(peer.losses) for peer in rig.ground_peers),
            refused_at=service.refusal[0] if service.refusal else None,
        )


def _runs(bench: Bench) -> list[_Run]:
    return []


def _run_of(bench: Bench) -> _Run:
    if not (runs := bench.kept(_runs)):
        raise Inconclusive("no earlier step has worked a timetable")
    return runs[-1]


@given("the capacity line", "容量测试线路", CAPACITY_LINE)
def capacity_line(bench: Bench) -> None:
    """With no route set."""
    bench.rig.report_track()


@when(
    "CTC works a timetable of {trains:int} trains and {tsrs:int} restrictions for {duration:duration}",
    "CTC按{trains}列列车的运行图并带{tsrs}个临时限速运行{duration}",
)
def works_timetable(bench: Bench, trains: int, tsrs: int, duration: Duration) -> None:
    """The time counts from when all have started. Each train that finishes is replaced by another."""
    if (duration_s := duration(bench.declaration)) > LONGEST_S or trains < 1:
        raise Inconclusive(f"a timetable needs a train, and runs for at most {LONGEST_S // 60} minutes")
    bench.kept(_runs).append(run := _Run(bench, trains, tsrs, duration_s))
    bench.load = run.figures
    bench.remarks.append(f"It ran on {bench.line.name}.")
    run.work_until(lambda: run.service.all_started, 2 * LONGEST_START_S)
    run.hold(duration_s)


@then("every train of the timetable has been served", "运行图中的每列列车均得到服务")
def all_served(bench: Bench) -> None:
    """Each was registered, kept full supervision and was not held, and each timed reaction came in time."""
    run = _run_of(bench)
    service, patience_s = run.service, bench.rig.patience_s
    none_lost(bench)
    if service.refusal:
        raise service.refusal[1]
    for what, at_s, took_s in run.probes.timed:
        if took_s > patience_s:
            expected = (
                f"the {what} at {at_s - bench.trace.start_s:.1f} s to reach its train within {patience_s:g} s"
            )
            raise bench.witness.failure(expected, f"it took {took_s:.2f} s")
    if service.routes.alarms:
        raise Inconclusive(f"CTC raised an alarm: {service.routes.alarms[0]}")
    if not service.all_started or not run.probes.timed or run.most_restrictions < run.restrictions:
        raise Inconclusive(
            f"the load was not reached: {service.registered} trains, {run.most_restrictions} restrictions "
            f"and {len(run.probes.timed)} timed reactions"
        )


@when("more trains call until the RBC refuses one", "继续增加列车直至RBC拒绝")
def adds_until_refused(bench: Bench) -> None:
    """They stand in loops while the timetable goes on. The number is recorded, and no refusal fails."""
    run = _run_of(bench)
    service = run.service
    while not (service.refusal or service.fault) and (train := service.add_extra()):
        run.work_until(lambda: False, ANSWERS_TO_REGISTER * bench.rig.patience_s)
        if train.unit.session.stage is not Stage.REGISTERED and not service.fault:
            service.note_refusal(train)
    if service.refusal:
        bench.remarks.append(f"The RBC refused a train with {service.refusal[0]} registered.")
    else:
        bench.remarks.append(f"No train was refused; the bench had no more than {service.registered}.")


@then("no running train has lost its supervision", "运行中的列车均未失去监控")
def none_lost(bench: Bench) -> None:
    """Of the timetable's, so far."""
    if fault := _run_of(bench).service.fault:
        raise fault
