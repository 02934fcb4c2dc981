"""The lawful traits, by topic."""

import importlib
import pkgutil
from collections.abc import Mapping
from types import MappingProxyType

from rbc_variants.trait import CATALOGUE, Trait

for _module in pkgutil.walk_packages(__path__, f"{__name__}."):
    importlib.import_module(_module.name)

TRAITS: Mapping[str, Trait] = MappingProxyType(CATALOGUE)
