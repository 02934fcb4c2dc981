"""Drawing the trains of an episode: where they start, which way they go, and the routes that they ask for."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from random import Random

from rbc_core.line import Direction, Segment, SegmentKind
from rbc_harness.setup.setup import Setup
from rbc_steps.free_running.trains import STARTS, Start
from rbc_stubs.train.dynamics import ACCELERATION
from rbc_tools.exploration.episode import Event, quoted

MOST_SECTIONS = 14
SETS_OFF_AFTER_S = 8
TOP_SPEED_MPS = 85
_STARTS = {start: english for (english, _), start in STARTS.items()}


@dataclass(frozen=True)
class Run:
    """What a train is meant to do. Whether it does is up to the RBC and the faults."""

    train: int
    start_s: int
    sections: tuple[Segment, ...]
    before_end_m: int

    def index_at(self, at_s: float, pace: float = 1.0) -> int:
        """Of the section that it would be in, had it run this share of an unhindered train's way."""
        running_s = max(at_s - self.start_s - SETS_OFF_AFTER_S, 0)
        left_m = pace * min(ACCELERATION * running_s / 2, TOP_SPEED_MPS) * running_s - self.before_end_m
        index = 0
        while left_m > 0 and index + 1 < len(self.sections):
            index += 1
            left_m -= self.sections[index].length_m
        return index


class Timetable:
    def __init__(self, setup: Setup, rng: Random, length_s: int) -> None:
        self.runs: list[Run] = []
        self.events: list[Event] = []
        self._setup = setup
        self._line = setup.line
        self._rng = rng
        self._length_s = length_s
        self._directions: dict[str, Direction] = {}
        self._landmarks = [found for kind in self._kinds_of_place() if (found := list(self._where(kind)))]

    def add_train(self) -> None:
        """On its own, behind an earlier train, or towards one."""
        rng = self._rng
        other, chance = rng.choice(self.runs) if self.runs else None, rng.random()
        # A train cannot appear within another's authority, so most are there before any is given.
        start_s = rng.choice((0, 0, 0, rng.randint(0, self._length_s // 2)))
        if other and chance < 0.35:
            start_s = max(start_s, other.start_s)
            sections = [*self._behind(other.sections[0], rng.choice((0, 1, 1, 2, 3))), *other.sections]
            sections = sections[: rng.choice((3, 5, MOST_SECTIONS))]
        elif other and chance < 0.55:
            sections, start_s = self._against(other), other.start_s
        elif self._landmarks:
            landmark = rng.choice(rng.choice(self._landmarks))
            sections = [*self._behind(landmark, rng.choice((0, 1, 1, 1, 2, 2, 3))), landmark]
        else:
            sections = []
        if sections and sections[0].kind is SegmentKind.DEPARTURE:
            sections = [*self._behind(sections[0], 1), *sections]
        if sections:
            self._enter(self._onward(sections), start_s)

    def _kinds_of_place(self) -> list[Callable[[Segment, Segment], object]]:
        """Each is true of a section and the one before it."""
        line, rbc = self._line, self._setup.rbc
        return [
            lambda before, each: each.rbc == rbc,
            lambda before, each: each.rbc == rbc and each.kind is SegmentKind.RECEPTION,
            lambda before, each: each.rbc == rbc and each.kind is SegmentKind.DEPARTURE,
            lambda before, each: before.rbc == rbc and each.rbc in self._setup.neighbours,
            lambda before, each: each.rbc == rbc and before.rbc in self._setup.neighbours,
            lambda before, each: each.rbc == rbc and before.level < each.level,
            lambda before, each: before.rbc == rbc and before.level > each.level,
            lambda before, each: each.rbc == rbc and line.disaster_areas_on(each.path),
            lambda before, each: (
                each.rbc == rbc and (line.neutral_sections_on(each.path) or line.radio_holes_on(each.path))
            ),
        ]

    def _where(self, kind: Callable[[Segment, Segment], object]) -> Iterator[Segment]:
        for each in self._line.segments:
            if any(kind(before, each) for before in self._line.predecessors(each)[:1]):
                yield from [each] * self._weight(each)

    def _weight(self, segment: Segment) -> int:
        """Most trains keep to the main line and the normal direction."""
        if not segment.stretch:
            return 1 if segment.diverging else 3
        return 3 if self._line.stretches[segment.stretch].normal_direction is segment.direction else 1

    def _one_of(self, segments: Sequence[Segment]) -> Segment:
        return self._rng.choices(segments, [self._weight(each) ** 2 for each in segments])[0]

    def _behind(self, segment: Segment, count: int) -> list[Segment]:
        sections = [segment]
        while len(sections) <= count and (before := self._line.predecessors(sections[0])):
            sections.insert(0, self._one_of(before))
        return sections[:-1]

    def _against(self, other: Run) -> list[Segment]:
        """From beyond a place on the other's way. At a station both then want the same platform track."""
        stations = [each for each in other.sections[:7] if each.kind is SegmentKind.RECEPTION]
        meeting = self._rng.choice(stations or other.sections[2:7] or other.sections)
        opposite = [
            each
            for each in self._line.segments
            if each.direction is not meeting.direction
            and each.kind is meeting.kind
            and meeting.circuits[-1] in each.circuits
        ]
        if not opposite:
            return []
        met = self._one_of(opposite)
        return [*self._behind(met, self._rng.choice((1, 1, 2))), met]

    def _onward(self, sections: list[Segment]) -> tuple[Segment, ...]:
        while len(sections) < MOST_SECTIONS and (onward := self._line.successors(sections[-1])):
            sections.append(self._one_of(onward))
        return tuple(sections)

    def _enter(self, sections: tuple[Segment, ...], start_s: int) -> None:
        rng, first = self._rng, sections[0]
        furthest_m = int(first.length_m) - 1 if first.stretch else min(int(first.length_m) - 1, 250)
        before_end_m = min(rng.choice((rng.randint(70, 190),) * 2 + (rng.randint(20, 1800),)), furthest_m)
        run = Run(len(self.runs) + 1, start_s, sections, max(before_end_m, 1))
        self.runs.append(run)
        self._suit_line_directions(run)
        start = rng.choice((Start.PLAIN,) * 6 + tuple(Start))
        place = f"in {quoted(first.id)}, {run.before_end_m} m before its {first.direction} end"
        text, plain = (f"train {run.train} starts {_STARTS[each]} {place}" for each in (start, Start.PLAIN))
        self.events.append(Event(start_s, text, run.train, plain if plain != text else None))
        self._request_routes(run)

    def _suit_line_directions(self, run: Run) -> None:
        """The first train to want a stretch has it. Now and then a later one takes it away."""
        direction = run.sections[0].direction
        for stretch in dict.fromkeys(each.stretch for each in run.sections if each.stretch):
            usual = self._line.stretches[stretch].normal_direction
            text = f"the line direction of stretch {quoted(stretch)} becomes {direction}"
            if stretch not in self._directions and direction is not usual:
                self.events.append(Event(0, text, run.train))
            elif self._directions.get(stretch, direction) is not direction and self._rng.random() < 0.5:
                self.events.append(Event(self._rng.randint(run.start_s, self._length_s), text, run.train))
            self._directions.setdefault(stretch, direction)

    def _request_routes(self, run: Run) -> None:
        rng, at_s = self._rng, run.start_s
        for route in run.sections[1 : run.index_at(self._length_s) + 6]:
            if route.is_route and route.cbi in self._setup.cbis:
                at_s += rng.choice((0, 0, rng.randint(1, 20), rng.randint(10, 90)))
                text = f"route {quoted(route.id)} is requested"
                if route.kind is SegmentKind.RECEPTION and rng.random() < 0.2:
                    self.events.append(Event(at_s, f"{text} for call-on", run.train, text))
                else:
                    self.events.append(Event(at_s, text, run.train))
