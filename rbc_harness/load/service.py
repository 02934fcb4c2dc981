"""The trains of a timetable: each calls, runs, ends its mission, and makes room for the next."""

from collections import deque
from enum import Enum, auto

from rbc_core.line import Direction, Position
from rbc_core.wire.ground.cbi import RouteState
from rbc_core.wire.radio import Mode
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.driving import STANDS_BEFORE_BOUNDARY_M
from rbc_harness.bench.scene import Actor
from rbc_harness.bench.traffic import Traffic
from rbc_harness.load.timetable import Working, timetable_for
from rbc_harness.verdicts import Failure, Inconclusive
from rbc_stubs.route_setting import RouteSetting
from rbc_stubs.train.session import Stage
from rbc_stubs.train.train import Train

ANSWERS_TO_REGISTER = 8
CREEPS_AFTER_S = 20.0
LONGEST_START_S = 300.0
LONGEST_HELD_S = 60.0
FREE_SECTIONS_TO_START = 3
ARRIVED_WITHIN_M = 10


class _Phase(Enum):
    WAITS = auto()
    REGISTERS = auto()
    STARTS = auto()
    RUNS = auto()
    RECOVERS = auto()
    ENDS_MISSION = auto()
    ENDS_SESSION = auto()


class Service:
    def __init__(self, bench: Bench, trains: int, duration_s: float) -> None:
        self._bench, rig = bench, bench.rig
        self._engines = deque(rig.setup.file.radio.engines)
        if trains >= len(self._engines):
            raise Inconclusive("the bench file lists too few engines for so many trains")
        traffic = bench.kept(Traffic)
        self._tracks = traffic.tracks
        self.table = timetable_for(bench.line, traffic, trains, rig.runtime.now(), duration_s)
        self.routes = RouteSetting({id: cbi.interlocking for id, cbi in rig.cbis.items()}, self.table.queues)
        self.finished = 0
        self.refusal: tuple[int, Failure] | None = None
        """How many trains were registered when the RBC first refused one."""
        self.fault: Failure | None = None
        self._phases: dict[Working, tuple[_Phase, float]] = {}
        self._held_since_s: dict[Working, float] = {}
        self._owed = dict.fromkeys(range(len(self._tracks)), 0)
        for working in self.table.first:
            self._place(working)

    @property
    def running(self) -> list[Working]:
        return [each for each, (phase, _) in self._phases.items() if phase is _Phase.RUNS]

    @property
    def registered(self) -> int:
        return sum(each.unit.session.stage is Stage.REGISTERED for each in self._bench.rig.trains)

    @property
    def moving(self) -> int:
        return sum(each.unit.body.speed_mps > 0 for each in self._bench.rig.trains)

    @property
    def all_started(self) -> bool:
        return all(each.under_way for each in self.table.first)

    def work(self) -> None:
        now_s = self._bench.rig.runtime.now()
        for working, (phase, since_s) in list(self._phases.items()):
            assert working.actor
            after = self._next_phase(working, working.actor.train, phase, now_s - since_s)
            if after is None:
                self._remove(working, working.actor.train)
            elif after is not phase:
                self._phases[working] = after, now_s
        self._replace_finished()
        self.routes.work(now_s)

    def add_extra(self) -> Train | None:
        """It stands in a loop that the timetable does not use. None if no loop or engine is left."""
        if not self.table.unused_loops or len(self._engines) <= sum(self._owed.values()):
            return None
        path = self.table.unused_loops.pop().reception.path
        front = path.position_at(path.length_m - STANDS_BEFORE_BOUNDARY_M)
        train = self._add(f"extra train {len(self.table.unused_loops) + 1}", front, path.direction)
        train.unit.session.go_to(Stage.REGISTERED)
        return train

    def excuse_trip(self, working: Working) -> None:
        self._phases[working] = _Phase.RECOVERS, self._bench.rig.runtime.now()

    def note_refusal(self, train: Train) -> None:
        expected = f"{train.unit.name} to be registered"
        seen = f"it was not, with {self.registered} trains registered"
        self.refusal = self.refusal or (self.registered, self._bench.witness.failure(expected, seen))

    def _add(self, name: str, front: Position, direction: Direction) -> Train:
        rig = self._bench.rig
        return rig.add_train(
            name, rig.radio_settings(self._engines.popleft()), front, direction, self._bench.rng
        )

    def _place(self, working: Working) -> None:
        site = working.track.site
        train = self._add(working.name, site.path.position_at(working.start_m), site.direction)
        train.driver.confirms_track_free = True
        working.actor = Actor(working.name, train, working.start_m)
        self._phases[working] = _Phase.WAITS, self._bench.rig.runtime.now()

    def _next_phase(self, working: Working, train: Train, phase: _Phase, for_s: float) -> _Phase | None:
        rig, unit = self._bench.rig, train.unit
        to_run_m = working.ends_m - working.start_m
        match phase:
            # The CBI reports the train's section before it calls.
            case _Phase.WAITS if for_s > rig.patience_s and (
                working not in self.table.first or rig.runtime.now() >= working.departs_s
            ):
                unit.session.go_to(Stage.REGISTERED)
                return _Phase.REGISTERS
            case _Phase.REGISTERS if unit.session.stage is Stage.REGISTERED:
                working.under_way, train.driver.stop_at_m = True, to_run_m
                unit.request_authority()
                return _Phase.STARTS
            case _Phase.REGISTERS if for_s > ANSWERS_TO_REGISTER * rig.patience_s:
                self.note_refusal(train)
            case _Phase.STARTS if unit.mode is Mode.FS:
                return _Phase.RUNS
            case _Phase.STARTS if for_s > LONGEST_START_S:
                self._blame(f"{working.name} to be given full supervision", f"it in {unit.mode.name} mode")
            case _Phase.STARTS if for_s > CREEPS_AFTER_S and unit.mode is Mode.SB:
                unit.enter_mode(Mode.OS)
            case _Phase.RECOVERS if unit.start_after_trip():
                unit.request_authority()
                return _Phase.STARTS
            case _Phase.RECOVERS if for_s > LONGEST_START_S:
                self._blame(f"{working.name} to be let start after its trip", f"it in {unit.mode.name} mode")
            case _Phase.RUNS if unit.mode is not Mode.FS or train.contact_lost or not unit.radio.up:
                seen = f"it in {unit.mode.name} mode" if unit.mode is not Mode.FS else "it out of contact"
                self._blame(f"{working.name} to stay in full supervision", seen)
            case _Phase.RUNS if (
                not unit.body.speed_mps and to_run_m - unit.body.odometer_m < ARRIVED_WITHIN_M
            ):
                unit.end_mission()
                return _Phase.ENDS_MISSION
            case _Phase.RUNS:
                self._watch_progress(working)
            case _Phase.ENDS_MISSION if for_s > rig.patience_s or not unit.radio.up:
                for contact in unit.contacts:
                    contact.session.end()
                return _Phase.ENDS_SESSION
            case _Phase.ENDS_SESSION if not any(each.session.ending for each in unit.contacts):
                return None
        return phase

    def _watch_progress(self, working: Working) -> None:
        """Or an RBC that never extends an authority would serve every train."""
        assert working.actor
        rig, site = self._bench.rig, working.track.site
        index = site.index_at(working.actor.front_m)
        ahead = site.segments[index + 1 : index + 3]
        # Two sections, as the RBC may not be sure that the train ahead has left the first.
        is_free = working.stops_at not in (index, index + 1, index + 2) and all(
            rig.world.occupied.isdisjoint(each.circuits)
            and (
                not each.is_route or rig.cbis[each.cbi or ""].interlocking.state(each.id) is RouteState.NORMAL
            )
            for each in ahead
        )
        if working.actor.unit.body.speed_mps or not is_free:
            self._held_since_s.pop(working, None)
        elif rig.runtime.now() - self._held_since_s.setdefault(working, rig.runtime.now()) > LONGEST_HELD_S:
            place = working.track.describe(working.actor.front_m)
            self._blame(
                f"{working.name} to run on over free track", f"it held at {place} for {LONGEST_HELD_S:g} s"
            )

    def _blame(self, expected: str, seen: str) -> None:
        self.fault = self.fault or self._bench.witness.failure(expected, seen)

    def _remove(self, working: Working, train: Train) -> None:
        train.unit.contacts.drop_all()
        train.remove()
        self._bench.rig.trains.remove(train)
        self._engines.append(train.unit.engine)
        del self._phases[working]
        self._owed[next(at for at, each in enumerate(self._tracks) if each is working.track)] += 1
        self.finished += 1

    def _replace_finished(self) -> None:
        occupied = self._bench.rig.world.occupied
        for number, owed in self._owed.items():
            if owed and (later := self.table.later[number]):
                first = later[0].track.site.segments[later[0].start_index :][:FREE_SECTIONS_TO_START]
                if all(occupied.isdisjoint(each.circuits) for each in first):
                    self._owed[number] -= 1
                    self._place(later.pop(0))
