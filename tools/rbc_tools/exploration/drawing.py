"""Drawing an episode from a seed: a timetable, and faults aimed at the track ahead of its trains."""

from collections.abc import Callable, Iterator, Set
from random import Random

from rbc_core.line import Segment
from rbc_harness.devices.base import RESTART
from rbc_harness.setup.bench_file import CTC, TSRS
from rbc_harness.setup.setup import Setup
from rbc_steps.free_running.trains import MISHAPS
from rbc_tools.exploration.episode import MOST_EVENTS, Episode, Event, quoted
from rbc_tools.exploration.timetable import Run, Timetable

LENGTHS_S = (90, 120, 180, 180, 240, 360)
TRAINS = (3, 7)
SECONDS_BETWEEN_FAULTS = (5, 8, 12, 30)
SPEEDS_KMH = (45, 80, 120, 160, 200, 250)
FIRST_FAULT_AFTER_S = 3

_Steps = Iterator[tuple[int, str]]
"""Each with its delay after the fault's own time."""
_Kind = Callable[[Run, int], _Steps]


def episode_lengths(seed: int, total_s: float) -> Iterator[int]:
    """A longer exploration begins with the episodes of a shorter one."""
    rng, left_s = Random(f"{seed} lengths"), round(total_s)
    while left_s > 0:
        yield (length_s := rng.choice(LENGTHS_S))
        left_s -= length_s


def draw_episode(setup: Setup, capabilities: Set[str], seed: int, number: int, length_s: int) -> Episode:
    rng = Random(f"{seed} episode {number}")
    timetable = Timetable(setup, rng, length_s)
    for _ in range(min(rng.randint(*TRAINS), len(setup.file.radio.engines), setup.declaration.max_trains)):
        timetable.add_train()
    events = [each for each in timetable.events if each.at_s < length_s][:MOST_EVENTS]
    if timetable.runs:
        faults = _Faults(setup, rng)
        # Each episode leaves some kinds out, so that the rest come thick enough to meet.
        kinds = [kind for kind in faults.kinds(capabilities) if rng.random() < 0.6] or [faults.occupation]
        for _ in range(length_s // rng.choice(SECONDS_BETWEEN_FAULTS)):
            run = rng.choice(timetable.runs)
            at_s = rng.randint(min(run.start_s + FIRST_FAULT_AFTER_S, length_s), length_s)
            steps = rng.choice(kinds)(run, at_s)
            events += [Event(at_s + delay_s, text, run.train) for delay_s, text in steps]
    kept = [each for each in events if each.at_s < length_s][:MOST_EVENTS]
    return Episode(f"explored-{seed}-{number}", tuple(sorted(kept, key=lambda each: each.at_s)), length_s)


class _Faults:
    def __init__(self, setup: Setup, rng: Random) -> None:
        self._setup = setup
        self._rng = rng
        self._has_restarted = False

    def kinds(self, capabilities: Set[str]) -> list[_Kind]:
        """As often as each is to be drawn."""
        kinds: list[_Kind] = [self.occupation, self.restriction, self.mishap] * 3
        kinds += [self.route_failure, self.route_failure, self.link_failure, self.line_direction]
        if "disaster_areas" in self._setup.declaration.functions:
            kinds += [self.disaster] * 2
        return [*kinds, self.restart] if RESTART in capabilities else kinds

    def occupation(self, run: Run, at_s: int) -> _Steps:
        circuit = self._rng.choice(self._section_ahead(run, at_s).circuits)
        yield 0, f"track circuit {quoted(circuit)} is occupied for {self._seconds()} s"

    def restriction(self, run: Run, at_s: int) -> _Steps:
        """Now and then more of them than one authority may hold."""
        rng, most = self._rng, self._setup.declaration.max_tsrs_in_authority
        for delay_s in range(rng.choices((1, 2, min(most + 2, 20)), (20, 5, 1))[0]):
            section = self._section_ahead(run, at_s)
            metres = rng.choice((int(section.length_m), rng.randint(1, max(int(section.length_m), 1))))
            length = rng.choice((metres, rng.randint(50, 600), rng.randint(500, 6000)))
            place = f"{length} m from {metres} m before the {section.direction} end of {quoted(section.id)}"
            yield (
                delay_s,
                f"{place} are restricted to {rng.choice(SPEEDS_KMH)} km/h for {3 * self._seconds()} s",
            )

    def mishap(self, run: Run, at_s: int) -> _Steps:
        """Some come in pairs, as a lost message matters only if there is one to lose."""
        for delay_s in range(self._rng.choice((1, 1, 2))):
            mishap, _ = self._rng.choice(list(MISHAPS))
            yield delay_s, f"train {run.train} {mishap} for {self._seconds()} s"
        if self._rng.random() < 0.4:
            kind = self._rng.choice((self.occupation, self.restriction, self.route_failure, self.disaster))
            yield from ((delay_s + 2, text) for delay_s, text in kind(run, at_s))

    def route_failure(self, run: Run, at_s: int) -> _Steps:
        rng = self._rng
        routes = [each for each in self._way(run, at_s) if each.is_route and each.cbi in self._setup.cbis]
        if not routes:
            return
        route, seconds = rng.choice(routes[:2]), self._seconds()
        ways = [f"route {quoted(route.id)} is cancelled"] * 2 + [
            f"route {quoted(route.id)} is released by hand"
        ]
        if route.points:
            ways.append(f"points {quoted(rng.choice(list(route.points)))} are undetected for {seconds} s")
        if self._setup.declaration.type == "B":
            for part in ("signal", "points", "last circuit"):
                ways.append(f"the CBI misreports the {part} of route {quoted(route.id)} for {seconds} s")
        yield 0, rng.choice(ways)
        if rng.random() < 0.8:
            others = [each for each in self._setup.line.routes.values() if each.signal == route.signal]
            yield seconds, f"route {quoted(rng.choice((route, rng.choice(others))).id)} is requested"

    def line_direction(self, run: Run, at_s: int) -> _Steps:
        section = self._section_ahead(run, at_s)
        if section.stretch:
            text = f"the line direction of stretch {quoted(section.stretch)} becomes"
            yield 0, f"{text} {self._rng.choice((section.direction.opposite, 'unknown'))}"
            yield self._seconds(), f"{text} {section.direction}"

    def disaster(self, run: Run, at_s: int) -> _Steps:
        line = self._setup.line
        ahead = [area for each in self._way(run, at_s) for _, _, area in line.disaster_areas_on(each.path)]
        if ahead and "disaster_areas" in self._setup.declaration.functions:
            yield 0, f"disaster area {quoted(ahead[0].id)} is active for {self._seconds()} s"

    def link_failure(self, run: Run, at_s: int) -> _Steps:
        setup, rng, way = self._setup, self._rng, self._way(run, at_s)
        cbis = [each.cbi for each in way if each.cbi in setup.cbis]
        neighbours = [each.rbc for each in way if each.rbc in setup.neighbours]
        peer = rng.choice([TSRS, CTC, *cbis[:1], *cbis[-1:], *neighbours[:1] * 3])
        yield 0, f"the link to {quoted(peer)} is {rng.choice(('cut', 'silent'))} for {self._seconds()} s"

    def restart(self, run: Run, at_s: int) -> _Steps:
        if not self._has_restarted and self._rng.random() < 0.5:
            self._has_restarted = True
            yield 0, "the RBC is switched off and on"

    def _way(self, run: Run, at_s: int) -> tuple[Segment, ...]:
        return run.sections[run.index_at(at_s, pace=self._rng.uniform(0.2, 1.0)) :]

    def _section_ahead(self, run: Run, at_s: int) -> Segment:
        way = self._way(run, at_s)
        return way[min(self._rng.choice((0, 1, 1, 1, 2, 2, 3, 4, 6)), len(way) - 1)]

    def _seconds(self) -> int:
        rng = self._rng
        return rng.choice((rng.randint(1, 8), rng.randint(8, 30), rng.randint(8, 30), rng.randint(30, 90)))
