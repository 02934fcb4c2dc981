"""The search: episode after episode, and a feature file for each new kind of finding."""

import signal
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cache, partial
from importlib.metadata import version
from itertools import islice
from pathlib import Path

from rbc_harness.bench.session import BenchSession
from rbc_harness.monitors import MONITORS
from rbc_harness.results.folder import make_room, write_whole
from rbc_harness.setup.options import BenchOptions
from rbc_harness.trials import Trials, in_parallel
from rbc_steps.plugin import import_step_modules
from rbc_tools.exploration.drawing import draw_episode, episode_lengths
from rbc_tools.exploration.episode import Episode
from rbc_tools.exploration.report import Exploration, Finding, feature_text, replay_command
from rbc_tools.exploration.running import Kind, Outcome, Symptom, run
from rbc_tools.exploration.shrinking import Shrinker

REPORT = "exploration.json"
FINDINGS = "findings"
SHRINK_RUNS_IN_PROCESS = 100
SHRINK_RUNS_ON_A_BENCH = 10
EPISODES_PER_WORKER_AT_ONCE = 32
MOST_DOUBTS_KEPT = 20
DOUBTS_IN_A_ROW = 3
PROGRESS_EVERY_WALL_S = 30


@dataclass(frozen=True)
class Plan:
    bench: BenchOptions
    hours: float
    out: Path
    workers: int = 1
    keep_going: bool = False
    shrink_runs: int | None = None


class Explorer:
    def __init__(self, plan: Plan, say: Callable[[str], object]) -> None:
        """Raises InputError before any device is touched."""
        import_step_modules()
        self._plan = plan
        self._say = say
        self._session = session = BenchSession(plan.bench)
        session.claim()
        make_room(plan.out, (REPORT, f"{FINDINGS}/explored-*.feature"))
        self._findings: dict[Kind, Finding] = {}
        self._interrupted = False
        self.report = Exploration(
            rbclab=version("rbclab"),
            type=session.rbc_type,
            started=datetime.now(UTC).isoformat(timespec="seconds"),
            seed=plan.bench.seed,
            hours=plan.hours,
            bench=dict(session.facts),
            notices=session.notices,
            monitors=sorted(MONITORS),
        )

    def explore(self) -> Exploration:
        started_s = time.monotonic()
        try:
            with closing(self._session), self._noting_interrupts():
                self._search()
        except KeyboardInterrupt:
            self.report.stopped = "interrupted"
        self.report.wall_s = round(time.monotonic() - started_s, 3)
        write_whole(self._plan.out / REPORT, self.report.model_dump_json(indent=1).encode())
        return self.report

    def _search(self) -> None:
        report, doubts, told_s = self.report, 0, time.monotonic()
        for episode, outcome in self._outcomes():
            self._heed_interrupt()
            report.episodes += 1
            doubts = doubts + 1 if outcome.doubt else 0
            self._count(outcome)
            for kind, symptom in outcome.symptoms.items():
                if kind in self._findings:
                    self._findings[kind].episodes += 1
                else:
                    self._pursue(
                        episode, kind, symptom, report.simulated_s - outcome.watched_s + symptom.at_s
                    )
                if not self._plan.keep_going:
                    return
            if doubts == DOUBTS_IN_A_ROW:
                report.stopped = f"{doubts} episodes in a row were inconclusive"
                return
            if time.monotonic() - told_s > PROGRESS_EVERY_WALL_S:
                told_s = time.monotonic()
                self._say(f"{report.simulated_s / 3600:.2f} of {report.hours:g} simulated hours")

    def _outcomes(self) -> Iterator[tuple[Episode, Outcome]]:
        """The same, and in the same order, with any number of workers."""
        plan, session, seed = self._plan, self._session, self._plan.bench.seed
        episodes = (
            draw_episode(session.setup, session.capabilities, seed, number, length_s)
            for number, length_s in enumerate(episode_lengths(seed, plan.hours * 3600), start=1)
        )
        if plan.workers <= 1 or not session.parallel:
            yield from ((each, run(each.scenario(), session)) for each in episodes)
        while batch := list(islice(episodes, plan.workers * EPISODES_PER_WORKER_AT_ONCE)):
            yield from zip(
                batch, in_parallel(partial(_run_apart, plan.bench), batch, plan.workers), strict=True
            )

    def _count(self, outcome: Outcome) -> None:
        report = self.report
        if outcome.doubt:
            report.inconclusive += 1
            if len(report.doubts) < MOST_DOUBTS_KEPT:
                report.doubts.append(f"episode {report.episodes}: {outcome.doubt}")
        else:
            report.simulated_s = round(report.simulated_s + outcome.watched_s, 3)
            report.counts = dict(sorted((Counter(report.counts) + outcome.counts).items()))

    def _pursue(self, episode: Episode, kind: Kind, symptom: Symptom, after_s: float) -> None:
        """The whole episode is written first, so that an interruption loses nothing."""
        plan, report = self._plan, self.report
        episode = replace(episode, id=f"{episode.id}-{len(self._findings) + 1}")
        path, steps = plan.out / FINDINGS / f"{episode.id}.feature", len(list(episode.steps()))
        finding = self._findings[kind] = Finding(
            kind="violation" if kind.clause else "error",
            monitor=kind.source if kind.clause else None,
            clause=kind.clause,
            reason=symptom.reason,
            traceback=list(symptom.traceback),
            episode=report.episodes,
            found_after_s=round(after_s, 3),
            steps_drawn=steps,
            steps=steps,
            feature=path.relative_to(plan.out).as_posix(),
            command=replay_command(path, plan.bench, report.type),
        )

        def write(shown_by: Episode, seen: Symptom) -> None:
            finding.reason, finding.steps = seen.reason, len(list(shown_by.steps()))
            text = feature_text(shown_by, kind, seen.reason, self._session.setup.line.name, report.type)
            write_whole(path, text.encode())

        def test(candidate: Episode) -> float | None:
            finding.shrink_runs += 1
            seen = run(candidate.scenario(), self._session).symptoms.get(kind)
            self._heed_interrupt()
            if seen:
                write(candidate, seen)
            return seen.at_s if seen else None

        write(episode, symptom)
        report.findings.append(finding)
        usual_runs = SHRINK_RUNS_IN_PROCESS if self._session.parallel else SHRINK_RUNS_ON_A_BENCH
        most_runs = usual_runs if plan.shrink_runs is None else plan.shrink_runs
        self._say(f"Episode {report.episodes}: {symptom.reason}\nShrinking it, in at most {most_runs} runs.")
        Shrinker(episode, symptom.at_s, test, most_runs).shrink()
        replay = run(Trials([path]).scenarios[0], self._session)
        self._heed_interrupt()
        finding.replayed = kind in replay.symptoms

    @contextmanager
    def _noting_interrupts(self) -> Iterator[None]:
        """An error in the clean-up after Ctrl-C would take its place, and look like a finding."""

        def note(number: int, frame: object) -> None:
            self._interrupted = True
            raise KeyboardInterrupt

        usual = {number: signal.signal(number, note) for number in (signal.SIGINT, signal.SIGTERM)}
        try:
            yield
        finally:
            for number, handler in usual.items():
                signal.signal(number, handler)

    def _heed_interrupt(self) -> None:
        if self._interrupted:
            raise KeyboardInterrupt


@cache
def _own_session(options: BenchOptions) -> BenchSession:
    import_step_modules()
    return BenchSession(options)


def _run_apart(options: BenchOptions, episode: Episode) -> Outcome:
    return run(episode.scenario(), _own_session(options))
