"""Collecting what is wrong with a line file, to report it together."""

from collections.abc import Collection, Hashable, Iterable, Sequence
from pathlib import Path

from rbc_core.errors import InputError
from rbc_core.files.toml import MAX_PROBLEMS_SHOWN, did_you_mean, problems_error


class LineError(InputError):
    def __init__(self, path: Path, problems: Sequence[tuple[str, str]]) -> None:
        super().__init__(*problems_error(path, problems).args)
        self.problems = problems
        """All of them, as (place, cause)."""


class Problems:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._found: dict[tuple[str, str], None] = {}

    def add(self, place: str, cause: str) -> None:
        self._found[place, cause] = None

    def require_known(self, place: str, what: str, id: str | None, known: Collection[str]) -> bool:
        """An id that was left out passes."""
        if id is None or id in known:
            return True
        worth_a_hint = len(self._found) < MAX_PROBLEMS_SHOWN and len(known) <= 2000
        self.add(place, f"there is no {what} '{id}'{did_you_mean(id, known) if worth_a_hint else ''}")
        return False

    def require_unique(self, what: str, entries: Iterable[tuple[str, Hashable]]) -> None:
        """`entries` are (place, key)."""
        first: dict[Hashable, str] = {}
        for place, key in entries:
            if key not in first:
                first[key] = place
            elif first[key] == place:
                self.add(place, f"{what} is given twice")
            else:
                self.add(place, f"has the same {what} as {first[key]}")

    def raise_if_any(self) -> None:
        if self._found:
            raise LineError(self.path, list(self._found))
