"""An episode: steps with their times, which make a scenario."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from rbc_harness.gherkin.model import Place, Scenario, Step, Tags
from rbc_harness.vocabulary.registry import Kind

VERDICT_STEP = "no monitor reports a violation"
GENERAL_CLAUSE = "5.1.1"
"""A scenario needs a clause. A violation counts under its own, whatever this is."""
MOST_EVENTS = 95
"""With a wait after each, that is within the limit of a scenario's steps."""


def quoted(name: str) -> str:
    return f"“{name}”" if '"' in name else f'"{name}"'


@dataclass(frozen=True)
class Event:
    at_s: int
    text: str
    train: int = 0
    """The train that it was drawn for. Shrinking tries to drop all of a train's events at once."""
    plainer: str | None = None
    """A wording that shrinking may try in its place."""


@dataclass(frozen=True)
class Episode:
    id: str
    events: tuple[Event, ...]
    """In order of time."""
    end_s: int

    def steps(self) -> Iterator[tuple[str, Kind, str]]:
        """The keyword, kind and text of each."""
        for index, text in enumerate(self._actions()):
            yield "And" if index else "When", "when", text
        yield "Then", "then", VERDICT_STEP

    def scenario(self) -> Scenario:
        place = Place(Path(f"{self.id}.feature"), 0)
        steps = tuple(Step(place, *each) for each in self.steps())
        return Scenario(self.id, self.id, place, "", "", self.id, "", "en", Tags((GENERAL_CLAUSE,)), steps)

    def _actions(self) -> Iterator[str]:
        now_s = 0
        for event in self.events:
            if event.at_s > now_s:
                yield f"{event.at_s - now_s} s pass"
            now_s = event.at_s
            yield event.text
        if self.end_s > now_s:
            yield f"{self.end_s - now_s} s pass"
