"""Keeps released names importable from the module that they have left."""

import importlib
from collections.abc import Callable


def moved(old: str, **names_by_module: str) -> Callable[[str], object]:
    """The `__getattr__` of `old`. The new modules are its siblings, and may import it, so they load late."""
    homes = {name: module for module, names in names_by_module.items() for name in names.split()}

    def find(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module {old!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"..{homes[name]}", old), name)

    return find
