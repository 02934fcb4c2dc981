"""How many scenarios each clause and lettered item has."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from rbc_harness.catalogue import Clause, catalogue, clause_of, within


@dataclass(frozen=True)
class Coverage:
    id: str
    clause: Clause
    scenarios: dict[str, int]
    items: tuple["Coverage", ...] = ()

    @property
    def missing(self) -> list[str]:
        """The types for which it, or one of its items, needs a scenario and has none."""
        return [
            rbc_type
            for rbc_type, count in self.scenarios.items()
            if self.clause.testable and (not count or any(rbc_type in item.missing for item in self.items))
        ]


def coverage(tagged: Mapping[str, Sequence[Sequence[str]]], headings: Sequence[str] = ()) -> list[Coverage]:
    """`tagged` holds, for each type of interest, the clauses of each scenario."""
    counts = {
        rbc_type: Counter(
            name for clauses in scenarios for name in {*clauses, *(clause_of(each).id for each in clauses)}
        )
        for rbc_type, scenarios in tagged.items()
    }

    def wanted(reference: str) -> bool:
        return not headings or any(within(reference, heading) for heading in headings)

    def counted(reference: str, clause: Clause) -> dict[str, int]:
        return {each: counts[each][reference] for each in clause.types if each in counts}

    rows = []
    for clause in catalogue().values():
        items = tuple(Coverage(item, clause, counted(item, clause)) for item in clause.items if wanted(item))
        row = Coverage(clause.id, clause, counted(clause.id, clause), items)
        if row.scenarios and (items or wanted(clause.id)):
            rows.append(row)
    return rows
