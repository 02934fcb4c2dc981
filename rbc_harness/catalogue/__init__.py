"""The clauses of the standard. Their English summaries are model-written; the standard's text decides."""

import csv
import re
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from string import ascii_lowercase

TYPES = ("A", "B")
REFERENCE = re.compile(r"([0-9]+(?:\.[0-9]+)*)([a-z]?)")


@dataclass(frozen=True)
class Clause:
    id: str
    types: tuple[str, ...]
    force: str
    evidence: tuple[str, ...]
    items: tuple[str, ...]
    via: tuple[str, ...]
    summary: str

    @property
    def testable(self) -> bool:
        """Whether scenarios judge it, rather than a person or other clauses."""
        return self.evidence not in (("inspect",), ("via",))


@cache
def catalogue() -> dict[str, Clause]:
    """Every clause by its number, in the order of the standard."""
    with Path(__file__).with_name("clauses.csv").open(encoding="utf-8", newline="") as file:
        return {
            row["clause"]: Clause(
                id=row["clause"],
                types=tuple(row["types"]),
                force=row["force"],
                evidence=tuple(row["evidence"].split("+")),
                items=tuple(row["clause"] + letter for letter in ascii_lowercase[: int(row["items"])]),
                via=tuple(row["via"].split()),
                summary=row["summary"],
            )
            for row in csv.DictReader(file)
        }


@lru_cache(maxsize=1024)
def clause_of(reference: str) -> Clause:
    """The clause that `6.3.2.5` or `6.3.2.5c` names. Raises ValueError, with the cause, if there is none."""
    found = REFERENCE.fullmatch(reference)
    if not found:
        raise ValueError(f"{reference!r} is not a clause number such as 6.4.1 or 6.3.2.5c")
    clause = catalogue().get(found[1])
    if clause is None:
        below = [each for each in catalogue() if within(each, found[1])]
        hint = f"; it is a heading over {below[0]} to {below[-1]}" if below else ""
        raise ValueError(f"there is no clause {found[1]}{hint}")
    if found[2] and reference not in clause.items:
        items = f"its items are a to {clause.items[-1][-1]}" if clause.items else "it has no lettered items"
        raise ValueError(f"clause {clause.id} has no item {found[2]}; {items}")
    return clause


def within(reference: str, heading: str) -> bool:
    """By whole number parts: 6.4.1 and 6.4.5a are within 6.4, but 6.4.10 is not within 6.4.1."""
    return heading in (reference, reference.rstrip(ascii_lowercase)) or reference.startswith(heading + ".")


def selects(heading: str, reference: str, rbc_type: str) -> bool:
    """As `within`, but an umbrella clause also stands for those that it names."""
    umbrella = catalogue().get(heading)
    headings = (heading, *umbrella.via) if umbrella and rbc_type in umbrella.types else (heading,)
    return any(within(reference, each) for each in headings)


def clause_order(reference: str) -> tuple[list[int], str]:
    """A key that sorts clauses and items as the standard does."""
    return [int(number) for number in reference.rstrip(ascii_lowercase).split(".")], reference


def check_heading(heading: str) -> None:
    """Raises ValueError unless this is a clause, an item, or a number with clauses below it."""
    if not any(within(clause, heading) for clause in catalogue()):
        clause_of(heading)
