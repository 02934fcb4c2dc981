"""Deliberate faults for the reference RBC, which show that the suite can fail."""

import importlib
import pkgutil
from collections.abc import Iterable, Mapping
from dataclasses import fields
from string import ascii_lowercase
from types import MappingProxyType
from typing import Any

from rbc_defects.defect import CATALOGUE, Defect
from rbc_reference import Parts
from rbc_reference.function import Function

__all__ = ["DEFECTS", "Defect", "parts_with"]

for _module in pkgutil.walk_packages(__path__, f"{__name__}."):
    importlib.import_module(_module.name)


def _clause_order(defect: Defect) -> list[int]:
    return [int(number.rstrip(ascii_lowercase)) for number in defect.clauses[0].split(".")]


DEFECTS: Mapping[str, Defect] = MappingProxyType(
    {defect.id: defect for defect in sorted(CATALOGUE.values(), key=_clause_order)}
)


def parts_with(ids: Iterable[str], beneath: Iterable[type[Function]] = ()) -> Parts:
    """Raises KeyError for an unknown id. Where two defects change the same rule, the first prevails.

    `beneath` are the parts of a variant, over which the defects prevail.
    """
    changed = [*(part for id in dict.fromkeys(ids) for part in DEFECTS[id].parts), *beneath]
    chosen: dict[str, Any] = {}
    for field in fields(Parts):
        sound = getattr(Parts(), field.name)
        if bases := tuple(part for part in changed if issubclass(part, sound)):
            chosen[field.name] = type(sound.__name__, bases, {})
    return Parts(**chosen)
