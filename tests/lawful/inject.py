"""A pytest plugin that puts another RBC in the reference's place.

RBCLAB_OTHER_RBC=slow,coarse python -m pytest features -p tests.lawful.inject --type A --out DIR

The names are those of rbcs.py: single RBCs, which are stacked, or a mix.
"""

import os
from dataclasses import fields, replace

import pytest

from rbc_core.links import ID_RBC
from rbc_harness.bench import session
from rbc_harness.devices import reference
from rbc_harness.setup import capacity
from rbc_harness.setup.generated import reference_setup
from rbc_harness.setup.setup import Setup
from rbc_reference import Parts
from tests.lawful.rbcs import LAWFUL, MIXES, UNLAWFUL

VARIABLE = "RBCLAB_OTHER_RBC"


def pytest_configure(config):
    names = [name for given in os.environ[VARIABLE].split(",") for name in MIXES.get(given, given).split()]
    chosen = [(LAWFUL | UNLAWFUL)[name] for name in names]
    neighbour_mode = next((rbc.neighbour_mode for rbc in chosen if rbc.neighbour_mode), None)
    changed = [part for rbc in chosen for part in rbc.parts]
    declared = {name: value for rbc in chosen for name, value in rbc.declared.items()}
    parts = {
        field.name: type(field.default.__name__, bases, {})
        for field in fields(Parts)
        if (bases := tuple(part for part in changed if issubclass(part, field.default)))
    }

    def as_agreed(link):
        if neighbour_mode is None or link.id_type != ID_RBC:
            return link
        return link.model_copy(update={"sai": replace(link.sai, mode=neighbour_mode)})

    def setup_with_declaration(*arguments, **options):
        usual = reference_setup(*arguments, **options)
        declaration = usual.declaration.model_copy(update=declared)
        links = tuple(as_agreed(link) for link in usual.file.links)
        file = usual.file.model_copy(update={"declaration": declaration, "links": links})
        return Setup(file, usual.keys, usual.line)

    patch = pytest.MonkeyPatch()
    patch.setattr(reference, "parts_with", lambda defects: Parts(**parts))
    patch.setattr(session, "reference_setup", setup_with_declaration)
    patch.setattr(capacity, "reference_setup", setup_with_declaration)
    config.add_cleanup(patch.undo)
