"""Which RBCs meet which scenarios."""

import math
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from random import Random
from typing import Literal, TypeVar

from rbc_core.declaration import RbcType
from rbc_core.errors import InputError
from rbc_core.files.toml import did_you_mean
from rbc_defects import DEFECTS, Defect
from rbc_harness.catalogue import clause_of, selects
from rbc_harness.gherkin.model import Scenario
from rbc_harness.gherkin.selection import Selection
from rbc_harness.setup.options import BenchOptions
from rbc_harness.trials import Trials
from rbc_tools.qualification.batches import Batch, Goal
from rbc_variants import SILENT, VARIANTS

T = TypeVar("T")
Kind = Literal["reference", "defect", "variant", "silent"]
REFERENCE = "reference"
BATCH_SIZE = 40


@dataclass(frozen=True)
class Request:
    features: tuple[Path, ...]
    types: tuple[RbcType, ...] = ("A", "B")
    clauses: tuple[str, ...] = ()
    defects: tuple[str, ...] = ()
    variants: tuple[str, ...] = ()
    """Naming any defect or variant leaves out all that are not named."""
    only: Literal["defects", "variants"] | None = None
    sample: float = 1.0
    seed: int = 0
    first_catch: bool = False

    @property
    def takes_every_rbc(self) -> bool:
        return not (self.defects or self.variants or self.only)

    def takes(self, kind: Literal["defects", "variants"], id: str) -> bool:
        named = self.defects if kind == "defects" else self.variants
        return self.only in (None, kind) and (id in named or not (self.defects or self.variants))


@dataclass(frozen=True)
class Campaign:
    """One RBC, as one type."""

    kind: Kind
    id: str
    rbc_type: RbcType
    scenarios: tuple[str, ...]
    goals: tuple[Goal, ...] = ()

    def batches(self, request: Request, unsound: Set[str] = frozenset()) -> Iterator[Batch]:
        """`unsound` are the scenarios that the reference fails, at which a first catch must not stop."""
        options = BenchOptions(
            rbc_type=self.rbc_type,
            seed=request.seed,
            defects=(self.id,) if self.kind == "defect" else (),
            variant=self.id if self.kind in ("variant", "silent") else None,
        )
        if self.goals and request.first_catch:
            sound = tuple(each for each in self.scenarios if each not in unsound)
            yield Batch(request.features, options, sound, until=self.goals)
            return
        for start in range(0, len(self.scenarios), BATCH_SIZE):
            yield Batch(request.features, options, self.scenarios[start : start + BATCH_SIZE])


def plan(request: Request, trials: Trials) -> list[Campaign]:
    """The reference comes first: a scenario that it fails can catch nothing. Raises InputError."""
    suite = trials.scenarios
    _refuse_unknown("defect", request.defects, DEFECTS)
    _refuse_unknown("variant", request.variants, {**VARIANTS, **SILENT})
    chosen = {
        rbc_type: [each.id for each in Selection(request.clauses).choose(suite, rbc_type)]
        for rbc_type in request.types
    }
    campaigns = [*_defect_campaigns(request, suite), *_variant_campaigns(request, chosen)]
    if not campaigns:
        raise InputError("no defect and no scenario matches the selection")
    needed = {(each.rbc_type, id) for each in campaigns if each.kind == "defect" for id in each.scenarios}
    if request.sample == 1 and request.takes_every_rbc:
        needed |= {(rbc_type, id) for rbc_type, ids in chosen.items() for id in ids}
    references = [
        Campaign("reference", REFERENCE, rbc_type, tuple(e.id for e in suite if (rbc_type, e.id) in needed))
        for rbc_type in request.types
    ]
    used = {id for each in (*references, *campaigns) for id in each.scenarios}
    for scenario in suite:
        if scenario.id in used:
            trials.bind(scenario)
    return [*references, *campaigns]


def _refuse_unknown(kind: str, ids: Sequence[str], known: Mapping[str, object]) -> None:
    for id in ids:
        if id not in known:
            hint = did_you_mean(id, known) or f"; 'rbclab {kind}s' lists them"
            raise InputError(f"--{kind}: there is no {kind} '{id}'{hint}")


def _defect_campaigns(request: Request, suite: Sequence[Scenario]) -> Iterator[Campaign]:
    @cache
    def scenarios_for(goal: Goal, rbc_type: RbcType) -> list[str]:
        return [each.id for each in suite if goal.concerns(each, rbc_type)]

    wanted = [
        defect
        for defect in DEFECTS.values()
        if request.takes("defects", defect.id)
        and any(_goals_of(defect, rbc_type, request) for rbc_type in request.types)
    ]
    for defect in _sampled(wanted, request, "defects"):
        for rbc_type in request.types:
            if goals := _goals_of(defect, rbc_type, request):
                own = {id: None for goal in goals for id in scenarios_for(goal, rbc_type)}
                yield Campaign("defect", defect.id, rbc_type, tuple(own), goals)


def _goals_of(defect: Defect, rbc_type: RbcType, request: Request) -> tuple[Goal, ...]:
    return tuple(
        Goal(clause, advisory=clause_of(clause).force == "should" or clause in defect.should)
        for clause in defect.clauses
        if rbc_type in defect.types
        and rbc_type in clause_of(clause).types
        and (not request.clauses or any(selects(heading, clause, rbc_type) for heading in request.clauses))
    )


def _variant_campaigns(request: Request, chosen: Mapping[RbcType, Sequence[str]]) -> Iterator[Campaign]:
    for id in (*VARIANTS, *SILENT):
        if request.takes("variants", id):
            for rbc_type, scenarios in chosen.items():
                if drawn := _sampled(scenarios, request, f"{id} {rbc_type}"):
                    yield Campaign("silent" if id in SILENT else "variant", id, rbc_type, tuple(drawn))


def _sampled(items: Sequence[T], request: Request, purpose: str) -> list[T]:
    count = math.ceil(len(items) * request.sample)
    drawn = Random(f"{request.seed} {purpose}").sample(range(len(items)), count)
    return [items[index] for index in sorted(drawn)]
