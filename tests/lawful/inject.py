"""A pytest plugin that puts another RBC in the reference's place.

RBCLAB_OTHER_RBC=slow,coarse python -m pytest features -p tests.lawful.inject --type A --out DIR
"""

import os
from dataclasses import fields

import pytest

from rbc_harness.bench import session
from rbc_harness.devices import reference
from rbc_harness.setup.generated import reference_setup
from rbc_harness.setup.setup import Setup
from rbc_reference import Parts
from tests.lawful.rbcs import LAWFUL, UNLAWFUL

VARIABLE = "RBCLAB_OTHER_RBC"


def pytest_configure(config):
    chosen = [(LAWFUL | UNLAWFUL)[name] for name in os.environ[VARIABLE].split(",")]
    changed = [part for rbc in chosen for part in rbc.parts]
    declared = {name: value for rbc in chosen for name, value in rbc.declared.items()}
    parts = {
        field.name: type(field.default.__name__, bases, {})
        for field in fields(Parts)
        if (bases := tuple(part for part in changed if issubclass(part, field.default)))
    }

    def setup_with_declaration(*arguments, **options):
        usual = reference_setup(*arguments, **options)
        file = usual.file.model_copy(update={"declaration": usual.declaration.model_copy(update=declared)})
        return Setup(file, usual.keys, usual.line)

    patch = pytest.MonkeyPatch()
    patch.setattr(reference, "parts_with", lambda defects: Parts(**parts))
    patch.setattr(session, "reference_setup", setup_with_declaration)
    config.add_cleanup(patch.undo)
