"""The contents of mutation.json."""

from enum import StrEnum
from pathlib import Path
from typing import Literal, Self

from pydantic import BaseModel, ValidationError, computed_field

from rbc_core.errors import InputError


class Outcome(StrEnum):
    FAILED = "killed: a scenario failed or deviated"
    INCONCLUSIVE = "killed: a scenario was inconclusive"
    CRASHED = "killed: the mutant crashed"
    HUNG = "killed: the mutant hung"
    ERROR = "killed: a step raised an error"
    SURVIVED = "survived every scenario that reaches it"
    CUT_OFF = "survived until the budget ran out"
    UNREACHED = "survived, as no scenario reaches it"
    NOT_STARTED = "does not import or start"


KILLS = (Outcome.FAILED, Outcome.INCONCLUSIVE, Outcome.CRASHED, Outcome.HUNG, Outcome.ERROR)


class Fate(BaseModel):
    id: str
    file: str
    line: int
    diff: list[str]
    outcome: Outcome = Outcome.UNREACHED
    killed_by: str = ""
    """The type and the scenario's id."""
    reason: str = ""
    scenarios_reaching: int = 0
    scenarios_run: int = 0
    trace_differs_in: str = ""
    """The first scenario that still passed, though the bytes on the wire or their times had changed."""


class Sample(BaseModel):
    format: Literal[1] = 1
    mutmut: str
    sources: str
    """A digest of the code and the features."""
    seed: int | None
    """None if the mutants were named."""
    budget: int | None
    budget_if_seen: int | None = None
    population: int = 0
    drawn_before: int = 0
    """Those of the population that were left out because an earlier sample had them."""
    mutants: list[Fate] = []

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            return cls.model_validate_json(path.read_bytes())
        except OSError as error:
            raise InputError.at(path, None, f"cannot be read: {error.strerror}") from None
        except ValidationError:
            raise InputError.at(path, None, "is not the result of a mutation run") from None

    def count(self, *outcomes: Outcome) -> int:
        return sum(fate.outcome in outcomes for fate in self.mutants)

    @computed_field  # type: ignore[prop-decorator]
    @property
    def started(self) -> int:
        return len(self.mutants) - self.count(Outcome.NOT_STARTED)

    @computed_field  # type: ignore[prop-decorator]
    @property
    def killed(self) -> int:
        return self.count(*KILLS)
