"""The trains, the people who keep them moving, and the faults that will end by themselves."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import NotApplicable
from rbc_steps.free_running.crew import Crew
from rbc_steps.free_running.signalling import Handovers, Signaller

LOOK_S = 1.0

ThingT = TypeVar("ThingT")


@dataclass
class _Spell:
    until_s: float
    end: Callable[[], object]
    may_end: Callable[[], object]


class Railway:
    def __init__(self, bench: Bench) -> None:
        self.crews: dict[int, Crew] = {}
        self.signaller = Signaller(bench.rig)
        self._handovers = Handovers(bench.rig)
        self._spells: dict[Hashable, _Spell] = {}
        self._runtime = bench.rig.runtime
        bench.rig.undo.append(self._runtime.call_every(LOOK_S, self._attend).cancel)

    def keep_up(
        self,
        what: Hashable,
        duration_s: float,
        end: Callable[[], object],
        may_end: Callable[[], object] = lambda: True,
    ) -> None:
        """End something later. Where two spells of one thing overlap, it lasts until both are over."""
        until_s = self._runtime.now() + duration_s
        if earlier := self._spells.get(what):
            until_s = max(until_s, earlier.until_s)
        self._spells[what] = _Spell(until_s, end, may_end)

    def _attend(self) -> None:
        for what, spell in tuple(self._spells.items()):
            if self._runtime.now() >= spell.until_s and spell.may_end():
                del self._spells[what]
                spell.end()
        self.signaller.attend()
        for crew in self.crews.values():
            crew.attend()
            self._handovers.attend(crew)


def named(bench: Bench, kind: str, things: Mapping[str, ThingT], name: str) -> ThingT:
    if name not in things:
        raise NotApplicable(f"this bench, on {bench.line.name}, has no {kind} {name!r}")
    return things[name]
